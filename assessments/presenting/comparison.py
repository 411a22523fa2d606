"""Two runs side by side: what differs in their sites, and in their results."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from assessments.presenting.overview import harmful_findings
from compute import Site
from compute.assessment import METHODS
from compute.results.result import Finding, ReceiverResult, Result
from compute.sitefile.document import RECORD_LISTS, entry_name
from compute.sitefile.reading import site_document


class InputDifference(NamedTuple):
    record: str
    field: str
    first: str
    second: str


class ReceiverPair(NamedTuple):
    id: str
    first: ReceiverResult | None
    second: ReceiverResult | None
    only_in_first: list[Finding]
    only_in_second: list[Finding]
    differs: bool


def input_differences(first: Site, second: Site) -> Iterator[InputDifference]:
    before, after = _records(first), _records(second)
    for key in {**before, **after}:
        if key not in before or key not in after:
            yield InputDifference(
                key[1], "", *("✓" if key in side else "–" for side in (before, after))
            )
            continue
        for field in {**before[key], **after[key]}:
            values = before[key].get(field), after[key].get(field)
            if values[0] != values[1]:
                yield InputDifference(key[1], field, *map(_shown, values))


def receiver_pairs(first: Result, second: Result) -> list[ReceiverPair]:
    """Receivers whose results differ come first."""
    before, after = ({r["id"]: r for r in result["receivers"]} for result in (first, second))
    pairs = []
    for name in {**before, **after}:
        one, other = before.get(name), after.get(name)
        old, new = _harmful(first["method"], one), _harmful(second["method"], other)
        gone, come = [old[k] for k in old if k not in new], [new[k] for k in new if k not in old]
        differs = bool(gone or come) or _figures(first, one) != _figures(second, other)
        pairs.append(ReceiverPair(name, one, other, gone, come, differs))
    return sorted(pairs, key=lambda pair: not pair.differs)


def finding_key(finding: Finding) -> tuple[Any, ...]:
    """What makes it the same finding in two results."""
    taken = *finding.get("coefficients", ()), *finding.get("self_mixing", ())
    return finding["mechanism"], finding.get("order"), *finding["transmitters"], *taken


def _records(site: Site) -> dict[tuple[str, str], dict[str, Any]]:
    document = site_document(site)
    area: Any = document.get("area") or {}
    records = {
        (kind, entry_name(entry)): entry
        for kind in RECORD_LISTS
        for entry in (*document.get(kind, ()), *area.get(kind, ()))
    }
    return records | {("site", ""): {"default_isolation_db": site.default_isolation_db}}


def _shown(value: object) -> str:
    return "–" if value is None else json.dumps(value, ensure_ascii=False).strip('"')[:200]


def _harmful(method: str, receiver: ReceiverResult | None) -> dict[tuple[Any, ...], Finding]:
    return {finding_key(f): f for f in (harmful_findings(method, receiver) if receiver else ())}


def _figures(result: Result, receiver: ReceiverResult | None) -> tuple[Any, ...] | None:
    method = METHODS[result["method"]]
    return receiver and (
        receiver["verdict"],
        receiver["intermod"]["products"],
        receiver.get("loss_db"),
        method.figure_db(receiver) if method.judges_by_figure else None,
    )
