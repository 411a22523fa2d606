"""Costly figures of a site's paths: computed in batches, once, and kept through a small change."""

from collections.abc import Callable, Iterable
from itertools import dropwhile, islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.physics.geometry import PATHS_AT_ONCE
from compute.physics.scene import Scene
from compute.units import Floats, Ints

if TYPE_CHECKING:
    from compute.physics.paths import CouplingRules

# From a scene, its rules, the two ends and the frequency of some paths, to a row of each figure.
Figures = Callable[[Scene, "CouplingRules", Ints, Ints], Floats]
AT_CARRIERS = 0


class Target(NamedTuple):
    """An antenna, and the one frequency at which all paths lead to it, or `AT_CARRIERS`."""

    antenna: int
    at_hz: int


class PathTable:
    """The figures of the paths from every transmitter's antenna, for each target."""

    def __init__(self, scene: Scene, rules: "CouplingRules", figures: Figures) -> None:
        self._scene, self._rules, self._figures = scene, rules, figures

    @classmethod
    def of(cls, scene: Scene, rules: "CouplingRules", figures: Figures) -> "PathTable":
        return scene.derived((figures, rules), lambda: cls(scene, rules, figures))

    def toward(self, target: Target) -> Floats:
        """A row for each figure. It is shared: read it, and never change it."""
        if (origin := self._scene.origin) and (
            target.at_hz != AT_CARRIERS or self._is_as_in_origin
        ):
            whole = PathTable.of(origin.scene, self._rules, self._figures)
            return whole.toward(target).take(origin.rows, axis=1)
        if target not in self._known:
            targets = self._with_those_next(target)
            every = np.arange(len(self._scene.ids))
            self._known.update(zip(targets, self._computed(targets, every), strict=True))
        return self._known[target]

    @cached_property
    def _is_as_in_origin(self) -> bool:
        assert self._scene.origin is not None
        whole, rows = self._scene.origin
        return np.array_equal(whole.frequency_hz[rows], self._scene.frequency_hz)

    def _with_those_next(self, target: Target) -> list[Target]:
        """No more than were needed so far, so that one receiver does not pay for all."""
        most = min(len(self._known), PATHS_AT_ONCE // max(len(self._scene.ids), 1))
        expected = self._at_carriers if target.at_hz == AT_CARRIERS else self._in_channels
        later = islice(dropwhile(target.__ne__, expected), 1, None)
        return [target, *islice((other for other in later if other not in self._known), most)]

    @cached_property
    def _at_carriers(self) -> Iterable[Target]:
        scene = self._scene
        own = [scene.antennas.index[antenna] for antenna, _ in scene.listening]
        return dict.fromkeys(Target(at, AT_CARRIERS) for at in own + sorted(scene.antenna.tolist()))

    @cached_property
    def _in_channels(self) -> Iterable[Target]:
        index = self._scene.antennas.index
        return dict.fromkeys(Target(index[antenna], hz) for antenna, hz in self._scene.listening)

    def _computed(self, targets: list[Target], transmitters: Ints) -> Floats:
        """By target, figure and transmitter."""
        scene, count = self._scene, len(transmitters)
        own, at_hz = np.repeat(np.array(targets).T, count, axis=1)
        senders = np.tile(transmitters, len(targets))
        frequency_hz = np.where(at_hz == AT_CARRIERS, scene.frequency_hz[senders], at_hz)
        ends = np.array([scene.antenna[senders], own])
        figures = self._figures(scene, self._rules, ends, frequency_hz)
        return figures.reshape(len(figures), len(targets), count).swapaxes(0, 1)

    @cached_property
    def _known(self) -> dict[Target, Floats]:
        """It starts with what the earlier scene knows, less the paths that differ in this one."""
        scene, earlier = self._scene, self._scene.earlier
        if earlier is None or not _have_like_lists(scene, earlier):
            return {}
        records = zip(scene.antennas.records, earlier.antennas.records, strict=True)
        differs = np.array([new is not old and new != old for new, old in records])
        inherited = PathTable.of(earlier, self._rules, self._figures)._known.copy()
        known = {target: row for target, row in inherited.items() if not differs[target.antenna]}
        is_stale = differs[scene.antenna] | (scene.frequency_hz != earlier.frequency_hz)
        if known and len(stale := is_stale.nonzero()[0]):
            rows = np.array(list(known.values()))
            rows[..., stale] = self._computed(list(known), stale)
            return dict(zip(known, rows, strict=True))
        return known


def _have_like_lists(scene: Scene, other: Scene) -> bool:
    """As many antennas, and each transmitter on the antenna of the same number."""
    has_as_many = len(scene.antennas.records) == len(other.antennas.records)
    return has_as_many and np.array_equal(scene.antenna, other.antenna)
