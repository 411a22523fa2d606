import math

import pytest

from compute import explain, parse_site
from compute.assessment import Assessment
from compute.methods.course.fdr import fdr_db
from tests.support.builders import (
    example,
    first_receiver,
    found,
    receiver,
    result_of,
    site,
    transmitter,
)


def printed(figure):
    return pytest.approx(figure, abs=0.02)


@pytest.fixture(scope="module")
def tables():
    study = Assessment(parse_site(example("course-example")), "course").study("Rx")
    both = study.tables(["Tx1", "Tx2"])
    return {
        number: {row["number"]: row["transmitters"] or row["receiver"] for row in reversed(rows)}
        for number, rows in ((6, both["table_6"]), (8, both["table_8"]))
    }


@pytest.mark.parametrize(
    ("row", "figure"),
    [
        ("2.1", 93.91),
        ("2.2", -58.91),
        ("3.1", [36.00, 37.74]),
        ("3.2", [19, 21.74]),
        ("4", [0.20, -0.44]),
        ("6", -37.63),
        ("7", -139.03),
        ("8", -37.63),
        ("9", -31.28),
    ],
)
def test_table_6_has_the_printed_figures(tables, row, figure):
    assert tables[6][row] == printed(figure)


def test_table_6_has_the_printed_watts():
    study = Assessment(parse_site(example("course-example")), "course").study("Rx")
    rows = {row["number"]: row for row in study.tables(["Tx1", "Tx2"])["table_6"]}
    watts = [rows[number]["receiver_w"] for number in "678"]
    assert watts == pytest.approx([1.73e-4, 1.25e-14, 1.73e-4], rel=0.005, abs=0)
    assert rows["5"]["transmitters_w"] == [None, None]


def test_table_6_has_the_printed_signs(tables):
    assert [tables[6][row] for row in ("1.2", "1.3", "1.4", "11")] == [["−", "−"], "−", "+", "−"]


@pytest.mark.parametrize(
    ("row", "figure"),
    [
        ("1", [144, 171.6]),
        ("2", [2.5, 5.3]),
        ("4", [0.168, 0.1818]),
        ("5", [0.396, 0.4535]),
        ("7", 148.704),
        ("8", 148.896),
        ("9", [151.228, 154.0142]),
        ("11", 2.6422),
        ("12", 2.9578),
        ("13", 148.2702),
        ("14", 148.7298),
        ("15", 127.4),
        ("16", [23.9, 26.7]),
        ("19", [453.9, 462.3]),
        ("20", [75.65, 77.05]),
        ("22", [0.24, 0.2676]),
    ],
)
def test_table_8_has_the_printed_figures(tables, row, figure):
    assert tables[8][row] == pytest.approx(figure)


def test_the_preselector_has_the_printed_rejection():
    worked = parse_site(example("course-example"))
    result = result_of(example("course-example"), "course")
    budget = explain(worked, result, "Rx", result["receivers"][0]["findings"][0])
    beta = [-r["value"] for s in budget for r in s["rows"] if r["code"] == "preselector"]
    assert beta == printed([8.59, 26.41])


def test_fdr_has_the_printed_figures():
    assert fdr_db(100_000, 120_000, 100_000) == printed(15.175)
    assert fdr_db(120_000, 120_000, 100_000) == printed(31.33)


def test_a_narrow_signal_in_a_wide_channel_also_gets_q_without_fdr():
    document = site([transmitter("T", 150)], [receiver("R", 150, necessary_bandwidth_mhz=0.1)])
    result = first_receiver(document, "course")
    assert (result["q_db"], result["q_without_fdr_db"]) == printed((-70, -80))
    assert "narrow_signal_fdr" in [note["code"] for note in result["notes"]]


def test_trapezoids_that_only_touch_are_adjacent_and_not_main():
    result = first_receiver(site([transmitter("T", 150.012)], [receiver("R", 150)]), "course")
    assert [f["mechanism"] for f in result["findings"]] == ["out_of_band", "adjacent"]
    assert result["total_dbw"] == printed(-100)  # the larger of −100 and −110, not their sum


def test_direct_conversion_has_no_image():
    document = site([transmitter("T", 150)], [receiver("R", 150, if_mhz=0, lo_side=None)])
    result = first_receiver(document, "course")
    assert not found(result, "image")
    assert not result["not_assessed"]


def test_an_image_below_zero_folds_back():
    document = site([transmitter("T", 12.8)], [receiver("R", 30, lo_side="low")])
    assert found(first_receiver(document, "course"), "image")[0]["level_dbw"] == printed(-110)


def test_higher_harmonics_are_an_option():
    document = site([transmitter("T", 100)], [receiver("R", 400)])
    assert not found(first_receiver(document, "course"), "harmonic")
    on_the_line = found(first_receiver(document, "course", max_harmonic=5), "harmonic")
    assert on_the_line[0]["level_dbw"] == printed(-40 - 45 - 15 * math.log(2) / math.log(1.5))
    given = first_receiver(document, "course", max_harmonic=4, harmonic_a_db=-80, harmonic_b_db=-30)
    assert found(given, "harmonic")[0]["level_dbw"] == printed(-70 - 80 * math.log10(4))


def at_distance(distance_m, transmitters, tuned_mhz):
    document = site(transmitters, [receiver("R", tuned_mhz, blocking_range_db=0)])
    for antenna in document["antennas"][1:]:
        antenna["x_m"] = distance_m
    return first_receiver(document, "course", max_order=5)


@pytest.mark.parametrize(
    ("distance_m", "mechanisms"),
    [
        (1000, ["adjacent", "blocking", "harmonic", "image", "out_of_band"]),
        (1001, ["adjacent", "out_of_band"]),
        (36_800, ["adjacent", "out_of_band"]),
        (36_900, []),  # the horizon of two 20 m masts is 36.85 km
    ],
)
def test_distance_decides_which_channels_count(distance_m, mechanisms):
    transmitters = [transmitter("A", 150.02), transmitter("B", 75), transmitter("C", 192.8)]
    findings = at_distance(distance_m, transmitters, 150)["findings"]
    assert sorted({f["mechanism"] for f in findings} - {"intermod"}) == mechanisms


def test_a_distant_transmitter_mixes_only_to_order_3():
    pair = [transmitter("A", 151), transmitter("B", 152)]
    assert at_distance(900, pair, 149)["intermod"]["by_order"] == {"5": 1}
    assert at_distance(1100, pair, 149)["intermod"]["by_order"] == {}
    assert at_distance(1100, pair, 150)["intermod"]["by_order"] == {"3": 1}


def test_without_a_wanted_level_3_db_above_the_sensitivity_is_assumed():
    result = first_receiver(site([], [receiver("R", 150, wanted=None)]), "course")
    assert (result["wanted_dbw"], result["q_db"]) == (-137, 3)
    assert [note["code"] for note in result["assumptions"]] == ["wanted_level"]


@pytest.mark.parametrize(
    "field",
    ["sensitivity_dbw", "protection_ratio_db", "necessary_bandwidth_mhz", "if_mhz", "lo_side"],
)
def test_missing_receiver_data_never_passes(field):
    assert result_of(site([transmitter("T", 160)], [receiver("R", 150)]), "course")["verdict"] == (
        "compatible"
    )
    lacking = site([transmitter("T", 160)], [receiver("R", 150, **{field: None})])
    result = first_receiver(lacking, "course")
    assert result["verdict"] == "incomplete"
    assert field in [gap["field"] for gap in result["not_assessed"]]


def test_selectivity_and_out_of_band_attenuation_are_needed_where_a_pair_is_selected():
    def gaps(frequency_mhz):
        source = transmitter("T", frequency_mhz, out_of_band_attenuation_db=None)
        result = first_receiver(site([source], [receiver("R", 150, selectivity_db=None)]), "course")
        return result["verdict"], [gap["field"] for gap in result["not_assessed"]]

    assert gaps(150.02) == ("incomplete", ["out_of_band_attenuation_db", "selectivity_db"])
    assert gaps(160) == ("compatible", [])


def test_a_missing_blocking_range_is_a_note():
    document = site([transmitter("T", 160)], [receiver("R", 150, blocking_range_db=None)])
    result = first_receiver(document, "course")
    assert result["verdict"] == "compatible"
    assert [note["code"] for note in result["notes"]] == ["blocking_not_judged"]


@pytest.mark.parametrize(("planned_dbw", "verdict"), [(-6, "incompatible"), (-7, "compatible")])
def test_a_planned_transmitter_answers_for_a_failing_receiver_from_a_tenth_of_a_db(
    planned_dbw, verdict
):
    # 16 dB below the old signal adds 0.108 dB; 17 dB below adds 0.086 dB. Alone it would pass.
    new = transmitter("New", 150, power_dbw=planned_dbw, status="planned")
    victim = receiver("R", 150, wanted={"level_dbw": -35})
    result = result_of(site([transmitter("Old", 150), new], [victim]), "course")
    assert (result["verdict"], result["application_verdict"]) == ("incompatible", verdict)
    assert result["receivers"][0]["application"]["failed_before"]


def test_a_planned_transmitter_answers_for_any_step_from_pass_to_fail():
    old = transmitter("Old", 150, power_dbw=-70.02)
    new = transmitter("New", 150, power_dbw=-90, status="planned")
    assert result_of(site([old], [receiver("R", 150)]), "course")["verdict"] == "compatible"
    result = result_of(site([old, new], [receiver("R", 150)]), "course")
    assert result["application_verdict"] == "incompatible"


def test_a_planned_transmitter_answers_for_blocking_a_receiver_that_already_fails():
    new = transmitter("New", 160, power_dbw=25, status="planned")
    result = result_of(site([transmitter("Old", 150), new], [receiver("R", 150)]), "course")
    assert result["application_verdict"] == "incompatible"


def test_ambient_noise_is_noted_and_leaves_the_verdict():
    """30 dB over kT0B in 10 kHz is −133.98 dBW, and with its own −150 dBW, −133.87 dBW."""
    hearing = receiver(
        "R", 150, sensitivity_dbw=-140, ambient_noise_db=30, wanted={"level_dbw": -130}
    )
    found = first_receiver(site([], [hearing]), "course")
    assert (found["verdict"], found["q_db"]) == ("compatible", pytest.approx(10))
    [values] = [n["values"] for n in found["notes"] if n["code"] == "course_ambient_noise"]
    assert values["q"] == pytest.approx(-6.13, abs=0.01)
