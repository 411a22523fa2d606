"""The sum of the products that fall into one channel, and the strongest of them."""

import math
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.products import compiler
from compute.products.spectrum_kernel import channel_share
from compute.products.sum_shapes import (
    ROW_LENGTH,
    MixingStages,
    Spectrum,
    SumQuery,
    SumSignals,
    SumTotals,
)
from compute.products.summing_kernel import floor_dbw
from compute.units import Floats, Ints

MOST_KEPT = 48
# Sectors repeat their frequencies, and so the same products fall into the same channels.
_known_share = lru_cache(maxsize=4096)(channel_share)


class ProductSum(NamedTuple):
    """A row of `strongest` is a stage, three signals, their coefficients and self-mixing."""

    watts: float
    by_signal_w: Floats
    strongest: Ints
    strongest_dbw: Floats


class Census(NamedTuple):
    """Count the products above `limit_dbw`, and keep the strongest down to `least_dbw`."""

    limit_dbw: float
    least_dbw: float
    most_kept: int


@cache
def patterns_of(orders: Iterable[int]) -> Ints:
    """How often a product takes each of one, two or three signals, the lowest order first."""
    return np.array(
        [
            (first, order - first - third, third)
            for order in orders
            for third, first in product(range(order - 1), range(1, order + 1))
            if first + third < order or not third
        ]
    )


def ranked_signals(gain_db: Floats) -> tuple[Floats, NDArray[np.int32]]:
    """Each stage's gains from the greatest down, and the signals that have them."""
    ranked = np.argsort(-gain_db, axis=1, kind="stable")
    in_rows = ranked + gain_db.shape[1] * np.arange(len(ranked))[:, None]
    return gain_db.take(in_rows), ranked.astype(np.int32)


def spectrum_of(frequency: Ints, width: Ints, bonus_db: Floats) -> Spectrum:
    top_db, is_noise = bonus_db.max(axis=0), np.isfinite(bonus_db[:, 2, 1])
    return Spectrum(
        *_rising_edges(frequency, width),
        np.column_stack([top_db[:, 0], top_db.max(axis=1)]),
        *_rising_edges(frequency[is_noise], width[is_noise]),
        int(width[is_noise].max(initial=0)),
    )


def _rising_edges(frequency: Ints, width: Ints) -> tuple[Ints, Ints]:
    low, high = 2 * frequency - width, 2 * frequency + width
    rising = low.argsort()
    return low[rising], np.maximum.accumulate(high[rising])


def channel_shares_db(
    product_hz: Ints, channel: tuple[int, int], widths_hz: Ints, coefficients: Ints, multiples: Ints
) -> Floats:
    """`channel_share` of products that overlap the channel, with a row of three signals each."""
    rows = zip(*(c.tolist() for c in (product_hz, widths_hz, coefficients, multiples)), strict=True)
    return 10 * np.log10([_known_share(hz, channel, *map(tuple, rest)) for hz, *rest in rows])


def sum_of_products(
    signals: SumSignals, spectrum: Spectrum, stages: MixingStages, question: SumQuery
) -> ProductSum:
    count, present = len(signals.present), int(np.count_nonzero(signals.present))
    if not present or not len(stages.order):
        return _nothing(count)
    census = Census(math.inf, floor_dbw(question, 0.0), MOST_KEPT)
    totals = _searched(signals, spectrum, stages, question, census)
    if totals.kept_dbw[0] == -np.inf:
        return _nothing(count)
    found = _strongest_first(totals)
    return ProductSum(
        totals.watts.item(), totals.by_signal_w, totals.kept[found], totals.kept_dbw[found]
    )


def count_of_products(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    census: Census,
) -> tuple[int, Ints]:
    """The exact number of products above the limit, and the strongest as rows of the kernel."""
    totals = _searched(signals, spectrum, stages, question, census)
    return totals.counted.item(), totals.kept[_strongest_first(totals)]


def _searched(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    census: Census,
) -> SumTotals:
    totals = SumTotals(
        watts=np.zeros(1),
        floor_dbw=np.array([census.least_dbw, -np.inf]),
        by_signal_w=np.zeros(len(signals.present)),
        kept=np.zeros((census.most_kept, ROW_LENGTH), np.int64),
        kept_dbw=np.full(census.most_kept, -np.inf),
        counted_above_dbw=float(census.limit_dbw),
        counted=np.zeros(1, np.int64),
    )
    steps = len(question.patterns) * int(np.count_nonzero(signals.present)) ** 3 // 6
    compiler.SUMMING.for_steps(steps)(signals, spectrum, stages, question, totals)
    return totals


def _strongest_first(totals: SumTotals) -> Ints:
    return (-totals.kept_dbw).argsort(kind="stable")[: np.isfinite(totals.kept_dbw).sum()]


@lru_cache(maxsize=16)
def _nothing(signals: int) -> ProductSum:
    return ProductSum(0.0, np.zeros(signals), np.zeros((0, ROW_LENGTH), np.int64), np.zeros(0))
