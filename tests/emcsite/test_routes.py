"""Every route, for a stranger and each role of the authority. Applicants have a file beside."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver
from rest_framework.test import APIClient

from core.accounts.models import Role

pytestmark = pytest.mark.slow

ANYONE, VIEWER, PLANNER, REVIEWER, ADMINISTRATOR = range(5)
CALLERS = [None, *Role.values[:4]]


def named(role, names):
    return dict.fromkeys(names.split(), role)


# The lowest role that each page admits. A new route fails the test until it is listed.
PAGES = {
    **named(ANYONE, "healthz readyz set-language set-up sign-in verify verify-link"),
    **named(ANYONE, "api-schema api-docs api-unknown"),
    **named(ANYONE, "sign-out password-forgotten password-choose"),
    **named(VIEWER, "second-step second-factor"),
    **named(ADMINISTRATOR, "user-invite user-clear-factor"),
    **named(VIEWER, "home change-password tokens token-revoke changes cards card"),
    **named(VIEWER, "sites site site-export assignments assignment antenna applications"),
    **named(VIEWER, "application runs run run-progress run-receiver run-budget run-findings"),
    **named(VIEWER, "run-compare run-export conclusions conclusion conclusion-pdf signature"),
    **named(PLANNER, "card-new card-edit card-copy card-delete site-new site-import site-edit"),
    **named(PLANNER, "site-delete site-assess open-example run-cancel run-retry conclusion-new"),
    **{
        f"{part}-{verb}": PLANNER
        for part in (
            "antenna",
            "assignment",
            "isolation",
            "frequencyrange",
            "application",
            "proposal",
        )
        for verb in ("new", "edit", "delete")
    },
    "station": VIEWER,
    **named(PLANNER, "station-apply-change station-apply-renew station-apply-end"),
    **named(PLANNER, "assignment-apply-change assignment-apply-renew assignment-apply-end"),
    **named(PLANNER, "application-withdraw proposal-antenna renewal-delete ending-delete"),
    **named(PLANNER, "assignment-end station-end"),
    **named(PLANNER, "station-new station-propose station-edit station-copy station-channel"),
    **named(PLANNER, "station-delete proposed-antenna-edit typical-values"),
    **named(PLANNER, "antenna-values antenna-undo assignment-values assignment-undo"),
    **named(PLANNER, "run-estimate run-measure"),
    **named(PLANNER, "application-assess application-submit"),
    **named(VIEWER, "tool tool-progress table site-table site-gaps"),
    **named(PLANNER, "tool-new separation tool-cancel tool-apply application-unamend"),
    **named(PLANNER, "start-site start-application application-import"),
    "run-spectrum": VIEWER,
    **named(PLANNER, "run-what-if run-propose what-if-answer"),
    "jobs": VIEWER,
    "organisation-menu": VIEWER,
    **named(PLANNER, "application-comment site-archive"),
    **named(ADMINISTRATOR, "organisations organisation organisation-new organisation-edit"),
    **named(ADMINISTRATOR, "organisation-delete user-hand-over"),
    "job-cancel": PLANNER,
    **named(PLANNER, "conclusion-test conclusion-notice"),
    **named(PLANNER, "import import-mapping site-supply"),
    **named(REVIEWER, "application-decide conclusion-revoke signature-new"),
    **named(ADMINISTRATOR, "users user-new user-edit issuer recalls unsent-mail"),
    **named(ADMINISTRATOR, "webhooks webhook-new webhook-edit webhook-delete"),
}
# The lowest roles that read and change each resource, and the routes that differ from theirs.
RESOURCES = {
    **named((VIEWER, PLANNER), "equipment sites antennas isolations frequency-ranges assignments"),
    **named((VIEWER, PLANNER), "applications proposals assessments changes tools imports"),
    **named((ADMINISTRATOR, ADMINISTRATOR), "users webhooks deliveries recalls"),
    **named((VIEWER, PLANNER), "stations renewals endings"),
    "conclusions": (VIEWER, REVIEWER),
    "jobs": (VIEWER, PLANNER),
    "comments": (VIEWER, PLANNER),
    "handovers": (ADMINISTRATOR, ADMINISTRATOR),
    "organisations": (VIEWER, ADMINISTRATOR),
    "issuer": (VIEWER, ADMINISTRATOR),
    "tokens": (VIEWER, VIEWER),
    "verification": (ANYONE, ANYONE),
}
EXCEPTIONS = {
    "api-applications-approve-and-issue": REVIEWER,
    "api-applications-decide": REVIEWER,
    "api-applications-rivals": REVIEWER,
    "api-users-me": VIEWER,
    **named(PLANNER, "api-conclusions-tests api-conclusions-notice"),
}


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + re.sub(r"\(\?P<.*?\)|<.*?>", "999999", str(pattern.pattern)).strip("^$")
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, path)
        else:
            yield pattern.name, path, getattr(pattern.callback, "actions", None)


@pytest.mark.parametrize("level", range(5), ids=lambda level: CALLERS[level])
def test_each_page_admits_only_its_roles(browser_of, level):
    pages = [(name, path) for name, path, actions in routes() if not actions]
    assert {name for name, _ in pages} == PAGES.keys()
    client = browser_of(CALLERS[level]) if level else Client()
    for name, path in pages:
        for method in ("get", "post"):
            if level and not client.cookies["sessionid"].value:
                # The last request signed out.
                client = browser_of(CALLERS[level])
            response = getattr(client, method)(path)
            is_refused = response.status_code == 403 or "/sign-in/?next" in response.get(
                "Location", ""
            )
            needed = PLANNER if (name, method) == ("home", "post") else PAGES[name]
            if (name, method) != ("api-schema", "post"):
                assert is_refused == (level < needed), (name, method, response.status_code)


@pytest.mark.parametrize("read_only", [False, True])
@pytest.mark.parametrize("level", range(5), ids=lambda level: CALLERS[level])
def test_each_api_route_admits_only_its_roles(api_of, level, read_only):
    client = api_of(CALLERS[level], is_read_only=read_only) if level else APIClient()
    for name, path, actions in routes():
        for method in list(actions or ()):
            changes = method not in ("get", "head")
            needed = EXCEPTIONS.get(name, RESOURCES[path.split("/")[3]][changes])
            status = getattr(client, method)(path).status_code
            if level < needed or (read_only and changes and needed):
                assert status == (403 if level else 401), (name, method)
            else:
                assert status not in (401, 403, 500), (name, method)
