"""Passive intermodulation by its formulas, product by product. It shares no code with `compute`."""

import math
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement

from tests.support.references.plain_formulas import (
    convolved_share,
    db,
    hz,
    noise_likeness,
    watts,
    width,
)

TEST_CARRIER_DBW = db(20)
EXPONENTS, SECOND_ORDER_DB = (2.0, 2.4, 2.8), (-10, 0, 20)


@cache
def landing(bands, tuned, window):
    """The signals added and subtracted in each product whose band meets the channel."""

    def sums(count):
        groups = combinations_with_replacement(range(len(bands)), count)
        return [(g, sum(bands[i][0] for i in g), sum(bands[i][1] for i in g)) for g in groups]

    by_count = [sums(count) for count in range(8)]
    return [
        (added, subtracted, plus - minus - tuned)
        for order in (2, 3, 5, 7)
        for count in range(1, order + 1)
        for added, plus, plus_band in by_count[count]
        for subtracted, minus, minus_band in by_count[order - count]
        if 2 * abs(plus - minus - tuned) < plus_band + minus_band + window
    ]


@cache
def two_tones(order, p):
    """The power of one line of x·|x|^(p − 1) for x = 2 cos θ, by integration."""
    angles = [(step + 0.5) * math.pi / 8000 for step in range(4000)]
    return (sum((2 * math.cos(a)) ** p * math.cos(order * a) for a in angles) / len(angles)) ** 2


def odd_law(order, p, noisy, steady):
    k = order // 2
    laguerre = (
        math.gamma((p + 3) / 2) * math.gamma((1 - p) / 2 + k) / math.gamma((1 - p) / 2)
    ) ** 2
    of_tones = laguerre / (math.factorial(k) * math.factorial(k + 1)) ** 2
    load_of_tones = (two_tones(order, p) / of_tones) ** (1 / (p - order))
    load = noisy + steady * load_of_tones / (1 / (k + 1) + 1 / (k + 2))
    return laguerre / two_tones(3, p) * load ** (p - order)


def junction_products(carriers, rx, case, least_dbc):
    """For (transmitter, dBW) in one antenna: each product's transmitters and its level.

    The levels are in dB against the antenna's two-tone test, and go down to `least_dbc`.
    """
    signals = [t for t, _ in carriers]
    powers = [watts(dbw - TEST_CARRIER_DBW) for _, dbw in carriers]
    likeness = [noise_likeness(t) for t in signals]
    bands = tuple((hz(t), width(t)) for t in signals)
    for added, subtracted, offset in landing(bands, hz(rx), width(rx)):
        taken, level, steady, noisy = Counter(added + subtracted), 1, 0, 0
        for i, power in enumerate(powers):
            plus, minus = added.count(i), subtracted.count(i)
            as_tone = 0 if plus and minus else 1 / math.factorial(taken[i]) ** 2
            as_noise = 1 / math.factorial(plus) / math.factorial(minus)
            level *= power ** taken[i] * (likeness[i] * as_noise + (1 - likeness[i]) * as_tone)
            noisy += power * (likeness[i] if taken[i] else 1)
            steady += power * (1 - likeness[i]) / (taken[i] + 1) if taken[i] else 0
        if (order := taken.total()) == 2:
            level *= watts(SECOND_ORDER_DB[case])
        else:
            laws = [odd_law(order, p, noisy, steady) for p in EXPONENTS]
            level *= (min(laws), laws[1], max(laws))[case]
        if level > watts(least_dbc):
            share = convolved_share(offset, [bands[i][1] for i in added + subtracted], width(rx))
            yield [signals[i] for i in taken], db(level * share)
