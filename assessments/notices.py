"""Mail about applications and long jobs.

A letter gives no verdict: that is to be read on its page, beside its reservations.
"""

from collections.abc import Iterable

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Application, Run, ToolRun
from assessments.models.runs import Job
from core.accounts.models import Role, User
from core.accounts.permissions import Action, may
from core.mail.letters import Facts, LetterKind, Wording, reachable_users

State = Application.State
_WITHDRAWN = "withdrawn"
_JOBS: dict[str, type[Run | ToolRun]] = {"run": Run, "toolrun": ToolRun}


def who_is_told(application: Application) -> Iterable[User]:
    """Of a submission, whoever may decide it; of a decision, its author."""
    if application.state == State.SUBMITTED:
        return _deciders()
    return [application.author]


def tell_of_application(actor: User, application: Application) -> None:
    """Inside `writing`, once it is submitted or decided. Nobody is told of their own act."""
    for user in who_is_told(application):
        if user.pk != actor.pk:
            _APPLICATION.post_to(
                user,
                application_id=application.pk,
                state=application.state,
                actor=str(actor),
                note="" if application.state == State.SUBMITTED else application.decision_note,
            )


def tell_of_withdrawal(actor: User, application: Application, was_submitted: bool) -> None:
    """Inside `writing`: to its author, and to those who were to decide it."""
    readers = {application.author, *(_deciders() if was_submitted else ())} - {actor}
    for user in readers:
        facts = {"state": _WITHDRAWN, "actor": str(actor), "note": application.decision_note}
        _APPLICATION.post_to(user, application_id=application.pk, **facts)


def _deciders() -> Iterable[User]:
    deciding_roles = [role for role in Role.values if may(User(role=role), Action.REVIEW)]
    return reachable_users().filter(role__in=deciding_roles)


def tell_of_job(job: Job) -> None:
    """Inside `writing`, once it has ended. Waiting in the queue counts towards its length."""
    took_s = (timezone.now() - job.created).total_seconds()
    if job.state != Job.State.CANCELLED and took_s >= settings.LONG_JOB_S:
        _JOB.post_to(job.author, model=job._meta.model_name, job_id=job.pk, state=job.state)


def _word_application(reader: User, facts: Facts) -> Wording | None:
    application = Application.visible_to(reader).filter(pk=facts["application_id"]).first()
    if application is None:
        return None
    subject = {
        State.SUBMITTED: _("Application “%(title)s” awaits a decision"),
        State.APPROVED: _("Application “%(title)s” is approved"),
        State.REJECTED: _("Application “%(title)s” is rejected"),
        State.RETURNED: _("Application “%(title)s” is returned for changes"),
        _WITHDRAWN: _("Application “%(title)s” is withdrawn"),
    }[facts["state"]] % {"title": application.title}
    by_whom = _("Author") if facts["state"] in (State.SUBMITTED, _WITHDRAWN) else _("Reviewer")
    paragraphs = [f"{subject}.", f"{_('Site')}: {application.site}", f"{by_whom}: {facts['actor']}"]
    return Wording(subject, paragraphs, application.get_absolute_url(), facts["note"])


def _word_job(reader: User, facts: Facts) -> Wording | None:
    job = _JOBS[facts["model"]].visible_to(reader).filter(pk=facts["job_id"]).first()
    if job is None:
        return None
    if facts["state"] == Job.State.DONE:
        subject, advice = _("The job “%(title)s” has finished"), _("Its result is here:")
    else:
        subject, advice = _("The job “%(title)s” has failed"), _("The reason is here:")
    subject %= {"title": job}
    return Wording(subject, [f"{subject}. {advice}"], job.get_absolute_url())


_APPLICATION = LetterKind("application", _word_application)
_JOB = LetterKind("job", _word_job)
