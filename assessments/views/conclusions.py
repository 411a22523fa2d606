from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from assessments import law
from assessments.actions import conclusions
from assessments.actions.amendments import conditions_of
from assessments.actions.issuer import save_issuer
from assessments.conclusions import rechecks
from assessments.conclusions.status import VERIFICATIONS, status_of, status_of_file, status_of_token
from assessments.forms import conclusions as forms
from assessments.models import Conclusion, Issuer, Outcome, Run
from assessments.presenting.alterations import deciding_headline
from assessments.presenting.reservations import reservation_lines
from assessments.snapshots import stored_result, stored_site
from assessments.views.putting_in_use import panel_context
from assessments.views.runs import visible_run
from core.accounts.permissions import Action, SignedInRequest, may, needs
from core.accounts.rate_limits import client_address
from core.web.pages import base_url, bound, form_page, matching, page_of, upload_bytes, visible


@needs(Action.FOLLOW)
def conclusion_list(request: SignedInRequest) -> HttpResponse:
    words = matching(request.GET.get("q", ""), "number", "applicant", "run__title")
    found = Conclusion.visible_to(request.user).filter(words).prefetch_related("run", "author")
    context = {"page": page_of(request, found), "recalls": rechecks.differing().count()}
    return render(request, "assessments/conclusions.html", context)


@needs(Action.ADMINISTER)
def recall_list(request: SignedInRequest) -> HttpResponse:
    rechecks.queue_missing()
    unchecked = rechecks.unchecked().count()
    if "HX-Request" in request.headers:
        return HttpResponse(status=204, headers={} if unchecked else {"HX-Refresh": "true"})
    context = {"page": page_of(request, rechecks.differing()), "unchecked": unchecked}
    return render(request, "assessments/recalls.html", context)


@needs(Action.PLAN)
def new_conclusion(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    conclusion = offered_conclusion(request, run)
    reservations = reservation_lines(conclusions.reservations_in_question(run), run.method)
    headline = deciding_headline(stored_result(run), run.application_verdict)
    may_issue = may(request.user, Action.REVIEW)
    return form_page(
        request,
        bound(forms.ConclusionForm, request, instance=conclusion, may_issue=may_issue),
        lambda: conclusions.request_conclusion(request.user, conclusion),
        title=_("Conclusion"),
        warnings=[_(why)] if (why := conclusions.outcomes_of(run).reason) else [],
        parent=run,
        headline=headline._replace(reservations=reservations),
        button=_("Issue and sign") if may_issue else _("Make a draft"),
    )


def offered_conclusion(request: SignedInRequest, run: Run) -> Conclusion:
    """Unsaved, with the terms that follow from the run."""
    outcome, _allowed, why = conclusions.outcomes_of(run)
    reason = _(why) if why and outcome == Outcome.FIELD_TESTS else ""
    if run.application and run.is_approved and outcome == Outcome.NEGATIVE:
        # Its reviewer has already departed from the results, and said why.
        outcome, reason = Outcome.FIELD_TESTS, run.application.decision_note
    return Conclusion(
        run=run,
        outcome=outcome,
        required_tests=law.usual_tests(outcome),
        reason=reason,
        language=get_language() or settings.LANGUAGE_CODE,
        applicant=run.application.applicant if run.application else "",
        conditions="\n".join(accepted_remedies(run)),
        base_url=base_url(request),
    )


def accepted_remedies(run: Run) -> list[str]:
    return conditions_of(run.application, stored_site(run)) if run.application else []


@needs(Action.FOLLOW)
def conclusion_page(request: SignedInRequest, pk: int) -> HttpResponse:
    conclusion = visible(request, Conclusion, pk)
    if "HX-Request" in request.headers:
        is_ready = conclusion.state != Conclusion.State.PENDING
        return HttpResponse(status=204, headers={"HX-Refresh": "true"} if is_ready else {})
    context = {
        "conclusion": conclusion,
        "recheck": rechecks.recheck_of(conclusion),
        "standing": status_of(conclusion),
        "is_revocable": conclusions.is_revocable(conclusion),
        **panel_context(request.user, conclusion),
    }
    return render(request, "assessments/conclusion.html", context)


@needs(Action.FOLLOW)
def conclusion_pdf(request: SignedInRequest, pk: int) -> HttpResponse:
    return conclusions.pdf_download(visible(request, Conclusion, pk))


@needs(Action.REVIEW)
def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    conclusion, form = visible(request, Conclusion, pk), bound(forms.ReasonForm, request)

    def act() -> Conclusion:
        conclusions.revoke(request.user, conclusion, form.cleaned_data["reason"])
        return conclusion

    title = _("Revoke")
    return form_page(request, form, act, title=title, parent=conclusion, button=title, danger=True)


@needs(Action.REVIEW)
def attach_signature(request: SignedInRequest, pk: int) -> HttpResponse:
    conclusion, form = visible(request, Conclusion, pk), bound(forms.DetachedSignatureForm, request)

    def act() -> Conclusion:
        upload = form.cleaned_data["file"]
        content = upload_bytes(upload, conclusions.MAX_SIGNATURE_BYTES)
        conclusions.attach_signature(request.user, conclusion, upload.name, content)
        return conclusion

    return form_page(request, form, act, title=_("Attach a detached signature"), parent=conclusion)


@needs(Action.FOLLOW)
def detached_signature(request: SignedInRequest, pk: int, signature_id: int) -> HttpResponse:
    signatures = visible(request, Conclusion, pk).detached_signatures.all()
    return conclusions.signature_download(get_object_or_404(signatures, pk=signature_id))


@needs(Action.ADMINISTER)
def edit_issuer(request: SignedInRequest) -> HttpResponse:
    form = bound(forms.IssuerForm, request, instance=Issuer.current())

    def save() -> str:
        save_issuer(request.user, form.instance, form.new_logo())
        return "conclusions"

    return form_page(request, form, save, title=_("Issuing body"))


@login_not_required
def verify(request: HttpRequest, token: str | None = None) -> HttpResponse:
    form, verification = bound(forms.VerificationForm, request), None
    if token or request.method == "POST":
        VERIFICATIONS.admit(client_address(request))
    if form.is_valid():
        content = upload_bytes(form.cleaned_data["file"], settings.MAX_REQUEST_BYTES)
        verification = status_of_file(content)
    elif token:
        verification = status_of_token(token)
    context = {"form": form, "verification": verification, "by_link": not form.is_bound}
    if verification and verification.conclusion:
        context["result_differs"] = rechecks.result_differs(verification.conclusion)
    response = render(request, "assessments/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
