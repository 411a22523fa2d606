"""A backup of an embedded instance: one ZIP file with its database, secret and keys.

Conclusions and every other file live in the database, so one snapshot of it is consistent.
"""

import json
import os
import re
import secrets
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import BinaryIO

from core.paths import DATABASE_FILE
from emcsite.cli.errors import CommandError
from emcsite.folder_lock import sharing, using_alone
from emcsite.swap import swap_in, undo_interrupted_swap

FORMAT = "emcsite-backup/1"
_MANIFEST = "manifest.json"
# SQLite's side files go with their database: they hold its last commits, and would corrupt another.
_STATE = (*(DATABASE_FILE + end for end in ("", "-wal", "-shm", "-journal")), "secret", "keys")
_MEMBER = re.compile(rf"{re.escape(DATABASE_FILE)}|secret|keys(/\w[\w. -]*){{1,2}}")
# zipfile raises RuntimeError for a password or an unknown compression.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, sqlite3.Error),
    *(EOFError, KeyError, RuntimeError, TypeError, ValueError),
)


def write_backup(folder: Path, file: BinaryIO) -> None:
    _require_embedded()
    with sharing(folder):
        undo_interrupted_swap(folder)
        _pack(folder, file)


def _pack(folder: Path, file: BinaryIO) -> None:
    if not (folder / DATABASE_FILE).exists():
        raise CommandError(f"{folder} holds no database")
    with (
        tempfile.TemporaryDirectory(dir=folder) as scratch,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        snapshot = Path(scratch, DATABASE_FILE)
        with (
            closing(sqlite3.connect(folder / DATABASE_FILE, timeout=60)) as live,
            closing(sqlite3.connect(snapshot, isolation_level=None)) as copy,
        ):
            live.backup(copy)
            copy.execute("DELETE FROM jobs_worker")
        archive.writestr(_MANIFEST, json.dumps({"format": FORMAT, "version": version("emcsite")}))
        archive.write(snapshot, DATABASE_FILE)
        # After the database: keys are only ever added, so none that it needs can be missing.
        for path in sorted([folder / "secret", *(folder / "keys").rglob("*")]):
            name = path.relative_to(folder).as_posix()
            if path.is_file() and _MEMBER.fullmatch(name):
                archive.write(path, name)


def restore_backup(file: Path, folder: Path, replace: bool) -> Path | None:
    """Completes, or changes nothing. Returns the folder that holds the former state, if any."""
    _require_embedded()
    with using_alone(folder):
        undo_interrupted_swap(folder)
        if (folder / DATABASE_FILE).exists() and not replace:
            raise CommandError(f"{folder} already holds a database; give --replace to set it aside")
        with tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
            _unpack(file, Path(scratch))
            return swap_in(Path(scratch), folder, _STATE)


def _require_embedded() -> None:
    if os.environ.get("DATABASE_URL"):
        raise CommandError("DATABASE_URL is set; docs/deployment.md gives the steps for PostgreSQL")


def _unpack(file: Path, scratch: Path) -> None:
    try:
        with zipfile.ZipFile(file) as archive:
            members = [member for member in archive.infolist() if member.filename != _MANIFEST]
            with archive.open(_MANIFEST) as text:
                manifest = json.loads(text.read(10_000))
            names = [member.filename for member in members]
            if manifest["format"] != FORMAT or not all(map(_MEMBER.fullmatch, names)):
                raise ValueError
            if _release(manifest["version"]) > _release(version("emcsite")):
                raise CommandError(f"version {manifest['version']} made this backup; upgrade first")
            if sum(member.file_size for member in members) > shutil.disk_usage(scratch).free:
                raise CommandError("the backup needs more room than the disk has")
            for member in members:
                os.chmod(archive.extract(member, scratch), 0o600)
        with closing(sqlite3.connect(scratch / DATABASE_FILE)) as database:
            database.execute("SELECT 1 FROM django_migrations")
            if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise ValueError
            # By this the next start knows that the feed's later cursors are lost.
            database.execute(f"PRAGMA user_version = {1 + secrets.randbelow(2**31 - 1)}")
    except _DAMAGE:
        raise CommandError(f"{file} is not an EMCSite backup, or it is damaged") from None


def _release(text: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", text)[:3]]
