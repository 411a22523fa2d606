"""Levels that remember their terms, each in the best, the typical and the worst case.

The sum, the budgets and the advice on what to measure are all read from ledgers, so they agree.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.results.budget import Row, term
from compute.units import Floats, Ints

BEST, TYPICAL, WORST = CASES = range(3)
KNOWN = -1


@dataclass(frozen=True)
class Ledger:
    """Terms in decibels that add up to a level, for many entries at once.

    `values` is indexed by term, then `db` or `figure`, then case, then entry. `db` is what a term
    adds, and `figure` the value behind it as a data sheet states it. `marks` is indexed by term,
    then `unknown` or `at_hz`, then entry: the number of a value that is not real data, and the
    frequency at which a curve was read. A ledger of one entry stands for any number of equal ones.
    """

    codes: tuple[str, ...]
    values: Floats
    marks: Ints

    # Keeps an array on the left of an operator from taking a ledger apart.
    __array_ufunc__ = None

    @classmethod
    def of(
        cls,
        code: str,
        db: ArrayLike,
        unknown: ArrayLike = KNOWN,
        figure: ArrayLike | None = None,
        at_hz: ArrayLike = 0,
    ) -> "Ledger":
        """One term. `db` has a value for each entry, or a row of them for each case."""
        count = max(np.shape(db)[-1:] + np.shape(unknown)[-1:], default=1)
        values, marks = np.empty((1, 2, len(CASES), count)), np.empty((1, 2, count), np.int64)
        values[0, 0], values[0, 1] = db, db if figure is None else figure
        marks[0, 0], marks[0, 1] = unknown, at_hz
        return cls((code,), values, marks)

    @classmethod
    def loss(
        cls, code: str, loss_db: ArrayLike, unknown: ArrayLike = KNOWN, at_hz: ArrayLike = 0
    ) -> "Ledger":
        return cls.of(code, np.negative(loss_db), unknown, loss_db, at_hz)

    def __len__(self) -> int:
        return self.marks.shape[-1]

    @property
    def unknown(self) -> Ints:
        return self.marks[:, 0]

    @property
    def at_hz(self) -> Ints:
        return self.marks[:, 1]

    @property
    def db(self) -> Floats:
        return self.values[:, 0]

    @property
    def figure(self) -> Floats:
        return self.values[:, 1]

    @property
    def total(self) -> Floats:
        """A row of levels for each case."""
        return self.db.sum(axis=0)

    def __getitem__(self, entries: Ints) -> "Ledger":
        taken = entries if len(self) > 1 else np.zeros_like(entries)
        return Ledger(self.codes, self.values.take(taken, -1), self.marks.take(taken, -1))

    def __add__(self, other: "Ledger") -> "Ledger":
        count, split = len(other) if len(self) == 1 else len(self), len(self.codes)
        codes = self.codes + other.codes
        values = np.empty((len(codes), 2, len(CASES), count))
        marks = np.empty((len(codes), 2, count), np.int64)
        values[:split], values[split:] = self.values, other.values
        marks[:split], marks[split:] = self.marks, other.marks
        return Ledger(codes, values, marks)

    def __mul__(self, times: float | np.ndarray) -> "Ledger":
        values = self.values.copy()
        values[:, 0] *= times
        return Ledger(self.codes, values, self.marks)

    def as_one(self, code: str) -> "Ledger":
        return Ledger.of(code, self.total)

    def rows(self, entry: int) -> list[Row]:
        """The typical case. A term that is not real data shows its best and worst figure."""
        rows = []
        for code, db, unknown in zip(
            self.codes, self.db[..., entry], self.unknown[:, entry], strict=True
        ):
            row = term(code, db[TYPICAL], unit="dBW" if code in _LEVELS else "dB")
            if unknown != KNOWN and db[BEST] != db[WORST]:
                row["detail"] = f"({db[BEST] + 0:.0f} … {db[WORST] + 0:.0f})".replace("-", "−")
            if row["value"] or "detail" in row or code in _LEVELS:
                rows.append(row)
        return rows


_LEVELS = ("power", "noise", "member_level", "less_sensitivity")


def watts(level_dbw: Floats) -> Floats:
    return 10 ** (level_dbw / 10)
