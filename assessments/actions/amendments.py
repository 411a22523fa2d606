"""Changes to registered equipment that an application asks for, beside its new assignments.

They stay in the application until it is approved. Each is a planning tool's proposal.
"""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

import compute
from assessments.models import Application
from compute.methods.options import parse_record
from compute.planning.changes import SiteEdit
from compute.planning.remedies.applied import is_in_force, moves_antenna, still_assumed
from compute.results.notes import note_text
from compute.sitefile.document import SiteDocument, find_entry, put_isolation
from compute.sitefile.filters import Filter
from core.accounts.models import User
from core.errors import ConflictError
from core.records.actions import save_record
from equipment.validation import column_values
from sites.models import Antenna, Assignment, Isolation, Site


def amend_document(application: Application, document: SiteDocument) -> None:
    """A changed radio, and one on a moved antenna, is judged as planned: it may be harmed too."""
    radios = document["transmitters"] + document["receivers"]
    for change in _changes(application):
        if change["list"] == "isolations":
            put_isolation(document, change["id"], change["set"])
            continue
        entries, name = document[change["list"]], change.get("copy_of", change["id"])
        if not (entry := find_entry(document, change["list"], name)):
            raise _gone(name)
        if "copy_of" in change:
            entry = {k: v for k, v in entry.items() if k != "external_id"} | {"id": change["id"]}
            entries.append(entry)
        values = _new_values(change, entry.get("filters"))
        marks = still_assumed(entry.pop("assumed", ()), values)
        entry.update(values, assumed=marks)
        if not marks:
            del entry["assumed"]
        if change["list"] != "antennas":
            entry["status"] = "planned"
        elif moves_antenna(change):
            for radio in radios:
                if radio["antenna"] == entry["id"]:
                    radio["status"] = "planned"


def register_amendments(user: User, application: Application) -> None:
    for change in _changes(application):
        if not change["set"]:
            continue
        record = site_record(application.site, change)
        if "copy_of" in change:
            record.pk, record._state.adding = None, True
            record.name, record.external_id = change["id"], ""
        set_values(record, _new_values(change, getattr(record, "filters", None)))
        if "frequency_mhz" in change["set"]:
            # An approved frequency is no longer a planned one.
            record.status = Assignment.Status.EXISTING
        save_record(user, record)


def set_values(record: Any, values: dict[str, Any]) -> None:
    """Keys of the site file, into a record of the register or a proposal."""
    if isinstance(record, Isolation):
        record.is_assumed = False
    else:
        # A card's assumed value that is set here becomes the record's own, and so does its mark.
        marked = {*record.assumed, *values.keys() & record.assumed_keys}
        record.assumed, record.marks_are_given = still_assumed(sorted(marked), values), True
    for key, value in column_values(values).items():
        if key == "antenna":
            antennas = Antenna.available(record.antenna.site_id, record.antenna.application_id)
            record.antenna = antennas.get(name=value)
        elif key != "assumed":
            setattr(record, key, value)


def added_antennas(application: Application) -> set[str]:
    """Those that its stations bring, and those that its amendments add."""
    copies = {change["id"] for change in _changes(application) if "copy_of" in change}
    return copies | set(application.new_antennas.values_list("name", flat=True))


def retuned_assignments(application: Application) -> list[Assignment]:
    """Unsaved, on the frequencies that the application asks for."""
    wanted_mhz = {
        (change["list"].removesuffix("s"), change["id"]): change["set"]["frequency_mhz"]
        for change in _changes(application)
        if "frequency_mhz" in change["set"]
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


def site_record(site: Site, change: SiteEdit) -> Any:
    """Raises ConflictError if the record is not this site's own."""
    try:
        if change["list"] == "antennas":
            return Antenna.objects.get(site=site, name=change.get("copy_of", change["id"]))
        if change["list"] != "isolations":
            kind = change["list"].removesuffix("s")
            return Assignment.objects.get(site=site, kind=kind, name=change["id"])
        ends = [Antenna.objects.get(site=site, name=name) for name in change["id"]]
    except (Antenna.DoesNotExist, Assignment.DoesNotExist):
        raise _gone(change["id"]) from None
    known = Isolation.objects.filter(first__in=ends, second__in=ends).first()
    return known or Isolation(site=site, first=ends[0], second=ends[1])


def _new_values(change: SiteEdit, chain: list[Any] | None) -> dict[str, Any]:
    """A filter that was fitted meanwhile stays, and one that was taken out stays out."""
    if "filters" not in change["set"]:
        return change["set"]
    present, wanted = chain or [], change["set"]["filters"]
    # Release 1.0 only added one filter, and did not keep the chain before it.
    before = change.get("filters_before", wanted[:-1])
    fitted = _without(present, before)
    return change["set"] | {"filters": [*fitted, *_without(wanted, _without(before, present))]}


def _without(chain: list[Any], taken: list[Any]) -> list[Any]:
    """Each link of `taken` removes one equal link, however its defaults are spelled."""
    left, kept = [parse_record(Filter, link) for link in taken], []
    for link in chain:
        if (parsed := parse_record(Filter, link)) in left:
            left.remove(parsed)
        else:
            kept.append(link)
    return kept


def _changes(application: Application) -> Iterator[SiteEdit]:
    return (change for amendment in application.amendments for change in amendment["changes"])


def _gone(name: str | list[str]) -> ConflictError:
    names = name if isinstance(name, str) else ", ".join(name)
    message = _("A change concerns %(names)s, which is not at this site.")
    return ConflictError(message % {"names": names})
