"""Starting a planning tool, and the worker's side of it."""

from collections.abc import Callable, Mapping, Sequence
from typing import cast

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from assessments.actions.jobs import runs
from assessments.actions.screening import screen_proposal, screen_search, screen_what_if
from assessments.models import Run, ToolRun
from assessments.packing import pack, unpack
from assessments.snapshots import stored_site
from compute import InputError
from compute.planning import TOOLS, ToolResult
from compute.planning.changes import JudgedProposal, find
from compute.planning.channel_set import ChannelSetResult
from compute.planning.confirming import reserve_proposals
from compute.planning.remedies import RemediesResult
from compute.planning.remedies.outcomes import MOST_OWN_FILTERS, offered_in
from compute.planning.search import SearchResult
from compute.planning.suspects import SuspectsRequest
from compute.planning.what_if import WhatIfResult
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.jobs import queue
from core.jobs.handlers import Handler, TaskFailedError, TaskWithdrawnError, withdrawal_check
from core.jobs.models import Task
from core.records.log import writing
from equipment.models import Card
from equipment.validation import site_file_keys


def start_tool(user: User, name: str, run: Run | None, given: Mapping[str, object]) -> ToolRun:
    require(user, Action.APPLY)
    if name == "remedies" and "filters" not in given:
        given = {**given, "filters": _own_filters(user, run)}
    request = TOOLS[name].parse(given)
    if TOOLS[name].needs_site:
        if run is None:
            raise ValidationError({"assessment": _("This tool needs an assessment.")})
        site = stored_site(run)
        for key, radios in (("transmitter", site.transmitters), ("receiver", site.receivers)):
            if radio_id := getattr(request, key, None):
                find(radios, radio_id, key)
        if isinstance(request, SuspectsRequest):
            request.check(site)
    stored = request.model_dump(mode="json", exclude_unset=True)
    with writing():
        job = ToolRun.objects.create(author=user, tool=name, run=run, request=stored)
        queue.submit(ToolHandler.kind, job.pk, user.pk)
    return job


def _own_filters(user: User, run: Run | None) -> list[dict[str, object]]:
    """The newest filter cards. The typical parts come with the tool itself."""
    cards = Card.visible_to(user).filter(kind=Card.Kind.FILTER, is_typical=False).order_by("-pk")
    # Whoever asks, a remedy may end up in the application, where its applicants read it.
    if run and run.organisation_id:
        cards = cards.filter(Q(organisation=None) | Q(organisation=run.organisation_id))
    return [card.chain_link() for card in cards[:MOST_OWN_FILTERS]]


def radio_of_card(card: Card, frequency_mhz: float) -> dict[str, object]:
    """A card as the separation takes it."""
    return {
        "id": card.name,
        "frequency_mhz": frequency_mhz,
        **site_file_keys(card.technical_values),
    }


def tool_result(job: ToolRun) -> ToolResult:
    if job.state != ToolRun.State.DONE:
        raise ConflictError(_("This assessment has no result yet."))
    return unpack(ToolRun.objects.values_list("result", flat=True).get(pk=job.pk) or b"")


def proposals_of(tool: str, result: ToolResult) -> Sequence[JudgedProposal]:
    """What can be applied, in the order in which the page and the API number it."""
    if tool == "search":
        return cast(SearchResult, result)["best"]
    if tool == "remedies":
        return offered_in(cast(RemediesResult, result))
    proposal = cast(ChannelSetResult, result)["proposal"] if tool == "channel_set" else None
    return [proposal] if proposal else []


def _screen_new_channels(
    tool: str, run: Run, result: ToolResult, check: Callable[[], object]
) -> None:
    """Add to a tool's result the conflicts of its new frequencies with distant radios."""
    if tool == "what_if":
        screen_what_if(run, cast(WhatIfResult, result))
    elif tool == "search":
        screen_search(run, cast(SearchResult, result), check)
    else:
        for proposal in proposals_of(tool, result):
            check()
            screen_proposal(run, proposal)


class ToolHandler(Handler):
    kind = "toolrun"
    may_take_long = True

    def perform(self, task: Task) -> bytes:
        if (job := ToolRun.objects.filter(pk=task.subject_id).first()) is None:
            raise TaskWithdrawnError
        runs.mark_running(job)
        tool, run, check = TOOLS[job.tool], job.run, withdrawal_check(task)

        def progress(done: int, total: int) -> None:
            if check():
                job.store(steps_done=done, steps=total)

        def stop_if_withdrawn(_done: int, _total: int) -> None:
            check()

        site, method, options = (
            (stored_site(run), run.method, run.options) if run else (None, "", None)
        )
        try:
            found = tool.run(site, method, options, tool.parse(job.request), progress)
            if run and site:
                offered = proposals_of(job.tool, found)
                reserve_proposals(site, method, options, offered, stop_if_withdrawn)
                _screen_new_channels(job.tool, run, found, check)
            return pack(found)
        except InputError as error:
            raise TaskFailedError(str(error)) from None

    def complete(self, task: Task, outcome: bytes) -> None:
        for job in ToolRun.objects.filter(pk=task.subject_id):
            runs.end(job, ToolRun.State.DONE, result=outcome)

    def fail(self, task: Task, reason: str) -> None:
        for job in ToolRun.objects.filter(pk=task.subject_id):
            runs.end(job, ToolRun.State.FAILED, error=reason)

    def interrupted(self, task: Task) -> None:
        runs.mark_waiting(ToolRun, task.subject_id)
