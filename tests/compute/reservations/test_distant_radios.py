"""Radios of other sites on the same or an adjacent channel, by every method."""

import math

import pytest

from compute import InputError, assess, parse_site
from compute.physics.channels import are_same_or_adjacent, channel_width_hz
from compute.physics.propagation import horizon_between_m
from compute.planning import TOOLS, apply_changes
from compute.planning.confirming import reserve_proposals
from compute.sitefile.reading import site_document
from emcsite.cli.report import report_lines
from tests.support.builders import receiver, result_of, site, transmitter

PRINTED = ("gost", "course", "group")
# 10 dBW between two 0 dBi antennas 30 m up, 1.5 km apart at 150 MHz, is still in free space:
# 32.45 + 20 lg 150 + 20 lg 1.5 = 79.5 dB. The noise is −140 − 10 = −150 dBW.
LOSS_DB = 10 - (32.45 + 20 * math.log10(150) + 20 * math.log10(1.5)) + 150
NO_CURVES = {"mask": None}


def mast(name, x_m, **changes):
    return {"id": name, "x_m": x_m, "y_m": 0, "h_m": 30, "gain_dbi": 0, **changes}


def with_area(transmitters=(), receivers=(), distance_m=1_500, sent=None, heard=None, **area):
    """Our T sends on 150 MHz and our R listens on 460.1 MHz, well isolated."""
    own = transmitter("T", 150, **sent or {})
    document = site([own], [receiver("R", **{"frequency_mhz": 460.1, **(heard or {})})], 150)
    document["antennas"] = [mast("T antenna", 0), mast("R antenna", 0, y_m=5)]
    document["area"] = {
        "searched_km": 45,
        "antennas": [mast("Far", distance_m)],
        "transmitters": [{**t, "antenna": "Far"} for t in transmitters],
        "receivers": [{**r, "antenna": "Far"} for r in receivers],
        **area,
    }
    return document


def victim(frequency_mhz=150, **changes):
    return receiver("Far R", frequency_mhz, **{"if_response": None, **changes})


def by_id(result):
    return {each["id"]: each for each in result["receivers"]}


def distant(result):
    return [note for note in result["reservations"] if "distant" in note["code"]]


def run_tool(name, document, method, **request):
    tool = TOOLS[name]
    return tool.run(parse_site(document), method, None, tool.parse(request))


@pytest.mark.parametrize(
    ("width_hz", "step_hz", "offset_hz", "expected"),
    [
        (11_000, None, 12_500, True),
        (11_000, None, 25_000, False),
        (16_000, None, 25_000, True),
        (16_000, 25_000, 50_000, False),
        (None, None, 25_000, True),
    ],
)
def test_the_next_channel_is_adjacent_and_the_one_after_is_not(
    width_hz, step_hz, offset_hz, expected
):
    channel_hz = channel_width_hz(width_hz, step_hz)
    assert are_same_or_adjacent(150e6, channel_hz, 150e6 + offset_hz, channel_hz) == expected


def test_an_unstated_height_has_the_horizon_of_thirty_metres():
    assert horizon_between_m(None, 100) == pytest.approx(4_120 * (30**0.5 + 10))


def test_the_field_estimate_has_our_transmitter_deafen_a_distant_receiver():
    result = result_of(with_area(receivers=[victim()], sent={"status": "planned"}), "field")
    assert (result["verdict"], result["application_verdict"]) == ("incompatible",) * 2
    assert by_id(result)["Far R"]["loss_db"]["typical"] == pytest.approx(LOSS_DB, abs=0.2)
    assert result["area"] == {"searched_km": 45, "transmitters": [], "receivers": ["Far R"]}


def test_the_field_estimate_has_a_distant_transmitter_deafen_our_receiver():
    heard = {"frequency_mhz": 150, "if_response": None}
    document = with_area([transmitter("Far T", 150)], sent={"power_dbw": -60}, heard=heard)
    assert by_id(result_of(document, "field"))["R"]["loss_db"]["typical"] == pytest.approx(
        LOSS_DB, abs=0.2
    )


@pytest.mark.parametrize("method", PRINTED)
def test_a_printed_method_keeps_its_result_and_gets_a_reservation(method):
    document = with_area(receivers=[victim()])
    result = result_of(document, method)
    alone = result_of({key: value for key, value in document.items() if key != "area"}, method)
    assert (result["verdict"], result["receivers"]) == ("compatible", alone["receivers"])
    [reservation] = distant(result)
    assert reservation["values"] == {
        "receivers": ["Far R"],
        "radios": ["T"],
        "distance": 1.5,
        "loss": pytest.approx(LOSS_DB, abs=0.2),
    }


def test_a_large_site_gets_the_reservation_too():
    document = with_area(receivers=[victim()])
    many = [transmitter(f"T{n}", 900 + n, antenna="T antenna", power_dbw=-60) for n in range(90)]
    document["transmitters"] += many
    assert [note["values"]["radios"] for note in distant(result_of(document, "gost"))] == [["T"]]


@pytest.mark.parametrize(
    ("radio", "changes"),
    [
        (victim(150.05), {}),
        (victim(150.0125, selectivity_db=70), {"distance_m": 20_000}),
        (victim(), {"distance_m": 400_000}),
        (victim(sensitivity_dbw=None), {"distance_m": 700_000}),
        (victim(owner="ACME  Radio"), {"sent": {"owner": "Acme Radio"}}),
        (victim(), {"one_network": [["T", "Far R"]]}),
        (victim(), {"neighbours": ["T antenna"]}),
        (victim(wanted={"transmitter": "T"}), {}),
    ],
)
def test_a_harmless_distant_receiver_raises_no_alarm(radio, changes):
    document = with_area(receivers=[radio], **changes)
    assert distant(result_of(document, "gost")) == []
    assert by_id(result_of(document, "field"))["Far R"]["verdict"] == "compatible"


def test_two_distant_radios_are_none_of_this_site_s_business():
    document = with_area([transmitter("Far T", 300)], [victim(300)])
    assert result_of(document, "field")["verdict"] == "compatible"
    assert distant(result_of(document, "gost")) == []


def test_distant_tdd_is_in_step_whatever_the_simplex_groups():
    wide = {"necessary_bandwidth_mhz": 20, "simplex_group": "ours"}
    theirs = wide | {"simplex_group": "theirs"}
    document = with_area(
        [transmitter("Far T", 3_500, **theirs, **NO_CURVES)],
        [victim(3_500, **theirs)],
        heard={**wide, "frequency_mhz": 3_500, "if_response": None},
    )
    document["transmitters"] = [transmitter("T", 3_500, **wide, **NO_CURVES)]
    result = result_of(document, "field")
    assert (result["verdict"], result["reservations"]) == ("compatible", [])
    document["area"]["receivers"] = []
    assert result_of(document, "field")["verdict"] == "incompatible"


def test_an_antenna_of_unknown_place_stands_at_its_site_s_centre_over_land():
    def loss_db(antenna):
        document = with_area(receivers=[victim()], antennas=[antenna])
        return by_id(result_of(document, "field"))["Far R"]["loss_db"]["typical"]

    unplaced = {"unknown": ["x_m", "y_m", "h_m"], "site_centre_m": [40_000, 0]}
    placed_db = loss_db(mast("Far", 40_000))
    assert loss_db({"id": "Far", "gain_dbi": 0, **unplaced}) == pytest.approx(placed_db, abs=0.2)
    assert placed_db < LOSS_DB - 20 * math.log10(40 / 1.5) - 15


def test_a_distant_transmitter_of_unknown_power_is_not_passed_in_silence():
    document = with_area([transmitter("Far T", 460.1, power_dbw=None, unknown=["power_dbw"])])
    assert [n["code"] for n in distant(result_of(document, "gost"))] == ["distant_power_unknown"]
    assert result_of(document, "field")["verdict"] == "incomplete"


def test_faults_of_the_area_are_named_by_their_place():
    document = with_area([transmitter("T", 150)], [victim()])
    document["area"]["receivers"][0]["antenna"] = "R antenna"
    with pytest.raises(InputError) as error:
        parse_site(document)
    places = {problem.place for problem in error.value.problems}
    assert places == {"area.transmitters[0].id", "area.receivers[0].antenna"}


def test_the_site_that_the_field_estimate_assessed_is_written_as_it_was_read():
    read = parse_site(with_area([transmitter("Far T", 460.1)], [victim()]))
    assert site_document(read.with_distant()) == site_document(read)


def test_a_search_by_the_field_estimate_agrees_with_assessing_each_channel():
    document = with_area(receivers=[victim(), receiver("Far S", 150.0625)])
    band = {"from_mhz": 150, "to_mhz": 150.125, "step_khz": 12.5}
    channels = run_tool("search", document, "field", transmitter="T", **band)["channels"]
    for channel in channels:
        document["transmitters"][0].update(frequency_mhz=channel["frequency_mhz"], status="planned")
        assert channel["verdict"] == result_of(document, "field")["application_verdict"]
    assert {"compatible", "incompatible"} <= {channel["verdict"] for channel in channels}


def test_a_proposal_by_a_printed_method_promises_the_reservation():
    document = with_area(receivers=[victim()])
    band = {"from_mhz": 150, "to_mhz": 150, "step_khz": 12.5}
    best = run_tool("search", document, "gost", transmitter="T", **band)["best"]
    reserve_proposals(parse_site(document), "gost", None, best)
    assert [note["code"] for note in distant(best[0])] == ["distant_channel"]


def test_remedies_cure_by_changing_our_own_radios_alone():
    document = with_area([transmitter("Far T", 460.1)], [victim()])
    found = run_tool("remedies", document, "field", effort="quick")
    offered = [*found["remedies"], found["combination"]]
    assert not any("Far" in str(edit["id"]) for each in offered for edit in each["changes"])
    cured = apply_changes(parse_site(document), found["combination"]["changes"])
    assert not any(each["fails_typically"] for each in assess(cured, "field")["receivers"])


@pytest.mark.parametrize("method", ["gost", "field"])
def test_a_what_if_moves_our_radio_off_the_channel_but_never_a_distant_one(method):
    document = with_area(receivers=[victim()])
    result = run_tool("what_if", document, method, transmitter="T", frequency_mhz=151)["result"]
    assert (result["verdict"], distant(result)) == ("compatible", [])
    with pytest.raises(InputError):
        run_tool("what_if", document, method, receiver="Far R", frequency_mhz=151)


def test_a_distant_receiver_limits_our_power_after_any_method():
    document = with_area(receivers=[victim()], distance_m=40_000)
    [limit] = run_tool("powers", document, "gost")["transmitters"]
    assert (limit["id"], limit["limited_by"]) == ("T", "Far R")


def test_the_report_says_how_far_was_searched_or_that_nothing_was():
    def report(document):
        return "\n".join(report_lines(parse_site(document), result_of(document, "gost")))

    document = with_area(receivers=[victim()])
    assert "Area: searched to 45.0 km" in report(document)
    del document["area"]
    assert "Area: not screened" in report(document)
