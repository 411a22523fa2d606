"""Intermodulation in the receiver (course, §7.1.3 and §7.3.2)."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from compute.methods.course.screen import Screen
from compute.methods.pairs import Attenuation
from compute.methods.product_budget import signal_budgets
from compute.physics.mixing import multinomial
from compute.products.search import ProductSearch
from compute.results.budget import Budget, section, subtotal, term
from compute.sitefile.models import Receiver
from compute.units import Floats

DEFAULT_COEFFICIENT_DB = -6.0
DISTANT_HIGHEST_ORDER = 3


def conversion_db(order: int, coefficient_db: float) -> float:
    """−(n − 1)·K/2, which is the −K of (32) at order 3."""
    return -(order - 1) * coefficient_db / 2


def series_weight_db(multiples: Sequence[int]) -> float:
    """A product's weight in the power series, against the two-signal product of its order."""
    order = sum(multiples)
    return 20 * math.log10(multinomial(multiples) / math.comb(order, order // 2))


def product_level_dbw(
    multiples: Sequence[int], signals_dbw: Floats, coefficient_db: float
) -> float:
    """(32): P_IM = 2·(P1 − β1) + (P2 − β2) − K, from the signals behind the preselector.

    The course gives it for 2·f1 − f2 alone. The power series carries it to any two or three
    signals, up to order 13. `products.kernel` repeats it.
    """
    converted_db = conversion_db(sum(multiples), coefficient_db)
    return float(signals_dbw @ np.array(multiples)) + converted_db + series_weight_db(multiples)


def search(screen: Screen, max_order: int) -> ProductSearch:
    members = screen.reaches_mixer.nonzero()[0]
    distant_order = min(max_order, DISTANT_HIGHEST_ORDER)
    return ProductSearch(
        transmitter=members,
        frequency=screen.frequency[members],
        width=2 * screen.half_emission[members],
        level_db=(screen.exposure.input_dbw - screen.preselector_db)[members],
        highest_order=np.where(screen.distant[members], distant_order, max_order),
        highest_coefficient=max_order - 1,
        centre=screen.tuned,
        window=2 * screen.half_channel,
        weight_db=_weights_db(max_order, _coefficient_db(screen.exposure.receiver)),
    )


def budget(screen: Screen, members: Sequence[int], coefficients: Sequence[int]) -> Budget:
    exposure, multiples = screen.exposure, [abs(c) for c in coefficients]
    preselector = Attenuation("preselector", "33", screen.preselector_db)
    signals, weighted = signal_budgets(exposure, members, coefficients, preselector, ("32", "32"))
    coefficient_db = _coefficient_db(exposure.receiver)
    signals_dbw = (exposure.input_dbw - screen.preselector_db)[list(members)]
    rows = [
        *weighted,
        term("intermod_coefficient", conversion_db(sum(multiples), coefficient_db), "32"),
        term("multinomial", series_weight_db(multiples)),
        subtotal("product_level", product_level_dbw(multiples, signals_dbw, coefficient_db), "32"),
    ]
    return [*signals, section("product", rows)]


def _coefficient_db(receiver: Receiver) -> float:
    given_db = receiver.intermod_coefficient_db
    return DEFAULT_COEFFICIENT_DB if given_db is None else given_db


@lru_cache(maxsize=64)
def _weights_db(max_order: int, coefficient_db: float) -> Floats:
    weights_db = np.zeros((max_order,) * 3)
    for multiples in product(range(max_order), repeat=3):
        if (order := sum(multiples)) <= max_order:
            weights_db[multiples] = conversion_db(order, coefficient_db) + series_weight_db(
                multiples
            )
    return weights_db
