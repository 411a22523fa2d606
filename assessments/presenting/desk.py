"""The desk's lists. Each is cut short, and takes the same queries however long it is."""

from typing import Any, NamedTuple

from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from assessments.models import Application, Conclusion, Issuer
from core.accounts.models import User
from core.accounts.permissions import Action, may

State = Application.State
MOST_LISTED = 6


class Pile(NamedTuple):
    """`state` filters the list of applications that has the rest."""

    title: str
    state: str
    applications: list[Application]
    rest: int


class DecidedApplication(NamedTuple):
    application: Application
    conclusion: Conclusion | None


def waiting_for(user: User) -> list[Pile]:
    """What this user can move on."""
    seen = Application.visible_to(user)
    piles = []
    if may(user, Action.REVIEW):
        theirs = seen.exclude(_barred_to(user))
        ordered = Conclusion.objects.filter(run__application=OuterRef("pk"), is_draft=False)
        unconcluded = theirs.filter(~Exists(ordered.exclude(state=Conclusion.State.FAILED)))
        piles += [
            _pile(_("To decide"), State.SUBMITTED, theirs.order_by("id")),
            _pile(_("Approved, and without a conclusion"), State.APPROVED, unconcluded),
        ]
    if may(user, Action.APPLY):
        own = seen.filter(author=user)
        piles += [
            _pile(_("Returned to you"), State.RETURNED, own),
            _pile(_("Your drafts"), State.DRAFT, own),
        ]
    return [pile for pile in piles if pile.applications]


def with_a_reviewer(user: User) -> Pile:
    """Submitted, and for someone else to decide."""
    submitted = followed_by(user)
    if may(user, Action.REVIEW):
        submitted = submitted.filter(_barred_to(user))
    return _pile(_("Waiting for a decision"), State.SUBMITTED, submitted)


def decisions(user: User) -> list[DecidedApplication]:
    """The latest that this user follows, each with its newest conclusion."""
    decided = followed_by(user).filter(state__in=Application.DECIDED)
    # An application is decided on its last assessment, so that dates it better than its own id.
    dated = decided.values_list("pk").annotate(newest_run=Max("runs", default=0))
    ids = [pk for pk, _run in dated.order_by("-newest_run", "-id")[:MOST_LISTED]]
    found = Application.objects.filter(pk__in=ids).select_related("site")
    latest = sorted(found, key=lambda application: ids.index(application.pk))
    issued = Conclusion.visible_to(user).filter(run__application__in=latest).exclude(serial=None)
    newest = {c.run.application_id: c for c in issued.prefetch_related("run").order_by("id")}
    return [DecidedApplication(application, newest.get(application.pk)) for application in latest]


def _barred_to(reviewer: User) -> Q:
    """What the reviewer wrote, where the issuing body wants a second person to decide."""
    if not Issuer.current().needs_second_person:
        return Q(pk__in=[])
    handed_over = Application.objects.exclude(earlier_authors=[])
    authors = handed_over.values_list("pk", "earlier_authors")
    return Q(author=reviewer) | Q(pk__in=[pk for pk, ids in authors if reviewer.pk in ids])


def followed_by(user: User) -> QuerySet[Application]:
    """A planner follows their own. An applicant follows its organisation's, and others all."""
    is_planner = may(user, Action.PLAN) and not may(user, Action.REVIEW)
    return Application.visible_to(user).filter(Q(author=user) if is_planner else Q())


def _pile(title: str, state: str, among: QuerySet[Any]) -> Pile:
    found = among.filter(state=state)
    shown = list(found.select_related("site", "author")[:MOST_LISTED])
    return Pile(title, state, shown, found.count() - len(shown))
