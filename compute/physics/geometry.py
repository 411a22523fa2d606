"""What their places and patterns make of the path between two antennas, for many at once."""

import numpy as np

from compute.lazy import cached_property
from compute.physics.antennas.close import CEILING_DB, CloseAntennas
from compute.physics.antennas.gains import TYPICAL_GAIN_DBI, or_typical_dbi
from compute.physics.coupling_rules import CouplingRules
from compute.physics.mutual.pairs import (
    FAR_FIELD_FROM_M,
    MutualCoupling,
    Pairs,
    least_possible_db,
)
from compute.physics.mutual.placings import Placings
from compute.physics.scene import Scene
from compute.results.budget import BudgetRow, term
from compute.units import EQUAL_WITHIN_DB, LIGHT_SPEED_M_PER_S, Flags, Floats, Ints

# The mutual coupling of more paths than this no longer fits the processor's cache.
PATHS_AT_ONCE = 3_000


def free_space_loss_db(constant_db: float, frequency_mhz: Floats, distance_m: Floats) -> Floats:
    """L0 (GOST R 55898, 5.3; course, 16)."""
    return constant_db + 20 * np.log10(frequency_mhz * distance_m)


def between_m(scene: Scene, ends: Ints) -> Floats:
    """East, north and up, from the receiving end of each path to the sending one."""
    position_m = scene.antennas.position_m
    return position_m.take(ends[0], axis=1) - position_m.take(ends[1], axis=1)


def length_m(toward_m: Floats) -> Floats:
    return np.asarray(np.sqrt((toward_m**2).sum(axis=0)))


class Geometry:
    """`ends` has a row of antennas for each end, the sending one first.

    A path's figures follow from its two antennas and its frequency, and from nothing else. They
    are NaN without both positions. `toward_m` puts the ends elsewhere than where they stand.
    """

    def __init__(
        self,
        scene: Scene,
        rules: CouplingRules,
        ends: Ints,
        frequency_hz: Ints,
        toward_m: Floats | None = None,
    ) -> None:
        self._scene, self._rules, self._ends, self._frequency_hz = scene, rules, ends, frequency_hz
        if toward_m is None:
            to_sender_m = between_m(scene, ends)
            toward_m = np.stack([-to_sender_m, to_sender_m], axis=1)
        self._toward_m = toward_m
        self._distance_m = length_m(toward_m[:, 0])
        self._in_band_dbi = self._gains_in_band_dbi(toward_m)
        self.gains_dbi = self._with_band_rule(self._in_band_dbi)
        # A pair at one point has a given isolation or is not heard, so its distance is never used.
        self.free_space_db = free_space_loss_db(
            rules.free_space_constant_db, frequency_hz / 1e6, np.maximum(self._distance_m, 1e-9)
        )
        self._polarization_db = np.zeros(len(frequency_hz))
        if rules.polarization:
            self._polarization_db = scene.antennas.polarization_loss_db(ends)

    @cached_property
    def loss_db(self) -> Floats:
        """By the rules' model. NaN also without both gains, and on a shared antenna."""
        loss_db = np.maximum(self._path_db, 0)
        if self._rules.model == "close_antennas":
            loss_db = np.where(self._close.applies, self._close.isolation_db, loss_db)
        loss_db = loss_db + self._polarization_db
        if self._rules.model == "mutual" and not self.in_free_space.all():
            return np.where(self.in_free_space, loss_db, self.with_typical_gains_db)
        return loss_db

    @cached_property
    def in_free_space(self) -> Flags:
        """Where the model leaves the method's own formula as it is."""
        if self._rules.model == "close_antennas":
            return ~self._close.applies
        if self._rules.model == "mutual":
            is_near = np.hypot(*self._toward_m[:2, 1]) < FAR_FIELD_FROM_M
            return np.asarray(~is_near | np.isnan(self._path_db))
        return np.ones(len(self._frequency_hz), dtype=bool)

    @cached_property
    def with_typical_gains_db(self) -> Floats:
        """By the model, with a typical gain for one that is unknown. NaN on a shared antenna."""
        return np.where(self._shared, np.nan, self.between_any_db)

    @property
    def between_any_db(self) -> Floats:
        """The same, where the two ends may be two antennas of one kind."""
        if self._rules.model == "mutual":
            loss_db = np.full(len(self._distance_m), np.nan)
            if len(self._placed):
                loss_db[self._placed] = self._mutual.loss_db
            return loss_db
        gains_dbi = or_typical_dbi(self.gains_dbi)
        loss_db = np.maximum(self.free_space_db - gains_dbi.sum(axis=0), 0)
        if self._rules.model == "close_antennas":
            close = self._close_antennas(gains_dbi, loss_db)
            loss_db = np.where(close.applies, close.isolation_db, loss_db)
        return np.asarray(loss_db + self._polarization_db)

    @property
    def in_free_space_with_typical_gains_db(self) -> Floats:
        gains_dbi = or_typical_dbi(self.gains_dbi)
        loss_db = np.maximum(self.free_space_db - gains_dbi.sum(axis=0), 0) + self._polarization_db
        return np.where(self._shared, np.nan, loss_db)

    def rows(self, index: int) -> list[BudgetRow]:
        """The terms of one path, which add up to minus its `loss_db`."""
        formula, free_space_formula = self._rules.input_formula, self._rules.free_space_formula
        if self.in_free_space[index]:
            rows = [
                term("transmit_gain", self.gains_dbi[0, index], formula, unit="dBi"),
                term("free_space", -self.free_space_db[index], free_space_formula),
                term("receive_gain", self.gains_dbi[1, index], formula, unit="dBi"),
            ]
            if self._path_db[index] < 0:
                rows.append(term("passive_path", self._path_db[index]))
        elif self._rules.model == "mutual":
            return self._mutual.rows(int(self._placed.searchsorted(index)), free_space_formula)
        else:
            rows = self._close.rows(index)
        if self._polarization_db[index]:
            rows.append(term("polarization", -self._polarization_db[index], formula))
        return rows

    @cached_property
    def _placed(self) -> Ints:
        return (~np.isnan(self._distance_m)).nonzero()[0]

    @property
    def _shared(self) -> Flags:
        return np.asarray(self._ends[0] == self._ends[1])

    @cached_property
    def _path_db(self) -> Floats:
        path_db = self.free_space_db - self.gains_dbi[0] - self.gains_dbi[1]
        return np.where(self._shared, np.nan, path_db)

    @cached_property
    def _mutual(self) -> MutualCoupling:
        """Of the paths in `_placed`."""
        rules, antennas, ends = self._rules, self._scene.antennas, self._ends
        out_of_band = np.zeros(ends.shape)
        if rules.out_of_band_gain:
            out_of_band = antennas.out_of_band(ends, self._frequency_hz, rules.gradual_band_edge)
        pairs = Pairs(
            ends,
            self._toward_m,
            self._frequency_hz,
            out_of_band,
            self._polarization_db,
            self.free_space_db,
            or_typical_dbi(self.gains_dbi),
            self._in_band_dbi,
        )
        if len(self._placed) < len(self._distance_m):
            pairs = Pairs._make(column.take(self._placed, axis=-1) for column in pairs)
        return MutualCoupling(antennas, self._scene.radiators, pairs)

    @cached_property
    def _close(self) -> CloseAntennas:
        return self._close_antennas(self.gains_dbi, np.maximum(self._path_db, 0))

    def _close_antennas(self, gains_dbi: Floats, own_db: Floats) -> CloseAntennas:
        # The slant formula credits the height itself, so the vertical pattern must not do so too.
        level_m = self._toward_m * [[[1]], [[1]], [[0]]]
        level_dbi = self._with_band_rule(self._gains_in_band_dbi(level_m))
        upright = self._scene.antennas.is_upright[self._ends]
        return CloseAntennas(
            self._toward_m[:, 1] / (LIGHT_SPEED_M_PER_S / self._frequency_hz),
            np.fmax(level_dbi, gains_dbi),
            upright[0] & upright[1],
            own_db,
        )

    def _gains_in_band_dbi(self, toward_m: Floats) -> Floats:
        """Both ends of every path in one pass."""
        gain_dbi = self._scene.antennas.gain_dbi(self._ends.ravel(), toward_m.reshape(3, -1))
        return gain_dbi.reshape(2, -1)

    def _with_band_rule(self, gain_dbi: Floats) -> Floats:
        if not self._rules.out_of_band_gain:
            return gain_dbi
        antennas, gradual = self._scene.antennas, self._rules.gradual_band_edge
        return antennas.with_band_rule(self._ends, self._frequency_hz, gain_dbi, gradual)


def lowest_at_heights_db(
    scene: Scene, rules: CouplingRules, ends: Ints, frequency_hz: Ints
) -> Floats:
    """Where only the heights are known: the model's lowest loss, at any offset and bearing."""
    to_sender_m = between_m(scene, ends)
    up_m = -to_sender_m[2]
    (paths,) = (np.isnan(length_m(to_sender_m)) & ~np.isnan(up_m) & (ends[0] != ends[1])).nonzero()
    lowest_db = np.full(len(up_m), np.nan)
    if not len(paths):
        return lowest_db
    # Single elements cost less where they stand together.
    paths = paths[np.lexsort(scene.radiators.reach[ends[:, paths]] > 0)]
    ends, frequency_hz, up_m = ends.take(paths, axis=1), frequency_hz[paths], up_m[paths]

    def loss_db(pair: Ints, toward_m: Floats) -> Floats:
        found_db = np.empty(len(pair))
        for start in range(0, len(pair), PATHS_AT_ONCE):
            some = pair[part := slice(start, start + PATHS_AT_ONCE)]
            found_db[part] = Geometry(
                scene, rules, ends.take(some, axis=1), frequency_hz[some], toward_m[..., part]
            ).between_any_db
        return found_db

    placings = Placings(scene.radiators, ends, up_m)
    least_db = _least_db(scene, rules, ends, frequency_hz, placings.across_m, up_m)
    lowest_db[paths] = placings.lowest_db(loss_db, least_db)
    return lowest_db


def _least_db(
    scene: Scene,
    rules: CouplingRules,
    ends: Ints,
    frequency_hz: Ints,
    across_m: Floats,
    up_m: Floats,
) -> Floats:
    """No bearing gives these pairs a lower loss at these offsets."""
    if rules.model != "mutual":
        return np.zeros_like(across_m)
    radiators, per_m = scene.radiators, frequency_hz / LIGHT_SPEED_M_PER_S
    top_dbi = radiators.peak_dbi[ends]
    if rules.out_of_band_gain:
        outside = scene.antennas.out_of_band(ends, frequency_hz, rules.gradual_band_edge)
        top_dbi = top_dbi - outside * (top_dbi - 10 * np.log10(radiators.out_of_band_gain[ends]))
    distance_m = np.sqrt(across_m * across_m + up_m * up_m)
    free_db = free_space_loss_db(rules.free_space_constant_db, frequency_hz / 1e6, distance_m)
    near_db = free_db + least_possible_db(radiators, ends, across_m * per_m, up_m * per_m, top_dbi)
    ceiling_db = np.maximum(free_db - radiators.side_dbi[ends].sum(axis=0), CEILING_DB)
    far_db = free_db - np.where(
        np.isnan(scene.antennas.peak_dbi[ends]), TYPICAL_GAIN_DBI, top_dbi
    ).sum(axis=0)
    return np.asarray(np.minimum(np.minimum(near_db, ceiling_db), far_db) - EQUAL_WITHIN_DB)
