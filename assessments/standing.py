"""Whether what an application asks of registered assignments still fits the register."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments.models import Application, Ending, Proposal, Renewal
from compute.sitefile.edits import Edit
from core.accounts.models import User
from core.errors import ConflictError
from sites.models import Assignment


def changes_in(application: Application) -> list[Proposal]:
    """Its proposals that replace an assignment."""
    return list(application.proposals.filter(replaced_as__isnull=False).select_related("replaces"))


def term_requests(application: Application) -> list[Renewal | Ending]:
    lists: Any = application.renewals, application.endings
    return [request for each in lists for request in each.select_related("assignment")]


def term_edits(application: Application) -> list[Edit]:
    """What its renewals and endings do to a snapshot."""
    return [r.edit_of(r.assignment) for r in term_requests(application) if r.assignment]


def require_standing(application: Application) -> None:
    """Raises ConflictError if the register has overtaken a change, a renewal or an ending."""
    if obstacles := list(_obstacles(application)):
        raise ConflictError(_("The register has changed since this was applied for:"), obstacles)


def is_behind(application: Application) -> bool:
    """Whether a change has yet to take in what was done to its assignment meanwhile."""
    return any(change.columns_behind for change in changes_in(application))


def others_on_its_assignments(
    user: User, application: Application
) -> list[tuple[str, Application]]:
    """The assignments' names, each with another submitted application that concerns it too."""
    ids = [change.replaces_id for change in changes_in(application)]
    ids += [request.assignment_id for request in term_requests(application)]
    if application.is_decided or not ids:
        return []
    others = Application.visible_to(user).filter(
        site=application.site_id, state=Application.State.SUBMITTED
    )
    columns: Any = {Proposal: "replaces", Renewal: "assignment", Ending: "assignment"}
    found = (
        model.objects.filter(application__in=others, **{f"{column}__in": ids})
        .exclude(application=application)
        .select_related("application")
        for model, column in columns.items()
    )
    return list(dict.fromkeys((each.name, each.application) for part in found for each in part))


def _obstacles(application: Application) -> Iterator[str]:
    for change in changes_in(application):
        if refusal := _refusal(application, change.name, change.replaces):
            yield refusal
        elif contested := change.contested_columns:
            labels = (f.verbose_name for f in Proposal._meta.fields if f.attname in contested)
            text = _(
                "%(name)s has got another value meanwhile: %(fields)s. Its author must save the "
                "change again, or remove it."
            )
            yield text % {"name": change.name, "fields": ", ".join(map(str, labels))}
    for request in term_requests(application):
        if refusal := _refusal(application, request.name, radio := request.assignment):
            yield refusal
        elif (
            radio
            and isinstance(request, Renewal)
            and radio.valid_until not in (request.valid_until_before, request.valid_until)
        ):
            text = _("%(name)s has got another term meanwhile. Ask for its renewal again.")
            yield text % {"name": request.name}


def _refusal(application: Application, name: str, radio: Assignment | None) -> str:
    try:
        application.require_own(radio, "assignment")
    except ValidationError as error:
        return f"{name}: {error.messages[0]}"
    return ""
