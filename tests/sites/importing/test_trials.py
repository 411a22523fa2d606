"""The small tables of tests/trials, each against what its writer meant."""

import math

import pytest

from emcsite.cli import main
from sites.importing import convert, read
from tests.support.builders import ROOT
from tests.support.tables import imported, stations

TRIALS = ROOT / "tests/trials/tables"


def trial(name):
    return [(f"{name}.csv", (TRIALS / f"{name}.csv").read_bytes())]


def watts(power_w):
    return pytest.approx(10 * math.log10(power_w))


@pytest.mark.parametrize(
    ("name", "transmitters", "receivers"),
    [
        ("feeder-metres", [{"feeder_loss_db": None}], [{"feeder_loss_db": None}]),
        ("spurious-dbm", [{"spurious_attenuation_db": pytest.approx(80, abs=0.03)}], [{}]),
        ("rx-power", [{"power_dbw": None, "unknown": ["power_dbw", "filters"]}], [{}]),
        ("offset", [{"frequency_mhz": 146.94, "simplex_group": None}], [{"frequency_mhz": 146.34}]),
        ("output-offset", [{"frequency_mhz": 146.94}], [{"frequency_mhz": 146.34}]),
        ("two-antennas", [{"antenna": "Low"}], [{"antenna": "Top"}]),
        ("two-heights", [{"h_m": 30}], [{"h_m": 45}]),
        (
            "transposed",
            [{"id": "РЕЗ 1", "frequency_mhz": 160.025}, {"id": "РЕЗ 2", "power_dbw": watts(40)}],
            [{"frequency_mhz": 155.425}, {"frequency_mhz": 462.5}],
        ),
        (
            "several-frequencies",
            [{"frequency_mhz": 460.125}, {"frequency_mhz": 460.375, "power_dbw": watts(40)}],
            [{"frequency_mhz": 450.125}, {"frequency_mhz": 450.375}],
        ),
        (
            "range",
            [{"frequency_mhz": 1815, "necessary_bandwidth_mhz": 20}],
            [{"frequency_mhz": 1720, "necessary_bandwidth_mhz": 20}],
        ),
        ("2x40", [{"power_dbw": watts(80)}], [{}]),
        ("footnote", [{"power_dbw": watts(100)}], [{}]),
        ("omni", [{"azimuth_deg": None}], [{}]),
        (
            "duplex-mode",
            [{"simplex_group": "А"}, {"simplex_group": None}],
            [{"simplex_group": "А"}, {"simplex_group": None}],
        ),
        ("official-headers", [{"h_m": 40, "azimuth_deg": 120, "beamwidth_h_deg": 65}], [{}]),
    ],
)
def test_a_trial_is_read_as_it_was_meant(name, transmitters, receivers):
    found = stations(imported(trial(name)))
    for radios, meant in zip(found, (transmitters, receivers), strict=True):
        pairs = zip(radios, meant, strict=True)
        assert [{key: radio.get(key) for key in values} for radio, values in pairs] == meant


@pytest.mark.parametrize(
    ("name", "column", "answer", "key", "values"),
    [
        ("blocking-dbuv", "Blocking (dBuV)", {"field": ""}, "blocking_range_db", [None]),
        ("elevation", "Elevation", {"field": "ground_m", "unit": "m"}, "ground_m", [85]),
        ("two-azimuths", "Азимут, град", {"decimal": "."}, "azimuth_deg", [60, 180]),
        ("two-azimuths", "Азимут, град", {"decimal": ","}, "azimuth_deg", [60.18]),
    ],
)
def test_a_doubtful_trial_is_asked_about(name, column, answer, key, values):
    assert [question["column"] for question in convert(trial(name))["questions"]] == [column]
    mapping = read(trial(name))["mapping"]
    mapping[column] |= answer
    receivers = stations(imported(trial(name), mapping))[1]
    assert [radio.get(key) for radio in receivers] == values


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("feeder-metres", "“Feeder (m)” is a length, not a loss"),
        ("rx-power", "columns left out: Rx power (dBm)"),
        ("footnote", "row 2, column “Power (W)”: “100*” is read without “*”"),
        ("2x40", "“2x40 Вт” is read as 80 W in all"),
        ("omni", "1 transmitter, 1 receiver, 1 antenna\n"),
    ],
)
def test_the_command_reports_what_it_did_not_use(name, said, tmp_path, capsys):
    assert main(["import", str(TRIALS / f"{name}.csv"), "-o", str(tmp_path / "site.json")]) == 0
    assert said in capsys.readouterr().out
