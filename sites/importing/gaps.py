"""What a site file lacks: admitted in the file, and listed for the user."""

from typing import TypedDict

from compute.messages import Translate
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.sitefile.document import RecordEntry, SiteDocument
from compute.sitefile.fields import keys_by_list, rivals_of
from compute.sitefile.relations import REQUIRED_UNLESS_UNKNOWN, relation_faults
from compute.units import to_hz
from sites.importing.fields import ASSIGNMENT_FIELDS

NEEDED = {
    kind: REQUIRED_UNLESS_UNKNOWN[kind] + wanted for kind, wanted in keys_by_list("wanted").items()
}


class MissingValue(TypedDict):
    records: str
    field: str
    label: str
    ids: list[str]


def bandwidth_hz(radio: RecordEntry) -> int | None:
    if (stated_mhz := radio.get("necessary_bandwidth_mhz")) is not None:
        return to_hz(stated_mhz)
    return necessary_bandwidth_hz(radio["emission"]) if radio.get("emission") else None


def lacks(record: RecordEntry, key: str) -> bool:
    """Whether neither the key nor another that says the same is given."""
    match key:
        case "port_isolation_db":
            return key in record.get("unknown", ())
        case "necessary_bandwidth_mhz":
            return bandwidth_hz(record) is None
        case "lo_side" if record.get("if_mhz") == 0:
            return False
    return record.keys().isdisjoint([key, *rivals_of(key)])


def admit_gaps(document: SiteDocument) -> None:
    """Make every `unknown` list name what its record lacks, and nothing that it has.

    A radio may list some filters, and have others that are unknown.
    """
    for kind, required in REQUIRED_UNLESS_UNKNOWN.items():
        for record in document[kind]:
            named = dict.fromkeys((*record.pop("unknown", ()), *required))
            if unknown := [key for key in named if key not in record or key == "filters"]:
                record["unknown"] = unknown
    for path, _ in list(relation_faults(document)):
        if path[::2] == ("antennas", "port_isolation_db"):
            document["antennas"][int(path[1])].setdefault("unknown", []).append("port_isolation_db")


def has_unknown_filters(radio: RecordEntry) -> bool:
    return "filters" in radio.get("unknown", ())


def mark_filters(radio: RecordEntry, *, are_unknown: bool) -> None:
    others = [key for key in radio.pop("unknown", ()) if key != "filters"]
    if unknown := others + (["filters"] if are_unknown else []):
        radio["unknown"] = unknown


def needs_of(document: SiteDocument, translate: Translate) -> list[MissingValue]:
    return [
        MissingValue(
            records=kind, field=key, label=translate(ASSIGNMENT_FIELDS[key].label), ids=ids
        )
        for kind, keys in NEEDED.items()
        for key in keys
        if (ids := [record["id"] for record in document[kind] if lacks(record, key)])
    ]
