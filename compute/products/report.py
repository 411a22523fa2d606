"""A search's totals and products, as the result states them."""

from collections import Counter
from collections.abc import Callable
from typing import cast

import numpy as np

from compute.physics.scene import Scene
from compute.products.search import Product, ProductTally
from compute.results.result import Finding, Intermod, PlannedIntermod, ProductCounts
from compute.units import Ints


def product_identity(scene: Scene, product: Product) -> Finding:
    """The keys that name a product; each method adds its own figures."""
    frequency_hz = order = 0
    for member, coefficient in zip(product.members, product.coefficients, strict=True):
        frequency_hz += coefficient * scene.frequency_hz.item(member)
        order += abs(coefficient)
    return {
        "mechanism": "intermod",
        "transmitters": [scene.ids[member] for member in product.members],
        "coefficients": list(product.coefficients),
        "order": order,
        "frequency_mhz": frequency_hz / 1e6,
    }


def intermod_summary(scene: Scene, tally: ProductTally) -> Intermod:
    counts = _counts(tally.by_order.sum(axis=0), int(tally.groups.sum()))
    involved = tally.by_transmitter.nonzero()[0]
    shares = dict(zip(scene.names(involved), tally.by_transmitter[involved].tolist(), strict=True))
    return cast(Intermod, {**counts, "by_transmitter": shares})


def planned_summary(tally: ProductTally, describe: Callable[[Product], Finding]) -> PlannedIntermod:
    return {
        **_counts(tally.by_order[1], int(tally.groups[1])),
        "worst": [describe(product) for product in tally.first_marked],
    }


def listed_summary(products: list[Finding]) -> Intermod:
    """The totals of products that are all listed."""
    shares = Counter(name for product in products for name in product["transmitters"])
    return cast(Intermod, {**listed_counts(products), "by_transmitter": dict(shares)})


def listed_counts(products: list[Finding]) -> ProductCounts:
    by_order = np.bincount([product["order"] for product in products])
    return _counts(by_order, len({frozenset(product["transmitters"]) for product in products}))


def _counts(by_order: Ints, groups: int) -> ProductCounts:
    counts = {order: count for order, count in enumerate(by_order.tolist()) if count}
    return {
        "products": sum(counts.values()),
        "by_order": {str(order): count for order, count in counts.items()},
        "lowest_order": min(counts, default=None),
        "groups": groups,
    }
