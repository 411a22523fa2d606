"""Who uses the data folder: any number of processes together, or one restore alone.

The lock is a transaction on an empty SQLite file: a read shares it, and a write has it alone.
SQLite takes the system's own file locks for that, on Linux, macOS and Windows alike. So the lock
holds however busy its process is, and ends when the process does.
"""

import errno
import os
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

LONGEST_WAIT_S = 600
_LOCK_FILE = "in-use.lock"
_ONE_TRY_S = 1
_held_until_exit = ExitStack()


def share_until_exit(folder: Path) -> None:
    """As `sharing`, for the life of this process and of any that is forked from it."""

    def share() -> None:
        _held_until_exit.close()
        _held_until_exit.enter_context(sharing(folder))

    share()
    # A child, such as a worker of `gunicorn --preload`, inherits no lock.
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=share)


@contextmanager
def sharing(folder: Path) -> Iterator[None]:
    """Keep restores out. Waits for one that is under way, and raises `OSError` if it lasts."""
    if not (folder / _LOCK_FILE).exists() and not os.access(folder, os.W_OK):
        yield  # A read-only copy of a folder still serves to verify conclusions.
        return
    deadline, read = time.monotonic() + LONGEST_WAIT_S, "BEGIN; SELECT 1 FROM sqlite_master"
    if (lock := _take(folder, read)) is None:
        print(f"Waiting for the restore of {folder} to end.", file=sys.stderr, flush=True)
    while lock is None:
        if time.monotonic() > deadline:
            raise OSError(errno.EBUSY, "a restore is still under way", str(folder))
        lock = _take(folder, read)
    with closing(lock):
        yield


@contextmanager
def using_alone(folder: Path) -> Iterator[None]:
    """Keep everybody else out. Raises `OSError` if somebody is there already."""
    # The write is never committed. Without it, SQLite would only share a file that is read-only.
    if (lock := _take(folder, "BEGIN EXCLUSIVE; PRAGMA user_version = 1")) is None:
        cause = "a server is running on it, or a worker or another command; stop it first"
        raise OSError(errno.EBUSY, cause, str(folder))
    with closing(lock):
        yield


def _take(folder: Path, statements: str) -> sqlite3.Connection | None:
    """The connection whose open transaction holds the lock, or None if the lock is taken."""
    path = folder / _LOCK_FILE
    try:
        with ExitStack() as on_failure:
            lock = sqlite3.connect(path, _ONE_TRY_S, isolation_level=None, check_same_thread=False)
            on_failure.callback(lock.close)
            lock.executescript(f"PRAGMA journal_mode = MEMORY; {statements}")
            on_failure.pop_all()
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            return None
        raise OSError(errno.ENOLCK, str(error), str(path)) from None
    return lock
