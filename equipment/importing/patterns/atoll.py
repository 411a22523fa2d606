"""Atoll's table of antennas as text: a header, and a row whose `Pattern` cell holds the cuts.

The cell gives the number of cuts. Each cut has its plane (0 horizontal, 1 vertical), the angle at
which it is taken, the number of points, and pairs of angle and attenuation. Cross-polar cuts
follow in the same form. Vertical angles run downward.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from compute.messages import Message, Refusal
from core.quantities import GAIN_DBI
from equipment.importing.patterns.cuts import (
    Cuts,
    Line,
    Points,
    at_line,
    attenuations,
    elevation_deg,
    numbers_of,
    printable,
    read_at,
)

CUTS_BEGIN = re.compile(
    r"(?:^|[\t;,])[\" ]*[1-9] +[01] +-?[0-9]{1,3} +[0-9]{1,4} +-?[0-9.,]+ +-?[0-9]"
)
_HEADER = re.compile(r'([\t;,])[" ]*pattern[" ]*(?:\1|$)', re.IGNORECASE)
_HORIZONTAL, _VERTICAL = 0, 1


def read_atoll(lines: list[Line]) -> Cuts:
    row, *others = [line for line in lines if CUTS_BEGIN.search(line[1])]
    if others:
        raise at_line(
            others[0],
            Message(
                "the file holds %(count)s antennas; keep the header and the row of one",
                count=len(others) + 1,
            ),
        )
    cells = _cells(lines, row)
    cuts = Cuts()
    _take_cuts(cuts, (row[0], cells.get("pattern", "")))
    for header, text in cells.items():
        with read_at(row):
            _take_cell(cuts, header, text)
    if "gain_dbi" not in cuts.stated:
        cuts.warnings.append(Message("the file states no gain in a column named Gain"))
    return cuts


def _cells(lines: list[Line], row: Line) -> dict[str, str]:
    """The row's filled cells by their headers. A row without a header is the pattern alone."""
    for index, (number, header) in enumerate(lines):
        if number < row[0] and (found := _HEADER.search(header)):
            # A quoted comment may run over several lines.
            records = csv.reader((f"{text} " for _, text in lines[index:]), delimiter=found[1])
            with suppress(csv.Error):
                names = [name.strip().lower() for name in next(records)]
                cells = next((cells for cells in records if any(map(CUTS_BEGIN.match, cells))), [])
                pairs = zip(names, map(str.strip, cells), strict=False)
                return {name: cell for name, cell in pairs if cell}
    return {"pattern": row[1].strip('"')}


def _take_cell(cuts: Cuts, header: str, text: str) -> None:
    if header in ("name", "manufacturer", "constructor"):
        cuts.stated["name" if header == "name" else "maker"] = printable(text)
    elif re.fullmatch(r"(antenna )?gain[\W_]*(in )?(db[id]?\W*)?", header):
        cuts.stated["gain_dbi"] = GAIN_DBI.parse(text, "dBd" if "dbd" in header else "dBi")
    elif re.fullmatch(r"frequency\W*(mhz\W*)?", header):
        cuts.state_frequency(text)


def _take_cuts(cuts: Cuts, cell: Line) -> None:
    words = iter(cell[1].split())
    planes: dict[int, Points] = {}
    (cut_count,) = _counts(cell, words, 1)
    for _ in range(cut_count):
        plane, taken_at_deg, point_count = _counts(cell, words, 3)
        numbers = [
            numbers_of((cell[0], word), 1)[0] for word in islice(words, 2 * abs(point_count))
        ]
        points = [(a % 360, down) for a, down in zip(numbers[::2], numbers[1::2], strict=False)]
        points = attenuations(cell, point_count, points)
        if plane not in planes or not taken_at_deg:
            planes[plane] = points
    if planes.keys() != {_HORIZONTAL, _VERTICAL}:
        raise _not_cuts(cell)
    if cut_count > len(planes):
        cuts.warnings.append(Message("only the two main cuts are read"))
    cuts.horizontal = planes[_HORIZONTAL]
    cuts.vertical = [(elevation_deg(-angle), down_db) for angle, down_db in planes[_VERTICAL]]


def _counts(cell: Line, words: Iterator[str], how_many: int) -> list[int]:
    taken = list(islice(words, how_many))
    if len(taken) < how_many or not all(re.fullmatch("-?[0-9]{1,4}", word) for word in taken):
        raise _not_cuts(cell)
    return [int(word) for word in taken]


def _not_cuts(cell: Line) -> Refusal:
    return at_line(
        cell, Message("the column Pattern must hold a whole horizontal and a whole vertical cut")
    )
