"""Commenting on an application, and handing a leaver's applications to a colleague."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.holders import tell_of_comment
from assessments.models import Application, Comment
from core.accounts.models import User
from core.accounts.permissions import Action, may, require
from core.records.actions import save_records
from core.records.log import log_change, writing
from core.records.models import Change


def add_comment(user: User, application: Application, text: str) -> Comment:
    require(user, Action.APPLY)
    with writing():
        seen = Application.visible_to(user).filter(pk=application.pk).first()
        if seen is None:
            raise PermissionDenied(_("There is no such record."))
        comment = Comment(application=seen, author=user, text=text.strip())
        comment.full_clean()
        comment.save()
        log_change(user, comment, None, {"application": seen.pk, "text": comment.text})
        tell_of_comment(comment)
    return comment


def open_applications(author: User) -> QuerySet[Application]:
    """A submitted one counts too, since it may be returned to its author."""
    return Application.objects.filter(author=author).exclude(state__in=Application.DECIDED)


def hand_over(administrator: User, leaver: User, successor: User) -> int:
    """Returns how many applications changed hands: all the leaver's open ones, or none."""
    require(administrator, Action.ADMINISTER)
    with writing():
        applications = list(open_applications(leaver))
        if objection := _objection(leaver, successor, applications):
            raise ValidationError({"successor": objection})
        for application in applications:
            application.author = successor
            application.earlier_authors = sorted({*application.earlier_authors, leaver.pk})
            history = Change.objects.filter(scope=application.log_scope, private_to=leaver)
            history.update(private_to=successor)
        save_records(administrator, applications)
    return len(applications)


def _objection(leaver: User, successor: User, applications: list[Application]) -> str | None:
    if successor == leaver or not may(successor, Action.APPLY):
        return _("Choose another active user who may apply.")
    organisations = {application.organisation_id for application in applications}
    if successor.is_applicant and organisations - {successor.organisation_id}:
        return _("An applicant can only take over applications of its own organisation.")
    return None
