"""The spans of a computed coupling, of antennas out of band, and of filters beyond their range."""

import csv
import math
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from compute import explain, parse_site
from compute.methods.field import stop_bands
from compute.methods.field.isolation import coupling
from compute.methods.field.layout import FieldLayout
from compute.methods.field.study import FieldOptions, FieldStudy
from compute.physics.paths import Paths
from compute.physics.scene import Scene
from tests.support.builders import site
from tests.support.field_sites import clean_transmitter, estimate, hardy_receiver, losses_db

TRIALS = Path(__file__).parents[3] / "trials"
BAND_PASS = {"kind": "band_pass", "bandwidth_mhz": 1, "sections": 4, "rejection_db": 80}
SWEEP = {"kind": "measured", "points": [[140, 40], [149, 1], [151, 1], [160, 50]]}
SHAPE_COLUMNS = (
    ("gain", "dbi"),
    ("azimuth", "deg"),
    ("beamwidth_h", "deg"),
    ("beamwidth_v", "deg"),
)
WIDE_BAND = {"band_mhz": [1, 50_000]}


def two_antennas(sent_mhz, tuned_mhz, sending=WIDE_BAND, receiving=WIDE_BAND, apart_m=10):
    sender = clean_transmitter("T", sent_mhz, antenna="a")
    document = site([sender], [hardy_receiver(tuned_mhz, antenna="b")], None)
    place = {"y_m": 0, "h_m": 30, "gain_dbi": 2}
    ends = [
        place | {"id": "a", "x_m": 0} | sending,
        place | {"id": "b", "x_m": apart_m} | receiving,
    ]
    return document | {"antennas": ends}


def isolation_db(document, at_mhz=None, model="free_space"):
    """At best, typically and at worst, by default at the transmitter's frequency."""
    rules = FieldStudy.rules_for(FieldOptions(coupling=model))
    scene = FieldLayout.of(Scene(parse_site(document)), rules).emitters.scene
    at_hz = scene.frequency_hz if at_mhz is None else np.array([round(at_mhz * 1e6)])
    paths = Paths(scene, "b", rules, at_hz)
    return -coupling(paths, at_hz, scene.receivers["R"].frequency_hz).total[:, 0]


def free_space_db(mhz, metres):
    return -27.55 + 20 * math.log10(mhz * metres)


def rejection_db(chain, at_mhz):
    receiver = parse_site(site([], [hardy_receiver(150, filters=chain)], None)).receivers[0]
    at_hz = np.atleast_1d(at_mhz) * 1e6
    return -stop_bands.receive_filters(receiver, at_hz, at_hz).total.squeeze()


@pytest.mark.parametrize(("apart_m", "span_db"), [(10, (4, 0, -3)), (1_000, (10, 0, -6))])
def test_a_computed_coupling_is_less_sure_over_land(apart_m, span_db):
    expected = free_space_db(450, apart_m) - 4 + np.array(span_db)
    assert isolation_db(two_antennas(450, 451, apart_m=apart_m)) == pytest.approx(expected)


def test_a_loss_that_rests_on_nulls_may_be_far_greater():
    """Three quarters of what stacking earns over two antennas in view of each other is added."""
    stacked = two_antennas(150, 151, receiving=WIDE_BAND | {"h_m": 50}, apart_m=0)
    best, typical, worst = isolation_db(stacked, model="mutual")
    earned_db = typical - (free_space_db(150, 20) - 4)
    assert earned_db > 15
    assert (best - typical, worst - typical) == pytest.approx((4 + 0.75 * earned_db, -3))


def test_an_assumed_gain_and_bearing_widen_the_span():
    """The panel faces away, at its side level of −10 dBi. It may be turned by 25 dB at most."""
    panel = WIDE_BAND | {"gain_dbi": 17, "beamwidth_h_deg": 65, "azimuth_deg": 270}
    known = isolation_db(two_antennas(900, 901, panel))
    assumed = isolation_db(two_antennas(900, 901, panel | {"assumed": ["gain_dbi", "azimuth_deg"]}))
    assert assumed - known == pytest.approx([3, 0, -3 - 25])


@pytest.mark.slow
def test_the_span_holds_the_random_simulated_pairs():
    rows = list(csv.DictReader((TRIALS / "coupling-random.csv").open()))
    inside = []
    for row in (r for r in rows if r["polarization_a"] == r["polarization_b"]):
        a, b = (
            WIDE_BAND
            | {"polarization": row[f"polarization_{end}"]}
            | {f"{name}_{unit}": float(row[f"{name}_{end}_{unit}"]) for name, unit in SHAPE_COLUMNS}
            for end in "ab"
        )
        a["h_m"], b["h_m"], mhz = 300, 300 + float(row["z_m"]), float(row["frequency_mhz"])
        best, _, worst = isolation_db(
            two_antennas(mhz, mhz, a, b, float(row["x_m"])), None, "mutual"
        )
        inside.append(worst <= min(float(row["isolation_db"]), 70) <= best)
    assert np.mean(inside) >= 0.9


@pytest.mark.parametrize(
    ("sent_mhz", "mismatch_db"),
    [(200, (18.06, 12.04, 0)), (940, (9.03, 3.01, 0)), (20, (60, 40, 0))],
)
def test_an_antenna_is_mismatched_the_most_below_its_band(sent_mhz, mismatch_db):
    """An octave is 0.301 decades. Annex Б gives the receiving antenna −3 dBi in every case."""
    document = two_antennas(sent_mhz, 450, receiving={"band_mhz": [400, 470]}, apart_m=50)
    expected = free_space_db(sent_mhz, 50) - 2 + 3 + np.add(mismatch_db, (4, 0, -3))
    assert isolation_db(document) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("band", [{}, {"band_mhz": [440, 460], "assumed": ["band_mhz"]}])
def test_an_antenna_without_a_real_band_has_that_of_its_radios_except_at_worst(band):
    guessed = two_antennas(150, 450, receiving=band)
    as_usual = isolation_db(two_antennas(150, 450, receiving={"band_mhz": [380, 470]}))
    everywhere = isolation_db(two_antennas(150, 450))
    assert isolation_db(guessed) == pytest.approx([*as_usual[:2], everywhere[2]])
    [listed] = [n for n in estimate(guessed)["assumptions"] if n["code"] == "guessed_bands"]
    assert "b" in str(listed)


def test_a_dish_s_waveguide_cuts_off_and_a_panel_of_its_gain_has_none():
    """At half its lower edge: 54.6·√(1 − (0.5/0.6)²) = 30.2 dB, against 12.0 by mismatch."""
    dish = {"band_mhz": [7_000, 8_000], "gain_dbi": 26, "beamwidth_h_deg": 6, "azimuth_deg": 270}
    by_dish = isolation_db(two_antennas(3_500, 7_500, receiving=dish))
    by_panel = isolation_db(two_antennas(3_500, 7_500, receiving=dish | {"beamwidth_h_deg": 65}))
    assert (by_dish - by_panel)[1:] == pytest.approx([30.18 - 12.04, 0], abs=0.01)


@pytest.mark.parametrize(
    ("chain", "at_mhz", "expected_db"),
    [
        ([BAND_PASS], 370, (80, 80, 80)),
        ([BAND_PASS], 393.75, (80, 64, 40)),
        ([BAND_PASS], 450, (80, 16, 0)),
        ([BAND_PASS], 600, (80, 48, 0)),
        (
            [
                {
                    "kind": "low_pass",
                    "cutoff_mhz": 200,
                    "sections": 9,
                    "rejection_db": 50,
                    "valid_to_mhz": 600,
                }
            ],
            750,
            (50, 30, 0),
        ),
        ([SWEEP], 200, (90, 29.4, 0)),
        ([SWEEP], 100, (78, 23.4, 0)),
    ],
)
def test_a_filter_beyond_its_range_keeps_a_stop_band_except_at_worst(chain, at_mhz, expected_db):
    assert rejection_db(chain, at_mhz) == pytest.approx(expected_db)


@pytest.mark.parametrize(
    "link",
    [
        BAND_PASS | {"insertion_loss_db": 2},
        SWEEP,
        {"kind": "measured", "points": [[200, 30], [260, 40]]},
        {
            "kind": "duplexer",
            "reject_mhz": 45,
            "bandwidth_mhz": 1,
            "rejection_db": 80,
            "insertion_loss_db": 2,
        },
        {
            "kind": "notch",
            "reject_mhz": 300,
            "bandwidth_mhz": 90,
            "rejection_db": 20,
            "valid_to_mhz": 310,
        },
        {
            "kind": "high_pass",
            "cutoff_mhz": 110,
            "rejection_db": 40,
            "insertion_loss_db": 3,
            "valid_to_mhz": 400,
        },
    ],
    ids=lambda link: link["kind"],
)
def test_no_filter_jumps_at_the_end_of_its_range_and_the_cases_keep_their_order(link):
    at_mhz = np.concatenate([np.geomspace(60, 145, 20_000), np.geomspace(155, 1_500, 50_000)])
    best, typical, worst = loss_db = rejection_db([link], at_mhz)
    assert (best >= typical).all()
    assert (typical >= worst).all()
    assert np.abs(np.delete(np.diff(loss_db), 19_999, axis=1)).max() < 0.3


@pytest.mark.parametrize("seed", range(4))
def test_no_coupling_jumps_as_a_radio_is_retuned_and_the_cases_keep_their_order(seed):
    rng = random.Random(seed)
    hidden = {"x_m": None, "y_m": None, "unknown": ["x_m", "y_m"]} if seed % 2 else {}
    sending = {"gain_dbi": rng.choice([2, 12, 30]), **hidden}
    for mhz in (50, 86, 174, 176, 450 / 1.3, 450 * 1.3, 470, 960, 4_200, rng.uniform(30, 9_000)):
        steps = [two_antennas(round(mhz * x, 6), 450, sending, {}) for x in (0.99995, 1.00005)]
        for at_mhz in (None, 450):
            before, after = (isolation_db(step, at_mhz, "mutual") for step in steps)
            assert before == pytest.approx(after, abs=0.3)
            assert all(better >= worse for better, worse in pairwise(before))


def test_a_computed_coupling_that_decides_is_asked_for_and_its_measurement_closes_the_bar():
    """10 dBW must come down to the blocking limit of −140 + 109.5, and the model gives 40 dB."""
    document = two_antennas(160, 150, apart_m=23.6)
    document["receivers"][0]["blocking_range_db"] = 109.5
    result = estimate(document, coupling="free_space")
    [asked] = result["to_measure"]
    assert (result["verdict"], asked["record"], asked["needed"]) == ("incomplete", ["a", "b"], 41)
    measured = document | {"isolations": [{"antennas": ["a", "b"], "isolation_db": 41}]}
    assert estimate(measured)["verdict"] == "compatible"
    assert len(set(losses_db(measured)["R"].values())) == 1


def test_a_budget_shows_the_mismatch_and_the_error_of_the_model():
    document = two_antennas(200, 450, receiving={"band_mhz": [400, 470]})
    document["receivers"][0]["blocking_range_db"] = 40
    result = estimate(document)
    blocking = next(f for f in result["receivers"][0]["findings"] if f["mechanism"] == "blocking")
    *terms, level = explain(parse_site(document), result, "R", blocking)[0]["rows"]
    rows = {row["code"]: row for row in terms}
    assert rows["antenna_mismatch"]["value"] == pytest.approx(-12.04, abs=0.01)
    assert (rows["coupling_error"]["value"], rows["coupling_error"]["detail"]) == (0, "(−4 … 3)")
    assert sum(row["value"] for row in terms) == pytest.approx(level["value"], abs=0.05)


def test_a_sweep_of_the_whole_chain_closes_its_stop_band_and_leaves_the_known_range_alone():
    low_pass = {"kind": "low_pass", "cutoff_mhz": 200, "sections": 9, "rejection_db": 30}
    chain = [BAND_PASS, low_pass]
    listed = parse_site(site([], [hardy_receiver(150, filters=chain)], None)).receivers[0].filters
    sweep = [[100, 70], [150, 1], [300, 100], [400, 90], [450, 45], [700, 95]]
    points = stop_bands.stop_band_points(listed, 150_000_000, 450_000_000, sweep)
    completed = [*chain, {"kind": "measured", "points": points}]
    assert rejection_db(completed, [400, 450, 600]) == pytest.approx(np.tile([90, 45, 75], (3, 1)))
    known_mhz = [100, 150, 300, 374.9]
    assert rejection_db(completed, known_mhz) == pytest.approx(rejection_db(chain, known_mhz))
    assert rejection_db(completed, 1_200) == pytest.approx(rejection_db(chain, 1_200))


@pytest.mark.parametrize(
    ("side", "field", "given", "shifts_db", "needed"),
    [
        ("transmitters", "power_dbw", 10, (-6, 0, 6), 9),
        ("transmitters", "feeder_loss_db", 2, (-3, 0, 2), 3),
        ("receivers", "feeder_loss_db", 2, (-3, 0, 2), 3),
    ],
)
def test_an_assumed_power_or_feeder_is_spanned_and_asked_for(side, field, given, shifts_db, needed):
    """The carrier is typically 0.5 dB over the blocking limit. No feeder loses less than 0."""
    range_db = 99.5 if field == "power_dbw" else 97.5
    document = site([clean_transmitter("T", 155)], [hardy_receiver(blocking_range_db=range_db)], 50)
    document[side][0] |= {field: given, "assumed": [field]}
    result = estimate(document)
    expected = [10 * math.log10(1 + 10 ** ((0.5 + db) / 10)) for db in shifts_db]
    assert list(result["receivers"][0]["loss_db"].values()) == pytest.approx(expected, abs=0.01)
    [asked] = result["to_measure"]
    assert (asked["list"], asked["field"], asked["needed"]) == (side, field, needed)
