"""Intermodulation by the power series, wherever it is made."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeVar

# An array of levels, or anything else that adds and scales as one does.
Level = TypeVar("Level", bound=Any)


def product_dbw(signals: Iterable[tuple[Any, Level]], reference_dbw: Any) -> Level:
    """Σ|c|·P − (Σ|c| − 1)·reference, for signals given as (|c|, P in dBW).

    In a receiver the reference is its intercept point. In an output stage it is the stage's own
    power, the signals are the others that enter it, and the conversion loss is still to come off.
    It holds for small signals: near compression it overstates the level.
    """
    (order, level_dbw), *others = signals
    total_dbw = level_dbw * order
    for times, level_dbw in others:
        total_dbw, order = total_dbw + level_dbw * times, order + times
    return total_dbw + reference_dbw * (1 - order)


def multinomial(multiples: Sequence[int]) -> int:
    """How often the power series of order Σ|c| yields the product."""
    return math.factorial(sum(multiples)) // math.prod(map(math.factorial, multiples))


@lru_cache(maxsize=1024)
def above_two_tones_db(multiples: tuple[int, ...]) -> float:
    """A product's weight against 2·f1 − f2, which data sheets measure. f1 + f2 − f3 has 6 dB."""
    return 20 * math.log10(multinomial(multiples) / 3)


def high_order_weight_db(multiples: tuple[int, ...], range_db: float) -> float:
    """What a real front end makes of a product of order n ≥ 3, against GOST's excess for it.

    −(n − 3)·(D/2 + 4) + 20 lg(multinomial / 3), where D is the range for intermodulation. It
    follows a simulated tanh front end, to order 11.
    """
    return -(sum(multiples) - 3) * (range_db / 2 + 4) + above_two_tones_db(multiples)
