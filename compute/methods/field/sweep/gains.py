"""The levels in output stages, with one transmitter on each of many channels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.lazy import cached_property
from compute.methods.field.mechanisms.mixers import Gains, output_gains_db
from compute.methods.field.radios.mast import Mast
from compute.products.summing import ranked_signals
from compute.units import Flags, Floats, Ints


class _Ranking(NamedTuple):
    """Of one case, without the sender. `places` say, by channel, where it goes into each row."""

    gain_db: Floats
    signals: NDArray[np.int32]
    places: Ints


class SweptGains:
    """The copies are one transmitter, so none enters another. The first has the sender's index.

    By case, stage and signal, `of_site` has the site's signals in all stages, the copies' too, and
    `of_copies_db` has the copies in the site's stages.
    """

    def __init__(self, mast: Mast, copies: Ints) -> None:
        self.copies, self.sender = copies, copies.item(0)
        site = mast.every[: len(mast.every) - len(copies) + 1]
        self.of_site = Gains(output_gains_db(mast, mast.every, site))
        self.of_copies_db = output_gains_db(mast, site, copies)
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
            self._rankings[case] = self._ranking(case)
        others, own = self._rankings[case], slice(self.sender, self.sender + 1)
        count, places = len(others.gain_db), others.places[slot]
        swept_db = self.of_copies_db[case, :, slot]
        gain_db = np.insert(others.gain_db, places, swept_db).reshape(count, count)
        signals = np.insert(others.signals, places, self.sender).reshape(count, count)
        gain_db[own], signals[own] = ranked_signals(self.of_site.db[case, self.copies[[slot]]])
        return gain_db, signals

    @cached_property
    def _others_db(self) -> Floats:
        count = self.of_copies_db.shape[1]
        return np.delete(self.of_site.db[:, :count], self.sender, axis=2)

    def _ranking(self, case: int) -> _Ranking:
        gain_db, signals = ranked_signals(self._others_db[case])
        is_earlier = signals < self.sender
        # Of equal gains, that of the lower index leads.
        places = [
            row * gain_db.shape[1]
            + np.searchsorted(-gain_db[row, is_earlier[row]], -swept_db, side="right")
            + np.searchsorted(-gain_db[row, ~is_earlier[row]], -swept_db, side="left")
            for row, swept_db in enumerate(self.of_copies_db[case])
        ]
        return _Ranking(gain_db, (signals + ~is_earlier).astype(np.int32), np.array(places).T)


class _OnChannel(Gains):
    """It has no `db`, which only a budget would read."""

    def __init__(self, swept: SweptGains, slot: int) -> None:
        self._swept, self._slot, self._ranked = swept, slot, {}
        self.same_in_all_cases = bool(swept.same_in_all_cases[slot])

    def _rank(self, case: int) -> tuple[Floats, NDArray[np.int32]]:
        return self._swept.ranked(case, self._slot)
