"""What may have happened between the order of a conclusion and the storing of its signed file."""

from django.utils.translation import gettext_noop

from assessments.actions.conclusions import other_runs
from assessments.conclusions.coverage import obstacles_to_positive
from assessments.models import Application, Conclusion, Outcome
from assessments.snapshots import is_current
from core.jobs.handlers import TaskFailedError

# They are stored in English, and translated for each reader.
SITE_CHANGED = gettext_noop(
    "While the conclusion waited to be signed, the site or a neighbour changed, or another "
    "conclusion reserved or freed assignments there. Assess again, and order a new conclusion."
)
CONTRADICTS_REGISTER = gettext_noop(
    "While the conclusion waited to be signed, its assignments or their site changed in the "
    "register, so it would contradict the register."
)
RETURNED = gettext_noop("The application was returned while its conclusion waited to be signed.")
REJECTED = gettext_noop("The application was rejected while its conclusion waited to be signed.")
ASSESSED_AGAIN = gettext_noop(
    "The application was changed or assessed again while its conclusion waited to be signed. "
    "Order a new conclusion from the latest result."
)
TERM_ENDED = gettext_noop("The conclusion's term ended while it waited to be signed.")


def require_unchanged(conclusion: Conclusion) -> None:
    """Inside `writing`. Raises TaskFailedError, with the reason, if it must not be issued now."""
    run, application = conclusion.run, conclusion.run.application
    state = application.state if application else None
    if application and application.is_editable:
        raise TaskFailedError(RETURNED)
    if state == Application.State.REJECTED and conclusion.outcome != Outcome.NEGATIVE:
        raise TaskFailedError(REJECTED)
    if conclusion.is_expired:
        raise TaskFailedError(TERM_ENDED)
    others = other_runs(run)
    # The file prints their verdicts, and must not print one that its signer has not seen.
    if conclusion.ordered and any(other.created > conclusion.ordered for other in others):
        raise TaskFailedError(ASSESSED_AGAIN)
    if conclusion.outcome != Outcome.NEGATIVE and obstacles_to_positive(run):
        raise TaskFailedError(CONTRADICTS_REGISTER)
    if run.is_approved and run.site_fingerprint:
        return
    if not all(map(is_current, (run, *others))):
        raise TaskFailedError(_why_outdated(conclusion))


def _why_outdated(conclusion: Conclusion) -> str:
    run, application = conclusion.run, conclusion.run.application
    if application is None:
        return SITE_CHANGED
    if run != application.runs.filter(method=run.method).first():
        return ASSESSED_AGAIN
    return SITE_CHANGED
