"""What goes into the sum of products and what comes out, in shapes that Numba takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.units import Flags, Floats, Ints

# A product as a row: its stage, three signals, their coefficients, and their self-mixing.
ROW_LENGTH = 10


class SumSignals(NamedTuple):
    """`bonus_db[s, n, k]` is what a signal's envelope adds where a product takes it n times.

    k is its self-mixing: k of those times it is added and k subtracted, which leaves a coefficient
    of n − 2k. `alone_db` is what it adds besides to a product of that signal alone with k = 0.
    Both are −inf where a constant envelope makes no such product.
    """

    frequency: Ints
    width: Ints
    bonus_db: Floats
    alone_db: Floats
    present: Flags


class Spectrum(NamedTuple):
    """What holds of all the signals together.

    `low` has twice the lower edge of each band, rising, and `highest_so_far` twice the highest
    upper edge up to there. The `noise_` fields are of the noise-like signals alone.
    `top_bonus_db[n]` is the greatest bonus without self-mixing, and the greatest of all.
    """

    low: Ints
    highest_so_far: Ints
    top_bonus_db: Floats
    noise_low: Ints
    noise_highest_so_far: Ints
    noise_widest: int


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
    """Products count down to `depth_db` below `background_w` and the sum so far.

    Signals mix with themselves only in the orders up to `self_mixing_up_to`.
    `crowd_db` deepens the search while the sum is near `noise_dbw`, as `floor_dbw` says.
    """

    centre: int
    window: int
    patterns: Ints
    weight_db: Floats
    background_w: float
    depth_db: float
    self_mixing_up_to: int
    crowd_db: float = 0.0
    noise_dbw: float = 0.0


class SumTotals(NamedTuple):
    """`watts` holds the sum, and `floor_dbw` the least level that counts and that is kept.

    `kept` has a row for each of the strongest. With a finite `counted_above_dbw` nothing is summed:
    `counted` holds the number of products above that level.
    """

    watts: Floats
    floor_dbw: Floats
    by_signal_w: Floats
    kept: Ints
    kept_dbw: Floats
    counted_above_dbw: float
    counted: Ints
