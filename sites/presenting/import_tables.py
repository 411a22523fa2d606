"""The tables of an import as its page shows them, with the choices over their columns."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from core.tables.preview import CellPreview, ColumnPreview, RowPreview, TablePreview

_FIRST_ROWS = 20
_MOST_CELLS = 6_000


def shown_tables(
    previews: Sequence[TablePreview], choices: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """Columns of one header are mapped as one, so only the first of them gets the choice."""
    unplaced = {choice["header"]: choice for choice in choices}
    asked = {choice["header"] for choice in choices if choice["questions"]}
    shown = {column["header"] for preview in previews for column in preview["columns"]}
    if unshown := [choice for choice in choices if choice["header"] not in shown]:
        previews = [*previews, _of_samples(unshown)]
    tables = []
    for preview in previews:
        columns = [
            {
                **column,
                "choice": unplaced.pop(column["header"], None),
                "is_asked": column["header"] in asked,
            }
            for column in preview["columns"]
        ]
        rows = _rows(preview, most_cells=_MOST_CELLS // len(previews))
        names = (preview["file"], preview["sheet"], preview["title"])
        tables.append(
            {
                "name": " · ".join(filter(None, names)),
                "is_turned": preview["is_turned"],
                "columns": columns,
                "rows": rows,
                "more_rows": preview["more_rows"] + len(preview["rows"]) - len(rows),
            }
        )
    return tables


def _rows(preview: TablePreview, most_cells: int) -> list[dict[str, Any]]:
    """The first rows, and the later ones that are in doubt."""
    rows = [
        row
        for index, row in enumerate(preview["rows"])
        if index < _FIRST_ROWS or row["doubts"] or any(cell["doubts"] for cell in row["cells"])
    ]
    columns = preview["columns"]
    return [
        {**row, "cells": list(map(_styled, row["cells"], columns))}
        for row in rows[: max(most_cells // max(len(columns), 1), 1)]
    ]


def _styled(cell: CellPreview, column: ColumnPreview) -> dict[str, Any]:
    if cell["doubts"]:
        return {**cell, "style": "faulty" if cell["is_error"] else "doubtful"}
    return {**cell, "style": "left-out" if column["field"] == "" else ""}


def _of_samples(choices: list[dict[str, Any]]) -> TablePreview:
    """Columns whose table has no preview, as when the form has a fault, keep their choices."""
    columns = [
        ColumnPreview(
            header=choice["header"],
            field=choice["field"],
            label="",
            unit="",
            note="; ".join(question["text"] for question in choice["questions"]),
        )
        for choice in choices
    ]
    samples = zip_longest(*(choice["samples"] for choice in choices), fillvalue="")
    rows = [
        RowPreview(
            number=0,
            cells=[CellPreview(text=text, doubts=[], is_error=False) for text in texts],
            doubts=[],
            is_error=False,
        )
        for texts in samples
    ]
    return TablePreview(
        file="", sheet="", title="", is_turned=False, columns=columns, rows=rows, more_rows=0
    )
