"""The screen for distant radios, with the assignments that other applications reserve."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import QuerySet

from assessments.models import Application, Proposal
from compute.sitefile.document import AreaDocument
from sites.disclosure import Place
from sites.exporting.area.screen import Applicant, applications_in_area, screen_area
from sites.exporting.area.search import Reserved, ReservedChange
from sites.exporting.neighbours import Grouping
from sites.models import Site as RegisteredSite

_FELT_FROM_AFAR = ("frequency_mhz", "power_dbw")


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
    return screen_area(site, grouped, _reserved_by(others), _applicant(application, proposed))


def distant_applications(
    application: Application, grouped: Grouping, others: QuerySet[Application]
) -> dict[int, float]:
    """Those of `others` that are on its planned radios' channels from afar, with distances in m."""
    proposals = application.proposals.values_list("kind", "name")
    applicant = _applicant(application, {(f"{kind}s", name) for kind, name in proposals})
    return applications_in_area(application.site, grouped, _reserved_by(others), applicant)


def _applicant(application: Application | None, proposed: Collection[Place]) -> Applicant | None:
    organisation = application and application.organisation
    return Applicant(organisation.pk, organisation.name, proposed) if organisation else None


def _reserved_by(applications: QuerySet[Application]) -> Reserved:
    """An application's edits of one radio add up to one change."""
    changed: dict[tuple[int, int, str, str], dict[str, float]] = defaultdict(dict)
    for application in applications.exclude(amendments=[]).only("site", "amendments"):
        for edit in application.edits:
            if felt := {key: edit.values[key] for key in _FELT_FROM_AFAR if key in edit.values}:
                kind = edit.list_name.removesuffix("s")
                changed[application.pk, application.site_id, kind, str(edit.id)] |= felt
    changes = [
        ReservedChange(pk, site_id, kind, name, **values)
        for (pk, site_id, kind, name), values in changed.items()
    ]
    return Reserved(Proposal.objects.filter(application__in=applications), changes)
