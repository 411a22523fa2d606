"""The levels in output stages, with one transmitter on each of many channels."""

import numpy as np
from numpy.typing import NDArray

from compute.lazy import cached_property
from compute.methods.field.emitters import Emitters
from compute.methods.field.level_budget import BEST
from compute.methods.field.mechanisms.mixers import Gains, output_gains_db
from compute.products.summing import ranked_signals
from compute.units import Flags, Floats, Ints


class _Ranking:
    """Each stage's signals by falling gain in one case, with the sender on any of its channels."""

    def __init__(self, others_db: Floats, swept_db: Floats, sender: int) -> None:
        self._swept_db, self._sender, count = swept_db, sender, len(swept_db)
        self._others_db, others = ranked_signals(others_db)
        is_earlier = others < sender
        self._others = others + ~is_earlier
        # Of equal gains, that of the lower index leads.
        self._places = np.transpose(
            [
                np.searchsorted(-row_db[earlier], -own_db, side="right")
                + np.searchsorted(-row_db[~earlier], -own_db, side="left")
                for row_db, earlier, own_db in zip(
                    self._others_db, is_earlier, swept_db, strict=True
                )
            ]
        )
        self._place = np.full(count, -1)
        self._gain_db, self._signals = np.empty((count, count)), np.empty((count, count), np.int32)

    def on(self, slot: int) -> tuple[Floats, NDArray[np.int32]]:
        """From one channel to the next, the sender keeps its place in most stages."""
        place, count = self._places[slot], len(self._place)
        moved, self._place = (place != self._place).nonzero()[0], place
        at = place[moved] + np.arange(len(moved)) * (count - 1)
        self._gain_db[moved] = np.insert(self._others_db[moved], at, 0).reshape(-1, count)
        self._signals[moved] = np.insert(self._others[moved], at, self._sender).reshape(-1, count)
        self._gain_db[np.arange(count), place] = self._swept_db[:, slot]
        return self._gain_db.copy(), self._signals.copy()


class SweptGains:
    """The copies are one transmitter, so none enters another. The first has the sender's index.

    By case, stage and signal, `of_site` has the site's signals in all stages, the copies' too, and
    `of_copies_db` has the copies in the site's stages.
    """

    def __init__(self, emitters: Emitters, copies: Ints) -> None:
        self.copies, self.sender = copies, copies.item(0)
        site = emitters.every[: len(emitters.every) - len(copies) + 1]
        self.of_site = Gains(output_gains_db(emitters, emitters.every, site))
        self.of_copies_db = output_gains_db(emitters, site, copies)
        self.of_copies_db[:, self.sender] = self.of_site.db[:, copies, self.sender] = -np.inf
        self._rankings: dict[int, _Ranking] = {}

    def on(self, slot: int) -> Gains:
        """As the site has them with the sender on one channel."""
        return _OnChannel(self, slot)

    @cached_property
    def same_in_all_cases(self) -> Flags:
        """By channel."""
        entered_db, entering_db = self.of_site.db[:, self.copies], self.of_copies_db
        return np.asarray(
            Gains(np.delete(self._others_db, self.sender, axis=1)).same_in_all_cases
            & (entered_db == entered_db[:1]).all(axis=(0, 2))
            & (entering_db == entering_db[:1]).all(axis=(0, 1))
        )

    def ranked(self, case: int, slot: int) -> tuple[Floats, NDArray[np.int32]]:
        """Only the sender moves in each stage's ranking, so no other stage is sorted again."""
        if case not in self._rankings:
            others_db, swept_db = self._others_db[case], self.of_copies_db[case]
            self._rankings[case] = _Ranking(others_db, swept_db, self.sender)
        (gain_db, signals), own = self._rankings[case].on(slot), [self.sender]
        gain_db[own], signals[own] = ranked_signals(self.of_site.db[case, self.copies[[slot]]])
        return gain_db, signals

    @cached_property
    def _others_db(self) -> Floats:
        count = self.of_copies_db.shape[1]
        return np.delete(self.of_site.db[:, :count], self.sender, axis=2)


class _OnChannel(Gains):
    """It has no `db`, which only a budget would read.

    It keeps no ranking either: those of many channels would pile up until their scenes are freed.
    """

    def __init__(self, swept: SweptGains, slot: int) -> None:
        self._swept, self._slot = swept, slot
        self.same_in_all_cases = bool(swept.same_in_all_cases[slot])

    def ranked(self, case: int) -> tuple[Floats, NDArray[np.int32]]:
        return self._swept.ranked(BEST if self.same_in_all_cases else case, self._slot)
