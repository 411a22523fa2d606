"""The loss from antenna to antenna (GOST R 55898, 5.3 and 5.4; course, 16 to 18)."""

import numpy as np

from compute.lazy import cached_property
from compute.physics.coupling_rules import CouplingRules
from compute.physics.geometry import (
    Geometry,
    between_m,
    free_space_loss_db,
    length_m,
    lowest_at_heights_db,
)
from compute.physics.path_table import AT_CARRIERS, Figures, PathTable, Target
from compute.physics.scene import Scene
from compute.results.budget import BudgetRow, term
from compute.units import Flags, Floats, Ints


class Paths:
    """The loss from the antenna of every transmitter to one antenna.

    It takes the scene, that antenna's id, the coupling rules and a frequency for each path.
    `coupling_db` has the loss of each path: a given isolation, else the loss by geometry, else the
    site's default isolation, else NaN. `path_rows` gives the terms of one path for a budget.
    """

    def __init__(
        self,
        scene: Scene,
        antenna: str,
        rules: CouplingRules,
        frequency_hz: Ints,
        behind_duplexer: bool = False,
    ) -> None:
        self.scene, self.rules, self._frequency_hz = scene, rules, frequency_hz
        self.own_antenna = scene.antennas.index[antenna]
        self.antenna = scene.antennas.records[self.own_antenna]
        self.isolation_db = self._given_isolation_db()
        self.shared: Flags = scene.antenna == self.own_antenna
        if behind_duplexer and self.antenna.port_isolation_db is None:
            # The two branches, which count among the filters, are all that separates such a pair.
            self.isolation_db[self.shared & scene.has_duplexer] = 0
        figures = self._looked_up(_figures)
        loss_db, self.distance_m = figures[0], figures[1]
        self._mutual_db = figures[2] if rules.model == "mutual" else None
        self.by_default: Flags = np.isnan(self.isolation_db) & np.isnan(loss_db)
        if (default_db := scene.site.default_isolation_db) is not None and self.by_default.any():
            assumed_db = np.fmax(default_db, self.least_between_sites_db)
            assumed_db = np.fmin(assumed_db, self._most_default_isolation_db())
            self.isolation_db[self.by_default] = assumed_db[self.by_default]
        self.radiated: Flags = np.isnan(self.isolation_db)
        self.coupling_db = np.where(self.radiated, loss_db, self.isolation_db)

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.scene, self.rules, self._ends, self._frequency_hz)

    @property
    def in_free_space(self) -> Flags:
        return self.radiated & self.geometry.in_free_space

    @property
    def free_space_db(self) -> Floats:
        return self.geometry.free_space_db

    def path_rows(self, index: int) -> list[BudgetRow]:
        """The terms of one path, which add up to minus its `coupling_db`."""
        if self.radiated[index]:
            return self.geometry.rows(index)
        given = "port_isolation" if self.shared[index] else "isolation"
        code = "default_isolation" if self.by_default[index] else given
        return [term(code, -self.coupling_db[index])]

    @property
    def by_geometry_db(self) -> Floats:
        """The loss by the model, whatever isolation is given, with a typical gain for one unknown.

        NaN without both positions, and on a shared antenna.
        """
        if self._mutual_db is not None:
            return np.asarray(self._mutual_db)
        return self.geometry.with_typical_gains_db

    @property
    def lowest_at_heights_db(self) -> Floats:
        """Where only the heights are known: the model's lowest loss, at any offset and bearing."""
        return np.asarray(self._looked_up(_lowest_losses_db)[0])

    def _looked_up(self, figures: Figures) -> Floats:
        """The scene keeps the paths of the carriers, and those that are all at one frequency."""
        scene, frequency_hz = self.scene, self._frequency_hz
        if frequency_hz is scene.frequency_hz:
            at_hz = AT_CARRIERS
        elif len(frequency_hz) and (frequency_hz == frequency_hz[0]).all():
            at_hz = frequency_hz.item(0)
        else:
            return figures(scene, self.rules, self._ends, frequency_hz)
        return PathTable.of(scene, self.rules, figures).toward(Target(self.own_antenna, at_hz))

    @cached_property
    def _ends(self) -> Ints:
        ends = np.empty((2, len(self.shared)), np.int64)
        ends[0], ends[1] = self.scene.antenna, self.own_antenna
        return ends

    def _most_default_isolation_db(self) -> Floats:
        """What the positions allow, with typical gains for those missing. NaN without both."""
        if self.rules.model == "mutual":
            return self.by_geometry_db
        return self.geometry.in_free_space_with_typical_gains_db

    @property
    def least_between_sites_db(self) -> Floats:
        antennas, others = self.scene.antennas, self.scene.antenna
        distance_m = np.maximum(antennas.least_distance_m(others, self.own_antenna), 1e-9)
        loss_db = free_space_loss_db(
            self.rules.free_space_constant_db, self._frequency_hz / 1e6, distance_m
        )
        return loss_db - antennas.peak_dbi[others] - antennas.peak_dbi[self.own_antenna]

    def _given_isolation_db(self) -> Floats:
        by_antenna = np.full(len(self.scene.antennas.records), np.nan)
        if given := self.scene.isolations_db.get(self.own_antenna):
            by_antenna[list(given)] = list(given.values())
        if self.antenna.port_isolation_db is not None:
            by_antenna[self.own_antenna] = self.antenna.port_isolation_db
        return by_antenna[self.scene.antenna]


def _figures(scene: Scene, rules: CouplingRules, ends: Ints, frequency_hz: Ints) -> Floats:
    """The loss and the length. Mutual coupling has worked out the loss with typical gains too."""
    geometry = Geometry(scene, rules, ends, frequency_hz)
    further = [geometry.with_typical_gains_db] if rules.model == "mutual" else []
    return np.array([geometry.loss_db, length_m(between_m(scene, ends)), *further])


def _lowest_losses_db(scene: Scene, rules: CouplingRules, ends: Ints, frequency_hz: Ints) -> Floats:
    return lowest_at_heights_db(scene, rules, ends, frequency_hz)[None]
