import random
from itertools import combinations_with_replacement

import pytest

from compute import assess, parse_site
from compute.planning import TOOLS, apply_changes
from tests.compute.planning.test_frequency_search import RADIOS, run
from tests.compute.planning.test_tuned_filters import BAND, BOTH, repeater
from tests.support.builders import receiver, site, transmitter
from tests.support.fitting import blocked, pad
from tests.support.random_sites import random_site


def engineered(seed, radios):
    """Quiet enough for products to decide, with shared antennas and unlisted filters."""
    document, rng = random_site(seed, planned=radios.values()), random.Random(seed)
    for isolation in document["isolations"]:
        isolation["isolation_db"] += 5 * (seed % 5)
    for radio in document["transmitters"]:
        radio["noise_floor"] = [{"offset_mhz": 0.025, "dbc_per_hz": -165}]
        if rng.random() < 0.3:
            radio["antenna"] = "T0 antenna"
    for radio in document["transmitters"] + document["receivers"]:
        if rng.random() < 0.3:
            radio["unknown"] = ["filters"]
    return document


def compare(document, request):
    channels = run("search", document, "field", proposals=0, **request)["channels"]
    candidate = TOOLS["search"].parse(request).candidate(parse_site(document))
    for channel in channels:
        changes = candidate.assigned(round(channel["frequency_mhz"] * 1e6))
        result = assess(apply_changes(parse_site(document), changes), "field")
        assert channel["verdict"] == result["application_verdict"], channel
        applications = {r["id"]: r["application"] for r in result["receivers"]}
        assert channel["fails_typically"] == any(
            a["fails_typically"] for a in applications.values()
        )
        lost_db = max(
            r["loss_db"]["typical"] - r["application"].get("loss_before_db", {}).get("typical", 0)
            for r in result["receivers"]
        )
        assert channel["loss_db"]["typical"] == pytest.approx(lost_db, abs=0.02), channel
        if reason := channel["reason"]:
            assert applications[reason["receiver"]]["verdict"] == channel["verdict"]
    return channels


@pytest.mark.slow
def test_each_verdict_and_loss_is_that_of_a_full_assessment():
    channels = []
    for seed in range(24):
        radios, start_mhz = RADIOS[seed % 3], 150 + 0.1 * (seed % 4)
        band = {"from_mhz": start_mhz, "to_mhz": start_mhz + 0.3, "step_khz": 37.5}
        channels += compare(engineered(seed, radios), radios | band)
    assert {c["verdict"] for c in channels} == {"compatible", "incomplete", "incompatible"}
    causes = {c["reason"].get("finding", {}).get("mechanism") for c in channels if c["reason"]}
    assert {"receiver_intermod", "transmitter_intermod", "in_channel"} <= causes


@pytest.mark.parametrize("radios", [BOTH, {"transmitter": "TX"}, {"receiver": "RX"}])
def test_a_repeater_among_neighbours(radios):
    document = repeater()
    more = site([transmitter("Old", 162, antenna="Mast")], [receiver("Other", 158)])
    document["transmitters"] += more["transmitters"]
    document["receivers"] += more["receivers"]
    document["antennas"].append(more["antennas"][0] | {"x_m": 30})
    document["antennas"][0]["port_isolation_db"] = 90
    compare(document, radios | {"from_mhz": 154, "to_mhz": 161, "step_khz": 1000})


@pytest.mark.parametrize("status", ["planned", "existing"])
@pytest.mark.parametrize("loss_db", [2, 9])
@pytest.mark.parametrize("radios", [{"transmitter": "T"}, {"receiver": "R"}])
def test_the_loss_in_fitted_parts_counts_as_in_an_assessment(radios, loss_db, status):
    document = blocked(filters=[pad(loss_db) | {"fitted": True}], status=status)
    document["transmitters"][0]["power_dbw"] = 3
    compare(document, radios | {"from_mhz": 152, "to_mhz": 153, "step_khz": 500})


def test_an_unknown_oscillator_side_leaves_only_the_image_channel_open():
    document = site(
        [transmitter("T", 190, status="planned")], [receiver("R", 150, lo_side=None)], 90
    )
    band = {"transmitter": "T", "from_mhz": 192.7, "to_mhz": 192.9, "step_khz": 100}
    assert [c["answer"] for c in compare(document, band)] == ["yes", "cannot_tell", "yes"]


def test_a_tdd_station_stays_tdd_on_every_channel():
    wide = {"necessary_bandwidth_mhz": 5, "antenna": "Panel", "status": "planned"}
    document = site(
        [transmitter("TX", 2350, mask=None, **wide)],
        [receiver("RX", 2350, if_response=None, **wide)],
    )
    document["antennas"][0]["port_isolation_db"] = 20
    channels = compare(document, BOTH | {"from_mhz": 2310, "to_mhz": 2330, "step_khz": 10_000})
    assert {channel["answer"] for channel in channels} == {"yes"}


def test_a_lone_repeater_is_clear_and_its_best_channels_show_three_cases():
    found = run("search", repeater(), "field", **BOTH, **BAND)
    assert found["answers"] == {"yes": 21, "cannot_tell": 0, "no": 0}
    loss_db = found["best"][0]["loss_db"]
    assert loss_db["best"] <= loss_db["typical"] <= loss_db["worst"] < 3


@pytest.mark.parametrize("method", ["gost", "field"])
def test_the_faults_of_another_planned_radio_do_not_colour_a_channel(method):
    radios = [
        transmitter(name, mhz, status="planned") for name, mhz in (("Bad", 150), ("New", 430))
    ]
    document = site(radios, [receiver("R", 150)], isolation_db=90)
    band = {"transmitter": "New", "from_mhz": 430, "to_mhz": 431, "step_khz": 250}
    found = run("search", document, method, **band)
    assert {(c["verdict"], c["answer"]) for c in found["channels"]} == {("incompatible", "yes")}
    assert (found["clear"], len(found["best"])) == (0, 5)
    assert [note["code"] for note in found["notes"]] == ["others_stand_in_the_way"]
    assert (
        run("channel_set", document, method, count=2, **band)["proposal"]["verdict"]
        == "incompatible"
    )


@pytest.mark.parametrize("method", ["gost", "field"])
def test_a_set_keeps_the_whole_width_of_its_products_off_its_channels(method):
    document = site([transmitter("T", 430, status="planned")], [receiver("R", 150)], 120)
    band = {"transmitter": "T", "from_mhz": 430, "to_mhz": 431, "step_khz": 12.5}
    found = run("channel_set", document, method, count=4, **band)["proposal"]["frequencies_mhz"]
    for a, b in combinations_with_replacement(found, 2):
        for c in set(found) - {a, b}:
            # The product reaches 15 kHz each way, and a channel 5 kHz.
            assert min(abs(a + b - c - d) for d in found) >= 0.02 - 1e-9
