"""The applications that count in others' assessments before they are approved."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.models import Application, Conclusion, Coverage, Issuer, Outcome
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


def counted_applications(without: Application | None = None) -> QuerySet[Application]:
    """Those whose radios an assessment of `without` meets, or else one of a whole site.

    Under the Ukrainian law, each that was submitted before it counts too (article 68(1)), unless
    its own calculation was negative (69(9)).
    """
    reserving = reserving_applications(without)
    if not meets_declared(without):
        return reserving
    negative = Conclusion.objects.filter(
        run__application=OuterRef("pk"), state=Conclusion.State.ISSUED, outcome=Outcome.NEGATIVE
    )
    declared = Application.objects.filter(~Exists(negative), state=Application.State.SUBMITTED)
    if without:
        declared = declared.filter(_submitted_before(without)).exclude(pk=without.pk)
    return reserving | declared


def meets_declared(application: Application | None) -> bool:
    """Whether applications count in its assessment merely by having been submitted.

    One that only renews or ends is of radios that they have all had to reckon with. Else a rival
    could fail an extension by applying for the same frequency.
    """
    if not Issuer.follows_law():
        return False
    return application is None or bool(application.amendments) or application.proposals.exists()


def _submitted_before(application: Application) -> Q:
    """One that is still being written stands last. Those without a date stand first, by id."""
    if application.is_editable:
        return Q()
    if application.submitted is None:
        return Q(submitted=None, pk__lt=application.pk)
    at_once = Q(submitted=application.submitted, pk__lt=application.pk)
    return Q(submitted=None) | Q(submitted__lt=application.submitted) | at_once


def concluded_planned(site: Site) -> list[Assignment]:
    """The site's planned assignments that a positive conclusion on the whole site covers.

    Only their place in the register keeps a rival off them.
    """
    covered = Coverage.holding().filter(site=site, conclusion__run__application=None)
    covered = covered.exclude(conclusion__valid_until__lt=timezone.localdate())
    planned = site.assignment_set.filter(status=Assignment.Status.PLANNED)
    return list(planned.filter(pk__in=covered.values("assignment")))
