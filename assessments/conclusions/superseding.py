"""Which conclusion a new one may replace: one in force, for the same site and applicant."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from assessments.models import Cause, Conclusion, Coverage, Run

_MOST_OFFERED = 200


def _replaceable() -> QuerySet[Conclusion]:
    """Those in force, and those that the register has overtaken and nothing has replaced yet."""
    rows = Coverage.objects.filter(conclusion=OuterRef("pk"))
    is_overtaken = Exists(rows.exclude(cause__in=("", Cause.WITHDRAWN))) & Q(superseded_by=None)
    return Conclusion.objects.filter(Q(state=Conclusion.State.ISSUED) | is_overtaken)


def is_replaceable(conclusion: Conclusion) -> bool:
    is_issued = conclusion.state == Conclusion.State.ISSUED
    return is_issued or _replaceable().filter(pk=conclusion.pk).exists()


def supersedable(run: Run) -> list[Conclusion]:
    """Those to offer beside this run, newest first. The applicant's name is checked later."""
    if run.site:
        here = Q(run__site=run.site) | Q(run__site=None, run__title=run.site.name)
    else:
        here = Q(run__site=None) | Q(run__site__name=run.title)
    found = _replaceable().filter(here)
    if run.organisation_id:
        found = found.filter(Q(run__organisation=None) | Q(run__organisation=run.organisation_id))
    return list(found.prefetch_related("run")[:_MOST_OFFERED])


def obstacle_to_superseding(old: Conclusion, new: Conclusion) -> str:
    """Why the new one cannot replace the old one, or "" if it can."""
    if not is_replaceable(old):
        return _("Only a conclusion in force can be revoked or superseded.")
    if not _is_for_same_site(old, new):
        return _("That conclusion is for another site.")
    if not _is_for_same_applicant(old, new):
        return _(
            "%(conclusion)s is for “%(subject)s”, and this one is not for the same applicant. "
            "If it must go all the same, revoke it on its own page."
        ) % {"conclusion": old, "subject": _applicant(old) or old.run.title}
    return ""


def _is_for_same_site(old: Conclusion, new: Conclusion) -> bool:
    if old.run.site_id and new.run.site_id:
        return old.run.site_id == new.run.site_id
    # An uploaded file is known only by its name, which may have changed if the applicant is named.
    names = {run.site.name if run.site else run.title for run in (old.run, new.run)}
    is_of_two_files = not (old.run.site_id or new.run.site_id)
    return len(names) == 1 or (is_of_two_files and bool(_applicant(old)))


def _is_for_same_applicant(old: Conclusion, new: Conclusion) -> bool:
    before, now = old.run, new.run
    if before == now or (before.application_id and before.application_id == now.application_id):
        return True
    if before.organisation_id and now.organisation_id:
        return before.organisation_id == now.organisation_id
    if before.application_id and now.application_id and not _applicant(old):
        # Two applications that name nobody may well be rivals'.
        return False
    return _applicant(old).casefold().split() == _applicant(new).casefold().split()


def _applicant(conclusion: Conclusion) -> str:
    return conclusion.applicant or str(conclusion.run.organisation or "")
