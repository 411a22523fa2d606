"""A proposal shows the reservations that it would get, before it is applied."""

import json

import pytest

from assessments.actions import applications
from assessments.actions.applying import apply_proposal
from assessments.actions.examples import open_example_application
from assessments.actions.jobs.tools import proposals_of, start_tool, tool_result
from assessments.models import ToolRun
from assessments.packing import pack
from emcsite.cli import main
from tests.support.builders import example

BAND = {"transmitter": "Paging TX", "from_mhz": 150, "to_mhz": 151, "step_khz": 100}


@pytest.fixture
def first_applied(users, work, browser_of):
    """The tool's page, its first proposal, and the run of the draft that has taken it."""

    def of(draft, tool, request):
        [run] = applications.assess_application(users.planner, draft)
        work()
        job = start_tool(users.planner, tool, run, request)
        work()
        job.refresh_from_db()
        page = browser_of("planner").get(job.get_absolute_url()).text
        apply_proposal(users.planner, job, 0)
        work()
        return page, proposals_of(tool, tool_result(job))[0], draft.runs.first()

    return of


@pytest.mark.slow_unless(tool=["search"])
@pytest.mark.parametrize(
    ("tool", "request_"),
    [("search", BAND), ("channel_set", BAND | {"count": 2}), ("remedies", {"proposals": 1})],
)
def test_a_roof_without_filters_passes_only_with_reservations(roof, first_applied, tool, request_):
    page, proposal, run = first_applied(roof, tool, request_)
    assert run.application_verdict == "compatible"
    assert proposal["reservations"] == run.reservations
    assert "lose more sensitivity than allowed" in page


@pytest.mark.slow
def test_the_bundled_roof_has_a_channel_without_reservation(users, first_applied):
    band = BAND | {"from_mhz": 146, "to_mhz": 174}
    page, proposal, run = first_applied(open_example_application(users.planner), "search", band)
    assert (run.verdict, run.reservations, proposal["reservations"]) == ("compatible", [], [])
    assert "eservations" not in page


@pytest.mark.slow
def test_an_answer_stored_without_them_says_so(roof, first_applied, browser_of):
    first_applied(roof, "search", BAND)
    found = tool_result(job := ToolRun.objects.get())
    for proposal in found["best"]:
        del proposal["reservations"]
    job.store(result=pack(found))
    assert "reservations not looked for" in browser_of("planner").get(job.get_absolute_url()).text


@pytest.mark.parametrize(
    "command",
    [
        ["search", "--radio", "Paging TX", "--from", "150", "--to", "150", "--step", "25"],
        ["remedies", "--proposals", "1"],
    ],
)
def test_the_commands_print_them(tmp_path, capsys, command):
    (path := tmp_path / "roof.json").write_text(json.dumps(example("roof")))
    main([*command, str(path), "--method", "gost"])
    assert "Reservation: The field estimate has" in capsys.readouterr().out
