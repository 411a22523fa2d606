"""Taking assignments from one stage of their life to the next. Each action is all or nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from compute.sitefile.values import tidy_text
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.jobs.duties import duty
from core.records.log import change_entry, writing
from core.records.models import Change
from equipment.models import radio_models
from sites.models import Assignment, Stage, Station
from sites.models.terms import LIVE_STAGES, term_has_run_out
from sites.signals import stage_changed

LONGEST_REASON = 500
_LAPSED_AT_ONCE = 500


def end_assignments(user: User, radios: Sequence[Assignment], reason: str) -> None:
    """They leave the register today, and stay as history."""
    require(user, Action.PLAN)
    if not (reason := tidy_text(reason)):
        raise ValidationError({"reason": _("This field is required.")})
    with writing():
        _require_live(radios)
        _retire(user, radios, Stage.ENDED, reason)


def radios_to_end(station: Station) -> list[Assignment]:
    """All its radios. A proposed or empty station has nothing that could end."""
    if station.application_id or not station.radios:
        raise ConflictError(_("This station has no assignments to end."))
    return station.radios


@duty
def lapse_due() -> None:
    """Record the lapse of each term that has run out. It only reads while there is none."""
    due = Assignment.with_past.filter(term_has_run_out(), stage__in=LIVE_STAGES)
    while due.exists():
        with writing():
            # By whole sites, so that the radios of one station lapse together.
            sites = set(due.order_by().values_list("site_id", flat=True)[:_LAPSED_AT_ONCE])
            _retire(None, list(due.filter(site__in=sites)), Stage.LAPSED, "")


def renew_assignments(user: User, radios: Sequence[Assignment], valid_until: date | None) -> None:
    """Give them a new last day, or none. That of a planned one is the day to be in use by."""
    require(user, Action.PLAN)
    with writing():
        _require_live(radios)
        with _changing(user, radios):
            for radio in radios:
                radio.is_extended = radio.is_extended or radio.stage == Stage.PLANNED
                _give_term(radio, valid_until)
        _announce("renewed", user, radios)


def put_in_use(user: User, radios: Sequence[Assignment], valid_until: date | None = None) -> None:
    """Planned ones start today. `valid_until` takes the place of their planned term."""
    require(user, Action.APPLY)
    with writing():
        _require_live(radios)
        if user.is_applicant and any(radio.holder_id != user.organisation_id for radio in radios):
            raise PermissionDenied(_("An applicant cannot change the register."))
        if others := [str(radio) for radio in radios if radio.stage != Stage.PLANNED]:
            raise ConflictError(_("These assignments are already in use:"), others)
        with _changing(user, radios):
            for radio in radios:
                radio.stage, radio.status = Stage.IN_USE, Assignment.Status.EXISTING
                radio.valid_from = timezone.localdate()
                _give_term(radio, valid_until)
        _announce("put_in_use", user, radios)


def _require_live(radios: Sequence[Assignment]) -> None:
    """Inside `writing`. It brings the records up to date, so that nobody's edit is lost."""
    for radio in radios:
        radio.refresh_from_db()
    if past := [str(radio) for radio in radios if radio.is_past]:
        raise ConflictError(_("These assignments have already lapsed or ended:"), past)


def _give_term(radio: Assignment, valid_until: date | None) -> None:
    radio.valid_until, radio.lapses_at_term = valid_until, True
    if radio.is_overdue:
        raise ValidationError({"valid_until": _("This day has passed.")})
    radio.check_term()


def _retire(user: User | None, radios: Sequence[Assignment], stage: Stage, reason: str) -> None:
    if len(reason) > LONGEST_REASON:
        message = _("Give at most %(limit)s characters.") % {"limit": LONGEST_REASON}
        raise ValidationError({"reason": message})
    with _changing(user, radios):
        for radio in radios:
            radio.ended_on = timezone.localdate()
            if stage == Stage.LAPSED and radio.valid_until and radio.is_overdue:
                radio.ended_on = radio.valid_until + timedelta(days=1)
            radio.stage, radio.end_reason = stage, reason
    _forget_transmitters(user, radios)
    stations = Station.objects.filter(pk__in={radio.station_id for radio in radios})
    emptied = [s for s in stations if not Assignment.holding_keys().filter(station=s).exists()]
    with _changing(user, emptied):
        for station in emptied:
            station.is_past = True
    _announce(stage.value, user, radios, reason)


def _forget_transmitters(user: User | None, gone: Sequence[Assignment]) -> None:
    """A receiver that names a transmitter which is not there would make its site unreadable."""
    names = {(radio.site_id, radio.name) for radio in gone if radio.kind == "transmitter"}
    may_name = Q(wanted__has_key="transmitter") | Q(selectivity_db_by_transmitter__isnull=False)
    for model in radio_models():
        here = model.in_force().filter(may_name, antenna__site__in={site for site, _name in names})
        receivers = list(here.select_related("antenna"))
        with _changing(user, receivers):
            for receiver in receivers:
                site_id = receiver.antenna.site_id
                receiver.forget({n for n in receiver.named_transmitters if (site_id, n) in names})


@contextmanager
def _changing(user: User | None, records: Sequence[Any]) -> Iterator[None]:
    """Save and log what the block changes, without the checks and the role of an edit.

    To the feed, a record that takes another type is deleted, and then created under the same id.
    """
    earlier = [change_entry(user, record, record.logged_values(), None) for record in records]
    yield
    entries = []
    for record, leaving in zip(records, earlier, strict=True):
        if (after := record.logged_values()) == leaving.before:
            continue
        record.revision += 1
        record.save()
        entry = change_entry(user, record, leaving.before, after)
        if entry.record_type == leaving.record_type:
            entries.append(entry)
        else:
            entries += [leaving, change_entry(user, record, None, after)]
    Change.objects.bulk_create(entries, 500)


def _announce(
    event: str, user: User | None, radios: Sequence[Assignment], reason: str = ""
) -> None:
    if radios:
        stage_changed.send(
            Assignment, event=event, assignments=list(radios), user=user, reason=reason
        )
