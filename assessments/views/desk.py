"""The first page: what waits, what runs, what was decided, and the ways to start."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from assessments.actions.importing import ApplicationImport, apply_with_site_file
from assessments.actions.jobs import runs
from assessments.actions.jobs.unfinished import UnfinishedJobs
from assessments.forms.desk import DroppedSiteFileForm, is_site_file
from assessments.forms.methods import StartForm
from assessments.models import Application, Issuer, Run
from assessments.presenting import desk
from assessments.presenting.desk_news import news_for
from core.accounts.permissions import Action, SignedInRequest, needs, require
from core.web.pages import bound, form_page
from sites.actions.register import import_site_file
from sites.views import imports


@needs(Action.FOLLOW)
def home(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if request.method == "POST":
        require(user, Action.APPLY)
    form, jobs = bound(StartForm, request), UnfinishedJobs(user)
    return form_page(
        request,
        form,
        lambda: runs.start_run(user, form.document(), *form.choice),
        "assessments/home.html",
        # The example goes into the register, so it is not pressed on anyone once that is in use.
        is_newcomer=not Application.visible_to(user).exists(),
        follows_law=Issuer.follows_law(),
        waiting=desk.waiting_for(user),
        news=news_for(user),
        submitted=desk.with_a_reviewer(user),
        jobs=jobs[: desk.MOST_LISTED],
        more_jobs=max(0, len(jobs) - desk.MOST_LISTED),
        decisions=desk.decisions(user),
        runs=Run.visible_to(user).select_related("author")[: desk.MOST_LISTED],
    )


@needs(Action.PLAN)
def start_from_file(request: SignedInRequest, is_application: bool) -> HttpResponse:
    """A table goes on to the import's steps. A site file needs none."""
    if not is_site_file(request.FILES.getlist("tables")):
        next_page = "application-import" if is_application else "import-mapping"
        return imports.upload(request, "assignments", next_page)
    form = bound(DroppedSiteFileForm, request)
    start = apply_with_site_file if is_application else import_site_file
    return form_page(
        request,
        form,
        lambda: start(request.user, form.cleaned_data["tables"]),
        title=_("Import a site file"),
        button=_("Import"),
    )


@needs(Action.PLAN)
def import_application(request: SignedInRequest, pk: int) -> HttpResponse:
    return imports.mapping_page(request, pk, ApplicationImport)
