"""Which runs still speak for the register, and so can carry a conclusion."""

import pytest
from django.core.exceptions import ValidationError

from assessments.actions import applications, conclusions
from assessments.actions.jobs import runs
from assessments.models import Conclusion
from assessments.snapshots import site_snapshot
from core.errors import ConflictError
from core.records.actions import save_record
from sites.actions.register import delete_site, import_site_file
from sites.models import Assignment
from tests.support.builders import receiver, site, transmitter

pytestmark = pytest.mark.usefixtures("blank_pages")

CLEAR_MHZ = 151.0
QUIET = site([transmitter("T", 437.125)], [receiver("R", 150)])


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def ask(users):
    def conclusion(run, **terms):
        return conclusions.request_conclusion(users.reviewer, Conclusion(run=run, **terms))

    return conclusion


@pytest.fixture
def clear(users, roof):
    proposal = roof.proposals.get()
    proposal.frequency_mhz = CLEAR_MHZ
    applications.save_proposal(users.planner, proposal)
    return roof


@pytest.fixture
def site_run(users, work):
    def finished(name):
        place = import_site_file(users.planner, QUIET | {"name": name})
        run = runs.start_run(users.planner, site_snapshot(place, "gost"), "gost", site=place)
        work()
        return run

    return finished


@pytest.mark.slow_unless(approved=[False])
@pytest.mark.parametrize("approved", [False, True])
@pytest.mark.parametrize(
    ("methods", "options"), [(["group"], {}), (["gost"], {"gost": {"max_order": 2}})]
)
def test_a_run_by_a_dropped_method_or_option_carries_none(
    users, clear, work, ask, methods, options, approved
):
    clear.methods, clear.options = methods, options
    applications.save_application(users.planner, clear)
    [lenient] = applications.assess_application(users.planner, clear)
    clear.methods, clear.options = ["gost"], {}
    applications.submit(users.planner, applications.save_application(users.planner, clear))
    work()
    if approved:
        applications.decide(users.reviewer, clear, "approve")
    with pytest.raises(ConflictError, match="has changed"):
        ask(lenient)
    assert ask(clear.runs.first(), outcome="positive").state == "pending"


def test_only_a_change_of_its_own_radio_bars_an_approved_application(users, clear, work, ask):
    applications.submit(users.planner, clear)
    work()
    applications.decide(users.reviewer, clear, "approve")
    victim = Assignment.objects.get(name="Ambulance RX")
    victim.frequency_mhz = CLEAR_MHZ
    save_record(users.planner, victim)
    assert ask(clear.runs.first()).state == "pending"
    own = Assignment.objects.get(name=clear.proposals.get().name)
    own.power_dbw = 30
    save_record(users.planner, own)
    with pytest.raises(ConflictError, match="contradict the register"):
        ask(clear.runs.first())


def test_a_deleted_sites_run_does_not_pass_as_an_uploaded_file(users, site_run, ask):
    run = site_run("Mast")
    delete_site(users.planner, run.site, with_assignments=True)
    with pytest.raises(ConflictError, match="has changed"):
        ask(run)


def test_a_returned_application_gets_none(users, clear, work, ask):
    applications.submit(users.planner, clear)
    work()
    applications.decide(users.reviewer, clear, "return", "Give the owner")
    with pytest.raises(ConflictError, match="Submit"):
        ask(clear.runs.first())


@pytest.mark.parametrize("decision", ["reject", "return"])
def test_a_positive_conclusion_stands_in_the_way_of_a_refusal(users, clear, work, ask, decision):
    applications.submit(users.planner, clear)
    work()
    ask(clear.runs.first())
    with pytest.raises(ConflictError, match="Revoke"):
        applications.decide(users.reviewer, clear, decision, "No")


def test_only_a_conclusion_for_the_same_site_is_superseded(site_run, ask):
    first, second = site_run("Mast"), site_run("Roof")
    old = ask(first)
    old.state = Conclusion.State.ISSUED
    with pytest.raises(ValidationError, match="another site"):
        ask(second, supersedes=old, superseding_reason="New data")
    assert ask(first, supersedes=old, superseding_reason="New data").supersedes == old
