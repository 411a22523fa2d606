from django.contrib import messages
from django.db.models import Prefetch, prefetch_related_objects
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions import applications, stations, withdrawing
from assessments.actions.putting_in_use import awaiting_notice
from assessments.alterations import alterations_of
from assessments.forms.applications import ApplicationForm, ProposalForm
from assessments.models import Application, Conclusion, Procedure, Proposal
from assessments.presenting.alterations import before_and_after
from assessments.presenting.effects import effects_of
from assessments.standing import others_on_its_assignments, term_requests
from core.accounts.permissions import Action, SignedInRequest, needs
from core.records.views import deletion_page
from core.web.pages import bound, form_page, matching, page_of, visible, whole_number
from sites.actions.retuning import retuning_remark
from sites.models import Site, Station

_IN_FORCE = (Conclusion.State.PENDING, Conclusion.State.ISSUED)


@needs(Action.FOLLOW)
def application_list(request: SignedInRequest) -> HttpResponse:
    words = matching(request.GET.get("q", ""), "title", "applicant", "site__name")
    found = Application.visible_to(request.user).filter(words)
    if site_id := whole_number(request.GET.get("site")):
        found = found.filter(site_id=site_id)
    if state := request.GET.get("state"):
        is_withdrawn = state == "withdrawn"
        stored_as = Application.State.REJECTED if is_withdrawn else state
        found = found.filter(state=stored_as)
        if stored_as == Application.State.REJECTED:
            found = found.filter(is_withdrawn=is_withdrawn)
    page = page_of(request, found.select_related("site", "author"))
    context = {"page": page, "states": [*Application.State.choices, ("withdrawn", _("Withdrawn"))]}
    return render(request, "assessments/applications.html", context)


@needs(Action.FOLLOW)
def application_page(request: SignedInRequest, pk: int) -> HttpResponse:
    application = visible(request, Application, pk)
    # Many parts of the page read these, and nothing changes them meanwhile.
    equipped = Prefetch("proposals", Proposal.objects.select_related("card", "antenna"))
    prefetch_related_objects([application], equipped, "renewals", "endings")
    latest, proposals = applications.latest_runs(application), application.proposals.all()
    is_assessed = not application.is_decided and applications.is_assessed(application)
    conclusions = list(Conclusion.visible_to(request.user).filter(run__application=application))
    issued = [conclusion for conclusion in conclusions if not conclusion.is_draft]
    context = {
        "application": application,
        "may_edit": application.is_editable and application.author == request.user,
        "may_withdraw": withdrawing.may_withdraw(request.user, application),
        "proposals": [proposal for proposal in proposals if not proposal.is_change],
        "changes": [proposal for proposal in proposals if proposal.is_change],
        "term_requests": term_requests(application),
        "before_and_after": before_and_after(alterations_of(application)),
        "also_applied_for": others_on_its_assignments(request.user, application),
        "site_stations": Station.visible_to(request.user).filter(
            site_id=application.site_id, application=None
        ),
        "has_content": application.asks_for_anything,
        "range_conflicts": applications.range_conflicts(application),
        "latest": [(run, effects_of(run)) for run in latest],
        "is_outdated": latest and not application.is_decided and not is_assessed,
        "is_to_assess": application.is_editable and not is_assessed,
        "is_to_submit": is_assessed
        and not any(run.application_verdict == "incompatible" for run in latest),
        "runs": application.runs.select_related("author")[:20],
        "conclusions": [conclusion for conclusion in conclusions if conclusion.is_draft],
        "issued": issued,
        "awaiting_notice": [
            conclusion
            for conclusion in issued
            if conclusion.procedure == Procedure.UKRAINIAN_LAW
            and awaiting_notice(request.user, conclusion)
        ],
        "lacks_conclusion": application.is_decided
        and not application.is_withdrawn
        and not any(conclusion.state in _IN_FORCE for conclusion in issued),
    }
    return render(request, "assessments/application.html", context)


@needs(Action.APPLY)
def new_application(request: SignedInRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    return _application_form(
        request, Application(site=site, methods=["gost"]), _("New application")
    )


@needs(Action.APPLY)
def edit_application(request: SignedInRequest, pk: int) -> HttpResponse:
    application = visible(request, Application, pk)
    applications.check_editable(request.user, application)
    return _application_form(request, application, str(application))


@needs(Action.APPLY)
def delete_application(request: SignedInRequest, pk: int) -> HttpResponse:
    application = visible(request, Application, pk)
    applications.check_editable(request.user, application)
    warnings = []
    for is_own, warning in (
        (True, _("These proposed assignments are deleted with it: %(names)s.")),
        (False, _("These planned assignments go back to the site, as they were: %(names)s.")),
    ):
        if proposals := application.proposals.filter(taken_as__isnull=is_own, replaces=None):
            warnings.append(warning % {"names": ", ".join(map(str, proposals))})
    return deletion_page(
        request, application, "applications", applications.delete_application, warnings=warnings
    )


@needs(Action.APPLY)
@require_POST
def assess(request: SignedInRequest, pk: int) -> HttpResponse:
    applications.assess_application(request.user, application := visible(request, Application, pk))
    return redirect(application)


@needs(Action.APPLY)
@require_POST
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    applications.submit(request.user, application := visible(request, Application, pk))
    return redirect(application)


@needs(Action.APPLY)
@require_POST
def drop_amendments(request: SignedInRequest, pk: int) -> HttpResponse:
    applications.drop_amendments(request.user, application := visible(request, Application, pk))
    return redirect(application)


@needs(Action.APPLY)
def new_proposal(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    if kind not in Proposal.Kind.values:
        raise Http404
    return _proposal_form(
        request, Proposal(application=visible(request, Application, pk), kind=kind)
    )


@needs(Action.APPLY)
def edit_proposal(request: SignedInRequest, pk: int) -> HttpResponse:
    return _proposal_form(request, visible(request, Proposal, pk))


@needs(Action.APPLY)
def delete_proposal(request: SignedInRequest, pk: int) -> HttpResponse:
    proposal = visible(request, Proposal, pk)
    applications.check_editable(request.user, proposal.application)
    return deletion_page(request, proposal, proposal.application, applications.delete_proposal)


def _application_form(
    request: SignedInRequest, application: Application, title: str
) -> HttpResponse:
    form = bound(
        ApplicationForm, request, instance=application, by_applicant=request.user.is_applicant
    )

    def save() -> Application:
        take_planned = form.cleaned_data.get("take_planned", False)
        return applications.save_application(request.user, form.record(), take_planned)

    return form_page(request, form, save, title=title, parent=application.site)


def _proposal_form(request: SignedInRequest, proposal: Proposal) -> HttpResponse:
    application = proposal.application
    applications.check_editable(request.user, application)
    form = bound(ProposalForm, request, instance=proposal, site_id=application.site_id)

    def save() -> Proposal:
        saved = form.record()
        if remark := retuning_remark(saved, stations.edit_proposal(request.user, saved)):
            messages.info(request, remark)
        return saved

    return form_page(
        request,
        form,
        save,
        title=proposal.name or _("Proposed assignment"),
        parent=application,
    )
