"""Which cursors of the feed belong to this history, after a restore and after pruning.

A cursor is an entry's id. A restored database would give the lost entries' ids to new ones, so its
ids leap ahead, and a lost cursor names no entry ever again.
"""

import time
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import BigIntegerField, Max, QuerySet
from django.utils.translation import gettext as _

from core.errors import CursorGoneError
from core.records.log import writing
from core.records.models import Change, History, PrunedChanges

_TABLE = Change._meta.db_table
# Both are new when a dump is loaded: the cluster if it is another one, and the table anyway.
_POSTGRESQL_IDENTITY = f"""
    SELECT system_identifier || '/' || '{_TABLE}'::regclass::oid FROM pg_control_system()
"""
_NEVER_RESTORED = "0"


def pruned_through(record_type: str | None = None) -> int:
    """The feed of this type, or the whole feed, is complete only after this id."""
    pruned = PrunedChanges.objects.all()
    if record_type:
        pruned = pruned.filter(record_type=record_type)
    return pruned.aggregate(last=Max("last_id"))["last"] or 0


def latest_cursor() -> int:
    return max(Change.objects.aggregate(last=Max("id"))["last"] or 0, pruned_through())


def require_known_cursor(cursor: int, record_type: str | None) -> None:
    """The id before an entry's counts too, since that is how to ask for the entry itself."""
    next_id = min(cursor + 1, BigIntegerField.MAX_BIGINT)
    is_known = (
        Change.objects.filter(id__range=(cursor, next_id)).exists()
        or PrunedChanges.objects.filter(last_id=cursor).exists()
    )
    if cursor and (not is_known or cursor < pruned_through(record_type)):
        message = _(
            "This cursor is not from the present history: the database was restored, or the "
            "entries after it were pruned. To start again, read every list that you follow, "
            "and then go on with after=%(cursor)s."
        )
        restart = latest_cursor()
        raise CursorGoneError(message % {"cursor": restart}, restart)


def changes_before(moment: datetime) -> QuerySet[Change]:
    """Only the log's unbroken beginning, even if a clock was once set back."""
    first_kept = Change.objects.filter(at__gte=moment).order_by("id").first()
    old = Change.objects.filter(at__lt=moment)
    return old.filter(id__lt=first_kept.pk) if first_kept else old


def note_pruning(changes: QuerySet[Change]) -> None:
    """Inside `writing`, before they are deleted."""
    for record_type, last_id in changes.order_by().values_list("record_type").annotate(Max("id")):
        last_id = max(last_id, pruned_through(record_type))
        PrunedChanges(record_type=record_type, last_id=last_id).save()


def notice_restore(**_signal: Any) -> None:
    """After every migration, and so at every start."""
    if History._meta.db_table not in connection.introspection.table_names():
        return
    identity = _database_identity()
    # Of a PostgreSQL database that is seen for the first time, nothing can be told.
    first_seen = _NEVER_RESTORED if connection.vendor == "sqlite" else identity
    history, _is_new = History.objects.get_or_create(pk=1, defaults={"identity": first_seen})
    if history.identity != identity:
        mark_restored()
    elif history.ids_after > latest_cursor():
        # A migration that rebuilds SQLite's table forgets a leap that no entry has used yet.
        with writing():
            _continue_ids_after(max(history.ids_after, latest_cursor()))


def mark_restored() -> None:
    """The clock's microseconds are past every id of every lost history, and still fit a double."""
    with writing():
        ids_after = max(time.time_ns() // 1_000, latest_cursor() + 1_000_000)
        History(pk=1, identity=_database_identity(), ids_after=ids_after).save()
        _continue_ids_after(ids_after)


def _database_identity() -> str:
    """`emcsite restore` gives each SQLite database that it unpacks a new `user_version`."""
    with connection.cursor() as cursor:
        is_sqlite = connection.vendor == "sqlite"
        cursor.execute("PRAGMA user_version" if is_sqlite else _POSTGRESQL_IDENTITY)
        return str(cursor.fetchone()[0])


def _continue_ids_after(last_id: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [_TABLE])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [_TABLE, last_id])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [_TABLE, last_id])
