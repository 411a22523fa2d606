"""Intermodulation by plain enumeration, in exact fractions. It shares no code with the search."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, product


@cache
def vectors(size, largest, max_order):
    """One of each vector and its negative."""
    signed = [c for c in range(-largest, largest + 1) if c]
    every = product(signed, repeat=size)
    return [v for v in every if v[0] > 0 and sum(map(abs, v)) <= max_order]


def products(signals, largest, max_order):
    """`signals` maps an id to (frequency, width, level). Yields (members, frequency, width, Σ)."""
    for size in (2, 3):
        for names in combinations(sorted(signals), size):
            for vector in vectors(size, largest, max_order):
                frequency = width = level = 0
                for name, c in zip(names, vector, strict=True):
                    frequency += c * signals[name][0]
                    width += abs(c) * signals[name][1]
                    level += abs(c) * signals[name][2]
                yield tuple(zip(names, vector, strict=True)), abs(frequency), width, level


def identity(finding):
    """A listed product in the form that `products` gives."""
    members = sorted(zip(finding["transmitters"], finding["coefficients"], strict=True))
    sign = 1 if members[0][1] > 0 else -1
    return tuple((name, sign * c) for name, c in members)


def gost_failures(signals, centre, window, max_order=18):
    failures = {}
    for members, frequency, width, level in products(signals, 6, max_order):
        if 2 * abs(frequency - centre) >= width + window:
            continue
        low = max(frequency - Fraction(width, 2), centre - Fraction(window, 2))
        high = min(frequency + Fraction(width, 2), centre + Fraction(window, 2))
        excess = level - 10 * math.log10(width / (high - low))
        if excess >= -1e-9:
            failures[members] = excess
    return failures


def course_levels(signals, centre, window, max_order, coefficient_db=-6):
    levels = {}
    for members, frequency, width, level in products(signals, max_order - 1, max_order):
        if 2 * abs(frequency - centre) <= width + window:
            order = sum(abs(c) for _, c in members)
            ways = math.factorial(order)
            for _, c in members:
                ways //= math.factorial(abs(c))
            weight = 20 * math.log10(ways / math.comb(order, order // 2))
            levels[members] = level - (order - 1) * coefficient_db / 2 + weight
    return levels
