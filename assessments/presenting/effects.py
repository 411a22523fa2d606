"""What an application's assessment says of it, for its own page and for the reviewer's."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting import overview
from assessments.presenting.alterations import deciding_headline
from assessments.presenting.links import Links
from assessments.presenting.loss_sections import MeasurementAdvice, needs
from assessments.presenting.presenters import Presenter, presenter_of
from assessments.snapshots import stored_result
from compute.results.result import ReceiverResult, Result
from compute.results.wording import losses, sentences
from compute.sitefile.fields import FIELD_LABELS

_CONFLICTS_SHOWN, _RECEIVERS_SHOWN, _GAPS_SHOWN = 5, 12, 8


class Affected(NamedTuple):
    """`loss_change` is the typical loss before and after, if the method gives one."""

    name: str
    address: str | None
    is_planned: bool
    failed_before: bool
    verdict: str
    loss_change: tuple[str, str] | None


class Effects(NamedTuple):
    headline: overview.Headline
    conflicts: list[overview.FindingRow]
    receivers: list[Affected]
    more_receivers: int
    conditions: list[MeasurementAdvice]
    gaps: list[str]
    more_gaps: int


def effects_of(run: Run) -> Effects | None:
    """None until the run has a result."""
    if run.state != Run.State.DONE:
        return None
    result, links = stored_result(run), Links(run.pk)
    planned, presenter = set(result["planned_receivers"]), presenter_of(result["method"])
    affected = [
        _affected(presenter, receiver, links, receiver["id"] in planned)
        for receiver in overview.worst_first(result)
        if "application" in receiver
        and (receiver["id"] in planned or presenter.is_harmed_by_planned(receiver))
    ]
    gaps = missing_values(result)
    headline = deciding_headline(result, run.application_verdict)
    if run.application_verdict and "application_verdict" not in result:
        return Effects(headline, [], [], 0, [], [], 0)
    return Effects(
        headline,
        overview.conflicts(result, links, _CONFLICTS_SHOWN)[0],
        affected[:_RECEIVERS_SHOWN],
        len(affected[_RECEIVERS_SHOWN:]),
        needs(result.get("to_measure", [])) if losses.states_conditions(result) else [],
        gaps[:_GAPS_SHOWN],
        len(gaps[_GAPS_SHOWN:]),
    )


def missing_values(result: Result) -> list[str]:
    """Each value once, under its radio, however many checks lack it. The planned radios lead."""
    keys: dict[str, dict[str, None]] = defaultdict(dict)
    others: dict[str, None] = {}
    for receiver in result["receivers"]:
        if "application" not in receiver or receiver["application"]["verdict"] != "incomplete":
            continue
        for gap in receiver["not_assessed"]:
            if gap["reason"] != "missing":
                others[f"{receiver['id']}: {sentences.gap_sentence(gap).render(_)}"] = None
                continue
            for radio in gap["transmitters"] or [receiver["id"]]:
                keys[radio][gap["field"]] = None
    planned = {*result["planned_transmitters"], *result["planned_receivers"]}
    lines = [
        f"{radio}: {'; '.join(_(FIELD_LABELS.get(key, key)) for key in keys[radio])}"
        for radio in sorted(keys, key=lambda radio: radio not in planned)
    ]
    return [*lines, *others]


def _affected(
    presenter: Presenter, receiver: ReceiverResult, links: Links, is_planned: bool
) -> Affected:
    name, own = receiver["id"], receiver["application"]
    address, change = links.receiver(name), presenter.loss_change(receiver)
    return Affected(name, address, is_planned, own["failed_before"], own["verdict"], change)
