"""What an application does to the register, record by record, with the values before and after."""

from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

from assessments.actions.amendments import amend_document
from assessments.models import Application, Renewal
from assessments.models.applications import Alteration
from assessments.ownership import own_places
from assessments.standing import changes_in, term_requests
from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument, find_entry, list_of
from compute.sitefile.edits import RemoveRecord
from core.errors import ConflictError
from sites.disclosure import withhold
from sites.exporting.site_file import export_equipment

_NOT_OF_THE_EQUIPMENT = ("id", "status", "external_id", "assumed", "unknown")


def alterations_of(application: Application) -> list[Alteration]:
    """As they were at its decision, or else against the register as it stands."""
    if application.is_decided:
        stored: list[Alteration] = application.alterations
        return stored
    return [*_of_equipment(application), *_of_terms(application)]


def _of_equipment(application: Application) -> Iterator[Alteration]:
    if not application.amendments and not changes_in(application):
        # It only adds radios, so the site need not be read.
        added = [(list_of(each.kind), each.name) for each in application.proposals.all()]
        for key, name in sorted(added, key=lambda place: NAMED_LISTS.index(place[0])):
            yield _alteration("added", None, key, name, {}, {})
        return
    before, after = _sides(application)
    radios = application.site.assignment_set.values_list("kind", "name", "pk")
    ids: dict[tuple[str, str], int] = {(list_of(kind), name): pk for kind, name, pk in radios}
    replacing = {change.replaces_id for change in changes_in(application)}
    for key in NAMED_LISTS:
        for position, new in enumerate(after[key]):
            name = new["id"]
            if position >= len(before[key]):
                if key != "antennas":
                    yield _alteration("added", None, key, name, {}, {})
                continue
            old = before[key][position]
            pk = ids.get((key, old["id"]))
            was, becomes = _differing(old, new)
            if key != "antennas" and old["antenna"] != new["antenna"]:
                mounts = _differing(
                    find_entry(before, "antennas", old["antenna"]),
                    find_entry(after, "antennas", new["antenna"]),
                )
                was["mount"], becomes["mount"] = mounts
            if was or (pk and pk in replacing):
                yield _alteration("changed", pk, key, name, was, becomes)
    for isolation in after.get("isolations", ()):
        pair = tuple(isolation["antennas"])
        was, becomes = _differing(find_entry(before, "isolations", pair), isolation)
        if was:
            yield _alteration("changed", None, "isolations", " – ".join(pair), was, becomes)
    for edit in application.edits:
        if isinstance(edit, RemoveRecord):
            yield _alteration("removed", None, edit.list_name, " – ".join(edit.names), {}, {})


def _sides(application: Application) -> tuple[SiteDocument, SiteDocument]:
    """The site's equipment now and after an approval. Each record keeps its place in its list."""
    [before] = export_equipment([application.site])
    [after] = deepcopy(export_equipment([application.site], application.proposals.all()))
    for edit in application.edits:
        if not isinstance(edit, RemoveRecord):
            # An edit that no longer fits is reported with the assessment.
            with suppress(ConflictError):
                amend_document([edit], after)
    if application.organisation_id:
        own = own_places(application)
        withhold(before, own)
        withhold(after, own)
    return before, after


def _differing(old: RecordEntry, new: RecordEntry) -> tuple[RecordEntry, RecordEntry]:
    keys = [
        key
        for key in dict.fromkeys([*new, *old])
        if key not in (*_NOT_OF_THE_EQUIPMENT, "antennas") and old.get(key) != new.get(key)
    ]
    return {key: old.get(key) for key in keys}, {key: new.get(key) for key in keys}


def _of_terms(application: Application) -> Iterator[Alteration]:
    for request in term_requests(application):
        if (radio := request.assignment) is None:
            continue
        place = radio.pk, list_of(radio.kind), radio.name
        if isinstance(request, Renewal):
            days = radio.valid_until, request.valid_until
            old, new = ({"valid_until": day and day.isoformat()} for day in days)
            yield _alteration("renewed", *place, old, new)
        else:
            was = {"frequency_mhz": radio.frequency_mhz}
            yield _alteration("ended", *place, was, {"reason": request.reason})


def _alteration(
    action: Any, pk: int | None, list_name: str, name: str, before: Any, after: Any
) -> Alteration:
    return Alteration(
        action=action, assignment=pk, list=list_name, name=name, before=before, after=after
    )
