"""Attenuation in every direction, from a horizontal and a vertical cut that both go all round.

Each cut holds along itself. Between them, the front and the rear half of the vertical cut are
blended by azimuth, and the horizontal cut corrects the blend: wholly along itself, and not at all
straight up or down, where there is no azimuth.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compute.sitefile.models import Pattern
from compute.sitefile.values import Cut
from compute.units import Floats, Ints

_LEVEL_CUT_WITHIN_DB = 1
_STEEPEST_TILT_DEG = 45
_DISAGREEMENT_FADES_DB_PER_DEG = 2
_SAME_CURVE_WITHIN_DB = 0.01
_PENCIL_BEAM_DOWN_DB, _PENCIL_BEAM_WITHIN_DEG = 10, 20
# The curves of all antennas lie end to end on one axis, so that one interpolation serves them.
_SPACING_DEG = 2048


class Circle:
    """A cut that wraps round. Where 0° and 360° differ, the higher gain counts."""

    def __init__(self, cut: Cut | Sequence[Sequence[float]]) -> None:
        angles_deg, down_db = np.array(cut, dtype=float).T
        order = np.lexsort((down_db, angles_deg % 360))
        angles_deg, first = np.unique(angles_deg[order] % 360, return_index=True)
        self.angles_deg = np.concatenate([angles_deg[-1:] - 360, angles_deg, angles_deg[:1] + 360])
        self.down_db: Floats = np.pad(down_db[order][first], 1, mode="wrap")

    def at(self, angle_deg: Floats | float) -> Floats:
        return np.asarray(np.interp(np.mod(angle_deg, 360), self.angles_deg, self.down_db))


class Crossing(NamedTuple):
    """Where the cuts meet, ahead and behind, and how much deeper the horizontal one is there."""

    elevation_deg: float
    vertical_ahead_db: float
    vertical_behind_db: float
    gap_ahead_db: float
    gap_behind_db: float
    # The part of the gap ahead that comes of a beam to one side, and so is no contradiction.
    notch_db: float


class Curves:
    """One curve for each of some antennas."""

    def __init__(self, curves: dict[int, tuple[Floats, Floats]]) -> None:
        shifted = [(angles + index * _SPACING_DEG, db) for index, (angles, db) in curves.items()]
        self._angles_deg, self._down_db = np.concatenate([np.empty((2, 0)), *shifted], axis=1)

    def at(self, antenna: Ints, angle_deg: Floats) -> Floats:
        return np.interp(antenna * _SPACING_DEG + angle_deg, self._angles_deg, self._down_db)


class WholePatterns:
    """Those of a site's patterns that have the rear half of the vertical cut."""

    def __init__(self, patterns: Sequence[Pattern | None]) -> None:
        self.covers = np.zeros(len(patterns), dtype=bool)
        self._is_round = np.zeros(len(patterns), dtype=bool)
        self._has_envelope = np.zeros(len(patterns), dtype=bool)
        self._crossings = np.zeros((len(Crossing._fields), len(patterns)))
        horizontals, verticals, envelopes = {}, {}, {}
        for index, pattern in enumerate(patterns):
            if pattern is None or not pattern.is_whole:
                continue
            horizontal, vertical = Circle(pattern.horizontal), Circle(pattern.vertical)
            self.covers[index] = True
            self._crossings[:, index] = _crossing(horizontal, vertical)
            horizontals[index] = horizontal.angles_deg, horizontal.down_db
            verticals[index] = vertical.angles_deg, vertical.down_db
            off_axis_deg, halves_db = _half_cuts(horizontal, vertical)
            self._is_round[index] = np.ptp(halves_db, axis=0).max() <= _SAME_CURVE_WITHIN_DB
            if self._is_round[index] or _is_pencil_beam(off_axis_deg, halves_db):
                self._has_envelope[index] = True
                envelopes[index] = off_axis_deg, halves_db.max(axis=0)
        self._horizontal, self._vertical = Curves(horizontals), Curves(verticals)
        self._envelope = Curves(envelopes)

    def down_db(self, antenna: Ints, phi_deg: Floats, theta_deg: Floats) -> Floats:
        """φ is clockwise from the boresight, from −180° to 180°, and θ is upward."""
        down_db = self._between_cuts_db(antenna, phi_deg, theta_deg)
        if (dishes := self._has_envelope[antenna]).any():
            cosine = np.cos(np.radians(phi_deg[dishes])) * np.cos(np.radians(theta_deg[dishes]))
            envelope_db = self._envelope.at(antenna[dishes], np.degrees(np.arccos(cosine)))
            # A pencil beam's side lobes are rings, so its two cuts must not add up between them.
            down_db[dishes] = np.where(
                self._is_round[antenna[dishes]],
                envelope_db,
                np.minimum(down_db[dishes], envelope_db),
            )
        return np.maximum(down_db, 0)

    def _between_cuts_db(self, antenna: Ints, phi_deg: Floats, theta_deg: Floats) -> Floats:
        cut_deg, ahead_db, behind_db, gap_ahead_db, gap_behind_db, notch_db = self._crossings[
            :, antenna
        ]
        cos_phi = np.cos(np.radians(phi_deg))
        vertical_db = _blend_db(
            self._vertical.at(antenna, theta_deg % 360),
            self._vertical.at(antenna, 180 - theta_deg),
            cos_phi,
        )
        vertical_at_cut_db = _blend_db(ahead_db, behind_db, cos_phi)
        correction_db = self._horizontal.at(antenna, phi_deg % 360) - vertical_at_cut_db

        # What the cuts disagree by is taken out, so that it does not shift the vertical cut.
        notch_db = _part_of(correction_db, np.where(cos_phi > 0, notch_db, 0) * cos_phi**2)
        gap_db = np.where(cos_phi > 0, gap_ahead_db, gap_behind_db) * cos_phi**2
        gap_db = _part_of(correction_db - notch_db, gap_db)
        correction_db -= notch_db + gap_db
        # The notch beside a beam only takes the top off the vertical cut.
        correction_db += _part_of(notch_db - (vertical_db - vertical_at_cut_db), notch_db)
        correction_db += _near_crossing_db(gap_db, phi_deg, theta_deg - cut_deg)

        share = np.minimum(np.cos(np.radians(theta_deg)) / np.cos(np.radians(cut_deg)), 1) ** 2
        return np.asarray(vertical_db + share * correction_db)


def horizontal_cut_elevation_deg(horizontal: Circle, vertical: Circle) -> float:
    """0, unless the cut shows more gain than the horizon has: it was then taken in the beam."""
    angles_deg = np.append((vertical.angles_deg + 180) % 360 - 180, 0)
    front_deg = angles_deg[np.abs(angles_deg) <= 90]
    beam_deg = float(front_deg[np.lexsort((np.abs(front_deg), vertical.at(front_deg)))[0]])
    best_db = max(horizontal.down_db.min(), vertical.at(beam_deg))
    is_level = vertical.at(0) - best_db <= _LEVEL_CUT_WITHIN_DB
    return 0.0 if is_level or abs(beam_deg) > _STEEPEST_TILT_DEG else beam_deg


def _crossing(horizontal: Circle, vertical: Circle) -> Crossing:
    elevation_deg = horizontal_cut_elevation_deg(horizontal, vertical)
    ahead_db, behind_db = vertical.at(np.array([elevation_deg, 180 - elevation_deg]))
    gap_ahead_db, gap_behind_db = horizontal.at(np.array([0, 180])) - (ahead_db, behind_db)
    notch_db = np.clip(gap_ahead_db, 0, horizontal.at(0) - horizontal.down_db.min())
    return Crossing(
        elevation_deg, ahead_db, behind_db, gap_ahead_db - notch_db, gap_behind_db, notch_db
    )


def _half_cuts(horizontal: Circle, vertical: Circle) -> tuple[Floats, Floats]:
    """Angles off the axis, and the attenuation at each to the right, left, above and below."""
    angles_deg = np.concatenate([[0, 180], horizontal.angles_deg, vertical.angles_deg])
    off_axis_deg = np.unique(np.abs((angles_deg + 180) % 360 - 180).round(6))
    halves_db = [cut.at(side * off_axis_deg) for cut in (horizontal, vertical) for side in (1, -1)]
    return off_axis_deg, np.array(halves_db)


def _is_pencil_beam(off_axis_deg: Floats, halves_db: Floats) -> bool:
    near_axis_db = halves_db[:, off_axis_deg <= _PENCIL_BEAM_WITHIN_DEG]
    peaks_on_axis = halves_db[:, 0].max() <= _LEVEL_CUT_WITHIN_DB
    return bool(peaks_on_axis and near_axis_db.max(axis=1).min() >= _PENCIL_BEAM_DOWN_DB)


def _blend_db(front_db: Floats, rear_db: Floats, cos_phi: Floats) -> Floats:
    """Fields are blended, not decibels, so that a null on one side does not spread round."""
    field = (1 + cos_phi) * 10 ** (-front_db / 20) + (1 - cos_phi) * 10 ** (-rear_db / 20)
    return -20 * np.log10(field / 2)


def _part_of(value_db: Floats, limit_db: Floats) -> Floats:
    """As much of the value as lies between 0 and the limit, which may have either sign."""
    return np.minimum(np.maximum(value_db, np.minimum(limit_db, 0)), np.maximum(limit_db, 0))


def _near_crossing_db(gap_db: Floats, phi_deg: Floats, off_cut_deg: Floats) -> Floats:
    """At a crossing the higher gain holds, and a few degrees away each cut has its own again."""
    slope = _DISAGREEMENT_FADES_DB_PER_DEG
    left_db = np.sign(gap_db) * np.maximum(np.abs(gap_db) - slope * np.abs(off_cut_deg), 0)
    off_vertical_deg = 90 - np.abs(np.abs(phi_deg) - 90)
    return np.asarray(np.minimum(left_db, slope * off_vertical_deg))
