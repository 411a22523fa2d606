import json
import random
from copy import deepcopy
from itertools import product

import numpy as np
import pytest

from compute.methods.group.nfd import nfd_db
from emcsite.cli import main
from tests.support.builders import first_receiver, receiver, result_of, site, transmitter


@pytest.mark.parametrize("widths_hz", [(10_000, 10_000), (10_000, 25_000), (25_000, 10_000)])
@pytest.mark.parametrize("offset_hz", [0, 3_000, 8_000, 8_900, 11_500])
def test_nfd_is_the_ratio_of_areas(widths_hz, offset_hz):
    at_hz = np.arange(-40_000.0, 40_000)
    sent, heard = (
        np.clip((0.6 * width - np.abs(at_hz - centre)) / (0.1 * width), 0, 1)
        for width, centre in zip(widths_hz, (offset_hz, 0), strict=True)
    )
    expected_db = 10 * np.log10(sent.sum() / np.minimum(sent, heard).sum())
    found_db = nfd_db(np.array([offset_hz]), np.array([widths_hz[0]]), widths_hz[1])
    assert found_db == pytest.approx(expected_db, abs=1e-3)


def two_interferers(wanted_dbw, **changes):
    """A arrives at 100 µW and B at 10 µW; the receiver allows a tenth of the wanted level."""
    radios = [
        transmitter("A", 150),
        transmitter("B", 150, power_dbw=0, **changes),
        transmitter("Off", 150.012),
    ]
    return site(radios, [receiver("R", 150, wanted={"level_dbw": wanted_dbw})])


def test_margin_and_limits_by_hand():
    result = result_of(two_interferers(-20), "group")
    assert result["receivers"][0]["q_db"] == pytest.approx(10 * np.log10(1000 / 110), abs=1e-4)
    highest = [(t["highest_dbw"], t["limited_by"]) for t in result["powers"]["transmitters"]]
    assert highest == [
        (pytest.approx(10 + 10 * np.log10(990 / 100), abs=1e-3), "R"),
        (pytest.approx(10 * np.log10(900 / 10), abs=1e-3), "R"),
        (None, None),
    ]
    lowest_dbw = result["powers"]["links"][0]["lowest_wanted_dbw"]
    assert lowest_dbw == pytest.approx(10 * np.log10(1100e-6), abs=1e-3)


def test_no_power_helps_a_receiver_that_fails_without_it():
    limits = result_of(two_interferers(-35), "group")["powers"]["transmitters"][1]
    assert (limits["highest_dbw"], limits["limited_by"]) == (None, "R")


def test_a_ratio_equal_to_the_protection_ratio_fails():
    document = site([transmitter("A", 150)], [receiver("R", 150, wanted={"level_dbw": -30})])
    assert first_receiver(document, "group")["verdict"] == "incompatible"


@pytest.mark.parametrize(
    ("wanted_dbw", "power_dbw", "verdict"),
    [
        (-20, 0, "compatible"),
        (-29.9, 0, "incompatible"),
        (-35, -6, "incompatible"),
        (-35, -7, "compatible"),
    ],
)
def test_an_application_answers_for_what_it_changes(wanted_dbw, power_dbw, verdict):
    """0.1 dB on A's level is 2.33 % of it, which B sends at −6.33 dBW."""
    document = two_interferers(wanted_dbw, status="planned")
    document["transmitters"][1]["power_dbw"] = power_dbw
    assert result_of(document, "group")["application_verdict"] == verdict


@pytest.mark.parametrize("key", ["protection_ratio_db", "necessary_bandwidth_mhz"])
def test_missing_data_never_passes(key):
    document = two_interferers(-20)
    del document["receivers"][0][key]
    result = result_of(document, "group")
    assert (result["verdict"], result["powers"]["feasible"]) == ("incomplete", None)


@pytest.mark.slow_unless(seed=range(10))
@pytest.mark.parametrize("seed", range(30))
def test_feasibility_is_that_of_the_spectral_radius_and_the_serving_powers_serve(seed):
    rng, senders = random.Random(seed), [0, 1, 2, 2]
    radios = [transmitter(f"T{i}", 150, power_dbw=rng.uniform(-5, 15)) for i in range(4)]
    links = [receiver(f"R{i}", 150, wanted={"transmitter": f"T{t}"}) for i, t in enumerate(senders)]
    document = site(radios, [*links, receiver("R4", 150, wanted={"level_dbw": -70})])
    gain = np.zeros((5, 4))
    for isolation in document["isolations"]:
        row, column = (int(name[1]) for name in isolation["antennas"])
        isolation["isolation_db"] = (
            50 if senders[row : row + 1] == [column] else rng.uniform(56, 74)
        )
        gain[row, column] = 10 ** (-isolation["isolation_db"] / 10)
    radius = max(
        np.abs(np.linalg.eigvals(10 * (gain[list(rows), :3] / 1e-5 - np.eye(3)))).max()
        for rows in product([0], [1], [2, 3])
    )
    result = result_of(document, "group")
    powers = result["powers"]
    assert powers["feasible"] == (radius < 1)

    weakest = deepcopy(document)
    weakest["transmitters"][0]["power_dbw"] = powers["links"][0]["lowest_dbw"]
    assert first_receiver(weakest, "group")["q_db"] == pytest.approx(0, abs=1e-3)
    if powers["feasible"]:
        for radio, limits in zip(radios, powers["transmitters"], strict=True):
            assert limits["serving_dbw"] <= radio["power_dbw"] + 1e-4
            radio["power_dbw"] = limits["serving_dbw"]
        assert result_of(document, "group")["verdict"] == "compatible"


def test_the_command_prints_the_limits(tmp_path, capsys):
    path = tmp_path / "site.json"
    path.write_text(json.dumps(two_interferers(-35)))
    assert main(["assess", str(path), "--method", "group", "--explain"]) == 1
    text = capsys.readouterr().out
    assert all(part in text for part in ("none helps", "NFD", "There are powers that serve"))


@pytest.mark.parametrize(("frequency_mhz", "is_noted"), [(7, True), (150, False)])
def test_the_horizon_is_doubted_below_30_mhz(frequency_mhz, is_noted):
    document = site([transmitter("T", frequency_mhz)], [receiver("R", frequency_mhz)], None)
    document["antennas"][0]["x_m"] = 90_000
    codes = {note["code"] for note in first_receiver(document, "group")["notes"]}
    assert "beyond_horizon" in codes
    assert ("horizon_below_30_mhz" in codes) == is_noted
