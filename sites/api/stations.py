"""A station with its antennas and radios as one object, and the way from it to the records."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.accounts.models import User
from core.api.fields import ModelFields, Text
from core.api.listing import LARGEST_ID
from core.api.views import assign
from equipment.models.technical import VALUES_OF_KIND
from sites.actions.copying import new_radio
from sites.actions.stations import MOST_CHANNELS, PartError, StationParts
from sites.api.register import IDS, AntennaSerializer, EquippedFields
from sites.api.stages import TERM_FIELDS
from sites.disclosure import WITHHELD_OF_A_RECORD
from sites.models import Antenna, Assignment, Station
from sites.models.equipped import PLACEMENT_OF_KIND, Radio

Values = dict[str, Any]
_OPTIONAL = {"required": False}


class _Part(EquippedFields):
    id = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_ID)


class StationAntenna(_Part, AntennaSerializer):
    class Meta:
        model = Antenna
        fields = [name for name in AntennaSerializer.Meta.fields if name != "site"]
        extra_kwargs = {"name": _OPTIONAL}


class _StationRadio(_Part):
    antenna = Text(required=False, help_text="An antenna's name. Needless if only one is listed.")
    status = serializers.ChoiceField(Assignment.Status.choices, required=False)

    def to_representation(self, instance: Any) -> Any:
        return {"status": "planned"} | super().to_representation(instance)


def _radio_meta(kind: str) -> Any:
    """The owner and the simplex group are the station's."""
    columns = [n for n in PLACEMENT_OF_KIND[kind] + VALUES_OF_KIND[kind] if n != "owner"]

    class Meta:
        model = Assignment
        fields = [*IDS, "name", "status", "card", "antenna", *columns, "filters_unknown", "assumed"]
        fields += TERM_FIELDS
        read_only_fields = ["simplex_group"]
        extra_kwargs = {"name": _OPTIONAL, "frequency_mhz": _OPTIONAL}

    return Meta


class StationTransmitter(_StationRadio):
    Meta = _radio_meta("transmitter")


class StationReceiver(_StationRadio):
    Meta = _radio_meta("receiver")


class StationSerializer(ModelFields):
    antennas = StationAntenna(many=True, required=False, max_length=MOST_CHANNELS)  # type: ignore[call-arg]
    transmitters = StationTransmitter(many=True, required=False, max_length=MOST_CHANNELS)  # type: ignore[call-arg]
    receivers = StationReceiver(many=True, required=False, max_length=MOST_CHANNELS)  # type: ignore[call-arg]

    class Meta:
        model = Station
        fields = [
            *(*IDS, "site", "application", "name", "mode", "owner", "organisation"),
            *("antennas", "transmitters", "receivers"),
        ]


def parts_after(station: Station, given: Values, user: User) -> StationParts:
    """What a request makes of a station. A list that is left out stays as it is."""
    lists = {key: given.pop(key, None) for key in ("antennas", "transmitters", "receivers")}
    for key in ("site", "application"):
        if station.pk and given.get(key, getattr(station, key)) != getattr(station, key):
            raise serializers.ValidationError({key: _("This cannot be changed.")})
    parts = StationParts(assign(station, given), [])
    available = Antenna.available(station.site_id, station.application_id)
    for index, entry in enumerate(lists["antennas"] or ()):
        # An applicant is shown a registered antenna with blanks, and finds one only by our id.
        known = available if "id" in entry or not user.is_applicant else available.none()
        antenna = _meant(entry, station.antennas, known, parts.antennas, ("antennas", index))
        if user.is_applicant and antenna and not antenna.application_id:
            for key in WITHHELD_OF_A_RECORD:
                entry.pop(key, None)
        parts.antennas.append(antenna or Antenna())
        parts.antennas[-1].take(entry)
    for kind in Radio.Kind.values:
        _add_radios(parts, kind, lists[f"{kind}s"])
    _place_radios(parts)
    return parts


def error_at(parts: StationParts, error: PartError) -> serializers.ValidationError:
    lists = {"antennas": parts.antennas} | {f"{k}s": parts.of_kind(k) for k in Radio.Kind.values}
    for key, records in lists.items():
        for index, record in enumerate(records):
            if record is error.part:
                return _fault((key, index), error.message_dict)
    return serializers.ValidationError(error.message_dict)


def _add_radios(parts: StationParts, kind: str, entries: list[Values] | None) -> None:
    station = parts.station
    own = [radio for radio in station.radios if radio.kind == kind]
    if entries is None:
        parts.radios += own
        return
    free = new_radio(station, kind).peers()[-1].filter(kind=kind, station=None)
    for index, entry in enumerate(entries):
        place = (f"{kind}s", index)
        radio = _meant(entry, own, free, parts.radios, place) or new_radio(station, kind)
        if station.application and entry.pop("status", "planned") != "planned":
            raise _fault(place, {"status": _("This cannot be changed.")})
        for key in TERM_FIELDS if station.application else ():
            if entry.pop(key, None):
                raise _fault(place, {key: _("A proposed radio has no licence or term yet.")})
        if "antenna" in entry or not radio.pk:
            radio.antenna = _antenna_named(parts, entry.pop("antenna", None), place)
        radio.take(entry)
        parts.radios.append(radio)


def _meant(
    entry: Values, own: Iterable[Any], others: Any, listed: list[Any], place: tuple[str, int]
) -> Any:
    """The record that an entry speaks of, if it is not new. A name finds only the station's own."""
    key = next((key for key in ("id", "external_id", "name") if entry.get(key)), None)
    if key is None:
        return None
    value = entry.pop(key) if key == "id" else entry[key]
    record = next((record for record in own if getattr(record, key) == value), None)
    if record is None and key != "name":
        record = others.filter(**{key: value}).first()
    if record is None and key == "id":
        raise _fault(place, {"id": _("The site has no such record free for this station.")})
    if record is not None and record in listed:
        raise _fault(place, {key: _("Another record already has this value.")})
    return record


def _antenna_named(parts: StationParts, name: str | None, place: tuple[str, int]) -> Antenna:
    station = parts.station
    if name is None:
        found = parts.antennas or station.antennas
    else:
        available = Antenna.available(station.site_id, station.application_id)
        found = [a for a in parts.antennas if a.name == name] or list(available.filter(name=name))
    if len(found) != 1:
        raise _fault(place, {"antenna": _("Name one antenna of the station or of the site.")})
    return found[0]


def _place_radios(parts: StationParts) -> None:
    """Radios see their antennas as changed, and a simplex receiver follows its transmitter."""
    changed = {antenna.pk: antenna for antenna in parts.antennas if antenna.pk}
    for radio in parts.radios:
        radio.antenna = changed.get(radio.antenna_id, radio.antenna)
    for index, antenna in enumerate(parts.antennas):
        if not antenna.pk and not any(radio.antenna is antenna for radio in parts.radios):
            raise _fault(("antennas", index), {"name": _("No radio of the station uses it.")})
    if parts.station.mode == Station.Mode.SIMPLEX:
        pairs = zip(parts.of_kind("transmitter"), parts.of_kind("receiver"), strict=False)
        for transmitter, receiver in pairs:
            if receiver.frequency_mhz is None:
                receiver.frequency_mhz = transmitter.frequency_mhz


def _fault(place: tuple[str, int], by_field: Values) -> serializers.ValidationError:
    detail: Any = {place[0]: {place[1]: by_field}}
    return serializers.ValidationError(detail)
