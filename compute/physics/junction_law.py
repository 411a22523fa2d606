"""How a junction mixes: y = x·|x|^(p − 1) for the odd orders, and a square law for the second.

Powers are in units of a test carrier, and products in units of the third order of two such tones.
A product of order n has the power

    coefficient · load^(p − n) · Π P^(times taken) / (times added! · times subtracted!)

where the load is all the power in the junction. That is exact for noise-like carriers. A carrier
of constant envelope that is taken c times has c!² in the divisor, and is never both added and
subtracted. It adds only `steady_load`/(c + 1) of its power to the load, as J_c(u) is close to
(u/2)^c/c! · exp(−u²/(4c + 4)). `steady_load` is near 1, and makes two equal tones exact.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compute.units import Floats, Ints

ORDERS = (2, 3, 5, 7)
TEST_CARRIER_W = 20.0


class JunctionLaw(NamedTuple):
    """The tables have a row for each of `orders`, and a column for each exponent p that is tried.

    A product takes its strongest level among them if `takes_strongest`, and else its weakest.
    """

    orders: Ints
    coefficient: Floats
    exponent: Floats
    steady_load: Floats
    takes_strongest: bool


def junction_law(
    exponents: Sequence[float], second_order_db: float, takes_strongest: bool
) -> JunctionLaw:
    """For exponents between 1 and 3. Two test tones give A + B at `second_order_db`."""
    second = [(10 ** (second_order_db / 10), 2.0, 1.0)] * len(exponents)
    rows = [second, *([_odd_order(order, p) for p in exponents] for order in ORDERS[1:])]
    coefficient, exponent, steady_load = np.moveaxis(np.array(rows), 2, 0).copy()
    return JunctionLaw(np.array(ORDERS), coefficient, exponent, steady_load, takes_strongest)


def _odd_order(order: int, p: float) -> tuple[float, float, float]:
    k = order // 2
    laguerre = (math.gamma((p + 3) / 2) * math.prod((1 - p) / 2 + i for i in range(k))) ** 2
    divisor = (math.factorial(k + 1) * math.factorial(k)) ** 2
    load = (_of_two_tones(order, p) * divisor / laguerre) ** (1 / (p - order))
    return laguerre / _of_two_tones(3, p), p, load / (1 / (k + 2) + 1 / (k + 1))


def _of_two_tones(order: int, p: float) -> float:
    """(k + 1)·A − k·B of two unit tones, by the Fourier series of cos·|cos|^(p − 1)."""
    halves = math.gamma((p + order) / 2 + 1) * math.gamma((p - order) / 2 + 1)
    return (math.gamma(p + 1) / halves) ** 2
