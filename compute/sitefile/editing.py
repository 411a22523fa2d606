"""The one interpreter of edits. A `RecordStore` only keeps the records, and knows no rule."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import NamedTuple, Protocol, cast

from compute.messages import InputError, Message, Problem, quoted
from compute.sitefile.document import (
    AreaDocument,
    ListName,
    RecordEntry,
    SiteDocument,
    find_entry,
    put_isolation,
)
from compute.sitefile.edits import AddRecord, ChangeRecord, Edit, RecordId, RemoveRecord
from compute.sitefile.values import tidy_text


class MissingRecordError(InputError):
    """An edit names a record that is not there."""

    @classmethod
    def naming(cls, list_name: ListName, record_id: RecordId) -> "MissingRecordError":
        name = record_id if isinstance(record_id, str) else ", ".join(record_id)
        message = Message("the site has no such record: %(id)s", id=quoted(name))
        error = cls([Problem(list_name, message)])
        error.record_name = name
        return error

    record_name = ""


class RecordStore(Protocol):
    """Where a site's records are kept: a document, a parsed site, or the register."""

    def entries(self, list_name: ListName) -> Iterable[RecordEntry]: ...

    def find(self, list_name: ListName, record_id: RecordId) -> RecordEntry:
        """Empty if there is no such record."""

    def add(self, edit: AddRecord, values: RecordEntry) -> None: ...

    def change(self, edit: ChangeRecord, values: RecordEntry) -> None: ...

    def remove(self, edit: RemoveRecord) -> None: ...


class Reference(NamedTuple):
    """Records of `list_name` name records of `target`. `names` reads those ids from an entry.

    `release` gives the edit by which an entry lets go of a removed id. Without it, the removal
    is refused.
    """

    list_name: ListName
    target: ListName
    names: Callable[[RecordEntry], Iterable[str]]
    release: Callable[[RecordEntry, str], Edit] | None = None


def _antenna(radio: RecordEntry) -> list[str]:
    return [radio["antenna"]]


def _named_transmitters(receiver: RecordEntry) -> list[str]:
    correspondent = (receiver.get("wanted") or {}).get("transmitter")
    return [*filter(None, [correspondent]), *(receiver.get("selectivity_db_by_transmitter") or ())]


def _forget_transmitter(receiver: RecordEntry, name: str) -> Edit:
    """A receiver that loses its correspondent has no wanted signal, which results show as a gap."""
    values: RecordEntry = {}
    if tidy_text((receiver.get("wanted") or {}).get("transmitter") or "") == name:
        values["wanted"] = None
    selectivity = receiver.get("selectivity_db_by_transmitter") or {}
    if (kept := {k: db for k, db in selectivity.items() if tidy_text(k) != name}) != selectivity:
        values["selectivity_db_by_transmitter"] = kept or None
    values["assumed"] = [key for key in receiver.get("assumed", ()) if values.get(key, True)]
    return ChangeRecord("receivers", receiver["id"], values)


def _remove_isolation(isolation: RecordEntry, _antenna_id: str) -> Edit:
    return RemoveRecord("isolations", tuple(isolation["antennas"]))


REFERENCES = (
    Reference("transmitters", "antennas", _antenna),
    Reference("receivers", "antennas", _antenna),
    Reference("isolations", "antennas", lambda entry: entry["antennas"], _remove_isolation),
    Reference("receivers", "transmitters", _named_transmitters, _forget_transmitter),
)


def apply_edit(store: RecordStore, edit: Edit) -> None:
    """Raises MissingRecordError, or InputError for a record that cannot be removed.

    The checks between records are left to whoever reads or saves the site.
    """
    entry = {} if edit.source_id is None else store.find(edit.list_name, edit.source_id)
    if edit.list_name == "isolations" and not isinstance(edit, RemoveRecord):
        # An isolation is one figure, so a new one keeps nothing of the old.
        values = {"assumed": None} | edit.values
        if store.find("isolations", edit.id):
            store.change(ChangeRecord("isolations", edit.id), values)
        else:
            store.add(AddRecord("isolations", edit.id), values)
    elif edit.source_id is not None and not entry:
        raise MissingRecordError.naming(edit.list_name, edit.source_id)
    elif isinstance(edit, AddRecord):
        store.add(edit, {"external_id": None} | edit.values_for(entry))
    elif isinstance(edit, ChangeRecord):
        store.change(edit, edit.values_for(entry))
    else:
        for consequence in _consequences(store, edit):
            apply_edit(store, consequence)
        store.remove(edit)


def _consequences(store: RecordStore, removal: RemoveRecord) -> list[Edit]:
    """The edits that leave no record naming the removed one."""
    edits: dict[tuple[ListName, frozenset[str]], Edit] = {}
    name = str(removal.id)
    for reference in REFERENCES:
        if reference.target != removal.list_name:
            continue
        for entry in store.entries(reference.list_name):
            if name not in map(tidy_text, reference.names(entry)):
                continue
            if reference.release is None:
                message = Message("%(id)s is still in use, and cannot be removed", id=quoted(name))
                raise InputError.of(message, removal.list_name)
            edit = reference.release(entry, name)
            # A file may list one isolation twice.
            edits[edit.list_name, frozenset(edit.names)] = edit
    return list(edits.values())


class DocumentStore:
    """A site file as JSON data, which is changed in place."""

    def __init__(self, document: SiteDocument) -> None:
        self.document = document

    def entries(self, list_name: ListName) -> list[RecordEntry]:
        return self.document.get(list_name, [])

    def find(self, list_name: ListName, record_id: RecordId) -> RecordEntry:
        return find_entry(self.document, list_name, record_id)

    def add(self, edit: AddRecord, values: RecordEntry) -> None:
        if edit.list_name == "isolations":
            put_isolation(self.document, list(edit.names), _laid_over({}, values))
            return
        source = deepcopy(self.find(edit.list_name, edit.copy_of)) if edit.copy_of else {}
        entry = _laid_over(source | {"id": edit.id}, values)
        self.document.setdefault(edit.list_name, []).append(entry)

    def change(self, edit: ChangeRecord, values: RecordEntry) -> None:
        if edit.list_name == "isolations":
            put_isolation(self.document, list(edit.names), _laid_over({}, values))
        else:
            _laid_over(self.find(edit.list_name, edit.id), values)

    def remove(self, edit: RemoveRecord) -> None:
        while entry := self.find(edit.list_name, edit.id):
            self.document[edit.list_name].remove(entry)
        if area := self.document.get("area"):
            forget_in_area(area, edit)


def forget_in_area(area: AreaDocument, removal: RemoveRecord) -> None:
    """Take a removed record out of what the site file says of the site's surroundings."""
    name = str(removal.id)
    if removal.list_name == "antennas" and "neighbours" in area:
        area["neighbours"] = [other for other in area["neighbours"] if other != name]
    if removal.list_name in ("transmitters", "receivers") and "one_network" in area:
        side = 0 if removal.list_name == "transmitters" else 1
        area["one_network"] = [pair for pair in area["one_network"] if pair[side] != name]
    distant = DocumentStore(cast(SiteDocument, area))
    for consequence in _consequences(distant, removal):
        apply_edit(distant, consequence)


def _laid_over(entry: RecordEntry, values: RecordEntry) -> RecordEntry:
    """`entry` itself, changed. Like an export, it has no empty keys and no empty list of marks."""
    for key, value in values.items():
        if value is None or (key in ("assumed", "unknown") and not value):
            entry.pop(key, None)
        else:
            entry[key] = deepcopy(value)
    return entry
