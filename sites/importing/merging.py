"""An import laid over the site as it stands."""

from copy import deepcopy
from typing import Any

from compute.sitefile.document import (
    NAMED_LISTS,
    RADIO_LISTS,
    RECORD_LISTS,
    RecordEntry,
    SiteDocument,
)
from compute.sitefile.fields import rivals_of, superseded
from sites.importing.antennas import unnamed_antenna
from sites.importing.gaps import admit_gaps, bandwidth_hz, lacks
from sites.importing.places import east_north_m, point_of
from sites.relocating import rename_records, shift_antenna

_MARKS = ("assumed", "unknown")


def merge(existing: SiteDocument, imported: SiteDocument) -> SiteDocument:
    """Update by id and add the rest. Nothing is removed, and neither argument is changed.

    An assumed value never replaces a real one, and a real one clears its marks.
    The site keeps its own name and location.
    """
    site, new = _without_nulls(deepcopy(existing)), _without_nulls(deepcopy(imported))
    _follow_renames(site, new)
    _move_to_origin(new, site)
    _keep_antennas(new, site)
    for kind in (*NAMED_LISTS, "isolations", "cards"):
        if kind in NAMED_LISTS or kind in new:
            records = {_identity(record): record for record in site.get(kind, ())}
            for record in new.pop(kind, ()):
                old = records.get(_identity(record))
                records[_identity(record)] = _updated(old, record) if old else record
            site[kind] = list(records.values())
    for band in new.pop("frequency_ranges", ()):
        if band not in site.setdefault("frequency_ranges", []):
            site["frequency_ranges"].append(band)
    if "location" in new:
        site["location"] = new.pop("location") | site.get("location", {})
    site |= {key: value for key, value in new.items() if site.get(key) in (None, "")}
    admit_gaps(site)
    return site


def keep_real_values(existing: SiteDocument, imported: SiteDocument) -> SiteDocument:
    """A whole site file stands as given, except where it only assumes what the register knows."""
    existing, new = deepcopy(existing), deepcopy(imported)
    _follow_renames(existing, new)
    for kind in RECORD_LISTS:
        known = {_identity(record): record for record in existing.get(kind, ())}
        for record in new.get(kind, ()):
            old = known.get(_identity(record), {})
            real = _real_values(old, record)
            lacking = [key for key in record.get("unknown", ()) if not record.get(key)]
            for key in (*record.get("assumed", ()), *lacking):
                if kept := {name: real[name] for name in (key, *rivals_of(key)) if name in real}:
                    record.pop(key, None)
                    record |= kept
                    record |= {m: [k for k in record[m] if k != key] for m in _MARKS if m in record}
            for key in ("owner", "external_id"):
                if key in old and not record.get(key):
                    record[key] = old[key]
    return new


def new_ids(records: list[RecordEntry], imported: list[RecordEntry]) -> dict[str, str]:
    """By their old ids, the records that come again with their external id and an unused name."""
    used, given = ({record["id"] for record in part} for part in (records, imported))
    id_of = {r["external_id"]: r["id"] for r in imported if r.get("external_id")}
    found = {r["id"]: id_of.get(r.get("external_id")) for r in records if r["id"] not in given}
    return {old: new for old, new in found.items() if new and new not in used}


def _follow_renames(site: SiteDocument, new: SiteDocument) -> None:
    ids = {kind: new_ids(site.get(kind, []), new.get(kind, [])) for kind in NAMED_LISTS}
    rename_records(site, lambda kind, name: ids[kind].get(name, name))


def _without_nulls(document: SiteDocument) -> Any:
    def tidy(value: object) -> object:
        if isinstance(value, list | tuple):
            return [tidy(item) for item in value]
        return (
            {k: v for k, v in value.items() if v is not None} if isinstance(value, dict) else value
        )

    return {key: tidy(value) for key, value in document.items() if value is not None}


def _identity(record: RecordEntry) -> object:
    return record["id"] if "id" in record else frozenset(record["antennas"])


def _move_to_origin(new: SiteDocument, site: SiteDocument) -> None:
    """x and y count from a document's own location."""
    origin, point = (point_of(document.get("location", {})) for document in (site, new))
    if origin and point and origin != point:
        shift_m = east_north_m(origin, point)
        for antenna in new.get("antennas", ()):
            shift_antenna(antenna, shift_m, with_centre=any(antenna.get("site_centre_m", ())))


def _keep_antennas(new: SiteDocument, site: SiteDocument) -> None:
    """A row that names no antenna speaks of the one that its radio already has."""
    renamed: dict[str, str] = {}
    made_up = {unnamed_antenna(radio["id"]) for kind in RADIO_LISTS for radio in new.get(kind, ())}
    made_up |= {unnamed_antenna(f"{radio['id']} rx") for radio in new.get("receivers", ())}
    described = {antenna["id"]: antenna for antenna in new.get("antennas", ())}
    claimed: dict[str, RecordEntry] = {}
    kept = []
    for kind in RADIO_LISTS:
        mounted = {radio["id"]: radio["antenna"] for radio in site.get(kind, ())}
        for radio in new.get(kind, ()):
            if radio["antenna"] in made_up and radio["id"] in mounted:
                own = described.get(radio["antenna"], {})
                if _disagree(claimed.setdefault(mounted[radio["id"]], own), own):
                    # The table parts what was one antenna, as by two heights.
                    continue
                renamed.setdefault(radio["antenna"], mounted[radio["id"]])
                kept.append((radio, mounted[radio["id"]]))
    for kind in RADIO_LISTS:
        for radio in new.get(kind, ()):
            radio["antenna"] = renamed.get(radio["antenna"], radio["antenna"])
    for radio, antenna_id in kept:
        radio["antenna"] = antenna_id
    for antenna in new.get("antennas", ()):
        antenna["id"] = renamed.get(antenna["id"], antenna["id"])


def _disagree(first: RecordEntry, second: RecordEntry) -> bool:
    return any(first[key] != second[key] for key in first.keys() & second.keys() - {"id", *_MARKS})


def _updated(old: RecordEntry, new: RecordEntry) -> RecordEntry:
    assumed, real = set(old.get("assumed", ())), _real_values(old, new)
    guessed = set(new.get("assumed", ()))
    taken = {
        key: value
        for key, value in new.items()
        if key not in _MARKS and not (key in guessed and _is_known(real, key))
    }
    stale = superseded(old, taken)
    record = {key: value for key, value in old.items() if key not in stale} | taken
    assumed = (assumed - taken.keys()) | (guessed & taken.keys())
    if "necessary_bandwidth_mhz" in assumed - new.keys() and bandwidth_hz(new):
        record.pop("necessary_bandwidth_mhz", None)
    if bandwidth_hz(record) != bandwidth_hz(old):
        # These were assumed for another bandwidth.
        for key in assumed & {"mask", "if_response", "preselector", "sensitivity_dbw"} - new.keys():
            record.pop(key, None)
    record.pop("assumed", None)
    if marks := sorted(assumed - (old.keys() - record.keys())):
        record["assumed"] = marks
    return record


def _real_values(old: RecordEntry, new: RecordEntry) -> RecordEntry:
    """The old values that are neither assumed nor superseded by real new ones."""
    given = {key: value for key, value in new.items() if key not in new.get("assumed", ())}
    unreal = {*old.get("assumed", ()), *superseded(old, given)}
    return {key: value for key, value in old.items() if key not in unreal}


def _is_known(real: RecordEntry, key: str) -> bool:
    if key in ("necessary_bandwidth_mhz", "emission") and not lacks(
        real, "necessary_bandwidth_mhz"
    ):
        return True
    return not real.keys().isdisjoint([key, *rivals_of(key)])
