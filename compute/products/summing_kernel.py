"""The inner loops of the sum of products: plain Python that Numba compiles unchanged.

A *stage* is a place where signals mix. A *pattern* is the |c| of a product's leading, second and
third signal; the third is 0 in a product of two. Each stage ranks its signals by level, so every
loop ends at the first product that would lie too far below the sum so far. A loop is
skipped where no signal at all lies on a frequency that would bring its product into the channel.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.units import Flags, Floats, Ints

_DB_PER_NEPER = 10 / math.log(10)
# Trying this many signals costs as much as searching the spectrum for one that may land.
_WORTH_A_SEARCH = 12


class SumSignals(NamedTuple):
    """`bonus_db[s, c]` is what a noise-like signal adds with the coefficient c."""

    frequency: Ints
    width: Ints
    bonus_db: Floats
    present: Flags


class Spectrum(NamedTuple):
    """What holds of all the signals together.

    `low` has twice the lower edge of each band, rising, and `highest_so_far` twice the highest
    upper edge up to there. `top_bonus_db` is the greatest bonus with each coefficient.
    """

    low: Ints
    highest_so_far: Ints
    top_bonus_db: Floats


class MixingStages(NamedTuple):
    """A product has `base_dbw` + Σ|c|·`gain_db`, and is no stronger than its weakest signal.

    A signal's level is its gain + `reference_dbw`, and both it and a product change by `out_db`
    on the way to the receiver. A stage with its `own` carrier has that in every product, at a
    gain of 0. `order` lists the stages to visit. Each row of `ranked` has a stage's signals, the
    strongest first, and that of `gain_db` their gains in the same order.
    """

    gain_db: Floats
    ranked: NDArray[np.int32]
    own: Ints
    base_dbw: Floats
    reference_dbw: Floats
    out_db: Floats
    order: Ints


class SumQuery(NamedTuple):
    """Products count down to `depth_db` below `background_w` and the sum so far."""

    centre: int
    window: int
    patterns: Ints
    weight_db: Floats
    background_w: float
    depth_db: float


class SumTotals(NamedTuple):
    """`watts` holds the sum, and `floor_dbw` the least level that counts and that is kept.

    A row of `kept` is a stage, three signals and their three coefficients. With a finite
    `counted_above_dbw` nothing is summed: `count` holds the number of products above that level.
    """

    watts: Floats
    floor_dbw: Floats
    by_signal_w: Floats
    kept: Ints
    kept_dbw: Floats
    counted_above_dbw: float
    count: Ints


class Lead(NamedTuple):
    """A product's leading signal. `head_dbw` is the level without the signals from `next_rank`."""

    stage: int
    signal: int
    next_rank: int
    gain_db: float
    head_dbw: float
    arriving_dbw: float
    most_bonus_db: float


def add_product(
    signals: SumSignals,
    question: SumQuery,
    totals: SumTotals,
    stage: int,
    members: tuple[int, int, int],
    multiples: tuple[int, int, int],
    level_dbw: float,
) -> None:
    """Add each signed form of a product that overlaps the window, by the share that does."""
    (first, second, third), (a, b, c) = members, multiples
    frequency, width, window = signals.frequency, signals.width, question.window
    band = a * width[first] + b * width[second] + c * width[third]
    for signs in range(4 if c else 2):
        signed_b, signed_c = b * (1 - 2 * (signs & 1)), c * (1 - (signs & 2))
        total = a * frequency[first] + signed_b * frequency[second] + signed_c * frequency[third]
        # Twice the overlap, which keeps half-widths whole.
        overlap = min(band + window - 2 * abs(abs(total) - question.centre), 2 * min(band, window))
        if overlap <= 0:
            continue
        inside_dbw = level_dbw - _DB_PER_NEPER * math.log(2 * band / overlap)
        if inside_dbw < totals.floor_dbw[0]:
            continue
        is_counting = totals.counted_above_dbw < math.inf
        if is_counting:
            totals.count[0] += inside_dbw > totals.counted_above_dbw
        else:
            watts = math.exp(inside_dbw / _DB_PER_NEPER)
            totals.watts[0] += watts
            so_far_dbw = _DB_PER_NEPER * math.log(totals.watts[0] + question.background_w)
            totals.floor_dbw[0] = so_far_dbw - question.depth_db
            share_w = watts / (3 if c else 2)
            totals.by_signal_w[first] += share_w
            totals.by_signal_w[second] += share_w
            totals.by_signal_w[third] += share_w if c else 0.0
        if inside_dbw > totals.floor_dbw[1]:
            row, sign = totals.kept_dbw.argmin(), -1 if total < 0 else 1
            for column, value in enumerate((stage, first, second, third)):
                totals.kept[row, column] = value
            for column, value in enumerate((a, signed_b, signed_c)):
                totals.kept[row, 4 + column] = sign * value
            totals.kept_dbw[row] = inside_dbw
            totals.floor_dbw[1] = totals.kept_dbw[totals.kept_dbw.argmin()]
            if is_counting:
                needed_dbw = min(totals.counted_above_dbw, totals.floor_dbw[1])
                totals.floor_dbw[0] = max(totals.floor_dbw[0], needed_dbw)


def any_may_land(spectrum: Spectrum, multiple: int, rest: int, reach: int, centre: int) -> bool:
    """Whether any signal, taken `multiple` times, may bring the sum `rest` into the window."""
    for target in (abs(rest - centre), rest + centre):
        # A search for the last band that starts low enough, with no branch to mispredict.
        last, left = 0, len(spectrum.low)
        while left > 1:
            half = left >> 1
            last += half * (multiple * spectrum.low[last + half] < 2 * target + reach)
            left -= half
        starts_below = multiple * spectrum.low[last] < 2 * target + reach
        if starts_below and multiple * spectrum.highest_so_far[last] > 2 * target - reach:
            return True
    return False


def sum_pairs(
    signals: SumSignals,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
    lead: Lead,
    multiples: tuple[int, int, int],
) -> None:
    a, b, _ = multiples
    gain_db, ranked, bonus_db = (
        stages.gain_db[lead.stage],
        stages.ranked[lead.stage],
        signals.bonus_db,
    )
    first, centre = lead.signal, question.centre
    rest, reach = a * signals.frequency[first], a * signals.width[first] + question.window
    for j in range(lead.next_rank, len(ranked)):
        second, pair_dbw = np.int64(ranked[j]), lead.head_dbw + b * gain_db[j]
        most_dbw = min(pair_dbw + lead.most_bonus_db, lead.arriving_dbw + gain_db[j])
        if not most_dbw >= totals.floor_dbw[0]:
            return
        step = b * signals.frequency[second]
        miss = min(abs(rest + step - centre), abs(abs(rest - step) - centre))
        if 2 * miss < reach + b * signals.width[second] and signals.present[second]:
            level_dbw = min(
                pair_dbw + (bonus_db[first, a] + bonus_db[second, b]),
                lead.arriving_dbw + min(lead.gain_db, gain_db[j]),
            )
            members = (first, second, second)
            add_product(signals, question, totals, lead.stage, members, multiples, level_dbw)


def sum_triples(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
    lead: Lead,
    multiples: tuple[int, int, int],
) -> None:
    a, b, c = multiples
    gain_db, ranked, bonus_db = (
        stages.gain_db[lead.stage],
        stages.ranked[lead.stage],
        signals.bonus_db,
    )
    frequency, width, count = signals.frequency, signals.width, len(ranked)
    first, centre, most_bonus_db = lead.signal, question.centre, lead.most_bonus_db
    for j in range(lead.next_rank, count - 1):
        second, pair_dbw = np.int64(ranked[j]), lead.head_dbw + b * gain_db[j]
        most_dbw = pair_dbw + most_bonus_db + c * gain_db[j + 1]
        if not min(most_dbw, lead.arriving_dbw + gain_db[j + 1]) >= totals.floor_dbw[0]:
            return
        if not signals.present[second]:
            continue
        above = a * frequency[first] + b * frequency[second]
        below = abs(a * frequency[first] - b * frequency[second])
        reach = a * width[first] + b * width[second] + question.window
        far = j + _WORTH_A_SEARCH
        is_long = far < count and pair_dbw + c * gain_db[far] + most_bonus_db >= totals.floor_dbw[0]
        if is_long and not (
            any_may_land(spectrum, c, above, reach, centre)
            or any_may_land(spectrum, c, below, reach, centre)
        ):
            continue
        pair_bonus_db = bonus_db[first, a] + bonus_db[second, b]
        for k in range(j + 1, count):
            third, level_dbw = np.int64(ranked[k]), pair_dbw + c * gain_db[k]
            weakest_dbw = lead.arriving_dbw + min(lead.gain_db, gain_db[k])
            if not min(level_dbw + most_bonus_db, weakest_dbw) >= totals.floor_dbw[0]:
                break
            step = c * frequency[third]
            miss = min(
                min(abs(above + step - centre), abs(abs(above - step) - centre)),
                min(abs(below + step - centre), abs(abs(below - step) - centre)),
            )
            if 2 * miss < reach + c * width[third] and signals.present[third]:
                level_dbw = min(level_dbw + pair_bonus_db + bonus_db[third, c], weakest_dbw)
                members = (first, second, third)
                add_product(signals, question, totals, lead.stage, members, multiples, level_dbw)


def sum_products(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
) -> None:
    gain_db, count = stages.gain_db, stages.ranked.shape[1]
    for pattern in range(len(question.patterns)):
        a, b, c = question.patterns[pattern]
        top_db = spectrum.top_bonus_db
        most_bonus_db = top_db[a] + top_db[b] + top_db[c]
        for stage in stages.order:
            own, out_db = stages.own[stage], stages.out_db[stage]
            arriving_dbw = stages.reference_dbw[stage] + out_db
            base_dbw = stages.base_dbw[stage] + out_db + question.weight_db[pattern]
            # The rank of the second signal at which the products of each lead start.
            for start in range(
                1 if own < 0 else 0, min(count if own < 0 else 1, count - min(c, 1))
            ):
                first = np.int64(stages.ranked[stage, start - 1]) if start else own
                lead_db = gain_db[stage, start - 1] if start else 0.0
                head_dbw, last_db = base_dbw + a * lead_db, gain_db[stage, start + min(c, 1)]
                most_dbw = head_dbw + b * gain_db[stage, start] + most_bonus_db
                most_dbw += c * last_db if c else 0.0
                if not min(most_dbw, arriving_dbw + last_db) >= totals.floor_dbw[0]:
                    break
                if not signals.present[first]:
                    continue
                lead = Lead(stage, first, start, lead_db, head_dbw, arriving_dbw, most_bonus_db)
                if c:
                    sum_triples(signals, spectrum, stages, question, totals, lead, (a, b, c))
                    continue
                rest, reach = (
                    a * signals.frequency[first],
                    a * signals.width[first] + question.window,
                )
                if any_may_land(spectrum, b, rest, reach, question.centre):
                    sum_pairs(signals, stages, question, totals, lead, (a, b, c))


INNER = (add_product, any_may_land, sum_pairs, sum_triples)
