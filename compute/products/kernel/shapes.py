"""What goes into the kernel, what its parts share, and what comes out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.units import Flags, Floats, Ints

Records = NDArray[np.void]

HIGHEST_ORDER = 18
# A signed term is twice the term's rank, plus one if it is negative. A product is three of them.
TERM_BITS = 20
TERM_MASK = (1 << TERM_BITS) - 1
# The list of products is sorted by a key: the order's part, less the score in these steps.
STEPS_PER_DB = 1e7
KEYS_PER_ORDER = 1 << 50
NO_KEY = 1 << 62
# Gates are rounded up to whole steps, so that rounding never prunes a product.
GATE_STEPS = 8
NO_GATE = -(1 << 40)
SMALL_GATES_UP_TO = (1 << 15) - 1
CELL_BITS = 32
ENTRY_BITS = TERM_BITS + 1

_WHOLE_FIELDS = ("frequency", "width", "gate", "multiple", "signal", "highest_order", "marked")
TERM = np.dtype([*((name, np.int64) for name in _WHOLE_FIELDS), ("level_db", np.float64)])
GRID = np.dtype([(name, np.int64) for name in ("widest", "shift", "mask", "start")])


class SearchSignals(NamedTuple):
    """The columns of a search. `marked` has a flag for each transmitter of the site."""

    transmitter: Ints
    frequency: Ints
    width: Ints
    level_db: Floats
    highest_order: Ints
    marked: Flags


class Ranking(NamedTuple):
    """The terms by falling gate, each as signal × `multiples` + |c| − 1.

    The empty term has the signal after the last. `partners[t]` is how many of the leading terms
    can open a product with `t` as its second.
    """

    terms: Ints
    multiples: int
    gate: Floats
    partners: Ints
    floor: float


class SearchQuery(NamedTuple):
    """The window, the rule by which products count, and which `most` of them to list."""

    centre: int
    window: int
    by_threshold: bool
    weight_db: Floats
    most: int
    key_per_order: int
    after_key: int
    after_terms: int


class SearchTotals(NamedTuple):
    """The first index tells products with a marked signal from the rest.

    `kept` is a max-heap of (key, signed terms). A product of an order can change neither it nor
    the cure unless its gates add up to the `bar`.
    """

    by_order: Ints
    groups: Ints
    watts: Floats
    cure_db: Floats
    kept: Ints
    bar: Ints
    by_term: Ints
    seen_groups: NDArray[np.uint8]
    first_group: int


class Firsts(NamedTuple):
    """The terms that can open a product, as columns, so that several are taken at once.

    `room` is the order that a term leaves for the others. The `share` of two terms adds up to the
    least that their product loses by being wider than the window. The rest describe a term's grid.
    """

    frequency: Ints
    gate: Ints
    room: Ints
    share: Ints
    shift: Ints
    mask: Ints
    start: Ints


class Grids(NamedTuple):
    """A bucket is a chain of `cells`, from its `head` to a stop cell.

    A cell holds an *entry*: a signed term, then a bit that is set if the pair is to be negated.
    `wanted` has, for each entry, the pair that would centre the product in the window.
    `strongest` has the gate of each bucket's first term, kept small so that it stays in the cache.
    """

    layout: Records
    wanted: Ints
    strongest: NDArray[np.int16]
    head: NDArray[np.int32]
    cells: NDArray[np.int32]


class Rows(NamedTuple):
    """Room for the work on one second term.

    A *look-up* is a first term, then a bit that is set for its difference from the second, and
    clear for their sum.
    """

    # By look-up: that frequency without its sign, and its bucket. By first term: the least gate
    # that a third must have.
    pair: Ints
    bucket: Ints
    needed: Ints
    # By open chain: its look-up and cell.
    chains: Ints
    # By product: its look-up, entry, and a bit that says whether it surely fails; its distance from
    # the centre; its width and gates without the second's; and the number of its group.
    found: Ints
    offset: Ints
    width: Ints
    gate: Ints
    group: Ints


def with_sign(value: int, signed: int) -> int:
    """The value, or its negative if the last bit of `signed` is set."""
    return (value ^ -(signed & 1)) + (signed & 1)
