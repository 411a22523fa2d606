"""Applying to change, to renew or to end registered assignments."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments import law
from assessments.actions.applications import editing
from assessments.models import Application, Ending, Proposal, Renewal
from core.accounts.models import User
from core.records.actions import delete_record, save_record
from equipment.models.technical import VALUES_OF_KIND
from sites.actions.retuning import save_radios
from sites.actions.stations import delete_unused_parts
from sites.models import Antenna, Assignment


def change_of(application: Application, radio: Assignment) -> Proposal:
    """The application's change of this assignment: the one that it has, or an unsaved one."""
    stored = application.proposals.filter(replaces=radio).first()
    return stored or Proposal.replacing(radio, application)


def save_changes(user: User, application: Application, changes: Sequence[Proposal]) -> list[Any]:
    """Returns the proposals that changed, with those that followed a new frequency.

    Raises BatchError, with the faults by position.
    """
    with editing(user, application):
        for change in changes:
            change.prepare_to_save()
        saved = save_radios(user, changes)
        delete_unused_parts(user, application.pk)
    return saved


def moving_with(proposal: Proposal) -> list[Proposal]:
    """It, and its station's other radios on the same antenna, as proposals of its application."""
    if proposal.station_id is None:
        return [proposal]
    beside = {"station": proposal.station_id, "antenna": proposal.antenna_id}
    others = [radio for peers in proposal.peers() for radio in peers.filter(**beside)]
    followers: Any = (proposal.follower_for(radio) for radio in others if radio != proposal)
    return [proposal, *filter(None, followers)]


def move_to_new_antenna(
    user: User, antenna: Antenna, changes: Sequence[Proposal], original: Antenna
) -> None:
    """Save an antenna that began as a copy of `original`, and put these radios on it."""
    application = changes[0].application
    with editing(user, application):
        if antenna.card_id:
            # The old antenna's figures would hide those of the new card.
            old = original.technical_values
            antenna.empty(n for n in VALUES_OF_KIND["antenna"] if getattr(antenna, n) == old.get(n))
        antenna.assumed = [
            key
            for key in antenna.assumed
            if antenna.own_values.get(key) == original.technical_values.get(key)
        ]
        save_record(user, antenna)
        for change in changes:
            change.antenna = antenna
        save_changes(user, application, changes)


def save_term_request(user: User, request: Renewal | Ending) -> None:
    with editing(user, request.application):
        if isinstance(request, Renewal) and request.assignment:
            request.valid_until_before = request.assignment.valid_until
        save_record(user, request)
        if isinstance(request, Renewal):
            law.check_extension(request)
            # A save that changes nothing else still confirms the request.
            stored = Renewal.objects.filter(pk=request.pk)
            stored.update(valid_until_before=request.valid_until_before)


def delete_term_request(user: User, request: Renewal | Ending) -> None:
    with editing(user, request.application):
        delete_record(user, request)


def ask_to_renew(
    user: User, application: Application, radios: Sequence[Assignment], valid_until: date | None
) -> None:
    """An earlier request for the same assignment takes the new day."""
    _ask(user, application, radios, Renewal, valid_until=valid_until)


def ask_to_end(
    user: User, application: Application, radios: Sequence[Assignment], reason: str
) -> None:
    _ask(user, application, radios, Ending, reason=reason)


def _ask(
    user: User, application: Application, radios: Sequence[Assignment], model: Any, **values: Any
) -> None:
    if not radios:
        raise ValidationError(_("Choose at least one assignment."))
    with editing(user, application):
        for radio in radios:
            place = {"application": application, "assignment": radio}
            request = model.objects.filter(**place).first() or model(**place)
            request.take(values)
            save_term_request(user, request)
