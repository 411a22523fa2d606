"""What the desk says of terms, ends, revocations and comments, by a fixed number of queries."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Application, Comment, Conclusion, Procedure
from assessments.presenting.desk import MOST_LISTED, followed_by
from core.accounts.models import User
from core.accounts.permissions import Action, may
from sites.models import Assignment, Stage
from sites.models.terms import (
    PAST_STAGES,
    WARNING_DAYS,
    in_stage,
    is_running_out,
    outlasts_its_term,
)

_NEWS_DAYS = 30


class NewsItem(NamedTuple):
    name: str
    address: str
    where: str
    day: date | datetime | None
    words: str = ""


class NewsList(NamedTuple):
    """`rest` more are at `address`."""

    title: str
    items: list[NewsItem]
    rest: int = 0
    address: str = ""


def news_for(user: User) -> list[NewsList]:
    """The lists that have something in them."""
    since = timezone.now() - timedelta(days=_NEWS_DAYS)
    radios, followed = Assignment.ever_visible_to(user), followed_by(user)
    gone = radios.filter(stage__in=PAST_STAGES, ended_on__gte=since.date())
    soon = _("Lapsing within %(count)s days") % {"count": WARNING_DAYS}
    lists = [
        _radios(soon, radios.filter(is_running_out()).order_by("valid_until", "id"), "running_out"),
        _radios(_("Lately lapsed or ended"), gone.order_by("-ended_on", "-id"), "past"),
        _awaiting_notice(radios),
        _revocations(user, followed, since),
        _comments(user, followed, since),
    ]
    if may(user, Action.PLAN):
        overdue = radios.filter(outlasts_its_term())
        title = _("Past the date of their registry, and still counted")
        lists.append(_radios(title, overdue.order_by("valid_until", "id"), "overdue"))
    return [news for news in lists if news.items]


def _radios(title: str, found: QuerySet[Assignment], term: str) -> NewsList:
    items = [
        NewsItem(
            r.name, r.get_absolute_url(), str(r.site), r.ended_on or r.valid_until, r.end_reason
        )
        for r in found.prefetch_related("site")[:MOST_LISTED]
    ]
    rest = found.count() - len(items) if items else 0
    return NewsList(title, items, rest, f"{reverse('assignments')}?term={term}")


def _awaiting_notice(radios: QuerySet[Assignment]) -> NewsList:
    """Each leads to its conclusion, where the tests are recorded and the notice is given."""
    planned = radios.filter(in_stage(Stage.PLANNED), conclusion__procedure=Procedure.UKRAINIAN_LAW)
    first = planned.order_by("valid_until", "id").prefetch_related("site")[:MOST_LISTED]
    items = [
        NewsItem(r.name, reverse("conclusion", args=[r.conclusion_id]), str(r.site), r.valid_until)
        for r in first
    ]
    rest = planned.count() - len(items) if items else 0
    title = _("Planned, and waiting for the holder's notice")
    return NewsList(title, items, rest, f"{reverse('assignments')}?term=planned")


def _revocations(user: User, followed: QuerySet[Application], since: datetime) -> NewsList:
    revoked = Conclusion.visible_to(user).filter(
        state=Conclusion.State.REVOKED, withdrawn__gte=since, run__application__in=followed
    )
    latest = revoked.order_by("-withdrawn").prefetch_related("run__application")[:MOST_LISTED]
    items = [
        NewsItem(
            str(c), c.get_absolute_url(), str(c.run.application), c.withdrawn, c.withdrawal_reason
        )
        for c in latest
    ]
    return NewsList(_("Lately revoked"), items)


def _comments(user: User, followed: QuerySet[Application], since: datetime) -> NewsList:
    said = Comment.objects.filter(application__in=followed, created__gte=since).exclude(author=user)
    items = [
        NewsItem(str(c.application), c.get_absolute_url(), str(c.author), c.created, c.text)
        for c in said.select_related("application", "author").order_by("-id")[:MOST_LISTED]
    ]
    return NewsList(_("Latest comments"), items)
