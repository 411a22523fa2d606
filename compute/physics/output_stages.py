"""The transmitters' noise and conversion loss, laid out once for all receivers."""

from collections.abc import Sequence

import numpy as np

from compute.sitefile.models import Transmitter
from compute.units import Floats, Ints, to_hz

# All noise floors lie end to end on one axis of lg(offset), so that one interpolation serves them.
_SPACING_DECADES = 16
# The floor is averaged at these shares of the bandwidth: across a wide channel it is not flat.
_ACROSS_CHANNEL = (np.arange(16) + 0.5) / 16 - 0.5


class OutputStageFigures:
    """A figure that a transmitter lacks is NaN."""

    def __init__(self, transmitters: Sequence[Transmitter]) -> None:
        self.conversion_loss_db = np.array([t.conversion_loss_db for t in transmitters], float)
        self.nearest_hz, self.farthest_hz = np.full((2, len(transmitters)), np.nan)
        self._last_dbc_per_hz = np.full(len(transmitters), np.nan)
        points: list[tuple[float, float]] = []
        for index, transmitter in enumerate(transmitters):
            if floor := transmitter.noise_floor:
                offsets_hz = [to_hz(point.offset_mhz) for point in floor]
                self.nearest_hz[index], self.farthest_hz[index] = offsets_hz[0], offsets_hz[-1]
                self._last_dbc_per_hz[index] = floor[-1].dbc_per_hz
                places = index * _SPACING_DECADES + np.log10(offsets_hz)
                points += zip(places, (point.dbc_per_hz for point in floor), strict=True)
        self._floors = np.reshape(points or [(0, np.nan)], (-1, 2)).T.copy()

    def mean_noise_dbc_per_hz(
        self, transmitter: Ints, offset_hz: Ints, bandwidth_hz: int
    ) -> Floats:
        """Each transmitter's noise, averaged across a channel at that offset from its carrier."""
        # Most channels lie wholly beyond the curve's last point, where it is flat.
        noise_db, apart_hz = self._last_dbc_per_hz[transmitter], np.abs(offset_hz)
        (near,) = (apart_hz - bandwidth_hz / 2 < self.farthest_hz[transmitter]).nonzero()
        if len(near):
            across_hz = np.abs(apart_hz[near, None] + bandwidth_hz * _ACROSS_CHANNEL)
            per_hz = 10 ** (self._noise_dbc_per_hz(transmitter[near], across_hz) / 10)
            noise_db[near] = 10 * np.log10(per_hz.mean(axis=1))
        return noise_db

    def _noise_dbc_per_hz(self, transmitter: Ints, offset_hz: Floats) -> Floats:
        """For a row of offsets from each transmitter. Linear in lg(offset); the ends are held."""
        own = transmitter[:, None]
        held_hz = np.clip(offset_hz, self.nearest_hz[own], self.farthest_hz[own])
        return np.asarray(np.interp(own * _SPACING_DECADES + np.log10(held_hz), *self._floors))
