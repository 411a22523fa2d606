"""The products that one transmitter would take part in, on each of many channels."""

from typing import NamedTuple

import numpy as np

from compute.products import compiler
from compute.products.kernel.shapes import HIGHEST_ORDER
from compute.products.search import START, Product, ProductSearch
from compute.products.sweep_kernel import Fixed, Hits, Swept
from compute.units import EQUAL_WITHIN_DB, Floats, Ints


class ChannelMargins(NamedTuple):
    """By channel: its margin so far, and the lowest order that fails with its excess / order."""

    margin_db: Floats
    order: Ints
    conflict_db: Floats


def sweep_products(search: ProductSearch, copies: Ints, margins: ChannelMargins) -> Hits:
    """`copies` are one transmitter on evenly spaced, rising channels; all other signals are fixed.

    Where products are judged one by one, only those count that would change a channel's rating.
    """
    count = len(copies)
    worst = np.repeat(margins.order[:, None], 6, axis=1)
    hits = Hits(-margins.margin_db, np.zeros(count), np.full(count, -np.inf), worst)
    is_copy = np.isin(search.transmitter, copies)
    if is_copy.all() or not is_copy.any():
        return hits
    own, others = search.among(is_copy), search.among(~is_copy)
    channel = np.searchsorted(copies, own.transmitter)
    level_db = np.full(count, -np.inf)
    level_db[channel] = own.level_db
    step = int(own.frequency[-1] - own.frequency[0]) // max(1, int(channel[-1] - channel[0])) or 1
    # Only these channels reach the mixer, and a lone one says nothing of the step.
    reached = slice(channel[0], channel[-1] + 1)

    by_threshold, highest_order = search.weight_db is None, int(own.highest_order[0])
    largest = min(search.highest_coefficient, highest_order - 1)
    gate, needed_db = (
        np.full(len(others.level_db), -1.0),
        np.full((largest + 1, 2 * largest + 1), -np.inf),
    )
    if by_threshold:
        gate = others.level_db + margins.margin_db.max(initial=0)
        needed_db = _needed_db(margins, level_db, largest)
    swept = Swept(
        first=int(own.frequency[0]),
        step=step,
        width=int(own.width[0]),
        highest_order=highest_order,
        level_db=level_db[reached],
        needed_db=needed_db,
        centre=search.centre,
        window=search.window,
        by_threshold=by_threshold,
        weight_db=np.zeros((1, 1, 1)) if search.weight_db is None else search.weight_db,
    )
    fixed = _fixed_terms(others, gate, largest)
    views = Hits(hits.cure_db[reached], hits.watts[reached], hits.score_db[reached], worst[reached])
    compiler.SWEEP.for_steps(largest * len(fixed.multiple) ** 2)(fixed, swept, views)
    return hits


def worst_product(hits: Hits, channel: int, transmitter: int) -> Product:
    _, *coefficients, first, second = hits.worst[channel].tolist()
    terms = sorted(zip((transmitter, first, second), coefficients, strict=True))
    members, signed = zip(*(term for term in terms if term[1]), strict=True)
    return Product(START, members, signed, hits.score_db.item(channel))


def _needed_db(margins: ChannelMargins, level_db: Floats, largest: int) -> Floats:
    """A product matters if it lowers a margin, or takes the place of a channel's conflict."""
    orders = np.arange(1, 3 * largest + 1)[:, None]
    to_lead_db = np.where(orders > margins.order, np.inf, margins.conflict_db)
    to_lead_db[orders < margins.order] = 0
    # Wider than the final test, so that rounding never prunes a product at its limit.
    score_db = orders * np.minimum(to_lead_db, -margins.margin_db) - 10 * EQUAL_WITHIN_DB
    needed_db = np.full((largest + 1, 2 * largest + 1), np.inf)
    for c in range(1, largest + 1):
        needed_db[c, 1:] = (score_db[c : c + 2 * largest] - c * level_db).min(axis=1)
    return needed_db


def _fixed_terms(search: ProductSearch, gate: Floats, largest: int) -> Fixed:
    count = len(search.transmitter)
    member = np.append(np.repeat(np.arange(count), largest), count)
    multiple = np.append(np.tile(np.arange(1, largest + 1), count), 0)
    ranked = np.argsort(-np.append(gate, 0)[member] * multiple, kind="stable")
    member, multiple = member[ranked], multiple[ranked]
    end = len(multiple)
    has_multiple = np.append(multiple, -1) == np.arange(largest + 1)[:, None]
    places = np.where(has_multiple, np.arange(end + 1), end)
    return Fixed(
        frequency=np.append(search.frequency, 0)[member] * multiple,
        width=np.append(search.width, 0)[member] * multiple,
        multiple=multiple,
        signal=np.append(search.transmitter, -1)[member],
        highest_order=np.append(search.highest_order, HIGHEST_ORDER)[member],
        level_db=np.append(search.level_db, 0)[member] * multiple,
        following=np.minimum.accumulate(places[:, :0:-1], axis=1)[:, ::-1].copy(),
    )
