"""The user's own tables as they were read, to be shown before anything is saved."""

from collections.abc import Sequence
from typing import TypedDict

from core.tables.mapping import MappedTable
from core.tables.records import Doubts, Remarks

_FIRST_ROWS = 100
_MOST_ROWS = 300
_LONGEST_CELL = 200


class ColumnPreview(TypedDict):
    """`field` is "" for a column that is left out, and None while it is undecided.

    `note` is the open question about the column, or else what there is to know of its reading.
    """

    header: str
    field: str | None
    label: str
    unit: str
    note: str


class Doubted(TypedDict):
    """`doubts` says why a cell, or a row as a whole, is doubtful. An error stops the import."""

    doubts: list[str]
    is_error: bool


class CellPreview(Doubted):
    text: str


class RowPreview(Doubted):
    """There is a cell for each column."""

    number: int
    cells: list[CellPreview]


class TablePreview(TypedDict):
    """The first rows and the doubtful ones; `more_rows` counts the rest.

    A table of stations in columns `is_turned`: each of its columns is shown as a row.
    """

    file: str
    sheet: str
    title: str
    is_turned: bool
    columns: list[ColumnPreview]
    rows: list[RowPreview]
    more_rows: int


def previews_of(tables: Sequence[MappedTable], remarks: Remarks) -> list[TablePreview]:
    return [_preview(table, remarks) for table in tables]


def _preview(mapped: MappedTable, remarks: Remarks) -> TablePreview:
    table, doubts = mapped.table, remarks.doubts[mapped]
    doubted = {row for row, _ in doubts}
    shown = [r for i, r in enumerate(table.rows) if i < _FIRST_ROWS or r.number in doubted]
    rows = []
    for row in shown[:_MOST_ROWS]:
        cells = [
            CellPreview(text=row.at(index)[:_LONGEST_CELL], **_doubted(doubts, row.number, index))
            for index in range(len(table.headers))
        ]
        rows.append(
            RowPreview(number=row.number, cells=cells, **_doubted(doubts, row.number, None))
        )
    return TablePreview(
        file=table.file,
        sheet=table.sheet,
        title=table.title,
        is_turned=bool(table.header_rows),
        columns=_columns(mapped, remarks),
        rows=rows,
        more_rows=len(table.rows) - len(rows),
    )


def _columns(mapped: MappedTable, remarks: Remarks) -> list[ColumnPreview]:
    translate = remarks.translate
    asked = {question["column"]: question["text"] for question in mapped.questions(translate)}
    columns = []
    for column in mapped.columns:
        notes = [doubt.text for doubt in remarks.doubts[mapped].get((0, column.index), [])]
        columns.append(
            ColumnPreview(
                header=column.header,
                field=column.as_mapping()["field"],
                label=column.field.title(translate) if column.field else "",
                unit=column.unit,
                note=asked.get(column.header) or "; ".join(notes),
            )
        )
    return columns


def _doubted(doubts: Doubts, row: int, column: int | None) -> Doubted:
    found = doubts.get((row, column), [])
    return Doubted(doubts=[d.text for d in found], is_error=any(d.is_error for d in found))
