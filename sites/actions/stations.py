"""Saving a station with all its parts, and what follows from its mode.

Whether an application may be changed is for the caller to check.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.records.actions import BatchError, delete_record, delete_records, save_records
from core.records.log import change_entry, writing
from core.records.models import RegisterRecord
from equipment.models import radio_models
from sites.actions import retuning
from sites.models import Antenna, Assignment, Station
from sites.models.equipped import Radio
from sites.models.proposable import free_name
from sites.models.terms import TERM_COLUMNS

MOST_CHANNELS = 200
_SUFFIX_OF_KIND = {"transmitter": " TX", "receiver": " RX"}


@dataclass
class StationParts:
    """A station as it is to be: all its radios, and the antennas that are new or changed."""

    station: Station
    radios: list[Any]
    antennas: list[Antenna] = field(default_factory=list)

    def of_kind(self, kind: str) -> list[Any]:
        return [radio for radio in self.radios if radio.kind == kind]


class PartError(ValidationError):
    """A fault of one part, so that a form or a request can show it at that part."""

    def __init__(self, part: RegisterRecord, by_field: dict[str, Any]) -> None:
        super().__init__(by_field)
        self.part: Any = part


def store_station(user: User, parts: StationParts) -> Station:
    """All or nothing. Radios that it had, and that are not among the parts, are deleted."""
    station = parts.station
    with writing():
        stored = Station.with_proposed.filter(pk=station.pk).first()
        _check_kinds(parts)
        _save(user, [station])
        if stored:
            delete_records(user, [radio for radio in stored.radios if radio not in parts.radios])
        _save_antennas(user, station, parts.antennas)
        _follow_station(parts, stored)
        store_radios(user, parts, parts.radios)
        if station.application_id:
            delete_unused_parts(user, station.application_id)
    return station


def store_radios(user: User, parts: StationParts, radios: list[Any]) -> None:
    """Save these of the station's radios, which are all assignments or all proposals."""
    station, application_id = parts.station, getattr(radios[0], "application_id", None)
    _name_radios(station, radios, application_id)
    for radio in radios:
        # Given again, since a new station or antenna has its id only after it is saved.
        radio.station, radio.antenna = station, radio.antenna
        if isinstance(radio, Assignment):
            _settle_term(radio, parts)
    with _faults_by_part(radios):
        retuning.save_with_followers(user, radios)
    if station.mode in retuning.AT_ONCE_MODES:
        _check_working_at_once(parts)
    _admit_unknown_port_isolation(user, parts, application_id)


def remove_station(user: User, station: Station) -> None:
    """With its radios. Registered antennas stay on the site."""
    with writing():
        application_id = station.application_id
        delete_records(user, station.radios)
        delete_record(user, station)
        if application_id:
            delete_unused_parts(user, application_id)


def delete_unused_parts(user: User, application_id: int) -> None:
    """A proposed antenna or station is assessed only by its radios, and is not kept without one."""
    for part, column in ((Antenna, "antenna"), (Station, "station")):
        unused = part.with_proposed.filter(application_id=application_id)
        for model in radio_models():
            unused = unused.exclude(Exists(model.objects.filter(**{column: OuterRef("pk")})))
        delete_records(user, list(unused))


def register_proposed(user: User, application_id: int) -> None:
    """On approval, its antennas and stations become the site's, and keep their ids."""
    delete_unused_parts(user, application_id)
    for model in (Antenna, Station):
        for record in model.with_proposed.filter(application_id=application_id):
            leaving = change_entry(user, record, record.logged_values(), None)
            if record.namesakes().exists():
                # Only a station: an antenna has given way before the assessment.
                taken = model.available(record.site_id, application_id).values_list("name")
                record.name = free_name(record.name[:66], {name for (name,) in taken})
            record.application, record.revision = None, record.revision + 1
            record.save()
            arriving = change_entry(user, record, None, record.logged_values())
            # Applicants who see the proposal go must also see the record come.
            arriving.organisation_id = leaving.organisation_id
            leaving.save()
            arriving.save()


def _save(user: User, records: Sequence[RegisterRecord]) -> None:
    with _faults_by_part(records):
        save_records(user, records)


@contextmanager
def _faults_by_part(records: Sequence[RegisterRecord]) -> Iterator[None]:
    try:
        yield
    except BatchError as error:
        position, fault = next(iter(error.by_position.items()))
        raise PartError(records[position], fault.message_dict) from None


def _check_kinds(parts: StationParts) -> None:
    for kind in Radio.Kind.values:
        number, is_needed = len(parts.of_kind(kind)), kind in parts.station.radio_kinds
        if number > MOST_CHANNELS:
            message = _("Give a list of at most %(limit)s records.") % {"limit": MOST_CHANNELS}
        elif is_needed and not number:
            message = _("A station of this mode needs at least one.")
        elif number and not is_needed:
            message = _("A station of this mode has none.")
        else:
            continue
        raise PartError(parts.station, {f"{kind}s": message})


def _save_antennas(user: User, station: Station, antennas: list[Antenna]) -> None:
    available = Antenna.available(station.site_id, station.application_id)
    taken = {*available.values_list("name", flat=True), *(antenna.name for antenna in antennas)}
    own = []
    for antenna in antennas:
        if not antenna.pk:
            antenna.site, antenna.application = station.site, station.application
        antenna.name = antenna.name or free_name(station.name, taken)
        taken.add(antenna.name)
        if antenna.application_id == station.application_id:
            own.append(antenna)
        elif antenna.logged_values() != available.get(pk=antenna.pk).logged_values():
            message = _("An application cannot change an antenna of the site. Give it a new one.")
            raise PartError(antenna, {"name": message})
    _save(user, own)


def _follow_station(parts: StationParts, stored: Station | None) -> None:
    """The radios take the station's owner and name, and a simplex station's form one group."""
    station, simplex = parts.station, Station.Mode.SIMPLEX
    groups = [radio.simplex_group for radio in parts.radios if radio.simplex_group]
    # The number keeps it apart from a group that someone has named after the station.
    group = groups[0] if groups else f"{station.name[:60]} ({station.pk})"
    for radio in parts.radios:
        has_joined = not radio.pk or radio.station_id != station.pk
        if (has_joined and station.owner) or (stored and stored.owner != station.owner):
            radio.owner = station.owner
        if station.mode == simplex:
            radio.simplex_group = radio.simplex_group or group
        elif stored and stored.mode == simplex:
            radio.simplex_group = ""
        if stored and stored.name != station.name and _is_named_after(radio, stored):
            radio.name = ""
    if transmitters := parts.of_kind("transmitter"):
        for receiver in parts.of_kind("receiver"):
            _take_emission(receiver, transmitters[0])


def _settle_term(radio: Assignment, parts: StationParts) -> None:
    """A new radio that is given no licence takes its station's, so as not to outlive the rest."""
    first = next((r for r in parts.radios if r.pk and isinstance(r, Assignment)), None)
    if first and not radio.pk and radio.stated_columns.isdisjoint(("stage", *TERM_COLUMNS)):
        for name in TERM_COLUMNS:
            setattr(radio, name, getattr(first, name))
        if radio.status == first.status:
            radio.stage, radio.is_extended = first.stage, first.is_extended
    try:
        radio.refuse_past_day()
    except ValidationError as error:
        raise PartError(radio, error.message_dict) from None


def _take_emission(receiver: Radio, transmitter: Radio) -> None:
    """A new receiver that says nothing of its emission hears what its station sends."""
    keys = ("emission", "necessary_bandwidth_mhz")
    if receiver.pk or not receiver.technical_values.keys().isdisjoint(keys):
        return
    for key in transmitter.technical_values.keys() & keys:
        setattr(receiver, key, transmitter.technical_values[key])
        if key in transmitter.assumed_keys:
            receiver.assume(key)


def _is_named_after(radio: Radio, station: Station) -> bool:
    """A transmitter that some receiver names keeps its name."""
    stem = _radio_name(station, radio.kind)
    is_derived = radio.name == stem or radio.name.removeprefix(f"{stem} ").isdecimal()
    return is_derived and radio.name.startswith(stem) and not list(radio.named_by())


def _radio_name(station: Station, kind: str) -> str:
    return station.name + (_SUFFIX_OF_KIND[kind] if len(station.radio_kinds) > 1 else "")


def _name_radios(station: Station, radios: list[Any], application_id: int | None) -> None:
    others = [Assignment.objects.filter(site_id=station.site_id)]
    if application_id:
        others.append(type(radios[0]).objects.filter(application_id=application_id))
    for kind in Radio.Kind.values:
        own = [radio for radio in radios if radio.kind == kind]
        taken = {radio.name for radio in own}
        for part in others:
            taken.update(part.filter(kind=kind).values_list("name", flat=True))
        for radio in own:
            radio.name = radio.name or free_name(_radio_name(station, kind), taken)
            taken.add(radio.name)


def _check_working_at_once(parts: StationParts) -> None:
    transmitters = parts.of_kind("transmitter")
    clashing = retuning.on_own_frequency(parts.station, parts.radios)
    for receiver in parts.of_kind("receiver"):
        if receiver in clashing:
            raise PartError(receiver, {"frequency_mhz": retuning.own_frequency_message()})
        if receiver.simplex_group in {radio.simplex_group for radio in transmitters} - {""}:
            message = _("Its radios are in one simplex group, and so never work at once.")
            raise PartError(parts.station, {"mode": message})


def _admit_unknown_port_isolation(
    user: User, parts: StationParts, application_id: int | None
) -> None:
    """A shared antenna without its isolation then leaves a gap in a result, and no faulty site."""
    transmitters = parts.of_kind("transmitter")
    for receiver in parts.of_kind("receiver"):
        if not any(_meet_at_a_port(transmitter, receiver) for transmitter in transmitters):
            continue
        antenna = Antenna.with_proposed.get(pk=receiver.antenna_id)
        if antenna.port_isolation_unknown or "port_isolation_db" in antenna.technical_values:
            continue
        if antenna.application_id != application_id:
            message = _(
                "This antenna of the site has no port isolation. Fit a duplexer branch to both "
                "radios, or give the station a new antenna."
            )
            raise PartError(receiver, {"antenna": message})
        antenna.port_isolation_unknown = True
        _save(user, [antenna])


def _meet_at_a_port(transmitter: Radio, receiver: Radio) -> bool:
    pair = (transmitter, receiver)
    take_turns = receiver.simplex_group and receiver.simplex_group == transmitter.simplex_group
    duplexed = all(any(link["kind"] == "duplexer" for link in r.filters or ()) for r in pair)
    return transmitter.antenna_id == receiver.antenna_id and not (take_turns or duplexed)
