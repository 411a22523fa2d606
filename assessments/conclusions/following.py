"""A positive conclusion loses its force as soon as the register contradicts it."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone, translation

from assessments.actions.conclusions import record_withdrawal
from assessments.conclusions.facts import contradicted
from assessments.holders import tell_of_revocation
from assessments.models import Cause, Conclusion, Coverage, Proposal
from core.accounts.models import User
from core.records.signals import records_changed
from equipment.models import Card
from sites.models import Antenna, Assignment, Isolation, Site
from sites.signals import stage_changed

_IDS_AT_ONCE = 200
_SUPERSEDING = (Cause.CHANGED, Cause.ANTENNA_CHANGED, Cause.SITE_CHANGED)


def using_cards(card_ids: Sequence[int]) -> Q:
    """Of coverage: the radio or its antenna takes values from one of these cards."""
    paths = ("assignment", "assignment__antenna", "proposal", "proposal__antenna")
    return Q(*((f"{path}__card__in", card_ids) for path in paths), _connector=Q.OR)


@receiver(records_changed)
def follow_records(user: User | None, records: Iterable[Any], **_signal: Any) -> None:
    site_ids, card_ids = set(), set()
    for record in records:
        if isinstance(record, Card):
            card_ids.add(record.pk)
        elif isinstance(record, Site):
            site_ids.add(record.pk)
        elif isinstance(record, Antenna | Assignment | Isolation):
            site_ids.add(record.site_id)
        elif isinstance(record, Proposal) and not record.application.is_editable:
            site_ids.add(record.application.site_id)
    # A record that was deleted has lost its id, and nothing stood on it or used it.
    for ids in _batches(site_ids - {None}):
        _follow(user, Coverage.holding().filter(site__in=ids))
    for ids in _batches(card_ids - {None}):
        _follow(user, Coverage.holding().filter(using_cards(ids)))


@receiver(stage_changed)
def follow_stages(user: User | None, assignments: Iterable[Assignment], **_signal: Any) -> None:
    follow_records(user, assignments)


def _batches(ids: set[int]) -> list[list[int]]:
    listed = sorted(ids)
    return [listed[at : at + _IDS_AT_ONCE] for at in range(0, len(listed), _IDS_AT_ONCE)]


def _follow(user: User | None, rows: QuerySet[Coverage]) -> None:
    if not (found := contradicted(rows)):
        return
    for row, cause in found:
        ended_on = row.assignment and row.assignment.ended_on
        row.cause, row.since = cause, ended_on or timezone.localdate()
    Coverage.objects.bulk_update([row for row, _cause in found], ["cause", "since"], 200)
    causes = {row.conclusion_id: cause for row, cause in reversed(found) if row.conclusion_id}
    for conclusion in Conclusion.objects.filter(pk__in=causes, state=Conclusion.State.ISSUED):
        _overtake(user, conclusion, causes[conclusion.pk])


def _overtake(user: User | None, conclusion: Conclusion, cause: Cause) -> None:
    # It has no force to lose, and goes on reading "expired".
    if conclusion.is_expired:
        return
    run = conclusion.run
    if run.application and not run.is_approved:
        # An application is approved whole or not at all, so no part of it stays reserved.
        Coverage.close(conclusion)
    state = Conclusion.State.SUPERSEDED if cause in _SUPERSEDING else Conclusion.State.REVOKED
    # It is stored in English, and translated for each reader.
    with translation.override(None):
        reason = str(cause.label)
    record_withdrawal(user, conclusion, state, reason, cause=cause.value)
    # Of an end or a lapse, the holder has a letter already.
    if cause not in (Cause.ENDED, Cause.LAPSED):
        tell_of_revocation(user, conclusion)
