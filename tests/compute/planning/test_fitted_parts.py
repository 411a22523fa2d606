"""A fitted part is real and costs its loss. What was assumed stays assumed."""

import math

import pytest

from compute import assess, parse_site
from compute.planning import apply_changes
from compute.planning.remedies import RemediesRequest, find_remedies
from compute.planning.remedies.applied import with_marks
from compute.planning.what_if import WhatIfRequest, WhatIfTrial, try_change
from tests.support.builders import first_receiver, site, transmitter
from tests.support.fitting import CAVITY, USELESS, blocked, pad


def tried(document, method="field", **request):
    asked = WhatIfRequest.model_validate({"receiver": "R", **request})
    return try_change(parse_site(document), method, {}, asked)["result"]


def changed(document, **request):
    return WhatIfTrial(parse_site(document), "field", WhatIfRequest.model_validate(request)).site


def codes(result):
    return {note["code"] for note in result.get("reservations", [])}


@pytest.mark.parametrize("method", ["field", "gost", "course"])
def test_a_useless_part_leaves_an_assumed_cavity_in_doubt(method):
    result = tried(blocked(filters=[CAVITY], assumed=["filters"]), method, fit=USELESS)
    assert result["verdict"] == "incomplete" or "assumed_decides" in codes(result)


def test_a_useful_part_counts_though_the_rest_of_the_chain_is_assumed():
    document = blocked(filters=[CAVITY], assumed=["filters"])
    for method in ("field", "gost"):
        result = tried(document, method, fit=CAVITY)
        assert (result["verdict"], codes(result)) == ("compatible", set())


def test_a_pad_takes_the_sensitivity_that_it_seems_to_save():
    [result] = tried(blocked(), fit=pad(9))["receivers"]
    # Blocking is 5 dB above the noise without the pad.
    expected_db = 9 + 10 * math.log10(1 + 10 ** ((5 - 9) / 10))
    assert result["loss_db"]["typical"] == pytest.approx(expected_db, abs=0.02)
    assert (result["verdict"], result["insertion_db"]) == ("incompatible", 9)


def test_a_pad_too_lossy_to_be_believed_is_paid_for_as_well():
    [result] = tried(blocked(), fit=pad(30))["receivers"]
    assert (result["verdict"], result["insertion_db"]) == ("incompatible", 30)


def test_a_pad_that_satisfies_a_printed_method_gets_a_reservation():
    result = tried(blocked(), "gost", fit=pad(9))
    assert result["verdict"] == "compatible"
    assert "parts_take_too_much" in codes(result)


def test_a_part_costs_less_where_the_ambient_noise_is_high():
    document = blocked(noise_figure_db=10, ambient_noise_db=30)
    [result] = tried(document, fit=pad(6))["receivers"]
    expected_db = 10 * math.log10((10 * 10**0.6 + 1000) / (10 + 1000))
    assert result["insertion_db"] == pytest.approx(expected_db, abs=1e-3)


@pytest.mark.parametrize(("assumed", "cost_db"), [([], 0.5), (["filters"], 2.5)])
def test_a_replacement_is_credited_with_the_loss_of_a_real_part_only(assumed, cost_db):
    document = blocked(filters=[pad(2)], assumed=assumed)
    [result] = tried(document, take_out=1, fit=pad(2.5) | {"replaced_loss_db": 9})["receivers"]
    assert result["insertion_db"] == cost_db


def test_remedies_the_what_if_and_the_assessment_give_one_loss():
    document = blocked(filters=[CAVITY | {"rejection_db": 1}], assumed=["filters"])
    document["transmitters"][0]["frequency_mhz"] = 150.2
    request = RemediesRequest(effort="quick", proposals=50)
    found = find_remedies(parse_site(document), "field", {}, request)
    remedy = next(remedy for remedy in found["remedies"] if remedy["kind"] == "filter")
    cured = apply_changes(parse_site(document), remedy["changes"])
    [radio], [loss] = cured.receivers, remedy["losses"]
    [after] = assess(cured, "field")["receivers"]
    [shown] = tried(document, fit=radio.filters[-1].as_entry())["receivers"]
    assert radio.assumed == ("filters",)
    assert loss["insertion_db"] >= radio.filters[-1].insertion_loss_db > 0
    assert loss["total_db"] == after["loss_db"]["typical"] == shown["loss_db"]["typical"]


def test_a_receiver_that_its_own_parts_fail_does_not_fail_a_harmless_application():
    [victim] = blocked(filters=[pad(9) | {"fitted": True}])["receivers"]
    faint = transmitter("T", 400, power_dbw=-40, status="planned")
    result = first_receiver(site([faint], [victim]), "field")
    assert (result["verdict"], result["application"]["verdict"]) == ("incompatible", "compatible")


def test_no_remedy_claims_to_cure_a_receiver_that_its_own_parts_fail():
    document = parse_site(blocked(filters=[pad(9) | {"fitted": True}]))
    found = find_remedies(document, "field", {}, RemediesRequest(effort="quick"))
    assert found["failing"] == ["R"]
    assert not any(remedy["cured"] for remedy in found["remedies"])


def test_retuning_makes_only_the_frequency_real():
    marks = ["filters", "frequency_mhz", "lo_mhz", "preselector"]
    document = blocked(filters=[CAVITY], lo_mhz=171.4, assumed=marks)
    document["receivers"][0]["preselector"]["centre_mhz"] = 150
    [radio] = changed(document, receiver="R", frequency_mhz=151).receivers
    assert (radio.filters[0].centre_mhz, radio.lo_mhz) == (151, 172.4)
    assert radio.assumed == ("filters", "lo_mhz", "preselector")


def test_a_typed_height_is_real_and_a_move_from_an_assumed_one_is_not():
    document = blocked()
    document["antennas"][0]["assumed"] = ["gain_dbi", "h_m"]
    assert changed(document, receiver="R", h_m=25).antennas[0].assumed == ("gain_dbi",)
    before, move = parse_site(document), {"list": "antennas", "id": "R antenna", "set": {"h_m": 25}}
    assert "h_m" in apply_changes(before, with_marks(before, [move])).antennas[0].assumed


def test_an_isolator_is_real_and_the_feeder_that_takes_its_loss_is_not():
    document = blocked()
    marks = ["feeder_loss_db", "isolator_db"]
    document["transmitters"][0] |= {"feeder_loss_db": 2, "isolator_db": 20, "assumed": marks}
    values = {"isolator_db": 60, "feeder_loss_db": 2.4}
    before, fit = parse_site(document), {"list": "transmitters", "id": "T", "set": values}
    [radio] = apply_changes(before, with_marks(before, [fit])).transmitters
    assert radio.assumed == ("feeder_loss_db",)
