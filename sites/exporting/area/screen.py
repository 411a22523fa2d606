"""The `area` of a site's snapshot: which distant radios go in, and as what records."""

import json
import math
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from typing import NamedTuple

from django.db.models.functions import Coalesce

from compute import limits
from compute.sitefile.area import is_one_network
from compute.sitefile.document import (
    LIST_OF_KIND,
    NAMED_LISTS,
    AreaDocument,
    RecordEntry,
    SiteDocument,
)
from compute.sitefile.fields import MODEL_OF_KIND
from compute.sitefile.reading import faults_in
from compute.sitefile.relations import relation_faults
from compute.units import to_hz
from equipment.models import Card
from sites.disclosure import Place
from sites.exporting.area.search import (
    Distant,
    Local,
    Reserved,
    distant_radios,
    effective_height_m,
    reach_m,
)
from sites.exporting.area.tuning import channel_width_hz
from sites.exporting.neighbours import Grouping, seen_from
from sites.models import Antenna, Site
from sites.models.equipped import Radio

# Of each kind. The field estimate studies each one, and its work grows faster than their number.
MOST_DISTANT = 200
# A snapshot is downloaded with indents, which make a pattern several times as long.
_MOST_BYTES = limits.MAX_FILE_BYTES // 4
_MOST_OF_KIND = {"transmitter": limits.MAX_TRANSMITTERS, "receiver": limits.MAX_RECEIVERS}
# These name the radios of its own site, or describe a link that no check of the area reads.
_OF_ITS_OWN_SITE = ("wanted", "selectivity_db_by_transmitter")


class Applicant(NamedTuple):
    """The organisation whose proposals are in the document, at these places."""

    organisation_id: int
    name: str
    places: Collection[Place]


def screen_area(
    site: Site, grouping: Grouping, reserved: Reserved, applicant: Applicant | None = None
) -> AreaDocument | None:
    """The other networks' radios on or next to the channels of the site's own radios.

    It is None if the site has no coordinates. A crowded channel keeps its most threatening radios
    and counts the rest in `left_out`. A faulty record is only named, in `unreadable`.
    """
    if site.latitude_deg is None:
        return None
    local = list(_local_radios(site, grouping, applicant))
    area = AreaDocument(searched_km=math.ceil(reach_m(local) / 1000))
    found = distant_radios(site, local, {site.pk, *grouping.neighbour_ids}, reserved)
    found = sorted(filter(_strangers, found), key=_urgency)
    if not found:
        return area
    chosen = [
        distant
        for kind, key in LIST_OF_KIND.items()
        for distant in [each for each in found if each.kind == kind][
            : max(min(MOST_DISTANT, _MOST_OF_KIND[kind] - len(grouping.document[key])), 0)
        ]
    ]
    filling = _Filling(grouping.document)
    for distant, radio in _with_records(sorted(chosen, key=_urgency)):
        filling.add(distant, *_entries(site, distant, radio))
    lists = filling.lists()
    lists["neighbours"] = [*sorted(grouping.neighbours_antennas)] if lists["antennas"] else []
    area.update({key: value for key, value in lists.items() if value})  # type: ignore[typeddict-item]
    if left_out := len(found) - filling.count:
        area["left_out"] = left_out
    return area


def applications_in_area(
    site: Site, grouping: Grouping, reserved: Reserved, applicant: Applicant | None = None
) -> dict[int, float]:
    """Those in `reserved` that meet a planned radio's channel from afar: their distances in m."""
    if site.latitude_deg is None:
        return {}
    planned = [own for own in _local_radios(site, grouping, applicant) if own.is_planned]
    found = distant_radios(site, planned, {site.pk, *grouping.neighbour_ids}, reserved)
    return {d.reserved_for: d.place.distance_m for d in found if d.reserved_for and _strangers(d)}


def _local_radios(site: Site, grouping: Grouping, applicant: Applicant | None) -> Iterator[Local]:
    document = grouping.document
    holder = Coalesce("station__organisation", "organisation")
    holders = {
        (LIST_OF_KIND[kind], name): (organisation_id, owner or stations_owner)
        for kind, name, organisation_id, owner, stations_owner in site.assignment_set.values_list(
            "kind", "name", holder, "owner", "station__owner"
        )
    }
    antennas = {
        a["id"]: a for a in document["antennas"] if a["id"] not in grouping.neighbours_antennas
    }
    for kind, key in LIST_OF_KIND.items():
        for entry in document[key]:
            if (antenna := antennas.get(entry["antenna"])) is None:
                continue
            organisation_id, owner = holders.get((key, entry["id"]), (None, None))
            owner = entry.get("owner") or owner
            if applicant and (key, entry["id"]) in applicant.places:
                # The owner that it typed may be a rival's name, to hide a conflict or to probe.
                organisation_id, owner = applicant.organisation_id, applicant.name
            yield Local(
                kind,
                entry["id"],
                to_hz(entry["frequency_mhz"]),
                channel_width_hz(kind, entry),
                entry.get("power_dbw"),
                entry.get("status") == "planned",
                effective_height_m(
                    antenna.get("h_m"), antenna.get("hill_m"), antenna.get("ground_m", 0)
                ),
                math.hypot(antenna.get("x_m", 0), antenna.get("y_m", 0)),
                organisation_id,
                owner,
            )


def _are_one_network(distant: Distant, own: Local) -> bool:
    if own.organisation_id is not None and own.organisation_id == distant.organisation_id:
        return True
    return is_one_network(distant.owner, own.owner)


def _strangers(distant: Distant) -> list[Local]:
    return [own for own in distant.partners if not _are_one_network(distant, own)]


def _urgency(distant: Distant) -> tuple[object, ...]:
    """What meets a planned radio comes first, as the decision is about that."""
    worst = min((not own.is_planned, -distant.threat_db(own)) for own in _strangers(distant))
    return *worst, distant.pk, distant.reserved_for or 0


def _with_records(chosen: list[Distant]) -> Iterator[tuple[Distant, Radio]]:
    """Each with its antenna and their cards. One that was deleted meanwhile is passed over."""
    radios = {
        (model, pk): radio
        for model in {distant.model for distant in chosen}
        for pk, radio in model.objects.in_bulk([d.pk for d in chosen if d.model is model]).items()
    }
    antennas = Antenna.with_proposed.in_bulk({radio.antenna_id for radio in radios.values()})
    equipped = [*antennas.values(), *radios.values()]
    cards = Card.objects.in_bulk({record.card_id for record in equipped if record.card_id})
    for record in equipped:
        record.card = cards.get(record.card_id)
    for distant in chosen:
        radio = radios.get((distant.model, distant.pk))
        if radio and radio.antenna_id in antennas:
            radio.antenna = antennas[radio.antenna_id]
            yield distant, radio


def _entries(site: Site, distant: Distant, radio: Radio) -> tuple[RecordEntry, RecordEntry]:
    """The radio and its antenna, named and placed as a neighbour's are."""
    entry, antenna = deepcopy(radio.site_file_entry()), radio.antenna.site_file_entry()
    dropped = list(_OF_ITS_OWN_SITE)
    if distant.reserved_for:
        # Another applicant must not learn what an open application calls its records.
        label = f"(application {distant.reserved_for})"
        word = "TX" if distant.kind == "transmitter" else "RX"
        entry["id"] = f"Reserved {word} {radio.pk} {label}"
        if radio.antenna.application_id:
            entry["antenna"] = antenna["id"] = f"Reserved antenna {radio.antenna_id} {label}"
        if "simplex_group" in entry:
            entry["simplex_group"] = f"Reserved group {label}"
        if distant.power_dbw not in (None, entry.get("power_dbw")):
            entry["power_dbw"] = distant.power_dbw
        if entry["frequency_mhz"] != distant.frequency_mhz:
            entry["frequency_mhz"] = distant.frequency_mhz
            # These were tuned to the old frequency.
            dropped += ["lo_mhz", "preselector", "filters"]
    if "assumed" in entry:
        entry["assumed"] = [key for key in entry["assumed"] if key not in dropped]
    theirs = SiteDocument(antennas=[antenna], transmitters=[], receivers=[])
    entry = {key: value for key, value in entry.items() if key not in dropped}
    theirs[LIST_OF_KIND[distant.kind]].append(entry)
    seen_from(site, distant.place, theirs, with_centres=True)
    return entry, antenna


class _Filling:
    """The area's lists, which take records while the whole file stays valid and in its limits."""

    def __init__(self, document: SiteDocument) -> None:
        self._taken = {key: {entry["id"] for entry in document[key]} for key in NAMED_LISTS}
        self._records: dict[str, dict[str, RecordEntry]] = {key: {} for key in NAMED_LISTS}
        self._one_network: list[list[str]] = []
        self._unreadable: list[str] = []
        self._room_bytes = min(_MOST_BYTES, limits.MAX_FILE_BYTES - len(json.dumps(document)))
        # The radios that it holds or names.
        self.count = 0

    def add(self, distant: Distant, entry: RecordEntry, antenna: RecordEntry) -> None:
        key, antennas = LIST_OF_KIND[distant.kind], self._records["antennas"]
        is_new_antenna = antenna["id"] not in antennas
        if (
            entry["id"] in self._taken[key]
            or antenna["id"] in self._taken["antennas"]
            or faults_in(MODEL_OF_KIND[distant.kind], entry)
            or (is_new_antenna and faults_in(MODEL_OF_KIND["antenna"], antenna))
            or any(relation_faults({"antennas": [antenna], key: [entry]}, to_assess=False))
        ):
            self._unreadable.append(entry["id"])
            self.count += 1
            return
        pairs = [
            [entry["id"], own.id] if key == "transmitters" else [own.id, entry["id"]]
            for own in distant.partners
            if _are_one_network(distant, own)
        ]
        size_bytes = len(json.dumps([entry, pairs, antenna if is_new_antenna else None]))
        if (
            size_bytes > self._room_bytes
            or len(self._taken["antennas"]) + len(antennas) + is_new_antenna > limits.MAX_ANTENNAS
            or len(self._one_network) + len(pairs) > limits.MAX_ISOLATIONS
        ):
            return
        self._room_bytes -= size_bytes
        self._taken[key].add(entry["id"])
        self._records[key][entry["id"]], antennas[antenna["id"]] = entry, antenna
        self._one_network += pairs
        self.count += 1

    def lists(self) -> dict[str, list[object]]:
        """The most threatening radios come first."""
        records: Mapping[str, list[object]] = {
            key: list(by_id.values()) for key, by_id in self._records.items()
        }
        return {**records, "one_network": [*self._one_network], "unreadable": [*self._unreadable]}
