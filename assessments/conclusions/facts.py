"""The technical data of a radio on which a conclusion rests, and whether the register has them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict, cast

from django.db.models import prefetch_related_objects

from assessments.models import Cause, Coverage, Proposal
from compute.sitefile.document import RecordEntry
from compute.sitefile.radios import LICENCE_KEYS
from sites.models import Assignment, Isolation, Site
from sites.models.equipped import Radio

# Names and remarks on the data. A card's values are spelled out beside them.
_LABELS = ("id", "antenna", "owner", "external_id", "card", "status", "assumed", "tuning_range_mhz")
_LABELS_OF_A_FILTER = ("name", "card", "fitted")
_LABELS_OF_A_LOCATION = ("address", "planning_radius_km")


class Facts(TypedDict):
    """`isolations_db` has the other antenna's id for a key, and "port" for that of its own."""

    radio: RecordEntry
    antenna: RecordEntry
    site: RecordEntry
    isolations_db: dict[str, float]
    is_archived: bool


def facts_of_entries(radio: RecordEntry, antenna: RecordEntry, header: Mapping[str, Any]) -> Facts:
    """From a site file, and in the form that a JSON column gives back."""
    own = _without(radio, (*_LABELS, *LICENCE_KEYS))
    own["filters"] = [_without(link, _LABELS_OF_A_FILTER) for link in own.get("filters", ())]
    port_db = antenna.get("port_isolation_db")
    facts = Facts(
        radio=own,
        antenna=_without(antenna, (*_LABELS, "port_isolation_db", "unknown")),
        site=_without(header.get("location", {}), _LABELS_OF_A_LOCATION)
        | {"default_isolation_db": header.get("default_isolation_db")},
        isolations_db={} if port_db is None else {"port": port_db},
        is_archived=False,
    )
    return cast(Facts, json.loads(json.dumps(facts)))


class PresentFacts:
    """What the register holds now of some radios, read by a few queries however many they are."""

    def __init__(self, radios: Sequence[Radio]) -> None:
        for model in {type(radio) for radio in radios}:
            alike = [radio for radio in radios if type(radio) is model]
            prefetch_related_objects(alike, "card", "antenna__card")
        self._sites = Site.objects.in_bulk({radio.antenna.site_id for radio in radios})
        self._isolations_db: dict[int, dict[str, float]] = defaultdict(dict)
        for each in Isolation.objects.filter(site__in=self._sites):
            self._isolations_db[each.first_id][str(each.second_id)] = each.isolation_db
            self._isolations_db[each.second_id][str(each.first_id)] = each.isolation_db
        live = Assignment.objects.filter(site__in=self._sites)
        rows = list(live.values_list("site", "kind", "name", "antenna"))
        self._transmitters = {(at, name) for at, kind, name, _on in rows if kind == "transmitter"}
        self._antennas_in_use = {"port", *(str(antenna) for *_radio, antenna in rows)}

    def of(self, radio: Radio) -> Facts:
        site = self._sites[radio.antenna.site_id]
        facts = facts_of_entries(
            radio.site_file_entry(), radio.antenna.site_file_entry(), site.site_file_header()
        )
        facts["isolations_db"] |= self._isolations_db[radio.antenna_id]
        facts["is_archived"] = site.is_archived
        return facts

    def cause_against(self, row: Coverage) -> Cause | None:
        """Why the register contradicts the row, or None if it does not."""
        if row.facts is None:
            return None
        if row.assignment and row.assignment.is_past:
            return Cause(row.assignment.present_stage.value)
        if (radio := row.radio) is None:
            return Cause.DELETED
        if isinstance(radio, Proposal) and radio.is_change:
            if radio.replaces is None:
                return Cause.DELETED
            radio = radio.as_caught_up()
        then, now = row.facts, self.of(radio)
        if now["is_archived"] and not then["is_archived"]:
            return Cause.ARCHIVED
        if self._without_gone_transmitters(then["radio"], radio) != now["radio"]:
            return Cause.CHANGED
        if then["antenna"] != now["antenna"] or self._is_less_isolated(then, now):
            return Cause.ANTENNA_CHANGED
        return Cause.SITE_CHANGED if then["site"] != now["site"] else None

    def _is_less_isolated(self, then: Facts, now: Facts) -> bool:
        """A new or a higher isolation, as a newcomer or a field test brings, takes nothing away."""
        return any(
            now["isolations_db"].get(other, -1) < isolation_db
            for other, isolation_db in then["isolations_db"].items()
            if other in self._antennas_in_use
        )

    def _without_gone_transmitters(self, then: RecordEntry, radio: Radio) -> RecordEntry:
        """A receiver forgets a transmitter that leaves the site, and is not changed by that."""

        def is_there(name: str) -> bool:
            is_registered = (radio.antenna.site_id, name) in self._transmitters
            return is_registered or name in radio.named_transmitters

        kept = _without(then, ("selectivity_db_by_transmitter",))
        given_db = then.get("selectivity_db_by_transmitter", {})
        if left_db := {name: db for name, db in given_db.items() if is_there(name)}:
            kept["selectivity_db_by_transmitter"] = left_db
        if (correspondent := then.get("wanted", {}).get("transmitter")) and not is_there(
            correspondent
        ):
            del kept["wanted"]
        return kept


def contradicted(rows: Iterable[Coverage]) -> list[tuple[Coverage, Cause]]:
    """The rows that the register contradicts, each with the cause."""
    if not (listed := list(rows)):
        return []
    prefetch_related_objects(listed, "assignment", "proposal__replaces")
    present = PresentFacts([row.radio for row in listed if row.radio])
    return [(row, cause) for row in listed if (cause := present.cause_against(row))]


def _without(entry: Mapping[str, Any], keys: tuple[str, ...]) -> RecordEntry:
    return {key: value for key, value in entry.items() if key not in keys}
