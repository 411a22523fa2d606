"""The sum of the products that junctions put into one channel, and the strongest of them."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from compute.physics.junction_law import JunctionLaw
from compute.products import compiler
from compute.products.junction_kernel import (
    SLOTS,
    Carriers,
    JunctionQuery,
    JunctionTotals,
    Swept,
    walk_for,
)
from compute.products.summing import MOST_KEPT
from compute.units import Floats, Ints

# One product: each of its carriers once, with how often it is added and how often subtracted.
Mix = tuple[tuple[int, int, int], ...]

# Only carriers above this share of a test carrier make much work.
_STRONG = 0.01
_NOT_SWEPT = Swept(-1, 0.0, np.ones((1, 1)), np.ones((1, 1)))


class JunctionSum(NamedTuple):
    """`totals` as the kernel leaves them. `names` has the caller's number of each carrier."""

    totals: JunctionTotals
    names: Ints

    @property
    def watts(self) -> float:
        return float(self.totals.watts[0])

    @property
    def kept_w(self) -> Floats:
        """The strongest products, in no order; in a sweep, the strongest on each channel."""
        return self.totals.kept_w

    def mix(self, row: int) -> Mix:
        order, added, *slots = self.totals.kept[row].tolist()
        names = self.names[slots[:order]].tolist()
        plus, minus = Counter(names[:added]), Counter(names[added:])
        return tuple((name, plus[name], minus[name]) for name in sorted(set(names)))

    def strongest(self, above_w: float = 0.0, most: int = MOST_KEPT) -> list[Mix]:
        rows = (-self.kept_w).argsort(kind="stable")[:most]
        return [self.mix(row) for row in rows[self.kept_w[rows] > above_w].tolist()]


def sum_in_junctions(
    carriers: Carriers,
    law: JunctionLaw,
    query: JunctionQuery,
    transmitters: int,
    swept: Swept | None = None,
) -> JunctionTotals:
    """With `swept`, what that transmitter adds on each channel."""
    sums, rows = (swept.power.shape[1],) * 2 if swept else (1, MOST_KEPT)
    kept = np.zeros((rows, 2 + SLOTS), np.int64)
    totals = JunctionTotals(np.zeros(sums), np.zeros(transmitters), kept, np.zeros(rows))
    if count := len(carriers.power):
        # Roughly: the seventh orders of the fullest junction, and each carrier on each channel.
        fullest = int(np.bincount(carriers.junction, carriers.power > _STRONG).max())
        kernel = compiler.JUNCTIONS.for_steps(math.comb(2 * fullest + 6, SLOTS) + count * sums)
        swept = swept or _NOT_SWEPT
        kernel(carriers, law, query, swept, totals, walk_for(carriers, swept))
    return totals
