"""Intermodulation in the receiver, from its intercept points."""

import math
from collections.abc import Iterator

import numpy as np

from compute.methods.extended.channel import CheckedReceiver
from compute.methods.extended.two_signals import product_entry, products_of_order
from compute.physics.mixing import above_two_tones_db, product_dbw
from compute.products.search import ProductSearch, ProductTally, start_of_order
from compute.results.extended import Check
from compute.results.result import CLOSE_MARGIN_DB
from compute.units import DBM_PER_DBW, EQUAL_WITHIN_DB, Flags

CHECK = "receiver_intermod"
TRIPLE_BEAT_DB = above_two_tones_db((1, 1, 1))


def checks(channel: CheckedReceiver) -> Iterator[Check]:
    """A part for each kind of product whose intercept point is given."""
    receiver, known = channel.receiver, channel.of_known_width(CHECK)
    channel.has(CHECK, iip2_dbm=receiver.iip2_dbm, iip3_dbm=receiver.iip3_dbm)
    if not channel.has_limit(CHECK):
        return
    if receiver.iip2_dbm is not None:
        yield _two_signals(channel, known, 2, receiver.iip2_dbm)
    if receiver.iip3_dbm is not None:
        yield _two_signals(channel, known, 3, receiver.iip3_dbm)
        yield _three_signals(channel, receiver.iip3_dbm)


def triple_search(channel: CheckedReceiver, below_limit_db: float = 0) -> ProductSearch | None:
    """Its products of order 3 are the triple beats over the limit; ignore those of order 2."""
    iip3_dbm = channel.receiver.iip3_dbm
    members = (channel.exposure.heard & (channel.emission_hz > 0)).nonzero()[0]
    if iip3_dbm is None or math.isnan(channel.limit_dbw) or len(members) < 3:
        return None
    # The search counts a product at its threshold, and here that one passes.
    sought_dbw = channel.limit_dbw - below_limit_db + 2 * EQUAL_WITHIN_DB
    each_dbw = (sought_dbw + 2 * (iip3_dbm - DBM_PER_DBW) - TRIPLE_BEAT_DB) / 3
    return ProductSearch(
        transmitter=members,
        frequency=channel.scene.frequency_hz[members],
        width=channel.emission_hz[members],
        level_db=channel.front_end_dbw[members] - each_dbw,
        highest_order=np.full(len(members), 3),
        highest_coefficient=1,
        centre=channel.receiver.frequency_hz,
        window=channel.window_hz,
    )


def _two_signals(channel: CheckedReceiver, known: Flags, order: int, intercept_dbm: float) -> Check:
    members, coefficients, share_db = products_of_order(channel, known, order)
    signals = zip(np.abs(coefficients), channel.front_end_dbw[members], strict=True)
    level_dbw = product_dbw(signals, intercept_dbm - DBM_PER_DBW)
    excess_db = level_dbw - share_db - channel.limit_dbw
    return channel.judged(
        excess_db,
        lambda at: product_entry(
            channel,
            members[:, at].tolist(),
            coefficients[:, at].tolist(),
            level_dbw[at],
            excess_db[at],
        ),
    )


def _three_signals(channel: CheckedReceiver, iip3_dbm: float) -> Check:
    below_db, tally = 0, _triples(channel, 0)
    over_limit = int(tally.by_order[:, 3].sum())
    if over_limit < channel.most_rows:
        below_db, tally = CLOSE_MARGIN_DB, _triples(channel, CLOSE_MARGIN_DB)
    intercept_dbw = iip3_dbm - DBM_PER_DBW
    rows = [
        product_entry(
            channel,
            product.members,
            product.coefficients,
            product_dbw([(1, channel.front_end_dbw[m]) for m in product.members], intercept_dbw)
            + TRIPLE_BEAT_DB,
            product.score_db - below_db,
        )
        for product in tally.first(channel.most_rows)
    ]
    return Check(receivers_assessed=1, over_limit=over_limit, rows=rows)


def _triples(channel: CheckedReceiver, below_limit_db: float) -> ProductTally:
    if (search := triple_search(channel, below_limit_db)) is None:
        return ProductTally.empty()
    return search.run(
        channel.scene.planned, channel.most_rows, lowest_order_first=True, after=start_of_order(3)
    )
