"""Asking for a conclusion, handing it out, and withdrawing it."""

from collections.abc import Collection
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from assessments import law
from assessments.actions.applications import decide, latest_runs
from assessments.conclusions.coverage import obstacles_to_positive
from assessments.conclusions.keys import signing_key
from assessments.conclusions.outcomes import RETURN, Outcomes, outcomes_for
from assessments.conclusions.superseding import is_replaceable, obstacle_to_superseding
from assessments.holders import tell_of_revocation
from assessments.models import Application, Conclusion, Coverage, DetachedSignature, Outcome, Run
from assessments.models.conclusions import Reservation
from assessments.ownership import require_second_person
from assessments.presenting.wanted import wanted_data
from assessments.snapshots import is_current, speaks_for_today, stored_result
from compute import ENGINE_VERSION
from compute.results.result import Result, worst_of
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.jobs import queue
from core.records.log import Values, log_change, writing
from core.web.downloads import download
from core.webhooks.actions import announce
from core.webhooks.events import ConclusionEvent

State = Conclusion.State
MAX_SIGNATURE_BYTES = 2 * 1024 * 1024
_LOGGED = ("state", "number", "outcome", "valid_until", "sha256", "withdrawal_reason")


def outcomes_of(run: Run) -> Outcomes:
    """The default and the allowed outcomes."""
    runs, application = (run, *other_runs(run)), run.application
    if application and application.state == Application.State.REJECTED:
        return Outcomes(Outcome.NEGATIVE, [Outcome.NEGATIVE])
    return outcomes_for(
        [_deciding_result(each) for each in runs if each.state == Run.State.DONE],
        _estimate_beside(run),
        can_return=application is not None and not application.is_decided,
        is_unfinished=any(each.state != Run.State.DONE for each in runs),
    )


def _deciding_result(run: Run) -> Result:
    """An application that only ends assignments has a verdict that its result does not hold."""
    result = stored_result(run)
    if run.application_verdict and "application_verdict" not in result:
        own = {"application_verdict": run.application_verdict, "reservations": run.reservations}
        return cast(Result, {**result, **own})
    return result


def _estimate_beside(run: Run) -> Result | None:
    """The latest field estimate of the same data, if it is not among the deciding methods."""
    if "field" in (run.application.methods if run.application else [run.method]):
        return None
    same = {"site": run.site_id, "application": run.application_id}
    found = Run.objects.filter(method="field", state=Run.State.DONE, **same)
    found = found.filter(organisation=run.organisation_id)
    estimate = found.filter(fingerprint=run.fingerprint).first()
    if estimate is None and run.site_id and (latest := found.first()) and speaks_for_today(latest):
        estimate = latest
    return stored_result(estimate) if estimate else None


def fill_defaults(conclusion: Conclusion) -> None:
    """The outcome, if none was chosen, and the reason that goes with the default one."""
    run, outcomes = conclusion.run, outcomes_of(conclusion.run)
    if not conclusion.outcome and outcomes.default == RETURN:
        message = _(
            "Data are missing, so no outcome follows. Return the application, or choose an outcome."
        )
        raise ValidationError({"outcome": [message, *wanted_data((run, *other_runs(run)))]})
    # Whoever chooses a positive outcome gives the reason for it too.
    is_chosen = conclusion.outcome not in ("", Outcome.NEGATIVE)
    conclusion.outcome = conclusion.outcome or outcomes.default
    if conclusion.outcome == outcomes.default and not (is_chosen or conclusion.reason.strip()):
        with translation.override(conclusion.language or translation.get_language()):
            conclusion.reason = _(outcomes.reason) if outcomes.reason else ""


def reservations_in_question(run: Run) -> list[Reservation]:
    """Those of the application's other methods count as their verdicts do."""
    return [
        Reservation(code=note["code"], text=note["text"], values=note["values"], method=each.method)
        for each in (run, *other_runs(run))
        for note in each.reservations or ()
    ]


def other_runs(run: Run) -> list[Run]:
    """The same application by its other methods."""
    latest = latest_runs(run.application) if run.application else []
    return [other for other in latest if other.method != run.method]


def verdict_in_question(run: Run) -> str:
    """An application assessed by two methods cannot be passed on the kinder one alone."""
    verdicts: Any = [r.deciding_verdict or "incomplete" for r in (run, *other_runs(run))]
    return worst_of(verdicts)


def request_conclusion(user: User, conclusion: Conclusion) -> Conclusion:
    """Queue it. It gets its number only when its signed file is stored, so numbers have no gaps."""
    require(user, Action.PLAN if conclusion.is_draft else Action.REVIEW)
    if not conclusion.is_draft:
        signing_key()
    with writing():
        run = conclusion.run = Run.objects.get(pk=conclusion.run_id)
        _check_run(run, conclusion.is_draft)
        if run.application and not conclusion.is_draft:
            require_second_person(user, run.application)
        conclusion.author, conclusion.ordered = user, timezone.now()
        fill_defaults(conclusion)
        conclusion.reservations = reservations_in_question(run)
        if run.application and not conclusion.applicant:
            conclusion.applicant = run.application.applicant
        _check_register(conclusion)
        law.settle_terms(conclusion, (run, *other_runs(run)))
        _check_terms(conclusion)
        if twin := _pending_twin(conclusion):
            conclusion.pk = twin.pk
            conclusion.refresh_from_db()
            return conclusion
        conclusion.save()
        queue.submit("conclusion", conclusion.pk, user.pk)
    return conclusion


def _pending_twin(conclusion: Conclusion) -> Conclusion | None:
    """The same request, still being prepared. A repeat joins it, and takes no second number."""
    terms = (
        *("run_id", "author_id", "is_draft", "language", "outcome", "applicant", "conditions"),
        *("reason", "valid_until", "supersedes_id", "superseding_reason", "base_url"),
        *("procedure", "required_tests"),
    )
    same = {name: getattr(conclusion, name) for name in terms}
    return Conclusion.objects.filter(state=State.PENDING, **same).first()


def approve_and_issue(
    user: User, conclusion: Conclusion, note: str = "", seen: Collection[int] | None = None
) -> Conclusion:
    """Approve the application of the conclusion's run, and queue the conclusion: both, or neither.

    The conclusion's reason serves as the approval's note, unless a note is given. `seen` is as in
    `decide`.
    """
    with writing():
        application = Application.objects.get(runs=conclusion.run_id)
        conclusion.run = Run.objects.get(pk=conclusion.run_id)
        # Before the approval, while the application can still be returned.
        fill_defaults(conclusion)
        decide(user, application, "approve", note or conclusion.reason, seen, conclusion.supersedes)
        if conclusion.outcome == Outcome.NEGATIVE:
            message = _(
                "An approval cannot bring a negative conclusion. Choose a positive outcome, or "
                "reject the application."
            )
            raise ValidationError({"outcome": message})
        return request_conclusion(user, conclusion)


def revoke(user: User, conclusion: Conclusion, reason: str) -> None:
    require(user, Action.REVIEW)
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    with writing():
        withdraw(user, conclusion, State.REVOKED, reason)


def withdraw(user: User, conclusion: Conclusion, state: str, reason: str, **more: Any) -> None:
    """Inside `writing`."""
    conclusion.refresh_from_db()
    is_replaced = state == State.SUPERSEDED
    if not (is_replaceable(conclusion) if is_replaced else is_revocable(conclusion)):
        raise ConflictError(_("Only a conclusion in force can be revoked or superseded."))
    Coverage.close(conclusion)
    Conclusion.objects.filter(pk=conclusion.pk).update(**more)
    record_withdrawal(user, conclusion, state, reason)
    if state == State.REVOKED:
        tell_of_revocation(user, conclusion)


def is_revocable(conclusion: Conclusion) -> bool:
    """One that the register has overtaken may still hold for some of its radios."""
    holding = Coverage.holding().filter(conclusion=conclusion)
    return conclusion.state == State.ISSUED or holding.exists()


def record_withdrawal(
    user: User | None, conclusion: Conclusion, state: str, reason: str, cause: str = ""
) -> None:
    """Inside `writing`. `cause` is what happened in the register, if no reviewer withdrew it."""
    before = _logged_values(conclusion)
    Conclusion.objects.filter(pk=conclusion.pk).update(
        state=state, withdrawn=conclusion.withdrawn or timezone.now(), withdrawal_reason=reason
    )
    conclusion.refresh_from_db()
    publish(user, conclusion, before, cause)


def publish(user: User | None, conclusion: Conclusion, before: Values, cause: str = "") -> None:
    """Tell the change log and the webhooks that a conclusion was issued or withdrawn."""
    after = _logged_values(conclusion)
    log_change(user, conclusion, before, after)
    event = "conclusion.issued" if conclusion.state == State.ISSUED else "conclusion.revoked"
    data = {"id": conclusion.pk, "assessment_id": conclusion.run_id, **after}
    announce(event, cast(ConclusionEvent, data | ({"cause": cause} if cause else {})))


def pdf_download(conclusion: Conclusion) -> HttpResponse:
    if conclusion.pdf is None:
        raise ConflictError(_("This conclusion has no file yet."))
    name = f"conclusion {conclusion.number or 'draft'}"
    return download(bytes(conclusion.pdf), name, "pdf", "application/pdf")


def signature_download(signature: DetachedSignature) -> HttpResponse:
    return download(bytes(signature.content), *signature.name_parts, "application/octet-stream")


def _logged_values(conclusion: Conclusion) -> dict[str, Any]:
    return {name: value for name in _LOGGED if (value := getattr(conclusion, name))}


def attach_signature(
    user: User, conclusion: Conclusion, file_name: str, content: bytes
) -> DetachedSignature:
    require(user, Action.REVIEW)
    if conclusion.serial is None:
        raise ConflictError(_("Only an issued conclusion can carry a signature."))
    if not 0 < len(content) <= MAX_SIGNATURE_BYTES:
        raise ValidationError({"file": _("The file must not be empty or larger than 2 MB.")})
    with writing():
        signature = DetachedSignature.objects.create(
            conclusion=conclusion, author=user, file_name=file_name[-200:], content=content
        )
        log_change(user, conclusion, {}, {"detached_signature": signature.file_name})
    return signature


def _check_run(run: Run, is_draft: bool) -> None:
    if run.state != Run.State.DONE:
        raise ConflictError(_("This assessment has no result yet."))
    # What was approved stays, whatever the site or the engine has become since.
    if run.is_approved and run.site_fingerprint:
        return
    if any(each.engine != ENGINE_VERSION for each in (run, *other_runs(run)) if each.verdict):
        raise ConflictError(_("An earlier version computed this result. Assess the site again."))
    if is_draft:
        return
    if run.application and run.application.is_withdrawn:
        raise ConflictError(_("The application was withdrawn."))
    if run.application and run.application.is_editable:
        raise ConflictError(_("Submit the application before its conclusion is issued."))
    if not all(map(is_current, (run, *other_runs(run)))):
        raise ConflictError(_("The site has changed since this assessment. Assess it again."))


def _check_register(conclusion: Conclusion) -> None:
    if conclusion.is_draft or conclusion.outcome == Outcome.NEGATIVE:
        return
    if obstacles := obstacles_to_positive(conclusion.run):
        raise ConflictError(_("A positive conclusion would contradict the register:"), obstacles)


def _contradicts_approval(conclusion: Conclusion) -> bool:
    """A negative one may still replace an issued one, as when the field tests have failed."""
    application = conclusion.run.application
    if conclusion.is_draft or conclusion.outcome != Outcome.NEGATIVE or conclusion.supersedes:
        return False
    if application is None or application.state != Application.State.APPROVED:
        return False
    if obstacles_to_positive(conclusion.run):
        return False
    positive = Conclusion.objects.filter(run__application=application, state=State.REVOKED)
    return not positive.exclude(outcome=Outcome.NEGATIVE).exists()


def _check_terms(conclusion: Conclusion) -> None:
    errors, outcome, run = {}, conclusion.outcome, conclusion.run
    if outcome != Outcome.NEGATIVE and verdict_in_question(run) != "compatible":
        if outcome not in outcomes_of(run).allowed:
            errors["outcome"] = _(
                "The computed verdict is not compatible. A positive outcome is possible only "
                "subject to field tests or with special conditions."
            )
        elif not conclusion.reason.strip():
            errors["reason"] = _("Give the reason for departing from the computed verdict.")
    is_rejected = run.application and run.application.state == Application.State.REJECTED
    if is_rejected and outcome != Outcome.NEGATIVE:
        errors["outcome"] = _("A rejected application can only get a negative conclusion.")
    if _contradicts_approval(conclusion):
        errors["outcome"] = _(
            "The application is approved, so a negative conclusion can only replace one that was "
            "issued for it. Choose a positive outcome."
        )
    if outcome == Outcome.SPECIAL_CONDITIONS and not conclusion.conditions.strip():
        errors["conditions"] = _("State the special conditions.")
    if outcome == Outcome.LIMITED_TERM and not conclusion.valid_until:
        errors["valid_until"] = _("Give the end of the term.")
    if conclusion.is_expired:
        errors["valid_until"] = _("This date has passed.")
    if conclusion.supersedes:
        if obstacle := obstacle_to_superseding(conclusion.supersedes, conclusion):
            errors["supersedes"] = obstacle
        if not conclusion.superseding_reason.strip():
            errors["superseding_reason"] = _("Give the reason.")
    if errors:
        raise ValidationError(errors)
