"""Intermodulation in the receiver, from its intercept points."""

from collections.abc import Iterator
from math import comb

import numpy as np

from compute.methods.extended.receiver import CheckedReceiver, whole_product_dbw
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.mechanisms.intermod import ProductRows, Products
from compute.products.summing import Census
from compute.results.extended import Check
from compute.results.result import CLOSE_MARGIN_DB
from compute.sitefile.models import Site
from compute.typical.figures import is_real
from compute.units import EQUAL_WITHIN_DB, Flags

CHECK = "receiver_intermod"
_INTERCEPTS = {2: "iip2_dbm", 3: "iip3_dbm"}
# How far below the limit the products of one, two and three signals are listed.
_LISTED_WITHIN_DB = {1: 1_000, 2: 1_000, 3: CLOSE_MARGIN_DB}


def checks(checked: CheckedReceiver) -> Iterator[Check]:
    """A part for each kind of product whose intercept point is given."""
    known = checked.of_known_width(CHECK)
    orders = [order for order, field in _INTERCEPTS.items() if is_real(checked.receiver, field)]
    for order in _INTERCEPTS.keys() - orders:
        checked.receiver_lacks(CHECK, _INTERCEPTS[order])
    if not checked.has_limit(CHECK):
        return
    for order in orders:
        for products in checked.products(CHECK, order):
            on_data = _signals_on_data(checked, products, known)
            fewest = 1 if checked.victim.emitters.noise_likeness[on_data].any() else 2
            if on_data.sum() >= fewest:
                for signals in range(fewest, order + 1):
                    yield _counted(checked, products, on_data, order, signals)


def most_steps(site: Site) -> int:
    """The most sets of three signals that the check may have to try on this site."""
    receivers = sum(is_real(receiver, _INTERCEPTS[3]) for receiver in site.receivers)
    return receivers * comb(len(site.transmitters), 3)


def _signals_on_data(checked: CheckedReceiver, products: Products, known: Flags) -> Flags:
    (signal,) = known.nonzero()
    levels, on_data = products.mixer.level(np.zeros_like(signal), signal), known.copy()
    on_data[signal] = checked.rest_on_data(CHECK, levels, signal[:, None])
    return on_data


def _counted(
    checked: CheckedReceiver, products: Products, among: Flags, order: int, signals: int
) -> Check:
    census = Census(
        limit_dbw=checked.limit_dbw + EQUAL_WITHIN_DB,
        least_dbw=checked.limit_dbw - _LISTED_WITHIN_DB[signals],
        most_kept=checked.most_rows,
    )
    over_limit, strongest = products.counted(TYPICAL, among, order, signals, census)
    if not len(strongest):
        return Check(receivers_assessed=1, over_limit=0, rows=[])
    listed = ProductRows.of(strongest)
    levels = products.in_channel(listed)
    both_dbw = zip(whole_product_dbw(levels), levels.total[TYPICAL], strict=True)
    rows = [checked.product_row(listed, at, *levels_dbw) for at, levels_dbw in enumerate(both_dbw)]
    return Check(receivers_assessed=1, over_limit=over_limit, rows=rows)
