"""A site file into the register."""

from collections.abc import Iterable
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compute.sitefile.document import LIST_OF_KIND, RecordEntry, SiteDocument
from core.accounts.models import User
from core.records.actions import save_record, save_records
from core.records.log import writing
from equipment.actions import adopt_card, card_from_fields
from equipment.models import Card
from equipment.models.technical import VALUES_OF_KIND, inherited_values, overrides
from equipment.validation import column_values, site_file_key
from sites.importing.merging import new_ids
from sites.models import LOCATION_COLUMNS, Antenna, Assignment, FrequencyRange, Isolation, Site
from sites.models.equipped import Equipped, Radio

EquippedT = TypeVar("EquippedT", bound=Equipped)


def store_site(user: User, document: SiteDocument, site: Site | None = None) -> Site:
    """Create a site from a checked document, or bring one up to it; all or nothing.

    Records are matched by name, or else by external id. The others stay as they are.
    """
    with writing():
        site = _store_header(user, document, site or Site())
        cards = adopt_cards(user, document)
        antennas = _by_new_name(Antenna.objects.filter(site=site), document["antennas"])
        for entry in document["antennas"]:
            fill_antenna(antennas.setdefault(entry["id"], Antenna(site=site)), entry, cards)
        save_records(user, [antennas[entry["id"]] for entry in document["antennas"]])

        assignments = []
        for kind, key in LIST_OF_KIND.items():
            known = _by_new_name(Assignment.objects.filter(site=site, kind=kind), document[key])
            for entry in document[key]:
                assignment = known.get(entry["id"]) or Assignment(site=site, kind=kind)
                fill_radio(assignment, entry, cards, antennas[entry["antenna"]])
                assignment.status = entry.get("status", Assignment.Status.EXISTING)
                assignment.take_copied_licence(entry)
                assignments.append(assignment)
        save_records(user, assignments)
        _store_isolations(user, document, site, antennas)
        ranges = [r.site_file_entry() for r in FrequencyRange.objects.filter(site=site)]
        new_ranges = [
            entry for entry in document.get("frequency_ranges", ()) if entry not in ranges
        ]
        save_records(user, [FrequencyRange(site=site, **entry) for entry in new_ranges])
    return site


def _by_new_name(records: Iterable[EquippedT], entries: list[RecordEntry]) -> dict[str, EquippedT]:
    by_name = {record.name: record for record in records}
    named = [{"id": name, "external_id": record.external_id} for name, record in by_name.items()]
    renamed = new_ids(named, entries)
    return {renamed.get(name, name): record for name, record in by_name.items()}


def fill_antenna(antenna: Antenna, entry: RecordEntry, cards: dict[str, Card]) -> None:
    fill(antenna, entry, cards)
    antenna.port_isolation_unknown = "port_isolation_db" in entry.get("unknown", ())


def fill_radio(radio: Radio, entry: RecordEntry, cards: dict[str, Card], antenna: Antenna) -> None:
    fill(radio, entry, cards)
    radio.antenna, radio.filters_unknown = antenna, "filters" in entry.get("unknown", ())


def fill(record: Equipped, entry: RecordEntry, cards: dict[str, Card]) -> None:
    """Make a record say what a site-file entry says, overriding its card only where needed."""
    values = column_values(entry)
    if "filters" in values:
        values["filters"] = [_fitted(link, cards) for link in values["filters"]]
    technical = {name: values[name] for name in VALUES_OF_KIND[record.kind] if name in values}
    card = cards.get(entry.get("card", ""))
    of_card = card.technical_values if card and card.kind == record.kind else None
    own = overrides(values, of_card or {})
    # An override that equals the card's value stays one, and so outlives a change of the card.
    own |= {name: value for name, value in technical.items() if getattr(record, name) == value}
    if card:
        # Real data that happens to equal a card's assumed value must not become an assumption.
        marked = set(map(site_file_key, technical)) if card.is_typical else card.assumed_keys
        real = marked - set(entry.get("assumed", ()))
        own |= {n: value for n, value in technical.items() if site_file_key(n) in real}
    inherited = inherited_values(own, of_card or {})
    # A card that would add values of its own to the entry would change the site.
    if of_card is None or inherited.keys() - technical.keys():
        card, own, inherited = None, technical, {}
    typical = set(map(site_file_key, inherited)) & card.assumed_keys if card else set()
    # An export spells out the card's tuning range, which must not come back as an override.
    band_mhz = values.get("tuning_range_mhz")
    was_own = band_mhz == getattr(record, "tuning_range_mhz", None)
    if card and band_mhz == card.real_tuning_range_mhz and not was_own:
        values.pop("tuning_range_mhz", None)

    record.name, record.card, record.external_id = entry["id"], card, entry.get("external_id", "")
    record.assumed = sorted(set(entry.get("assumed", ())) - typical)
    record.marks_are_given = True
    record.empty(record.own_values)
    for name in record.placement_columns + VALUES_OF_KIND[record.kind]:
        if name in (own if name in technical else values):
            setattr(record, name, values[name])


def _fitted(link: RecordEntry, cards: dict[str, Card]) -> RecordEntry:
    """The card may have taken another name in this catalogue."""
    card = cards.get(link.get("card", ""))
    return {**link, "card": card.site_file_id} if card else link


def _store_header(user: User, document: SiteDocument, site: Site) -> Site:
    site.name = document.get("name") or site.name or _("Unnamed site")
    given = {**document, **document.get("location", {})}
    for name in (*LOCATION_COLUMNS, "default_isolation_db", "external_id"):
        if name in given:
            setattr(site, name, given[name])
    return save_record(user, site)


def adopt_cards(user: User, document: SiteDocument) -> dict[str, Card]:
    cards = {}
    for index, entry in enumerate(document.get("cards", ())):
        try:
            cards[entry["id"]] = adopt_card(user, card_from_fields(entry["fields"]))
        except ValidationError as error:
            raise ValidationError([f"cards[{index}]: {text}" for text in error.messages]) from None
    return cards


def _store_isolations(
    user: User, document: SiteDocument, site: Site, antennas: dict[str, Antenna]
) -> None:
    known = {frozenset((i.first_id, i.second_id)): i for i in Isolation.objects.filter(site=site)}
    given = {}
    for entry in document.get("isolations", ()):
        first, second = (antennas[name] for name in entry["antennas"])
        pair = frozenset((first.pk, second.pk))
        isolation = given[pair] = known.get(pair) or Isolation(site=site)
        isolation.first, isolation.second = first, second
        isolation.isolation_db = entry["isolation_db"]
        isolation.is_assumed = bool(entry.get("assumed"))
    save_records(user, list(given.values()))
