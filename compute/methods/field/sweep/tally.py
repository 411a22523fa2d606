"""The ratings of all receivers, gathered into one verdict and one loss for each channel."""

from collections.abc import Callable

import numpy as np

from compute.methods.field.cases.ledger import BEST, CASES, TYPICAL, WORST
from compute.methods.field.sweep.rating import Rating
from compute.methods.outlook import Losses, Outlook
from compute.results.result import Gap
from compute.units import Flags, Ints


class Tally:
    def __init__(self, count: int) -> None:
        self.outlook, self._fails = Outlook(count), np.zeros((len(CASES), count), bool)
        self._losses = self.outlook.losses = Losses(count, self._fails[TYPICAL])
        # How grave the cause kept for each channel is: the case that fails, then the loss.
        self._gravity = np.zeros(count)

    def is_settled(self, case: int, channels: Ints) -> Flags:
        """Whether one more failure in that case would change nothing."""
        fails = self._fails[:, channels]
        return np.asarray(fails.any(axis=0) if case == WORST else fails[case])

    def add(
        self,
        receiver: str,
        channels: Ints,
        counts: Flags,
        rate: Callable[[int], Rating],
    ) -> Flags:
        """Takes those of `channels` that `counts` marks. Returns where each case is unsure."""
        unsure = np.zeros((len(CASES), len(channels)), bool)
        typical = rate(TYPICAL)
        for case in CASES:
            # The worst case costs the most, and only asks whether a channel is surely clear.
            if case == WORST and self.is_settled(WORST, channels[counts]).all():
                break
            rating = typical if case == TYPICAL else rate(case)
            unsure[case], fails = rating.unsure & counts, rating.fails & counts
            self._fails[case, channels] |= fails
            gravity = (len(CASES) - case) * 1e4 + typical.loss_db
            if len(leads := (fails & (gravity > self._gravity[channels])).nonzero()[0]):
                self._gravity[channels[leads]] = gravity[leads]
                for channel, finding in zip(
                    channels[leads].tolist(), rating.describe(leads), strict=True
                ):
                    self._losses.causes[channel] = receiver, finding
                    if case == BEST:
                        self.outlook.conflicts[channel] = receiver, finding
                        self.outlook.order[channel] = finding.get("order", 1)
        self.outlook.lower(channels[counts], typical.margin_db[counts])
        self._losses.take(receiver, channels[counts], typical.loss_db[counts])
        return unsure

    def add_gap(self, receiver: str, channels: Ints, gap: Gap) -> None:
        for channel in channels.tolist():
            self.outlook.gaps.setdefault(channel, (receiver, gap))
