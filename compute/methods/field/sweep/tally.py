"""The ratings of all receivers, gathered into one verdict and one loss for each channel."""

from collections.abc import Callable

import numpy as np

from compute.methods.band_ratings import BandRatings, Losses
from compute.methods.field.level_budget import BEST, CASES, TYPICAL, WORST
from compute.methods.field.sweep.rating import CaseRating
from compute.units import Flags, Ints

_STRETCH = 1_024


class SweepTally:
    """Takes each receiver's ratings of `count` channels, and keeps the worst in `band_ratings`."""

    def __init__(self, count: int) -> None:
        self.band_ratings, self._fails = BandRatings(count), np.zeros((len(CASES), count), bool)
        self._losses = self.band_ratings.losses = Losses(count, self._fails[TYPICAL])
        # How grave the cause kept for each channel is: the case that fails, then the loss.
        self._gravity = np.zeros(count)

    def is_settled(self, case: int, channels: Ints) -> Flags:
        """Whether one more failure in that case would change nothing."""
        fails = self._fails[:, channels]
        return np.asarray(fails.any(axis=0) if case == WORST else fails[case])

    def add(
        self, receiver: str, channels: Ints, counts: Flags, rate: Callable[[int], CaseRating]
    ) -> Flags:
        """Takes those of `channels` that `counts` marks. Returns where each case is unsure."""
        unsure = np.zeros((len(CASES), len(channels)), bool)
        typical = rate(TYPICAL)
        for case in CASES:
            asked = self._asking_the_worst(channels, counts) if case == WORST else counts
            if not asked.any():
                break
            rating = typical if case == TYPICAL else rate(case)
            unsure[case], fails = rating.unsure & asked, rating.fails & asked
            self._fails[case, channels] |= fails
            gravity = (len(CASES) - case) * 1e4 + typical.loss_db
            if len(leads := (fails & (gravity > self._gravity[channels])).nonzero()[0]):
                self._gravity[channels[leads]] = gravity[leads]
                for channel, finding in zip(
                    channels[leads].tolist(), rating.describe(leads), strict=True
                ):
                    self._losses.causes[channel] = receiver, finding
                    if case == BEST:
                        self.band_ratings.conflicts[channel] = receiver, finding
                        self.band_ratings.order[channel] = finding.get("order", 1)
        self.band_ratings.lower(channels[counts], typical.margin_db[counts])
        self._losses.take(receiver, channels[counts], typical.loss_db[counts])
        return unsure

    def _asking_the_worst(self, channels: Ints, counts: Flags) -> Flags:
        """It costs the most, and only says whether a channel is surely clear.

        So a stretch of channels does without it once each of them has failed in some case.
        """
        stretch = channels // _STRETCH
        is_open = np.zeros(stretch.max(initial=0) + 1, bool)
        is_open[stretch[counts & ~self.is_settled(WORST, channels)]] = True
        return counts & is_open[stretch]
