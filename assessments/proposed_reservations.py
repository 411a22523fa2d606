"""The reservations that a tool's proposals would get, so that they show before one is applied.

The tools only compare verdicts, and look for no doubts. The command uses this too, without Django.
"""

from collections.abc import Mapping, Sequence
from typing import NotRequired, cast

from compute import Site, assess
from compute.assessment import Progress
from compute.planning import apply_changes
from compute.planning.changes import Proposal
from compute.reservations.gathering import is_large
from compute.results.result import Note, Verdict


class _Judged(Proposal):
    verdict: Verdict
    application_verdict: NotRequired[Verdict | None]
    reservations: NotRequired[list[Note]]


def reserve_proposals(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    proposals: Sequence[Proposal],
    progress: Progress | None = None,
) -> None:
    """Each that does not fail gets `reservations`. On a large site only the first does."""
    passing = [
        proposal
        for proposal in cast(Sequence[_Judged], proposals)
        if (proposal.get("application_verdict") or proposal["verdict"]) != "incompatible"
    ]
    for proposal in passing[: 1 if is_large(site) else None]:
        changed = apply_changes(site, proposal["changes"])
        result = assess(changed, method, options, progress=progress)
        proposal["reservations"] = result["reservations"]


def reservations_of(proposal: Proposal) -> list[Note] | None:
    """None where none were looked for."""
    return cast(_Judged, proposal).get("reservations")
