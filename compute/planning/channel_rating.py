"""A channel's rating, and how it is ranked and confirmed by what the method judges."""

from collections.abc import Callable
from typing import NotRequired

from typing_extensions import TypedDict

from compute.assessment import METHODS, Assessment
from compute.methods.study import Criterion
from compute.planning.confirming import WorstLoss, application_verdict, estimated, loss_of
from compute.results.result import Finding, Gap, Result, Verdict


class ChannelObstacle(TypedDict):
    """At this receiver: the conflict of the lowest order, or else a check that lacks data."""

    receiver: str
    finding: NotRequired[Finding]
    gap: NotRequired[Gap]


class ChannelRating(TypedDict):
    """The last two are the field estimate's."""

    verdict: Verdict
    margin_db: float | None
    lowest_order: int | None
    cure_db: float | None
    reason: ChannelObstacle | None
    loss_db: NotRequired[WorstLoss]
    fails_typically: NotRequired[bool]


class ChannelRater:
    """For a method whose channels pass or fail its checks."""

    # The note of a search in which no usable channel is compatible.
    none_clear_note = "no_clear_channel"

    def rank_figures(self, rating: ChannelRating, range_rank: int) -> tuple[float, ...]:
        """What orders channels of one verdict, the least first, before their margins do."""
        order = rating["lowest_order"]
        return (range_rank if order is None else -order,)

    def confirm(
        self, rating: ChannelRating, assessment: Assessment, step_done: Callable[[], None]
    ) -> bool:
        """Whether a full assessment of the site on that channel gives the rating's verdict."""
        suspect = rating["reason"]["receiver"] if rating["reason"] else None
        return application_verdict(assessment, suspect, step_done) == rating["verdict"]

    def worst_loss(self, result: Result) -> WorstLoss | None:
        """The most sensitivity that the planned radios of a result cost any receiver."""
        return None


class LossRater(ChannelRater):
    """For a method that rates a channel by the loss of sensitivity that it brings."""

    none_clear_note = "no_sure_channel"

    def rank_figures(self, rating: ChannelRating, range_rank: int) -> tuple[float, ...]:
        fails = rating["fails_typically"]
        return fails, 0 if fails else range_rank, round(rating["loss_db"]["typical"], 2)

    def confirm(
        self, rating: ChannelRating, assessment: Assessment, step_done: Callable[[], None]
    ) -> bool:
        """The assessment's loss in all three cases replaces the sweep's, in `rating`."""
        verdict, rating["loss_db"] = estimated(assessment, step_done)
        return verdict == rating["verdict"]

    def worst_loss(self, result: Result) -> WorstLoss:
        return loss_of(result)


RATERS: dict[Criterion, ChannelRater] = {
    "limits": ChannelRater(),
    "margin_q": ChannelRater(),
    "loss": LossRater(),
}


def rater_of(method: str) -> ChannelRater:
    return RATERS[METHODS[method].criterion]
