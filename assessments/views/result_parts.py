"""The parts of the result page that answer its query: advice, spectrum, tables and what-if."""

from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.actions.what_if import answers_at_once
from assessments.forms.what_if import WhatIfForm, first_radio, radio_by_key, radio_key
from assessments.models import Run
from assessments.presenting import overview
from assessments.presenting.advice import Advice
from assessments.presenting.alterations import is_of_endings
from assessments.presenting.links import Links
from assessments.presenting.opening import Opening, opening
from assessments.presenting.site_spectrum import panel
from assessments.presenting.site_spectrum.marks import site_marks
from assessments.presenting.site_spectrum.window import Window
from assessments.snapshots import stored_assessment, stored_result, stored_site
from assessments.views.runs import visible_run
from compute.explanation import TABLE_COLUMNS
from compute.methods.study import Study
from core.accounts.permissions import Action, SignedInRequest, may, needs
from core.web.pages import page_of, whole_number


class AdviceLink(NamedTuple):
    address: str
    words: str


@needs(Action.FOLLOW)
def spectrum_view(request: SignedInRequest, pk: int) -> HttpResponse:
    """The spectrum alone, for the script that zooms it."""
    if (spectrum := spectrum_of(request, visible_run(request, pk))) is None:
        raise Http404
    return render(request, "parts/result/spectrum.html", {"spectrum": spectrum})


def spectrum_of(request: SignedInRequest, run: Run) -> panel.SpectrumPanel | None:
    query, result = request.GET, stored_result(run)
    return panel.spectrum(
        site_marks(stored_site(run), result, Links(run.pk)),
        Window.read(query.get("from", ""), query.get("to", "")),
        whole_number(query.get("width")) or panel.PAGE_PX,
    )


def opening_and_what_if(request: SignedInRequest, run: Run) -> dict[str, Any]:
    """The what-if opens on the radio that the address names, or else on the one advised."""
    site, result = stored_site(run), stored_result(run)
    # The conflicts of others are not for an application that only ends to cure.
    only_ends = is_of_endings(result, run.application_verdict)
    told = Opening([], [], None) if only_ends else opening(site, result, Links(run.pk))
    context: dict[str, Any] = {"opening": told}
    if not may(request.user, Action.APPLY):
        return context
    advised = told.advice.radio if told.advice else None
    # A distant radio is another site's, and cannot be changed from here.
    advised = None if advised and site.is_distant(advised) else advised
    site = site.without_distant()
    if radio := radio_by_key(site, request.GET.get("radio", "")) or advised or first_radio(site):
        context["form"] = WhatIfForm(None, request.user, site, radio, request.GET.get("fit", ""))
        context["at_once"] = answers_at_once(run)
    return context | {"advice_link": told.advice and _advice_link(request, run, told.advice)}


def _advice_link(request: SignedInRequest, run: Run, advice: Advice) -> AdviceLink:
    radio = {"radio": radio_key(advice.radio)} if advice.radio else {}
    if advice.tool == "what_if":
        return AdviceLink(f"?{urlencode(radio | {'fit': advice.part})}#what-if", _("What if"))
    if advice.tool == "measure":
        return AdviceLink("#measure", _("Values to measure"))
    if advice.tool == "gaps":
        has_list = run.site_id and may(request.user, Action.READ)
        address = reverse("site-gaps", args=[run.site_id]) if has_list else "#caveats-1"
        return AdviceLink(address, _("Missing values"))
    address = reverse("tool-new", args=[run.pk, advice.tool])
    if advice.tool == "search":
        return AdviceLink(f"{address}?{urlencode(radio)}", _("Frequency search"))
    return AdviceLink(address, _("Remedies"))


def receiver_tables(request: SignedInRequest, study: Study) -> dict[str, Any]:
    columns = page_of(request, study.table_columns(), TABLE_COLUMNS, "tables")
    return {"table_columns": columns, "tables": study.tables(list(columns))}


def chosen_tables(request: SignedInRequest, run: Run) -> dict[str, Any]:
    """The tables that the method prescribes, for the chosen receiver or else the worst."""
    assessment = stored_assessment(run)
    names = [receiver["id"] for receiver in overview.worst_first(stored_result(run))]
    # A study takes time, so none is made for a method that has no tables.
    if not names or assessment.study_class.tables is Study.tables:
        return {}
    name = asked if (asked := request.GET.get("tables_of", "")) in names else names[0]
    choice = {"tabled_receivers": names, "tabled_receiver": name}
    return receiver_tables(request, assessment.study(name)) | choice
