"""A frequency search's channels, rated by what the application adds to a receiver's sum."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from compute.methods.band_ratings import Sweep
from compute.methods.pairs import PairLevels
from compute.products.search import Product, ProductTally
from compute.products.sweep import worst_product
from compute.results.result import Finding
from compute.units import Flags, Floats


class SummedLevels(Protocol):
    """What the sweep of a sum reads of a `SummingStudy`."""

    @property
    def checks(self) -> list[PairLevels]: ...

    @property
    def watts_by_transmitter(self) -> Floats: ...

    @property
    def blockers(self) -> Flags: ...

    def describe(self, product: Product) -> Finding: ...

    def room_w(self, before_w: float, blocked_before: bool) -> float: ...

    def room_alone_w(self, before_w: float, blocked_before: bool) -> float: ...


class _Contribution(NamedTuple):
    """The strongest part of a sum for each channel, and how to name it."""

    level_dbw: Floats
    describe: Callable[[int], Finding]


def add_sum(sweep: Sweep, study: SummedLevels) -> None:
    """All that the application adds is judged together, against the room that is left."""
    watts, tally = study.watts_by_transmitter, ProductTally.empty()
    if sweep.search:
        tally = sweep.without_copies(sweep.search).run(sweep.applied, 1, lowest_order_first=False)
    fixed_w = watts[sweep.fixed & sweep.applied].sum() + tally.watts[1]
    added_w = np.full(len(sweep.channels), fixed_w)
    parts = [_strongest(sweep, check) for check in study.checks if not check.limit]
    parts += [_everywhere(sweep, product) for product in tally.first_marked]
    if len(sweep.copies):
        added_w += watts[sweep.copies]
    if sweep.search and len(sweep.copies):
        hits = sweep.hits(sweep.search)
        added_w += hits.watts
        parts.append(
            _Contribution(
                hits.score_db, lambda k: study.describe(worst_product(hits, k, sweep.copies[k]))
            )
        )
    before_w = float(watts[~sweep.applied].sum() + tally.watts[0])
    blocked_before = bool((study.blockers & ~sweep.applied).any())
    room_w = study.room_w(before_w, blocked_before)
    margin_db, fails = _margin_db(room_w, added_w), added_w > room_w
    if (room_alone_w := study.room_alone_w(before_w, blocked_before)) < room_w:
        alone_w = _alone_w(sweep, study)
        margin_db = np.minimum(margin_db, _margin_db(room_alone_w, alone_w))
        fails |= alone_w > room_alone_w
    sweep.band_ratings.lower(sweep.channels, margin_db)

    if len(slots := fails.nonzero()[0]):
        noise = _Contribution(np.full(len(added_w), -1e9), _noise_alone)
        parts.append(noise)
        leader = np.argmax([part.level_dbw[slots] for part in parts], axis=0)
        findings = [parts[i].describe(k) for i, k in zip(leader, slots, strict=True)]
        orders = [finding.get("order", 1) for finding in findings]
        sweep.band_ratings.fail(
            sweep.receiver, sweep.channels[slots], orders, margin_db[slots], findings.__getitem__
        )


def _alone_w(sweep: Sweep, study: SummedLevels) -> Floats:
    """What the application brings on each channel with the other transmitters off."""
    watts = study.watts_by_transmitter
    alone_w = np.full(len(sweep.channels), watts[sweep.fixed & sweep.applied].sum())
    if len(sweep.copies):
        alone_w += watts[sweep.copies]
    if sweep.search:
        own = sweep.search.among(sweep.applied[sweep.search.transmitter])
        alone_w += (
            sweep.without_copies(own).run(sweep.applied, 1, lowest_order_first=False).watts[1]
        )
        if len(sweep.copies):
            alone_w += sweep.hits(own).watts
    return alone_w


def _strongest(sweep: Sweep, check: PairLevels) -> _Contribution:
    level_dbw = np.where(sweep.applied[check.transmitter], check.level_dbw, -np.inf)
    slot = sweep.slot[check.transmitter]
    fixed_dbw = np.where(slot < 0, level_dbw, -np.inf)
    entry = np.full(len(sweep.channels), fixed_dbw.argmax())
    strongest_dbw = np.full(len(sweep.channels), fixed_dbw.max())
    np.maximum.at(strongest_dbw, slot[slot >= 0], level_dbw[slot >= 0])
    leads = (slot >= 0) & (level_dbw == strongest_dbw[slot])
    entry[slot[leads]] = leads.nonzero()[0]
    return _Contribution(strongest_dbw, lambda k: check.finding(entry[k]))


def _everywhere(sweep: Sweep, product: Product) -> _Contribution:
    finding = sweep.study.describe(product)
    return _Contribution(np.full(len(sweep.channels), product.score_db), lambda _: finding)


def _margin_db(room_w: float, added_w: Floats) -> Floats:
    margin_db = np.full(len(added_w), np.inf if room_w > 0 else -np.inf)
    if room_w > 0:
        margin_db[added_w > 0] = 10 * (np.log10(room_w) - np.log10(added_w[added_w > 0]))
    return margin_db


def _noise_alone(_slot: int) -> Finding:
    """The wanted signal is too weak even without interference."""
    return {"mechanism": "total", "transmitters": []}
