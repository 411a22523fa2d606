import json
from pathlib import Path

import pytest

from assessments.models import ToolRun
from assessments.packing import pack, unpack
from emcsite.cli import main
from tests.support.builders import ROOT

ROOF = str(ROOT / "examples" / "sites" / "roof.json")
COMMAND = ["suspects", ROOF, "--method", "gost", "--receiver", "Ambulance RX"]
TYPED = {
    "receiver": "Ambulance RX",
    "max_order": 5,
    "width_mhz": "30 kHz",
    "level_dbw": "-90 dBm",
    "heard_1": "False",
    "off_1": ["Paging TX"],
    "attenuation_db": "6",
    "drop_db": "18",
    "filter_helped": "True",
    "isolator_failed": ["Paging TX"],
}
FLAGS = [
    *("--width", "30", "--level-dbm", "-90", "--quiet", "Paging TX=off"),
    *("--attenuator", "6", "18", "--filter-helped", "yes", "--isolator-helped", "Paging TX=no"),
]


@pytest.fixture
def address(assessed):
    return f"/assessments/{assessed(json.loads(Path(ROOF).read_text()), 'gost').pk}/tools/suspects/"


def test_page_api_and_command_give_one_answer(address, browser_of, api_of, work, capsys):
    planner, api = browser_of("planner"), api_of("planner")
    page = planner.post(address, TYPED).url
    job = ToolRun.objects.get()
    order = {"assessment": job.run_id, "request": job.request}
    started = api.post("/api/v1/tools/suspects/", order, format="json").json()
    work()
    assert main([*COMMAND, *FLAGS, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert api.get(f"/api/v1/tools/{started['id']}/result/").json() == printed
    shown = planner.get(page)
    assert shown.context["result"] == printed
    assert printed["explanations"][0]["mechanism"] == "receiver_intermod"
    assert "It stopped with Paging TX off." in shown.text

    again = planner.get(f"{address}?after={job.pk}").context["form"]
    planner.post(address, {f.name: f.value() for f in again if f.value() is not None})
    assert ToolRun.objects.latest("pk").request == job.request


@pytest.mark.parametrize("left_out", ["heard_1", "drop_db"])
def test_half_an_observation_is_refused(address, browser_of, left_out):
    answer = browser_of("planner").post(address, {**TYPED, left_out: ""})
    assert list(answer.context["form"].errors) == [left_out]


def test_a_result_of_the_first_release_opens(address, browser_of, work):
    planner = browser_of("planner")
    page = planner.post(address, {"frequency_mhz": "163.85", "max_order": 5}).url
    work()
    result = unpack(ToolRun.objects.values_list("result", flat=True).get())
    released = {key: result[key] for key in ("suspects", "found", "strangers", "notes")}
    ToolRun.objects.update(result=pack(released))
    assert "land on 163.850 MHz" in planner.get(page).text


def test_the_command_names_a_test_and_refuses_a_state_that_it_cannot_read(capsys):
    assert main(COMMAND) == 0
    assert "Next test: " in capsys.readouterr().out
    assert main([*COMMAND, "--heard", "Paging TX"]) == 2
    assert "=on or =off" in capsys.readouterr().err
