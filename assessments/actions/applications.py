"""An application's way from draft to decision."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from copy import copy

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments import law, ownership
from assessments.actions.amendments import retuned_assignments
from assessments.actions.approving import register_application
from assessments.actions.catching_up import catch_up
from assessments.actions.jobs import runs
from assessments.alterations import alterations_of
from assessments.conclusions.coverage import record_approval, release_for_approval
from assessments.fingerprints import technical_fingerprint
from assessments.models import Application, Conclusion, Outcome, Proposal, Run
from assessments.models.proposals import radio_columns, same_radio_as
from assessments.notices import tell_of_application
from assessments.seen import require_seen
from assessments.snapshots import application_snapshot, is_current, site_snapshot
from assessments.standing import require_standing
from compute import ENGINE_VERSION
from compute.sitefile.radios import LICENCE_KEYS
from core.accounts.models import User
from core.accounts.permissions import Action, action_on_work_of, require
from core.errors import ConflictError
from core.records.actions import (
    BatchError,
    delete_record,
    delete_records,
    save_record,
    save_records,
)
from core.records.log import log_change, writing
from equipment.models import Card
from sites.actions.stations import delete_unused_parts
from sites.models import Antenna, Assignment, FrequencyRange, Site, Station
from sites.models.equipped import Radio

State = Application.State
DECISIONS = {"approve": State.APPROVED, "reject": State.REJECTED, "return": State.RETURNED}


def check_editable(user: User, application: Application) -> None:
    require(user, Action.APPLY)
    if application.author_id != user.pk:
        raise PermissionDenied(_("Only its author can change an application."))
    if not application.is_editable:
        raise ConflictError(_("Only a draft or a returned application can be changed."))


@contextmanager
def editing(user: User, application: Application) -> Iterator[None]:
    with writing():
        check_editable(user, Application.objects.get(pk=application.pk))
        yield


def save_application(
    user: User, application: Application, take_planned: bool = False
) -> Application:
    """`take_planned` moves the site's planned assignments, but no rival's, into a new one."""
    if application.pk:
        with editing(user, application):
            ownership.require_own_amendments(user, application)
            return save_record(user, application)
    application.author = user
    application.organisation = application.organisation or user.organisation
    application.applicant = application.applicant or str(application.organisation or "")
    with writing():
        _refuse_archived(application)
        save_record(user, application)
        if take_planned:
            planned = ownership.planned_to_take(application)
            proposals = [proposal_taking(radio, application) for radio in planned]
            delete_records(user, planned)
            save_records(user, proposals)
    return application


def proposal_taking(radio: Assignment, application: Application) -> Proposal:
    """Unsaved. It remembers the planned assignment that it was, so that this can go back."""
    taken_as = radio_columns(radio) | {"organisation_id": radio.organisation_id}
    taken_as |= radio.licence_entry()
    return same_radio_as(Proposal, radio, application=application, taken_as=taken_as)


def delete_application(user: User, application: Application) -> None:
    """Planned assignments that it took from the site go back, as they were."""
    with editing(user, application):
        for run in application.runs.all():
            if run.is_active:
                runs.end(run, Run.State.CANCELLED)
        Conclusion.objects.filter(run__application=application, is_draft=True).delete()
        give_back_taken(user, application)
        # First, since they hold on to the antennas that go with the application.
        delete_records(user, list(application.proposals.all()))
        delete_record(user, application)


def give_back_taken(user: User, application: Application) -> None:
    """The planned assignments that it took from the site, as they were."""
    try:
        save_records(user, [_as_taken(proposal) for proposal in _taken_by_it_alone(application)])
    except BatchError as error:
        message = _("These planned assignments cannot go back to the site. Remove them first:")
        raise ConflictError(message, error.messages) from None


def _taken_by_it_alone(application: Application) -> list[Proposal]:
    """Several drafts made from one file hold the same radios, and the last one gives them back."""
    taken = Proposal.objects.filter(application__site=application.site_id, taken_as__isnull=False)
    others = taken.exclude(application=application).exclude(application__state=State.REJECTED)
    held = [proposal.taken_as for proposal in others]
    return [p for p in taken.filter(application=application) if p.taken_as not in held]


def _as_taken(proposal: Proposal) -> Assignment:
    columns = {key: value for key, value in proposal.taken_as.items() if key not in LICENCE_KEYS}
    radio = Assignment(**columns, site=proposal.application.site, status=Assignment.Status.PLANNED)
    radio.take_copied_licence(proposal.taken_as)
    # Its old antenna or card was free to be deleted once the proposal had another.
    if not Antenna.objects.filter(pk=radio.antenna_id).exists():
        radio.antenna = proposal.antenna
    if radio.card_id and not Card.objects.filter(pk=radio.card_id).exists():
        radio.card = proposal.card
    if not Station.objects.filter(pk=radio.station_id).exists():
        radio.station = None
    return radio


def save_proposal(user: User, proposal: Proposal) -> Proposal:
    with editing(user, proposal.application):
        save_record(user, proposal)
        delete_unused_parts(user, proposal.application_id)
    return proposal


def delete_proposal(user: User, proposal: Proposal) -> None:
    with editing(user, proposal.application):
        delete_record(user, proposal)
        delete_unused_parts(user, proposal.application_id)


def drop_amendments(user: User, application: Application) -> None:
    """All together, since a later one may build on an earlier one."""
    application.amendments = []
    save_application(user, application)


def assess_application(user: User, application: Application) -> list[Run]:
    """A run for each of its methods. A reviewer may repeat a submitted one."""
    require(user, action_on_work_of(user, application.author_id))
    with writing():
        application.refresh_from_db()
        if application.is_decided:
            raise ConflictError(_("This application is already decided."))
        if not application.asks_for_anything:
            raise ConflictError(_("Propose at least one assignment first."))
        catch_up(user, application)
        if has_nothing_to_assess(application):
            return []
        return [
            runs.start_run(
                user,
                application_snapshot(application, method),
                method,
                application.options.get(method),
                application.site,
                application,
            )
            for method in application.methods
        ]


def latest_runs(application: Application) -> list[Run]:
    found = (application.runs.filter(method=method).first() for method in application.methods)
    return [run for run in found if run]


def has_nothing_to_assess(application: Application) -> bool:
    """Whether it only renews or ends transmitters, with no receiver near and no way to seek one."""
    if application.amendments or application.proposals.exists():
        return False
    if not application.asks_for_anything:
        return False
    snapshots = (site_snapshot(application.site, method) for method in application.methods)
    return not any(snapshot["receivers"] or "area" in snapshot for snapshot in snapshots)


def is_assessed(application: Application) -> bool:
    """Whether each method has a run, finished or under way, of the site as it stands now."""
    if has_nothing_to_assess(application):
        return True
    latest = latest_runs(application)
    return len(latest) == len(application.methods) and all(
        (run.is_active or run.state == Run.State.DONE) and is_current(run) for run in latest
    )


def range_conflicts(application: Application) -> list[tuple[Radio, FrequencyRange]]:
    """Proposed and retuned radios that reach into a forbidden or a to-be-coordinated range."""
    ranges = application.site.frequencyrange_set.exclude(kind=FrequencyRange.Kind.PREFERRED)
    proposals = application.proposals.select_related("card", "antenna")
    return [
        (radio, frequency_range)
        for radio in (*proposals, *retuned_assignments(application))
        for frequency_range in ranges
        if radio.reaches_into(frequency_range.band_mhz)
    ]


def submit(user: User, application: Application) -> None:
    with editing(user, application):
        application.refresh_from_db()
        _refuse_archived(application)
        _refuse_forbidden(application)
        is_stale = any(run.engine != ENGINE_VERSION for run in latest_runs(application))
        if is_stale or not is_assessed(application):
            assess_application(user, application)
        was_private, application.state = application.private_to_id, State.SUBMITTED
        application.submitted = timezone.now()
        save_record(user, application)
        # To everyone but the author, the proposals come into being now.
        proposed = (*application.new_antennas, *application.stations, *application.proposals.all())
        proposed += (*application.renewals.all(), *application.endings.all())
        for record in proposed if was_private else ():
            log_change(user, record, None, record.logged_values())
        tell_of_application(user, application)


def decide(
    user: User,
    application: Application,
    decision: str,
    note: str = "",
    seen: Collection[int] | None = None,
    superseding: Conclusion | None = None,
) -> None:
    """Approve, reject or return. All but a plain approval need a note.

    `seen` holds the ids of the assessments that the reviewer read, and None checks nothing.
    `superseding` is a conclusion that one ordered in the same transaction will replace.
    """
    require(user, Action.REVIEW)
    with writing():
        application.refresh_from_db()
        ownership.require_second_person(user, application)
        if application.state != State.SUBMITTED:
            raise ConflictError(_("Only a submitted application can be decided."))
        if seen is not None:
            require_seen(latest_runs(application), seen)
        if decision == "approve":
            _refuse_while_negative(application, superseding)
            _check_approval(application, note)
        elif not note.strip():
            raise ValidationError({"note": _("Say why, for the applicant.")})
        else:
            _refuse_while_concluded(application)
        # A copy, so that a refusal leaves the caller's application as the database has it.
        decided = copy(application)
        decided.alterations = [] if decision == "return" else alterations_of(application)
        decided.state, decided.reviewer, decided.decision_note = DECISIONS[decision], user, note
        save_record(user, decided)
        if decision == "approve":
            # After the decision, since undecided proposals hold on to the radios that they name.
            _register(user, decided)
        tell_of_application(user, decided)
    application.refresh_from_db()


def _check_approval(application: Application, note: str) -> None:
    _refuse_archived(application)
    require_standing(application)
    if not is_assessed(application):
        raise ConflictError(
            _("The site has changed since the last assessment. Assess the application again.")
        )
    latest = latest_runs(application)
    if any(run.is_active for run in latest):
        raise ConflictError(_("Wait until the assessment has finished."))
    law.check_approval(application, latest)
    if any(run.deciding_verdict != "compatible" for run in latest) and not note.strip():
        message = _("The application is not shown to be compatible. Say why it is approved.")
        raise ValidationError({"note": message})
    _refuse_forbidden(application)


def _register(user: User, application: Application) -> None:
    if has_nothing_to_assess(application):
        # Any run that it has is of a site that is no more, and must not count as approved.
        register_application(user, application)
        return
    concluded, latest = release_for_approval(application), latest_runs(application)
    register_application(user, application)
    for run in latest:
        approved = site_snapshot(application.site, run.method, without=application)
        run.store(site_fingerprint=technical_fingerprint(approved))
    record_approval(user, latest[0], concluded)


def _conclusions_in_force(application: Application) -> QuerySet[Conclusion]:
    return Conclusion.objects.filter(
        run__application=application,
        is_draft=False,
        state__in=(Conclusion.State.PENDING, Conclusion.State.ISSUED),
    )


def _refuse_while_negative(application: Application, superseding: Conclusion | None) -> None:
    negative = _conclusions_in_force(application).filter(outcome=Outcome.NEGATIVE)
    if in_force := [str(conclusion) for conclusion in negative if conclusion != superseding]:
        raise ConflictError(_("Revoke or supersede its negative conclusion first:"), in_force)


def _refuse_while_concluded(application: Application) -> None:
    if in_force := _conclusions_in_force(application).exclude(outcome=Outcome.NEGATIVE):
        raise ConflictError(_("Revoke its positive conclusion first:"), map(str, in_force))


def _refuse_archived(application: Application) -> None:
    if Site.objects.filter(pk=application.site_id, is_archived=True).exists():
        raise ConflictError(_("This site is archived, and takes no applications."))


def _refuse_forbidden(application: Application) -> None:
    if forbidden := [
        f"{proposal}: {frequency_range}"
        for proposal, frequency_range in range_conflicts(application)
        if frequency_range.kind == FrequencyRange.Kind.FORBIDDEN
    ]:
        raise ConflictError(_("These assignments lie in forbidden ranges:"), forbidden)
