"""Simultaneous and chunked requests, under Waitress on SQLite and Gunicorn on PostgreSQL."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPResponse
from urllib.parse import urlencode

import pytest

from tests.deployed.test_long_write import CSRF, SIGN_IN
from tests.support.builders import receiver, site, transmitter


@pytest.fixture(params=["embedded", "deployed"])
def instance(request):
    return request.getfixturevalue(request.param)


def send(instance, method, path, body, headers):
    """A body that is a list goes in chunks. A redirect is not followed."""
    with closing(HTTPConnection("127.0.0.1", instance.port, timeout=60)) as connection:
        connection.request(method, path, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.getheader("Location"), answer.read().decode()


def test_simultaneous_clicks_take_effect_once_and_land_alike(instance):
    session = instance.run("manage", "shell", "-v0", "-c", SIGN_IN).stdout.strip()
    headers = {
        "Cookie": f"sessionid={session}; csrftoken={CSRF}",
        "Content-Type": "application/x-www-form-urlencoded",
    }

    def clicked(path, fields):
        page = send(instance, "GET", path, None, headers)[2]
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page)[1]
        body = urlencode(fields | {"csrfmiddlewaretoken": token})
        with ThreadPoolExecutor(8) as pool:
            answers = set(pool.map(lambda _: send(instance, "POST", path, body, headers), range(8)))
        [answer] = answers
        return answer

    assert clicked("/sites/new/", {"name": "Hill"})[:2] == (302, "/sites/1/")
    assert instance.api("sites/")["count"] == 1
    status, _, page = clicked("/account/tokens/", {"name": "Clicked", "days": 1})
    assert (status, "emc_" in page) == (200, True)
    assert [token["name"] for token in instance.api("tokens/")["results"]].count("Clicked") == 1
    assert "Traceback" not in instance.log


def test_a_chunked_body_is_read_whole_or_refused(instance):
    if "DATABASE_URL" in instance.environment:
        instance.worker()
    run_id = instance.submit(site([transmitter("T", 437.125)], [receiver("R", 150)]))
    instance.result(run_id)
    path = f"/api/v1/assessments/{run_id}/conclusion/"
    headers = {"Authorization": f"Bearer {instance.token}", "Content-Type": "application/json"}

    status, _, answer = send(instance, "POST", path, [b'{"is_draft"', b": true}"], headers)
    assert (status, json.loads(answer)["is_draft"]) == (202, True)
    assert send(instance, "POST", path, [b" " * 2**20] * 25 + [b"{}"], headers)[0] == 413

    lines = [f"POST {path} HTTP/1.1", "Host: localhost", "Transfer-Encoding: chunked"]
    lines += [f"{name}: {value}" for name, value in headers.items()]
    with socket.create_connection(("127.0.0.1", instance.port), timeout=60) as connection:
        connection.sendall("\r\n".join([*lines, "", "no size", "{}", "0", "", ""]).encode())
        with HTTPResponse(connection) as broken:
            broken.begin()
            # Waitress refuses it by itself.
            assert broken.status == (411 if "DATABASE_URL" in instance.environment else 400)
    assert instance.api("conclusions/")["count"] == 1
