"""Taking back an application that is not yet decided."""

from copy import copy

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assessments.actions import applications, conclusions
from assessments.actions.jobs import runs
from assessments.alterations import alterations_of
from assessments.models import Application, Conclusion, Outcome, RivalCheck, ToolRun
from assessments.models.runs import Job
from assessments.notices import tell_of_withdrawal
from assessments.rivals import TASK_KIND
from core.accounts.models import User
from core.accounts.permissions import Action, may, require
from core.errors import ConflictError
from core.jobs import queue
from core.records.actions import save_record
from core.records.log import writing

State = Application.State
WITHDRAWN = gettext_noop("The application was withdrawn.")


def may_withdraw(user: User, application: Application) -> bool:
    is_out = application.state in (State.SUBMITTED, State.RETURNED)
    return is_out and may(user, Action.APPLY) and _speaks_for(user, application)


def withdraw_application(user: User, application: Application, reason: str = "") -> None:
    """It is closed for good. What it reserved is free, and what it took from the site goes back."""
    require(user, Action.APPLY)
    with writing():
        application.refresh_from_db()
        if not _speaks_for(user, application):
            raise PermissionDenied(_("Only its author or its applicant can withdraw it."))
        if application.is_decided:
            raise ConflictError(_("This application is already decided."))
        if application.state == State.DRAFT:
            raise ConflictError(_("A draft has not been submitted. Delete it instead."))
        withdrawn = copy(application)
        withdrawn.alterations = alterations_of(application)
        withdrawn.state, withdrawn.is_withdrawn = State.REJECTED, True
        withdrawn.reviewer, withdrawn.decision_note = None, reason.strip()
        save_record(user, withdrawn)
        _stop_jobs(withdrawn)
        _revoke_conclusions(user, withdrawn)
        # Only a planner can have taken any, and an applicant cannot write the register.
        applications.give_back_taken(withdrawn.author if user.is_applicant else user, withdrawn)
        tell_of_withdrawal(user, withdrawn, was_submitted=application.state == State.SUBMITTED)
    application.refresh_from_db()


def _speaks_for(user: User, application: Application) -> bool:
    is_colleague = user.is_applicant and user.organisation_id == application.organisation_id
    return is_colleague or user.pk == application.author_id


def _stop_jobs(application: Application) -> None:
    active = Job.State.QUEUED, Job.State.RUNNING
    for jobs in (application.runs, ToolRun.objects.filter(run__application=application)):
        for job in jobs.filter(state__in=active):
            runs.end(job, Job.State.CANCELLED)
    checks = RivalCheck.objects.filter(run__application=application)
    for check in checks | RivalCheck.objects.filter(rival=application):
        queue.tasks_of(TASK_KIND, check.pk).delete()
        check.delete()


def _revoke_conclusions(user: User, application: Application) -> None:
    """A negative one stays: it permits nothing, and is the authority's word."""
    own = Conclusion.objects.filter(run__application=application)
    pending = own.filter(state=Conclusion.State.PENDING)
    for pk in pending.values_list("pk", flat=True):
        queue.tasks_of("conclusion", pk).delete()
    pending.update(state=Conclusion.State.FAILED, error=WITHDRAWN)
    for conclusion in own.filter(state=Conclusion.State.ISSUED).exclude(outcome=Outcome.NEGATIVE):
        conclusions.withdraw(user, conclusion, Conclusion.State.REVOKED, _(WITHDRAWN))
