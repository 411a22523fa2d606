"""TDD, missing data, and sites that are odd but valid."""

import json

import pytest

from compute import explain, parse_site
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.field_sites import clean_transmitter as sender
from tests.support.field_sites import estimate, hardy_receiver, isolated_site, unplaced

WIDE = {"necessary_bandwidth_mhz": 20}


def station(name, frequency_mhz, **changes):
    shared = {"antenna": name, **WIDE, **changes}
    return (
        transmitter(f"{name} TX", frequency_mhz, mask=None, **shared),
        receiver(f"{name} RX", frequency_mhz, if_response=None, **shared),
    )


def stations(*pairs):
    document = site([pair[0] for pair in pairs], [pair[1] for pair in pairs])
    for antenna in document["antennas"]:
        antenna["port_isolation_db"] = 30
    return document


def test_tdd_stations_of_one_band_are_in_step_as_a_listed_assumption():
    pairs = station("A", 3500, owner="One"), station("B", 3520, owner="One")
    result = estimate(stations(*pairs))["receivers"][0]
    assert (result["verdict"], result["loss_db"]["worst"]) == ("compatible", 0)
    assert "tdd_in_step" in [note["code"] for note in result["assumptions"]]


@pytest.mark.parametrize(
    "pairs",
    [
        (station("A", 3500, simplex_group="1"), station("B", 3520, simplex_group="2")),
        (station("A", 3500), station("B", 3900)),
        (station("A", 450, necessary_bandwidth_mhz=0.025),),
    ],
    ids=["other groups", "other bands", "narrow"],
)
def test_others_are_not_in_step(pairs):
    assert estimate(stations(*pairs))["receivers"][0]["loss_db"]["worst"] > 3


@pytest.mark.parametrize("has_own_transmitter", [False, True])
def test_a_wide_carrier_on_the_channel_from_another_antenna_does_not_pass(has_own_transmitter):
    document = stations(station("A", 7300))
    foreign = transmitter("Link", 7300, mask=None, status="planned", **WIDE)
    document["transmitters"] = [*document["transmitters"][:has_own_transmitter], foreign]
    document["antennas"].append(
        {"id": "Link antenna", "x_m": 5, "y_m": 0, "h_m": 20, "gain_dbi": 0}
    )
    result = estimate(document)
    assert (result["verdict"], result["application_verdict"]) == ("incomplete", "incomplete")
    [gap] = result["receivers"][0]["not_assessed"]
    assert (gap["field"], gap["transmitters"]) == ("simplex_group", ["Link"])


@pytest.mark.parametrize(
    ("of_transmitter", "of_receiver", "field"),
    [
        ({"power_dbw": None, "unknown": ["power_dbw"]}, {}, "power_dbw"),
        ({"necessary_bandwidth_mhz": None, "mask": None}, {}, "necessary_bandwidth_mhz"),
        ({}, {"necessary_bandwidth_mhz": None, "if_response": None}, "necessary_bandwidth_mhz"),
        ({}, {"sensitivity_dbw": None}, "sensitivity_dbw"),
        ({}, {"protection_ratio_db": None}, "protection_ratio_db"),
    ],
)
def test_missing_data_never_passes(of_transmitter, of_receiver, field):
    source = sender("A", 155, status="planned", **of_transmitter)
    result = estimate(isolated_site([source], [hardy_receiver(**of_receiver)], 150))
    assert (result["verdict"], result["application_verdict"]) == ("incomplete", "incomplete")
    assert [gap["field"] for gap in result["receivers"][0]["not_assessed"]] == [field]


def three(of_transmitters=(), of_receiver=(), of_antennas=(), isolation_db=None):
    sources = [transmitter(f"T{f}", f) | dict(of_transmitters) for f in (151, 152, 75)]
    document = site(sources, [receiver("R", 150) | dict(of_receiver)], isolation_db)
    document["antennas"] = [antenna | dict(of_antennas) for antenna in document["antennas"]]
    return document


def far_apart():
    document = three({"frequency_mhz": 150})
    for index, antenna in enumerate(document["antennas"]):
        antenna |= {"x_m": 30_000 * index, "site_centre_m": [30_000 * index, 0], "h_m": 0}
    return document


BARE = {"antenna": "R antenna", "id": "R", "frequency_mhz": 150}
ODD = {
    "no transmitters": site([], [receiver("R", 150)]),
    "one transmitter": site([transmitter("T", 151)], [receiver("R", 150)]),
    "unknown powers": three({"power_dbw": None, "unknown": ["power_dbw"]}),
    "unknown gains": three(of_antennas={"gain_dbi": None, "unknown": ["gain_dbi"]}),
    "only heights": three(of_antennas={"x_m": None, "y_m": None, "unknown": ["x_m", "y_m"]}),
    "no positions": unplaced(three()),
    "a bare receiver": three() | {"receivers": [BARE]},
    "one point": three(of_antennas={"x_m": 0}, isolation_db=40),
    "far neighbours": far_apart(),
    "one frequency": three({"frequency_mhz": 150}),
    "one antenna": three(
        {"antenna": "R antenna", "status": "planned"}, (), {"port_isolation_db": 0, "pim_dbc": 0}
    ),
    "loud and tender": three(
        {"power_dbw": 90, "conversion_loss_db": 0, "spurious_attenuation_db": 0},
        {
            "sensitivity_dbw": -300,
            "intermod_range_db": 0,
            "iip2_dbm": -200,
            "allowed_loss_db": 1e-9,
        },
        isolation_db=0,
    ),
    "faint and deaf": three(
        {"power_dbw": -90, "feeder_loss_db": 400, "unknown": ["filters"]},
        {"sensitivity_dbw": 0, "intermod_range_db": 400, "ambient_noise_db": 150},
        isolation_db=400,
    ),
    "wider than its frequency": three(
        {"necessary_bandwidth_mhz": 500, "unknown": ["filters"]},
        {"necessary_bandwidth_mhz": 1000, "unknown": ["filters"], "if_mhz": 0},
    ),
    "one hertz wide": three({"necessary_bandwidth_mhz": 1e-6}, {"necessary_bandwidth_mhz": 1e-6}),
    "kilohertz and terahertz": three({"frequency_mhz": 300_000}, {"frequency_mhz": 0.01}),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("coupling", ["mutual", "free_space", "close_antennas"])
@pytest.mark.parametrize("name", ODD)
def test_odd_sites_give_finite_figures(name, coupling):
    result = estimate(ODD[name], coupling=coupling, extended=coupling != "free_space")
    json.dumps(result, allow_nan=False)
    [heard] = result["receivers"]
    assert 0 <= heard["loss_db"]["best"] <= heard["loss_db"]["worst"]
    for finding in heard["findings"][:2]:
        json.dumps(explain(parse_site(ODD[name]), result, "R", finding), allow_nan=False)


def test_a_height_of_zero_earns_no_loss_along_the_ground():
    def loss_db(h_m):
        document = site([transmitter("T", 150)], [receiver("R", 150)], isolation_db=None)
        for antenna in document["antennas"]:
            antenna["h_m"] = h_m
        document["antennas"][1]["x_m"] = 900
        return result_of(document, "field", coupling="free_space")["receivers"][0]["loss_db"][
            "typical"
        ]

    assert loss_db(0) == loss_db(30) > loss_db(3) + 15
