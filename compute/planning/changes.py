"""A proposal as JSON data, its `changes` as typed edits, and the parsed site that they give."""

from collections.abc import Iterable
from typing import Any, Literal, NotRequired, TypeVar, cast

from typing_extensions import TypedDict

from compute.messages import InputError, Message, quoted
from compute.methods.options import parse_record
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, own_channel_loss_db
from compute.results.result import Note, Verdict
from compute.sitefile.document import AreaDocument, ListName, RecordEntry
from compute.sitefile.editing import apply_edit, forget_in_area
from compute.sitefile.edits import AddRecord, ChangeRecord, Edit, RecordId, RemoveRecord
from compute.sitefile.filters import Filter
from compute.sitefile.models import Antenna, Area, Isolation, Radio, Receiver, Site, Transmitter
from compute.sitefile.reading import parse_site, site_document
from compute.sitefile.values import StrictModel, tidy_text

Named = TypeVar("Named", bound=Radio | Antenna)
_MODELS: dict[str, type[StrictModel]] = {
    "transmitters": Transmitter,
    "receivers": Receiver,
    "antennas": Antenna,
    "isolations": Isolation,
}
_ACTIONS = (None, "add", "remove")


class SiteEdit(TypedDict):
    """Without `action`, it changes a record. A missing isolation is added.

    With `copy_of`, the record is new and starts as a copy.
    An application keeps `filters_before`, the chain from which the change of `filters` was made,
    and `values_before`, the registered figures that it is to replace.
    """

    list: ListName
    id: Any
    set: dict[str, Any]
    action: NotRequired[Literal["add", "remove"]]
    copy_of: NotRequired[str]
    filters_before: NotRequired[Any]
    values_before: NotRequired[dict[str, Any]]


class ToolProposal(TypedDict):
    changes: list[SiteEdit]
    note: Note


class JudgedProposal(ToolProposal):
    """`reservations` are those of the changed site. They are absent where none were looked for."""

    verdict: Verdict
    reservations: NotRequired[list[Note]]


def read_edit(change: SiteEdit, has_waited: bool = False) -> Edit:
    """The typed edit that a change states. `has_waited` is for one stored in an application.

    Raises InputError for an unknown list or action.
    """
    list_name, given, values = change["list"], change["id"], change.get("set", {})
    action = change.get("action", "add" if "copy_of" in change else None)
    for key, value, known in (("list", list_name, _MODELS), ("action", action, _ACTIONS)):
        if value not in known:
            raise InputError.of(Message("a change cannot have %(value)s", value=quoted(value)), key)
    record_id = tidy_text(given) if isinstance(given, str) else tuple(map(tidy_text, given))
    if action == "remove":
        return RemoveRecord(list_name, record_id)
    if action == "add":
        source = change.get("copy_of")
        return AddRecord(list_name, record_id, values, source and tidy_text(source))
    # Release 1.0 only added one filter, and did not keep the chain before it.
    before = change.get("filters_before", (values.get("filters") or [])[:-1])
    return ChangeRecord(list_name, record_id, values, has_waited, before)


def write_edit(edit: Edit) -> SiteEdit:
    """The reverse of `read_edit`. A change and a copy need no `action`."""
    record_id = edit.id if isinstance(edit.id, str) else list(edit.id)
    change = SiteEdit(list=edit.list_name, id=record_id, set=edit.values)
    if isinstance(edit, RemoveRecord):
        change["action"] = "remove"
    elif isinstance(edit, AddRecord) and edit.copy_of:
        change["copy_of"] = edit.copy_of
    elif isinstance(edit, AddRecord):
        change["action"] = "add"
    elif edit.has_waited and "filters" in edit.values:
        change["filters_before"] = list(edit.filters_before)
    return change


def apply_changes(site: Site, changes: Iterable[SiteEdit]) -> Site:
    """Raises InputError if a record is gone, or if the changed site is not valid."""
    return parse_site(site_document(tentative_site(site, changes)))


def tentative_site(site: Site, changes: Iterable[SiteEdit]) -> Site:
    """The changed site without the checks between records, which cost more than a trial."""
    store = ParsedSiteStore(site)
    for change in changes:
        apply_edit(store, read_edit(change))
    return store.site


class ParsedSiteStore:
    """Each edit gives a new `site`, which shares the unchanged records with the one before."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def entries(self, list_name: ListName) -> list[RecordEntry]:
        records = getattr(self.site.without_distant(), list_name)
        return [record.model_dump(exclude_unset=True) for record in records]

    def find(self, list_name: ListName, record_id: RecordId) -> RecordEntry:
        """A distant record is another site's, and no edit made here may touch it."""
        if any(record.id == record_id for record in getattr(self.site.area, list_name, ())):
            text = Message(
                "%(id)s stands on a distant site, and cannot be changed", id=quoted(record_id)
            )
            raise InputError.of(text, list_name)
        found = (record for record in getattr(self.site, list_name) if _has_id(record, record_id))
        return next((record.model_dump(exclude_unset=True) for record in found), {})

    def add(self, edit: AddRecord, values: RecordEntry) -> None:
        source = self.find(edit.list_name, edit.copy_of) if edit.copy_of else {}
        name = {"antennas" if edit.list_name == "isolations" else "id": edit.id}
        record = parse_record(_MODELS[edit.list_name], source | name | values, edit.list_name)
        self._replace(edit.list_name, (*getattr(self.site, edit.list_name), record))

    def change(self, edit: ChangeRecord, values: RecordEntry) -> None:
        entry = self.find(edit.list_name, edit.id) | values
        record = parse_record(_MODELS[edit.list_name], entry, edit.list_name)
        records = getattr(self.site, edit.list_name)
        self._replace(edit.list_name, (record if _has_id(r, edit.id) else r for r in records))

    def remove(self, edit: RemoveRecord) -> None:
        own = self.site.without_distant()
        had_distant, self.site = own is not self.site, own
        records = getattr(own, edit.list_name)
        self._replace(edit.list_name, (r for r in records if not _has_id(r, edit.id)))
        if own.area:
            area = cast(AreaDocument, own.area.model_dump(mode="json", exclude_unset=True))
            forget_in_area(area, edit)
            self.site = self.site.model_copy(update={"area": Area.model_validate(area)})
        if had_distant:
            self.site = self.site.with_distant()

    def _replace(self, list_name: ListName, records: Iterable[StrictModel]) -> None:
        self.site = self.site.model_copy(update={list_name: tuple(records)})


def _has_id(record: Radio | Antenna | Isolation, record_id: RecordId) -> bool:
    if isinstance(record, Isolation):
        return set(record.antennas) == set(record_id)
    return record.id == record_id


def find(records: Iterable[Named], name: str, place: str) -> Named:
    for record in records:
        if record.id == tidy_text(name):
            return record
    raise InputError.of(Message("the site has no such record: %(id)s", id=quoted(name)), place)


def change_of(radio: Radio, **values: object) -> SiteEdit:
    kind: ListName = "transmitters" if isinstance(radio, Transmitter) else "receivers"
    return {"list": kind, "id": radio.id, "set": values}


def change_of_filters(radio: Radio, chain: Iterable[Filter]) -> SiteEdit:
    return change_of(radio, filters=[link.as_entry() for link in chain])


def as_fitted(radio: Radio, link: Filter, instead_of: Filter | None = None) -> Filter:
    """A new part for a radio. It is credited with what a real part in its place lost."""
    replaced_db = 0.0
    if instead_of and instead_of.fitted:
        replaced_db = instead_of.replaced_loss_db
    elif instead_of and "filters" not in radio.assumed:
        replaced_db = round(own_channel_loss_db([instead_of], radio.frequency_hz), 4)
    entry = link.model_dump(exclude_unset=True, exclude={"replaced_loss_db"}) | {"fitted": True}
    # A part that chokes its radio is bad data, and gives no room for another like it.
    is_credited = 0 < replaced_db <= OWN_CHANNEL_LOSS_DB
    return parse_record(Filter, entry | ({"replaced_loss_db": replaced_db} if is_credited else {}))
