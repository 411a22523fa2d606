"""A site and its antennas as an applicant sees them.

They have pages of their own, so that nothing added to the register's pages shows by mistake.
"""

from django.http import HttpResponse
from django.shortcuts import render

from core.accounts.permissions import SignedInRequest
from core.web.pages import page_of
from equipment.models.technical import given_values
from equipment.presenting.display import facts
from equipment.presenting.pictures import technical_pictures
from sites.disclosure import occupants
from sites.models import LOCATION_COLUMNS, Antenna, Site
from sites.presenting.pictures import elevation_picture, plan_picture
from sites.views.stages import past_page

_SHOWN_KEYS = ("x_m", "y_m", "h_m", "azimuth_deg", "gain_dbi")


def site_for_applicant(request: SignedInRequest, site: Site) -> HttpResponse:
    antennas = list(site.antenna_set.prefetch_related("card"))
    entries = [antenna.site_file_entry() for antenna in antennas]
    rows = [
        {"id": antenna.name, "address": antenna.get_absolute_url()}
        | {key: entry.get(key) for key in _SHOWN_KEYS}
        for antenna, entry in zip(antennas, entries, strict=True)
    ]
    radios = occupants(site, request.user.organisation_id)
    context = {
        "site": site,
        "facts": facts(site, given_values(site, LOCATION_COLUMNS).items()),
        "plan": plan_picture(entries),
        "elevation": elevation_picture(entries),
        "antennas": page_of(request, rows, key="antennas"),
        "occupants": page_of(request, radios, key="assignments"),
        "past": past_page(request, site=site),
        "ranges": site.frequencyrange_set.all(),
    }
    return render(request, "sites/site_for_applicant.html", context)


def antenna_for_applicant(request: SignedInRequest, antenna: Antenna) -> HttpResponse:
    context = {
        "title": antenna.name,
        "parent": antenna.site,
        "facts": facts(antenna, antenna.technical_values.items()),
        "pictures": technical_pictures(antenna.technical_values),
    }
    return render(request, "sites/antenna_for_applicant.html", context)
