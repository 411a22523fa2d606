"""One click: a tool's proposal goes into a draft, which is then assessed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from django.utils.translation import gettext as _

from assessments.actions import applications
from assessments.actions.amendments import added_names, refusals_as_conflicts
from assessments.actions.application_store import ApplicationStore
from assessments.actions.drafts import new_draft
from assessments.actions.jobs.runs import start_run
from assessments.actions.jobs.tools import proposals_of, tool_result
from assessments.models import Application, Run, ToolRun
from assessments.ownership import require_own_changes
from assessments.snapshots import application_snapshot, is_aside, speaks_for_today
from assessments.standing import amendment_of
from compute.planning.changes import SiteEdit, ToolProposal, read_edit
from compute.sitefile.document import RADIO_LISTS, list_of
from compute.sitefile.editing import DocumentStore, apply_edit
from compute.sitefile.edits import AddRecord, ChangeRecord, Edit
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.records.log import writing
from sites.actions.stations import delete_unused_parts
from sites.models import Assignment


def at_neighbours(run: Run | None, offered: Sequence[ToolProposal]) -> list[int]:
    """The numbers of the proposals that change another site's equipment, and cannot be applied."""
    if run is None or (site := run.site) is None:
        return []
    lists: list[Any] = [site.antenna_set, site.assignment_set]
    proposals = [run.application.proposals] if run.application else []
    own = {name for part in (*lists, *proposals) for name in part.values_list("name", flat=True)}
    own |= added_names(run.application) if run.application else set()
    return [number for number, proposal in enumerate(offered) if _needed_names(proposal) - own]


def _needed_names(proposal: ToolProposal) -> set[str]:
    """The records that the site must have beforehand."""
    needed: set[str] = set()
    added: set[str] = set()
    for edit in map(read_edit, proposal["changes"]):
        if isinstance(edit, AddRecord) and edit.list_name != "isolations":
            needed.update(filter(None, [edit.copy_of, edit.values.get("antenna")]))
            added.update(edit.names)
        else:
            needed.update(edit.names)
    return needed - added


def apply_proposal(user: User, job: ToolRun, number: int) -> Application:
    """Into the assessed draft; for a site or a file assessed by itself, into a new one."""
    offered = proposals_of(job.tool, tool_result(job))
    if job.run is None or not 0 <= number < len(offered):
        raise ConflictError(_("There is no such proposal."))
    steps = cast(list[ToolProposal], offered[number].get("steps", [offered[number]]))
    return apply_steps(user, job.run, steps, are_remedies=job.tool == "remedies")


def check_applicable(user: User, run: Run, steps: Sequence[ToolProposal]) -> None:
    """Raises ConflictError or PermissionDenied with the reason why not, and changes nothing."""
    if run.application:
        applications.check_editable(user, run.application)
    if not speaks_for_today(run):
        raise ConflictError(_("The site has changed since this assessment. Assess it again."))
    if run.application:
        require_own_changes(user, run.application, [c for step in steps for c in step["changes"]])
    else:
        require(user, Action.PLAN)
    if at_neighbours(run, steps):
        raise ConflictError(_("It concerns another site"))


def apply_steps(
    user: User, run: Run, steps: Sequence[ToolProposal], *, are_remedies: bool
) -> Application:
    """Put the steps into the run's draft, or a new one, and assess it as they were promised.

    Remedies are kept in the draft, to become the conditions of its conclusion.
    """
    with writing():
        check_applicable(user, run, steps)
        application = run.application or new_draft(user, run)
        draft, promised = ApplicationStore(user, application), DocumentStore(run.site_file)
        # The promise counted the planned radios that stay in the register, and so must the draft.
        judged = [] if run.application else _planned_radios(application)
        for step in steps:
            with refusals_as_conflicts():
                waiting = _take_in(draft, promised, step["changes"], are_remedies) + judged
            if waiting:
                changes = [amendment_of(application, edit) for edit in waiting]
                application.amendments.append({"changes": changes, "note": step["note"]})
                judged = []
        if are_remedies:
            application.remedies += [{"changes": s["changes"], "note": s["note"]} for s in steps]
        applications.save_application(user, application)
        delete_unused_parts(user, application.pk)
        if is_aside(run):
            document = application_snapshot(application, run.method)
            start_run(user, document, run.method, run.options, application.site, application)
        applications.assess_application(user, application)
    return application


def _planned_radios(application: Application) -> list[Edit]:
    planned = application.site.assignment_set.filter(status=Assignment.Status.PLANNED)
    return [ChangeRecord(list_of(radio.kind), radio.name) for radio in planned]


def _take_in(
    draft: ApplicationStore, promised: DocumentStore, changes: list[SiteEdit], are_remedies: bool
) -> list[Edit]:
    """Edit the application's own records. Returns the edits that have to wait for approval.

    `promised` is the site as the tool saw it before these changes, and gets them too.
    """
    # Copies first: they start from the radio as it was, and a receiver may come to name them.
    edits = sorted(map(read_edit, changes), key=lambda edit: not _is_copy(edit))
    waiting = []
    for edit in edits:
        for_draft = _for_draft(edit, draft.application, promised)
        apply_edit(promised, edit)
        if draft.is_own(for_draft):
            apply_edit(draft, for_draft)
        elif for_draft.values or not isinstance(edit, ChangeRecord):
            if not are_remedies and _stays_existing(edit, promised):
                for_draft = replace(for_draft, values=for_draft.values | {"status": "existing"})
            waiting.append(for_draft)
    return waiting


def _is_copy(edit: Edit) -> bool:
    return isinstance(edit, AddRecord) and edit.copy_of is not None


def _stays_existing(edit: Edit, promised: DocumentStore) -> bool:
    """A receiver that only gets its selectivity against a copied transmitter is not re-judged."""
    if edit.list_name not in RADIO_LISTS or edit.values.keys() != {"selectivity_db_by_transmitter"}:
        return False
    return promised.find(edit.list_name, edit.id).get("status") != "planned"


def _for_draft(edit: Edit, application: Application, promised: DocumentStore) -> Edit:
    """The edit as an application keeps it, which decides for itself what is planned."""
    values = {k: v for k, v in edit.values.items() if k not in ("status", "external_id")}
    entry = promised.find(edit.list_name, edit.source_id) if edit.source_id else {}
    if isinstance(edit, ChangeRecord):
        chain = entry.get("filters") or []
        return replace(edit, values=values, has_waited=True, filters_before=chain)
    if isinstance(edit, AddRecord) and edit.list_name in RADIO_LISTS:
        # The register's record lacks what still waits for it, and its copy must not.
        for earlier in application.edits:
            if (earlier.list_name, earlier.id) == (edit.list_name, edit.copy_of):
                keys = (earlier.values.keys() | {"assumed"}) - {"status"}
                values = {key: entry.get(key) for key in keys} | values
    return replace(edit, values=values)
