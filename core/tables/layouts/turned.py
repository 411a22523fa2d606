"""A table with a row for each parameter and a column for each station."""

import re
from collections.abc import Iterator

from core.tables.fields import SIDES, Fields
from core.tables.grid import MAX_COLUMNS, Row
from core.tables.layouts.headers import (
    HEADER_WITHIN_ROWS,
    Block,
    has_numbers,
    holds_only_units,
    is_one_text,
    known_keys,
)
from core.tables.words import is_unit, terms_and_unit

_LABELS_WITHIN_COLUMNS = 3
_PARTS_OF_A_STATION = ({"tx"}, {"rx"}, {"antenna"}, {"tx", "antenna"}, {"rx", "antenna"})
_ROW_NUMBER = re.compile(r"[\dIVX.)]+")
_HEADS_VALUES = re.compile(r"(values?|data|значен\w+|величин\w+|дані|данные)( \w+)?", re.I)


def turned_block(rows: list[Row], fields: Fields) -> Block | None:
    """None unless a column names more quantities than any row does."""
    if len(rows) > MAX_COLUMNS:
        return None
    columns = [[row.at(index) for row in rows] for index in range(_LABELS_WITHIN_COLUMNS)]
    labels = max(columns, key=lambda cells: _quantities(cells, fields))
    wordy = (cells for _, cells in rows[:HEADER_WITHIN_ROWS] if not has_numbers(cells))
    in_a_row = max((_quantities(cells, fields) for cells in wordy), default=0)
    if _quantities(labels, fields) <= in_a_row or len(known_keys(labels, fields)) < 2:
        return None
    return _turned(rows, columns.index(labels), fields)


def _quantities(cells: list[str], fields: Fields) -> int:
    """A bare `Tx`, `Receiver` or `North` does not count: it is as often a station's name."""
    bare_sides = [(frozenset([side]), "") for side in SIDES]
    named = [cell for cell in cells if terms_and_unit(cell) not in bare_sides]
    keys = known_keys(named, fields) - {"x_m", "y_m"}
    return sum(fields[key].cell.quantity is not None for key in keys)


def _turned(rows: list[Row], at_label: int, fields: Fields) -> Block:
    start = next((i for i, row in enumerate(rows) if not is_one_text(row.cells)), 0)
    above, rows = rows[:start], rows[start:]
    beside = range(at_label + 1, max(len(row.cells) for row in rows))
    with_values = [row for row in rows[1:] if not is_one_text(row.cells)]
    units = [i for i in beside if holds_only_units([row.at(i) for row in with_values])]
    stations = [index for index in beside if index not in units]
    labelled = list(_labelled(rows, at_label, units, fields))
    headers, kept = [label for label, _ in labelled], [row for _, row in labelled]
    if headers and not known_keys([kept[0].at(at_label)], fields):
        tops = [kept[0].at(index) for index in stations]
        if all(map(_HEADS_VALUES.fullmatch, tops)):
            del headers[0], kept[0]
        else:
            headers[0] = _meaning_of_tops(tops, headers, fields) or kept[0].at(at_label)
    turned = [Row(index + 1, [row.at(index) for row in kept]) for index in stations]
    filled = [row for row in turned if any(row.cells)]
    return Block(headers, filled, above, [row.number for row in kept])


def _labelled(
    rows: list[Row], at_label: int, units: list[int], fields: Fields
) -> Iterator[tuple[str, Row]]:
    """Each row of values, under its label with its unit and the heading that speaks for it."""
    heading = ""
    for row in rows:
        texts = [cell for cell in row.cells if cell and not _ROW_NUMBER.fullmatch(cell)]
        if not any(cell and cell != row.at(at_label) for cell in row.cells[at_label + 1 :]):
            if texts and terms_and_unit(texts[0])[0] - {"data", "parameter"} in _PARTS_OF_A_STATION:
                heading = texts[0]
            continue
        group = row.at(at_label - 1) if at_label else ""
        if group and terms_and_unit(group)[0] in _PARTS_OF_A_STATION:
            heading = group
        stated = (row.at(index).strip("-–—") for index in units)
        label = ", ".join([row.at(at_label), *filter(is_unit, stated)])
        if known_keys([f"{heading} {label}"], fields) or not known_keys([label], fields):
            label = f"{heading} {label}".strip()
        yield label, row


def _meaning_of_tops(tops: list[str], headers: list[str], fields: Fields) -> str:
    """The first row names the stations, whatever its corner says, unless it holds values."""
    if all(terms_and_unit(top)[0] in ({"tx"}, {"rx"}) for top in tops):
        return "kind"
    key = "id" if "id" in fields else "name"
    is_corner = terms_and_unit(headers[0])[0] <= {"parameter", "data", "name", "response"}
    is_named_below = key in known_keys(headers[1:], fields)
    return key if not is_named_below and (is_corner or not has_numbers(tops)) else ""
