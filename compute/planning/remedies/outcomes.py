"""The request for remedies, and the answer."""

from typing import Annotated, Literal, NotRequired

from pydantic import Field, Strict
from typing_extensions import TypedDict

from compute.planning.changes import JudgedProposal, ToolProposal
from compute.planning.remedies.conflicts import Culprit, Scope
from compute.planning.remedies.cure_criterion import RemedyLoss
from compute.planning.remedies.toolbox.offers import Kind
from compute.results.result import Note, Verdict
from compute.sitefile.filters import Filter
from compute.sitefile.values import StrictModel

MOST_OWN_FILTERS = 200


class RemediesRequest(StrictModel):
    """Without a scope: the application if it fails, else the whole site.

    `filters` are tried beside the typical ones.
    """

    effort: Literal["quick", "thorough"] = "thorough"
    scope: Scope | None = None
    proposals: Annotated[int, Strict(), Field(ge=1, le=50)] = 10
    filters: Annotated[tuple[Filter, ...], Field(max_length=MOST_OWN_FILTERS)] = ()


class RemedyOutcome(JudgedProposal):
    """What the full assessment of the changed site shows. Results of 1.0 lack the optional keys."""

    cured: list[str]
    application_verdict: Verdict | None
    draft_verdict: NotRequired[Verdict | None]
    still_failing: NotRequired[list[str]]
    has_margin: NotRequired[bool]
    losses: NotRequired[list[RemedyLoss]]
    side_effects: NotRequired[list[Note]]


class Remedy(RemedyOutcome):
    kind: Kind


class Combination(RemedyOutcome):
    steps: list[ToolProposal]


class RemediesResult(TypedDict):
    """`complete` is False if the limit of effort left something untried; a note says what."""

    scope: Scope
    failing: list[str]
    culprits: list[Culprit]
    remedies: list[Remedy]
    combination: Combination | None
    complete: bool
    notes: list[Note]


def offered_in(found: RemediesResult) -> list[RemedyOutcome]:
    """In the order in which the page, the API and the command number them."""
    return [*found["remedies"], *filter(None, [found["combination"]])]
