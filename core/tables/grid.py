"""Sheets of text cells, and the limits on them."""

import re
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

from compute.messages import Message, Refusal

MAX_ROWS = 200_000
MAX_COLUMNS = 256
MAX_CELLS = 5_000_000
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|усього|всього|разом|итого|всего)[:\s\d]*", re.I)


class Row(NamedTuple):
    number: int
    cells: list[str]

    def at(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_total(self) -> bool:
        label, *sums = list(dict.fromkeys(filter(None, self.cells))) or [""]
        return bool(_TOTAL.fullmatch(label)) and not re.search(r"[^\W\deE]", "".join(sums))


class Sheet(NamedTuple):
    """Only the rows that hold something, each with its number as a spreadsheet shows it.

    In a ragged sheet, a row longer than the header may hold an unquoted delimiter.
    """

    name: str
    rows: list[Row]
    delimiter: str = ""
    is_ragged: bool = False


class Merged(NamedTuple):
    """Cells merged into one: rows by their numbers and columns by their indexes, ends included."""

    top: int
    bottom: int
    left: int
    right: int


class Allowance:
    """The cells that one workbook may still take, however few bytes describe them."""

    def __init__(self) -> None:
        self._cells = MAX_CELLS

    def spend(self, cells: int) -> None:
        self._cells -= cells
        if self._cells < 0:
            raise too_large()


def too_large() -> Refusal:
    return Refusal(
        Message(
            "the table is past the limit of %(rows)s rows, %(columns)s columns or %(cells)s cells",
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
            cells=MAX_CELLS,
        )
    )


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def filled_rows(rows: Iterable[Sequence[str]]) -> list[Row]:
    filled: list[Row] = []
    widest = 0
    for number, raw in enumerate(rows, start=1):
        if cells := trimmed([cell.strip().strip("\ufeff\u200b") for cell in raw]):
            filled.append(Row(number, cells))
            widest = max(widest, len(cells))
            if len(filled) > MAX_ROWS or widest > MAX_COLUMNS or len(filled) * widest > MAX_CELLS:
                raise too_large()
    return filled


def fill_merged(rows: list[Row], ranges: Iterable[Merged], allowance: Allowance) -> None:
    """A merged cell speaks for each row and column that it covers.

    A title, alone in its row, stays one cell. Rows and columns that hold nothing of their own
    stay empty: they were merged only to make room.
    """
    by_number = dict(rows)
    used_columns = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    titles = {row.number for row in rows if sum(map(bool, row.cells)) == 1}
    for top, bottom, left, right in ranges:
        if left >= len(by_number.get(top, ())) or not (text := by_number[top][left]):
            continue
        numbers = range(top, min(bottom, rows[-1].number) + 1)
        columns = [left] if top in titles else sorted(c for c in used_columns if left <= c <= right)
        allowance.spend(len(numbers) * len(columns))
        for cells in filter(None, map(by_number.get, numbers)):
            for column in columns:
                cells.extend(repeat("", column + 1 - len(cells)))
                cells[column] = text
