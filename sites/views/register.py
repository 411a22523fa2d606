from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.accounts.permissions import Action, SignedInRequest, may, needs
from core.records.actions import save_record
from core.records.views import deletion_page
from core.web.downloads import json_download
from core.web.menus import menu_options
from core.web.pages import bound, form_page, matching, page_of, visible, whole_number
from equipment.forms.previews import form_with_preview
from equipment.models.technical import given_values
from equipment.presenting.display import facts
from equipment.presenting.pictures import technical_pictures
from sites.actions import register as actions
from sites.actions.retuning import retuning_remark, save_radio
from sites.exporting.neighbours import neighbours
from sites.exporting.site_file import export_site
from sites.forms import register as forms
from sites.models import LOCATION_COLUMNS, Antenna, Assignment, FrequencyRange, Isolation, Site
from sites.models.terms import (
    PAST_STAGES,
    Stage,
    in_stage,
    is_live,
    is_running_out,
    outlasts_its_term,
)
from sites.presenting.pictures import elevation_picture, plan_picture
from sites.presenting.value_cells import drag_handle
from sites.views.applicants import antenna_for_applicant, site_for_applicant
from sites.views.stages import past_assignment_page, past_page

PART_FORMS: dict[Any, Any] = {
    Antenna: forms.AntennaForm,
    Assignment: forms.AssignmentForm,
    Isolation: forms.IsolationForm,
    FrequencyRange: forms.FrequencyRangeForm,
}


@needs(Action.FOLLOW)
def site_list(request: SignedInRequest) -> HttpResponse:
    sites = Site.objects.filter(
        matching(request.GET.get("q", ""), "name", "address", "external_id"),
        is_archived="archived" in request.GET,
    )
    if "menu" in request.GET:
        return menu_options(request, sites.only("name"))
    page = page_of(request, sites)
    shown = Assignment.objects.filter(site__in=[site.pk for site in page])
    counts = dict(shown.order_by().values_list("site").annotate(Count("id")))
    for site in page:
        site.assignments = counts.get(site.pk, 0)
    return render(request, "sites/sites.html", {"page": page})


@needs(Action.FOLLOW)
def site_page(request: SignedInRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    if request.user.is_applicant:
        return site_for_applicant(request, site)
    antennas = list(site.antenna_set.prefetch_related("card"))
    entries = [antenna.site_file_entry() for antenna in antennas]
    addresses = {antenna.name: antenna.get_absolute_url() for antenna in antennas}
    edits_in_place = may(request.user, Action.PLAN) and not site.is_archived
    handles = {antenna.name: drag_handle(antenna) for antenna in antennas if edits_in_place}
    assignments = site.assignment_set.select_related("antenna", "card")
    assignments = assignments.order_by("-kind", "frequency_mhz", "id")
    isolations = site.isolation_set.select_related("first", "second")
    stations = site.station_set.prefetch_related("assignment_set__antenna", "assignment_set__card")
    described = (*LOCATION_COLUMNS, "default_isolation_db", "external_id")
    context = {
        "site": site,
        "facts": facts(site, given_values(site, described).items()),
        "edits_in_place": edits_in_place,
        "plan": plan_picture(entries, address=addresses.get, handles=handles),
        "elevation": elevation_picture(entries, addresses.get, handles),
        "antennas": page_of(request, list(zip(antennas, entries, strict=True)), key="antennas"),
        "assignments": page_of(request, assignments, key="assignments"),
        "past": past_page(request, site=site),
        "stations": page_of(request, stations, key="stations"),
        "isolations": page_of(request, isolations, key="isolations"),
        "ranges": site.frequencyrange_set.all(),
        "neighbours": neighbours(site),
    }
    return render(request, "sites/site.html", context)


@needs(Action.PLAN)
def edit_site(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk) if pk else Site()
    form = bound(forms.SiteForm, request, instance=site)
    title = str(site) if pk else _("New site")
    return form_page(request, form, lambda: save_record(request.user, form.record()), title=title)


@needs(Action.PLAN)
def delete_site(request: SignedInRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    return deletion_page(request, site, "sites", actions.delete_site, forms.SiteDeletionForm)


@needs(Action.PLAN)
def import_site(request: SignedInRequest) -> HttpResponse:
    form = bound(forms.SiteFileForm, request)
    return form_page(
        request,
        form,
        lambda: actions.import_site_file(request.user, form.cleaned_data["site_file"]),
        title=_("Import a site file"),
        button=_("Import"),
    )


@needs(Action.READ)
def download_site(request: SignedInRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    return json_download(export_site(site), site.name)


@needs(Action.FOLLOW)
def assignment_list(request: SignedInRequest) -> HttpResponse:
    searched = ("name", "owner", "external_id", "licence_number")
    words = matching(request.GET.get("q", ""), *searched, site=Site.objects)
    terms = {
        "planned": (_("Planned"), in_stage(Stage.PLANNED)),
        "running_out": (_("About to lapse"), is_running_out()),
        "overdue": (_("Past the date of their registry, and still counted"), outlasts_its_term()),
        "past": (_("Lapsed and ended"), Q(stage__in=PAST_STAGES)),
    }
    term = request.GET.get("term", "")
    assignments = Assignment.ever_visible_to(request.user)
    assignments = assignments.filter(terms[term][1] if term in terms else is_live(), words)
    if site_id := whole_number(request.GET.get("site")):
        assignments = assignments.filter(site_id=site_id)
    if kind := request.GET.get("kind"):
        assignments = assignments.filter(kind=kind)
    ordered = assignments.order_by("frequency_mhz", "id").prefetch_related(
        "site", "antenna", "card"
    )
    context = {
        "page": page_of(request, ordered),
        "kinds": Assignment.Kind.choices,
        "terms": [("", _("In force")), *((key, label) for key, (label, _test) in terms.items())],
    }
    return render(request, "sites/assignments.html", context)


@needs(Action.FOLLOW)
def part_page(request: SignedInRequest, pk: int, model: Any) -> HttpResponse:
    if model is Assignment and (past := model.past_visible_to(request.user).filter(pk=pk).first()):
        return past_assignment_page(request, past)
    record = visible(request, model, pk)
    if request.user.is_applicant and model is Antenna:
        return antenna_for_applicant(request, record)
    name = model._meta.model_name
    context = {
        "record": record,
        "facts": record.marked_facts(),
        "pictures": technical_pictures(record.own_values | record.card_values),
        "edit_route": f"{name}-edit",
        "delete_route": f"{name}-delete",
    }
    return render(request, "sites/part.html", context)


@needs(Action.PLAN)
def new_part(request: SignedInRequest, pk: int, model: Any, **fixed: str) -> HttpResponse:
    if "kind" in fixed and fixed["kind"] not in Assignment.Kind.values:
        raise Http404
    return _part_form(request, model(site=get_object_or_404(Site, pk=pk), **fixed))


@needs(Action.PLAN)
def edit_part(request: SignedInRequest, pk: int, model: Any) -> HttpResponse:
    return _part_form(request, get_object_or_404(model, pk=pk))


@needs(Action.PLAN)
def delete_part(request: SignedInRequest, pk: int, model: Any) -> HttpResponse:
    record = get_object_or_404(model.with_past if model is Assignment else model, pk=pk)
    return deletion_page(request, record, record.site)


def _part_form(request: SignedInRequest, record: Any) -> HttpResponse:
    site = {"site_id": record.site_id} if isinstance(record, Assignment) else {}
    form = bound(PART_FORMS[type(record)], request, instance=record, **site)

    def save() -> Site:
        saved = form.record()
        if not isinstance(saved, Assignment):
            save_record(request.user, saved)
        elif remark := retuning_remark(saved, save_radio(request.user, saved)):
            messages.info(request, remark)
        if isinstance(saved, Antenna) and saved.unused_pattern_note:
            messages.warning(request, f"{saved}: {saved.unused_pattern_note}")
        return saved.site

    return form_with_preview(
        request,
        form,
        save,
        title=str(record) if record.pk else record._meta.verbose_name,
        parent=record.site,
    )
