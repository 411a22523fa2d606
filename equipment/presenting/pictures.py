"""Curves and radiation patterns, drawn by the same code that computes with them."""

import math

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from compute.physics import filters
from compute.physics.antennas.gains import AntennaColumns, has_known_pattern
from compute.physics.antennas.whole_patterns import Circle, horizontal_cut_elevation_deg
from compute.physics.curves import curve_of
from compute.sitefile.document import RecordEntry
from compute.sitefile.filters import Filter
from compute.sitefile.models import Antenna
from compute.sitefile.values import CurvePoint
from core.web import svg
from equipment.models.technical import VALUES_OF_KIND
from equipment.validation import ColumnValues

_POLAR_RANGE_DB = 40


def technical_pictures(values: ColumnValues) -> list[tuple[str, SafeString]]:
    """A titled picture of each curve and pattern among a record's values."""
    titles = {
        "mask": _("Emission mask"),
        "if_response": _("IF response"),
        "rf_response": _("RF response (preselector)"),
    }
    pictures = [(t, curve_picture(values[n], t)) for n, t in titles.items() if n in values]
    if chain := values.get("filters") or [*filter(None, [values.get("filter")])]:
        title = _("Filter response")
        pictures.append((title, filter_picture(chain, values.get("frequency_mhz"), title)))
    shape = {name: values[name] for name in VALUES_OF_KIND["antenna"] if name in values}
    antenna = Antenna.model_validate({"id": "drawn", "gain_dbi": 0, **shape})
    if has_known_pattern(antenna):
        for title, is_vertical in ((_("Horizontal pattern"), False), (_("Vertical pattern"), True)):
            pictures.append((title, pattern_picture(antenna, is_vertical, title)))
    return pictures


def curve_picture(points: list[dict[str, float]], title: str) -> SafeString:
    curve = curve_of(tuple(CurvePoint.model_validate(point) for point in points))
    reach_hz = 0.56 * curve.widths_hz[-1]
    per_unit, unit = (1e3, _("kHz")) if reach_hz < 1e6 else (1e6, _("MHz"))
    x = svg.Scale(-reach_hz / per_unit, reach_hz / per_unit, 50, 410)
    y = svg.Scale(-curve.down_db[-1] - 10, 5, 210, 24)
    offsets_hz = np.linspace(-0.5, 0.5, 401) * curve.widths_hz[-1]
    outline = zip(offsets_hz / per_unit, -curve.attenuation_db(offsets_hz), strict=True)
    parts = [
        *svg.axes(x, y, f"{_('Offset')}, {unit}", _("dB")),
        svg.path(((x(offset), y(level)) for offset, level in outline), svg.BLUE, stroke_width=2),
        *(
            svg.dot((x(side * width_hz / 2 / per_unit), y(-down_db)), 3, svg.BLUE)
            for width_hz, down_db in zip(curve.widths_hz, curve.down_db, strict=True)
            for side in (-1, 1)
        ),
    ]
    return svg.picture(420, 248, title, parts)


def filter_picture(links: list[RecordEntry], tuned_mhz: float | None, title: str) -> SafeString:
    """A tunable band-pass that is on no radio is drawn against the offset from its centre."""
    chain = [Filter.model_validate(link) for link in links]
    edges_mhz: list[float] = []
    is_relative = tuned_mhz is None and chain[0].kind == "band_pass" and not chain[0].centre_mhz
    tuned_mhz = tuned_mhz or 1_000 * (chain[0].bandwidth_mhz or 1)
    for link in chain:
        middle_mhz = link.centre_mhz or link.reject_mhz or link.cutoff_mhz or tuned_mhz
        reach_mhz = 6 * link.bandwidth_mhz if link.bandwidth_mhz else 2 * middle_mhz
        around = [max(0, middle_mhz - reach_mhz), middle_mhz + reach_mhz]
        edges_mhz += [link.points[0][0], link.points[-1][0]] if link.points else around
    frequencies_mhz = np.linspace(min(edges_mhz), max(edges_mhz), 1201)
    gain_db = -filters.attenuation_db(chain, frequencies_mhz, tuned_mhz)
    shown_mhz = frequencies_mhz - (tuned_mhz if is_relative else 0)
    x = svg.Scale(shown_mhz[0], shown_mhz[-1], 50, 590)
    y = svg.Scale(gain_db.min() - 5, 3, 210, 24)
    x_title = f"{_('Offset')}, {_('MHz')}" if is_relative else _("Frequency, MHz")
    outline = svg.path(
        zip(map(x, shown_mhz), map(y, gain_db), strict=True), svg.BLUE, stroke_width=1.5
    )
    return svg.picture(610, 248, title, [*svg.axes(x, y, x_title, _("dB")), outline])


def pattern_picture(antenna: Antenna, is_vertical: bool, title: str) -> SafeString:
    """The main beam points up in the horizontal cut, and to the right in the vertical one."""
    angles = np.radians(np.linspace(-180, 180, 1441))
    sine, cosine, zero = np.sin(angles), np.cos(angles), np.zeros_like(angles)
    rise = zero + math.tan(math.radians(_horizontal_cut_deg(antenna)))
    toward = np.array([zero, cosine, sine] if is_vertical else [sine, cosine, rise])
    gain_dbi = AntennaColumns([antenna]).gain_dbi(np.zeros(len(angles), np.int64), toward)
    centre, radius = (150.0, 128.0), 100
    reach = svg.Scale(-_POLAR_RANGE_DB, 0, 0, radius)

    def at(angle: float, distance: float) -> svg.Point:
        bearing = math.pi / 2 - angle if is_vertical else angle
        return centre[0] + distance * math.sin(bearing), centre[1] - distance * math.cos(bearing)

    parts: list[str] = []
    for degrees in range(-150, 181, 30) if is_vertical else range(0, 360, 30):
        parts.append(svg.line(centre, at(math.radians(degrees), radius)))
        label_x, label_y = at(math.radians(degrees), radius + 16)
        label = f"{svg.tick_label(degrees)}°"
        parts.append(svg.text(label_x, label_y + 4, label, "middle", fill=svg.MUTED))
    for level_db in range(-30, 1, 10):
        parts.append(svg.dot(centre, reach(level_db), "none", stroke=svg.GRID))
        label_x = centre[0] - reach(level_db) + 2
        parts.append(svg.text(label_x, centre[1] - 3, svg.tick_label(level_db), font_size=8))
    relative_db = gain_dbi - (antenna.gain_dbi or 0)
    outline = (at(angle, reach(level)) for angle, level in zip(angles, relative_db, strict=True))
    parts.append(svg.path(outline, svg.BLUE, stroke_width=2))
    return svg.picture(300, 256, title, parts)


def _horizontal_cut_deg(antenna: Antenna) -> float:
    """A tilted beam's cut is drawn where it was taken, so that it looks as its maker's does."""
    if not (antenna.pattern and antenna.pattern.is_whole):
        return 0
    cuts = Circle(antenna.pattern.horizontal), Circle(antenna.pattern.vertical)
    return horizontal_cut_elevation_deg(*cuts)
