"""Wide carriers in receivers and output stages: by hand, against waveforms, and as they are moved.

A carrier is (frequency, width) in MHz. Each has 10 dBW, and arrives at −40 dBW.
"""

import random

import numpy as np
import pytest

from compute import explain, parse_site
from compute.assessment import Assessment
from compute.methods.field import site_notes
from compute.methods.field.level_budget import TYPICAL
from compute.planning import TOOLS
from compute.results.wording.sentences import source_text
from compute.results.wording.spreadsheet import finding_row
from tests.compute.planning.test_field_search import compare
from tests.support.builders import found
from tests.support.field_sites import clean_transmitter, estimate, hardy_receiver, isolated_site
from tests.support.references.plain_formulas import db, watts

IN_RECEIVER, IN_OUTPUT_STAGES = "receiver_intermod", "transmitter_intermod"
IIP2_DBW, IIP3_DBW, CONVERSION_LOSS_DB = 30, -10, 10
RATE_MHZ, SAMPLES = 512, 2**17


def mast(carriers, channel, between_db=200, **of_receiver):
    """A carrier's third figure, if it has one, is what its power differs by."""
    transmitters = [
        clean_transmitter(
            "ABCDEF"[number],
            round(frequency_mhz, 6),
            necessary_bandwidth_mhz=round(width_mhz, 6),
            power_dbw=10 + sum(more_db),
            conversion_loss_db=CONVERSION_LOSS_DB,
            mask=None,
        )
        for number, (frequency_mhz, width_mhz, *more_db) in enumerate(carriers)
    ]
    figures = {"iip2_dbm": IIP2_DBW + 30, "iip3_dbm": IIP3_DBW + 30, "noise_figure_db": 3}
    figures |= {"if_response": None, "if_mhz": None, "lo_side": None, "selectivity_db": 200}
    victim = hardy_receiver(
        round(channel[0], 6), necessary_bandwidth_mhz=channel[1], **figures | of_receiver
    )
    return isolated_site(transmitters, [victim], 50, between_db)


def level_dbw(document, *mechanisms):
    sums = Assessment(parse_site(document), "field").study("R").estimate.interference(TYPICAL)
    return db(sum(sums.by_mechanism_w.get(name, 0) for name in mechanisms or [IN_RECEIVER]))


def findings_of(document, mechanism=IN_RECEIVER):
    return found(estimate(document)["receivers"][0], mechanism)


def test_a_wide_carrier_mixes_with_itself():
    """−120 + 20 for two tones, 3 dB for its peaks, and a sixth of it in the next channel."""
    document = mast([(910, 10)], (900, 10))
    [finding] = findings_of(document)
    assert finding["level_dbw"] == pytest.approx(-100 + 3.01 - 7.78, abs=0.01)
    assert (finding["transmitters"], finding["coefficients"], finding["order"]) == (["A"], [1], 3)
    assert source_text(finding) == "2×A − A = 910.000 MHz (self-mixing)"
    *_, product, _ = explain(parse_site(document), estimate(document), "R", finding)
    *terms, total = product["rows"]
    assert sum(row["value"] for row in terms) == pytest.approx(total["value"], abs=0.01)
    assert total["value"] == pytest.approx(finding["level_dbw"], abs=0.01)


def test_a_wide_carrier_spreads_its_noise_around_another():
    """6 dB above two tones. Half way down a triangle 20 MHz wide lies 0.05 of it in each MHz."""
    [finding] = findings_of(mast([(905, 0.01), (1300, 10)], (900, 1)))
    assert finding["level_dbw"] == pytest.approx(-100 + 6.02 - 13.01, abs=0.01)
    assert (finding["coefficients"], finding["self_mixing"]) == ([1, 0], [0, 1])
    assert finding_row("R", finding)[2] == "A + B − B"


@pytest.mark.parametrize(("width_mhz", "emission"), [(0.5, None), (8, "8M00F3F")])
def test_a_constant_envelope_does_neither(width_mhz, emission):
    document = mast([(900 + width_mhz, width_mhz), (1300, width_mhz)], (900, width_mhz / 2))
    for radio in document["transmitters"] if emission else ():
        radio["emission"] = emission
    assert level_dbw(document) == -np.inf


def test_a_transmitters_regrowth_is_left_to_its_mask_and_noise():
    assert level_dbw(mast([(910, 10), (1300, 0.01)], (900, 10), 30), IN_OUTPUT_STAGES) == -np.inf


def waveform(rng, frequency_mhz, width_mhz):
    """1 W. From 1 MHz it is flat Gaussian noise, and below that a swept tone."""
    if width_mhz < 1:
        time_us = np.arange(SAMPLES) / RATE_MHZ
        sweep_mhz = 8 * RATE_MHZ / SAMPLES
        phase = width_mhz / 4 / sweep_mhz * np.sin(2 * np.pi * sweep_mhz * time_us)
        return np.sqrt(2) * np.cos(2 * np.pi * frequency_mhz * time_us + phase)
    inside = abs(np.fft.rfftfreq(SAMPLES, 1 / RATE_MHZ) - frequency_mhz) < width_mhz / 2
    wave = np.fft.irfft(inside * np.exp(2j * np.pi * rng.random(len(inside))))
    return wave / wave.std()


def in_channel_dbw(wave, frequency_mhz, width_mhz):
    inside = abs(np.fft.rfftfreq(SAMPLES, 1 / RATE_MHZ) - frequency_mhz) < width_mhz / 2
    return db(2 * np.sum(abs(np.fft.rfft(wave)[inside] / SAMPLES) ** 2))


@pytest.mark.parametrize(
    ("carriers", "channel"),
    [
        pytest.param([(50, 10)], (59, 4), id="2A-A"),
        pytest.param([(50, 10)], (103, 4), id="2A"),
        pytest.param([(50, 10)], (4, 4), id="A-A"),
        pytest.param([(50, 10)], (157, 4), id="3A"),
        pytest.param([(40, 0.2), (67, 10)], (45, 4), id="A+B-B"),
        pytest.param([(50, 5), (63, 10)], (33, 4), id="2A-B"),
        pytest.param([(41, 10), (58, 5), (70, 0.2)], (49, 3), id="three-carriers"),
    ],
)
def test_the_receiver_agrees_with_waveforms_through_a_cubic(carriers, channel):
    rng = np.random.default_rng(1)
    x = sum(waveform(rng, *carrier) for carrier in carriers) * watts(-40) ** 0.5
    # Two tones of P then make P²/IIP2 and P³/IIP3².
    y = x**2 / (2 * watts(IIP2_DBW)) ** 0.5 + x**3 * 2 / (3 * watts(IIP3_DBW))
    assert level_dbw(mast(carriers, channel)) == pytest.approx(in_channel_dbw(y, *channel), abs=0.7)


@pytest.mark.parametrize("channel", [(58, 4), (72, 4), (33, 4)])
def test_output_stages_agree_with_waveforms_through_a_cubic(channel):
    carriers, rng = [(50, 10), (65, 5)], np.random.default_rng(2)
    a, b = (waveform(rng, *carrier) * watts(10) ** 0.5 for carrier in carriers)
    # Two tones then make 2·own − other at the entering level less the conversion loss.
    cubic, entering = 2 / (3 * watts(10)) / watts(CONVERSION_LOSS_DB) ** 0.5, watts(-30) ** 0.5
    total_w = 0
    for own, other in ((a, entering * b), (b, entering * a)):
        y = cubic * ((own + other) ** 3 - own**3 - other**3)
        total_w += watts(in_channel_dbw(y, *channel) - 50)
    third = [
        f for f in findings_of(mast(carriers, channel, 30), IN_OUTPUT_STAGES) if f["order"] == 3
    ]
    assert db(sum(watts(f["level_dbw"]) for f in third)) == pytest.approx(db(total_w), abs=0.7)


def halves(frequency_mhz, width_mhz, more_db):
    return [
        (frequency_mhz + side * width_mhz / 4, width_mhz / 2, more_db - db(2)) for side in (-1, 1)
    ]


def random_carriers(rng, count):
    frequencies_mhz = rng.sample([775, 800, 825], count)
    return [
        (f + rng.uniform(-2, 2), rng.choice([4.5, 9, 18]), rng.uniform(-5, 5))
        for f in frequencies_mhz
    ]


@pytest.mark.parametrize("seed", range(8))
def test_a_carrier_in_two_halves_costs_the_receiver_the_same(seed):
    """Beside the carriers, at their sums and at their differences: each order has its turn."""
    rng = random.Random(seed)
    first, *others = random_carriers(rng, 1 + seed % 3)
    for near_mhz, within_mhz in ((first[0], 3 * first[1]), (800, 70), (2 * first[0], 9), (30, 25)):
        channel = near_mhz + rng.uniform(-1, 1) * within_mhz, rng.choice([0.2, 4.5])
        whole, split = (
            estimate(mast([*parts, *others], channel, iip3_dbm=10))["receivers"][0]
            for parts in ([first], halves(*first))
        )
        # With three carriers, the halves make products of four, which are left out.
        close_db = 2 if len(others) == 2 else 0.1
        assert split["loss_db"] == pytest.approx(whole["loss_db"], abs=close_db), channel


@pytest.mark.parametrize("seed", range(6))
def test_a_carrier_in_two_halves_makes_the_same_in_another_output_stage(seed):
    rng = random.Random(seed)
    # Outside the cellular bands, where no band filter hides the product.
    own, other = ((mhz + 300, *rest) for mhz, *rest in random_carriers(rng, 2))
    centre_mhz = rng.choice(
        [2 * own[0] - other[0], 2 * other[0] - own[0], 3 * own[0] - 2 * other[0]]
    )
    channel, levels_dbw = (centre_mhz + rng.uniform(-6, 6), 4.5), []
    for parts in ([other], halves(*other)):
        document = mast([own, *parts], channel, 30)
        for radio in document["transmitters"][1:]:
            radio["isolator_db"] = 200
        levels_dbw.append(level_dbw(document, IN_OUTPUT_STAGES))
    assert levels_dbw[0] > -150
    assert levels_dbw[1] == pytest.approx(levels_dbw[0], abs=0.1)


@pytest.mark.slow
def test_the_faint_products_of_many_carriers_add_up_as_those_of_one():
    """40 carriers on one channel are one noise, whose product lies near the receiver's own."""
    whole = mast([(910, 10)], (900, 10), iip3_dbm=33.5)
    [one], share = whole["transmitters"], {"power_dbw": 10 - db(40)}
    parts = [one | share | {"id": f"T{n}", "antenna": f"A{n}"} for n in range(40)]
    crowd = isolated_site(parts, whole["receivers"])
    assert level_dbw(crowd) == pytest.approx(level_dbw(whole), abs=0.5)


@pytest.mark.parametrize(("count", "is_said"), [(40, False), (43, False), (44, True)])
def test_a_crowd_beyond_the_depth_of_the_search_is_said(count, is_said):
    """The depth is 30 + 22 dB, so n³/2 uncounted products would cost 1 dB past n = 43."""
    [one], receivers = (mast([(910, 10)], (900, 10))[key] for key in ("transmitters", "receivers"))
    parts = [one | {"id": f"T{n}", "antenna": f"A{n}"} for n in range(count)]
    notes = site_notes.limits(parse_site(isolated_site(parts, receivers)))
    assert ("crowd_of_wide_carriers" in [note["code"] for note in notes]) == is_said


def greatest_step_db(documents):
    """Of the loss by products alone, as a share of N."""
    losses_db = [
        db(1 + watts(level_dbw(d, IN_RECEIVER, IN_OUTPUT_STAGES) + 150)) for d in documents
    ]
    assert max(losses_db) > min(losses_db) + 10
    return abs(np.diff(losses_db)).max()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_nothing_jumps_as_a_carrier_widens_into_noise(seed):
    """In steps of 1 %."""
    other = (900 + random.Random(seed).uniform(0.15, 0.3), 0.01)
    widths_mhz = np.geomspace(0.45, 1.1, 90).tolist()
    assert greatest_step_db([mast([other, (930, w)], (900, 0.2), 90) for w in widths_mhz]) < 4


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_nothing_jumps_as_a_channel_moves_off_a_product(seed):
    """A flat product would end in a cliff."""
    carriers = sorted(random_carriers(random.Random(seed), 2))
    (low, low_width, _), (high, high_width, _) = carriers
    edge_mhz = 2 * low - high - low_width - high_width / 2
    channels = [(edge_mhz + step / 100, 0.2) for step in range(-30, 100)]
    assert greatest_step_db([mast(carriers, channel, 90) for channel in channels]) < 1.5


@pytest.mark.parametrize(
    ("carriers", "between_db"),
    [
        ([(900, 5)], 200),
        ([(900, 5), (903, 0.01, -20)], 60),
        ([(900, 0.2), (950, 5, -10), (1850, 10, -5)], 40),
        ([(900, 0.7), (901, 1.4), (925, 5)], 70),
    ],
)
def test_the_frequency_search_follows(carriers, between_db):
    document = mast(carriers, (900, 0.2), between_db, iip3_dbm=30)
    document["transmitters"][0]["status"] = "planned"
    channels = compare(
        document, {"transmitter": "A", "from_mhz": 900.5, "to_mhz": 912.5, "step_khz": 1500}
    )
    assert any("self_mixing" in c["reason"].get("finding", {}) for c in channels if c["reason"])


def test_who_is_it_names_the_carrier_and_ranks_its_self_mixing_first():
    tool, site = TOOLS["suspects"], parse_site(mast([(910, 10)], (900, 0.2)))
    answer = tool.run(site, "field", {}, tool.parse({"receiver": "R"}))
    for first in (answer["explanations"][0], answer["suspects"][0]):
        assert (first["transmitters"], first["self_mixing"], first["order"]) == (["A"], [1], 3)


def test_the_further_checks_count_it():
    result = estimate(mast([(910, 10)], (900, 10)), extended=True)
    [row] = result["extended"]["checks"][IN_RECEIVER]["rows"]
    assert (row["self_mixing"], row["in_channel_dbw"]) == ([1], pytest.approx(-104.77, abs=0.01))
