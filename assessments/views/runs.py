"""Starting an assessment, watching it, and the list of them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions.examples import open_example_application
from assessments.actions.jobs import runs
from assessments.forms.methods import MethodForm
from assessments.models import Run, ToolRun
from assessments.models.runs import Job
from core.accounts.permissions import Action, SignedInRequest, needs
from core.jobs.queue import live_workers
from core.web.pages import bound, form_page, matching, page_of, visible, whole_number
from sites.models import Site


def visible_run(request: SignedInRequest, pk: int | None) -> Run:
    return visible(request, Run, pk)


@needs(Action.PLAN)
@require_POST
def open_example(request: SignedInRequest) -> HttpResponse:
    return redirect(open_example_application(request.user))


@needs(Action.PLAN)
def assess_site(request: SignedInRequest, pk: int) -> HttpResponse:
    site, form = get_object_or_404(Site, pk=pk), bound(MethodForm, request)
    return form_page(
        request,
        form,
        lambda: runs.assess_site(request.user, site, *form.choice),
        title=_("Assess the site"),
        parent=site,
        button=_("Assess"),
    )


@needs(Action.FOLLOW)
def run_list(request: SignedInRequest) -> HttpResponse:
    found = Run.visible_to(request.user).filter(matching(request.GET.get("q", ""), "title"))
    if site_id := whole_number(request.GET.get("site")):
        found = found.filter(site_id=site_id)
    page = page_of(request, found.select_related("author"))
    return render(request, "assessments/runs.html", {"page": page})


@needs(Action.FOLLOW)
def progress(request: SignedInRequest, pk: int, model: type[Job] = Run) -> HttpResponse:
    """Polled by the page; when the job ends, the page is told to load again."""
    runs.refresh(job := visible(request, model, pk))
    context = {"job": job, "no_worker": not live_workers().exists()}
    response = render(request, "parts/progress.html", context)
    if not job.is_active:
        response["HX-Refresh"] = "true"
    return response


@needs(Action.APPLY)
@require_POST
def cancel(request: SignedInRequest, pk: int, model: type[Run | ToolRun] = Run) -> HttpResponse:
    runs.cancel(request.user, job := visible(request, model, pk))
    return redirect(job)


@needs(Action.APPLY)
@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    runs.retry_run(request.user, run := visible_run(request, pk))
    return redirect(run)
