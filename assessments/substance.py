"""What of a site file can change a result. Any key that is not listed here is taken to."""

import json

from assessments.packing import fingerprint, json_bytes
from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument
from sites.exporting.neighbours import without_site_name
from sites.relocating import rename_records

_OF_THE_SITE = ("name", "external_id", "cards")
# The radius only chooses the neighbours, whose records are in the file.
_OF_THE_LOCATION = ("address", "planning_radius_km")
# A card's values are in the record itself.
_OF_A_RECORD = ("owner", "external_id", "card")


def substance_fingerprint(document: SiteDocument) -> str:
    """The same for two files that differ only in labels."""
    substance = json.loads(json_bytes(document))
    _drop(substance, _OF_THE_SITE)
    _drop(substance.setdefault("location", {}), _OF_THE_LOCATION)
    for frequency_range in substance.get("frequency_ranges", ()):
        _drop(frequency_range, ("note",))
    rename_records(substance, lambda _kind, name: without_site_name(name))
    for kind in NAMED_LISTS:
        for record in substance[kind]:
            _drop(record, _OF_A_RECORD)
            if record.get("simplex_group"):
                record["simplex_group"] = without_site_name(record["simplex_group"])
    return fingerprint(substance)


def _drop(entry: RecordEntry, keys: tuple[str, ...]) -> None:
    for key in keys:
        entry.pop(key, None)
