"""What an edit of a record would reach: sites, radios, and the conclusions that hold for them."""

from typing import Any, NamedTuple

from django import template
from django.db.models import Q, QuerySet
from django.utils import timezone

from assessments.conclusions.following import using_cards
from assessments.models import Conclusion, Coverage
from core.accounts.models import User
from equipment.models import Card
from sites.models import Antenna, Assignment, Isolation, Site, Station

register = template.Library()
_MOST_NAMED = 20
# The kinds of record whose edit can reach a conclusion.
TOUCHING: dict[str, Any] = {
    str(model._meta.model_name): model
    for model in (Card, Site, Antenna, Isolation, Assignment, Station)
}


class Named(NamedTuple):
    shown: list[Any]
    rest: int


def touched_conclusions(user: User, record: object) -> QuerySet[Conclusion]:
    """Those that the user may see, and that a technical edit of the record would overtake."""
    if isinstance(record, Card):
        touched = using_cards([record.pk])
    elif isinstance(record, Site):
        touched = Q(site=record)
    elif isinstance(record, Antenna):
        touched = Q(assignment__antenna=record) | Q(proposal__antenna=record)
    elif isinstance(record, Isolation):
        ends = (record.first_id, record.second_id)
        touched = Q(assignment__antenna__in=ends) | Q(proposal__antenna__in=ends)
    else:
        touched = Q(assignment__in=_radios(record))
    rows = Coverage.holding().filter(touched)
    found = Conclusion.visible_to(user).filter(pk__in=rows.values("conclusion"))
    return found.exclude(valid_until__lt=timezone.localdate())


@register.inclusion_tag("parts/touched.html")
def touched_by(user: User, record: Any, is_edit: bool = True) -> dict[str, Any]:
    """Beside a form, it says nothing unless the edit reaches a conclusion or a card's users."""
    if type(record) not in TOUCHING.values() or not record.pk:
        return {}
    conclusions = _named(touched_conclusions(user, record))
    if not conclusions.shown and not isinstance(record, Card):
        return {}
    radios = Assignment.visible_to(user) & _radios(record)
    sites = Site.objects.filter(pk__in=radios.values("site"))
    if isinstance(record, Card) and not user.is_applicant:
        sites |= Site.objects.filter(pk__in=Antenna.objects.filter(card=record).values("site"))
    return {
        "is_edit": is_edit,
        "is_card": isinstance(record, Card),
        "sites": _named(sites),
        "radios": _named(radios.prefetch_related("site")),
        "conclusions": conclusions,
    }


@register.simple_tag
def conclusions_on(user: User, record: object) -> Named:
    return _named(touched_conclusions(user, record))


def _radios(record: object) -> QuerySet[Assignment]:
    if isinstance(record, Card):
        on_it = Q(antenna__in=Antenna.objects.filter(card=record))
        return Assignment.objects.filter(Q(card=record) | on_it)
    if isinstance(record, Isolation):
        return Assignment.objects.filter(antenna__in=(record.first_id, record.second_id))
    if isinstance(record, Assignment):
        return Assignment.objects.filter(pk=record.pk)
    keys: dict[type, str] = {Site: "site", Antenna: "antenna", Station: "station"}
    return Assignment.objects.filter(**{keys[type(record)]: record})


def _named(records: QuerySet[Any]) -> Named:
    shown = list(records[:_MOST_NAMED])
    return Named(shown, records.count() - len(shown) if len(shown) == _MOST_NAMED else 0)
