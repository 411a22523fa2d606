"""From a station or an assignment: applying to change, to renew or to end it. And withdrawing."""

from collections.abc import Callable
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions import applications, own_assignments, withdrawing
from assessments.forms.own_assignments import (
    ChangeForm,
    EndingForm,
    IntoApplicationForm,
    RenewalForm,
    WithdrawalForm,
)
from assessments.models import Application, Ending, Proposal, Renewal
from core.accounts.permissions import Action, SignedInRequest, needs
from core.records.actions import BatchError
from core.records.log import writing
from core.web.pages import bound, form_page, visible, whole_number
from equipment.forms.previews import form_with_preview
from sites.actions.retuning import retuning_remark
from sites.forms.register import AntennaForm
from sites.models import Assignment, Station

Subject = Station | Assignment


@needs(Action.APPLY)
def apply_to_change(request: SignedInRequest, pk: int, model: type[Subject]) -> HttpResponse:
    def ask(form: ChangeForm, application: Application) -> None:
        edited = [radio for radio in form.radios if form.values_for(radio)]
        changes = [own_assignments.change_of(application, r) for r in edited or form.radios]
        for change, radio in zip(changes, edited, strict=False):
            change.take(form.values_for(radio))
        try:
            saved = own_assignments.save_changes(request.user, application, changes)
        except BatchError as error:
            raise form.at_fields(changes, error) from None
        if remark := retuning_remark(changes[0], saved):
            messages.info(request, remark)

    advice = _(
        "Change what is to be different, and continue. In the application you can then enter a new "
        "antenna, filters and any other value. The register changes only on approval."
    )
    title = _("Change of %(name)s")
    return _request_page(request, visible(request, model, pk), ChangeForm, ask, title, advice)


@needs(Action.APPLY)
def apply_to_renew(request: SignedInRequest, pk: int, model: type[Subject]) -> HttpResponse:
    def ask(form: RenewalForm, application: Application) -> None:
        day = form.cleaned_data["valid_until"]
        own_assignments.ask_to_renew(request.user, application, form.chosen, day)

    advice = _("The radios are assessed again, against the site as it is today.")
    title = _("Renewal of %(name)s")
    return _request_page(request, visible(request, model, pk), RenewalForm, ask, title, advice)


@needs(Action.APPLY)
def apply_to_end(request: SignedInRequest, pk: int, model: type[Subject]) -> HttpResponse:
    def ask(form: EndingForm, application: Application) -> None:
        reason = form.cleaned_data["reason"]
        own_assignments.ask_to_end(request.user, application, form.chosen, reason)

    advice = _("They end on the day of the approval. Their frequencies can then go to others.")
    title = _("End of %(name)s")
    return _request_page(request, visible(request, model, pk), EndingForm, ask, title, advice)


def _request_page(
    request: SignedInRequest,
    subject: Subject,
    form_class: type[IntoApplicationForm],
    ask: Callable[[Any, Application], None],
    title: str,
    advice: str,
) -> HttpResponse:
    """`ask` puts the valid form's request into an application."""
    if isinstance(subject, Station) and (subject.application_id or not subject.radios):
        raise Http404
    radios = subject.radios if isinstance(subject, Station) else [subject]
    title %= {"name": subject}
    holder_id = radios[0].holder_id
    drafts = Application.objects.filter(
        site=subject.site_id,
        author=request.user,
        organisation=holder_id,
        state__in=(Application.State.DRAFT, Application.State.RETURNED),
    )
    initial = {"application": whole_number(request.GET.get("application"))}
    form = bound(form_class, request, radios=radios, drafts=drafts, initial=initial)

    def save() -> Application:
        with writing():
            application = form.cleaned_data.get("application")
            if application is None:
                if not (methods := form.cleaned_data["methods"]):
                    raise ValidationError({"methods": _("This field is required.")})
                application = Application(
                    site=subject.site, title=title, methods=methods, organisation_id=holder_id
                )
                application.applicant = "" if holder_id else cast(Any, subject).owner
                applications.save_application(request.user, application)
            ask(form, application)
        return application

    context = {"title": title, "advice": advice, "parent": subject, "button": _("Continue")}
    return form_page(request, form, save, "assessments/request.html", **context)


@needs(Action.APPLY)
def new_antenna(request: SignedInRequest, pk: int) -> HttpResponse:
    """For a changed radio, and the application's others that stand on the same antenna."""
    proposal = visible(request, Proposal, pk)
    application, original = proposal.application, proposal.antenna
    applications.check_editable(request.user, application)
    if original.application_id:
        return redirect("proposed-antenna-edit", original.pk)
    changes = own_assignments.moving_with(proposal)
    form = bound(AntennaForm, request, instance=original.copy_for(application))

    def save() -> Application:
        own_assignments.move_to_new_antenna(request.user, form.record(), changes, original)
        return application

    title = _("A new antenna for %(names)s") % {"names": ", ".join(map(str, changes))}
    return form_with_preview(request, form, save, title=title, parent=application)


@needs(Action.APPLY)
@require_POST
def drop_request(request: SignedInRequest, pk: int, model: type[Renewal | Ending]) -> HttpResponse:
    asked = visible(request, model, pk)
    own_assignments.delete_term_request(request.user, asked)
    return redirect(asked.application)


@needs(Action.APPLY)
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    application = visible(request, Application, pk)
    form = bound(WithdrawalForm, request)

    def act() -> Application:
        withdrawing.withdraw_application(request.user, application, form.cleaned_data["reason"])
        return application

    warning = _(
        "The application is closed for good, and a positive conclusion on it is revoked. What it "
        "reserved becomes free for others."
    )
    return form_page(
        request,
        form,
        act,
        title=_("Withdraw “%(title)s”") % {"title": application},
        warnings=[warning],
        button=_("Withdraw"),
        danger=True,
        parent=application,
    )
