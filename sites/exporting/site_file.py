"""A registered site as a site file."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from compute.sitefile.document import RecordEntry, SiteDocument
from equipment.actions import card_copy_entry
from equipment.models import Card
from sites.importing.assuming import follow_bands
from sites.models import Antenna, Assignment, FrequencyRange, Isolation, Site
from sites.models.equipped import Radio


class _Parts(NamedTuple):
    antennas: list[Antenna]
    radios: list[Radio]
    isolations: list[Isolation]


def site_parts(site: Site) -> tuple[list[Antenna], list[Radio]]:
    """Antennas and radios with their cards."""
    [parts] = _parts_of([site])
    return parts.antennas, parts.radios


def export_site(
    site: Site, extra: Iterable[Radio] = (), with_licences: bool = True
) -> SiteDocument:
    """Everything that the register holds of the site. Importing it gives the same site.

    `extra` are proposed radios, which bring the proposed antennas that they use.
    A file that is to be assessed goes without the licences, which no result may depend on or show.
    """
    [parts] = _parts_of([site], extra)
    equipped = (*parts.antennas, *parts.radios)
    cards = dict.fromkeys(record.card for record in equipped if record.card)
    fitted = {link.get("card") for radio in parts.radios for link in radio.filters or ()}
    if fitted:
        cards |= {c: None for c in Card.objects.filter(kind="filter") if c.site_file_id in fitted}
    optional = {
        "frequency_ranges": [r.site_file_entry() for r in FrequencyRange.objects.filter(site=site)],
        "cards": [card_copy_entry(card) for card in cards],
    }
    given = {key: entries for key, entries in optional.items() if entries}
    return cast(
        SiteDocument, {**site.site_file_header(), **_entries(parts, with_licences), **given}
    )


def export_equipment(sites: Sequence[Site], extra: Iterable[Radio] = ()) -> list[SiteDocument]:
    """Each site's antennas, radios and isolations, by the same few queries however many sites.

    `extra` are proposed radios. They and their antennas come after the registered ones, but a
    change takes the place of the assignment that it replaces.
    """
    return [_entries(parts) for parts in _parts_of(sites, extra)]


def _entries(parts: _Parts, with_licences: bool = False) -> SiteDocument:
    def entry(radio: Radio) -> RecordEntry:
        licence = radio.licence_entry() if with_licences and isinstance(radio, Assignment) else {}
        return radio.site_file_entry() | licence

    isolations = [isolation.site_file_entry() for isolation in parts.isolations]
    document: SiteDocument = {
        "antennas": [antenna.site_file_entry() for antenna in parts.antennas],
        "transmitters": [entry(r) for r in parts.radios if r.kind == "transmitter"],
        "receivers": [entry(r) for r in parts.radios if r.kind == "receiver"],
        **({"isolations": isolations} if isolations else {}),
    }
    follow_bands(document)
    return document


def _parts_of(sites: Sequence[Site], extra: Iterable[Radio] = ()) -> list[_Parts]:
    """Each card and antenna is loaded once, however many use it."""
    antennas = {antenna.pk: antenna for antenna in Antenna.objects.filter(site__in=sites)}
    extra = list(extra)
    changes = {radio.replaced_id: radio for radio in extra if radio.replaced_id}
    radios: list[Radio] = [changes.get(r.pk, r) for r in Assignment.objects.filter(site__in=sites)]
    radios += [radio for radio in extra if not radio.replaced_id]
    if proposed := {radio.antenna_id for radio in radios} - antennas.keys():
        antennas |= {a.pk: a for a in Antenna.with_proposed.filter(pk__in=proposed)}
    equipped = [*antennas.values(), *radios]
    cards = Card.objects.in_bulk({record.card_id for record in equipped if record.card_id})
    for record in equipped:
        record.card = cards[record.card_id] if record.card_id else None
    by_site = {site.pk: _Parts([], [], []) for site in sites}
    for antenna in antennas.values():
        by_site[antenna.site_id].antennas.append(antenna)
    for radio in radios:
        radio.antenna = antennas[radio.antenna_id]
        by_site[radio.antenna.site_id].radios.append(radio)
    for isolation in Isolation.objects.filter(site__in=sites):
        isolation.first = antennas[isolation.first_id]
        isolation.second = antennas[isolation.second_id]
        by_site[isolation.site_id].isolations.append(isolation)
    return list(by_site.values())
