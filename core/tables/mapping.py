"""Which field each column gives and in which unit: proposed, corrected, and asked about."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Literal, TypedDict

from compute.messages import InputError, Message, Translate, gettext_noop, quoted
from core.tables import cells
from core.tables.columns.column import Column, ColumnMapping
from core.tables.columns.decimals import decimal_mark, doubtful_figures, sure_marks
from core.tables.columns.proposing import propose
from core.tables.columns.units import bare_numbers, settle_unit
from core.tables.fields import Fields
from core.tables.layouts.headers import has_numbers
from core.tables.table import Table, registry_name
from core.tables.words import folded

TableMapping = Mapping[str, ColumnMapping]
Ask = Literal["field", "unit", "decimal"]


class Question(TypedDict):
    """Answered by setting `mapping[column][ask]`. Without a column, any column may answer."""

    column: str
    ask: Ask
    choices: list[str]
    text: str


_SAMPLES = 3
_WHICH_MARK = gettext_noop("%(value)s in %(name)s reads two ways: which is the decimal mark?")
_SECTORS_OR_DECIMAL = gettext_noop(
    "%(value)s in %(name)s is two sectors if the decimal mark is a point, and one bearing if it is"
    " a comma: which is it?"
)


class ColumnSummary(TypedDict):
    header: str
    samples: list[str]


class MappedTable:
    """A table with its mapping. Columns that `given` does not name get a proposal."""

    def __init__(self, table: Table, fields: Fields, given: TableMapping | None) -> None:
        self.table = table
        self.columns = [
            Column(i, header, table.column(i)) for i, header in enumerate(table.headers)
        ]
        answers = _by_plain_header(given or {}, fields)
        decided = [(c, answers.get(folded(c.header), {})) for c in self.columns]
        for column, answer in decided:
            column.field = fields.get(answer.get("field") or "")
        self._propose([c for c, answer in decided if answer.get("field") is None], fields)
        for column, answer in decided:
            if column.field:
                settle_unit(column, column.field, answer.get("unit", ""))
        self.used = [(column, column.field) for column in self.columns if column.field]
        self.keys = {field.key for _, field in self.used}
        marks = {c.index: sure_marks(c) for c, f in self.used if f.cell.unit}
        everywhere = set().union(*marks.values())
        for column, answer in decided:
            if column.index in marks:
                found = decimal_mark(column, table, marks[column.index], everywhere)
                column.decimal = answer.get("decimal") or table.decimal or found

    @cached_property
    def last_row_of_figures(self) -> int:
        """Under it, a row of words is no radio. It is 0 in a table that lists cards."""
        if not any(field.cell is cells.CARRIER for _, field in self.used):
            return 0
        rows = reversed(self.table.rows)
        return next((number for number, texts in rows if has_numbers(texts)), 0)

    def header_of(self, key: str) -> str:
        return next((column.header for column, field in self.used if field.key == key), "")

    def summaries(self) -> list[ColumnSummary]:
        return [
            ColumnSummary(
                header=column.header,
                samples=[cell[:80] for cell in column.cells[:_SAMPLES]],
            )
            for column in self.columns
        ]

    def questions(self, translate: Translate) -> Iterator[Question]:
        for column in self.columns:
            if asked := self._question(column):
                ask, choices, message = asked
                text = message.render(translate)
                yield Question(column=column.header, ask=ask, choices=choices, text=text)

    def _question(self, column: Column) -> tuple[Ask, list[str], Message] | None:
        name, field = quoted(column.header), column.field
        is_second = field and self.header_of(field.key) != column.header
        if column.undecided or (field and is_second and field.cell is not cells.CARRIER):
            message = Message("which field does column %(name)s give, if any?", name=name)
            return "field", list(column.choices), column.doubt or message
        if not field or not field.cell.unit:
            return None
        if column.odd_cell:
            message = Message(
                "%(value)s in %(name)s has another unit than the header, and will keep its own:"
                " what is the unit of the other cells?",
                value=quoted(column.odd_cell),
                name=name,
            )
            return "unit", field.cell.units, message
        if not column.unit and bare_numbers(column):
            return "unit", field.cell.units, Message("what is the unit of %(name)s?", name=name)
        if not column.decimal and (doubtful := doubtful_figures(column)):
            template = _SECTORS_OR_DECIMAL if field.cell is cells.BEARING else _WHICH_MARK
            return "decimal", [".", ","], Message(template, value=quoted(doubtful[0]), name=name)
        return None

    def _propose(self, columns: list[Column], fields: Fields) -> None:
        if (ready := self.table.ready) is not None:
            by_header = {registry_name(header): pair for header, pair in ready.items()}
            for column in columns:
                key, column.unit = by_header.get(registry_name(column.header), ("", ""))
                column.field = fields.get(key)
            if not self.table.is_extensible:
                return
            columns = [column for column in columns if not column.field]
        propose(columns, self.columns, fields)


def _by_plain_header(given: object, fields: Fields) -> dict[str, ColumnMapping]:
    """A saved mapping comes from outside, so its shape is checked."""
    if not isinstance(given, Mapping):
        raise InputError.of(Message("must be one JSON object in { }"), "mapping")
    for header, answer in given.items():
        if not (
            isinstance(answer, dict)
            and answer.keys() <= {"field", "unit", "decimal"}
            and answer.get("field") in (None, "", *fields)
            and isinstance(answer.get("unit", ""), str)
            and answer.get("decimal", "") in ("", ".", ",")
        ):
            message = Message(
                "the mapping of %(name)s is not valid; the fields are: %(fields)s",
                name=quoted(header),
                fields=", ".join(fields),
            )
            raise InputError.of(message)
    return {folded(header): answer for header, answer in given.items()}
