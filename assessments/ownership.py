"""Which equipment is an application's own, and what an applicant may not do to the rest."""

from collections.abc import Iterable, Sequence

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from assessments.models import Application, Issuer
from assessments.reserved import concluded_planned
from compute.planning import changes as planning
from compute.planning.changes import SiteEdit, read_edit
from compute.sitefile.document import RADIO_LISTS, SiteDocument
from compute.sitefile.edits import AddRecord
from core.accounts.models import User
from core.errors import ConflictError
from sites.disclosure import Place
from sites.models import Assignment
from sites.models.proposable import field_naming_a_rival


def own_places(application: Application) -> set[Place]:
    """What the application brings, and its organisation's radios at the site."""
    held = Assignment.held_by(application.organisation_id).filter(site_id=application.site_id)
    radios = [*held.values_list("kind", "name"), *application.proposals.values_list("kind", "name")]
    antennas = application.new_antennas.values_list("name", flat=True)
    return {(f"{kind}s", name) for kind, name in radios} | {("antennas", n) for n in antennas}


def planned_to_take(application: Application) -> list[Assignment]:
    """The site's planned assignments, less the concluded ones and those that concern a rival.

    A rival's are those that it holds, and those that show its cards.
    """
    own, concluded = application.organisation_id, concluded_planned(application.site)
    planned = application.site.assignment_set.filter(status=Assignment.Status.PLANNED)
    return [
        radio
        for radio in planned.select_related("station", "card")
        if ((radio.station and radio.station.organisation_id) or radio.organisation_id)
        in (None, own)
        and not field_naming_a_rival(radio, own)
        and radio not in concluded
    ]


def changing_others(
    user: User, application: Application | None, offered: Sequence[planning.ToolProposal]
) -> list[int]:
    """The numbers of the proposals that this user cannot apply to another's equipment."""
    if not user.is_applicant:
        return []
    if application is None:
        return list(range(len(offered)))
    others = _OthersEquipment(application)
    return [n for n, proposal in enumerate(offered) if others.changed_by(proposal["changes"])]


def require_own_changes(user: User, application: Application, changes: Iterable[SiteEdit]) -> None:
    if user.is_applicant and (names := _OthersEquipment(application).changed_by(changes)):
        message = _(
            "This changes %(names)s, which is not only yours. Ask the authority in a comment."
        )
        raise PermissionDenied(message % {"names": ", ".join(names)})


def require_own_amendments(user: User, application: Application) -> None:
    """Those that a planner put in before a handover stay."""
    stored = Application.objects.filter(pk=application.pk).values_list("amendments", flat=True)
    known = stored.first() or []
    added = [amendment for amendment in application.amendments if amendment not in known]
    if added:
        require_own_changes(user, application, [c for each in added for c in each["changes"]])


def refuse_joining_groups(user: User, application: Application, document: SiteDocument) -> None:
    """A receiver does not hear its own simplex group, so joining a rival's would hide the harm."""
    if not user.is_applicant:
        return
    own = own_places(application)
    theirs = {
        entry.get("simplex_group")
        for list_name in RADIO_LISTS
        for entry in document[list_name]
        if (list_name, entry["id"]) not in own
    }
    # A changed radio may stay in the group that it is in.
    proposed = {
        (f"{p.kind}s", p.name)
        for p in application.proposals.all()
        if not p.is_change or p.simplex_group != p.replaced_as["simplex_group"]
    }
    joining = [
        f"{entry['id']}: {entry['simplex_group']}"
        for list_name in RADIO_LISTS
        for entry in document[list_name]
        if (list_name, entry["id"]) in proposed and entry.get("simplex_group") in theirs - {None}
    ]
    if joining:
        raise ConflictError(
            _("Others' radios are in these simplex groups. Choose new names:"), joining
        )


def require_second_person(user: User, application: Application) -> None:
    wrote_it = user.pk == application.author_id or user.pk in application.earlier_authors
    if wrote_it and Issuer.current().needs_second_person:
        raise PermissionDenied(_("You wrote this application, so another reviewer must do this."))


class _OthersEquipment:
    """An antenna is another's if it carries another's radio."""

    def __init__(self, application: Application) -> None:
        self.own = own_places(application)
        radios = application.site.assignment_set.values_list("kind", "name", "antenna__name")
        self.antennas = {on for kind, name, on in radios if (f"{kind}s", name) not in self.own}

    def changed_by(self, changes: Iterable[SiteEdit]) -> list[str]:
        edits = [read_edit(change) for change in changes]
        added = {(edit.list_name, str(edit.id)) for edit in edits if isinstance(edit, AddRecord)}
        names: list[str] = []
        for edit in edits:
            if edit.list_name == "isolations":
                # The loss between two antennas is as much one side's as the other's.
                names += edit.names if self.antennas.issuperset(edit.names) else []
            elif edit.list_name == "antennas":
                # A copy has a new name, and leaves the original as it is.
                names += self.antennas.intersection(edit.names)
            elif edit.source_id and (edit.list_name, edit.source_id) not in self.own | added:
                names.append(str(edit.source_id))
        return sorted(set(names))
