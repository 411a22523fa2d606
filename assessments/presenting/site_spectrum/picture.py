"""Three lanes over one axis. Marks that would overlap merge into one, which zooms in on them."""

from collections.abc import Callable, Iterator, Sequence

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.filters import VERDICT_SIGNS
from assessments.presenting.site_spectrum.marks import STATES, Lane, Mark
from assessments.presenting.site_spectrum.window import Window
from compute.messages import some_of
from core.web import svg
from core.web.filters import megahertz

MARGIN_PX = 2
_HEIGHT_PX, _AXIS_Y = 318, 296
# The top and the bottom of each lane.
_LANES: dict[Lane, tuple[int, int]] = {
    "carriers": (1, 140),
    "products": (140, 212),
    "channels": (212, _AXIS_Y),
}
_SHORTEST_STEM_PX, _TALLEST_STEM_PX, _CHANNEL_PX = 25, 85, 18
_MERGED_WITHIN_PX, _TICK_SPACING_PX, _LONGEST_NAME = 24, 110, 30
_MOST_UNDER_A_NAME = 3
_COLOURS = {
    "plain": (svg.BLUE, svg.WASH),
    "compatible": (svg.GREEN, svg.GREEN_TINT),
    "incomplete": (svg.VIOLET, svg.VIOLET_TINT),
    "incompatible": (svg.RED, svg.RED_TINT),
}


class SpectrumPicture:
    def __init__(
        self,
        marks: Sequence[Mark],
        window: Window,
        width_px: int,
        address_of: Callable[[Window], str],
    ) -> None:
        self._window, self._width_px, self._address_of = window, width_px, address_of
        self._across = svg.Scale(0, 1, MARGIN_PX, width_px - MARGIN_PX)
        powers_dbw = [mark.power_dbw for mark in marks if mark.power_dbw is not None] or [0]
        highest_dbw = max(powers_dbw)
        lowest_dbw = min(*powers_dbw, highest_dbw - 20)
        self._stem_px = svg.Scale(lowest_dbw, highest_dbw, _SHORTEST_STEM_PX, _TALLEST_STEM_PX)
        self._marks = [
            mark
            for mark in marks
            if mark.edges_mhz[1] >= window.low_mhz and mark.edges_mhz[0] <= window.high_mhz
        ]

    def drawn(self) -> SafeString:
        parts = [*self._channel_bands(), *self._grid()]
        for lane in _LANES:
            parts += self._lane(lane)
        return svg.picture(self._width_px, _HEIGHT_PX, _("Spectrum of the site"), parts)

    def _x(self, frequency_mhz: float) -> float:
        return self._across(self._window.share_of(frequency_mhz))

    def _span_px(self, mark: Mark, least_px: float) -> tuple[float, float]:
        """The left edge and the width."""
        left, right = map(self._x, mark.edges_mhz)
        width = max(right - left, least_px)
        return (left + right - width) / 2, width

    def _grid(self) -> Iterator[str]:
        left, right = self._across.start, self._across.end
        unit = _("MHz")
        for tick in self._window.ticks_mhz(right - left, _TICK_SPACING_PX):
            x, label = self._x(tick), svg.tick_label(tick)
            half_px = len(label) * svg.CHARACTER_PX / 2
            yield svg.line((x, 1), (x, _AXIS_Y + 4))
            if left + half_px < x < right - half_px - 32:
                yield svg.text(x, _AXIS_Y + 16, label, "middle", fill=svg.MUTED)
        yield svg.text(right, _AXIS_Y + 16, unit, "end", fill=svg.MUTED)
        titles = _("Carriers"), _("Products that fail"), _("Receivers' channels")
        for title, (top, bottom) in zip(titles, _LANES.values(), strict=True):
            yield svg.box(left, top, right - left, bottom - top, "none", stroke=svg.EDGE)
            yield svg.text(left + 6, top + 14, title, fill=svg.MUTED, font_weight=600)

    def _channel_bands(self) -> Iterator[str]:
        """Through all the lanes, so that one sees what falls into a channel."""
        bands = set()
        for mark in (mark for mark in self._marks if mark.lane == "channels"):
            left, width = self._span_px(mark, 2)
            bands.add((STATES.index(mark.state), mark.state, round(left), round(width)))
        for _rank, state, left, width in sorted(bands):
            yield svg.box(left, 1, width, _AXIS_Y - 1, _COLOURS[state][1])

    def _groups(self, lane: Lane) -> list[list[Mark]]:
        groups: list[list[Mark]] = []
        start_px = -float("inf")
        for mark in (mark for mark in self._marks if mark.lane == lane):
            if (x := self._x(mark.frequency_mhz)) - start_px >= _MERGED_WITHIN_PX:
                groups.append([])
                start_px = x
            groups[-1].append(mark)
        return [sorted(group, key=_urgency, reverse=True) for group in groups]

    def _lane(self, lane: Lane) -> list[str]:
        labels, groups = _Labels(self._width_px, _LANES[lane][0] + 28), self._groups(lane)
        # The urgent ones choose their labels' places first.
        ranked = sorted(groups, key=lambda group: _urgency(group[0]), reverse=True)
        links = {id(group): self._group(group, labels) for group in ranked}
        return [links[id(group)] for group in groups]

    def _group(self, group: list[Mark], labels: "_Labels") -> str:
        first, (top, bottom) = group[0], _LANES[group[0].lane]
        # One shape to a pixel and state is all that can be seen.
        seen = {(round(self._x(m.frequency_mhz)), m.state): m for m in reversed(group)}
        shapes = [self._shape(mark) for mark in sorted(seen.values(), key=_urgency)]
        xs = [x for x, _state in seen]
        target = svg.box(min(xs) - 6, top, max(xs) - min(xs) + 12, bottom - top, "transparent")
        x, colour = self._x(first.frequency_mhz), _COLOURS[first.state][0]
        if first.lane == "channels":
            shapes.append(
                svg.text(x, bottom - _CHANNEL_PX - 3, VERDICT_SIGNS[first.state], "middle")
            )
        name = svg.shortened(first.name, _LONGEST_NAME)
        words = [f"{name} +{len(group) - 1}", f"({len(group)})"] if group[1:] else [name]
        if len({mark.frequency_mhz for mark in group}) == 1:
            address, title = first.address, some_of([mark.title for mark in group], 4)
        else:
            address, title = self._zoom(group)
        if len(group) > _MOST_UNDER_A_NAME:
            words, x = words[1:], (min(xs) + max(xs)) / 2
        label = labels.above(x, min(map(self._top, group)), words, colour)
        return svg.link(address, title, target, *shapes, label)

    def _zoom(self, group: list[Mark]) -> tuple[str, str]:
        frequencies_mhz = [mark.frequency_mhz for mark in group]
        closer = Window.around([edge for mark in group for edge in mark.edges_mhz])
        # Wide marks would fill the same window again.
        if self._window.share_of(closer.high_mhz) - self._window.share_of(closer.low_mhz) > 0.5:
            closer = Window.around(frequencies_mhz)
        title = _("Zoom in on %(low)s–%(high)s MHz: %(names)s") % {
            "low": megahertz(min(frequencies_mhz)),
            "high": megahertz(max(frequencies_mhz)),
            "names": some_of([mark.name for mark in group], 4),
        }
        return self._address_of(closer), title

    def _top(self, mark: Mark) -> float:
        bottom = _LANES[mark.lane][1]
        if mark.lane == "carriers":
            known = mark.power_dbw is not None
            return bottom - (self._stem_px(mark.power_dbw or 0) if known else _SHORTEST_STEM_PX)
        return bottom - (_CHANNEL_PX + 10 if mark.lane == "channels" else 15)

    def _shape(self, mark: Mark) -> SafeString:
        colour, (left, width) = _COLOURS[mark.state][0], self._span_px(mark, 2)
        x, top, bottom = self._x(mark.frequency_mhz), self._top(mark), _LANES[mark.lane][1]
        if mark.lane == "channels":
            top = bottom - _CHANNEL_PX
            return svg.box(left, top, width, _CHANNEL_PX, colour, fill_opacity=0.5, stroke=colour)
        if mark.lane == "products":
            y = bottom - 9
            corners = [(x, y - 5), (x + 5, y), (x, y + 5), (x - 5, y), (x, y - 5)]
            band = svg.box(left, y - 1.5, width, 3, colour, fill_opacity=0.5)
            return svg.element("g", band, svg.path(corners, colour, fill=colour))
        head = svg.dot((x, top), 3, colour)
        if mark.state == "incompatible":
            head = svg.box(x - 3.5, top - 3.5, 7, 7, colour)
        band = svg.box(left, top, width, bottom - top, colour, fill_opacity=0.3)
        return svg.element("g", band, svg.line((x, top), (x, bottom), colour), head)


def _urgency(mark: Mark) -> tuple[int, float]:
    return STATES.index(mark.state), mark.power_dbw or 0


class _Labels:
    """Centres labels over their marks, in the lowest free row that the lane has room for."""

    def __init__(self, width_px: int, highest_y: float) -> None:
        self._width_px, self._highest_y = width_px, highest_y
        self._taken: list[tuple[float, float, float]] = []

    def above(self, x: float, top: float, wordings: list[str], colour: str) -> str:
        """The first of the wordings that fits, or nothing."""
        for words in wordings:
            width = len(words) * svg.CHARACTER_PX
            left = min(max(x - width / 2, 4), self._width_px - 4 - width)
            for y in (top - 7, top - 19, top - 31):
                if y >= self._highest_y - 3 and self._is_free(left, y, width):
                    self._taken.append((left, y, width))
                    return svg.text(left + width / 2, y, words, "middle", fill=colour)
        return ""

    def _is_free(self, left: float, y: float, width: float) -> bool:
        return not any(
            abs(y - other_y) <= svg.FONT_PX and left < other + wide + 3 and other < left + width + 3
            for other, other_y, wide in self._taken
        )
