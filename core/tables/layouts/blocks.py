"""The tables of one sheet, which may stand under or beside each other."""

from collections.abc import Iterator
from itertools import pairwise

from core.tables.fields import DETAILS, Fields
from core.tables.grid import Row, trimmed
from core.tables.layouts.headers import (
    HEADER_WITHIN_ROWS,
    Block,
    has_numbers,
    headed_block,
    is_one_text,
    known_keys,
)
from core.tables.layouts.shorthand import fill_dittos, join_unit_columns
from core.tables.layouts.turned import turned_block

_MOST_TABLES = 200


def blocks_of(rows: list[Row], fields: Fields) -> list[Block]:
    if DETAILS.key in rows[0].cells:
        # EMCSite's own export is one plain table, and every cell means what it says.
        return [headed_block(rows, fields)]
    if turned := turned_block(rows, fields):
        blocks = [turned]
    else:
        parts = (part for stack in _stacked(rows, fields) for part in _abreast(stack, fields))
        blocks = [headed_block(part, fields) for part in parts]
    for block in blocks:
        fill_dittos(block)
        join_unit_columns(block)
    return blocks


def _is_header(cells: list[str], fields: Fields) -> bool:
    return not has_numbers(cells) and len(known_keys(cells, fields)) > 1


def _stacked(rows: list[Row], fields: Fields) -> Iterator[list[Row]]:
    """Another header under a table's rows starts a table, which takes the title above it."""
    starts = [0]
    header_lines: list[list[str]] = []
    last_data: int | None = None
    for index, (_, cells) in enumerate(rows):
        if has_numbers(cells) and not is_one_text(cells):
            last_data = index if header_lines else None
        elif last_data is None:
            if header_lines or _is_header(cells, fields):
                header_lines.append(cells)
        elif (
            cells not in header_lines and len(starts) < _MOST_TABLES and _names_units(cells, fields)
        ):
            starts.append(last_data + 1)
            header_lines, last_data = [cells], None
    return (rows[start:end] for start, end in pairwise([*starts, len(rows)]))


def _names_units(cells: list[str], fields: Fields) -> bool:
    """A row of words alone, such as `Repeater, Rx`, may be a radio that lacks its numbers."""
    keys = known_keys(cells, fields)
    is_mostly_known = 3 * len(keys) >= len(set(filter(None, cells)))
    return len(keys) > 1 and is_mostly_known and any(fields[key].cell.quantity for key in keys)


def _abreast(rows: list[Row], fields: Fields) -> Iterator[list[Row]]:
    """An empty column parts two tables if the header starts anew behind it."""
    headers = (cells for _, cells in rows[:HEADER_WITHIN_ROWS] if _is_header(cells, fields))
    header = max(
        headers, key=lambda cells: sum(map(bool, map(fields.recognise, cells))), default=[]
    )
    starts = [0]
    for index in range(1, len(header)):
        if header[index] and not header[index - 1] and _starts_anew(header, index, fields):
            is_gap = not any(
                any(cells[index - 1 : index]) for _, cells in rows if has_numbers(cells)
            )
            starts += [index] if is_gap else []
    if len(starts) == 1:
        yield rows
        return
    for start, end in pairwise([*starts, None]):
        parts = (Row(number, trimmed(cells[start:end])) for number, cells in rows)
        yield [row for row in parts if row.cells]


def _starts_anew(header: list[str], index: int, fields: Fields) -> bool:
    def first_key(cells: list[str]) -> set[str]:
        return next(filter(None, (known_keys([cell], fields) for cell in cells)), set())

    left, right = header[:index], header[index:]
    are_tables = _is_header(left, fields) and _is_header(right, fields)
    return are_tables and first_key(left) == first_key(right)
