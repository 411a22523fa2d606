"""Levels that remember their terms, each in the best, the typical and the worst case.

The sum, the findings and the advice on what to measure are all read from these, so they agree.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compute.lazy import cached_property
from compute.results.budget import BudgetRow, term
from compute.units import Floats, Ints

BEST, TYPICAL, WORST = CASES = range(3)
KNOWN = -1


class Term(NamedTuple):
    """One step of a level. Each array broadcasts to a row of entries for each case.

    `db` is what the term adds, and `unknown` numbers a value that is not real data. Only such a
    value needs its `figure` as a data sheet states it, and the frequency at which a curve was read.
    """

    code: str
    db: Floats
    figure: Floats
    unknown: Ints
    at_hz: Ints

    @property
    def can_move(self) -> bool:
        """Whether it may rest on an unknown value, and has a row for each case."""
        return self.unknown is not _ALL_KNOWN and self.db.ndim == 2

    def of_entries(self, entries: Ints) -> "Term":
        code, db, figure, unknown, at_hz = self
        taken_db = _taken(db, entries)
        if unknown is _ALL_KNOWN:
            return self if taken_db is db else Term(code, taken_db, taken_db, unknown, at_hz)
        figure = taken_db if figure is db else _taken(figure, entries)
        at_hz = at_hz if at_hz is _NOWHERE else _taken(at_hz, entries)
        return Term(code, taken_db, figure, _taken(unknown, entries), at_hz)


_ALL_KNOWN, _NOWHERE = np.array(KNOWN), np.array(0)


def _taken(column: np.ndarray, entries: Ints) -> np.ndarray:
    return column.take(entries, -1) if column.ndim and column.shape[-1] > 1 else column


class LevelBudget:
    """Terms in decibels that add up to a level, for many transmitters or products at once.

    `of` and `loss` make a budget of one term, and `+` joins budgets: power + feeder + coupling.
    `total` gives the levels, with a row for each of the three cases and a column for each entry.
    `rows` gives one entry's terms for display. A budget of one entry stands for any number of equal
    ones.
    """

    # Keeps an array on the left of an operator from taking a budget apart.
    __array_ufunc__ = None

    def __init__(self, terms: tuple[Term, ...], count: int) -> None:
        self.terms, self._count = terms, count

    @classmethod
    def of(
        cls,
        code: str,
        db: ArrayLike,
        unknown: Ints | None = None,
        figure: ArrayLike | None = None,
        at_hz: ArrayLike = _NOWHERE,
    ) -> "LevelBudget":
        """One term. `db` has a value for each entry, or a row of them for each case."""
        db = np.asarray(db, float)
        count = db.shape[-1] if db.ndim else 1
        if unknown is None:
            return cls((Term(code, db, db, _ALL_KNOWN, _NOWHERE),), count)
        figure = db if figure is None else np.asarray(figure, float)
        made = Term(code, db, figure, unknown, np.asarray(at_hz, np.int64))
        return cls((made,), unknown.size if count == 1 else count)

    @classmethod
    def loss(
        cls, code: str, loss_db: ArrayLike, unknown: Ints | None = None, at_hz: ArrayLike = _NOWHERE
    ) -> "LevelBudget":
        return cls.of(code, np.negative(loss_db), unknown, loss_db, at_hz)

    def __len__(self) -> int:
        return self._count

    @cached_property
    def total(self) -> Floats:
        """A row of levels for each case. It is shared: read it, and never change it."""
        level_dbw = self.terms[0].db
        for later in self.terms[1:]:
            level_dbw = level_dbw + later.db
        return self.by_case(level_dbw)

    @property
    def only(self) -> Term:
        """The term of a level budget that has one."""
        [only] = self.terms
        return only

    def by_case(self, values: Floats) -> Floats:
        """A term's values in full: a row of entries for each case."""
        full = np.empty((len(CASES), self._count))
        full[:] = values
        return full

    def __getitem__(self, entries: Ints) -> "LevelBudget":
        return LevelBudget(tuple([own.of_entries(entries) for own in self.terms]), len(entries))

    def __add__(self, other: "LevelBudget") -> "LevelBudget":
        return LevelBudget(
            self.terms + other.terms, other._count if self._count == 1 else self._count
        )

    def __mul__(self, times: float | np.ndarray) -> "LevelBudget":
        times = np.asarray(times, float)
        terms = [Term(own.code, own.db * times, *own[2:]) for own in self.terms]
        return LevelBudget(tuple(terms), self._count)

    def without(self, code: str) -> "LevelBudget":
        terms = tuple([own for own in self.terms if own.code != code])
        return self if len(terms) == len(self.terms) else LevelBudget(terms, self._count)

    def as_one(self, code: str) -> "LevelBudget":
        return LevelBudget.of(code, self.total)

    def rows(self, entry: int) -> list[BudgetRow]:
        """The typical case. A term that is not real data shows its best and worst figure."""
        rows = []
        for code, values_db, _, unknown, _ in self[np.array([entry])].terms:
            db = np.broadcast_to(values_db, (len(CASES), 1))[:, 0]
            row = term(code, db[TYPICAL], unit="dBW" if code in _LEVELS else "dB")
            if unknown.item() != KNOWN and db[BEST] != db[WORST]:
                row["detail"] = f"({db[BEST] + 0:.0f} … {db[WORST] + 0:.0f})".replace("-", "−")
            if row["value"] or "detail" in row or code in _LEVELS:
                rows.append(row)
        return rows


# What may be added where a way has no such step.
NOTHING = LevelBudget((), 1)
_LEVELS = ("power", "noise", "member_level", "less_sensitivity")


def watts(level_dbw: Floats) -> Floats:
    return 10 ** (level_dbw / 10)
