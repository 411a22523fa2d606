"""The worker's side of a conclusion: render, sign, and take the next number."""

import hashlib
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Max
from django.utils import timezone, translation
from django.utils.translation import gettext_noop

from assessments import law
from assessments.actions import conclusions
from assessments.alterations import alterations_of
from assessments.conclusions.coverage import cover
from assessments.conclusions.keys import SigningError, signing_key
from assessments.conclusions.last_check import require_unchanged
from assessments.engines import change_between, matters
from assessments.models import Application, Conclusion, Issuer, Outcome, Run
from assessments.models.conclusions import Reservation
from assessments.presenting.alterations import before_and_after
from assessments.snapshots import is_current, present_result, stored_assessment, stored_result
from compute import ENGINE_VERSION
from compute.results.result import Result
from core.errors import ConflictError
from core.jobs import queue
from core.jobs.handlers import Handler, TaskFailedError, TaskWithdrawnError, withdrawal_check
from core.jobs.models import Task

State = Conclusion.State
RESULT_HAS_CHANGED = gettext_noop(
    "The present version computes another verdict or other reservations. Assess the site again."
)


class Prepared(NamedTuple):
    """The columns of the finished conclusion."""

    serial: int | None
    number: str
    issuer_name: str
    issued: datetime
    pdf: bytes
    sha256: str
    reservations: list[Reservation]


class ConclusionHandler(Handler):
    kind = "conclusion"
    # The number is printed in the file, so two at once would prepare the same number.
    one_at_a_time = True

    def perform(self, task: Task) -> Prepared:
        conclusion = Conclusion.objects.filter(pk=task.subject_id).first()
        if conclusion is None:
            raise TaskWithdrawnError
        try:
            with translation.override(conclusion.language):
                return _prepare(conclusion, withdrawal_check(task))
        except SigningError as error:
            raise TaskFailedError(str(error)) from None

    def complete(self, task: Task, outcome: Prepared) -> None:
        pending = Conclusion.objects.filter(pk=task.subject_id, state=State.PENDING)
        if outcome.serial is None:
            pending.update(state=State.DRAFT, **outcome._asdict())
        elif outcome.serial != _next_serial():
            queue.enqueue(self.kind, task.subject_id, owner_id=task.owner_id)
        elif conclusion := pending.first():
            require_unchanged(conclusion)
            pending.update(state=State.ISSUED, **outcome._asdict())
            _announce(Conclusion.objects.get(pk=task.subject_id))

    def fail(self, task: Task, reason: str) -> None:
        pending = Conclusion.objects.filter(pk=task.subject_id, state=State.PENDING)
        pending.update(state=State.FAILED, error=reason)


def _next_serial() -> int:
    return (Conclusion.objects.aggregate(last=Max("serial"))["last"] or 0) + 1


def _confirmed_result(run: Run, outcome: str, check: Callable[[], object]) -> Result:
    """One asked for before an upgrade is signed only if what its signer saw still holds."""
    result = present_result(run, check)
    if run.engine != ENGINE_VERSION:
        change = change_between(stored_result(run), result)
        if change["before"] != change["now"] or (matters(change) and outcome != Outcome.NEGATIVE):
            raise TaskFailedError(RESULT_HAS_CHANGED)
    return result


def _prepare(conclusion: Conclusion, check: Callable[[], object]) -> Prepared:
    # Imported here, since the PDF libraries take a second to load.
    from assessments.conclusions.pdf.document import FirstPage, conclusion_pdf

    run, issuer, is_draft = conclusion.run, Issuer.current(), conclusion.is_draft
    others = [other for other in conclusions.other_runs(run) if other.verdict]
    results = [_confirmed_result(each, conclusion.outcome, check) for each in (run, *others)]
    reservations = [
        Reservation(**note, method=result["method"])
        for result in results
        for note in result["reservations"]
    ]
    serial = None if is_draft else _next_serial()
    old = conclusion.supersedes
    alterations = alterations_of(run.application) if run.application else []
    if run.application_verdict and "application_verdict" not in results[0]:
        # It only ends assignments, and the site's reservations are not about it.
        reservations = []
    is_rejected = run.application and run.application.state == Application.State.REJECTED
    page = FirstPage(
        issuer=issuer,
        language=conclusion.language,
        issued=timezone.now(),
        outcome=conclusion.outcome,
        number="" if is_draft else f"{issuer.number_prefix}{serial}",
        applicant=conclusion.applicant,
        conditions=conclusion.conditions,
        reason=conclusion.reason,
        valid_until=conclusion.valid_until,
        signer=str(conclusion.author),
        supersedes=f"{old}: {conclusion.superseding_reason}" if old else "",
        token="" if is_draft else conclusion.token,
        verification_url="" if is_draft else conclusion.verification_url,
        amendments=tuple(a["note"] for a in run.application.amendments) if run.application else (),
        before_and_after=tuple(before_and_after(alterations)),
        application_verdict=run.application_verdict,
        other_verdicts=tuple((other.method, other.deciding_verdict) for other in others),
        is_of_registered_site=run.is_of_registered_site,
        reservations=tuple(reservations),
        rejection=run.application.decision_note if run.application and is_rejected else "",
        as_of=run.created if run.is_approved and not is_current(run) else None,
        procedure=conclusion.procedure,
        required_tests=tuple(conclusion.required_tests),
        planned_until=law.planned_until(run),
        application_title=run.application.title if run.application else "",
    )
    key = None if is_draft else signing_key()
    pdf = conclusion_pdf(stored_assessment(run), results[0], page, key)
    sha256 = hashlib.sha256(pdf).hexdigest()
    return Prepared(serial, page.number, issuer.name, page.issued, pdf, sha256, reservations)


def _announce(conclusion: Conclusion) -> None:
    conclusions.publish(conclusion.author, conclusion, None)
    cover(conclusion)
    if old := conclusion.supersedes:
        reason = conclusion.superseding_reason
        try:
            conclusions.withdraw(
                conclusion.author, old, State.SUPERSEDED, reason, superseded_by=conclusion
            )
        except ConflictError as error:
            raise TaskFailedError(str(error)) from None
