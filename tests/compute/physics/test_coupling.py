import math

import pytest

from compute import parse_site
from compute.assessment import Assessment
from tests.support.builders import receiver, result_of, site, transmitter

PATTERN = {
    "horizontal": [[10, 0], [90, 16], [180, 30], [350, 4]],
    "vertical": [[-40, 20], [0, 0], [20, 10]],
}


def exposure(method="gost", at=(0, 100, 20), sending=None, **receiving):
    """A receiver at (0, 0, 20), and a 150 MHz transmitter of 10 dBW at `at`."""
    document = site([transmitter("T", 150)], [receiver("R", 160)], isolation_db=None)
    document["antennas"][0].update(receiving)
    document["antennas"][1].update(
        dict(zip(("x_m", "y_m", "h_m"), at, strict=True)), **sending or {}
    )
    return Assessment(parse_site(document), method).study("R").exposure


@pytest.mark.parametrize(
    ("at", "antenna", "gain_dbi"),
    [
        ((0, 100, 20), {}, 12),
        ((100, 100, 20), {"beamwidth_h_deg": 90}, 9),
        ((100, 100, 20), {"beamwidth_h_deg": 90, "azimuth_deg": 45}, 12),
        ((0, -100, 20), {"beamwidth_h_deg": 90}, -10),
        ((0, -100, 20), {"beamwidth_h_deg": 90, "gain_dbi": 10}, 0),
        ((0, -100, 20), {"beamwidth_h_deg": 90, "gain_dbi": -2}, -2),
        ((0, -100, 20), {"beamwidth_h_deg": 360}, 12),
        ((0, 100, 120), {"beamwidth_v_deg": 90}, 9),
        ((0, 100, 120), {"beamwidth_v_deg": 90, "elevation_deg": 45}, 12),
        ((0, 0, 120), {"beamwidth_h_deg": 10, "beamwidth_v_deg": 180, "azimuth_deg": 200}, 9),
        ((0, 100, 20), {"pattern": PATTERN}, 10),
        ((100, 0, 20), {"pattern": PATTERN, "azimuth_deg": 40}, 4),
        ((0, 100, 20), {"pattern": PATTERN, "elevation_deg": 10}, 5),
        ((0, 100, 120), {"pattern": PATTERN}, 0),
        ((0, -100, 120), {"pattern": PATTERN}, -18),
        ((0, 100, 20), {"band_mhz": [150, 170]}, 12),
        ((0, 100, 20), {"band_mhz": [150.000001, 170]}, -10),
        ((0, 100, 20), {"band_mhz": [400, 470], "gain_dbi": 10}, -3),
    ],
)
def test_gain_toward_the_other_antenna(at, antenna, gain_dbi):
    gain = exposure(at=at, **{"gain_dbi": 12, **antenna}).geometry.gains_dbi[1][0]
    assert gain == pytest.approx(gain_dbi)


def test_the_course_ignores_the_antennas_band():
    assert exposure("course", gain_dbi=12, band_mhz=[400, 470]).geometry.gains_dbi[1][0] == 12


@pytest.mark.parametrize(("method", "constant_db"), [("gost", -27.55), ("course", -27.6)])
def test_free_space_uses_the_methods_constant(method, constant_db):
    expected_dbw = 10 - (constant_db + 20 * math.log10(150 * 130))
    assert exposure(method, at=(30, 40, 140)).input_dbw[0] == pytest.approx(expected_dbw)


@pytest.mark.parametrize(
    ("method", "own", "other", "gain_dbi", "loss_db"),
    [
        ("course", "vertical", "horizontal", 10, 16),
        ("course", "horizontal", "vertical", 10.1, 20),
        ("course", "left", "right", 30, 15),
        ("course", "left", "vertical", 10, 0),
        ("course", "slant", "vertical", 10, 0),
        ("gost", "vertical", "horizontal", 10, 0),
    ],
)
def test_polarization_loss_comes_after_the_floor_of_0_db(method, own, other, gain_dbi, loss_db):
    sending = {"polarization": other, "gain_dbi": gain_dbi}
    close = exposure(method, (0, 0.1, 20), sending, polarization=own)
    assert close.input_dbw[0] == pytest.approx(10 - loss_db)


def test_near_field_pairs_and_unknown_patterns_are_listed():
    document = site([transmitter("Near", 29), transmitter("Far", 16)], [receiver("R", 160)], None)
    result = result_of(document)
    assert result["receivers"][0]["near_field"] == ["Near"]
    assert result["assumptions"][0]["values"] == {
        "antennas": ["Far antenna", "Near antenna", "R antenna"]
    }


def with_unknown(field):
    document = site([transmitter("T", 437.1)], [receiver("R", 150)], isolation_db=None)
    record = document["transmitters"][0] if field == "power_dbw" else document["antennas"][1]
    del record[field]
    record["unknown"] = [field]
    return document


@pytest.mark.parametrize("method", ["gost", "course"])
@pytest.mark.parametrize("field", ["x_m", "h_m", "gain_dbi", "power_dbw"])
def test_an_unknown_position_gain_or_power_never_passes(method, field):
    [result] = result_of(with_unknown(field), method)["receivers"]
    assert (result["verdict"], result["not_heard"]) == ("incomplete", [])
    assert [(g["check"], g["transmitters"]) for g in result["not_assessed"]] == [
        ("coupling", ["T"])
    ]


def test_a_default_isolation_stands_in_for_an_unknown_path_as_an_assumption():
    document = {**with_unknown("x_m"), "default_isolation_db": 45}
    document["receivers"][0]["assumed"] = ["sensitivity_dbw"]
    result = result_of(document)
    assert result["receivers"][0]["margins"]["blocking"]["margin_db"] == 5
    texts = " ".join(note["text"] for note in result["assumptions"])
    assert "45 dB is assumed" in texts
    assert "“Sensitivity” of R" in texts
