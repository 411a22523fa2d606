"""A real server while another process holds the turn to write, on SQLite and on PostgreSQL."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager

import psycopg
import pytest

from core.paths import DATABASE_FILE
from core.records.write_lock import MOST_HELD_UP, WRITE_LOCK
from tests.support.builders import example

SIGN_IN = """
from django.test import Client
from core.accounts.models import User
client = Client()
client.force_login(User.objects.get())
print(client.cookies["sessionid"].value)
"""
CSRF = "c" * 32


@pytest.fixture(params=["embedded", "deployed"])
def instance(request, monkeypatch):
    monkeypatch.setenv("EMCSITE_WRITE_WAIT_S", "5")
    return request.getfixturevalue(request.param)


@contextmanager
def long_write(instance):
    if url := instance.environment.get("DATABASE_URL"):
        database, begin = psycopg.connect(url), f"SELECT pg_advisory_xact_lock({WRITE_LOCK})"
    else:
        database = sqlite3.connect(instance.folder / "data" / DATABASE_FILE, timeout=60)
        begin = "BEGIN IMMEDIATE"
    with closing(database):
        database.execute(begin)
        # So that a reader wants to stamp its token.
        database.execute("UPDATE accounts_token SET last_used = NULL")
        yield


def test_reads_are_answered_and_writes_are_refused_whole(instance):
    session = instance.run("manage", "shell", "-v0", "-c", SIGN_IN).stdout.strip()
    browser = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
    run_id = instance.submit(example("roof"))
    reader = instance.run("token", "reader", "--role", "viewer").stdout.strip()
    writers = 2 * MOST_HELD_UP + 6

    def write(_number):
        status, answer, headers = instance.exchange(
            "POST", "/api/v1/sites/", {"name": "Refused"}, instance.token
        )
        return status, answer["code"], headers["Retry-After"]

    with long_write(instance), ThreadPoolExecutor(writers + 1) as pool:
        page = pool.submit(instance.exchange, "POST", "/example/", **browser)
        writes = [pool.submit(write, number) for number in range(writers)]
        next(as_completed(writes))
        for path in ("sites/", "changes/", "jobs/", f"assessments/{run_id}/"):
            assert instance.request("GET", f"/api/v1/{path}", token=reader)[0] == 200
        assert instance.request("GET", "/api/v1/sites/", token="wrong")[0] == 401
        for path in ("/sites/", "/jobs/", f"/assessments/{run_id}/", "/conclusions/recalls/"):
            status, text = instance.request("GET", path, **browser)
            assert (status, b"Sign out" in text) == (200, True)
        assert {each.result() for each in writes} == {(503, "busy", "5")}
        status, text, headers = page.result()
        assert (status, headers["Retry-After"]) == (503, "5")
        assert b"Send it again" in text
    instance.api("sites/", {"name": "Saved"})
    assert [site["name"] for site in instance.api("sites/")["results"]] == ["Saved"]
