"""Reservations as lines of text, and as many of them as a first page holds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext

from compute.assessment import METHODS
from compute.results.notes import conditions_in, note_text
from compute.results.result import Note

# The room on a conclusion's first page, with long particulars above and in any language.
_FIRST_PAGE_LINES, _CHARACTERS_IN_A_LINE = 15, 72


class FirstPageLines(NamedTuple):
    """`is_cut` also where the only one shown had to be shortened."""

    all: list[str]
    shown: list[str]
    rest: int
    is_cut: bool


def reservation_lines(reservations: Sequence[Note], method: str) -> list[str]:
    """One of each kind before a second of any, so that a cut list still names every kind.

    What several methods say alike stands once. A line that is not `method`'s says whose it is.
    """
    said_by: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for reservation in reservations:
        sentence = reservation["code"], note_text(reservation, gettext)
        said_by[sentence][str(reservation.get("method", method))] = None
    seen: Counter[str] = Counter()
    ranked = []
    for (code, line), methods in said_by.items():
        if method not in methods:
            line = f"{', '.join(gettext(METHODS[own].title) for own in methods)}: {line}"
        ranked.append((seen[code], line))
        seen[code] += 1
    return [line for _place, line in sorted(ranked, key=lambda entry: entry[0])]


def condition_lines(reservations: Sequence[Note] | None) -> list[str]:
    """The rejection that the reservations ask of filters."""
    return note_lines(conditions_in(reservations or ()))


def note_lines(notes: Sequence[Note]) -> list[str]:
    return [note_text(stated, gettext) for stated in notes]


def for_first_page(reservations: Sequence[Note], method: str) -> FirstPageLines:
    lines = reservation_lines(reservations, method)
    shown, room = [], _FIRST_PAGE_LINES
    for line in lines:
        room -= ceil(len(line) / _CHARACTERS_IN_A_LINE)
        if room < 0:
            break
        shown.append(line)
    if lines and not shown:
        shown = [Truncator(lines[0]).chars(_FIRST_PAGE_LINES * _CHARACTERS_IN_A_LINE)]
    return FirstPageLines(lines, shown, len(lines) - len(shown), shown != lines)
