"""Two antennas of which only the heights are known, and the places where they couple the most."""

from collections.abc import Callable

import numpy as np

from compute.physics.mutual.radiators import Radiators
from compute.units import Floats, Ints

# Horizontal offsets at which the lowest loss is sought, as multiples of the vertical spacing.
_OFFSETS = np.array([0, 0.15, 0.35, 0.6, 0.9, 1.3, 2, 3, 4.5, 7, 11, 17, 27, 45, 80])
_BETWEEN_OFFSETS_DB = 0.5
# Trials are made in rounds, the nearest first, since their losses rule most later ones out.
_ROUNDS = (slice(0, 6), slice(6, 8), slice(8, 10), slice(10, None))


class Placings:
    """Trial places for pairs that face each other. `across_m` has a row for each trial."""

    def __init__(self, radiators: Radiators, ends: Ints, up_m: Floats) -> None:
        self._radiators, self._ends, self._up_m = radiators, ends, up_m
        in_tilted_beam = 1 / np.tan(np.maximum(np.abs(radiators.tilt_rad[ends]), 0.005))
        offsets = np.concatenate([np.repeat(_OFFSETS[:, None], len(up_m), axis=1), in_tilted_beam])
        self.across_m = offsets * np.abs(up_m) + 1e-9

    def lowest_db(self, loss_db: Callable[[Ints, Floats], Floats], least_db: Floats) -> Floats:
        """`loss_db` takes pairs and their `toward_m`. No trial has less than its `least_db`."""
        lowest_db = np.full(len(self._up_m), np.inf)
        for trials in _ROUNDS:
            pair, trial = (least_db[trials] <= lowest_db).T.nonzero()
            toward_m = self._toward_m(pair, self.across_m[trials][trial, pair])
            np.minimum.at(lowest_db, pair, loss_db(pair, toward_m))
        # The loss may be lower between two trials.
        return np.maximum(lowest_db - _BETWEEN_OFFSETS_DB, 0)

    def _toward_m(self, pair: Ints, across_m: Floats) -> Floats:
        radiators, ends = self._radiators, self._ends.take(pair, axis=1)
        rise_m, tilt_rad = self._up_m[pair] * [[1], [-1]], radiators.tilt_rad[ends]
        east = np.sin(radiators.peak_bearing_rad)[ends]
        north = np.cos(radiators.peak_bearing_rad)[ends]
        # A leaning omni has its beam at every elevation up to its tilt, each on some bearing.
        if (leans := radiators.is_omni[ends] & (tilt_rad != 0)).any():
            steepness = (rise_m / across_m)[leans] / np.tan(tilt_rad[leans])
            bearing_rad = radiators.azimuth_rad[ends[leans]] + np.arccos(np.clip(steepness, -1, 1))
            east[leans], north[leans] = np.sin(bearing_rad), np.cos(bearing_rad)
        return np.array([across_m * east, across_m * north, rise_m])
