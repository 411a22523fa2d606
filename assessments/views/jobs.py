"""The page of unfinished jobs."""

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.actions.jobs import runs
from assessments.actions.jobs.unfinished import UnfinishedJobs
from assessments.models import Run, ToolRun
from core.accounts.permissions import Action, SignedInRequest, needs
from core.jobs import queue
from core.web.pages import page_of, visible

_CANCELLABLE: dict[str, type[Run | ToolRun]] = {"assessment": Run, "tool": ToolRun}


@needs(Action.FOLLOW)
def job_list(request: SignedInRequest) -> HttpResponse:
    context = {
        "page": page_of(request, UnfinishedJobs(request.user)),
        "own_count": queue.job_count(request.user.pk),
        "quota": settings.JOBS_PER_USER,
        "no_worker": not queue.live_workers().exists(),
    }
    return render(request, "assessments/jobs.html", context)


@needs(Action.APPLY)
@require_POST
def cancel(request: SignedInRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in _CANCELLABLE:
        raise Http404
    runs.cancel(request.user, visible(request, _CANCELLABLE[kind], pk))
    return redirect("jobs")
