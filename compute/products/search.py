"""The products of two and three signals that fall into one receiver's channel."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.products import compiler
from compute.products.kernel.shapes import (
    HIGHEST_ORDER,
    KEYS_PER_ORDER,
    NO_KEY,
    STEPS_PER_DB,
    Ranking,
    SearchQuery,
    SearchSignals,
)
from compute.units import EQUAL_WITHIN_DB, Flags, Floats, Ints

Cursor = tuple[int, int]
START: Cursor = (-NO_KEY, 0)
_NO_WEIGHTS = np.zeros((1, 1, 1))


class Product(NamedTuple):
    """Members are indexes of transmitters, rising. `score_db` is an excess or a level."""

    cursor: Cursor
    members: tuple[int, ...]
    coefficients: tuple[int, ...]
    score_db: float


@dataclass(frozen=True)
class ProductTally:
    """Totals of a search. Row 0 is for products without a marked transmitter, row 1 with one."""

    by_order: Ints
    groups: Ints
    watts: Floats
    # The greatest excess / order: the attenuation that cures every failing product.
    cure_db: Floats
    # How many products each transmitter takes part in.
    by_transmitter: Ints
    first_unmarked: list[Product]
    first_marked: list[Product]

    @classmethod
    def empty(cls) -> "ProductTally":
        no_orders = np.zeros((2, HIGHEST_ORDER + 1), np.int64)
        no_groups, no_shares = np.zeros(2, np.int64), np.zeros(0, np.int64)
        return cls(no_orders, no_groups, np.zeros(2), np.full(2, -np.inf), no_shares, [], [])

    def first(self, most: int) -> list[Product]:
        return sorted(self.first_unmarked + self.first_marked)[:most]


@dataclass(frozen=True)
class ProductSearch:
    """Signals, and the window in which their products are sought.

    Frequencies and widths are whole numbers in any one unit. With `weight_db` None, a product
    counts if it overlaps the window and Σ|c|·level − k ≥ 0 (GOST R 55898, section 7). Otherwise
    every product that touches the window counts, at Σ|c|·level + weight_db[|c1|, |c2|, |c3|].
    """

    transmitter: Ints
    frequency: Ints
    width: Ints
    level_db: Floats
    highest_order: Ints
    highest_coefficient: int
    centre: int
    window: int
    weight_db: Floats | None = None

    @property
    def look_ups(self) -> int:
        return 4 * int(self._ranking.partners.sum()) if self._ranking else 0

    def among(self, chosen: Flags) -> "ProductSearch":
        """The same search for some of its signals."""
        columns = ("transmitter", "frequency", "width", "level_db", "highest_order")
        return replace(self, **{name: getattr(self, name)[chosen] for name in columns})

    def run(
        self, marked: Flags, most: int, *, lowest_order_first: bool, after: Cursor = START
    ) -> ProductTally:
        """Count every product, and keep the first `most` after a cursor, the highest score first.

        `marked` has a flag for each transmitter of the site.
        """
        if (ranking := self._ranking) is None:
            return ProductTally.empty()
        signals = SearchSignals(
            self.transmitter, self.frequency, self.width, self.level_db, self.highest_order, marked
        )
        by_threshold = self.weight_db is None
        weight_db = _NO_WEIGHTS if self.weight_db is None else self.weight_db
        key_per_order = KEYS_PER_ORDER if lowest_order_first else 0
        question = SearchQuery(
            self.centre, self.window, by_threshold, weight_db, most, key_per_order, *after
        )
        steps = len(ranking.terms) * 10 + self.look_ups * (1 + len(ranking.terms) // 50)
        by_order, groups, watts, cure_db, shares, listed = compiler.SEARCH.for_steps(steps)(
            signals, ranking, question
        )
        return ProductTally(
            by_order, groups, watts, cure_db, shares, *_products(listed, key_per_order)
        )

    @cached_property
    def _ranking(self) -> Ranking | None:
        """The gate is |c|·level where level decides, and −|c| where only the order does.

        None if no three terms reach the floor.
        """
        if len(self.transmitter) < 2:
            return None
        highest_order = int(self.highest_order.max())
        multiples = min(self.highest_coefficient, highest_order - 1)
        if self.weight_db is None:
            # Wider than the final test, so that rounding never prunes a product at its limit.
            per_signal, floor = self.level_db, -10 * EQUAL_WITHIN_DB
        else:
            per_signal, floor = np.full(len(self.transmitter), -1.0), -float(highest_order)
        # Negated, so that they sort from the strongest.
        lack = np.zeros(len(per_signal) * multiples + 1)
        lack[:-1] = (per_signal[:, None] * np.arange(-1.0, -multiples - 1, -1)).ravel()
        terms = lack.argsort(kind="stable")
        lack = lack[terms]
        useful = max(3, lack.searchsorted(-floor - lack[0] - lack[1], side="right"))
        terms, lack = terms[:useful], lack[:useful]
        strong_enough = lack.searchsorted(-floor - lack[:-1] - lack[1:], side="right")
        partners = np.minimum(strong_enough, np.arange(useful - 1))
        # Only the leading term and those at the end have no partners.
        if not (seconds := np.count_nonzero(partners)):
            return None
        return Ranking(terms, multiples, -lack, partners[: seconds + 1], floor)


def _products(listed: Ints, key_per_order: int) -> tuple[list[Product], list[Product]]:
    """The kernel's rows in their order: those without a marked transmitter, and those with one."""
    by_mark: tuple[list[Product], list[Product]] = [], []
    for key, signed, mark, first, second, third, c1, c2, c3 in sorted(listed.tolist()):
        score_db = ((abs(c1) + abs(c2) + abs(c3)) * key_per_order - key) / STEPS_PER_DB
        members = (first, second, third) if c3 else (first, second)
        coefficients = (c1, c2, c3) if c3 else (c1, c2)
        by_mark[mark].append(Product((key, signed), members, coefficients, score_db))
    return by_mark


def start_of_order(order: int) -> Cursor:
    """The cursor just before the first product of an order, when the lowest order comes first."""
    return order * KEYS_PER_ORDER - KEYS_PER_ORDER // 2, 0
