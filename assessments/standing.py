"""Whether what an application asks of registered assignments still fits the register."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from assessments.models import Application, Ending, Proposal, Renewal
from compute.planning.changes import SiteEdit, write_edit
from compute.sitefile.document import NAMED_LISTS, RecordEntry
from compute.sitefile.edits import ChangeRecord, Edit
from core.accounts.models import User
from core.errors import ConflictError
from sites.models import Assignment


def changes_in(application: Application) -> list[Proposal]:
    """Its proposals that replace an assignment."""
    changes = [proposal for proposal in application.proposals.all() if proposal.is_change]
    prefetch_related_objects(changes, "replaces")
    return changes


def term_requests(application: Application) -> list[Renewal | Ending]:
    renewals, endings = list(application.renewals.all()), list(application.endings.all())
    prefetch_related_objects(renewals, "assignment")
    prefetch_related_objects(endings, "assignment")
    return [*renewals, *endings]


def term_edits(application: Application) -> list[Edit]:
    """What its renewals and endings do to a snapshot."""
    return [r.edit_of(r.assignment) for r in term_requests(application) if r.assignment]


def amendment_of(application: Application, edit: Edit) -> SiteEdit:
    """The edit as an application stores it, with the registered figures that it is to replace."""
    change = write_edit(edit)
    if isinstance(edit, ChangeRecord) and (entry := _registered_entry(application, change)):
        # A chain of filters is merged with what is fitted meanwhile, and overwrites nothing.
        keys = [key for key, value in edit.values.items() if isinstance(value, int | float | str)]
        if before := {key: entry.get(key) for key in keys if key != "status"}:
            change["values_before"] = before
    return change


def require_standing(application: Application) -> None:
    """Raises ConflictError if the register has overtaken anything that it asks for."""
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
    for name in dict.fromkeys(_overtaken_amendments(application)):
        text = _(
            "%(name)s has got another value meanwhile. Its author must remove the changes to "
            "registered equipment, and ask for them again."
        )
        yield text % {"name": name}


def _overtaken_amendments(application: Application) -> Iterator[str]:
    """The records that now have neither the value that an amendment met, nor one asked for."""
    changes = [change for step in application.amendments for change in step["changes"]]
    for change in changes:
        if "values_before" not in change or not (entry := _registered_entry(application, change)):
            continue
        asked = [
            c["set"] for c in changes if (c["list"], c["id"]) == (change["list"], change["id"])
        ]
        for key, before in change["values_before"].items():
            if entry.get(key) not in (before, *(each[key] for each in asked if key in each)):
                yield change["id"]


def _registered_entry(application: Application, change: SiteEdit) -> RecordEntry:
    """Empty for an isolation, and for a record that the site does not have."""
    if change["list"] not in NAMED_LISTS:
        return {}
    records: Any = application.site.antenna_set
    if change["list"] != "antennas":
        records = application.site.assignment_set.filter(kind=change["list"].removesuffix("s"))
    record = records.filter(name=change["id"]).first()
    return dict(record.site_file_entry()) if record else {}


def _refusal(application: Application, name: str, radio: Assignment | None) -> str:
    try:
        application.require_own(radio, "assignment")
    except ValidationError as error:
        return f"{name}: {error.messages[0]}"
    return ""
