import hmac
import json
from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions import applications
from core.jobs.models import Task
from core.webhooks.models import EVENTS
from tests.support.builders import example
from tests.support.certificates import local_server


@pytest.fixture
def api(api_of):
    return api_of("administrator")


def hook(api, settings, address):
    settings.WEBHOOK_HOSTS = [address.removeprefix("http://")]
    return api.post(
        "/api/v1/webhooks/", {"url": f"{address}/in?a=1", "events": list(EVENTS)}
    ).json()


@pytest.mark.usefixtures("blank_pages")
def test_events_arrive_signed_but_never_a_drafts(users, api, settings, assessed, work, roof):
    with local_server(lambda body: (204, {}, b"")) as (address, seen):
        secret = hook(api, settings, address)["secret"]
        applications.assess_application(users.planner, roof)
        run = assessed(example("course-example"), "course")
        conclusion = api.post(f"/api/v1/assessments/{run.pk}/conclusion/").json()["url"]
        work()
        api.post(f"{conclusion}revoke/", {"reason": "In error"})
        work()
    assert [json.loads(body)["event"] for _, _, body in seen] == list(EVENTS)
    assert json.loads(seen[0][2])["data"]["verdict"] == "incompatible"
    for path, headers, body in seen:
        signed = headers["X-EMCSite-Timestamp"].encode() + b"." + body
        expected = hmac.new(secret.encode(), signed, "sha256").hexdigest()
        assert (path, headers["X-EMCSite-Signature"]) == ("/in?a=1", f"sha256={expected}")


def test_a_redirect_is_not_followed_but_retried_ever_later(api, settings, assessed, work):
    with local_server(lambda body: (307, {"Location": "/elsewhere"}, b"")) as (address, seen):
        hook(api, settings, address)
        assessed(example("roof"))
        waits = []
        while task := Task.objects.first():
            waits.append(task.not_before - timezone.now())
            Task.objects.update(not_before=timezone.now() - timedelta(seconds=1))
            work()
    assert waits == sorted(waits)
    assert [path for path, _, _ in seen] == ["/in?a=1"] * 9
    [delivery] = api.get("/api/v1/deliveries/").json()["results"]
    assert (delivery["state"], [a["status"] for a in delivery["attempts"]]) == ("failed", [307] * 9)


def test_a_host_taken_off_the_list_gets_nothing(api, settings, assessed, browser_of):
    with local_server(lambda body: (200, {}, b"")) as (address, seen):
        hook(api, settings, address)
        settings.WEBHOOK_HOSTS = []
        assessed(example("roof"))
    assert seen == []
    assert "not in EMCSITE_WEBHOOK_HOSTS" in browser_of("administrator").get("/webhooks/").text


@pytest.mark.parametrize(
    "url",
    [
        "http://other.invalid/",
        "http://registry.invalid:81/",
        "http://registry.invalid@other.invalid/",
        "http://registry.invalid.other.invalid/",
        "ftp://registry.invalid/",
    ],
)
def test_only_listed_hosts_can_be_set(api, settings, url):
    settings.WEBHOOK_HOSTS = ["registry.invalid:80"]
    assert api.post("/api/v1/webhooks/", {"url": url, "events": list(EVENTS)}).status_code == 400
