"""One click: a tool's proposal goes into a draft, which is then assessed."""

from collections.abc import Sequence
from typing import Any, cast

from django.utils.translation import gettext as _

import compute
from assessments.actions import applications
from assessments.actions.amendments import added_antennas, set_values, site_record
from assessments.actions.jobs.tools import proposals_of, tool_result
from assessments.models import Application, Proposal, Run, ToolRun
from assessments.ownership import require_own_changes
from assessments.snapshots import is_current, stored_site
from compute.planning import changes as planning
from compute.planning.changes import SiteEdit
from compute.sitefile.document import SiteDocument, list_of
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.records.actions import save_record
from core.records.log import writing
from sites.actions.register import import_site_file, registered_as
from sites.models import Assignment, Site


def at_neighbours(run: Run | None, offered: Sequence[planning.ToolProposal]) -> list[int]:
    """The numbers of the proposals that change another site's equipment, and cannot be applied."""
    if run is None or (site := run.site) is None:
        return []
    lists: list[Any] = [site.antenna_set, site.assignment_set]
    proposals = [run.application.proposals] if run.application else []
    own = {name for part in (*lists, *proposals) for name in part.values_list("name", flat=True)}
    own |= added_antennas(run.application) if run.application else set()
    return [number for number, proposal in enumerate(offered) if _changed_names(proposal) - own]


def _changed_names(proposal: planning.ToolProposal) -> set[str]:
    copies = [change["id"] for change in proposal["changes"] if "copy_of" in change]
    named = [change.get("copy_of", change["id"]) for change in proposal["changes"]]
    return {name for ids in named for name in ([ids] if isinstance(ids, str) else ids)} - {*copies}


def apply_proposal(user: User, job: ToolRun, number: int) -> Application:
    """Into the assessed draft; for a site or a file assessed by itself, into a new one."""
    offered = proposals_of(job.tool, tool_result(job))
    if job.run is None or not 0 <= number < len(offered):
        raise ConflictError(_("There is no such proposal."))
    steps = cast(list[planning.ToolProposal], offered[number].get("steps", [offered[number]]))
    return apply_steps(user, job.run, steps, are_remedies=job.tool == "remedies")


def check_applicable(user: User, run: Run, steps: Sequence[planning.ToolProposal]) -> None:
    """Raises ConflictError or PermissionDenied with the reason why not, and changes nothing."""
    if not is_current(run):
        raise ConflictError(_("The site has changed since this assessment. Assess it again."))
    if run.application:
        applications.check_editable(user, run.application)
        require_own_changes(user, run.application, [c for step in steps for c in step["changes"]])
    else:
        require(user, Action.PLAN)
    if at_neighbours(run, steps):
        raise ConflictError(_("It concerns another site"))


def apply_steps(
    user: User, run: Run, steps: Sequence[planning.ToolProposal], *, are_remedies: bool
) -> Application:
    """Remedies are kept in the draft, to become the conditions of its conclusion."""
    with writing():
        check_applicable(user, run, steps)
        application = run.application or _new_draft(user, run)
        site = stored_site(run)
        # A new draft also answers for the planned radios that stay in the register.
        is_new = run.application is None
        judged = _planned_radios(application) if is_new and are_remedies else []
        for step in steps:
            # Copies first, since they start from the radio as it was.
            changes = sorted(step["changes"], key=lambda change: "copy_of" not in change)
            changes = [_with_filters_before(site, change) for change in changes]
            others = [c for change in changes if (c := _absorb(user, application, change))]
            if others:
                application.amendments.append({"changes": others + judged, "note": step["note"]})
                judged = []
            site = planning.tentative_site(site, step["changes"])
        if are_remedies:
            application.remedies += [{"changes": s["changes"], "note": s["note"]} for s in steps]
        applications.save_application(user, application)
        applications.assess_application(user, application)
    return application


def _new_draft(user: User, run: Run) -> Application:
    site = run.site or _register_file(user, run.site_file)
    draft = Application(
        site=site, title=run.title, methods=[run.method], options={run.method: run.options}
    )
    # A planned transmitter cannot leave the register while an existing receiver names it.
    assessed = stored_site(run)
    existing = [receiver for receiver in assessed.receivers if not receiver.is_planned]
    named = {name for r in existing for name in (r.correspondent, *r.selectivity_db_by_transmitter)}
    is_tied = any(t.is_planned and t.id in named for t in assessed.transmitters)
    return applications.save_application(user, draft, take_planned=not (run.site or is_tied))


def _register_file(user: User, document: SiteDocument) -> Site:
    if known := registered_as(document):
        message = _("This file is of the registered site “%(site)s”. Assess that site instead.")
        raise ConflictError(message % {"site": known})
    return import_site_file(user, document)


def _planned_radios(application: Application) -> list[SiteEdit]:
    planned = application.site.assignment_set.filter(status=Assignment.Status.PLANNED)
    return [SiteEdit(list=list_of(radio.kind), id=radio.name, set={}) for radio in planned]


def _with_filters_before(site: compute.Site, change: SiteEdit) -> SiteEdit:
    if "filters" not in change["set"] or "copy_of" in change:
        return change
    radio = planning.find(getattr(site, change["list"]), change["id"], change["list"])
    return {**change, "filters_before": [link.as_entry() for link in radio.filters]}


def _absorb(user: User, application: Application, change: SiteEdit) -> SiteEdit | None:
    """Change or add a proposal. Returns the change instead if it has to wait for approval."""
    values = {k: v for k, v in change["set"].items() if k not in ("status", "external_id")}
    waiting: SiteEdit = {**change, "set": values}
    is_of_one_antenna = change["list"] == "antennas" and "copy_of" not in change
    if is_of_one_antenna and (own := application.new_antennas.filter(name=change["id"]).first()):
        set_values(own, values)
        save_record(user, own)
        return None
    if change["list"] in ("antennas", "isolations"):
        names = change["id"] if change["list"] == "isolations" else [change["id"]]
        if added_antennas(application).isdisjoint([change.get("copy_of"), *names]):
            site_record(application.site, change)
        return waiting
    source = SiteEdit(list=change["list"], id=change.get("copy_of", change["id"]), set=values)
    proposed = application.proposals.filter(
        kind=change["list"].removesuffix("s"), name=source["id"]
    )
    record = proposed.first() or site_record(application.site, source)
    if "copy_of" in change:
        record = applications.same_radio_as(Proposal, record, application=application)
        record.name, record.external_id = change["id"], ""
    # A new antenna is not in the register before approval, so no proposal can name it.
    if not isinstance(record, Proposal) or "antenna" in values:
        return waiting if values else None
    set_values(record, values)
    applications.save_proposal(user, record)
    return None
