"""The matrix of transmitters against receivers. Each cell says in text what its colour says."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from compute import Site
from compute.assessment import METHODS
from compute.results.result import CLOSE_MARGIN_DB, ReceiverResult, Result
from compute.units import natural_order
from core.web import svg

_CELL_WIDE, _CELL_HIGH, _MOST_CHARACTERS = 32, 22, 20
_NARROW_MARGIN_DB = 6


class Look(NamedTuple):
    fill: str
    ink: str = svg.INK


FAILS, MIXES = Look(svg.RED, "white"), Look(svg.RED_TINT)
NARROW, CLOSE, CLEAR = Look(svg.AMBER_TINT), Look(svg.GREEN_TINT), Look(svg.GREEN_TINT, svg.GREEN)
UNKNOWN, SILENT = Look(svg.VIOLET_TINT, svg.VIOLET), Look(svg.WASH, svg.MUTED)


def legend() -> list[tuple[SafeString, str]]:
    entries = [
        (FAILS, "−5", _("fails by this many dB")),
        (MIXES, _("IM"), _("part of a failing intermodulation product")),
        (NARROW, "3", _("margin under 6 dB")),
        (CLOSE, "12", _("margin under 20 dB")),
        (CLEAR, "✓", _("margin of 20 dB or more")),
        (UNKNOWN, "?", _("not assessed")),
        (SILENT, "–", _("not heard")),
    ]
    return [
        (svg.picture(_CELL_WIDE, _CELL_HIGH, sign, _cell(0, 0, look, sign)), meaning)
        for look, sign, meaning in entries
    ]


def ranked_transmitters(site: Site, result: Result) -> list[str]:
    """Planned ones first, then those that harm the most receivers."""
    harmed: Counter[str] = Counter()
    for receiver in result["receivers"]:
        harmed.update(n for n, margin_db in receiver["pair_margins_db"].items() if margin_db < 0)
        harmed.update(_mixing(result, receiver).keys())
    ranked = sorted(
        site.transmitters, key=lambda t: (not t.is_planned, -harmed[t.id], natural_order(t.id))
    )
    return [transmitter.id for transmitter in ranked]


def matrix_picture(
    result: Result, receivers: Sequence[ReceiverResult], transmitters: Sequence[str], links: Links
) -> SafeString:
    def label(name: str, planned: list[str]) -> str:
        return ("★ " if name in planned else "") + svg.shortened(name, _MOST_CHARACTERS)

    rows = [label(receiver["id"], result["planned_receivers"]) for receiver in receivers]
    columns = [label(name, result["planned_transmitters"]) for name in transmitters]
    left = 14 + max(map(len, rows), default=0) * svg.CHARACTER_PX * 1.08
    slant = max(map(len, columns), default=0) * svg.CHARACTER_PX * 0.8
    top = 16 + slant
    parts: list[str] = []
    for column, words in enumerate(columns):
        turned = f"translate({left + (column + 0.5) * _CELL_WIDE:.0f} {top - 5:.0f}) rotate(-45)"
        parts.append(svg.element("g", svg.text(0, 0, words), transform=turned))
    for row, receiver in enumerate(receivers):
        name, y = receiver["id"], top + row * _CELL_HIGH
        parts.append(
            svg.link(links.receiver(name), name, svg.text(left - 6, y + 15, rows[row], "end"))
        )
        for column, source in enumerate(transmitters):
            look, sign = _reading(result, receiver, source)
            cell = _cell(left + column * _CELL_WIDE, y, look, sign)
            parts.append(svg.link(links.pair(name, source), f"{source} → {name}: {sign}", *cell))
    size = left + len(columns) * _CELL_WIDE + slant, top + len(rows) * _CELL_HIGH + 2
    return svg.picture(*size, _("Transmitters against receivers"), parts)


def _mixing(result: Result, receiver: ReceiverResult) -> dict[str, int]:
    fails = METHODS[result["method"]].products_do_harm(receiver)
    return receiver["intermod"]["by_transmitter"] if fails else {}


def _reading(result: Result, receiver: ReceiverResult, transmitter: str) -> tuple[Look, str]:
    margin_db = receiver["pair_margins_db"].get(transmitter, CLOSE_MARGIN_DB)
    if transmitter in receiver["not_heard"]:
        return SILENT, "–"
    if margin_db < 0:
        return FAILS, f"−{max(1, round(-margin_db))}"
    if transmitter in _mixing(result, receiver):
        return MIXES, _("IM")
    gaps = (gap["transmitters"] for gap in receiver["not_assessed"])
    if any(not lacking or transmitter in lacking for lacking in gaps):
        return UNKNOWN, "?"
    if margin_db < CLOSE_MARGIN_DB:
        return NARROW if margin_db < _NARROW_MARGIN_DB else CLOSE, str(int(margin_db))
    return CLEAR, "✓"


def _cell(x: float, y: float, look: Look, sign: str) -> list[str]:
    return [
        svg.box(x, y, _CELL_WIDE - 1, _CELL_HIGH - 1, look.fill),
        svg.text(x + _CELL_WIDE / 2 - 0.5, y + 14.5, sign, "middle", fill=look.ink, font_size=10),
    ]
