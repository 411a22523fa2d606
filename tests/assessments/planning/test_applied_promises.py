"""Whatever a tool proposes, from whichever result, Apply gives a draft with what was promised."""

import random

import pytest
from django.db import transaction

from assessments.actions import applications, what_if
from assessments.actions.applying import apply_proposal
from assessments.actions.jobs.runs import assess_site, start_run
from assessments.actions.jobs.tools import proposals_of, start_tool, tool_result
from assessments.actions.measuring import assess_by_estimate
from assessments.models import Application
from assessments.snapshots import application_snapshot, stored_result, stored_site
from compute.assessment import METHODS
from core.errors import ConflictError
from core.records.actions import save_record
from sites.actions.register import import_site_file
from sites.models import Site
from tests.support.builders import curve, example, receiver, site, transmitter

BAND = {"from_mhz": 151, "to_mhz": 157, "step_khz": 1500}
KINDS = [(kind, m) for kind in ("file", "site", "application") for m in METHODS]


def crowded_site(rng):
    """T0 blocks R0. P0 and P1 are planned, and P1 may be on R1's channel."""
    narrow = {"response": curve((3, 2), (60, 16))}
    transmitters = [
        transmitter("T0", 150.9, power_dbw=rng.uniform(-4, 4)),
        transmitter("P0", 152, power_dbw=rng.uniform(-25, -10), status="planned"),
        transmitter("P1", rng.choice([140, 170]), power_dbw=-20, status="planned"),
    ]
    receivers = [
        receiver("R0", 150, blocking_range_db=90, preselector=narrow),
        receiver("R1", 140, selectivity_db_by_transmitter=rng.choice([None, {"T0": 90}])),
    ]
    transmitters[0]["assumed"] = rng.choice([[], ["power_dbw"]])
    return site(transmitters, receivers, isolation_db=rng.choice([44, 50]))


@pytest.fixture
def result_of(users, work):
    """A finished run of a document: as a file, a site, an application, or aside from one."""

    def run(document, kind, method):
        user = users.planner
        place = None if kind == "file" else import_site_file(user, document)
        if kind == "file":
            started = start_run(user, document, method)
        elif kind == "site":
            started = assess_site(user, place, method)
        else:
            draft = Application(site=place, title="New", methods=[method])
            applications.save_application(user, draft, take_planned=True)
            [started] = applications.assess_application(user, draft)
            if kind == "aside":
                started = assess_by_estimate(user, started)
        work()
        started.refresh_from_db()
        return started

    return run


@pytest.fixture
def used(users, work):
    def tool(name, run, request):
        job = start_tool(users.planner, name, run, request)
        work()
        job.refresh_from_db()
        return job

    return tool


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize(("kind", "method"), [*KINDS, ("aside", "gost")])
def test_each_tool_keeps_its_promise(users, work, result_of, used, kind, method):
    rng = random.Random(f"{kind} {method}")
    run = result_of(crowded_site(rng), kind, method)

    def outcome(apply, *arguments):
        with transaction.atomic():
            draft = apply(users.planner, *arguments)
            work()
            result = stored_result(draft.runs.filter(method=run.method).first())
            transaction.set_rollback(True)
        return result

    requests = {
        "search": BAND | {"transmitter": rng.choice(["T0", "P0"]), "proposals": 1},
        "channel_set": BAND | {"transmitter": rng.choice(["T0", "P0"]), "count": 2},
        "remedies": {"effort": "quick", "proposals": 4, "scope": "site"},
    }
    applied = 0
    for tool, request in requests.items():
        job = used(tool, run, request)
        if not (offered := proposals_of(tool, tool_result(job))):
            continue
        promise = offered[number := rng.randrange(len(offered))]
        result, applied = outcome(apply_proposal, job, number), applied + 1
        assert result["application_verdict"] == promise.get("draft_verdict", promise["verdict"])
        assert result["reservations"] == promise.get("reservations", result["reservations"])
        if tool == "remedies":
            assert result["verdict"] == promise["verdict"]
    assert applied >= 2

    change = {"transmitter": rng.choice(["T0", "P0"]), "power_dbw": -30, "h_m": 25}
    promised = what_if.ask(users.planner, run, change)["result"]
    result = outcome(what_if.propose, run, change)
    for key in ("verdict", "application_verdict", "reservations"):
        assert result[key] == promised[key]
    assert _by_receiver(result) == _by_receiver(promised)


def _by_receiver(result):
    return {r["id"]: (r["verdict"], r.get("loss_db")) for r in result["receivers"]}


def test_a_search_on_a_site_counts_its_other_planned_radio(users, work, result_of, used):
    planned = [transmitter("P0", 160, status="planned"), transmitter("P1", 150, status="planned")]
    run = result_of(site(planned, [receiver("R", 150)], isolation_db=90), "site", "gost")
    job = used("search", run, BAND | {"transmitter": "P0"})
    assert tool_result(job)["best"][0]["verdict"] == "incompatible"
    draft = apply_proposal(users.planner, job, 0)
    work()
    assert draft.runs.get().application_verdict == "incompatible"
    draft.site.assignment_set.get(name="P1").delete()
    assert len(application_snapshot(draft, "gost")["transmitters"]) == 1


def test_a_copy_has_what_still_waits_for_its_original(users, work, result_of, used):
    run = result_of(site([transmitter("T", 160)], [receiver("R", 140)], 90), "site", "gost")
    draft = what_if.propose(users.planner, run, {"transmitter": "T", "power_dbw": -7})
    work()
    job = used("channel_set", draft.runs.get(), BAND | {"transmitter": "T", "count": 2})
    apply_proposal(users.planner, job, 0)
    assert [t.power_dbw for t in stored_site(draft.runs.first()).transmitters] == [-7, -7]


@pytest.fixture
def two_drafts(users, result_of, used):
    document = {key: value for key, value in example("roof").items() if key != "location"}
    band = {"transmitter": "Paging TX", "from_mhz": 150, "to_mhz": 170, "step_khz": 1000}
    job = used("search", result_of(document, "file", "gost"), band)
    return job, [apply_proposal(users.planner, job, number) for number in (0, 1)]


def test_two_applies_from_one_file_share_one_site(users, two_drafts):
    job, (first, second) = two_drafts
    assert Site.objects.count() == 1
    promised = [channel["frequency_mhz"] for channel in tool_result(job)["best"][:2]]
    assert [draft.proposals.get().frequency_mhz for draft in (first, second)] == promised
    planned = first.site.assignment_set.filter(status="planned")
    applications.delete_application(users.planner, first)
    assert not planned.exists()
    applications.delete_application(users.planner, second)
    assert planned.get().name == "Paging TX"
    assert apply_proposal(users.planner, job, 0).proposals.count() == Site.objects.count() == 1


def test_a_file_does_not_speak_for_its_site_once_that_has_changed(users, two_drafts):
    job, (first, _second) = two_drafts
    radio = first.site.assignment_set.filter(kind="transmitter").first()
    radio.power_dbw = 1
    save_record(users.planner, radio)
    with pytest.raises(ConflictError, match="registered site"):
        apply_proposal(users.planner, job, 0)
    assert (Site.objects.count(), Application.objects.count()) == (1, 2)
