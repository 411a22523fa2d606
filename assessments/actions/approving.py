"""Carrying out an approved application in the register."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments import law
from assessments.actions.amendments import register_amendments
from assessments.models import Application
from assessments.models.proposals import same_radio_as
from assessments.standing import changes_in
from compute.sitefile.document import list_of
from core.accounts.models import User
from core.errors import ConflictError
from core.records.actions import save_records
from sites.actions.stages import end_assignments, renew_assignments
from sites.actions.stations import register_proposed
from sites.models import Assignment


class Approved(NamedTuple):
    """The assignments that an approval concerned. `changed` includes those on a changed antenna."""

    added: list[Assignment]
    changed: list[Assignment]
    renewed: list[Assignment]
    ended: list[Assignment]


def register_application(user: User, application: Application) -> Approved:
    """Inside `writing`, once it is saved as approved and with its `alterations`."""
    register_proposed(user, application.pk)
    new = application.proposals.filter(replaced_as__isnull=True)
    holder = {"site": application.site, "organisation": application.organisation}
    added = []
    for proposal in new.select_related("card", "antenna", "station"):
        added.append(same_radio_as(Assignment, proposal, **holder))
        added[-1].take_copied_licence(proposal.taken_as or {})
    law.make_planned(added)
    changed = [change.changed_assignment() for change in changes_in(application)]
    # Together, since a changed receiver may name a new transmitter.
    save_records(user, [*changed, *added])
    # After the proposals, since one of them may be given a new antenna.
    register_amendments(user, application)
    _note_assignments(application)
    _renew(user, application)
    for reason, radios in _endings_by_reason(application).items():
        end_assignments(user, radios, reason)
    return Approved(
        *(
            list(Assignment.with_past.filter(pk__in=application.altered_ids(action)))
            for action in Approved._fields
        )
    )


def _note_assignments(application: Application) -> None:
    """Give its alterations the ids of the new assignments, and the radios of changed antennas."""
    radios = list(application.site.assignment_set.select_related("antenna"))
    ids = {(list_of(radio.kind), radio.name): radio.pk for radio in radios}
    changed_antennas = set()
    for each in application.alterations:
        if each["action"] == "added":
            each["assignment"] = ids.get((each["list"], each["name"]))
        elif (each["action"], each["list"]) == ("changed", "antennas"):
            changed_antennas.add(each["name"])
    known = application.altered_ids("added", "changed")
    application.alterations += [
        {"action": "changed", "assignment": radio.pk, "list": list_of(radio.kind)}
        | {"name": radio.name, "before": {}, "after": {}}
        for radio in radios
        if radio.antenna.name in changed_antennas and radio.pk not in known
    ]
    Application.objects.filter(pk=application.pk).update(alterations=application.alterations)


def _renew(user: User, application: Application) -> None:
    renewals = list(application.renewals.select_related("assignment"))
    for day in dict.fromkeys(renewal.valid_until for renewal in renewals):
        radios = [r.assignment for r in renewals if r.assignment and r.valid_until == day]
        try:
            renew_assignments(user, radios, day)
        except ValidationError as error:
            raise ConflictError(_("The new term cannot be given:"), error.messages) from None


def _endings_by_reason(application: Application) -> dict[str, list[Assignment]]:
    by_reason: dict[str, list[Assignment]] = {}
    for ending in application.endings.select_related("assignment"):
        if ending.assignment:
            by_reason.setdefault(ending.reason, []).append(ending.assignment)
    return by_reason
