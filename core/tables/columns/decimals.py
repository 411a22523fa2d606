"""Which mark is the decimal one, in numbers such as 1,250."""

import re

from core.tables import cells
from core.tables.columns.column import Column
from core.tables.table import Table
from core.two_readings import TWO_READINGS, habit_settles

_ONE_MARK = re.compile(r"[-+−]?[0-9]*([.,])[0-9]+(?![0-9.,eE])")
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?!\1)[.,][0-9]")
_TWO_BEARINGS = re.compile(r"[0-9]{1,3},([1-9][0-9]|[12][0-9]{2}|3[0-5][0-9]|360)(?![0-9.,])")


def sure_marks(column: Column) -> set[str]:
    """The decimal marks that its numbers show beyond doubt."""
    marks = set()
    for figure in column.figures:
        if grouped := _GROUPED.match(figure):
            marks.add("," if grouped[1] == "." else ".")
        elif (single := _ONE_MARK.match(figure)) and not _reads_two_ways(column, figure):
            marks.add(single[1])
    return marks


def doubtful_figures(column: Column) -> list[str]:
    return [figure for figure in column.figures if _reads_two_ways(column, figure)]


def decimal_mark(column: Column, table: Table, own: set[str], everywhere: set[str]) -> str:
    """The mark in a column's doubtful numbers, where the rest of the table shows it."""
    doubtful = {"," if "," in figure else "." for figure in doubtful_figures(column)}
    has_comma_habits = table.delimiter == ";" or re.search("[а-яі]", "".join(table.headers).lower())
    if has_comma_habits and not everywhere and _may_be_thousands(column):
        return ""
    if doubtful == {"."}:
        return "" if "." not in own and "," in everywhere else "."
    if doubtful != {","}:
        return ""
    if _holds_bearings(column):
        # People who write decimal commas list sectors with commas too.
        return "," if "," in own else "." if everywhere == {"."} else ""
    if everywhere:
        return "," if "," in own or everywhere == {","} else ""
    return "," if has_comma_habits else ""


def commas_part_bearings(text: str, decimal: str) -> bool:
    """`0,120,240` is three sectors, and `60,180` two unless the comma is the decimal mark."""
    if re.fullmatch(r"[0-9]+(,[0-9]+){2,}\D*", text):
        return True
    return decimal == "." and bool(_TWO_BEARINGS.match(text))


def _may_be_thousands(column: Column) -> bool:
    is_key = column.field is not None and column.header == column.field.key
    is_settled = any(habit_settles(f, writes_commas=True) for f in doubtful_figures(column))
    return not is_key and not is_settled


def _holds_bearings(column: Column) -> bool:
    return column.field is not None and column.field.cell is cells.BEARING


def _reads_two_ways(column: Column, figure: str) -> bool:
    is_sectors = _holds_bearings(column) and _TWO_BEARINGS.match(figure)
    return bool(is_sectors or TWO_READINGS.match(figure))
