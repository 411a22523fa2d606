import pytest

from assessments.actions.applying import apply_proposal
from assessments.actions.jobs.tools import start_tool, tool_result
from assessments.models import ToolRun
from assessments.snapshots import stored_site
from tests.compute.planning.test_tuned_filters import BOTH, repeater
from tests.support.builders import curve, example, receiver, site, transmitter

BAND = {"transmitter": "Paging TX", "from_mhz": "150", "to_mhz": "170", "step_mhz": "1 MHz"}
QUIET = site([transmitter("Paging TX", 160, status="planned")], [receiver("R", 150)], 80)


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("search", BAND, "at worst"),
        ("channel_set", BAND | {"count": 2}, "dB lost"),
        ("powers", {"transmitter": ""}, "Limited by"),
    ],
)
def test_the_tools_show_the_field_estimate(assessed, browser_of, work, name, typed, words):
    planner, run = browser_of("planner"), assessed(QUIET, "field")
    started = planner.post(f"/assessments/{run.pk}/tools/{name}/", typed)
    work()
    assert words in planner.get(started.url).text


def test_power_limits_through_the_api(assessed, api_of, work):
    api, run = api_of("planner"), assessed(example("roof"))
    order = {"assessment": run.pk, "request": {"transmitter": "Paging TX"}}
    job = api.post("/api/v1/tools/powers/", order).json()
    work()
    [limit] = api.get(f"{job['url']}result/").json()["transmitters"]
    assert limit["id"] == "Paging TX"


def test_retuned_filters_reach_the_draft(users, assessed, work):
    run = assessed(repeater(preselector={"centre_mhz": 155, "response": curve((3, 2), (60, 20))}))
    job = start_tool(
        users.planner, "search", run, BOTH | {"from_mhz": 163, "to_mhz": 163, "step_khz": 25}
    )
    work()
    job = ToolRun.objects.get(pk=job.pk)
    application = apply_proposal(users.planner, job, 0)
    work()
    applied = application.runs.first()
    [retuned] = stored_site(applied).receivers
    assert [link.reject_mhz for link in retuned.filters] == [163]
    assert retuned.preselector.centre_mhz == 158
    assert applied.application_verdict == tool_result(job)["best"][0]["verdict"] == "compatible"
