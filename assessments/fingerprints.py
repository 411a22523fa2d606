"""What of a site file can change a result. Any key that is not listed here is taken to."""

import json
from typing import Any

from assessments.packing import fingerprint, json_bytes
from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument
from compute.sitefile.radios import LICENCE_KEYS
from sites.exporting.neighbours import without_site_name
from sites.relocating import rename_records

_OF_THE_SITE = ("name", "external_id", "cards")
# The radius only chooses the neighbours, whose records are in the file.
_OF_THE_LOCATION = ("address", "planning_radius_km")
# A card's values are in the record itself.
_OF_A_RECORD = ("owner", "external_id", "card", *LICENCE_KEYS)


def technical_fingerprint(document: SiteDocument) -> str:
    """The same for two files that differ only in labels."""
    technical = json.loads(json_bytes(document))
    _drop(technical, _OF_THE_SITE)
    _drop(technical.setdefault("location", {}), _OF_THE_LOCATION)
    for frequency_range in technical.get("frequency_ranges", ()):
        _drop(frequency_range, ("note",))
    _drop_labels(technical)
    # A search that found nothing leaves the file as the releases without a search made it.
    area = technical.pop("area", {})
    _drop(area, ("searched_km",))
    if area:
        _drop_labels(area)
        for key in ("neighbours", "unreadable"):
            area[key] = sorted(map(without_site_name, area.get(key, ())))
        area["one_network"] = [[*map(without_site_name, p)] for p in area.get("one_network", ())]
        technical["area"] = area
    return fingerprint(technical)


def fingerprint_without_empty_area(document: SiteDocument) -> str:
    """That of the whole file as release 1.0 made it, unless the search found something."""
    if document.get("area", {}).keys() - {"searched_km"}:
        return fingerprint(document)
    return fingerprint({key: value for key, value in document.items() if key != "area"})


def _drop_labels(lists: Any) -> None:
    rename_records(lists, lambda _kind, name: without_site_name(name))
    for kind in NAMED_LISTS:
        for record in lists.get(kind, ()):
            _drop(record, _OF_A_RECORD)
            if record.get("simplex_group"):
                record["simplex_group"] = without_site_name(record["simplex_group"])


def _drop(entry: RecordEntry, keys: tuple[str, ...]) -> None:
    for key in keys:
        entry.pop(key, None)
