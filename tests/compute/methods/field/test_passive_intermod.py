"""Passive intermodulation: by hand, against a simulated junction, and its properties."""

import math
import random

import numpy as np
import pytest

from compute import parse_site
from compute.assessment import Assessment
from tests.support.field_sites import estimate

CASES = ("best", "typical", "worst")
QUIET = {
    "spurious_attenuation_db": 200,
    "noise_floor": [{"offset_mhz": 1, "dbc_per_hz": -250}],
    "conversion_loss_db": 60,
    "isolator_db": 90,
    "combiner_isolation_db": 150,
}
HARDY = {"noise_figure_db": 2, "sensitivity_dbw": -135, "protection_ratio_db": 3} | {
    "blocking_range_db": 200,
    "selectivity_db": 200,
    "iip2_dbm": 100,
    "iip3_dbm": 60,
}


def mast(carriers, channel, pim_dbc=-140, neighbours=()):
    """Carriers are (MHz, width in MHz, W). The neighbours' antenna is 40 dB from the receiver's."""
    antenna = {"x_m": 0, "y_m": 0, "gain_dbi": 0, "port_isolation_db": 200}
    placed = [*(("own", c) for c in carriers), *(("other", c) for c in neighbours)]
    transmitters = [
        {"id": f"C{number}", "antenna": where, "frequency_mhz": mhz, **QUIET}
        | {"necessary_bandwidth_mhz": width_mhz, "power_dbw": 10 * math.log10(power_w)}
        for number, (where, (mhz, width_mhz, power_w)) in enumerate(placed)
    ]
    tuned = {"frequency_mhz": channel[0], "necessary_bandwidth_mhz": channel[1]}
    return {
        "format": "emcsite/1",
        "antennas": [
            antenna | {"id": "own", "h_m": 30, "pim_dbc": pim_dbc},
            antenna | {"id": "other", "h_m": 40, "pim_dbc": -250},
        ],
        "isolations": [{"antennas": ["own", "other"], "isolation_db": 40}],
        "transmitters": transmitters,
        "receivers": [{"id": "R", "antenna": "own", **tuned, **HARDY}],
    }


def result(*arguments, **more):
    return estimate(mast(*arguments, **more))["receivers"][0]


def levels_dbw(*arguments, **more):
    """All that the channel takes in, in the three cases."""
    got = result(*arguments, **more)
    above = [10 ** (got["loss_db"][case] / 10) - 1 for case in CASES]
    return [got["noise_dbw"] + 10 * math.log10(max(ratio, 1e-9)) for ratio in above]


def passive(got):
    return [f for f in got["findings"] if f["mechanism"] == "passive_intermod"]


def tones(*mhz, power_w=20):
    return [(each, 0.001, power_w) for each in mhz]


def test_two_tones_of_20_w_give_the_antennas_figure_in_every_case():
    assert levels_dbw(tones(151, 152), (150, 0.02)) == pytest.approx([13.01 - 140] * 3, abs=0.01)


@pytest.mark.parametrize(("power_w", "slopes"), [(200, (2.0, 2.4, 2.8)), (2, (-2.8, -2.4, -2.0))])
def test_the_third_order_follows_the_carriers_by_the_exponent(power_w, slopes):
    expected = [13.01 - 120 + 10 * slope for slope in slopes]
    got = levels_dbw(tones(151, 152, power_w=power_w), (150, 0.02), -120)
    assert got == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("mhz", "ratio"), [(149, 0.6 / 7.4), (148, 0.6 / 7.4 * 2.6 / 9.4)])
def test_the_higher_orders_of_two_tones_follow_the_fourier_series(mhz, ratio):
    """Each next line of cos·|cos|^(p − 1) is (n − p)/(n + 2 + p) of the last."""
    typical_dbw = levels_dbw(tones(151, 152), (mhz, 0.02), -110)[1]
    assert typical_dbw == pytest.approx(13.01 - 110 + 20 * math.log10(ratio), abs=0.01)


def test_an_added_carrier_weakens_a_product():
    alone = levels_dbw(tones(151, 152), (150, 0.02))
    loaded = levels_dbw([*tones(151, 152), *tones(167.3, power_w=200)], (150, 0.02))
    assert all(after < before - 1 for before, after in zip(alone, loaded, strict=True))


@pytest.mark.parametrize(
    ("mhz", "coefficients", "db"), [(561, [1, 1], 0), (259, [-1, 1], 0), (302, [2], -6.02)]
)
def test_a_sum_a_difference_and_a_harmonic_are_made_in_the_antenna(mhz, coefficients, db):
    carriers, channel = tones(151, 410), (mhz, 0.02)
    expected = [13.01 - 130 + db + span for span in (-10, 0, 20)]
    assert levels_dbw(carriers, channel, -130) == pytest.approx(expected, abs=0.02)
    [finding] = passive(result(carriers, channel, -130))
    assert (finding["coefficients"], finding["mixes_in"]) == (coefficients, "own")


def test_a_neighbours_carrier_mixes_in_the_antenna_that_picks_it_up():
    """2 kW less 40 dB are 20 dB under a test carrier."""
    got = result(tones(739), (829, 0.02), -110, neighbours=tones(90, power_w=2000))
    [finding] = passive(got)
    assert (finding["transmitters"], finding["mixes_in"]) == (["C0", "C1"], "own")
    assert finding["level_dbw"] == pytest.approx(13.01 - 110 - 20, abs=0.01)


def test_half_of_an_antennas_mismatch_shields_its_junctions():
    """90 MHz is a decade under the band, so the port has 40 dB of mismatch at typical values."""
    document = mast(tones(910), (1000, 0.02), -80, neighbours=tones(90, power_w=2000))
    document["isolations"], document["antennas"][0]["band_mhz"] = [], [900, 1000]
    study = Assessment(parse_site(document), "field").study("R")
    [finding] = passive(study.result())
    rows = {row["code"]: row["value"] for row in study.budget(finding)[1]["rows"]}
    assert rows["ahead_of_mismatch"] == pytest.approx(20, abs=0.01)


def test_the_figure_to_measure_counts_the_many_faint_products_of_wide_carriers():
    carriers = [(mhz, 4.5, 20) for mhz in range(790, 821, 5)]
    [asked] = result(carriers, (781, 9), None)["to_measure"]
    assert asked["field"] == "pim_dbc"
    losses_db = [result(carriers, (781, 9), asked["needed"] + db)["loss_db"] for db in (0, 1)]
    assert losses_db[0]["typical"] <= 3 < losses_db[1]["typical"]


def test_an_antenna_that_only_receives_mixes_its_neighbours():
    [finding] = passive(result([], (150, 0.02), -80, neighbours=tones(151, 152, power_w=2000)))
    assert finding["level_dbw"] == pytest.approx(13.01 - 80 - 2.4 * 20, abs=0.01)


def test_a_wide_carrier_alone_mixes_with_itself_and_a_constant_envelope_does_not():
    strongest = passive(result([(800, 9, 40)], (809, 4.5)))[0]
    assert (strongest["transmitters"], strongest["self_mixing"]) == (["C0"], [1])
    assert not passive(result([(800, 0.2, 40)], (800.2, 0.1)))


def test_every_finding_has_a_budget_that_ends_at_its_level():
    carriers = [(790, 9, 40), (801, 9, 40), (812, 0.2, 40), (819, 4.5, 40)]
    document = mast(carriers, (742, 9), -100, neighbours=tones(60, power_w=2000))
    study = Assessment(parse_site(document), "field").study("R")
    findings = passive(study.result())
    assert max(len(finding["transmitters"]) for finding in findings) > 3
    for finding in findings:
        [product] = [part for part in study.budget(finding) if part["code"] == "product"]
        *terms, level = product["rows"]
        assert sum(row["value"] for row in terms) == pytest.approx(level["value"], abs=0.01)
        assert level["value"] == pytest.approx(finding["level_dbw"], abs=0.01)


def random_case(seed):
    rng = random.Random(seed)
    carriers = [
        (mhz + rng.randint(-2, 2), rng.choice([0.2, 4.5, 9, 18]), rng.choice([10, 20, 80]))
        for mhz in rng.sample([775, 800, 825], rng.randint(1, 2))
    ]
    carriers.insert(0, (750, rng.choice([9, 18]), 40))
    return carriers, (rng.randint(700, 732), rng.choice([0.2, 4.5, 9]))


def simulated_dbw(carriers, channel, seed):
    """x·|x|^1.4 on 2¹⁷ samples of 512 MHz. Two tones of 20 W set its scale to −110 dBc."""
    rng, mhz = np.random.default_rng(seed), np.fft.fftfreq(2**17, 1 / 512) + 780
    time_us = np.arange(len(mhz)) / 512

    def wave(centre, width, power_w):
        if width < 1:
            phase = 0.3 * np.sin(2 * np.pi * time_us * rng.integers(2, 8) / 256)
            return np.sqrt(power_w) * np.exp(1j * (2 * np.pi * (centre - 780) * time_us + phase))
        lines = (abs(mhz - centre) < width / 2) * np.exp(2j * np.pi * rng.random(len(mhz)))
        noise = np.fft.ifft(lines)
        return noise * np.sqrt(power_w / np.mean(abs(noise) ** 2))

    def through_w(signals, centre, width):
        x = sum(wave(*signal) for signal in signals)
        spectrum = abs(np.fft.fft(x * abs(x) ** 1.4) / len(x)) ** 2
        return spectrum[abs(mhz - centre) < width / 2].sum()

    ratio = through_w(carriers, *channel) / through_w(tones(790, 800), 780, 1)
    return 13.01 - 110 + 10 * math.log10(ratio)


@pytest.mark.parametrize("seed", range(12))
def test_a_simulated_junction_agrees(seed):
    """The channel lies where a third order falls, or a fifth of two carriers."""
    carriers, (_, width_mhz) = random_case(seed)
    times = 1 + seed % 2 if len(carriers) == 2 else 1
    channel = 750 - times * (carriers[1][0] - 750) + 2, max(width_mhz, 4.5)
    expected_dbw = simulated_dbw(carriers, channel, seed)
    assert levels_dbw(carriers, channel, -110)[1] == pytest.approx(expected_dbw, abs=1.5)


@pytest.mark.parametrize("seed", range(12))
def test_a_carrier_in_two_halves_costs_the_same_and_the_cases_are_in_order(seed):
    (whole, *others), channel = random_case(seed)
    mhz, width_mhz, power_w = whole
    halves = [(mhz + side * width_mhz / 4, width_mhz / 2, power_w / 2) for side in (-1, 1)]
    one = result([whole, *others], channel, -120)["loss_db"]
    assert result([*halves, *others], channel, -120)["loss_db"] == pytest.approx(one, abs=0.3)
    sums = Assessment(parse_site(mast([whole, *others], channel)), "field").study("R").estimate
    passive_w = [sums.interference(case).by_mechanism_w["passive_intermod"] for case in range(3)]
    assert passive_w == sorted(passive_w)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_loss_jumps_with_a_frequency_or_a_width(seed):
    carriers, (_, channel_mhz) = random_case(seed)
    mhz, _, power_w = carriers[1]
    channel = 1500 - mhz, channel_mhz
    by_frequency = [(carriers, (at, channel_mhz)) for at in np.arange(690, 730, 0.25).tolist()]
    by_width = [
        ([carriers[0], (mhz, round(width, 4), power_w), *carriers[2:]], channel)
        for width in np.geomspace(0.4, 1.3, 60).tolist()
    ]
    for steps in (by_frequency, by_width):
        losses_db = [[*result(*step)["loss_db"].values()] for step in steps]
        assert np.abs(np.diff(losses_db, axis=0)).max() < 1.5


@pytest.mark.slow
def test_the_fifth_order_of_a_large_combiner_is_not_passed_over():
    """The carriers span 3 MHz, and no third order reaches 5 MHz below them."""
    rng = random.Random(1)
    carriers = [(round(460 + step * 0.0125, 4), 0.011, 50) for step in rng.sample(range(240), 60)]
    got = result(carriers, (455, 0.011), None)
    assert got["verdict"] == "incomplete"
    assert "crowded_antenna" in [note["code"] for note in got["notes"]]
