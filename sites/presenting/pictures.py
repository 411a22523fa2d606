"""The plan and the elevation of a site, from the antennas of its site file."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from compute.sitefile.document import RecordEntry
from core.web import svg

Address = Callable[[str], str | None]
# By an antenna's name, the attributes that let its marker be dragged.
Handles = Mapping[str, dict[str, object]]
_WIDTH, _HEIGHT = 520, 390
_MOST_DRAWN, _MOST_NAMED = 400, 40


class Conflict(NamedTuple):
    """From the antenna of a transmitter to the antenna of a receiver that it harms."""

    source: str
    victim: str
    title: str
    address: str | None
    is_new: bool


def _no_address(name: str) -> None:
    return None


def plan_picture(
    antennas: Sequence[RecordEntry],
    conflicts: Sequence[Conflict] = (),
    address: Address = _no_address,
    handles: Handles | None = None,
) -> SafeString | None:
    """North is up, and both axes have one scale. None if no antenna has a position."""
    involved = {name for conflict in conflicts for name in conflict[:2]}
    placed = _placed(antennas, "x_m", "y_m")
    placed = sorted(placed, key=lambda antenna: antenna["id"] not in involved)[:_MOST_DRAWN]
    if not placed:
        return None
    east, north = ([antenna[axis] for antenna in placed] for axis in ("x_m", "y_m"))
    wide_px, high_px = _WIDTH - 60, _HEIGHT - 60
    per_px = 1.3 * max((max(east) - min(east)) / wide_px, (max(north) - min(north)) / high_px, 0.01)
    x = svg.Scale(*_around(east, per_px * wide_px), 50, _WIDTH - 10)
    y = svg.Scale(*_around(north, per_px * high_px), _HEIGHT - 36, 24)
    points = {antenna["id"]: (x(antenna["x_m"]), y(antenna["y_m"])) for antenna in placed}
    parts = svg.axes(x, y, _("East, m"), _("North, m"))
    parts += [_conflict(c, points) for c in conflicts if c.source in points and c.victim in points]
    for antenna in placed:
        if _is_directional(antenna):
            bearing = math.radians(antenna.get("azimuth_deg", 0))
            start = points[antenna["id"]]
            tip = start[0] + 20 * math.sin(bearing), start[1] - 20 * math.cos(bearing)
            parts.append(svg.line(start, tip, svg.BLUE, stroke_width=2))
    victims = {conflict.victim for conflict in conflicts}
    markers = _markers(points, victims, address, has_grips=bool(handles))
    parts += _movable(markers, placed, handles, across=("x_m", x), up=("y_m", y))
    return svg.picture(_WIDTH, _HEIGHT, _("Site plan"), parts)


def elevation_picture(
    antennas: Sequence[RecordEntry], address: Address = _no_address, handles: Handles | None = None
) -> SafeString | None:
    """Seen from the south."""
    if not (placed := _placed(antennas, "x_m", "h_m")[:_MOST_DRAWN]):
        return None
    east = [antenna["x_m"] for antenna in placed]
    x = svg.Scale(*_around(east, max(1.3 * (max(east) - min(east)), 5)), 50, _WIDTH - 10)
    y = svg.Scale(0, 1.15 * max(5, *(antenna["h_m"] for antenna in placed)), _HEIGHT - 36, 24)
    points = {antenna["id"]: (x(antenna["x_m"]), y(antenna["h_m"])) for antenna in placed}
    parts = svg.axes(x, y, _("East, m"), _("Height above ground, m"))
    parts += [svg.line(top, (top[0], y.start), "#9aa5b1") for top in points.values()]
    markers = _markers(points, set(), address, has_grips=bool(handles))
    parts += _movable(markers, placed, handles, up=("h_m", y))
    return svg.picture(_WIDTH, _HEIGHT, _("Elevation"), parts)


def _placed(antennas: Sequence[RecordEntry], *axes: str) -> list[RecordEntry]:
    return [a for a in antennas if all(a.get(axis) is not None for axis in axes)]


def _around(values: list[float], span: float) -> tuple[float, float]:
    middle = (min(values) + max(values)) / 2
    return middle - span / 2, middle + span / 2


def _is_directional(antenna: RecordEntry) -> bool:
    return bool(antenna.get("pattern")) or (antenna.get("beamwidth_h_deg") or 360) < 360


def _markers(
    points: dict[str, svg.Point], victims: set[str], address: Address, has_grips: bool
) -> dict[str, str]:
    labels = svg.Labels(52, _WIDTH - 12)
    is_crowded = len(points) > _MOST_NAMED
    markers: dict[str, str] = {}
    for name, (x, y) in points.items():
        marker = svg.dot((x, y), 3 if is_crowded else 4.5, svg.BLUE, stroke="white")
        if name in victims:
            marker = svg.box(x - 5, y - 5, 10, 10, svg.RED, stroke="white")
        is_named = name in victims or not is_crowded
        label = labels.beside((x, y), svg.shortened(name, 22)) if is_named else ""
        grip = svg.dot((x, y), 5 if is_crowded else 11, "none", class_="grip") if has_grips else ""
        markers[name] = svg.link(address(name), name, grip, marker, label)
    return markers


def _movable(
    markers: dict[str, str],
    antennas: Sequence[RecordEntry],
    handles: Handles | None,
    **ways: tuple[str, svg.Scale],
) -> list[str]:
    """The markers, with the column and the scale of each way in which they can be dragged."""
    if not handles:
        return list(markers.values())
    axes = {
        way: {
            "name": name,
            "low": scale.low,
            "high": scale.high,
            "px_per_m": (scale.end - scale.start) / (scale.high - scale.low),
        }
        for way, (name, scale) in ways.items()
    }
    groups = []
    for antenna in antennas:
        at = json.dumps({way: antenna[name] for way, (name, _scale) in ways.items()})
        groups.append(
            svg.element("g", markers[antenna["id"]], data_at=at, **handles[antenna["id"]])
        )
    # The role makes a screen reader pass the arrow keys on.
    spoken = {"role": "application", "aria_labelledby": "moving-hint"}
    return [svg.element("g", *groups, data_axes=json.dumps(axes), **spoken)]


def _conflict(conflict: Conflict, points: dict[str, svg.Point]) -> str:
    """Solid where a planned radio takes part, dashed otherwise."""
    start, end = points[conflict.source], points[conflict.victim]
    look = {"stroke_width": 2.5} if conflict.is_new else {"stroke_dasharray": "5 3"}
    if start == end:
        ring = svg.dot(start, 11, "none", stroke=svg.RED, **look)
        return svg.link(conflict.address, conflict.title, ring)
    target = svg.line(start, end, "white", stroke_width=9, stroke_opacity=0)
    return svg.link(conflict.address, conflict.title, target, svg.line(start, end, svg.RED, **look))
