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
# Stops before the swap until it is given a line.
PAUSED_RESTORE = """
import sys
from emcsite import backups
from emcsite.cli import main
swap_in = backups.swap_in
backups.swap_in = lambda *given: (print(flush=True), input(), swap_in(*given))[-1]
sys.exit(main(["restore", sys.argv[1], "--replace"]))
"""
# Each prints a line when it has the folder, and keeps it until its input ends.
WAIT = "print(flush=True); sys.stdin.read()"
USERS_OF_THE_FOLDER = {
    "gunicorn": f"import sys, emcsite.wsgi; {WAIT}",
    "command": f"import sys, emcsite.cli.instance as i; i.load_settings(); {WAIT}",
    "forked orphan": f"""
import os, sys, time, emcsite.settings
parent = os.getpid()
if os.fork():
    os._exit(0)
while os.getppid() == parent:
    time.sleep(0.01)
{WAIT}""",
}


def started(script, *arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "emcsite.settings"}
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.Popen(command, cwd=ROOT, env=environment, text=True, **pipes)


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
    leave_lock_files(folder)
    return folder


def leave_lock_files(folder):
    for name in ("migration.lock", "in-use.lock"):
        (folder / name).touch()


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


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_busy_server_stops_a_restore_and_a_crashed_one_does_not(tmp_path, migrated_folder):
    restore = ("restore", tmp_path / "backup.zip", "--replace")
    with Instance(migrated_folder) as instance:
        server = instance.serve()
        assert instance.run("backup", tmp_path / "backup.zip").returncode == 0
        with closing(sqlite3.connect(tmp_path / "data" / DATABASE_FILE, timeout=60)) as database:
            # As in a long write: the worker has not reported in, and cannot.
            database.executescript("DELETE FROM jobs_worker; BEGIN IMMEDIATE;")
            refused = instance.run(*restore)
        assert (refused.returncode, "server is running" in refused.stderr) == (2, True)
        assert not list(tmp_path.glob("data/replaced-*"))
        instance.kill(server)
        assert instance.run(*restore).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("user", USERS_OF_THE_FOLDER)
def test_any_process_that_uses_the_folder_stops_a_restore(folder, backup, capsys, user):
    with started(USERS_OF_THE_FOLDER[user]) as process:
        assert process.stdout.readline() == "\n"
        assert main(["restore", backup, "--replace"]) == 2
        assert "stop it first" in capsys.readouterr().err
        assert words_in(folder) == {"former"}
        process.communicate()
    assert main(["restore", backup, "--replace"]) == 0


def test_what_starts_during_a_restore_waits_and_finds_the_restored_state(folder, backup):
    with started(PAUSED_RESTORE, backup) as restore:
        assert restore.stdout.readline() == "\n"
        assert main(["restore", backup, "--replace"]) == 2
        with started("import emcsite.settings as s; print(s.SECRET_KEY)") as newcomer:
            assert "Waiting for the restore" in newcomer.stderr.readline()
            restore.communicate("\n")
            assert newcomer.communicate()[0] == "saved\n"
    assert restore.returncode == 0


def test_a_backup_gives_up_on_a_restore_that_does_not_end(folder, backup, monkeypatch, capsys):
    monkeypatch.setattr("emcsite.folder_lock.LONGEST_WAIT_S", 0)
    with started(PAUSED_RESTORE, backup) as restore:
        assert restore.stdout.readline() == "\n"
        assert main(["backup", str(folder.parent / "later.zip")]) == 2
        restore.kill()
    assert "a restore is still under way" in capsys.readouterr().err
    assert main(["backup", str(folder.parent / "later.zip")]) == 0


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
        leave_lock_files(folder)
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
@pytest.mark.slow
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
