"""A registered station is any planner's to change, and a proposed one its author's."""

from contextlib import AbstractContextManager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments.actions.applications import check_editable, editing
from assessments.models import Application, Proposal
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.records.actions import save_record
from core.records.log import writing
from sites.actions import stations
from sites.actions.copying import channel_radios
from sites.actions.retuning import save_radio
from sites.actions.stations import MOST_CHANNELS, PartError, StationParts
from sites.models import Antenna, Station


def check_changeable(user: User, application: Application | None) -> None:
    """Whether the user may change this application or, without one, the register."""
    if application:
        check_editable(user, application)
    else:
        require(user, Action.PLAN)


def save_station(user: User, parts: StationParts) -> Station:
    """A proposed station is of its application's organisation."""
    with _changing(user, application := parts.station.application):
        if application:
            parts.station.organisation = application.organisation
        return stations.store_station(user, parts)


def delete_station(user: User, station: Station) -> None:
    with _changing(user, station.application):
        stations.remove_station(user, station)


def save_antenna(user: User, antenna: Antenna) -> Antenna:
    with _changing(user, antenna.application):
        return save_record(user, antenna)


def edit_proposal(user: User, proposal: Proposal) -> list[Proposal]:
    """Save what a user has typed. Returns all the proposals that changed with it."""
    with editing(user, proposal.application):
        proposal.prepare_to_save()
        changed = save_radio(user, proposal)
        stations.delete_unused_parts(user, proposal.application_id)
    return changed


def add_channel(
    user: User,
    station: Station,
    transmit_mhz: float | None = None,
    receive_mhz: float | None = None,
    application: Application | None = None,
) -> None:
    """With an application, a registered station gets the channel only on approval."""
    application = application_for(station, application)
    with _changing(user, application):
        if len(station.channels) >= MOST_CHANNELS:
            message = _("Give a list of at most %(limit)s records.")
            raise ValidationError(message % {"limit": MOST_CHANNELS})
        added = channel_radios(station, transmit_mhz, receive_mhz, application)
        try:
            stations.store_radios(user, StationParts(station, station.radios + added), added)
        except PartError as error:
            if "frequency_mhz" not in error.message_dict:
                raise
            name = "transmit_mhz" if error.part.kind == "transmitter" else "receive_mhz"
            raise ValidationError({name: error.message_dict["frequency_mhz"]}) from None


def application_for(station: Station, asked: Application | None) -> Application | None:
    """The application in which a copy of the station, or a new channel of it, is made."""
    if asked and asked.site_id != station.site_id:
        raise ValidationError({"application": _("This application is for another site.")})
    if asked and station.application_id not in (None, asked.pk):
        message = _("Until it is approved, only its own application can use it.")
        raise ValidationError({"application": message})
    return asked or station.application


def _changing(user: User, application: Application | None) -> AbstractContextManager[None]:
    check_changeable(user, application)
    return editing(user, application) if application else writing()
