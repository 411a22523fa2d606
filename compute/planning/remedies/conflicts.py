"""What fails in a result, who is behind it, and whether a change made anything worse."""

from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.methods.study import Study
from compute.results.groups import listed_findings
from compute.results.result import (
    Finding,
    ReceiverResult,
    Result,
    Verdict,
    is_product,
    needs_cure,
)
from compute.units import EQUAL_WITHIN_DB, natural_order

Scope = Literal["application", "site"]


class Culprit(TypedDict):
    """The failing receivers in whose conflicts it takes part, and the count of those conflicts."""

    transmitter: str
    receivers: list[str]
    conflicts: int


class Assessed(NamedTuple):
    assessment: Assessment
    result: Result


def verdict_in(scope: Scope, receiver: ReceiverResult) -> Verdict:
    return receiver["application"]["verdict"] if scope == "application" else receiver["verdict"]


def fails_in(scope: Scope, receiver: ReceiverResult) -> bool:
    return needs_cure(receiver["application"] if scope == "application" else receiver)


def conflicts_of(assessment: Assessment, receiver: ReceiverResult, scope: Scope) -> list[Finding]:
    """The listed findings that make the receiver fail."""
    if not fails_in(scope, receiver):
        return []
    scene, findings = assessment.scene, listed_findings(receiver)
    if scope == "application" and not scene.receivers[receiver["id"]].is_planned:
        planned = set(scene.names(scene.planned))
        findings = [f for f in findings if not planned.isdisjoint(f["transmitters"])]
    return assessment.study_class.to_cure(receiver, findings)


def blame(assessment: Assessment, receiver: ReceiverResult, scope: Scope) -> Counter[str]:
    """For each transmitter, the receiver's conflicts in which it takes part."""
    conflicts = conflicts_of(assessment, receiver, scope)
    counts = Counter(name for finding in conflicts for name in finding["transmitters"])
    if conflicts and assessment.study_class.counts_failing_products:
        # Every counted product fails here, and the counts go beyond the list.
        scene = assessment.scene
        answers_for_all = scope == "site" or scene.receivers[receiver["id"]].is_planned
        pairs = Counter(f["transmitters"][0] for f in conflicts if not is_product(f))
        for name, products in receiver["intermod"]["by_transmitter"].items():
            if answers_for_all or scene.planned[scene.index[name]]:
                counts[name] = pairs[name] + products
    return counts


def culprits(blamed: dict[str, Counter[str]]) -> list[Culprit]:
    found: dict[str, Culprit] = {}
    for receiver, counts in blamed.items():
        for name, conflicts in counts.items():
            culprit = found.setdefault(name, Culprit(transmitter=name, receivers=[], conflicts=0))
            culprit["receivers"].append(receiver)
            culprit["conflicts"] += conflicts
    return sorted(
        found.values(),
        key=lambda c: (-c["conflicts"], -len(c["receivers"]), natural_order(c["transmitter"])),
    )


def makes_new_conflict(before: Assessed, after: Assessed, scope: Scope) -> bool:
    """Whether any receiver is worse off, by its verdicts or by any one of its conflicts."""
    method = after.assessment.study_class
    counted = method.counts_failing_products
    for old, new in zip(before.result["receivers"], after.result["receivers"], strict=True):
        if any(_is_judged_worse(method, judged, old, new) for judged in ("site", scope)):
            return True
        if not fails_in("site", new):
            continue
        if _failures(new, counted) - _failures(old, counted) or method.total_is_worse(old, new):
            return True
        if counted and _may_have_new_products(before.assessment, after.assessment, new):
            return True
    return False


def _is_judged_worse(
    method: type[Study], scope: Scope, old: ReceiverResult, new: ReceiverResult
) -> bool:
    if fails_in(scope, new) and not fails_in(scope, old):
        return True
    return method.verdict_is_worse(verdict_in(scope, old), verdict_in(scope, new), new)


def _failures(receiver: ReceiverResult, without_products: bool) -> set[tuple[object, ...]]:
    return {
        (f["mechanism"], *f["transmitters"], f.get("order"), f.get("frequency_mhz"))
        for f in receiver["findings"]
        if "excess_db" in f and not (without_products and is_product(f))
    }


def _may_have_new_products(before: Assessment, after: Assessment, new: ReceiverResult) -> bool:
    """Most products are only counted. One can be new only if a signal of it moved or grew."""
    name, involved = new["id"], [after.scene.index[t] for t in new["intermod"]["by_transmitter"]]
    if not involved:
        return False
    if before.scene.receivers[name].frequency_hz != after.scene.receivers[name].frequency_hz:
        return True
    old_dbw, new_dbw = (a.study(name).exposure.input_dbw for a in (before, after))
    moved = before.scene.frequency_hz != after.scene.frequency_hz
    return bool((moved | ~np.less_equal(new_dbw, old_dbw + EQUAL_WITHIN_DB))[involved].any())
