from typing import cast

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions.applying import apply_proposal, at_neighbours
from assessments.actions.jobs import runs
from assessments.actions.jobs.tools import proposals_of, start_tool, tool_result
from assessments.forms.separation import SeparationForm
from assessments.forms.suspects import SuspectsForm
from assessments.forms.tool_form import ToolForm
from assessments.forms.tools import ChannelSetForm, PowersForm, RemediesForm, SearchForm
from assessments.forms.what_if import radio_by_key
from assessments.models import ToolRun
from assessments.ownership import changing_others
from assessments.presenting import planning
from assessments.presenting.presenters import presenter_of
from assessments.snapshots import stored_site
from assessments.views.runs import visible_run
from assessments.views.what_if import answer_of_job
from compute.planning import TOOLS
from compute.planning.search import ANSWERS, SearchResult, answer_counts
from compute.planning.separation import SeparationResult
from compute.reservations.distant import meets_distant_radio
from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.pages import form_page, page_of, visible

TOOL_FORMS: dict[str, type[ToolForm]] = {
    "search": SearchForm,
    "channel_set": ChannelSetForm,
    "powers": PowersForm,
    "remedies": RemediesForm,
    "suspects": SuspectsForm,
    "separation": SeparationForm,
}


@needs(Action.APPLY)
def new_tool(request: SignedInRequest, name: str, pk: int | None = None) -> HttpResponse:
    if name not in TOOL_FORMS or TOOLS[name].needs_site != (pk is not None):
        raise Http404
    run = visible_run(request, pk) if pk else None
    site = stored_site(run).without_distant() if run else None
    form = TOOL_FORMS[name](request.POST or None, site)
    if isinstance(form, SearchForm) and site:
        form.start_with(site, radio_by_key(site, request.GET.get("radio", "")))
    if isinstance(form, SuspectsForm) and (earlier := _earlier_job(request, name)):
        form.start_from(earlier.request)
    return form_page(
        request,
        form,
        lambda: start_tool(request.user, name, run, form.request()),
        title=_(TOOLS[name].title),
        parent=run,
        button=_("Find"),
    )


@needs(Action.FOLLOW)
def tool_page(request: SignedInRequest, pk: int) -> HttpResponse:
    runs.refresh(job := visible(request, ToolRun, pk))
    context: dict[str, object] = {"job": job, "parent": job.run}
    if job.state != ToolRun.State.DONE:
        return render(request, "planning/base.html", context)
    result = tool_result(job)
    context |= {"result": result, "proposals": (offered := proposals_of(job.tool, result))}
    context["at_neighbours"] = at_neighbours(job.run, offered)
    application = job.run.application if job.run else None
    context["of_others"] = changing_others(request.user, application, offered)
    if job.tool == "search" and job.run:
        context |= _channels(request, cast(SearchResult, result), job.run.method)
    if job.tool == "what_if":
        context |= answer_of_job(request, job)
    if job.tool == "separation":
        context["picture"] = planning.separation_picture(cast(SeparationResult, result)["points"])
    return render(request, f"planning/{job.tool}.html", context)


@needs(Action.APPLY)
@require_POST
def apply(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    return redirect(apply_proposal(request.user, visible(request, ToolRun, pk), number))


def _channels(request: SignedInRequest, result: SearchResult, method: str) -> dict[str, object]:
    channels = by_frequency = [planning.as_asked(channel) for channel in result["channels"]]
    if request.GET.get("by") == "rank":
        channels = sorted(channels, key=lambda channel: channel["rank"] or len(channels) + 1)
    page, answers = page_of(request, channels, key="channels"), answer_counts(by_frequency)
    in_use = {
        best["frequency_mhz"]
        for best in result["best"]
        if meets_distant_radio(best.get("reservations", []))
    }
    return {
        "picture": planning.strip_picture(by_frequency, presenter_of(method)),
        "page": page,
        "answers": answers,
        "best_verdict": next(verdict for verdict, answer in ANSWERS.items() if answers[answer]),
        "method": method,
        "typically_clear": sum(
            not (c["obstacle"] or c.get("fails_typically", True)) for c in by_frequency
        ),
        "is_reserved": bool(result["best"])
        and all(best.get("reservations") for best in result["best"]),
        "offers": [
            (best["note"], best["verdict"], planning.as_asked(best)) for best in result["best"]
        ],
        "rows": [(c, planning.reason_text(c, c["frequency_mhz"] in in_use)) for c in page],
    }


def _earlier_job(request: SignedInRequest, name: str) -> ToolRun | None:
    """The job of this tool that `?after=` names."""
    number = request.GET.get("after", "")
    job = visible(request, ToolRun, int(number[:18])) if number.isdecimal() else None
    return job if job and job.tool == name else None
