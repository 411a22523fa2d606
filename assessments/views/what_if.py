"""The what-if: in place on the result page, or as a page of its own without scripts."""

import json
from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions import what_if
from assessments.actions.applying import check_applicable
from assessments.actions.jobs import runs
from assessments.actions.jobs.tools import tool_result
from assessments.forms.what_if import WhatIfForm, first_radio, radio_by_key
from assessments.models import Run, ToolRun
from assessments.presenting.what_if import before_and_after
from assessments.snapshots import stored_result, stored_site
from assessments.views.runs import visible_run
from compute import ENGINE_VERSION, InputError
from compute.planning.what_if import WhatIfResult
from core.accounts.permissions import Action, SignedInRequest, needs
from core.errors import ConflictError, problem_lines
from core.jobs.queue import live_workers
from core.web.pages import visible


@needs(Action.APPLY)
def what_if_page(request: SignedInRequest, pk: int) -> HttpResponse:
    """GET chooses the radio, and POST tries a change to it."""
    run, is_post = visible_run(request, pk), request.method == "POST"
    site, given = stored_site(run).without_distant(), request.POST if is_post else request.GET
    if run.state != Run.State.DONE:
        return redirect(run)
    radio = radio_by_key(site, given["radio"]) if "radio" in given else first_radio(site)
    if radio is None:
        raise Http404
    form = WhatIfForm(given if is_post else None, request.user, site, radio, given.get("fit", ""))
    context: dict[str, Any] = {"run": run, "form": form, "at_once": what_if.answers_at_once(run)}
    if form.is_valid():
        try:
            outcome = what_if.ask(request.user, run, form.request())
        except InputError as error:
            form.add_problems(error)
        except ConflictError as error:
            form.add_error(None, str(error))
        else:
            if not isinstance(outcome, ToolRun):
                context |= _answer(request, run, form.request(), outcome)
            elif _is_in_place(request):
                context["job"] = outcome
            else:
                return redirect(outcome)
    if not _is_in_place(request):
        return render(request, "assessments/what_if.html", context)
    part = "what_if_answer" if is_post else "what_if"
    return render(request, f"parts/result/{part}.html", context)


@needs(Action.APPLY)
def job_answer(request: SignedInRequest, pk: int) -> HttpResponse:
    """Polled by the result page until a worker has the answer."""
    job = visible(request, ToolRun, pk)
    if job.tool != "what_if":
        raise Http404
    runs.refresh(job)
    context = {"job": job, "no_worker": not live_workers().exists()}
    if job.state == ToolRun.State.DONE:
        context = answer_of_job(request, job)
    return render(request, "parts/result/what_if_answer.html", context)


@needs(Action.APPLY)
@require_POST
def propose(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    try:
        given = json.loads(request.POST.get("change", ""))
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise ConflictError(_("There is no such proposal."))
    try:
        return redirect(what_if.propose(request.user, run, given))
    except InputError as error:
        raise ConflictError(_("This cannot become a proposal."), problem_lines(error)) from None


def answer_of_job(request: SignedInRequest, job: ToolRun) -> dict[str, Any]:
    return _answer(request, cast(Run, job.run), job.request, cast(WhatIfResult, tool_result(job)))


def _answer(
    request: SignedInRequest, run: Run, change: dict[str, Any], answer: WhatIfResult
) -> dict[str, Any]:
    refusal = ""
    try:
        check_applicable(request.user, run, answer["steps"])
    except (ConflictError, PermissionDenied) as error:
        refusal = str(error)
    return {
        "run": run,
        "answer": answer,
        "comparison": before_and_after(stored_result(run), answer),
        "change": json.dumps(change),
        "refusal": refusal,
        "is_of_older_engine": run.engine != ENGINE_VERSION,
    }


def _is_in_place(request: SignedInRequest) -> bool:
    return "HX-Request" in request.headers
