"""The loss from antenna to antenna (GOST R 55898, 5.3 and 5.4; course, 16 to 18)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from compute.lazy import cached_property
from compute.physics.antennas.close import CloseAntennas
from compute.physics.antennas.gains import DIRECTIONAL_ABOVE_DBI, or_typical_dbi
from compute.physics.mutual.pairs import (
    FAR_FIELD_FROM_M,
    MutualCoupling,
    Pairs,
    lowest_loss_db,
    worst_placings_m,
)
from compute.physics.scene import Scene
from compute.results.budget import Row, term
from compute.units import LIGHT_SPEED_M_PER_S, Flags, Floats, Ints

_CROSSED = {"vertical": "horizontal", "horizontal": "vertical", "left": "right", "right": "left"}


@dataclass(frozen=True)
class CouplingRules:
    """Where the methods differ in the path from antenna to antenna."""

    free_space_constant_db: float
    out_of_band_gain: bool
    polarization: bool
    free_space_formula: str
    input_formula: str
    model: Literal["free_space", "close_antennas", "mutual"] = "free_space"
    # With `out_of_band_gain`: Annex Б is reached smoothly, and never raises a gain.
    gradual_band_edge: bool = False


def free_space_loss_db(constant_db: float, frequency_mhz: Floats, distance_m: Floats) -> Floats:
    """L0 (GOST R 55898, 5.3; course, 16)."""
    return constant_db + 20 * np.log10(frequency_mhz * distance_m)


class Paths:
    """From the antenna of every transmitter to one antenna, each path at its own frequency."""

    def __init__(
        self,
        scene: Scene,
        antenna: str,
        rules: CouplingRules,
        frequency_hz: Ints,
        behind_duplexer: bool = False,
    ) -> None:
        self.scene, self.rules, self._frequency_hz = scene, rules, frequency_hz
        antennas = scene.antennas
        self.own_antenna = antennas.index[antenna]
        self.antenna = antennas.records[self.own_antenna]
        toward_m = (
            antennas.position_m[:, scene.antenna] - antennas.position_m[:, [self.own_antenna]]
        )
        # A row for each end of a path, the transmitting one first.
        self._ends = np.array([scene.antenna, np.full_like(scene.antenna, self.own_antenna)])
        self._toward_m = np.stack([-toward_m, toward_m], axis=1)
        self.distance_m = _length_m(self._toward_m)
        gains_dbi = self._gains_dbi(self._ends, self._toward_m, frequency_hz)
        self.transmit_gain_dbi, self.receive_gain_dbi = gains_dbi
        self.free_space_db = self._free_space_db(frequency_hz, self.distance_m)
        self.path_db = self.free_space_db - self.transmit_gain_dbi - self.receive_gain_dbi
        self.polarization_db = self._polarization_loss_db()
        self.isolation_db = self._given_isolation_db()
        self.shared: Flags = scene.antenna == self.own_antenna
        self.path_db[self.shared] = np.nan
        if behind_duplexer and self.antenna.port_isolation_db is None:
            # The two branches, which count among the filters, are all that separates such a pair.
            self.isolation_db[self.shared & scene.has_duplexer] = 0
        self.by_default: Flags = np.isnan(self.isolation_db) & np.isnan(self.path_db)
        if (default_db := scene.site.default_isolation_db) is not None and self.by_default.any():
            assumed_db = np.fmax(default_db, self.least_between_sites_db)
            assumed_db = np.fmin(assumed_db, self._most_default_isolation_db())
            self.isolation_db[self.by_default] = assumed_db[self.by_default]
        self.radiated: Flags = np.isnan(self.isolation_db)
        self.in_free_space, loss_db = self.radiated, np.maximum(self.path_db, 0)
        if rules.model == "close_antennas":
            self._close = self._close_antennas(
                self._ends, self._toward_m, frequency_hz, gains_dbi, loss_db
            )
            self.in_free_space = self.radiated & ~self._close.applies
            loss_db = np.where(self._close.applies, self._close.isolation_db, loss_db)
        loss_db = loss_db + self.polarization_db
        if rules.model == "mutual":
            near = self.radiated & (np.hypot(*toward_m[:2]) < FAR_FIELD_FROM_M) & ~np.isnan(loss_db)
            self.in_free_space = self.radiated & ~near
            if near.any():
                loss_db = np.where(near, self.by_geometry_db, loss_db)
        self.coupling_db = np.where(self.radiated, loss_db, self.isolation_db)

    def path_rows(self, index: int) -> list[Row]:
        """The terms of one path, which add up to minus its `coupling_db`."""
        if not self.radiated[index]:
            given = "port_isolation" if self.shared[index] else "isolation"
            code = "default_isolation" if self.by_default[index] else given
            return [term(code, -self.coupling_db[index])]
        formula = self.rules.input_formula
        if self.in_free_space[index]:
            rows = [
                term("transmit_gain", self.transmit_gain_dbi[index], formula, unit="dBi"),
                term("free_space", -self.free_space_db[index], self.rules.free_space_formula),
                term("receive_gain", self.receive_gain_dbi[index], formula, unit="dBi"),
            ]
            if self.path_db[index] < 0:
                rows.append(term("passive_path", self.path_db[index]))
        elif self.rules.model == "mutual":
            place = int(self._placed.searchsorted(index))
            return self._mutual.rows(place, self.rules.free_space_formula)
        else:
            rows = self._close.rows(index)
        if self.polarization_db[index]:
            rows.append(term("polarization", -self.polarization_db[index], formula))
        return rows

    @cached_property
    def by_geometry_db(self) -> Floats:
        """The loss by the model, whatever isolation is given, with a typical gain for one unknown.

        NaN without both positions, and on a shared antenna.
        """
        loss_db = np.full(len(self.shared), np.nan)
        if self.rules.model != "mutual":
            loss_db = self._formula_loss_db(self._ends, self._toward_m, np.arange(len(loss_db)))
        elif len(self._placed):
            loss_db[self._placed] = self._mutual.loss_db
        return np.where(self.shared, np.nan, loss_db)

    @cached_property
    def lowest_at_heights_db(self) -> Floats:
        """Where only the heights are known: the model's lowest loss, at any offset and bearing."""
        up_m = self._toward_m[2, 0]
        (paths,) = (np.isnan(self.distance_m) & ~np.isnan(up_m) & ~self.shared).nonzero()
        lowest_db = np.full(len(up_m), np.nan)
        if len(paths):
            placings_m = worst_placings_m(self.scene.radiators, self._ends[:, paths], up_m[paths])
            trials = np.tile(paths, placings_m.shape[2])
            ends, toward_m = self._ends.take(trials, axis=1), placings_m.reshape(3, 2, -1)
            if self.rules.model == "mutual":
                trials_db = self._mutual_coupling(ends, toward_m, trials).loss_db
            else:
                trials_db = self._formula_loss_db(ends, toward_m, trials)
            lowest_db[paths] = lowest_loss_db(trials_db.reshape(-1, len(paths)))
        return lowest_db

    @cached_property
    def _placed(self) -> Ints:
        return (~np.isnan(self.distance_m)).nonzero()[0]

    @cached_property
    def _mutual(self) -> MutualCoupling:
        """Of the paths in `_placed`."""
        paths = self._placed
        gains_dbi = np.array([self.transmit_gain_dbi, self.receive_gain_dbi])[:, paths]
        ends, toward_m = self._ends.take(paths, axis=1), self._toward_m.take(paths, axis=2)
        return self._mutual_coupling(ends, toward_m, paths, gains_dbi)

    def _mutual_coupling(
        self, ends: Ints, toward_m: Floats, paths: Ints, gains_dbi: Floats | None = None
    ) -> MutualCoupling:
        rules, antennas, frequency_hz = self.rules, self.scene.antennas, self._frequency_hz[paths]
        if gains_dbi is None:
            gains_dbi = self._gains_dbi(ends, toward_m, frequency_hz)
        out_of_band = np.zeros(ends.shape)
        if rules.out_of_band_gain:
            out_of_band = antennas.out_of_band(ends, frequency_hz, rules.gradual_band_edge)
        pairs = Pairs(
            ends,
            toward_m,
            frequency_hz,
            out_of_band,
            self.polarization_db[paths],
            self._free_space_db(frequency_hz, _length_m(toward_m)),
            or_typical_dbi(gains_dbi),
        )
        return MutualCoupling(antennas, self.scene.radiators, pairs)

    def _formula_loss_db(self, ends: Ints, toward_m: Floats, paths: Ints) -> Floats:
        """By free space or `close_antennas`, with a typical gain for each that is missing."""
        frequency_hz = self._frequency_hz[paths]
        gains_dbi = or_typical_dbi(self._gains_dbi(ends, toward_m, frequency_hz))
        free_space_db = self._free_space_db(frequency_hz, _length_m(toward_m))
        loss_db = np.maximum(free_space_db - gains_dbi.sum(axis=0), 0)
        if self.rules.model == "close_antennas":
            close = self._close_antennas(ends, toward_m, frequency_hz, gains_dbi, loss_db)
            loss_db = np.where(close.applies, close.isolation_db, loss_db)
        return np.asarray(loss_db + self.polarization_db[paths])

    def _close_antennas(
        self, ends: Ints, toward_m: Floats, frequency_hz: Ints, gains_dbi: Floats, own_db: Floats
    ) -> CloseAntennas:
        # The slant formula credits the height itself, so the vertical pattern must not do so too.
        level_dbi = self._gains_dbi(ends, toward_m * [[[1]], [[1]], [[0]]], frequency_hz)
        upright = self.scene.antennas.is_upright[ends]
        return CloseAntennas(
            toward_m[:, 1] / (LIGHT_SPEED_M_PER_S / frequency_hz),
            np.fmax(level_dbi, gains_dbi),
            upright[0] & upright[1],
            own_db,
        )

    def _free_space_db(self, frequency_hz: Ints, distance_m: Floats) -> Floats:
        # A pair at one point has a given isolation or is not heard, so its distance is never used.
        return free_space_loss_db(
            self.rules.free_space_constant_db, frequency_hz / 1e6, np.maximum(distance_m, 1e-9)
        )

    def _most_default_isolation_db(self) -> Floats:
        """What the positions allow, with typical gains for those missing. NaN without both."""
        if self.rules.model == "mutual":
            return self.by_geometry_db
        gains_dbi = or_typical_dbi(np.array([self.transmit_gain_dbi, self.receive_gain_dbi]))
        loss_db = np.maximum(self.free_space_db - gains_dbi.sum(axis=0), 0) + self.polarization_db
        return np.where(self.shared, np.nan, loss_db)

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

    def _gains_dbi(self, ends: Ints, toward_m: Floats, frequency_hz: Ints) -> Floats:
        """Both ends of every path in one pass: transmitting antennas, then the receiving one."""
        antennas, rules = self.scene.antennas, self.rules
        gain_dbi = antennas.gain_dbi(ends.ravel(), toward_m.reshape(3, -1)).reshape(2, -1)
        if rules.out_of_band_gain:
            return antennas.with_band_rule(ends, frequency_hz, gain_dbi, rules.gradual_band_edge)
        return gain_dbi

    def _polarization_loss_db(self) -> Floats:
        own = self.antenna.polarization
        if not self.rules.polarization or own not in _CROSSED:
            return np.zeros(len(self.scene.ids))
        crossed = self.scene.polarization == _CROSSED[own]
        if own in ("left", "right"):
            return np.where(crossed, 15.0, 0.0)
        peaks_dbi = self.scene.antennas.peak_dbi
        peak_dbi = np.maximum(peaks_dbi[self.scene.antenna], peaks_dbi[self.own_antenna])
        return np.where(crossed, np.where(peak_dbi > DIRECTIONAL_ABOVE_DBI, 20.0, 16.0), 0.0)


def _length_m(toward_m: Floats) -> Floats:
    return np.asarray(np.sqrt((toward_m[:, 0] ** 2).sum(axis=0)))
