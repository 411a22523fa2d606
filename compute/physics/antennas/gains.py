"""Antenna gain toward a direction (GOST R 55898, 5.3 and Annex Б), for many antennas at once."""

from collections.abc import Sequence

import numpy as np

from compute.lazy import cached_property
from compute.physics.antennas.whole_patterns import Curves, WholePatterns
from compute.sitefile.models import Antenna, Pattern
from compute.sitefile.values import Cut
from compute.units import Flags, Floats, Ints, to_hz

DIRECTIONAL_ABOVE_DBI = 10
UPRIGHT_WITHIN_DEG = 15
# A half-wave dipole.
TYPICAL_GAIN_DBI = 2.15
# How far beyond its band, as a part of the edge's frequency, a gradual edge ends.
BAND_EDGE_WIDTH = 0.1
# An antenna of unknown position is taken to stand within 100 m of its site's centre.
UNKNOWN_POSITION_SLACK_M = 200
# Polarizations that are crossed have opposite numbers.
_LINEAR, _CIRCULAR = 1, 2
_POLARIZATIONS = {
    "vertical": _LINEAR,
    "horizontal": -_LINEAR,
    "left": _CIRCULAR,
    "right": -_CIRCULAR,
}


def side_level_dbi(peak_dbi: float) -> float:
    """Table Б.1, inside the antenna's band."""
    return min(peak_dbi, -10 if peak_dbi > DIRECTIONAL_ABOVE_DBI else 0)


def out_of_band_gain_dbi(peak_dbi: float) -> float:
    """Table Б.1, outside the antenna's band."""
    return min(peak_dbi, -10 if peak_dbi > DIRECTIONAL_ABOVE_DBI else -3)


def gradual_share(ratio: Floats) -> Floats:
    """How far Annex Б holds, from 0 to 1, at `ratio` times the nearest frequency of a band."""
    part = np.minimum(np.abs(ratio - 1) / BAND_EDGE_WIDTH, 1)
    return np.asarray(part * part * (3 - 2 * part))


def or_typical_dbi(gains_dbi: Floats) -> Floats:
    return np.where(np.isnan(gains_dbi), TYPICAL_GAIN_DBI, gains_dbi)


def has_known_pattern(antenna: Antenna) -> bool:
    return bool(antenna.pattern or antenna.beamwidth_h_deg or antenna.beamwidth_v_deg)


class AntennaColumns:
    """The antennas of a site as columns."""

    def __init__(self, antennas: Sequence[Antenna]) -> None:
        self.records = antennas
        self.index = {antenna.id: index for index, antenna in enumerate(antennas)}
        # What is not known is NaN, and makes every coupling that needs it NaN.
        self.position_m = np.array([[a.x_m, a.y_m, a.h_m] for a in antennas], dtype=float).T
        self.ground_m = np.array([a.ground_m for a in antennas], dtype=float)
        self.position_m[2] += self.ground_m
        self.peak_dbi = np.array([a.gain_dbi for a in antennas], dtype=float)
        self.out_of_band_dbi = np.array([out_of_band_gain_dbi(g) for g in self.peak_dbi])
        self._band_hz = np.array([_band_hz(a) for a in antennas]).T
        self._parameters = np.array(list(map(_gain_parameters, antennas, self.peak_dbi))).T.copy()
        self._whole = WholePatterns([a.pattern for a in antennas])
        self._cuts_add = np.array([a.pattern is not None for a in antennas]) & ~self._whole.covers
        added = [(i, a.pattern) for i, a in enumerate(antennas) if a.pattern and self._cuts_add[i]]
        self._horizontal = Curves({i: cut_columns(_wrapped(p.horizontal)) for i, p in added})
        self._vertical = Curves({i: cut_columns(_held(p.vertical)) for i, p in added})

    @cached_property
    def effective_height_m(self) -> Floats:
        """0 where none is given."""
        return np.array([a.effective_height_m or 0.0 for a in self.records])

    @cached_property
    def is_upright(self) -> Flags:
        """Antennas that may be taken to have a null above and below, as a vertical dipole has."""
        return np.array(
            [
                a.polarization in (None, "vertical") and abs(a.elevation_deg) <= UPRIGHT_WITHIN_DEG
                for a in self.records
            ]
        )

    def polarization_loss_db(self, ends: Ints) -> Floats:
        """Between the two antennas of each column."""
        sent, taken = self._polarization[ends]
        is_directional = self.peak_dbi[ends].max(axis=0) > DIRECTIONAL_ABOVE_DBI
        crossed_db = np.where(np.abs(taken) == _CIRCULAR, 15, np.where(is_directional, 20, 16))
        return np.where((taken != 0) & (sent == -taken), crossed_db, 0.0)

    @cached_property
    def _polarization(self) -> Ints:
        return np.array([_POLARIZATIONS.get(a.polarization or "", 0) for a in self.records])

    def plan_distance_m(self, others: Ints, own: int) -> Floats:
        """Along the ground. An antenna of unknown position stands at its site's centre."""
        plan_m = np.where(np.isnan(self.position_m[:2]), self._site_centre_m, self.position_m[:2])
        return np.asarray(np.hypot(*(plan_m[:, others] - plan_m[:, [own]])))

    def least_distance_m(self, others: Ints, own: int) -> Floats:
        """Between antennas of different sites whose positions may be unknown. 0 within a site."""
        centre_m, apart_m = self._site_centre_m, self.plan_distance_m(others, own)
        elsewhere = (centre_m[:, others] != centre_m[:, [own]]).any(axis=0)
        return np.where(elsewhere, np.maximum(apart_m - UNKNOWN_POSITION_SLACK_M, 0), 0)

    @cached_property
    def _site_centre_m(self) -> Floats:
        return np.array([antenna.site_centre_m for antenna in self.records], dtype=float).T

    def gain_dbi(self, antenna: Ints, toward_m: Floats) -> Floats:
        """In-band gain of each antenna along its vector (east, north, up)."""
        sin_az, cos_az, sin_el, cos_el, per_h, per_v, floor_dbi = self._parameters.take(antenna, 1)
        east, north, up = toward_m
        level_ahead = east * sin_az + north * cos_az
        right = east * cos_az - north * sin_az
        ahead = level_ahead * cos_el + up * sin_el
        above = up * cos_el - level_ahead * sin_el
        across = np.hypot(ahead, right)
        on_axis = across <= 1e-9 * np.abs(above)
        phi_deg = np.where(on_axis, 0.0, np.degrees(np.arctan2(right, ahead)))
        theta_deg = np.degrees(np.arctan2(above, across))
        down_db = per_h * phi_deg**2 + per_v * theta_deg**2
        if (added := self._cuts_add[antenna]).any():
            down_db[added] = self._horizontal.at(antenna[added], phi_deg[added] % 360)
            down_db[added] += self._vertical.at(antenna[added], theta_deg[added])
        if (whole := self._whole.covers[antenna]).any():
            down_db[whole] = self._whole.down_db(antenna[whole], phi_deg[whole], theta_deg[whole])
        return np.asarray(np.maximum(self.peak_dbi[antenna] - down_db, floor_dbi))

    def beyond_band_ratio(self, antenna: Ints, frequency_hz: Ints) -> Floats:
        """The frequency over the nearest one in the antenna's band, so 1 inside the band."""
        low_hz, high_hz = self._band_hz.take(antenna, axis=1)
        return np.asarray(frequency_hz / np.minimum(np.maximum(frequency_hz, low_hz), high_hz))

    def out_of_band(self, antenna: Ints, frequency_hz: Ints, gradual: bool) -> Floats:
        """0 inside the band (the edges are inside), and 1 where Annex Б holds in full."""
        ratio = self.beyond_band_ratio(antenna, frequency_hz)
        return gradual_share(ratio) if gradual else np.asarray(np.sign(np.abs(ratio - 1)))

    def with_band_rule(
        self, antenna: Ints, frequency_hz: Ints, gain_dbi: Floats, gradual: bool = False
    ) -> Floats:
        """Annex Б: outside its band an antenna has one low gain. A gradual edge adds no gain."""
        low_dbi = self.out_of_band_dbi[antenna]
        if gradual:
            outside = self.out_of_band(antenna, frequency_hz, gradual)
            return np.asarray(gain_dbi - outside * np.maximum(gain_dbi - low_dbi, 0))
        low_hz, high_hz = self._band_hz[:, antenna]
        return np.where((frequency_hz < low_hz) | (frequency_hz > high_hz), low_dbi, gain_dbi)


def _band_hz(antenna: Antenna) -> tuple[int, int]:
    if antenna.band_mhz is None:
        return 0, 2**62
    return to_hz(antenna.band_mhz[0]), to_hz(antenna.band_mhz[1])


def _gain_parameters(antenna: Antenna, peak_dbi: float) -> tuple[float, ...]:
    azimuth, elevation = np.radians([antenna.azimuth_deg, antenna.elevation_deg])
    floor_dbi = (
        peak_dbi - _deepest_db(antenna.pattern) if antenna.pattern else side_level_dbi(peak_dbi)
    )
    return (
        *(np.sin(azimuth), np.cos(azimuth), np.sin(elevation), np.cos(elevation)),
        _db_per_square_degree(antenna.beamwidth_h_deg),
        _db_per_square_degree(antenna.beamwidth_v_deg),
        floor_dbi,
    )


def _db_per_square_degree(beamwidth_deg: float | None) -> float:
    return 0.0 if beamwidth_deg is None or beamwidth_deg == 360 else 12 / beamwidth_deg**2


def _deepest_db(pattern: Pattern) -> float:
    return max(down_db for _, down_db in (*pattern.horizontal, *pattern.vertical))


def _wrapped(cut: Cut) -> Cut:
    (first_deg, first_db), (last_deg, last_db) = cut[0], cut[-1]
    before = ((last_deg - 360, last_db),) if first_deg > 0 else ()
    after = ((first_deg + 360, first_db),) if last_deg < 360 else ()
    return (*before, *cut, *after)


def _held(cut: Cut) -> Cut:
    return ((-91, cut[0][1]), *cut, (91, cut[-1][1]))


def cut_columns(cut: Cut) -> tuple[Floats, Floats]:
    angles_deg, down_db = np.array(cut, dtype=float).T
    return angles_deg, down_db
