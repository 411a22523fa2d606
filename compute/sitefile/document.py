"""A site file as JSON data, the form in which the apps build, store and change it."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, cast

# One record of a site file, or a part of one. Its keys are the fields of its model.
RecordEntry = dict[str, Any]
ListName = Literal["transmitters", "receivers", "antennas", "isolations"]
RadioList = Literal["transmitters", "receivers"]

LIST_OF_KIND: dict[str, RadioList] = {"transmitter": "transmitters", "receiver": "receivers"}
RADIO_LISTS = tuple(LIST_OF_KIND.values())
NAMED_LISTS: tuple[ListName, ...] = ("antennas", *RADIO_LISTS)
RECORD_LISTS: tuple[ListName, ...] = ("antennas", "isolations", *RADIO_LISTS)


class AreaDocument(TypedDict, total=False):
    """The keys of `Area`. A checked one has `searched_km`."""

    searched_km: float
    antennas: list[RecordEntry]
    transmitters: list[RecordEntry]
    receivers: list[RecordEntry]
    one_network: list[list[str]]
    neighbours: list[str]
    left_out: int
    unreadable: list[str]


class SiteDocument(TypedDict, total=False):
    """The keys of `Site`. A checked document has `format`, and the antennas and the radios."""

    format: str
    name: str
    antennas: list[RecordEntry]
    isolations: list[RecordEntry]
    transmitters: list[RecordEntry]
    receivers: list[RecordEntry]
    default_isolation_db: float | None
    location: RecordEntry
    frequency_ranges: list[RecordEntry]
    cards: list[RecordEntry]
    external_id: str | None
    area: AreaDocument


def list_of(kind: str) -> ListName:
    """Where the records of a kind stand."""
    return cast(ListName, f"{kind}s")


def entry_name(entry: RecordEntry) -> str:
    """An isolation has no id, and goes by its two antennas."""
    return entry["id"] if "id" in entry else " – ".join(sorted(entry["antennas"]))


def find_entry(document: SiteDocument, key: ListName, name: str | Sequence[str]) -> RecordEntry:
    """By its id or, for an isolation, by its antennas. Empty if the document has none."""
    if key == "isolations":
        return next((e for e in document.get(key, ()) if set(e["antennas"]) == set(name)), {})
    return next((entry for entry in document.get(key, ()) if entry["id"] == name), {})


def put_isolation(document: SiteDocument, antennas: Sequence[str], values: RecordEntry) -> None:
    """In place of any that the pair has."""
    others = [e for e in document.get("isolations", ()) if set(e["antennas"]) != set(antennas)]
    document["isolations"] = [*others, {"antennas": antennas, **values}]
