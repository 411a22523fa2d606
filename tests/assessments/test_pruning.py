from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.jobs import runs
from assessments.actions.jobs.pruning import prune
from assessments.models import Conclusion, Run, ToolRun
from core.records.log import log_change
from core.records.models import Change
from core.webhooks.models import Delivery, Webhook
from sites.actions.register import import_site_file
from tests.support.builders import receiver, site, transmitter

pytestmark = pytest.mark.usefixtures("blank_pages")

QUIET = site([transmitter("T", 437.125)], [receiver("R", 150)])
FEED = "/api/v1/changes/"


def prune_until_now(dry_run=False):
    return prune(timezone.now(), dry_run)


def conclusion_on(run):
    return Conclusion.objects.create(run=run, author=run.author, state="revoked")


def test_only_runs_that_nothing_rests_on_go(users, roof, work, assessed):
    place = import_site_file(users.planner, QUIET | {"name": "Mast"})
    replaced, latest, cancelled = (runs.assess_site(users.planner, place, "gost") for _ in range(3))
    runs.cancel(users.planner, cancelled)
    [first_try], [last_try] = (applications.assess_application(users.planner, roof) for _ in "12")
    uploaded, concluded, searched = (assessed(QUIET) for _ in range(3))
    conclusion_on(concluded)
    ToolRun.objects.create(author=users.planner, run=searched, request={})
    ToolRun.objects.create(author=users.planner, run=uploaded, request={}, finished=timezone.now())
    waiting = runs.start_run(users.planner, QUIET, "gost")
    kept = {latest, last_try, concluded, searched, waiting}

    assert not any(prune(timezone.now() - timedelta(days=1), dry_run=False).values())
    counted = prune_until_now(dry_run=True)
    assert set(Run.objects.all()) == kept | {replaced, cancelled, first_try, uploaded}
    assert (counted["assessments"], counted["runs of planning tools"]) == (4, 1)
    assert prune_until_now() == counted
    assert set(Run.objects.all()) == kept


def test_a_concluded_application_keeps_its_runs_and_its_log(users, roof, work):
    for _ in range(2):
        applications.assess_application(users.planner, roof)
    work()
    conclusion = conclusion_on(roof.runs.first())
    log_change(users.reviewer, conclusion, None, {"state": "issued"})
    prune_until_now()
    assert roof.runs.count() == 2
    left = set(Change.objects.values_list("record_type", flat=True))
    assert left == {"application", "proposal", "conclusion"}


def test_a_delivery_that_is_still_being_tried_stays(db):
    webhook = Webhook.objects.create(url="http://crm.example/", events=[])
    for state in Delivery.State:
        Delivery.objects.create(webhook=webhook, state=state)
    prune_until_now()
    assert Delivery.objects.get().state == "pending"


@pytest.fixture
def api(api_of):
    return api_of("planner")


def add_site(api, name):
    api.post("/api/v1/sites/", {"name": name})
    return Change.objects.first().pk


def labels(answer):
    return [change["label"] for change in answer.json()["results"]]


def test_a_cursor_before_the_pruned_entries_is_told_to_start_again(api):
    behind, caught_up = add_site(api, "A"), add_site(api, "B")
    prune_until_now()
    gone = api.get(FEED, {"after": behind})
    assert (gone.status_code, gone.json()["restart_cursor"]) == (410, caught_up)
    assert f"after={caught_up}" in gone.json()["message"]
    add_site(api, "C")
    assert labels(api.get(FEED, {"after": caught_up})) == ["C"]
    afresh = api.get(FEED)
    assert (labels(afresh), afresh.json()["is_pruned"]) == (["C"], True)


def test_a_filtered_cursor_outlasts_the_pruning_of_other_types(api, api_of):
    cursor = add_site(api, "A")
    api_of("viewer")
    prune_until_now()
    assert api.get(FEED, {"after": cursor, "record_type": "site"}).status_code == 200
    assert api.get(FEED, {"after": cursor}).status_code == 410


def test_a_cursor_past_the_end_is_not_from_this_history(api):
    last = add_site(api, "A")
    statuses = [api.get(FEED, {"after": n}).status_code for n in (last, last + 1, 2**63 - 1)]
    assert statuses == [200, 410, 410]
