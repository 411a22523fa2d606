"""One column of a table, and what is known of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from compute.messages import Message
from core.tables.contents.lists import figures_of, unit_of
from core.tables.contents.marks import count_and_each, without_marks
from core.tables.days import day_orders
from core.tables.fields import Field

_LONGEST_CELL = 400


class ColumnMapping(TypedDict, total=False):
    """`field` is "" to leave the column out, and None while it is undecided."""

    field: str | None
    unit: str
    decimal: str


@dataclass
class Column:
    """`cells` are those that hold something.

    `doubt` says why an undecided column is asked about, and `choices` which fields it may give.
    `note` is for the report on a column that is decided.
    """

    index: int
    header: str
    cells: list[str]
    field: Field | None = None
    unit: str = ""
    decimal: str = ""
    undecided: bool = False
    doubt: Message | None = None
    choices: tuple[str, ...] = ()
    note: Message | None = None
    # A cell whose unit is not the header's.
    odd_cell: str = ""

    def as_mapping(self) -> ColumnMapping:
        key = self.field.key if self.field else None if self.undecided else ""
        return ColumnMapping(field=key, unit=self.unit, decimal=self.decimal)

    def ask(self, doubt: Message | None = None, choices: tuple[str, ...] = ()) -> None:
        self.field, self.undecided, self.doubt, self.choices = None, True, doubt, choices

    @cached_property
    def day_orders(self) -> set[bool]:
        return day_orders(self.cells)

    @cached_property
    def bare_cells(self) -> list[str]:
        """Each distinct cell without its marks."""
        return [without_marks(cell[:_LONGEST_CELL])[0] for cell in dict.fromkeys(self.cells)]

    @cached_property
    def figures(self) -> list[str]:
        """The single values in its cells, which may hold lists and ranges."""
        return [count_and_each(f)[1] for cell in self.bare_cells for f in figures_of(cell)]

    @cached_property
    def cell_units(self) -> dict[str, str]:
        """The units that its cells state, each with a value that has it."""
        return {unit: figure for figure in self.figures if (unit := unit_of(figure))}
