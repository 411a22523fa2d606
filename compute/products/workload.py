"""A search's likely cost, to refuse an endless one and to choose threads. No result uses it."""

from collections.abc import Callable, Sequence
from math import comb

import numpy as np

from compute import limits
from compute.messages import InputError, Message
from compute.products.search import ProductSearch

# Steps that two cores make in a second, to put the refusal in hours.
STEPS_PER_SECOND = 1e8
_LONG_FROM_LOOK_UPS = 30_000
_RECEIVERS_TRIED = 24
_PRODUCTS_TRIED = 20_000
# The most coefficient vectors for three transmitters: the course's, to order 13.
_MOST_VECTORS = 4 * comb(13, 3)


def refuse_endless_search(
    transmitters: int, receivers: Sequence[str], search_of: Callable[[str], ProductSearch | None]
) -> None:
    if comb(transmitters + 1, 3) * _MOST_VECTORS * len(receivers) <= limits.MAX_SEARCH_STEPS:
        return
    random = np.random.default_rng(0)
    tried = random.permutation(len(receivers))[:_RECEIVERS_TRIED]
    searches = (search_of(receivers[index]) for index in tried)
    steps = sum(estimated_steps(search, random) for search in searches if search)
    refuse_endless_steps(steps * len(receivers) / len(tried))


def refuse_endless_steps(steps: float) -> None:
    """Raise InputError if a search of so many steps would take many hours."""
    if steps > limits.MAX_SEARCH_STEPS:
        raise InputError.of(
            Message(
                "the intermodulation search would take about %(hours)s hours on two cores, past "
                "the limit of %(limit)s; lower the highest order or assess fewer radios",
                hours=round(steps / STEPS_PER_SECOND / 3600),
                limit=round(limits.MAX_SEARCH_STEPS / STEPS_PER_SECOND / 3600),
            )
        )


def are_long(searches: Sequence[ProductSearch | None]) -> bool:
    """Whether the kernel takes most of their studies' time. At a low order most pairs are idle."""
    look_ups = sum(
        s.look_ups * min(s.highest_order.max(initial=0) / 10, 1) ** 2 for s in searches if s
    )
    return bool(look_ups >= _LONG_FROM_LOOK_UPS * len(searches))


def estimated_steps(search: ProductSearch, random: "np.random.Generator") -> float:
    """Look-ups, plus the products that land in the channel, judged from random ones."""
    count = len(search.transmitter)
    if count < 3:
        return 0.0
    highest = int(search.highest_order.max())
    grid = np.indices((search.highest_coefficient,) * 3).reshape(3, -1).T + 1
    vectors = grid[grid.sum(axis=1) <= highest]
    if not len(vectors):
        return search.look_ups
    multiple = vectors[random.integers(len(vectors), size=_PRODUCTS_TRIED)]
    member = random.integers(count, size=multiple.shape)
    sign = random.choice([-1, 1], size=multiple.shape)
    frequency = np.abs((sign * multiple * search.frequency[member]).sum(axis=1))
    band = (multiple * search.width[member]).sum(axis=1)
    lands = 2 * np.abs(frequency - search.centre) <= band + search.window
    if search.weight_db is None:
        lands &= (multiple * search.level_db[member]).sum(axis=1) >= 0
    return search.look_ups + float(lands.mean()) * comb(count, 3) * 4 * len(vectors)
