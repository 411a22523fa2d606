"""The inner loops of the sum of products: plain Python that Numba compiles unchanged.

A *stage* is a place where signals mix. A *pattern* is the |c| of a product's leading, second and
third signal; the third is 0 in a product of two. Each stage ranks its signals by level, so every
loop ends at the first product that would lie too far below the sum so far.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.units import Flags, Floats, Ints

_DB_PER_NEPER = 10 / math.log(10)


class Signals(NamedTuple):
    """`bonus_db[s, c]` is what a noise-like signal adds with the coefficient c."""

    frequency: Ints
    width: Ints
    bonus_db: Floats
    present: Flags


class Stages(NamedTuple):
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


class Question(NamedTuple):
    """Products count down to `depth_db` below `background_w` and the sum so far."""

    centre: int
    window: int
    patterns: Ints
    weight_db: Floats
    background_w: float
    depth_db: float


class Totals(NamedTuple):
    """`watts` holds the sum, and `floor_dbw` the least level that counts and that is kept.

    A row of `kept` is a stage, three signals and their three coefficients.
    """

    watts: Floats
    floor_dbw: Floats
    by_signal_w: Floats
    kept: Ints
    kept_dbw: Floats


def add_product(
    signals: Signals,
    question: Question,
    totals: Totals,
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


def sum_behind_lead(
    signals: Signals,
    stages: Stages,
    question: Question,
    totals: Totals,
    place: tuple[int, int, int, int],
    most_bonus_db: float,
) -> bool:
    """The products of a leading signal with those ranked from `start`. False if none can count."""
    pattern, stage, lead, start = place
    a, b, c = question.patterns[pattern]
    gain_db, ranked, bonus_db = stages.gain_db[stage], stages.ranked[stage], signals.bonus_db
    frequency, width, count, centre = signals.frequency, signals.width, len(ranked), question.centre
    lead_db = gain_db[start - 1] if start else 0.0
    arriving_dbw = stages.reference_dbw[stage] + stages.out_db[stage]
    head_dbw = stages.base_dbw[stage] + stages.out_db[stage] + question.weight_db[pattern]
    head_dbw += a * lead_db
    for j in range(start, count - (1 if c else 0)):
        second = np.int64(ranked[j])
        pair_dbw = head_dbw + b * gain_db[j]
        next_db = gain_db[j + 1] if c else gain_db[j]
        most_dbw = pair_dbw + most_bonus_db + (c * next_db if c else 0.0)
        if not min(most_dbw, arriving_dbw + next_db) >= totals.floor_dbw[0]:
            return j > start
        above = a * frequency[lead] + b * frequency[second]
        below = abs(a * frequency[lead] - b * frequency[second])
        reach = a * width[lead] + b * width[second] + question.window
        # Nearly all products miss the channel, and that is the cheapest thing to know of them.
        if not c and 2 * min(abs(above - centre), abs(below - centre)) >= reach:
            continue
        if not signals.present[second]:
            continue
        pair_bonus_db = bonus_db[lead, a] + bonus_db[second, b]
        if not c:
            level_dbw = min(pair_dbw + pair_bonus_db, arriving_dbw + min(lead_db, next_db))
            add_product(
                signals, question, totals, stage, (lead, second, second), (a, b, c), level_dbw
            )
            continue
        for k in range(j + 1, count):
            third = np.int64(ranked[k])
            level_dbw = pair_dbw + c * gain_db[k]
            weakest_dbw = arriving_dbw + min(lead_db, gain_db[k])
            if not min(level_dbw + most_bonus_db, weakest_dbw) >= totals.floor_dbw[0]:
                break
            step = c * frequency[third]
            miss = min(
                min(abs(above + step - centre), abs(abs(above - step) - centre)),
                min(abs(below + step - centre), abs(abs(below - step) - centre)),
            )
            if 2 * miss < reach + c * width[third] and signals.present[third]:
                level_dbw = min(level_dbw + pair_bonus_db + bonus_db[third, c], weakest_dbw)
                add_product(
                    signals, question, totals, stage, (lead, second, third), (a, b, c), level_dbw
                )
    return True


def sum_products(signals: Signals, stages: Stages, question: Question, totals: Totals) -> None:
    top_bonus_db = np.zeros(signals.bonus_db.shape[1])
    for signal in range(len(signals.bonus_db)):
        for multiple in range(len(top_bonus_db)):
            top_bonus_db[multiple] = max(top_bonus_db[multiple], signals.bonus_db[signal, multiple])
    for pattern in range(len(question.patterns)):
        most_bonus_db = 0.0
        for multiple in question.patterns[pattern]:
            most_bonus_db += top_bonus_db[multiple]
        for stage in stages.order:
            has_own = stages.own[stage] >= 0
            for rank in range(1 if has_own else stages.ranked.shape[1]):
                lead = stages.own[stage] if has_own else np.int64(stages.ranked[stage, rank])
                if not signals.present[lead]:
                    continue
                place = (pattern, stage, lead, 0 if has_own else rank + 1)
                if not sum_behind_lead(signals, stages, question, totals, place, most_bonus_db):
                    break


INNER = (add_product, sum_behind_lead)
