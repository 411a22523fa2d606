"""The rating of each channel in a frequency search, gathered receiver by receiver."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from compute.methods.pairs import PairLevels
from compute.methods.tuning import Batch, Tuning
from compute.physics.coupling import Exposure
from compute.physics.scene import Scene
from compute.products.search import Product, ProductSearch
from compute.products.sweep import ChannelMargins, sweep_products, worst_product
from compute.products.sweep_kernel import Hits
from compute.results.result import CLOSE_MARGIN_DB, Finding, Gap
from compute.sitefile.models import Receiver
from compute.units import Flags, Floats, Ints

# Above the order of any product or harmonic.
PASSES = 99
# Where many products fail, one of this order or below nearly always does.
_USUAL_LOWEST_ORDER = 3
_NO_COPIES = np.zeros(0, np.int64)


class Losses:
    """By channel, the most sensitivity that the application typically costs any one receiver.

    A channel with one of the `causes` fails in some case, and so is not surely clear.
    """

    def __init__(self, count: int, fails_typically: Flags) -> None:
        self.typical_db, self.fails_typically = np.zeros(count), fails_typically
        self.receivers = np.full(count, None, dtype=object)
        self.causes: dict[int, tuple[str, Finding]] = {}

    def take(self, receiver: str, channels: Ints, loss_db: Floats) -> None:
        more = loss_db > self.typical_db[channels]
        self.typical_db[channels[more]], self.receivers[channels[more]] = loss_db[more], receiver


class BandRatings:
    """How an application would fare on each channel of a frequency search.

    It starts with all `count` channels clear, and each receiver's sweep can only make a channel
    worse. The arrays and dictionaries are indexed by channel. `margin_db` is the smallest margin so
    far; below zero, it is the attenuation that would cure the channel. `order` is the lowest
    failing order, or `PASSES`. `conflicts` holds the leading finding of a failing channel, and
    `gaps` the first missing value, each with its receiver's id.
    """

    def __init__(self, count: int) -> None:
        self.margin_db: Floats = np.full(count, float(CLOSE_MARGIN_DB))
        self.order: Ints = np.full(count, PASSES)
        self.conflicts: dict[int, tuple[str, Finding]] = {}
        self.gaps: dict[int, tuple[str, Gap]] = {}
        # Only of a method that estimates them.
        self.losses: Losses | None = None
        self._conflict_margin_db = np.full(count, np.inf)

    def margins(self, channels: Ints) -> ChannelMargins:
        conflict_db = -self._conflict_margin_db[channels]
        return ChannelMargins(self.margin_db[channels], self.order[channels], conflict_db)

    def lower(self, channels: Ints, margin_db: Floats | float) -> None:
        """Lower the margins of these channels to `margin_db`, where they are higher."""
        np.minimum.at(self.margin_db, channels, margin_db)

    def leave_open(self, receiver: str, channels: Ints, gap: Gap) -> None:
        """Keep each channel's first gap. The copies of a transmitter are named once."""
        if len(self.gaps) < len(self.order):
            named: Gap = {**gap, "transmitters": list(dict.fromkeys(gap["transmitters"]))}
            for channel in channels.tolist():
                self.gaps.setdefault(channel, (receiver, named))

    def fail(
        self,
        receiver: str,
        channels: Ints,
        orders: ArrayLike,
        margins_db: ArrayLike,
        describe: Callable[[int], Finding],
    ) -> None:
        """Keep the conflict of the lowest order, then the worst. `describe` takes an entry."""
        orders, margins_db = np.full(len(channels), orders), np.full(len(channels), margins_db)
        may_lead = (orders < self.order[channels]) | (
            (orders == self.order[channels]) & (margins_db < self._conflict_margin_db[channels])
        )
        for entry in may_lead.nonzero()[0].tolist():
            channel, rank = channels.item(entry), (orders[entry], margins_db[entry])
            if rank < (self.order[channel], self._conflict_margin_db[channel]):
                self.order[channel], self._conflict_margin_db[channel] = rank
                self.conflicts[channel] = receiver, describe(entry)


class SweptStudy(Protocol):
    """What a sweep reads of a `Study`."""

    scene: Scene
    receiver: Receiver
    exposure: Exposure

    @property
    def checks(self) -> list[PairLevels]: ...

    @property
    def search(self) -> ProductSearch | None: ...

    def describe(self, product: Product) -> Finding: ...

    def sweep(self, sweep: "Sweep") -> None: ...


class Sweep:
    """Rates many channels at one receiver from a single study, and writes to `band_ratings`.

    The study's scene holds one copy of the retuned transmitter for each of `channels`, and `copies`
    are their indexes. What a copy causes counts only on its own channel. What the other, `fixed`
    transmitters cause counts on every channel. Without copies, the whole study holds for all of
    `channels`.
    """

    def __init__(
        self, band_ratings: BandRatings, study: SweptStudy, channels: Ints, copies: Ints
    ) -> None:
        self.band_ratings, self.study = band_ratings, study
        self.channels, self.copies = channels, copies
        self.receiver = study.receiver.id
        self.slot = np.full(len(study.scene.ids), -1)
        self.slot[copies] = np.arange(len(copies))
        self.fixed: Flags = self.slot < 0
        # What the application answers for: all that a planned receiver hears.
        self.applied: Flags = study.scene.planned | study.receiver.is_planned
        # Copies are one transmitter: by themselves they make no product, and lack no data for one.
        reaching = study.exposure.reaching
        signals = np.count_nonzero(reaching & self.fixed) + reaching[copies].any()
        self.search = study.search if signals > 1 else None

    def add_limits(self) -> None:
        """Rate the channels by the checks of single transmitters that have a limit."""
        for check in self.study.checks:
            if check.limit:
                self._add_limit(check)

    def _add_limit(self, check: PairLevels) -> None:
        slot, margin_db = self.slot[check.transmitter], -check.excess_db
        orders = np.array(check.details.get("order") or np.ones_like(slot))
        if len(self.copies):
            self.band_ratings.lower(self.channels[slot[slot >= 0]], margin_db[slot >= 0])
            own = ((slot >= 0) & check.fails).nonzero()[0]
            self.band_ratings.fail(
                self.receiver,
                self.channels[slot[own]],
                orders[own],
                margin_db[own],
                lambda entry: check.finding(own[entry]),
            )
        of_fixed = (slot < 0) & self.applied[check.transmitter]
        self.band_ratings.lower(self.channels, margin_db[of_fixed].min(initial=np.inf))
        if len(failing := (of_fixed & check.fails).nonzero()[0]):
            first = failing[np.lexsort((margin_db[failing], orders[failing]))[0]]
            self.fail_all(check.finding(first), margin_db[first])

    def add_products(self) -> None:
        """Each product is judged by itself, against a threshold."""
        if self.search is None:
            return
        if (self.applied & self.fixed).any():
            self._add_fixed_products(self.without_copies(self.search))
        if len(self.copies):
            hits = self.hits(self.search)
            self.band_ratings.lower(self.channels, -hits.cure_db)
            slots = np.isfinite(hits.score_db).nonzero()[0]
            orders = hits.worst[slots, 0]
            self.band_ratings.fail(
                self.receiver,
                self.channels[slots],
                orders,
                -hits.score_db[slots] / orders,
                lambda i: self.study.describe(worst_product(hits, slots[i], self.copies[slots[i]])),
            )

    def add_gaps(self, causes: Iterable[tuple[Gap, Flags | None]]) -> None:
        """Each gap with the transmitters that cause it; None if it is there on every channel."""
        for gap, caused_by in causes:
            open_at = self.channels
            if caused_by is not None and not (caused_by & self.fixed).any():
                open_at = open_at[caused_by[self.copies]]
            self.band_ratings.leave_open(self.receiver, open_at, gap)

    def hits(self, search: ProductSearch) -> Hits:
        return sweep_products(search, self.copies, self.band_ratings.margins(self.channels))

    def without_copies(self, search: ProductSearch) -> ProductSearch:
        """The same search among the fixed transmitters alone."""
        return search.among(self.fixed[search.transmitter]) if len(self.copies) else search

    def _add_fixed_products(self, search: ProductSearch) -> None:
        """A crowded site has millions that fail, so only those that can matter are sought."""
        highest = self.band_ratings.order[self.channels].max()
        for order in sorted({min(highest, _USUAL_LOWEST_ORDER), highest} - {1}):
            low_orders = replace(search, highest_order=np.minimum(search.highest_order, order))
            tally = low_orders.run(self.applied, 1, lowest_order_first=True)
            if tally.first_marked:
                finding = self.study.describe(tally.first_marked[0])
                self.fail_all(finding, -finding["cure_db"])
                self.band_ratings.lower(self.channels, -tally.cure_db[1])
                break
        # With every level moved by the margin, only the products that would lower it fail.
        margin_db = self.band_ratings.margin_db[self.channels].max()
        moved = replace(search, level_db=search.level_db + margin_db)
        cure_db = moved.run(self.applied, 1, lowest_order_first=True).cure_db[1]
        self.band_ratings.lower(self.channels, margin_db - cure_db)

    def fail_all(self, finding: Finding, margin_db: float) -> None:
        order = finding.get("order", 1)
        self.band_ratings.fail(self.receiver, self.channels, order, margin_db, lambda _: finding)


def sweep_channels(
    tuning: Tuning, study_of: Callable[[Scene, Receiver], SweptStudy], step_done: Callable[[], None]
) -> BandRatings:
    """Rate every channel of `tuning`, by the studies that `study_of` makes.

    A receiver that stays is studied once for a batch of channels. One that moves with the
    transmitter is studied on each channel. `step_done` is called for each, to report progress.
    """
    band_ratings = BandRatings(len(tuning.channels_hz))
    for channels in tuning.batches():
        batch = Batch(tuning, tuning.scene, channels)
        for receiver in tuning.others:
            if receiver.is_planned or batch.swept.planned.any():
                study = study_of(batch.swept, receiver)
                study.sweep(Sweep(band_ratings, study, channels, batch.copies))
            step_done()
        for slot, channel in enumerate(channels.tolist() if tuning.tied else ()):
            scene = batch.on(slot) if tuning.is_sweepable else Scene(tuning.site_on(channel))
            for receiver in tuning.tied_on(channel):
                study = study_of(scene, receiver)
                study.sweep(Sweep(band_ratings, study, channels[slot : slot + 1], _NO_COPIES))
                step_done()
    return band_ratings
