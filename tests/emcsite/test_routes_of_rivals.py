"""Every route, for the applicants of two rival organisations."""

import io
import re
import zipfile
from html import unescape
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.urls import get_resolver

from assessments.conclusions.signature import attachments
from assessments.models import Ending, Renewal
from core.jobs.models import Task
from core.organisations.tenant_scope import ClosedToApplicants
from tests.emcsite.test_routes import ANYONE, PAGES, named, routes
from tests.support.rivals import SECRET, dealings, draft_of_a_station, shared_tower

# The pages that serve applicants, by the kind of record that the id in their path names. Those of
# no kind are lists, or show what all share. Any other page must refuse them.
SERVED_PAGES = {
    **named(None, "home changes jobs sites assignments cards applications runs conclusions"),
    **named(None, "change-password tokens second-step second-factor separation typical-values"),
    **named("site", "site application-new"),
    "antenna": "antenna",
    "assignment": "assignment",
    "card": "card",
    "token-revoke": "token",
    **named("application", "application application-edit application-delete application-assess"),
    **named("application", "application-submit application-unamend application-comment"),
    **named("application", "proposal-new station-propose"),
    **named("station", "station station-edit station-copy station-channel station-delete"),
    "proposed-antenna-edit": "proposed_antenna",
    **named("station", "station-apply-change station-apply-renew station-apply-end"),
    **named("assignment", "assignment-apply-change assignment-apply-renew assignment-apply-end"),
    "application-withdraw": "application",
    "proposal-antenna": "proposal",
    "renewal-delete": "renewal",
    "ending-delete": "ending",
    **named("proposal", "proposal-edit proposal-delete"),
    **named("run", "run run-progress run-cancel run-retry run-receiver run-budget run-findings"),
    **named("run", "run-estimate run-measure run-compare run-export tool-new job-cancel"),
    **named("run", "run-spectrum run-what-if run-propose"),
    **named("tool", "tool tool-progress tool-cancel tool-apply what-if-answer"),
    **named("conclusion", "conclusion conclusion-pdf signature"),
    **named("conclusion", "conclusion-test conclusion-notice"),
}
# The API's resources that applicants read, and of those, the ones that they also write.
READ_RESOURCES = {
    **named(None, "changes jobs"),
    "sites": "site",
    "antennas": "antenna",
    "frequency-ranges": "site",
    "assignments": "assignment",
    "equipment": "card",
    "organisations": "organisation",
    "conclusions": "conclusion",
}
WRITTEN_RESOURCES = {
    "applications": "application",
    "proposals": "proposal",
    "renewals": "renewal",
    "endings": "ending",
    "stations": "station",
    "comments": "comment",
    "assessments": "run",
    "tools": "tool",
    "tokens": "token",
}
API_EXCEPTIONS = {
    **named(False, "api-applications-decide api-assessments-conclusion api-sites-site-file"),
    "api-applications-approve-and-issue": False,
    "api-applications-rivals": False,
    "api-stations-end": False,
    **named(True, "api-conclusions-tests api-conclusions-notice"),
    **named(True, "api-users-me api-verification-list"),
}
SHARED_KINDS = (None, "site", "antenna")
# What to put for the other parts of a path, where any value would not do.
PATH_VALUES = {
    "proposal-new": {"kind": ["transmitter", "receiver"]},
    "job-cancel": {"kind": ["assessment"]},
    "run-export": {"what": ["site.json", "result.json", "findings.csv", "result.xlsx"]},
    "tool-new": {"name": ["search", "remedies", "channel_set", "powers", "suspects"]},
}
QUERIES = {
    **named("receiver=R&transmitter=New", "run-receiver run-budget api-assessments-budget"),
    "run-compare": "with={uploaded}",
    "api-assessments-compare": "other={uploaded}",
}


@pytest.fixture
def world(rivals, settings, tmp_path, work):
    """South's jobs are left in the queue, where North could look for them."""
    settings.DATA_DIR = tmp_path
    tower = shared_tower(rivals)
    south = dealings(rivals, rivals.south, tower, SECRET)
    south_jobs = _hold_the_queue()
    north = dealings(rivals, rivals.north, tower, "New")
    work()
    south_jobs()
    drafts = {}
    for side, user, name in ((north, "north", "Next"), (south, "south", f"{SECRET} 2")):
        side.site, side.antenna = tower, tower.antenna_set.first()
        unsent = draft_of_a_station(getattr(rivals, user), tower, name)
        side.proposed_antenna = unsent["proposed_antenna"]
        asked = {"assignment": side.assignment, "name": side.assignment.name}
        side.renewal = Renewal.objects.create(application=unsent["application"], **asked)
        side.ending = Ending.objects.create(
            application=unsent["application"], reason=f"{name} leaves", **asked
        )
        drafts[f"{user}_draft"] = SimpleNamespace(**vars(side) | unsent)
    return SimpleNamespace(north=north, south=south, **drafts)


def _hold_the_queue():
    """Takes the tasks out of the queue, and gives a function that puts them back."""
    tasks = list(Task.objects.all())
    Task.objects.all().delete()
    return lambda: Task.objects.bulk_create(tasks)


def served_routes():
    """Each route's name, the methods that serve applicants, and its kind of record."""
    for name, path, actions in routes():
        if not actions:
            if name in SERVED_PAGES:
                yield name, ("get", "post"), SERVED_PAGES[name]
        elif methods := [m for m in actions if m != "head" and is_served(name, path, m)]:
            kinds = READ_RESOURCES | WRITTEN_RESOURCES
            yield name, methods, kinds.get(path.split("/")[3])


def is_served(name, path, method):
    resource = path.split("/")[3]
    is_read = method in ("get", "head") and resource in READ_RESOURCES
    return API_EXCEPTIONS.get(name, is_read or resource in WRITTEN_RESOURCES)


def paths_of(name, kind, side):
    """A route's paths for one side's records."""
    [(template, parts)] = get_resolver().reverse_dict[name][0]
    paths = [{}]
    for part in parts:
        record = getattr(side, kind if part == "pk" else part.removesuffix("_id"), None)
        values = PATH_VALUES.get(name, {}).get(part, [record.pk if record else 1])
        paths = [path | {part: value} for path in paths for value in values]
    query = QUERIES.get(name, "").format(uploaded=side.uploaded.pk)
    return [(f"/{template % path}?{query}", "pk" in parts) for path in paths]


def readable(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if content.startswith(b"PK"):
        workbook = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(workbook.read, workbook.namelist()))
    if content.startswith(b"%PDF"):
        content = b"".join(attachments(content).values())
    return content.decode(errors="replace")


@pytest.mark.slow
def test_a_route_refuses_applicants_unless_it_is_listed(rivals, browser_of, api_of):
    browser, api = browser_of("north"), api_of("north")
    assert SERVED_PAGES.keys() <= PAGES.keys()
    for name, path, actions in routes():
        if not actions and PAGES[name] == ANYONE:
            continue
        for method in list(actions or ("get", "post")):
            status = getattr(api if actions else browser, method)(path).status_code
            is_open = is_served(name, path, method) if actions else name in SERVED_PAGES
            assert (status != 403) == is_open, (name, method, status)


def test_a_page_without_a_guard_refuses_applicants(rivals):
    def ask_as(user):
        ClosedToApplicants(print).process_view(SimpleNamespace(user=user), lambda request: None)

    ask_as(rivals.viewer)
    ask_as(AnonymousUser())
    with pytest.raises(PermissionDenied):
        ask_as(rivals.north)


@pytest.mark.usefixtures("blank_pages")
@pytest.mark.slow
def test_no_route_shows_an_applicant_anything_of_its_rival(world, browser_of, api_of):
    browser, api = browser_of("north"), api_of("north")
    links, shown = {}, 0
    for name, methods, kind in served_routes():
        client = api if name.startswith("api-") else browser
        theirs = {*paths_of(name, kind, world.south), *paths_of(name, kind, world.south_draft)}
        for path, is_of_a_record in sorted(theirs):
            for method in methods if is_of_a_record and kind not in SHARED_KINDS else ():
                # Pages that only take POST say so before they look for the record.
                status = getattr(client, method)(path).status_code
                assert status == 404 or (status, method) == (405, "get"), (path, method, status)
        ours = {*paths_of(name, kind, world.north), *paths_of(name, kind, world.north_draft)}
        for path, _ in sorted(ours) if "get" in methods else ():
            response = client.get(path)
            text = readable(response)
            assert response.status_code in (200, 302, 403, 404, 405, 409), path
            assert SECRET not in text, path
            assert "South Radio" not in text, path
            shown += response.status_code == 200
            links |= dict(re.findall(r'<a [^>]*href="(/[^"?#]*)([^"#]*)', unescape(text)))
    assert shown > 70
    # No page leads an applicant to a refusal.
    assert [link for link in links if browser.get(link + links[link]).status_code == 403] == []

    south = world.south
    for path in (
        f"/assessments/{world.north.run.pk}/compare/?with={south.run.pk}",
        f"/assessments/{world.north.run.pk}/tools/suspects/?after={south.tool.pk}",
        f"/assessments/{south.uploaded.pk}/",
        f"/antennas/{south.proposed_antenna.pk}/",
        f"/stations/{south.station.pk}/copy/?application={world.north_draft.application.pk}",
    ):
        assert browser.get(path).status_code == 404, path
    for path in (
        f"/changes/?scope=application:{south.application.pk}",
        f"/changes/?scope=site:{south.site.pk}",
        f"/stations/{world.north.station.pk}/copy/?application={world.north_draft.application.pk}",
        f"/assignments/?site={south.site.pk}",
        "/equipment/?q=filter",
    ):
        assert SECRET not in readable(browser.get(path)), path
    assert api.get(f"/api/v1/antennas/?external_id={SECRET} antenna").status_code == 403
    assert api.get(f"/api/v1/assignments/?owner__icontains={SECRET}").data["count"] == 0
    assert api.get(f"/api/v1/comments/?application={south.application.pk}").data["count"] == 0
    compared = f"/api/v1/assessments/{world.north.run.pk}/compare/?other={south.run.pk}"
    assert api.get(compared).status_code == 404

    # The same requests do show South its own, so the marks are there to be found.
    own = api_of("south")
    assert [client.get("/api/v1/jobs/").data["count"] for client in (api, own)] == [0, 2]
    for resource in ("changes", "stations", "assignments", "equipment", "applications", "comments"):
        assert SECRET in readable(own.get(f"/api/v1/{resource}/")), resource
