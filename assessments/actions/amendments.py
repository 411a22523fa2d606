"""Edits of registered equipment that an application asks for, beside its new assignments.

They wait in the application until it is approved, and until then only its snapshots have them.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.utils.translation import gettext as _

import compute
from assessments.models import Application
from compute.planning.remedies.applied import is_in_force
from compute.results.notes import note_text
from compute.sitefile.document import RADIO_LISTS, SiteDocument
from compute.sitefile.editing import DocumentStore, MissingRecordError, apply_edit
from compute.sitefile.edits import AddRecord, ChangeRecord, Edit
from core.accounts.models import User
from core.errors import ConflictError
from sites.actions.editing import RegisterStore
from sites.models import Assignment


def amend_document(edits: Iterable[Edit], document: SiteDocument) -> None:
    """Apply an application's edits to a snapshot, and mark the radios that it answers for.

    Raises ConflictError if an edit no longer fits the site.
    """
    store = DocumentStore(document)
    for edit in edits:
        if not _only_marks(edit):
            with refusals_as_conflicts():
                apply_edit(store, edit)
        for list_name in RADIO_LISTS:
            for radio in document[list_name]:
                if edit.makes_planned(list_name, radio["id"], radio["antenna"]):
                    radio["status"] = "planned"


def register_amendments(user: User, application: Application) -> None:
    """On approval, after its proposals. Raises ConflictError if an edit no longer fits."""
    store = RegisterStore(user, application.site, application.organisation_id)
    for edit in application.edits:
        if _only_marks(edit):
            continue
        values = _without_status(edit)
        if "frequency_mhz" in values:
            # An approved frequency is no longer a planned one.
            values["status"] = Assignment.Status.EXISTING
        with refusals_as_conflicts():
            apply_edit(store, replace(edit, values=values))


@contextmanager
def refusals_as_conflicts() -> Iterator[None]:
    """An edit that was sound when it was made, and is refused now, has met a changed site."""
    try:
        yield
    except MissingRecordError as error:
        message = _("A change concerns %(names)s, which is not at this site.")
        raise ConflictError(message % {"names": error.record_name}) from None
    except compute.InputError as error:
        raise ConflictError(error.problems[0].message.render(_)) from None


def added_names(application: Application) -> set[str]:
    """The antennas that its stations bring, and the records that its amendments add."""
    added = {str(edit.id) for edit in application.edits if isinstance(edit, AddRecord)}
    return added | set(application.new_antennas.values_list("name", flat=True))


def retuned_assignments(application: Application) -> list[Assignment]:
    """Unsaved, on the frequencies that the application asks for."""
    wanted_mhz = {
        (edit.list_name.removesuffix("s"), edit.id): edit.values["frequency_mhz"]
        for edit in application.edits
        if "frequency_mhz" in edit.values
    }
    named = application.site.assignment_set.filter(name__in=[name for _kind, name in wanted_mhz])
    retuned = [radio for radio in named if (radio.kind, radio.name) in wanted_mhz]
    for radio in retuned:
        radio.frequency_mhz = wanted_mhz[radio.kind, radio.name]
    return retuned


def conditions_of(application: Application, assessed: compute.Site) -> list[str]:
    """The accepted remedies on which an assessment rests, in the present language."""
    accepted = [r for r in application.remedies if is_in_force(assessed, r["changes"])]
    return list(dict.fromkeys(note_text(remedy["note"], _) for remedy in accepted))


def _only_marks(edit: Edit) -> bool:
    """A change without values only makes the application answer for a radio, while it is there."""
    return isinstance(edit, ChangeRecord) and not _without_status(edit)


def _without_status(edit: Edit) -> dict[str, object]:
    return {key: value for key, value in edit.values.items() if key != "status"}
