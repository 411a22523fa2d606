from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from assessments.actions import stations as actions
from assessments.models import Application, Proposal
from core.accounts.permissions import Action, SignedInRequest, may, needs
from core.errors import ConflictError
from core.organisations.tenant_scope import limit_choices
from core.records.views import deletion_page
from core.web.pages import bound, form_page, visible, whole_number
from equipment.forms.previews import form_with_preview
from sites.actions.copying import station_like
from sites.actions.stations import PartError, StationParts
from sites.forms.register import AntennaForm
from sites.forms.station_parts import ChannelForm
from sites.forms.stations import StationForm
from sites.models import Antenna, Site, Station
from sites.views.stages import past_page


@needs(Action.FOLLOW)
def station_page(request: SignedInRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Station.ever_visible_to(request.user), pk=pk)
    past = past_page(request, station=station)
    if station.is_past:
        return render(request, "stations/past_station.html", {"station": station, "past": past})
    application = station.application
    is_own = application and application.is_editable and application.author == request.user
    applied_for = Proposal.visible_to(request.user) & Proposal.in_force().filter(station=station)
    context = {
        "station": station,
        "past": past,
        "may_edit": is_own if application else may(request.user, Action.PLAN),
        "applied_for": [] if application else applied_for.select_related("application"),
    }
    return render(request, "stations/station.html", context)


@needs(Action.PLAN)
def new_station(request: SignedInRequest, pk: int) -> HttpResponse:
    station = Station(site=get_object_or_404(Site, pk=pk))
    return _station_form(request, StationParts(station, []), _("New station"))


@needs(Action.APPLY)
def propose_station(request: SignedInRequest, pk: int) -> HttpResponse:
    application = visible(request, Application, pk)
    station = Station(site=application.site, application=application, owner=application.applicant)
    return _station_form(request, StationParts(station, []), _("New station"))


@needs(Action.APPLY)
def edit_station(request: SignedInRequest, pk: int) -> HttpResponse:
    station = visible(request, Station, pk)
    return _station_form(request, StationParts(station, station.radios), str(station))


@needs(Action.APPLY)
def copy_station(request: SignedInRequest, pk: int) -> HttpResponse:
    station = visible(request, Station, pk)
    parts = station_like(station, _application_of(request, station))
    return _station_form(request, parts, _("A copy of %(station)s") % {"station": station})


@needs(Action.APPLY)
def add_channel(request: SignedInRequest, pk: int) -> HttpResponse:
    station = visible(request, Station, pk)
    application = _application_of(request, station)
    form = bound(ChannelForm, request, mode=station.mode)

    def add() -> Any:
        actions.add_channel(request.user, station, **form.cleaned_data, application=application)
        return application or station

    title = _("A new channel of %(station)s") % {"station": station}
    return form_page(request, form, add, title=title, parent=application or station)


@needs(Action.APPLY)
def delete_station(request: SignedInRequest, pk: int) -> HttpResponse:
    station = visible(request, Station, pk)
    parent = _application_of(request, station) or station.site
    warning = _("These radios are deleted with it: %(names)s. Antennas of the site stay.")
    names = ", ".join(map(str, station.radios))
    warnings = [warning % {"names": names}] if names else []
    return deletion_page(request, station, parent, actions.delete_station, warnings=warnings)


@needs(Action.APPLY)
def edit_proposed_antenna(request: SignedInRequest, pk: int) -> HttpResponse:
    """The whole form of an antenna, which also reads pattern files."""
    antenna = visible(request, Antenna, pk)
    if antenna.application is None:
        raise Http404
    actions.check_changeable(request.user, antenna.application)
    form = bound(AntennaForm, request, instance=antenna)
    return form_with_preview(
        request,
        form,
        lambda: actions.save_antenna(request.user, form.record()),
        title=str(antenna),
        parent=antenna.application,
    )


def _application_of(request: SignedInRequest, station: Station) -> Application | None:
    """The station's own, or the one that the address names. It must be open to this user."""
    asked = request.GET.get("application")
    named = visible(request, Application, whole_number(asked)) if asked is not None else None
    try:
        application = actions.application_for(station, named)
    except ValidationError:
        raise Http404 from None
    actions.check_changeable(request.user, application)
    return application


def _station_form(request: SignedInRequest, parts: StationParts, title: str) -> HttpResponse:
    application, site = parts.station.application, parts.station.site
    actions.check_changeable(request.user, application)
    form = StationForm(parts, request.POST if request.method == "POST" else None)
    for part in form.forms_with_menus:
        limit_choices(part, request.user)
    context = {"form": form, "title": title, "parent": application or site}
    if form.is_valid():
        try:
            station = form.save_with(lambda given: actions.save_station(request.user, given))
        except PartError as error:
            form.show(error)
        except ConflictError as error:
            form.main.add_error(None, ValidationError([str(error), *error.details]))
        else:
            return _after_saving(request, station)
    return render(request, "stations/form.html", context)


def _after_saving(request: SignedInRequest, station: Station) -> HttpResponse:
    parent = station.application or station.site
    if "another" not in request.POST:
        return redirect(parent)
    messages.success(request, _("“%(record)s” is saved.") % {"record": station})
    route = "station-propose" if station.application else "station-new"
    return redirect(route, parent.pk)
