"""Rows read into values, with every fault placed by row and column."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

from pydantic import BaseModel

from compute import limits
from compute.messages import Message, Refusal, Translate
from compute.sitefile.reading import faults_in
from core.tables import cells
from core.tables.columns.column import Column, ColumnMapping
from core.tables.contents.lists import Several, by_side, each_of
from core.tables.contents.marks import means_nothing
from core.tables.contents.reading import CellReading
from core.tables.fields import Field
from core.tables.grid import Row
from core.tables.mapping import ColumnSummary, MappedTable, Question

Values = dict[str, Any]
# What a remark is about: a field's key, or a column itself.
Key = str | Column
GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
_LONGEST_CELL = 5_000
_MOST_WARNINGS = 20_000
_FOOTNOTE = re.compile(r"[*†‡⁰¹²³⁴-⁹]|\d\)\s|\[\d\]|(notes?|прим[іе][тч]\w*)\b", re.I)


class Remark(TypedDict):
    """`row` is None, and the texts of the place are empty, where they do not apply."""

    file: str
    sheet: str
    row: int | None
    column: str
    text: str


class CellWarning(NamedTuple):
    text: str
    is_error: bool


# By a row's number and a column's index. Row 0 is the header, and column None the whole row.
Doubts = dict[tuple[int, int | None], list[CellWarning]]


@dataclass
class ReadRow:
    """`caption` is the last one above the row, and `sources` leads from a key to its field."""

    table: MappedTable
    row: int
    values: Values = field(default_factory=dict)
    is_faulty: bool = False
    caption: str = ""
    sources: dict[str, str] = field(default_factory=dict)
    # The 2 of `2x40 W`.
    power_count: int = 1


class Remarks:
    """The errors and warnings of one import."""

    def __init__(self, translate: Translate) -> None:
        self.translate = translate
        self.errors: list[Remark] = []
        self.warnings: list[Remark] = []
        self.doubts: dict[MappedTable, Doubts] = defaultdict(dict)
        self._said: set[tuple[object, ...]] = set()

    def error(self, message: Message, record: ReadRow | None = None, key: Key = "") -> None:
        if record:
            record.is_faulty = True
        self._add(self.errors, message, record, key)

    def warn(self, message: Message, record: ReadRow | None = None, key: Key = "") -> None:
        self._add(self.warnings, message, record, key)

    def check(
        self,
        model: type[BaseModel],
        values: Values,
        record: ReadRow,
        renamed: dict[str, str] | None = None,
    ) -> None:
        """Hold the values to the site file's own rules. `renamed` leads from a key to its field."""
        for path, message in faults_in(model, values):
            key = str(path[0]) if path else ""
            self.error(message, record, (renamed or {}).get(key, key))

    def _add(self, found: list[Remark], message: Message, record: ReadRow | None, key: Key) -> None:
        is_error = found is self.errors
        most = limits.MAX_PROBLEMS_SHOWN if is_error else _MOST_WARNINGS
        if len(found) > most:
            return
        if len(found) == most:
            message, record = Message("there are more problems; mend these first"), None
        remark = Remark(file="", sheet="", row=None, column="", text=message.render(self.translate))
        column = _place(remark, record, key) if record else None
        if (said := (is_error, *remark.values())) not in self._said:
            self._said.add(said)
            found.append(remark)
            if record:
                cell = (record.row, column.index if column else None)
                doubts = self.doubts[record.table].setdefault(cell, [])
                doubts.append(CellWarning(remark["text"], is_error))


def _place(remark: Remark, record: ReadRow, key: Key) -> Column | None:
    """Say where a remark belongs, as the user's own sheet shows it."""
    table = record.table.table
    if isinstance(key, str):
        source = record.sources.get(key, key)
        column = next((c for c, mapped in record.table.used if mapped.key == source), None)
        remark["column"] = column.header if column else key
    else:
        column, remark["column"] = key, key.header
    remark["file"], remark["sheet"], remark["row"] = table.file, table.sheet, record.row or None
    if table.header_rows:
        # Imported here, since openpyxl would slow every start.
        from openpyxl.utils import get_column_letter

        remark["row"] = table.header_rows[column.index] if column else None
        remark["column"] = get_column_letter(record.row) if record.row else ""
    return column


class ColumnLayout(TypedDict):
    columns: list[ColumnSummary]
    mapping: dict[str, ColumnMapping]
    questions: list[Question]


def layout_of(tables: Sequence[MappedTable], translate: Translate) -> ColumnLayout:
    """Columns of one name in several tables are shown, and mapped, as one."""
    questions = {q["column"]: q for table in tables for q in table.questions(translate)}
    return ColumnLayout(
        columns=list({s["header"]: s for table in tables for s in table.summaries()}.values()),
        mapping={c.header: c.as_mapping() for table in tables for c in table.columns},
        questions=list(questions.values()),
    )


def is_export(table: MappedTable) -> bool:
    """In EMCSite's own export every cell means what it says: a 0 is zero, and `-` is a name."""
    return "details" in table.keys


def cell_text(table: MappedTable, row: Row, column: Column) -> str:
    text = row.at(column.index)
    if GUARDED_FORMULA.match(text):
        return text[1:]
    if is_export(table) or (column.field and column.field.cell is cells.SIGN):
        return text
    return "" if means_nothing(text) else text


def read_records(table: MappedTable, rows: Iterable[Row], remarks: Remarks) -> list[ReadRow]:
    _report_columns(table, remarks)
    records = []
    caption = table.table.title
    for row in rows:
        record = ReadRow(table, row.number, caption=caption)
        if is_caption(table, row):
            remarks.warn(Message("this row is taken for a caption and left out"), record)
            caption = next(filter(None, row.cells))
        elif len(row.cells) > len(table.columns):
            remarks.error(Message("this row has more cells than the header"), record)
        else:
            for column, mapped in table.used:
                _read_cell(record, cell_text(table, row, column), column, mapped, remarks)
            records.append(record)
    return [record for record in records if not record.is_faulty]


def _report_columns(table: MappedTable, remarks: Remarks) -> None:
    whole = ReadRow(table, 0)
    for warning in table.table.warnings:
        remarks.warn(warning, whole)
    if unused := [column.header for column in table.columns if column.cells and not column.field]:
        remarks.warn(Message("columns left out: %(names)s", names="; ".join(unused)), whole)
    for column in table.columns:
        if column.note:
            remarks.warn(column.note, whole, column)


def is_caption(table: MappedTable, row: Row) -> bool:
    """A heading, a total, a footnote, or the signatures under the table."""
    filled = list(dict.fromkeys(filter(None, row.cells)))
    if is_export(table) or not filled:
        return False
    if row.is_total:
        return True
    has_figures = any(re.match(r"[-+.]?\d", cell) for cell in filled[1:])
    if _FOOTNOTE.match(filled[0]) and not has_figures and len(table.columns) > 1:
        return True
    if 1 < len(filled) < len(table.columns) and row.number > table.last_row_of_figures > 0:
        return True
    return (
        len(filled) == 1 < len(table.columns)
        and not re.match(r"[-+.]?\d(?!\d?[.)] ?[^\W\d]{4})", filled[0])
        and not re.search(r"[;,\t]\s*\d.*[;,\t]", filled[0][:200])
        and not _stands_for_a_frequency(table, row)
    )


def _stands_for_a_frequency(table: MappedTable, row: Row) -> bool:
    """`Tx 160.5` may be all that a row holds."""
    carriers = (cell_text(table, row, c) for c, f in table.used if f.cell is cells.CARRIER)
    return any(by_side(text) for text in carriers if text)


def _read_cell(record: ReadRow, text: str, column: Column, mapped: Field, remarks: Remarks) -> None:
    if not text:
        return
    if len(text) > _LONGEST_CELL and mapped.cell is not cells.DETAILS:
        message = Message("is longer than %(limit)s characters", limit=_LONGEST_CELL)
        remarks.error(message, record, column)
        return
    try:
        reading = CellReading(text, column, mapped)
    except Refusal as refusal:
        remarks.error(refusal.message, record, column)
        return
    for note in reading.notes:
        remarks.warn(note, record, column)
    record.power_count = max(record.power_count, reading.power_count)
    for key, value in reading.values.items():
        if key in record.values and mapped.cell is cells.CARRIER:
            # Columns such as `Tx 1` and `Tx 2` make one list.
            value = Several(each_of(record.values[key]) + each_of(value))
        elif key in record.values:
            message = Message("this value is left out: another column of the row gives it")
            remarks.warn(message, record, column)
            continue
        record.values[key] = value
        record.sources[key] = mapped.key
