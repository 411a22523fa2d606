"""Data that could end in a "compatible" which nobody should sign."""

import pytest

from compute import parse_site
from compute.planning import TOOLS
from tests.support.builders import first_receiver, receiver, result_of, site, transmitter

SUMMING = pytest.mark.parametrize("method", ["course", "group"])


def link(sender_mhz=150, others=(), **sender):
    """R wants W, 100 m away in free space."""
    wanting = receiver("R", 150, wanted={"transmitter": "W"})
    return site([transmitter("W", sender_mhz, **sender), *others], [wanting], isolation_db=None)


def warned(document, method):
    notes = result_of(document, method)["notes"]
    return {n["code"]: n["values"]["receivers"] for n in notes if "receivers" in n["values"]}


@SUMMING
@pytest.mark.parametrize("unknown", ["gain_dbi", "x_m"])
def test_a_default_isolation_never_sets_the_wanted_level(method, unknown):
    document = link(others=[transmitter("I", 150)]) | {"default_isolation_db": 10}
    document["antennas"][1] |= {unknown: None, "unknown": [unknown]}
    result = first_receiver(document, method)
    assert (result["verdict"], result["wanted_dbw"]) == ("incomplete", None)
    [gap] = result["not_assessed"]
    assert (gap["transmitters"], gap["reason"]) == (["W"], "unknown_path")


@SUMMING
@pytest.mark.parametrize(
    ("own_ground_m", "other_ground_m", "verdict"),
    [
        (0, 0, "compatible"),  # 4.12·2·√20 = 36.9 km
        (0, 30, "compatible"),  # 4.12·(√20 + √50) = 47.6 km
        (0, 50, "incompatible"),  # 4.12·(√20 + √70) = 52.9 km
        (0, -50, "incompatible"),  # the same, seen from the hill
        (20, 20, "incompatible"),  # 4.12·2·√40 = 52.1 km
        (-50, -50, "compatible"),
    ],
)
def test_higher_ground_extends_the_horizon(method, own_ground_m, other_ground_m, verdict):
    document = site([transmitter("I", 150)], [receiver("R", 150)], isolation_db=None)
    document["antennas"][0] |= {"ground_m": own_ground_m}
    document["antennas"][1] |= {"ground_m": other_ground_m, "x_m": 50_000}
    assert result_of(document, method)["verdict"] == verdict


@pytest.mark.parametrize("method", ["gost", "course", "group"])
def test_a_correspondent_outside_the_channel_gets_a_warning(method):
    assert warned(link(150.002), method) == {}
    assert warned(link(150.025), method) == {"correspondent_off_channel": ["R"]}


@pytest.mark.parametrize(
    ("oscillator", "is_doubted"),
    [
        ({"lo_mhz": 171.4}, False),
        ({"lo_mhz": 128.6, "lo_side": None}, False),
        ({"lo_mhz": 150, "if_mhz": 0}, False),
        ({"lo_mhz": 128.6}, True),
        ({"lo_mhz": 160.7, "lo_side": None}, True),
    ],
)
def test_an_oscillator_that_contradicts_the_if_or_the_side_gets_a_warning(oscillator, is_doubted):
    document = site([transmitter("T", 437.1)], [receiver("R", 150, **oscillator)])
    assert warned(document, "gost") == ({"oscillator_contradiction": ["R"]} if is_doubted else {})


@SUMMING
def test_a_planned_correspondent_of_unknown_power_leaves_the_application_incomplete(method):
    result = result_of(link(status="planned", power_dbw=None, unknown=["power_dbw"]), method)
    assert result["application_verdict"] == "incomplete"
    [gap] = result["receivers"][0]["not_assessed"]
    assert (gap["field"], gap["transmitters"]) == ("power_dbw", ["W"])


@SUMMING
def test_a_planned_link_that_fails_gets_a_warning(method):
    assert warned(link(status="planned"), method) == {}
    jammed = link(others=[transmitter("I", 150, power_dbw=30)], status="planned")
    assert warned(jammed, method) == {"planned_link_fails": ["R"]}


@pytest.mark.parametrize(
    ("radios", "received_mhz", "left"),
    [
        ({"transmitter": "W"}, 160.002, [["R"]]),
        ({"receiver": "R"}, 160.002, [["W"]]),
        ({"transmitter": "W", "receiver": "R"}, 160.002, []),
        ({"transmitter": "W"}, 160, []),
        ({"receiver": "R"}, 160, []),
    ],
)
def test_a_search_says_when_it_retunes_one_end_of_a_link(radios, received_mhz, left):
    """Ends on one frequency move together."""
    document = link()
    next(t for t in document["transmitters"] if t["id"] == "W")["frequency_mhz"] = 160
    document["receivers"][0]["frequency_mhz"] = received_mhz
    tool = TOOLS["search"]
    request = tool.parse({"from_mhz": 160, "to_mhz": 161, "step_khz": 500, **radios})
    notes = tool.run(parse_site(document), "course", {}, request)["notes"]
    assert [n["values"]["radios"] for n in notes if n["code"] == "correspondent_stays"] == left


@pytest.mark.parametrize("method", ["gost", "course", "group"])
def test_a_filter_unknown_at_the_receivers_own_frequency_never_passes(method):
    measured = {"kind": "measured", "points": [[150.5, 60], [152, 60]]}
    document = site([transmitter("I", 151)], [receiver("R", 150, filters=[measured])])
    result = first_receiver(document, method)
    assert result["verdict"] == "incomplete"
    assert [gap["reason"] for gap in result["not_assessed"]] == ["unmeasured"]


@pytest.mark.parametrize(("status", "named"), [("planned", [["T"]]), ("existing", [])])
def test_a_planned_radio_in_a_forbidden_range_gets_a_warning(status, named):
    document = site([transmitter("T", 437.1, status=status)], [receiver("R", 150)])
    document["frequency_ranges"] = [{"kind": "forbidden", "band_mhz": [437.104, 438]}]
    notes = result_of(document)["notes"]
    assert [n["values"]["radios"] for n in notes if n["code"] == "forbidden_range"] == named
