"""The full assessment that confirms a proposal, and what is read from it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NotRequired

from typing_extensions import TypedDict

from compute.assessment import Assessment, Progress, assess
from compute.methods.field.study import FieldStudy
from compute.physics.scene import Scene
from compute.planning.candidate import Scan
from compute.planning.changes import JudgedProposal, SiteEdit, apply_changes
from compute.reservations.gathering import is_large
from compute.results.result import Cases, ReceiverResult, Result, Verdict, worst_of
from compute.sitefile.models import Site
from compute.units import reported


class WorstLoss(TypedDict):
    """The most that one receiver loses: a planned one in all, another through the planned radios.

    The best and the worst case are given where a full assessment was made.
    """

    receiver: str | None
    typical: float
    best: NotRequired[float]
    worst: NotRequired[float]


def alike(assessment: Assessment, site: Site) -> Assessment:
    """Of a site that differs little, by the same method. It takes over the unchanged paths."""
    options = assessment.options.model_dump()
    like = Assessment(site, assessment.method, options, looks_for_doubts=False)
    like.scene = Scene(like.site, earlier=assessment.scene)
    return like


def with_changes(site: Site, scan: Scan, changes: list[SiteEdit]) -> Assessment:
    return alike(scan.assessment, apply_changes(site, changes))


def assessed(assessment: Assessment, step_done: Callable[[], None]) -> Result:
    return assessment.run(lambda _done, _total: step_done())


def application_verdict(
    assessment: Assessment, suspect: str | None, step_done: Callable[[], None]
) -> Verdict:
    """One receiver that fails settles it, so the `suspect` is studied first."""
    verdicts, names = [], sorted(assessment.scene.receivers, key=lambda name: name != suspect)
    for result in assessment.receiver_results(names):
        verdicts.append(result["application"]["verdict"])
        step_done()
        if verdicts[-1] == "incompatible":
            break
    return worst_of(verdicts)


def estimated(assessment: Assessment, step_done: Callable[[], None]) -> tuple[Verdict, WorstLoss]:
    """The application's verdict and loss by the field estimate, without listing its findings."""
    verdicts, lost = [], {}
    for name in assessment.scene.receivers:
        study = assessment.study(name)
        assert isinstance(study, FieldStudy)
        verdicts.append(study.application_verdict)
        before_db = None if study.receiver.is_planned else study.loss_before_db
        lost[name] = _lost_db(study.loss_db, before_db)
        step_done()
    return worst_of(verdicts), _greatest(lost)


def reserve_proposals(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    proposals: Sequence[JudgedProposal],
    progress: Progress | None = None,
) -> None:
    """To each that does not fail, or on a large site to the first. The tools look for no doubts."""
    passing = [
        proposal
        for proposal in proposals
        if (proposal.get("application_verdict") or proposal["verdict"]) != "incompatible"
    ]
    for proposal in passing[: 1 if is_large(site) else None]:
        changed = apply_changes(site, proposal["changes"])
        result = assess(changed, method, options, progress=progress)
        proposal["reservations"] = result["reservations"]


def loss_of(result: Result) -> WorstLoss:
    """From a field estimate with planned radios."""
    return greatest_loss(result["receivers"])


def greatest_loss(receivers: Sequence[ReceiverResult]) -> WorstLoss:
    return _greatest(
        {
            receiver["id"]: _lost_db(
                receiver["loss_db"], receiver["application"].get("loss_before_db")
            )
            for receiver in receivers
        }
    )


def _lost_db(after: Cases, before: Cases | None) -> Cases:
    before = before or Cases(best=0, typical=0, worst=0)
    return Cases(
        best=after["best"] - before["best"],
        typical=after["typical"] - before["typical"],
        worst=after["worst"] - before["worst"],
    )


def _greatest(lost: dict[str, Cases]) -> WorstLoss:
    if not lost:
        return WorstLoss(receiver=None, typical=0, best=0, worst=0)
    name = max(lost, key=lambda name: lost[name]["typical"])
    typical_db = max(lost[name]["typical"], 0)
    return WorstLoss(
        receiver=name if typical_db else None,
        typical=reported(typical_db),
        best=reported(min(max(0, *(cases["best"] for cases in lost.values())), typical_db)),
        worst=reported(max(typical_db, *(cases["worst"] for cases in lost.values()))),
    )
