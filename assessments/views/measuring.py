"""From a result to a better one: the field estimate, and measured values."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessments.actions import measuring
from assessments.forms.measuring import MeasurementForm
from assessments.presenting.loss_sections import needs as needs_in_words
from assessments.snapshots import stored_site
from assessments.views.runs import visible_run
from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.pages import bound, form_page


@needs(Action.APPLY)
@require_POST
def estimate(request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect(measuring.assess_by_estimate(request.user, visible_run(request, pk)))


@needs(Action.APPLY)
def measure(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    """`number` counts from 1 in the site's list, or in that of the receiver in the query."""
    run = visible_run(request, pk)
    listed = measuring.to_measure(run, request.GET.get("receiver"))
    if not 1 <= number <= len(listed):
        raise Http404
    wanted = listed[number - 1]
    form = bound(MeasurementForm, request, site=stored_site(run), wanted=wanted)
    return form_page(
        request,
        form,
        lambda: measuring.enter_measurement(request.user, run, form.measured()),
        "assessments/measure.html",
        need=needs_in_words([wanted])[0],
        run=run,
        parent=run,
        button=_("Save and assess again"),
    )
