"""The strip of a frequency search, and the curve of a separation."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import cast

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.presenters import Presenter
from compute.messages import gettext_noop
from compute.planning.search import RatedChannel, answer_of, own_rating
from compute.planning.separation import Point
from compute.results.result import needs_cure
from compute.results.wording.sentences import conflict_text, gap_sentence
from core.web import svg
from core.web.filters import megahertz
from core.web.writing import figure_text

OBSTACLES = {
    "forbidden": gettext_noop("In a forbidden range"),
    "taken": gettext_noop("Already in use at this site"),
    "tuning_range": gettext_noop("Outside the radio's tuning range"),
    "antenna_band": gettext_noop("Outside the antenna's band"),
    "own_filter": gettext_noop("Outside the radio's own filter"),
}
_WIDTH, _AXIS_PX, _MOST_BARS = 900, 74, 420
_ANSWERS = {
    "yes": gettext_noop("Yes"),
    "cannot_tell": gettext_noop("Cannot tell"),
    "no": gettext_noop("No"),
}
_ANSWER_FILL = {"yes": svg.GREEN, "cannot_tell": svg.VIOLET_TINT, "no": svg.RED}
_UNUSABLE_FILL = svg.EDGE
_RANGE_FILL = {"preferred": svg.BLUE, "coordinate": svg.AMBER, "forbidden": svg.INK}


def as_asked(channel: RatedChannel) -> RatedChannel:
    """With the rating of this radio by itself, which is what the page shows."""
    return cast(RatedChannel, {**channel, **own_rating(channel), "answer": answer_of(channel)})


def reason_text(channel: RatedChannel, is_in_use_afar: bool = False) -> str:
    parts = [_(OBSTACLES[channel["obstacle"]])] if channel["obstacle"] else []
    if is_in_use_afar:
        parts.append(_("In use farther away"))
    if reason := channel["reason"]:
        cause = conflict_text(reason["finding"], _) if "finding" in reason else None
        parts.append(f"{reason['receiver']}: {cause or gap_sentence(reason['gap']).render(_)}")
    return ". ".join(parts)


def strip_picture(channels: Sequence[RatedChannel], presenter: Presenter) -> SafeString:
    """Clear channels stand above the line, by margin; failing ones hang below, by what they need.

    Where it cannot be told, the bar is pale, and ends in a dark line.

    Where channels are narrower than a bar, it shows the best of them above and the worst below.
    """
    first_mhz, last_mhz = channels[0]["frequency_mhz"], channels[-1]["frequency_mhz"]
    half_mhz = (last_mhz - first_mhz) / (2 * len(channels) - 2) if len(channels) > 1 else 0.01
    x = svg.Scale(first_mhz - half_mhz, last_mhz + half_mhz, 70, _WIDTH - 24)
    parts: list[str] = []
    for tick in x.ticks():
        parts.append(svg.line((x(tick), 10), (x(tick), 146)))
        parts.append(svg.text(x(tick), 162, svg.tick_label(tick), "middle", fill=svg.MUTED))
    size = math.ceil(len(channels) / _MOST_BARS)
    for start in range(0, len(channels), size):
        group = channels[start : start + size]
        left = x(group[0]["frequency_mhz"] - half_mhz)
        wide = x(group[-1]["frequency_mhz"] + half_mhz) - left
        usable = [channel for channel in group if not channel["obstacle"]]
        heights = [(_height_px(channel, presenter), channel) for channel in usable]
        for side in (-1, 1):
            if on_it := [entry for entry in heights if side * entry[0] > 0]:
                height_px, channel = max(
                    on_it, key=lambda entry: (entry[1]["verdict"] != "incomplete", abs(entry[0]))
                )
                parts.append(_bar(channel, left, wide, _AXIS_PX - height_px))
        if not usable:
            parts.append(_bar(group[0], left, wide, _AXIS_PX - 3))
    for kind, run in groupby(channels, key=lambda channel: channel["range"]):
        if kind:
            edges = [channel["frequency_mhz"] for channel in run]
            left, right = x(edges[0] - half_mhz), x(edges[-1] + half_mhz)
            parts.append(svg.box(left, 140, right - left, 5, _RANGE_FILL[kind]))
    parts += [
        svg.line((x.start, _AXIS_PX), (x.end, _AXIS_PX), svg.INK),
        svg.text(64, 46, _("clear"), "end", fill=svg.GREEN),
        svg.text(64, 108, _("fails"), "end", fill=svg.RED),
        svg.text(x.end, 178, _("Frequency, MHz"), "end", fill=svg.MUTED),
    ]
    return svg.picture(_WIDTH, 184, _("Channels"), parts)


def _height_px(channel: RatedChannel, presenter: Presenter) -> float:
    """Above the line by the margin, and below it by the attenuation needed or the loss."""
    up, down = svg.Scale(-2, 20, 0, 60), svg.Scale(-4, 40, 0, -60)
    if not needs_cure(channel):
        return up(max(channel["margin_db"] or 0, 0))
    shortfall_db = presenter.channel_shortfall_db(channel)
    return down(math.inf if shortfall_db is None else shortfall_db)


def _bar(channel: RatedChannel, left: float, wide: float, end_px: float) -> str:
    answer = answer_of(channel)
    words = f"{megahertz(channel['frequency_mhz'])} {_('MHz')}: {_(_ANSWERS[answer])}."
    fill = _UNUSABLE_FILL if channel["obstacle"] else _ANSWER_FILL[answer]
    top, height = min(end_px, _AXIS_PX), abs(end_px - _AXIS_PX)
    parts = [
        svg.element("title", f"{words} {reason_text(channel)}"),
        svg.box(left, top, wide, height, fill, shape_rendering="crispEdges"),
    ]
    if answer == "cannot_tell":
        parts.append(svg.box(left, end_px - 1, wide, 2, svg.INK, shape_rendering="crispEdges"))
    return svg.element("g", *parts)


def separation_picture(points: Sequence[Point]) -> SafeString | None:
    """Distance is on a logarithmic scale, since it runs from metres to tens of kilometres."""
    curve = [(p["offset_khz"], math.log10(p["distance_km"])) for p in points if p["distance_km"]]
    if len(curve) < 2:
        return None
    powers = range(
        math.floor(min(lg for _x, lg in curve)), math.floor(max(lg for _x, lg in curve)) + 2
    )
    x = svg.Scale(0, curve[-1][0], 60, _WIDTH - 20)
    y = svg.Scale(powers[0], powers[-1], 280, 24)
    marks: dict[float, str] = {power: figure_text(f"{10.0**power:g}") for power in powers}
    parts = svg.axes(
        x, y, _("Offset from the tuned frequency, kHz"), _("Least distance, km"), marks
    )
    parts.append(svg.path(((x(offset), y(lg)) for offset, lg in curve), svg.BLUE, stroke_width=2))
    return svg.picture(_WIDTH, 318, _("Least distance against offset"), parts)
