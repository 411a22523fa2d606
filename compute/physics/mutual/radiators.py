"""Each antenna as a body of some size, and the envelope of its lobes: the nulls are filled."""

import math
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from compute.physics.antennas.gains import (
    DIRECTIONAL_ABOVE_DBI,
    TYPICAL_GAIN_DBI,
    cut_columns,
    out_of_band_gain_dbi,
    side_level_dbi,
)
from compute.sitefile.models import Antenna
from compute.units import Flags, Floats, Ints

# Lengths are in wavelengths and gains are power ratios, unless a name says otherwise.
DIPOLE_GAIN = 1.64
ELEMENT_SPACING = 0.9
# Elements this far apart have the highest lobes near their column's axis.
WIDEST_SPACING, WIDEST_PANEL_SPACING = 0.95, 0.8
BEAMWIDTH_TIMES_LENGTH_DEG = 51
GAIN_TIMES_BEAMWIDTHS_DEG2 = 36_000
DISH_ABOVE_DBI = 20
MOST_ELEMENTS_GUESSED = 8
SECTOR_FRONT_TO_BACK_DB = 25
OMNI_WITHIN_DB = 10
PANEL_ALONG_AXIS = 0.05
# Of a Yagi that may be horizontal.
YAGI_ALONG_AXIS = 0.4
YAGI_SIDE_GAIN, DISH_SIDE_GAIN = 0.5, 0.1
YAGI_GAIN_PER_LENGTH = 10
# A tapered aperture focuses as this part of a uniform one would.
FOCUSING_PART = 0.6
# sin(x)/x is 3 dB down at x = 1.39, which is half a beamwidth from the peak.
_PHASE_PER_BEAMWIDTH = 2.78
# No point counts as nearer than this to an antenna's axis.
NEAREST = 0.25
_TINY = 1e-12

Value = TypeVar("Value", float, Floats)


class Shape(NamedTuple, Generic[Value]):
    """A column of elements (dipole, collinear, panel), a beam (Yagi, dish), or either of them."""

    column_gain: Value
    elements: Value
    widest_spacing: Value
    sector_db_per_rad2: Value
    # The part of a column's gain that its elements leave straight up and down.
    column_along_axis: Value
    beam_gain: Value
    beam_phase_h_per_rad: Value
    beam_phase_v_per_rad: Value
    beam_radius: Value
    boom: Value
    # The gain in any direction, of which `along_axis` is left straight up and down.
    least_gain: Value
    along_axis: Value
    # Of the aperture that has to come into focus.
    height: Value
    width: Value


_NOTHING = Shape(*[0.0] * len(Shape._fields))._replace(elements=1)


class Lobes(NamedTuple):
    gain: Floats
    # What the gain would be in the middle of the vertical beam, or of a dish's beam.
    focused_gain: Floats
    # 0 on the antenna's own vertical axis, where a bearing has no meaning, and 1 far from it.
    off_axis: Floats


class Radiators:
    """The shapes of a site's antennas as columns."""

    def __init__(self, antennas: Sequence[Antenna]) -> None:
        peaks_dbi = [TYPICAL_GAIN_DBI if a.gain_dbi is None else a.gain_dbi for a in antennas]
        self.peak_dbi = np.array(peaks_dbi)
        self.side_dbi = np.array(list(map(side_level_dbi, peaks_dbi)))
        self.out_of_band_gain = power_ratio(np.array(list(map(out_of_band_gain_dbi, peaks_dbi))))
        self.has_pattern = np.array([a.pattern is not None for a in antennas])
        self._shapes = np.array(list(map(_shape, antennas, peaks_dbi)), dtype=float).T.copy()
        self.shapes = shapes = Shape(*self._shapes)
        self.size4 = np.array([shapes.height, shapes.width]) ** 4
        self.azimuth_rad = np.radians([a.azimuth_deg for a in antennas])
        self.tilt_rad = np.radians([a.elevation_deg for a in antennas])
        angles_rad = np.array([self.azimuth_rad, self.tilt_rad])
        self._sines_and_cosines = np.concatenate([np.sin(angles_rad), np.cos(angles_rad)])
        # From the middle of a column to its last element.
        self.reach = (shapes.elements - 1) * ELEMENT_SPACING / 2 * np.cos(self.tilt_rad)
        self.is_omni = (shapes.sector_db_per_rad2 == 0) & (shapes.beam_phase_h_per_rad == 0)
        self.peak_bearing_rad = self.azimuth_rad + np.radians(list(map(_peak_deg, antennas)))
        # The gain with which the induction field along the axis is sent and taken.
        end_fire = _column_envelope(shapes, np.array(1.0))
        in_column = shapes.column_gain * end_fire
        self.axial_gain = np.maximum(in_column, np.minimum(power_ratio(self.peak_dbi), DIPOLE_GAIN))

    def lobes(self, antenna: Ints, east: Floats, north: Floats, up: Floats) -> Lobes:
        """Toward points given in wavelengths from each antenna."""
        shape = self._shapes_of(antenna)
        sin_az, sin_tilt, cos_az, cos_tilt = self._sines_and_cosines.take(antenna, axis=1)
        level_ahead, right = east * sin_az + north * cos_az, east * cos_az - north * sin_az
        ahead = level_ahead * cos_tilt + up * sin_tilt
        above = up * cos_tilt - level_ahead * sin_tilt
        across2, above2 = ahead * ahead + right * right, above * above
        distance2 = across2 + above2 + NEAREST**2
        sin2 = above2 / distance2
        # Within 0.2 dB of a half-wave dipole's cos²(π/2·sin ε) / cos² ε.
        dipole = (1 - sin2) * (1 - 0.383 * sin2)
        # Within half a wavelength an antenna has no front and no back.
        off_axis = across2 / (distance2 + 0.25)

        # Each costly part is computed only for the antennas that have it.
        focused, envelope = np.empty_like(sin2), np.ones_like(sin2)
        focused[:] = shape.column_gain
        if sectors := _Some(shape.sector_db_per_rad2 > 0):
            bearing_rad = np.arctan2(sectors.of(right), sectors.of(ahead))
            down_db = sectors.of(shape.sector_db_per_rad2) * bearing_rad**2
            down_db /= 1 + down_db / SECTOR_FRONT_TO_BACK_DB
            sectors.put(focused, sectors.of(focused) * power_ratio(-sectors.of(off_axis) * down_db))
        if columns := _Some(shape.elements > 1):
            own = self._shapes_of(columns.of(antenna))
            columns.put(envelope, _column_envelope(own, np.sqrt(columns.of(sin2))))
        element = np.maximum(dipole, shape.along_axis)
        gain = np.maximum(
            focused * envelope * np.maximum(dipole, shape.column_along_axis),
            shape.least_gain * element,
        )
        if beams := _Some(shape.beam_gain > 0):
            own = self._shapes_of(beams.of(antenna))
            beam = own.beam_gain * _beam_envelope(own, *map(beams.of, (ahead, right, above2)))
            beam *= np.minimum(2 * beams.of(element), 1)
            beams.put(gain, np.maximum(beams.of(gain), beam))
        return Lobes(
            gain, np.maximum(focused, np.maximum(shape.beam_gain, shape.least_gain)), off_axis
        )

    def _shapes_of(self, antenna: Ints) -> Shape[Floats]:
        return Shape(*self._shapes.take(antenna, axis=1))


class _Some:
    """Some ends of some paths, in arrays whose last two axes are the end and the path."""

    def __init__(self, chosen: Flags) -> None:
        self._at = np.flatnonzero(chosen)

    def __bool__(self) -> bool:
        return bool(len(self._at))

    def of(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(*values.shape[:-2], -1).take(self._at, axis=-1)

    def put(self, target: Floats, values: Floats) -> None:
        for row, own in zip(target, values, strict=True):
            row.put(self._at, own)


def power_ratio(level_db: Floats) -> Floats:
    return np.exp(level_db * (math.log(10) / 10))


def _envelope(phase2: Floats) -> Floats:
    """Follows (sin x / x)² down its main lobe, and then touches the top of each side lobe."""
    return 1 / np.sqrt(1 + phase2 * phase2)


def _column_envelope(shape: Shape[Floats], sin_elevation: Floats) -> Floats:
    half_phase = np.pi * shape.widest_spacing * sin_elevation
    return _envelope((shape.elements**2 - 1) * np.sin(half_phase) ** 2)


def _beam_envelope(shape: Shape[Floats], ahead: Floats, right: Floats, above2: Floats) -> Floats:
    phase_h2, phase_v2 = shape.beam_phase_h_per_rad**2, shape.beam_phase_v_per_rad**2
    # An antenna whose horizontal beam is not known may face any way.
    is_aimed = phase_h2 > 0
    aside2 = right * right * is_aimed
    ahead = np.where(is_aimed, ahead, np.sqrt(ahead * ahead + right * right))
    lateral2, ahead2 = aside2 + above2 + _TINY, ahead * ahead
    # Close to a dish, its beam is as wide as the dish and has no sharp start.
    lateral4, radius = lateral2 * lateral2, shape.beam_radius
    outside_beam = np.sqrt(lateral2) * lateral4 / (lateral4 + np.square(np.square(1.5 * radius)))
    angle = np.arctan2(outside_beam + np.minimum(radius, 1) / (1 + ahead2), ahead)
    per_rad2 = (aside2 * phase_h2 + above2 * phase_v2) / lateral2
    # Straight behind, the two planes meet.
    behind = (ahead < 0) * ahead2 / (ahead2 + lateral2)
    per_rad2 += (np.minimum(phase_h2, phase_v2) - per_rad2) * behind
    return _envelope(per_rad2 * angle * angle)


def _shape(antenna: Antenna, peak_dbi: float) -> Shape[float]:
    gain = 10 ** (peak_dbi / 10)
    wide_deg, high_deg = _beamwidths_deg(antenna)
    if high_deg is None and wide_deg in (None, 360):
        return _guessed_shape(antenna, peak_dbi)
    wide_deg = wide_deg or 360
    high_deg = high_deg or min(GAIN_TIMES_BEAMWIDTHS_DEG2 / gain / wide_deg, 179)
    is_omni = wide_deg >= 360
    is_vertical = antenna.polarization == "vertical" or (is_omni and not antenna.polarization)
    if wide_deg < min(2 * high_deg, 180) or (is_omni and peak_dbi > DISH_ABOVE_DBI):
        return _beam(peak_dbi, wide_deg, high_deg, is_vertical)
    height = BEAMWIDTH_TIMES_LENGTH_DEG / high_deg
    elements = max(height / ELEMENT_SPACING, 1)
    is_panel = not is_omni and not is_vertical and elements >= 2
    has_null = is_vertical and high_deg < 180
    return _NOTHING._replace(
        column_gain=gain,
        elements=elements,
        widest_spacing=WIDEST_PANEL_SPACING if is_panel else WIDEST_SPACING,
        sector_db_per_rad2=0 if is_omni else 12 / math.radians(wide_deg) ** 2,
        column_along_axis=PANEL_ALONG_AXIS if is_panel else float(not has_null),
        height=height,
    )


def _beam(peak_dbi: float, wide_deg: float, high_deg: float, is_vertical: bool) -> Shape[float]:
    gain, is_dish = 10 ** (peak_dbi / 10), peak_dbi > DISH_ABOVE_DBI
    height, width = BEAMWIDTH_TIMES_LENGTH_DEG / high_deg, BEAMWIDTH_TIMES_LENGTH_DEG / wide_deg
    return _NOTHING._replace(
        beam_gain=gain,
        beam_phase_h_per_rad=_PHASE_PER_BEAMWIDTH / math.radians(wide_deg) * (wide_deg < 360),
        beam_phase_v_per_rad=_PHASE_PER_BEAMWIDTH / math.radians(high_deg),
        beam_radius=max(height - 1, width - 1, 0) / 2,
        boom=0 if is_dish else gain / YAGI_GAIN_PER_LENGTH,
        least_gain=DISH_SIDE_GAIN if is_dish else min(gain, YAGI_SIDE_GAIN),
        along_axis=1 if is_dish else 0 if is_vertical else YAGI_ALONG_AXIS,
        height=height * FOCUSING_PART,
        width=width * FOCUSING_PART,
    )


def _guessed_shape(antenna: Antenna, peak_dbi: float) -> Shape[float]:
    """With only a gain: the most that any likely antenna of that gain sends each way."""
    gain = 10 ** (peak_dbi / 10)
    elements = min(max(gain / DIPOLE_GAIN, 1), MOST_ELEMENTS_GUESSED)
    if peak_dbi <= DIRECTIONAL_ABOVE_DBI:
        along_axis = 0 if antenna.polarization in (None, "vertical") else 1
        return _NOTHING._replace(
            column_gain=gain,
            elements=elements,
            widest_spacing=WIDEST_SPACING,
            column_along_axis=along_axis,
            least_gain=min(gain, DIPOLE_GAIN),
            along_axis=along_axis,
            height=elements * ELEMENT_SPACING * FOCUSING_PART,
        )
    is_vertical = antenna.polarization == "vertical"
    beam = _beam(peak_dbi, 360, math.sqrt(GAIN_TIMES_BEAMWIDTHS_DEG2 / gain), is_vertical)
    if peak_dbi > DISH_ABOVE_DBI:
        return beam
    return beam._replace(
        column_gain=gain,
        elements=elements,
        widest_spacing=WIDEST_SPACING if is_vertical else WIDEST_PANEL_SPACING,
        column_along_axis=0 if is_vertical else PANEL_ALONG_AXIS,
        boom=0,
    )


def _beamwidths_deg(antenna: Antenna) -> tuple[float | None, float | None]:
    if (pattern := antenna.pattern) is None:
        return antenna.beamwidth_h_deg, antenna.beamwidth_v_deg
    round_deg, upward_deg = np.linspace(0, 360, 1441)[:-1], np.linspace(-90, 90, 721)
    round_db = np.interp(round_deg, *cut_columns(pattern.horizontal), period=360)
    upward_db = np.interp(upward_deg, *cut_columns(pattern.vertical))
    wide_deg, high_deg = (float((db <= db.min() + 3).sum() / 4) for db in (round_db, upward_db))
    # A side-mounted omni has a shallow dip behind it, and is no sector.
    return 360 if np.ptp(round_db) < OMNI_WITHIN_DB else wide_deg, high_deg


def _peak_deg(antenna: Antenna) -> float:
    return min(antenna.pattern.horizontal, key=lambda point: point[1])[0] if antenna.pattern else 0
