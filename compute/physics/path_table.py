"""Costly figures of a site's paths: computed in batches, once, and kept through a small change."""

from collections.abc import Callable, Collection
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.physics.coupling_rules import CouplingRules
from compute.physics.geometry import PATHS_AT_ONCE
from compute.physics.scene import Scene
from compute.units import Flags, Floats, Ints

# From a scene, its rules, the two ends and the frequency of some paths, to a row of each figure.
Figures = Callable[[Scene, CouplingRules, Ints, Ints], Floats]
AT_CARRIERS = 0
# More than the working arrays of one batch take.
_WORKING_BYTES = 8 << 20


class Target(NamedTuple):
    """An antenna, and the one frequency at which all paths lead to it, or `AT_CARRIERS`."""

    antenna: int
    at_hz: int


class PathTable:
    """The figures of the paths from every transmitter's antenna, for each target."""

    def __init__(self, scene: Scene, rules: CouplingRules, figures: Figures) -> None:
        self._scene, self._rules, self._figures = scene, rules, figures
        self._known: dict[Target, Floats] = {}
        # Once glibc has freed a block this large, it keeps twice as much for reuse. Otherwise every
        # batch gets its memory from the system anew, which takes a third of the batch's time.
        np.empty(_WORKING_BYTES, np.uint8)

    @classmethod
    def of(cls, scene: Scene, rules: CouplingRules, figures: Figures) -> "PathTable":
        return scene.derived((figures, rules), lambda: cls(scene, rules, figures))

    def toward(self, target: Target) -> Floats:
        """A row for each figure. It is shared: read it, and never change it."""
        if (origin := self._scene.origin) and (
            target.at_hz != AT_CARRIERS or self._is_as_in_origin
        ):
            whole = PathTable.of(origin.scene, self._rules, self._figures)
            return whole.toward(target).take(origin.rows, axis=1)
        if target not in self._known and self._unchanged_antennas[target.antenna]:
            self._take_over(self._like(target))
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
        room = max(PATHS_AT_ONCE // max(len(self._scene.ids), 1) - 1, 0)
        most = min(len(self._known), room)
        later = islice(dropwhile(target.__ne__, self._like(target)), 1, None)
        return [target, *islice((other for other in later if other not in self._known), most)]

    def _like(self, target: Target) -> Collection[Target]:
        """All those of its kind that the site's receivers will need."""
        return self._at_carriers if target.at_hz == AT_CARRIERS else self._in_channels

    @cached_property
    def _at_carriers(self) -> Collection[Target]:
        scene = self._scene
        own = [scene.antennas.index[antenna] for antenna, _ in scene.listening]
        return dict.fromkeys(Target(at, AT_CARRIERS) for at in own + sorted(scene.antenna.tolist()))

    @cached_property
    def _in_channels(self) -> Collection[Target]:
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

    def _take_over(self, targets: Collection[Target]) -> None:
        """From the earlier scene, which keeps them for the next. Only what differs is computed."""
        scene, is_same = self._scene, self._unchanged_antennas
        assert scene.earlier is not None
        earlier = PathTable.of(scene.earlier, self._rules, self._figures)
        missing = (t for t in targets if is_same[t.antenna] and t not in self._known)
        if shared := [target for target in missing if target in earlier._like(target)]:
            rows = np.array([earlier.toward(target) for target in shared])
            is_stale = ~is_same[scene.antenna] | (scene.frequency_hz != scene.earlier.frequency_hz)
            if len(stale := is_stale.nonzero()[0]):
                at_once = max(PATHS_AT_ONCE // len(stale), 1)
                for start in range(0, len(shared), at_once):
                    part = slice(start, start + at_once)
                    rows[part, :, stale] = self._computed(shared[part], stale)
            self._known.update(zip(shared, rows, strict=True))

    @cached_property
    def _unchanged_antennas(self) -> Flags:
        """None, unless an earlier scene has each transmitter on the same antenna."""
        scene, earlier, records = self._scene, self._scene.earlier, self._scene.antennas.records
        if (
            earlier is None
            or len(earlier.antennas.records) != len(records)
            or not np.array_equal(earlier.antenna, scene.antenna)
        ):
            return np.zeros(len(records), dtype=bool)
        pairs = zip(records, earlier.antennas.records, strict=True)
        return np.array([new == old for new, old in pairs])
