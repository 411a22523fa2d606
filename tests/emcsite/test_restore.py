"""A restore either completes or changes nothing, and what is synced has been written."""

import errno
import itertools
import os
import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import pytest

from core.paths import DATABASE_FILE, created_once
from emcsite.cli import main
from tests.support.builders import ROOT
from tests.support.instance import Instance

# Dies before the given rename, as at a power cut.
KILLED_RESTORE = """
import itertools, os, sys
from emcsite.cli import main
rename, calls = os.rename, itertools.count()
os.rename = lambda *paths: os._exit(9) if next(calls) == int(sys.argv[2]) else rename(*paths)
main(["restore", sys.argv[1], "--replace"])
"""


def stopped_instance(folder, word):
    """As a stopped server leaves it: the last commits are in the write-ahead log alone."""
    (live := folder.with_suffix(".live")).mkdir()
    with closing(sqlite3.connect(live / DATABASE_FILE, isolation_level=None)) as database:
        database.executescript(
            "CREATE TABLE django_migrations (name); CREATE TABLE jobs_worker (seen);"
            f"PRAGMA journal_mode=WAL; INSERT INTO django_migrations VALUES ('{word}');"
        )
        shutil.copytree(live, folder)
    (folder / "keys").mkdir()
    (folder / "keys/own.p12").write_text(word)
    (folder / "secret").write_text(word)
    (folder / "migration.lock").touch()
    return folder


def words_in(folder):
    with closing(sqlite3.connect(folder / DATABASE_FILE)) as database:
        [(row,)] = database.execute("SELECT name FROM django_migrations")
    return {row, (folder / "secret").read_text(), (folder / "keys/own.p12").read_text()}


def contents(folder):
    """SQLite rebuilds its -shm index whenever it reads."""
    return {
        path: path.is_file() and not path.name.endswith("-shm") and path.read_bytes()
        for path in folder.rglob("*")
    }


@pytest.fixture
def backup(tmp_path, monkeypatch):
    monkeypatch.setenv("EMCSITE_DATA_DIR", str(stopped_instance(tmp_path / "saved", "saved")))
    assert main(["backup", str(tmp_path / "backup.zip")]) == 0
    return str(tmp_path / "backup.zip")


@pytest.fixture
def folder(tmp_path, monkeypatch, backup):
    folder = stopped_instance(tmp_path / "дані #1?", "former")
    monkeypatch.setenv("EMCSITE_DATA_DIR", str(folder))
    return folder


def test_a_restore_follows_a_real_server_that_was_stopped(tmp_path, migrated_folder):
    with Instance(migrated_folder) as instance:
        server = instance.serve()
        assert instance.run("backup", tmp_path / "backup.zip").returncode == 0
        assert instance.run("token", "latecomer", "--role", "reviewer").returncode == 0
        server.terminate()
        server.wait()
        restored = instance.run("restore", tmp_path / "backup.zip", "--replace")
    assert restored.returncode == 0, restored.stderr
    [aside] = (tmp_path / "data").glob("replaced-*")
    for place, users in ((tmp_path / "data", []), (aside, [("latecomer",)])):
        with closing(sqlite3.connect(place / DATABASE_FILE)) as database:
            assert database.execute("SELECT username FROM accounts_user").fetchall() == users


def test_the_former_state_is_set_aside_with_its_last_commits(folder, backup):
    (folder / f"{DATABASE_FILE}-journal").touch()
    assert main(["restore", backup, "--replace"]) == 0
    assert not list(folder.glob(f"{DATABASE_FILE}-*"))
    [aside] = folder.glob("replaced-*")
    assert (words_in(folder), words_in(aside)) == ({"saved"}, {"former"})


@pytest.mark.parametrize("has_log", [True, False])
def test_a_refused_restore_changes_nothing(folder, backup, has_log):
    if not has_log:
        words_in(folder)
    before = contents(folder)
    assert main(["restore", backup]) == 2
    os.truncate(backup, 300)
    assert main(["restore", backup, "--replace"]) == 2
    assert contents(folder) == before


@pytest.mark.parametrize("is_empty", [False, True])
@pytest.mark.parametrize("call", ["rename", "link", "chmod"])
def test_a_failure_at_any_step_changes_nothing(folder, backup, monkeypatch, capsys, call, is_empty):
    if is_empty:
        shutil.rmtree(folder)
        folder.mkdir()
        (folder / "migration.lock").touch()
    before, real = contents(folder), getattr(os, call)
    for step in itertools.count():
        failures = iter([False] * step + [True])

        def failing(*arguments, failures=failures):
            if next(failures, False):
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*arguments)

        monkeypatch.setattr(os, call, failing)
        if main(["restore", backup, "--replace"]) == 0:
            break
        assert "nothing was restored" in capsys.readouterr().err
        assert contents(folder) == before
    assert step > 0
    assert words_in(folder) == {"saved"}


# Five files go out and three come in.
@pytest.mark.parametrize("step", range(8))
def test_a_killed_restore_is_undone_at_the_next_start(folder, backup, step):
    killed = subprocess.run([sys.executable, "-c", KILLED_RESTORE, backup, str(step)], cwd=ROOT)
    assert killed.returncode == 9
    subprocess.run([sys.executable, "-c", "import emcsite.settings"], cwd=ROOT, check=True)
    assert words_in(folder) == {"former"}
    assert not list(folder.glob("replaced-*"))


def test_files_are_whole_when_they_are_synced(folder, tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda handle: synced.append(os.fstat(handle)))
    created_once(tmp_path / "secret", lambda: b"12345")
    assert main(["backup", str(tmp_path / "again.zip")]) == 0
    sizes = [status.st_size for status in synced if stat.S_ISREG(status.st_mode)]
    assert sizes == [5, (tmp_path / "again.zip").stat().st_size]
    assert tmp_path.stat().st_ino in [status.st_ino for status in synced]
