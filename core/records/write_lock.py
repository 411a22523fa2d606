"""Waiting for the turn to write. A worker or a command waits on, but a request gives up."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection, transaction

from core.errors import BusyError

WRITE_LOCK = 0x454D43
# Fewer than a web server's threads, so that some are always left for readers.
MOST_HELD_UP = 10
_ATTEMPT_S, _SHORT_ATTEMPT_S = 1.0, 0.05
_LONGEST_WAIT_S = 60
# On a busy machine an ordinary write may last this long, and that must turn nobody away.
_SHORT_WRITE_S = 3
_LOCK_NOT_AVAILABLE = "55P03"
_LOCK_HOLDER = """
    SELECT virtualtransaction FROM pg_locks
    WHERE locktype = 'advisory' AND objid = %s AND granted
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


@dataclass
class _Patience:
    seconds: float
    # Whoever has saved something must finish, since a refusal says that nothing was saved.
    has_written: bool = False


_patience: ContextVar[_Patience | None] = ContextVar("patience", default=None)
# For each waiting thread, when it last saw the queue move.
_held_up: dict[int, float] = {}
_held_up_lock = threading.Lock()


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """A write inside raises BusyError once one other writer has held it up for so long."""
    with ExitStack() as stack:
        if connection.vendor == "sqlite" and _patience.get() is None:
            stack.enter_context(connection.execute_wrapper(_sqlite_statement))
        stack.callback(_patience.reset, _patience.set(_Patience(seconds)))
        yield


@contextmanager
def unless_busy() -> Iterator[None]:
    """For a reader's housekeeping, which is left for later if somebody is writing."""
    with suppress(BusyError), waiting_at_most(0):
        yield


def take_postgresql_write_lock() -> None:
    """Inside a transaction, which keeps the turn until it ends."""
    if patience := _limited_patience():
        _wait(patience, _lock_postgresql, partial(_select, _LOCK_HOLDER, WRITE_LOCK))
    else:
        _select("SELECT pg_advisory_xact_lock(%s)", WRITE_LOCK)


def _limited_patience() -> _Patience | None:
    patience = _patience.get()
    return None if patience is None or patience.has_written else patience


def _wait(patience: _Patience, attempt: Callable[[float], Any], holder: Callable[[], Any]) -> Any:
    """`holder` gives another value after each writer: a queue that moves is worth waiting in."""
    started = last_move = time.monotonic()
    present, attempt_s = None, 0.0
    try:
        while True:
            with suppress(BusyError):
                outcome = attempt(attempt_s)
                patience.has_written = True
                return outcome
            if not patience.seconds:
                raise BusyError
            before, present, now = present, holder(), time.monotonic()
            if present != before:
                last_move = now
                _leave_held_up()
            elif now - last_move >= patience.seconds or not _may_stay(last_move):
                raise BusyError
            if now - started > max(patience.seconds, _LONGEST_WAIT_S):
                raise BusyError
            has_room = len(_held_up) < MOST_HELD_UP or threading.get_ident() in _held_up
            attempt_s = min(patience.seconds, _ATTEMPT_S if has_room else _SHORT_ATTEMPT_S)
    finally:
        _leave_held_up()


def _may_stay(last_move: float) -> bool:
    """A few may wait for a long write. The rest stay only while it may still be a short one."""
    with _held_up_lock:
        if len(_held_up) < MOST_HELD_UP:
            _held_up[threading.get_ident()] = last_move
        stalled_s = time.monotonic() - min(_held_up.values())
        return threading.get_ident() in _held_up or stalled_s < _SHORT_WRITE_S


def _leave_held_up() -> None:
    with _held_up_lock:
        _held_up.pop(threading.get_ident(), None)


def _lock_postgresql(wait_s: float) -> None:
    if _select("SELECT pg_try_advisory_xact_lock(%s)", WRITE_LOCK) == [(True,)]:
        return
    if not wait_s:
        raise BusyError
    try:
        with transaction.atomic():
            _select("SELECT set_config('lock_timeout', %s, true)", f"{wait_s}s")
            _select("SELECT pg_advisory_xact_lock(%s)", WRITE_LOCK)
            _select("SELECT set_config('lock_timeout', %s, true)", "0")
    except OperationalError as error:
        if getattr(error.__cause__, "sqlstate", "") == _LOCK_NOT_AVAILABLE:
            raise BusyError from None
        raise


def _select(sql: str, value: int | str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, [value])
        return list(cursor.fetchall())


def _sqlite_statement(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
    """SQLite has one lock for every write, also for those outside `writing`, as a session's."""
    database, patience = connection.connection, _limited_patience()
    may_wait = sql.lstrip().upper().startswith(("BEGIN", "INSERT", "UPDATE", "DELETE"))
    if patience is None or database.in_transaction or not may_wait:
        return execute(sql, *arguments)

    def attempt(wait_s: float) -> Any:
        database.execute(f"PRAGMA busy_timeout = {round(1000 * wait_s)}")
        try:
            return execute(sql, *arguments)
        except OperationalError as error:
            if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
                raise BusyError from None
            raise
        finally:
            database.execute(f"PRAGMA busy_timeout = {1000 * settings.SQLITE_WAIT_S}")

    return _wait(patience, attempt, lambda: database.execute("PRAGMA data_version").fetchall())
