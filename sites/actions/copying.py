"""Unsaved radios, antennas and stations made after the pattern of others."""

from copy import deepcopy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from equipment.models import radio_models
from equipment.models.technical import VALUES_OF_KIND
from sites.actions.retuning import tune_added_channel
from sites.actions.stations import StationParts
from sites.models import Antenna, Assignment, Station
from sites.models.equipped import RADIO_COLUMNS, Radio
from sites.models.proposable import free_name

# True of one radio on one frequency, and of no other.
_NOT_COPIED = ("spurs", "selectivity_db_by_transmitter")


def new_radio(station: Station, kind: str, application: Any = None) -> Any:
    """A proposal if the station or this channel is only applied for, else an assignment."""
    if application := application or station.application:
        return application.proposals.model(application=application, kind=kind)
    return Assignment(site=station.site, kind=kind)


def radio_like(model: Any, station: Station, frequency_mhz: float, application: Any = None) -> Any:
    """The same equipment on the same antenna, tuned to that frequency, without a name."""
    radio = new_radio(station, model.kind, application)
    for name in (*RADIO_COLUMNS, "filters_unknown"):
        setattr(radio, name, deepcopy(getattr(model, name)))
    radio.card, radio.antenna = model.card, model.antenna
    radio.frequency_mhz = model.frequency_mhz
    radio.empty(_NOT_COPIED)
    radio.assumed = [key for key in model.assumed if key not in _NOT_COPIED]
    if isinstance(radio, Assignment) and isinstance(model, Assignment):
        radio.status = model.status
    # A receiver does not hear its correspondent, and the new one may well suffer from it.
    if "transmitter" in (radio.wanted or {}):
        radio.wanted = None
    tune_added_channel(radio, frequency_mhz)
    return radio


def antenna_like(model: Antenna) -> Antenna:
    """The same type of antenna, without a name or a place."""
    values = {name: deepcopy(getattr(model, name)) for name in VALUES_OF_KIND["antenna"]}
    assumed = [key for key in model.assumed if key in values]
    return Antenna(**values, site=model.site, card=model.card, assumed=assumed)


def channel_radios(
    station: Station, transmit_mhz: float | None, receive_mhz: float | None, application: Any
) -> list[Radio]:
    """One more channel, with the equipment of the station's first."""
    if station.mode == Station.Mode.SIMPLEX and receive_mhz is None:
        receive_mhz = transmit_mhz
    radios = []
    for kind, name, frequency_mhz in (
        ("transmitter", "transmit_mhz", transmit_mhz),
        ("receiver", "receive_mhz", receive_mhz),
    ):
        present = [radio for radio in station.radios if radio.kind == kind]
        if kind not in station.radio_kinds:
            if frequency_mhz is not None:
                raise ValidationError({name: _("A station of this mode has none.")})
        elif frequency_mhz is None:
            raise ValidationError({name: _("This field is required.")})
        elif not present:
            raise ValidationError(
                _("The station has no such radio to take after. Edit it instead.")
            )
        else:
            radios.append(radio_like(present[0], station, frequency_mhz, application))
    return radios


def station_like(model: Station, application: Any = None) -> StationParts:
    """It shares the antennas that others use too, and gets its own in place of the rest."""
    application = application or model.application
    names = Station.available(model.site_id, application and application.pk)
    names = names.filter(
        organisation=application.organisation_id if application else model.organisation_id
    )
    name = free_name(model.name[:64], set(names.values_list("name", flat=True)) | {model.name[:64]})
    station = Station(site=model.site, application=application, name=name, mode=model.mode)
    station.owner, station.organisation = model.owner, model.organisation
    own = {a.pk: antenna_like(a) for a in model.antennas if not _serves_others(a, model)}
    originals = model.radios
    radios = [radio_like(radio, station, radio.frequency_mhz) for radio in originals]
    for radio, original in zip(radios, originals, strict=True):
        radio.copied_from = original
        radio.antenna, radio.simplex_group = own.get(radio.antenna_id, radio.antenna), ""
    return StationParts(station, radios, list(own.values()))


def _serves_others(antenna: Antenna, station: Station) -> bool:
    users = (model.in_force().filter(antenna=antenna) for model in radio_models())
    return any(radios.exclude(station=station).exists() for radios in users)
