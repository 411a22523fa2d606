"""The estimate, the remedies and the advice recognise the same TDD stations."""

import json

import pytest

from assessments.presenting.advice import for_finding
from compute import assess, parse_site
from compute.physics.time_division import are_out_of_step
from compute.planning.remedies import RemediesRequest, find_remedies
from tests.support.builders import ROOT

WIDTH_GIVEN_BY = {
    "designator": {"emission": "20M0W7D"},
    "bandwidth": {"necessary_bandwidth_mhz": 20},
    "curves alone": {},
}


def two_stations(width):
    """A on 3510 MHz and B on 3530 MHz, each a simplex group. Their curves are 18 MHz wide."""
    document = json.loads((ROOT / "tests/trials/reports/tdd-out-of-step.json").read_text())
    for radio in document["transmitters"] + document["receivers"]:
        del radio["emission"]
        radio.update(width)
    return document


@pytest.mark.parametrize("width", WIDTH_GIVEN_BY.values(), ids=WIDTH_GIVEN_BY)
def test_stations_out_of_step_are_told_to_synchronize_however_their_width_is_given(width):
    site = parse_site(two_stations(width))
    finding = assess(site, "field")["receivers"][0]["findings"][0]
    assert "frames in step" in for_finding(site, site.receivers[0], finding).sentence
    found = find_remedies(site, "field", {}, RemediesRequest(effort="quick"))
    [remedy] = [remedy for remedy in found["remedies"] if remedy["kind"] == "synchronize"]
    assert remedy["cured"] == ["A RX", "B RX"]


@pytest.mark.parametrize(
    ("of_b_receiver", "is_expected"),
    [
        ({}, True),
        ({"frequency_mhz": 3430}, False),
        ({"necessary_bandwidth_mhz": 0.025}, False),
        ({"simplex_group": "c"}, False),
    ],
    ids=["TDD", "another frequency", "narrow", "another group"],
)
def test_a_transmitter_is_tdd_only_with_a_wide_receiver_of_its_own(of_b_receiver, is_expected):
    document = two_stations({})
    document["receivers"][1].update(of_b_receiver)
    document["antennas"][1]["port_isolation_db"] = 90
    site = parse_site(document)
    assert are_out_of_step(site, site.transmitters[1], site.receivers[0]) is is_expected
