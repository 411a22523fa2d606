"""The inner loops of a sweep: the products of one signal on each of many channels.

The product search asks which triples hit one window. Here each pair of fixed terms is solved for
the channels from which the swept signal completes it, so the work does not grow with their number.
Plain Python that Numba compiles unchanged.
"""

import math
from typing import NamedTuple

from compute.units import EQUAL_WITHIN_DB, Floats, Ints

_DB_PER_NEPER = 10 / math.log(10)


class Fixed(NamedTuple):
    """Ranked terms. One empty term stands in for the third signal of a product of two.

    `following[m, t]` is the next term after `t` with the multiple m, or one past the last. Where
    products are judged one by one, it is no stronger than those before it.
    """

    frequency: Ints
    width: Ints
    multiple: Ints
    signal: Ints
    highest_order: Ints
    level_db: Floats
    following: Ints


class Swept(NamedTuple):
    """The signal stands on first + k·step. Its level is −inf where it does not reach the mixer.

    With the coefficient c, it makes a product that matters on some channel only with two terms
    whose multiples add up to n and whose levels to `needed_db[c, n]` or more.
    """

    first: int
    step: int
    width: int
    highest_order: int
    level_db: Floats
    needed_db: Floats
    centre: int
    window: int
    by_threshold: bool
    weight_db: Floats


class Hits(NamedTuple):
    """For each channel. `worst` rows are (order, three coefficients, two signals) of one product.

    `cure_db` (the greatest excess / order) and the order come in as those that are to be beaten.
    """

    cure_db: Floats
    watts: Floats
    score_db: Floats
    worst: Ints


def judge_channels(
    fixed: Fixed, swept: Swept, hits: Hits, a: int, b: int, c: int, signs: int, side: int
) -> None:
    """The channels at which side·(±a ± b + c·x) is a frequency that touches the window."""
    sign_a, sign_b = 1 - (signs & 2), 1 - 2 * (signs & 1)
    at_first = sign_a * fixed.frequency[a] + sign_b * fixed.frequency[b] + c * swept.first
    band, window = fixed.width[a] + fixed.width[b] + c * swept.width, swept.window
    reach, stride = (band + window) // 2, c * swept.step
    order = fixed.multiple[a] + fixed.multiple[b] + c
    middle = side * swept.centre - at_first
    last = min((middle + reach) // stride, len(swept.level_db) - 1)
    for k in range(max(0, -((reach - middle) // stride)), last + 1):
        total = side * (at_first + k * stride)
        # A sum of zero is met from both sides, and is one product.
        if total < 0 or (total == 0 and side < 0):
            continue
        score_db = fixed.level_db[a] + fixed.level_db[b] + c * swept.level_db[k]
        if swept.by_threshold:
            may_lead = score_db >= -EQUAL_WITHIN_DB and order <= hits.worst[k, 0]
            if not may_lead and score_db <= order * hits.cure_db[k]:
                continue
            overlap = min(band + window - 2 * abs(total - swept.centre), 2 * min(band, window))
            if overlap == 0:
                continue
            score_db -= _DB_PER_NEPER * math.log(2 * band / overlap)
            hits.cure_db[k] = max(hits.cure_db[k], score_db / order)
            if score_db < -EQUAL_WITHIN_DB or order > hits.worst[k, 0]:
                continue
            is_worse = order < hits.worst[k, 0] or score_db > hits.score_db[k]
        else:
            score_db += swept.weight_db[fixed.multiple[a], fixed.multiple[b], c]
            hits.watts[k] += math.exp(score_db / _DB_PER_NEPER)
            is_worse = score_db > hits.score_db[k]
        if is_worse:
            hits.score_db[k], hits.worst[k, 0], hits.worst[k, 1] = score_db, order, side * c
            hits.worst[k, 2] = side * sign_a * fixed.multiple[a]
            hits.worst[k, 3] = side * sign_b * fixed.multiple[b]
            hits.worst[k, 4], hits.worst[k, 5] = fixed.signal[a], fixed.signal[b]


def sweep(fixed: Fixed, swept: Swept, hits: Hits) -> None:
    frequency, multiple, level_db = fixed.frequency, fixed.multiple, fixed.level_db
    count, multiples = len(multiple), len(fixed.following)
    for c in range(1, multiples):
        lowest = c * swept.first
        highest = lowest + c * swept.step * (len(swept.level_db) - 1)
        for place in range(count * multiples):
            a, m = divmod(place, multiples)
            order = multiple[a] + m + c
            if order > min(fixed.highest_order[a], swept.highest_order):
                continue
            needed_db, b = swept.needed_db[c, order - c] - level_db[a], a
            while True:
                b = fixed.following[m, b]
                if b == count or level_db[b] < needed_db:
                    break
                if fixed.signal[a] == fixed.signal[b] or order > fixed.highest_order[b]:
                    continue
                reach = (fixed.width[a] + fixed.width[b] + c * swept.width + swept.window) // 2
                for signs in range(4):
                    if (signs & 2 and not multiple[a]) or (signs & 1 and not m):
                        continue
                    pair = frequency[a] * (1 - (signs & 2)) + frequency[b] * (1 - 2 * (signs & 1))
                    for side in (1, -1):
                        if lowest - reach <= side * swept.centre - pair <= highest + reach:
                            judge_channels(fixed, swept, hits, a, b, c, signs, side)
