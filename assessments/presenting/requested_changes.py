"""What an application does to its site's register, for the reviewer."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.alterations import alterations_of
from assessments.models import Application
from assessments.presenting.alterations import ChangedValue, before_and_after, text_of
from assessments.snapshots import application_snapshot
from compute.sitefile.document import RecordEntry
from compute.sitefile.edits import AddRecord
from compute.sitefile.fields import FIELDS
from sites.models import Station

_OF_A_NEW_ANTENNA = (
    *("x_m", "y_m", "h_m", "gain_dbi"),
    *("azimuth_deg", "polarization", "port_isolation_db"),
)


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
    after = application_snapshot(application, application.methods[0])
    alterations = alterations_of(application)
    changed = before_and_after(each for each in alterations if each["action"] != "removed")
    removed = [each["name"] for each in alterations if each["action"] == "removed"]
    brought = application.new_antennas.values_list("name", flat=True)
    new_names = {*brought, *(e.id for e in application.edits if isinstance(e, AddRecord))}
    antennas = [_new_antenna(entry) for entry in after["antennas"] if entry["id"] in new_names]
    stations = [station for station in application.stations if station.radios]
    return RequestedChanges(changed, antennas, stations, removed)


def _new_antenna(entry: RecordEntry) -> NewAntenna:
    given = [key for key in _OF_A_NEW_ANTENNA if entry.get(key) is not None]
    return NewAntenna(entry["id"], [(_(FIELDS[k].about.label), text_of(k, entry)) for k in given])
