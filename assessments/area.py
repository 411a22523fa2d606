"""The screen for distant radios, with the assignments that other applications reserve."""

from collections.abc import Collection

from django.db.models import QuerySet

from assessments.models import Application, Proposal
from compute.sitefile.document import AreaDocument
from sites.disclosure import Place
from sites.exporting.area.screen import Applicant, screen_area
from sites.exporting.area.search import Reserved, Retuning
from sites.exporting.neighbours import Grouping
from sites.models import Site as RegisteredSite


def area_of(
    site: RegisteredSite,
    grouped: Grouping,
    others: QuerySet[Application],
    application: Application | None = None,
    proposed: Collection[Place] = (),
) -> AreaDocument | None:
    """With what the applications `others` propose. `proposed` are the radios of `application`."""
    if site.latitude_deg is None:
        return None
    retunings = [
        Retuning(pk, site_id, edit["list"].removesuffix("s"), edit["id"], frequency_mhz)
        for pk, site_id, amendments in others.values_list("pk", "site", "amendments")
        for amendment in amendments
        for edit in amendment["changes"]
        if (frequency_mhz := edit["set"].get("frequency_mhz"))
    ]
    reserved = Reserved(Proposal.objects.filter(application__in=others), retunings)
    organisation = application and application.organisation
    applicant = Applicant(organisation.pk, organisation.name, proposed) if organisation else None
    return screen_area(site, grouped, reserved, applicant)
