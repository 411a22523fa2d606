"""What a remedy shows is what applying it gives: in a file, an application and the register."""

import pytest
from django.db import transaction
from django.urls import reverse

from assessments.actions import applications
from assessments.actions.applying import apply_proposal
from assessments.actions.jobs.runs import start_run
from assessments.actions.jobs.tools import start_tool, tool_result
from assessments.models import ToolRun
from assessments.snapshots import application_snapshot, site_snapshot
from compute import assess, parse_site
from compute.planning import apply_changes
from compute.planning.remedies.conflicts import fails_in
from compute.planning.remedies.outcomes import offered_in
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from tests.support.builders import example, receiver, site, transmitter
from tests.support.random_sites import random_site


def repeater():
    def branch(mhz):
        return [{"kind": "duplexer", "reject_mhz": mhz, "bandwidth_mhz": 0.2, "rejection_db": 50}]

    sender = transmitter("T", 155, filters=branch(150), status="planned")
    document = site([sender], [receiver("R", 150, filters=branch(155), blocking_range_db=90)], None)
    document["antennas"] = [document["antennas"][0] | {"port_isolation_db": 0}]
    for radio in (*document["transmitters"], *document["receivers"]):
        radio["antenna"] = document["antennas"][0]["id"]
    return document


def remedies_job(users, work, run):
    job = start_tool(users.planner, "remedies", run, {"effort": "quick", "proposals": 8})
    work()
    return ToolRun.objects.get(pk=job.pk)


def check_promise(promise, result, scope):
    assert result["verdict"] == promise["verdict"]
    by_id = {r["id"]: r for r in result["receivers"]}
    assert {name for name, r in by_id.items() if fails_in(scope, r)} == {*promise["still_failing"]}
    for loss in promise["losses"]:
        assert by_id[loss["receiver"]]["loss_db"]["typical"] == pytest.approx(loss["total_db"])


@pytest.mark.slow
@pytest.mark.parametrize("is_registered", [False, True])
@pytest.mark.parametrize(
    ("document", "method"),
    [
        (example("roof"), "gost"),
        (repeater(), "field"),
        (random_site(5, ("T0",)), "gost"),
        (random_site(6, ("T0",)), "field"),
    ],
)
def test_every_remedy_gives_what_it_promised(
    users, work, assessed, document, method, is_registered
):
    if is_registered:
        place = import_site_file(users.planner, document)
        run = start_run(users.planner, site_snapshot(place, method), method, site=place)
        work()
    else:
        run = assessed(document, method)
    job = remedies_job(users, work, run)
    found = tool_result(job)
    assert offered_in(found)
    for number, promise in enumerate(offered_in(found)):
        in_file = assess(apply_changes(parse_site(document), promise["changes"]), method)
        check_promise(promise, in_file, found["scope"])
        assert in_file.get("application_verdict") == promise["application_verdict"]
        with transaction.atomic():
            draft = apply_proposal(users.planner, job, number)
            in_draft = assess(parse_site(application_snapshot(draft, method)), method)
            check_promise(promise, in_draft, found["scope"])
            assert in_draft.get("application_verdict") == promise["draft_verdict"]
            applications.submit(users.planner, draft)
            work()
            applications.decide(users.reviewer, draft, "approve", "As proposed.")
            registered = assess(parse_site(export_site(draft.site)), method)
            failing = [r["id"] for r in in_file["receivers"] if fails_in("site", r)]
            check_promise(promise | {"still_failing": failing}, registered, "site")
            transaction.set_rollback(True)


def test_accepted_remedies_fill_the_conditions_while_they_hold(users, work, assessed, browser_of):
    job = remedies_job(users, work, assessed(example("roof")))
    draft = apply_proposal(users.planner, job, 0)

    def conditions():
        work()
        page = browser_of("planner").get(reverse("conclusion-new", args=[draft.runs.first().pk]))
        return page.context["form"].initial["conditions"]

    assert conditions() == tool_result(job)["remedies"][0]["note"]["text"]
    proposal = draft.proposals.get()
    proposal.frequency_mhz += 0.1
    applications.save_proposal(users.planner, proposal)
    applications.assess_application(users.planner, draft)
    assert conditions() == ""
