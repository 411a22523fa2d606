"""What an applicant is shown of equipment that is not its organisation's.

It is shown what the physics reads, since any honest result gives that away. It is not shown whose
the equipment is, what make it is, or what another registry calls it.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument
from sites.models import Assignment, Site

WITHHELD_OF_A_RECORD = ("owner", "external_id", "card")
WITHHELD_OF_A_FILTER = ("name", "card")
# A site file's list, and an id in it.
Place = tuple[str, str]


class Occupant(NamedTuple):
    """A registered radio, as anyone who may apply at its site sees it."""

    name: str
    kind: str
    frequency_mhz: float
    emission: str
    antenna: str
    own_id: int | None


def occupants(site: Site, organisation_id: int | None) -> list[Occupant]:
    own = set(Assignment.held_by(organisation_id).filter(site=site).values_list("pk", flat=True))
    radios = site.assignment_set.prefetch_related("antenna", "card")
    return [
        Occupant(
            radio.name,
            radio.kind,
            radio.frequency_mhz,
            radio.technical_values.get("emission", ""),
            radio.antenna.name,
            radio.pk if radio.pk in own else None,
        )
        for radio in radios.order_by("-kind", "frequency_mhz", "id")
    ]


def withhold(document: SiteDocument, own: Collection[Place]) -> None:
    """Take the withheld keys out of every record of a site file but the applicant's own."""
    document.pop("cards", None)
    area: Any = document.get("area", {})
    for list_name in NAMED_LISTS:
        document[list_name] = [
            entry if (list_name, entry["id"]) in own else _anonymous(entry)
            for entry in document[list_name]
        ]
        if list_name in area:
            area[list_name] = [_anonymous(entry) for entry in area[list_name]]


def _anonymous(entry: RecordEntry) -> RecordEntry:
    shown = _without(entry, WITHHELD_OF_A_RECORD)
    if chain := entry.get("filters"):
        shown["filters"] = [_without(link, WITHHELD_OF_A_FILTER) for link in chain]
    return shown


def _without(entry: RecordEntry, keys: tuple[str, ...]) -> RecordEntry:
    return {key: value for key, value in entry.items() if key not in keys}
