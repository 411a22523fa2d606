"""Assignments that a positive conclusion holds for an application that is not yet approved."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.models import Application, Conclusion, Outcome, Proposal, Run
from compute.sitefile.document import LIST_OF_KIND
from sites.models import Assignment, Site


def permitting_conclusions() -> QuerySet[Conclusion]:
    """Those in force today, of any outcome that permits operation."""
    unexpired = Q(valid_until=None) | Q(valid_until__gte=timezone.localdate())
    in_force = Conclusion.objects.filter(unexpired, state=Conclusion.State.ISSUED)
    return in_force.exclude(outcome=Outcome.NEGATIVE)


def reserving_applications(without: Application | None = None) -> QuerySet[Application]:
    """The submitted applications that hold such a conclusion, apart from `without`.

    An approved one's radios are in the register. None can be returned or rejected, and so none
    can be edited, until its conclusion is revoked.
    """
    concluded = permitting_conclusions().filter(run__application=OuterRef("pk"))
    found = Application.objects.filter(Exists(concluded), state=Application.State.SUBMITTED)
    return found.exclude(pk=without.pk) if without else found


def reserved_proposals(without: Application | None = None) -> QuerySet[Proposal]:
    """The proposed assignments of `reserving_applications`."""
    return Proposal.objects.filter(application__in=reserving_applications(without))


def concluded_planned(site: Site) -> list[Assignment]:
    """The site's planned assignments that a positive conclusion on the whole site covers.

    Only their place in the register keeps a rival off them. One that was renamed since is known
    by its frequency.
    """
    runs = Run.objects.filter(site=site, application=None, conclusions__in=permitting_conclusions())
    covered = {
        (kind, mark)
        for document in (run.site_file for run in runs.distinct())
        for kind, key in LIST_OF_KIND.items()
        for entry in document[key]
        if entry.get("status") == "planned"
        for mark in (entry["id"], entry["frequency_mhz"])
    }
    return [
        radio
        for radio in site.assignment_set.filter(status=Assignment.Status.PLANNED)
        if covered & {(radio.kind, radio.name), (radio.kind, radio.frequency_mhz)}
    ]
