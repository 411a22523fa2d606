"""What the pages of one receiver and of one budget show."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice
from typing import Any

from assessments.presenting.links import Links
from assessments.presenting.loss_sections import needs
from assessments.presenting.overview import finding_rows, left_out
from assessments.presenting.presenters import presenter_of
from assessments.presenting.spectrum import emissions_picture, products_picture
from compute.assessment import Assessment
from compute.listing import Selection, all_findings
from compute.methods.field.emitters import HIGHEST_ORDER
from compute.results.groups import listed_findings
from compute.results.result import Finding, ReceiverResult, Result, is_product

_MOST_SHARES = 10
_PRODUCTS_OF_A_PAIR = 10


def receiver_of(result: Result, receiver_id: str) -> ReceiverResult:
    """Raises LookupError, as the functions below do, for an id that the run lacks."""
    return {receiver["id"]: receiver for receiver in result["receivers"]}[receiver_id]


def receiver_details(
    assessment: Assessment, result: Result, receiver_id: str, links: Links
) -> dict[str, Any]:
    receiver, study = receiver_of(result, receiver_id), assessment.study(receiver_id)
    findings, counts = listed_findings(receiver), receiver["intermod"]
    shares = sorted(counts["by_transmitter"].items(), key=lambda share: -share[1])[:_MOST_SHARES]
    return {
        "receiver": receiver,
        "estimate": presenter_of(result["method"]).estimate_sections(
            assessment.site, result, [receiver], links, most_shares=_MOST_SHARES
        ),
        "needs": needs(receiver.get("to_measure", [])),
        "left_out": left_out(result, receiver),
        "blockers": [f["transmitters"][0] for f in findings if f["mechanism"] == "blocking"],
        "radio": study.receiver,
        "rows": list(finding_rows(result, ((receiver_id, f) for f in findings), links)),
        "unlisted": counts["products"] - sum(is_product(f) for f in findings),
        "margins": [
            (mechanism, margin, links.pair(receiver_id, margin["transmitter"]))
            for mechanism, margin in receiver["margins"].items()
        ],
        "shares": [
            (name, count, round(100 * count / counts["products"]), links.pair(receiver_id, name))
            for name, count in shares
        ],
        "emissions": emissions_picture(study, receiver, links),
        "products": products_picture(study, findings, links),
    }


def explained_findings(
    assessment: Assessment,
    receiver_id: str,
    transmitters: Sequence[str],
    coefficients: Sequence[int],
    self_mixing: Sequence[int] = (),
) -> list[Finding]:
    """Findings with their budgets: one product, if there are coefficients.

    If its `self_mixing` is not given, it is the least with which the product lands. The place
    where it is made strongest comes first. Without coefficients: what these transmitters take part
    in together, such as damage, and for a single transmitter every check of the pair too.
    """
    study = assessment.study(receiver_id)
    if transmitters and not coefficients:
        joint = [f for f in study.joint_findings() if {*transmitters} <= {*f["transmitters"]}]
        if len(transmitters) == 1:
            return [*joint, *study.pair_findings(transmitters[0])]
        if joint:
            return joint
    if not 0 < len(set(transmitters)) == len(transmitters) == len(coefficients) <= HIGHEST_ORDER:
        raise LookupError("not a product")
    members = tuple(study.scene.index[name] for name in transmitters)
    for mixed in [self_mixing] if self_mixing else _self_mixings(len(members)):
        fits = len(mixed) == len(members) and min(mixed) >= 0
        if not fits or (0, 0) in zip(coefficients, mixed, strict=True):
            continue
        if findings := study.product_findings(members, coefficients, mixed):
            return sorted(findings, key=lambda finding: -finding.get("level_dbw", 0))
    raise LookupError("the receiver's channel has no such product")


def _self_mixings(signals: int) -> Iterator[list[int]]:
    """All that a product of so many signals may have, the lowest order first."""
    for pairs in range(HIGHEST_ORDER // 2 + 1):
        for chosen in combinations_with_replacement(range(signals), pairs):
            yield [chosen.count(signal) for signal in range(signals)]


def pair_details(
    assessment: Assessment, result: Result, receiver_id: str, transmitter_id: str, links: Links
) -> dict[str, Any]:
    """What a cell of the matrix stands for, beside the pair's own checks."""
    receiver = receiver_of(result, receiver_id)
    selection = Selection(receiver_id, transmitter_id)
    listed = all_findings(assessment, [receiver], selection, batch=_PRODUCTS_OF_A_PAIR + 1)
    products = ((i.receiver, i.finding) for i in listed if is_product(i.finding))
    exposure, index = assessment.study(receiver_id).exposure, assessment.scene.index[transmitter_id]
    return {
        "transmitter": transmitter_id,
        "is_unheard": transmitter_id in receiver["not_heard"],
        "is_near_field": transmitter_id in receiver["near_field"],
        "path": exposure.budget(index) if exposure.heard[index] else None,
        "gaps": [
            gap
            for gap in receiver["not_assessed"]
            if not gap["transmitters"] or transmitter_id in gap["transmitters"]
        ],
        "rows": list(finding_rows(result, islice(products, _PRODUCTS_OF_A_PAIR), links)),
        "product_count": receiver["intermod"]["by_transmitter"].get(transmitter_id, 0),
    }
