"""What an application does to its site's register, record by record."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from assessments.models import Application
from assessments.snapshots import application_snapshot
from compute.sitefile.document import RecordEntry, SiteDocument, find_entry
from compute.sitefile.edits import AddRecord, Edit, RemoveRecord
from compute.sitefile.fields import FIELD_LABELS, FIELDS
from core.web.filters import NO_VALUE
from equipment.presenting.display import quantity_text, value_text
from equipment.validation import column_values
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, Station

_OF_A_NEW_ANTENNA = (
    *("x_m", "y_m", "h_m", "gain_dbi"),
    *("azimuth_deg", "polarization", "port_isolation_db"),
)


class ChangedValue(NamedTuple):
    record: str
    label: str
    before: str
    after: str


class NewAntenna(NamedTuple):
    name: str
    values: list[tuple[str, str]]


class RequestedChanges(NamedTuple):
    changed: list[ChangedValue]
    antennas: list[NewAntenna]
    stations: list[Station]
    removed: list[str]


def changes_of(application: Application) -> RequestedChanges:
    """Against the register as it stands. Raises ConflictError if a changed record is gone."""
    before = export_site(application.site)
    after = application_snapshot(application, application.methods[0])
    edits = application.edits
    changed = [value for edit in edits for value in _changed_values(edit, before, after)]
    brought = application.new_antennas.values_list("name", flat=True)
    new_names = {*brought, *(edit.id for edit in edits if isinstance(edit, AddRecord))}
    antennas = [_new_antenna(entry) for entry in after["antennas"] if entry["id"] in new_names]
    stations = [station for station in application.stations if station.radios]
    removed = [" – ".join(edit.names) for edit in edits if isinstance(edit, RemoveRecord)]
    return RequestedChanges(list(dict.fromkeys(changed)), antennas, stations, removed)


def _changed_values(
    edit: Edit, before: SiteDocument, after: SiteDocument
) -> Iterator[ChangedValue]:
    old, new = (find_entry(side, edit.list_name, edit.id) for side in (before, after))
    if not old and edit.list_name != "isolations":
        return
    name = " – ".join(edit.names)
    for key in edit.values:
        if key in FIELD_LABELS and key != "status" and old.get(key) != new.get(key):
            yield ChangedValue(name, _(FIELD_LABELS[key]), _text(key, old), _text(key, new))


def _new_antenna(entry: RecordEntry) -> NewAntenna:
    given = [key for key in _OF_A_NEW_ANTENNA if entry.get(key) is not None]
    return NewAntenna(entry["id"], [(_(FIELDS[k].about.label), _text(k, entry)) for k in given])


def _text(key: str, entry: RecordEntry) -> str:
    if entry.get(key) in (None, []):
        return NO_VALUE
    if key not in FIELDS:
        return quantity_text(key, entry[key]) if key == "isolation_db" else str(entry[key])
    model: Any = Antenna if "antenna" in FIELDS[key].kinds else Assignment
    column = FIELDS[key].column
    return value_text(model._meta.get_field(column), column_values(entry)[column])
