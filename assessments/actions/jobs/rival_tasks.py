"""The worker's side of a rival check: assess an application with its rival, and without."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext_noop
from typing_extensions import TypedDict

from assessments import rivals
from assessments.models import Application, RivalCheck, Run
from assessments.reserved import counted_applications
from assessments.snapshots import application_snapshot, is_current
from compute import InputError, parse_site
from compute.assessment import Assessment
from compute.results.result import ReceiverResult, Result, needs_cure
from compute.sitefile.document import RADIO_LISTS, RadioList, SiteDocument
from core.errors import ConflictError
from core.jobs.handlers import Handler, TaskFailedError, withdrawal_check
from core.jobs.models import Task

Answer = RivalCheck.Answer
NOTHING_TO_COMPARE = gettext_noop("It adds or changes no radio within this method's reach.")
FAILS_ALONE = gettext_noop(
    "This application fails even without the other one, which may hide a conflict between them."
)
DATA_MISSING = gettext_noop("Data are missing to judge the two together.")
_MOST_RECEIVERS = 10


class HarmedReceiver(TypedDict):
    """A receiver that fails with both applications. `name` is null for one of the rival's."""

    name: str | None
    frequency_mhz: float


class RivalAnswer(NamedTuple):
    """The columns of the finished check."""

    answer: str
    receivers: list[HarmedReceiver]
    reason: str = ""


class RivalCheckHandler(Handler):
    kind = rivals.TASK_KIND
    one_at_a_time = True
    may_take_long = True

    def perform(self, task: Task) -> RivalAnswer | None:
        """None if what the check was asked about has changed, or is gone."""
        check = RivalCheck.objects.filter(pk=task.subject_id).first()
        if check is None or (application := check.run.application) is None:
            return None
        counted = counted_applications(application).values("pk")
        both = Application.objects.filter(Q(pk__in=counted) | Q(pk=check.rival_id))
        try:
            together = application_snapshot(application, check.run.method, both)
            alone = application_snapshot(
                application, check.run.method, both.exclude(pk=check.rival_id)
            )
            if rivals.rival_fingerprint(check.rival) != check.fingerprint:
                return None
            if not is_current(check.run):
                return None
            return _compare(check.run, together, alone, withdrawal_check(task))
        except (InputError, ConflictError) as error:
            raise TaskFailedError(str(error)) from None

    def complete(self, task: Task, outcome: RivalAnswer | None) -> None:
        check = RivalCheck.objects.filter(pk=task.subject_id)
        if outcome is None:
            check.delete()
        else:
            check.update(**outcome._asdict())

    def fail(self, task: Task, reason: str) -> None:
        self.complete(task, RivalAnswer(Answer.NOT_COMPUTED, [], reason))


def _compare(
    run: Run, together: SiteDocument, alone: SiteDocument, check: Callable[[], object]
) -> RivalAnswer:
    theirs = {key: _ids(together, key) - _ids(alone, key) for key in RADIO_LISTS}
    if not any(theirs.values()):
        return RivalAnswer(Answer.NOT_COMPUTED, [], NOTHING_TO_COMPARE)
    assessment = Assessment(parse_site(together), run.method, run.options)

    def progress(_done: int, _total: int) -> None:
        check()

    result = assessment.run(progress, threads=1)
    if "application_verdict" not in result:
        return RivalAnswer(Answer.NOT_COMPUTED, [], NOTHING_TO_COMPARE)
    failing = [receiver for receiver in result["receivers"] if needs_cure(receiver["application"])]
    without_rival = None
    harmed = []
    for receiver in failing:
        check()
        name = receiver["id"]
        is_theirs = name in theirs["receivers"]
        if not is_theirs and not _names_both(receiver, result, theirs["transmitters"]):
            without_rival = without_rival or Assessment(
                parse_site(alone), run.method, run.options, looks_for_doubts=False
            )
            if needs_cure(without_rival.receiver_result(name)["application"]):
                continue
        frequency_mhz = assessment.scene.receivers[name].frequency_mhz
        harmed.append(HarmedReceiver(name=None if is_theirs else name, frequency_mhz=frequency_mhz))
    harmed += _harmed_from_afar(assessment, result, theirs)
    if harmed:
        return RivalAnswer(Answer.CONFLICT, harmed[:_MOST_RECEIVERS])
    if failing:
        return RivalAnswer(Answer.UNKNOWN, [], FAILS_ALONE)
    if result["application_verdict"] != "compatible":
        return RivalAnswer(Answer.UNKNOWN, [], DATA_MISSING)
    return RivalAnswer(
        Answer.WITH_RESERVATIONS if result["reservations"] else Answer.NO_CONFLICT, []
    )


def _ids(document: SiteDocument, key: RadioList) -> set[str]:
    return {entry["id"] for entry in (*document[key], *document.get("area", {}).get(key, ()))}


def _harmed_from_afar(
    assessment: Assessment, result: Result, theirs: dict[RadioList, set[str]]
) -> Iterator[HarmedReceiver]:
    """A printed method tells of a conflict with a distant radio only in a reservation."""
    receivers = {each.id: each for each in assessment.site.with_distant().receivers}
    for found in result["reservations"]:
        if found["code"] != "distant_channel":
            continue
        [name], senders = found["values"]["receivers"], set(found["values"]["radios"])
        frequency_mhz = receivers[name].frequency_mhz
        if name in theirs["receivers"] and senders & set(result["planned_transmitters"]):
            yield HarmedReceiver(name=None, frequency_mhz=frequency_mhz)
        elif name in result["planned_receivers"] and senders & theirs["transmitters"]:
            yield HarmedReceiver(name=name, frequency_mhz=frequency_mhz)


def _names_both(receiver: ReceiverResult, result: Result, rivals_transmitters: set[str]) -> bool:
    """Whether one of its findings has a radio of each application."""
    is_ours = receiver["id"] in result["planned_receivers"]
    ours = set(result["planned_transmitters"])
    findings = (*receiver["findings"], *receiver["application"]["intermod"]["worst"])
    sources = (set(finding["transmitters"]) for finding in findings)
    return any(names & rivals_transmitters and (is_ours or names & ours) for names in sources)
