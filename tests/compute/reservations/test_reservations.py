"""A plain pass must mean that the site works, and a site that works must get one."""

import pytest

from tests.support.builders import curve, receiver, result_of, site, transmitter, trial


def reserved(document, method="gost", **options):
    """Without the field estimate's second opinion, which has tests of its own."""
    found = result_of(document, method, **options)["reservations"]
    return {r["code"]: r["values"] for r in found if r["code"] != "field_estimate_fails"}


@pytest.mark.parametrize(
    ("name", "code", "radios"),
    [
        ("100W-3m-300kHz-no-blocking-range", "check_skipped", ["R"]),
        ("100W-into-receiver-port", "damage", ["T"]),
        ("all-assumed", "assumed_decides", ["Two"]),
        ("im3-hidden-k", "default_decides", ["R"]),
        ("im3-hidden-k", "receiver_intermod", ["T1", "T2"]),
        ("noise-over-limit", "transmitter_noise", ["T"]),
        ("radios-outside-own-antenna-band", "outside_antenna_band", ["R", "T"]),
        ("tx-filter-rejects-own-carrier", "filter_rejects_carrier", ["T"]),
    ],
)
def test_a_wrong_pass_keeps_its_verdict_and_names_its_cause(name, code, radios):
    result = result_of(*trial(name))
    assert result["verdict"] == "compatible"
    [found] = [r for r in result["reservations"] if r["code"] == code]
    assert found["values"]["radios"] == radios
    assert all(radio in found["text"] for radio in radios)


@pytest.mark.parametrize("method", ["gost", "course", "group"])
@pytest.mark.parametrize("extended", [False, True])
def test_a_clean_site_has_none(method, extended):
    result = result_of(trial("clean")[0], method, extended=extended)
    assert (result["verdict"], result["reservations"]) == ("compatible", [])


@pytest.mark.parametrize("method", ["gost", "course"])
def test_doubts_that_could_not_turn_the_verdict_raise_none(method):
    document, _ = trial("clean")
    [sender], [victim] = document["transmitters"], document["receivers"]
    sender["filters"] = [
        {"kind": "band_pass", "centre_mhz": 425, "bandwidth_mhz": 0.3, "rejection_db": 80}
    ]
    sender["assumed"] = ["power_dbw", "mask"]
    victim["assumed"] = ["preselector", "blocking_range_db", "sensitivity_dbw"]
    document["antennas"][0]["band_mhz"] = [162, 174]
    document["isolations"] = [{"antennas": ["A", "B"], "isolation_db": 200}]
    assert reserved(document, method) == {}


def near_pair(**victim):
    """T arrives at −40 dBW, against a blocking limit of −30 dBW."""
    return site([transmitter("T", 151)], [receiver("R", 150, **victim)])


def pair_with_the_least_range(margin_db, assumed):
    """Land mobile's least range of 84 dB stands −56 dBW, and T sends 10 dBW."""
    victim = receiver("R", 150, blocking_range_db=84, assumed=assumed)
    return site([transmitter("T", 151)], [victim], isolation_db=66 + margin_db)


@pytest.mark.parametrize(("margin_db", "keys"), [(10, []), (9, ["blocking_range_db"])])
def test_an_assumed_range_is_doubted_within_10_db_of_failing(margin_db, keys):
    assumed = ["blocking_range_db", "protection_ratio_db"]
    found = reserved(pair_with_the_least_range(margin_db, assumed))
    assert found.get("assumed_decides", {"keys": []})["keys"] == keys


def test_assumed_values_that_fail_only_together_are_all_named():
    document = pair_with_the_least_range(14, ["blocking_range_db"])
    document["transmitters"][0]["assumed"] = ["power_dbw"]
    found = reserved(document)["assumed_decides"]
    assert (found["radios"], found["keys"]) == (["R", "T"], ["blocking_range_db", "power_dbw"])


def test_a_generous_default_isolation_is_doubted():
    document = near_pair(blocking_range_db=105) | {"isolations": [], "default_isolation_db": 50}
    document["antennas"][1] |= {"x_m": None, "unknown": ["x_m"]}
    document["transmitters"][0]["power_dbw"] = 0
    assert reserved(document)["assumed_coupling"]["radios"] == ["T"]
    document["transmitters"][0]["power_dbw"] = -11
    assert reserved(document) == {}


@pytest.mark.parametrize(
    ("place", "isolation_db", "is_doubted"),
    [
        ({"x_m": 1}, 46, False),  # 16 dB in free space
        ({"x_m": 1}, 47, True),
        ({"x_m": 0, "h_m": 30}, 80, False),  # 28 + 40 lg 5 = 56 dB, one above the other
        ({"x_m": 0}, 120, False),  # at one point: the positions are not real
    ],
)
def test_an_isolation_far_above_what_the_distance_gives_is_doubted(place, isolation_db, is_doubted):
    document = near_pair()
    document["antennas"][1] |= place
    document["isolations"][0]["isolation_db"] = isolation_db
    assert ("implausible_isolation" in reserved(document)) == is_doubted


@pytest.mark.parametrize(
    "mistuned",
    [
        {"preselector": {"response": curve((3, 2), (60, 8)), "centre_mhz": 160}},
        {"filters": [{"kind": "notch", "reject_mhz": 150, "bandwidth_mhz": 1, "rejection_db": 30}]},
    ],
)
def test_a_receiver_that_rejects_its_own_channel_is_doubted(mistuned):
    assert list(reserved(near_pair(**mistuned))) == ["filter_rejects_channel"]


@pytest.mark.parametrize("method", ["gost", "course", "group"])
@pytest.mark.parametrize(("distance_m", "is_doubted"), [(30_000, False), (150_000, True)])
def test_a_correspondent_beyond_the_horizon_is_doubted(method, distance_m, is_doubted):
    wanting = receiver("R", 150, wanted={"transmitter": "W"})
    document = site([transmitter("W", 150)], [wanting], isolation_db=None)
    document["antennas"][1]["x_m"] = distance_m
    assert ("correspondent_beyond_horizon" in reserved(document, method)) == is_doubted


def test_a_far_end_given_by_its_distance_may_lie_beyond_the_horizon():
    wanted = {"power_dbw": 10, "gain_dbi": 0, "distance_km": 300}
    assert "correspondent_beyond_horizon" in reserved(near_pair(wanted=wanted), "course")


def test_a_link_outside_its_antennas_band_is_doubted():
    # 10 + 17 − 115.9 = −88.9 dBW with the gain, and 27 dB less without it.
    wanted = {"power_dbw": 10, "gain_dbi": 0, "distance_km": 100}
    victim = receiver("R", 150, wanted=wanted, sensitivity_dbw=-110)
    document = site([transmitter("T", 437.1)], [victim])
    document["antennas"][0] |= {"gain_dbi": 17, "band_mhz": [450, 470], "h_m": 300}
    assert "wanted_outside_band" in reserved(document, "group")


@pytest.mark.parametrize(("last_deg", "codes"), [(90, ["half_pattern"]), (180, [])])
def test_a_pass_by_the_deep_back_of_half_a_pattern_is_doubted(last_deg, codes):
    # 10 dBW − 56 dB − 45 dB behind the antenna, against a limit of −80 dBW.
    document = near_pair(blocking_range_db=60) | {"isolations": []}
    cuts = {
        "horizontal": [[0, 0], [180, 45]],
        "vertical": [[-last_deg, 45], [0, 0], [last_deg, 45]],
    }
    document["antennas"][0] |= {"azimuth_deg": 270, "pattern": cuts}
    assert list(reserved(document)) == codes


def test_the_air_bands_raster_is_tried_where_no_step_is_given():
    document, method = trial("airband-adjacent-25kHz")
    del document["receivers"][0]["channel_step_mhz"]
    assert reserved(document, method)["default_decides"]["keys"] == ["channel_step_mhz"]


def test_a_strong_carrier_on_the_if_is_doubted():
    document = site([transmitter("T", 21.4)], [receiver("R", 150, spurious_range_db=80)])
    assert reserved(document)["if_feed_through_heard"]["radios"] == ["T"]


def test_a_pass_by_the_rejection_of_formula_26_is_doubted():
    # −40 dBW less 20 dB of FDR, against −55 dBW allowed.
    wide = receiver("R", 150, necessary_bandwidth_mhz=1, wanted={"level_dbw": -45})
    document = site([transmitter("T", 150, out_of_band_attenuation_db=90)], [wide])
    assert reserved(document, "course")["rejection_in_channel"]["radios"] == ["T"]


def test_a_value_that_is_called_doubtful_is_a_reservation():
    document = near_pair(lo_mhz=128.6, status="planned")
    document["frequency_ranges"] = [{"kind": "forbidden", "band_mhz": [149, 150.5]}]
    assert set(reserved(document)) == {"oscillator_contradiction", "forbidden_range"}


def test_with_the_further_checks_each_one_over_its_limit_is_a_reservation():
    # T arrives at −25 dBW, 4.6 MHz off. No preselector is credited so near: −56 dBW blocks.
    assert set(reserved(*trial("noise-over-limit"), extended=True)) == {
        "carrier_isolation",
        "transmitter_noise",
        "noise_isolation",
    }


def beside_a_failure(noisy_status):
    """Old blocks Victim. Noisy is only too noisy for R, and New does nothing."""
    floor = [{"offset_mhz": 0.025, "dbc_per_hz": -120}]
    senders = [
        transmitter("Old", 437.1),
        transmitter("Noisy", 151, noise_floor=floor, power_dbw=-3, status=noisy_status),
        transmitter("New", 911.3, power_dbw=-20, status="planned"),
    ]
    return site(senders, [receiver("R", 150), receiver("Victim", 333, blocking_range_db=90)])


def test_an_application_answers_only_for_the_doubts_that_it_brings():
    assert "R" in reserved(beside_a_failure("planned"))["transmitter_noise"]["receivers"]
    result = result_of(beside_a_failure("existing"))
    assert (result["application_verdict"], result["reservations"]) == ("compatible", [])
    assert "transmitter_noise" in [note["code"] for note in result["receivers"][0]["notes"]]
