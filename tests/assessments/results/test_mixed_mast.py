"""The result pages of a mast with cellular carriers, imported from a plain table."""

import pytest
from django.template.loader import render_to_string

from assessments.models import Run
from assessments.snapshots import stored_assessment, stored_result
from compute import parse_site
from compute.methods.field.measuring import NeededFigure, measurement
from compute.methods.field.unknowns import Unknown
from compute.physics.scene import Scene
from compute.results.notes import note
from tests.support.tables import imported

HEADER = "Name,Tx frequency (MHz),Rx frequency (MHz),Emission,Power (W),Antenna,Owner\n"
TWO_TDD_NETWORKS = "A,3550,3550,100MW7D,200,A,One\nB,3650,3650,100MW7D,200,B,Two\n"
# 3550 − 1835 = 1715 MHz, and the product is 120 MHz wide, so it covers L's uplink.
MIXING = "L,1835,1740,20M0W7D,60,A,One\nN,3550,3550,100MW7D,120,B,One\n"


def mast(rows, isolation_db):
    document = imported(HEADER + rows, assume=True)
    return document | {"isolations": [{"antennas": ["A", "B"], "isolation_db": isolation_db}]}


@pytest.fixture
def rusty(assessed):
    document = mast(MIXING, 15)
    document["antennas"][0]["pim_dbc"] = -110
    return assessed(document, "field")


def test_a_conflict_of_two_tdd_networks_is_said_to_rest_on_their_timing(assessed, browser_of):
    run = assessed(mast(TWO_TDD_NETWORKS, 45))
    opinions = {r["id"]: r["second_opinion"] for r in stored_result(run)["receivers"]}
    assert (opinions["A"]["tdd_in_step"], opinions["B"]["tdd_in_step"]) == (["B"], ["A"])
    page = browser_of("planner").get(run.get_absolute_url())
    assert "only if their TDD frames are in step" in page.text
    assert "may go unheard" not in page.text


def test_no_receiver_is_singled_out_for_losing_nothing(assessed, browser_of):
    run = assessed(mast(TWO_TDD_NETWORKS, 45), "field")
    page = browser_of("planner").get(run.get_absolute_url())
    assert "At typical values no receiver loses sensitivity." in page.text
    assert "These have another owner" in page.text


def test_a_products_budget_opens_with_the_place_that_makes_it_strongest(rusty, browser_of):
    planner = browser_of("planner")
    case = planner.get(rusty.get_absolute_url()).context["opening"].cases[0]
    first, *others = planner.get(case.cause_address).context["findings"]
    assert first["mixes_in"] == "A"
    assert first["level_dbw"] > max(finding["level_dbw"] for finding in others)


def test_the_pictures_have_the_estimates_levels_and_wide_offsets_in_mhz(rusty, browser_of):
    study = stored_assessment(rusty).study("L")
    # 120 W is 20.8 dBW. The isolation takes 15 dB, and the band-pass taken to be fitted 70 dB.
    assert study.carriers_dbw()[study.scene.index["N"]] == pytest.approx(-64.2, abs=0.1)
    page = browser_of("planner").get(f"/assessments/{rusty.pk}/receiver/?receiver=L")
    assert "Offset from the tuned frequency, MHz" in page.text


def test_a_tool_calls_an_open_verdict_what_the_estimates_result_calls_it():
    remedy = {"verdict": "incomplete", "note": note("no_remedy")}
    context = {"remedy": remedy, "parent": Run(method="field"), "job": {"pk": 1}, "number": 0}
    assert "Depends on data" in render_to_string("planning/remedy.html", context)


def test_no_transmitter_is_asked_for_less_than_thermal_noise():
    document = mast("L,796,,10M0W7D,40,A,One\nTaxi,,163.2,11K0F3E,,B,Two\n", 30)
    need = NeededFigure(int(Unknown.NOISE_FLOOR.number(True)), -270, -270, 163_200_000)
    asked = measurement(need, Scene(parse_site(document)), "Taxi")
    # kT₀ is −204.0 dBW/Hz, and 40 W is 16.0 dBW.
    assert (asked["record"], asked["typical"], asked["needed"]) == ("L", -220, -220)
