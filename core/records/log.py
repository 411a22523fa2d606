"""The change log, and the lock that keeps it in order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import connection, models, transaction
from django.db.models import Q, QuerySet

from core.accounts.models import User
from core.accounts.permissions import Action, may
from core.records.models import Change
from core.records.write_lock import take_postgresql_write_lock

Values = dict[str, Any] | None
_first_step: ContextVar[Callable[[], None] | None] = ContextVar("first_step", default=None)


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that waits for every other writer.

    Writes are short, and taking turns settles three things at once: log entries become visible in
    the order of their ids, a check still holds when its action is saved, and nothing deadlocks.
    SQLite's IMMEDIATE mode does the same by itself. In a request it may raise BusyError.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            take_postgresql_write_lock()
        step = _first_step.get()
        with starting_writes_with(None):
            if step:
                step()
            yield


@contextmanager
def starting_writes_with(step: Callable[[], None] | None) -> Iterator[None]:
    """Each outermost `writing` inside calls `step` first, so both are saved or neither is."""
    earlier = _first_step.set(step)
    try:
        yield
    finally:
        _first_step.reset(earlier)


def change_entry(user: User | None, record: models.Model, before: Values, after: Values) -> Change:
    action = "deleted" if after is None else "created" if before is None else "updated"
    record_type = str(getattr(record, "log_type", record._meta.model_name))
    return Change(
        user=user,
        action=action,
        record_type=record_type,
        record_id=record.pk,
        external_id=getattr(record, "external_id", ""),
        label=getattr(record, "number", "") or str(record),
        scope=getattr(record, "log_scope", f"{record_type}:{record.pk}"),
        before=before,
        after=after,
        private_to_id=getattr(record, "private_to_id", None),
        organisation_id=getattr(record, "applying_organisation_id", None),
    )


def log_change(
    user: User | None,
    record: models.Model,
    before: Values,
    after: Values,
    administrators_only: bool = False,
) -> None:
    """Call inside `writing`."""
    if before != after:
        entry = change_entry(user, record, before, after)
        entry.administrators_only = administrators_only
        entry.save()


def changes_for(user: User) -> QuerySet[Change]:
    # As a negation, since for an OR SQLite would fetch the whole log by the index of `private_to`.
    is_draft_of_another = Q(private_to__isnull=False) & ~Q(private_to=user)
    changes = Change.objects.filter(~is_draft_of_another, user.within_reach())
    changes = changes.select_related("user")
    return changes if may(user, Action.ADMINISTER) else changes.filter(administrators_only=False)
