"""The register as a store for edits. Each write is validated and logged like any other."""

from typing import Any

from compute.sitefile.document import ListName, RecordEntry
from compute.sitefile.editing import MissingRecordError
from compute.sitefile.edits import AddRecord, ChangeRecord, RecordId, RemoveRecord
from core.accounts.models import User
from core.records.actions import delete_record, save_record
from equipment.validation import column_values
from sites.exporting.site_file import export_equipment
from sites.models import Antenna, Assignment, Isolation, Site
from sites.models.equipped import Equipped, Radio


class RegisterStore:
    """One site's registered records, for `apply_edit`. Use it inside `writing`.

    A radio that it adds, unless as a copy, is held by the organisation `holder_id`.
    """

    def __init__(self, user: User, site: Site, holder_id: int | None = None) -> None:
        self.user, self.site, self.holder_id = user, site, holder_id

    def entries(self, list_name: ListName) -> list[RecordEntry]:
        return export_equipment([self.site])[0].get(list_name, [])

    def find(self, list_name: ListName, record_id: RecordId) -> RecordEntry:
        record = self.record(list_name, record_id)
        return dict(record.site_file_entry()) if record else {}

    def add(self, edit: AddRecord, values: RecordEntry) -> None:
        self.save(_filled(self.new_record(edit), values))

    def change(self, edit: ChangeRecord, values: RecordEntry) -> None:
        self.save(_filled(self.record(edit.list_name, edit.id), values))

    def remove(self, edit: RemoveRecord) -> None:
        delete_record(self.user, self.record(edit.list_name, edit.id))

    def save(self, record: Any) -> None:
        save_record(self.user, record)

    def record(self, list_name: ListName, record_id: RecordId) -> Any:
        """None if the site has no such record."""
        if list_name == "antennas":
            return Antenna.objects.filter(site=self.site, name=record_id).first()
        if list_name == "isolations":
            ends = Antenna.objects.filter(site=self.site, name__in=record_id)
            return Isolation.objects.filter(first__in=ends, second__in=ends).first()
        radios = Assignment.objects.filter(site=self.site, kind=list_name.removesuffix("s"))
        return radios.filter(name=record_id).first()

    def new_record(self, edit: AddRecord) -> Any:
        """Unsaved, and still without the edit's values."""
        if edit.list_name == "isolations":
            first, second = (_antenna(self.site.pk, None, name) for name in edit.names)
            return Isolation(site=self.site, first=first, second=second)
        if edit.copy_of:
            record = self.record(edit.list_name, edit.copy_of)
            record.pk, record._state.adding, record.name = None, True, edit.id
            return record
        if edit.list_name == "antennas":
            return Antenna(site=self.site, name=str(edit.id))
        kind, name = edit.list_name.removesuffix("s"), str(edit.id)
        return Assignment(site=self.site, kind=kind, name=name, organisation_id=self.holder_id)


def _filled(record: Any, values: RecordEntry) -> Any:
    """The record, with these keys of the site file in its columns."""
    if isinstance(record, Isolation):
        record.isolation_db = values["isolation_db"]
        record.is_assumed = bool(values.get("assumed"))
        return record
    _set_marks(record, values)
    if "preselector" in values and record.technical_values.get("rf_response"):
        record.empty(["rf_response", "preselector_centre_mhz"])
    # A card's values are spelled out in the other keys.
    columns = {k: v for k, v in values.items() if k not in ("assumed", "unknown", "card")}
    for column, value in column_values(columns).items():
        if column == "antenna":
            application = getattr(record, "application", None)
            site_id = (application or record).site_id
            record.antenna = _antenna(site_id, application and application.pk, value)
        elif value is None:
            record.empty([column])
        else:
            setattr(record, column, value)
    if cleared := [column for column in record.card_values if columns.get(column, True) is None]:
        _leave_card(record, cleared)
    return record


def _leave_card(record: Equipped, cleared: list[str]) -> None:
    """A record cannot lack a value that its card gives, so it takes the others as its own."""
    kept = {name: value for name, value in record.card_values.items() if name not in cleared}
    if isinstance(record, Radio) and record.tunable_mhz:
        kept["tuning_range_mhz"] = record.tunable_mhz
    record.assumed = [key for key in record.assumed_keys if key not in cleared]
    record.card = None
    for name, value in kept.items():
        setattr(record, name, value)


def _set_marks(record: Equipped, values: RecordEntry) -> None:
    """A card's assumed value that is set here becomes the record's own, and so does its mark."""
    marked = record.assumed_keys
    left_to_card = set(marked) - set(record.assumed) - values.keys()
    record.assumed = sorted(set(values.get("assumed", marked) or ()) - left_to_card)
    record.marks_are_given = True
    if "unknown" in values:
        unknown = values["unknown"] or ()
        if isinstance(record, Radio):
            record.filters_unknown = "filters" in unknown
        elif isinstance(record, Antenna):
            record.port_isolation_unknown = "port_isolation_db" in unknown


def _antenna(site_id: int, application_id: int | None, name: str) -> Antenna:
    antenna: Antenna | None = Antenna.available(site_id, application_id).filter(name=name).first()
    if antenna is None:
        raise MissingRecordError.naming("antennas", name)
    return antenna
