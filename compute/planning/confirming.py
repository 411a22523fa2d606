"""The full assessment that confirms a proposal, and what is read from it."""

from collections.abc import Callable
from typing import NotRequired

from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.physics.scene import Scene
from compute.planning.candidate import Scan
from compute.planning.changes import SiteEdit, apply_changes
from compute.results.result import Cases, Result, Verdict, worst_of
from compute.sitefile.models import Site
from compute.units import reported


class Loss(TypedDict):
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
    like.scene = Scene(site, earlier=assessment.scene)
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


def loss_of(result: Result) -> Loss:
    """From a field estimate with planned radios."""
    lost: dict[str, Cases] = {}
    for receiver in result["receivers"]:
        after = receiver["loss_db"]
        before = receiver["application"].get("loss_before_db") or Cases(best=0, typical=0, worst=0)
        lost[receiver["id"]] = Cases(
            best=after["best"] - before["best"],
            typical=after["typical"] - before["typical"],
            worst=after["worst"] - before["worst"],
        )
    name = max(lost, key=lambda name: lost[name]["typical"])
    typical_db = max(lost[name]["typical"], 0)
    return Loss(
        receiver=name if typical_db else None,
        typical=reported(typical_db),
        best=reported(min(max(0, *(cases["best"] for cases in lost.values())), typical_db)),
        worst=reported(max(typical_db, *(cases["worst"] for cases in lost.values()))),
    )
