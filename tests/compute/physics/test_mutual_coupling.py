import csv
from dataclasses import replace
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pytest

from compute import explain, parse_site
from compute.physics import geometry
from compute.physics.coupling_rules import CouplingRules
from compute.physics.geometry import Geometry
from compute.physics.paths import Paths
from compute.physics.propagation import SmoothLand
from compute.physics.scene import Scene
from tests.support.builders import found, receiver, result_of, site, transmitter

TRIALS = Path(__file__).parents[2] / "trials"
ONE_METRE_MHZ = 299.792458
MUTUAL = CouplingRules(-27.55, True, True, "", "", "mutual", gradual_band_edge=True)
FREE_SPACE = replace(MUTUAL, model="free_space")
PATTERN = {
    "horizontal": [[0, 0], [33, 3], [90, 18], [180, 30], [270, 18], [327, 3]],
    "vertical": [[-90, 35], [-18, 14], [-14, 30], [-10, 3], [-6, 0], [-2, 3], [3, 30], [90, 40]],
}


def beam(gain_dbi, wide_deg, high_deg, **more):
    return {"gain_dbi": gain_dbi, "beamwidth_h_deg": wide_deg, "beamwidth_v_deg": high_deg, **more}


DIPOLE = beam(2.15, 360, 78, polarization="vertical")
KINDS = {
    "dipole": DIPOLE,
    "leaning collinear": beam(8.5, 360, 14.5, elevation_deg=-8, azimuth_deg=50),
    "horizontal yagi": beam(12, 50, 43, azimuth_deg=70, polarization="horizontal"),
    "panel": beam(17, 65, 7, elevation_deg=-6, polarization="slant"),
    "dish": beam(30, 5, 5, azimuth_deg=90),
    "pattern": {"gain_dbi": 16, "pattern": PATTERN, "azimuth_deg": 200},
    "only 8 dBi": {"gain_dbi": 8},
    "only 15 dBi": {"gain_dbi": 15},
}


def scene_of(own, others, frequencies_mhz=None):
    """The receiving antenna stands at the origin, and each of the others has a transmitter."""
    frequencies_mhz = frequencies_mhz or [ONE_METRE_MHZ] * len(others)
    sending = [transmitter(f"T{i}", f, antenna=f"A{i}") for i, f in enumerate(frequencies_mhz)]
    document = site(sending, [receiver("R", 100, antenna="own")], None)
    document["antennas"] = [
        {"id": "own", **at(0, 0, 0), **own},
        *({"id": f"A{i}", **antenna} for i, antenna in enumerate(others)),
    ]
    return Scene(parse_site(document))


def at(east_m, north_m, up_m):
    return {"x_m": float(east_m), "y_m": float(north_m), "h_m": 500 + float(up_m)}


def paths_of(own, others, rules=MUTUAL, frequencies_mhz=None):
    scene = scene_of(own, others, frequencies_mhz)
    return Paths(scene, "own", rules, scene.frequency_hz)


def losses_db(own, other, places_m, rules=MUTUAL):
    """One scene serves any number of places, which a site file could not hold."""
    paths = paths_of(own, [other | at(1, 0, 0)], rules)
    scene, east_north_up_m = paths.scene, np.array(places_m, dtype=float).T
    same = np.zeros(len(places_m), dtype=int)
    ends = np.array([scene.antenna[same], same + paths.own_antenna])
    toward_m = np.stack([-east_north_up_m, east_north_up_m], axis=1)
    return Geometry(scene, rules, ends, scene.frequency_hz[same], toward_m).between_any_db


def simulated_errors_db(name, keys=("beamwidths", "polarization")):
    """The model less the simulation, with each row of the table."""
    rows = list(csv.DictReader((TRIALS / name).read_text().splitlines()))

    def antenna(row, end):
        record = {"gain_dbi": float(row[f"gain_{end}_dbi"])}
        record["azimuth_deg"] = float(row.get(f"azimuth_{end}_deg", 0))
        if "beamwidths" in keys:
            record |= {f"beamwidth_{p}_deg": float(row[f"beamwidth_{p}_{end}_deg"]) for p in "hv"}
        if "polarization" in keys:
            record["polarization"] = row.get(f"polarization_{end}", "vertical")
        return record

    errors_db = []
    for row in rows:
        other = antenna(row, "b") | at(row["x_m"], 0, row["z_m"])
        paths = paths_of(antenna(row, "a"), [other], frequencies_mhz=[float(row["frequency_mhz"])])
        errors_db.append(paths.coupling_db[0] - float(row["isolation_db"]))
    has_yagi = np.array(["yagi" in row["antenna_a"] + row["antenna_b"] for row in rows])
    return np.array(errors_db), has_yagi


@pytest.mark.slow
@pytest.mark.parametrize("keys", [("beamwidths", "polarization"), ("beamwidths",)])
def test_it_is_close_to_the_full_wave_reference_and_on_its_safe_side(keys):
    errors_db, has_yagi = simulated_errors_db("coupling.csv", keys)
    assert np.median(abs(errors_db[~has_yagi])) <= 3.5
    assert np.median(abs(errors_db[has_yagi])) <= 10
    assert errors_db.max() <= 3


@pytest.mark.slow
def test_with_only_the_gains_it_stays_on_the_safe_side():
    assert simulated_errors_db("coupling.csv", keys=())[0].max() <= 3


@pytest.mark.slow
def test_it_holds_for_other_antennas_and_masts():
    errors_db, has_yagi = simulated_errors_db("coupling-random.csv")
    assert np.median(abs(errors_db[~has_yagi])) <= 3.5
    assert errors_db[~has_yagi].max() <= 3
    assert (errors_db > 3).sum() <= 1
    assert errors_db.max() <= 5


@pytest.mark.parametrize(("first", "second"), list(combinations_with_replacement(KINDS, 2)))
def test_there_is_no_step_as_an_antenna_moves(first, second):
    """A step stays as high when the stride is cut; a slope does not."""
    own, other = KINDS[first], KINDS[second]
    lines_m = [
        ([-6, 0, 9], [6, 0, 9]),
        ([0, -6, -9], [0, 6, -9]),
        ([0, 0, 0.5], [0, 0, 30]),
        ([1, 0, -12], [1, 0, 12]),
        ([-9, -2, 0], [9, -2, 0]),
        ([0, 50, 5], [0, 1500, 5]),
    ]
    for start_m, end_m in lines_m:
        for _ in range(2):
            places_m = np.linspace(start_m, end_m, 400)
            steps_db = abs(np.diff(losses_db(own, other, places_m)))
            start_m, end_m = places_m[steps_db.argmax()], places_m[steps_db.argmax() + 1]
        assert steps_db.max() < 0.1


@pytest.mark.parametrize("kind", KINDS)
def test_it_joins_the_far_field(kind):
    places = [at(x, y, 20) for x, y in [(999.9, 0), (0, 999.9), (0, -999.9), (5000, 0)]]
    mutual, free = (
        paths_of(KINDS[kind], [DIPOLE | place for place in places], rules).coupling_db
        for rules in (MUTUAL, FREE_SPACE)
    )
    assert mutual == pytest.approx(free, abs=0.01)


def test_the_loss_is_the_same_both_ways():
    for first, second in combinations_with_replacement(KINDS.values(), 2):
        there = losses_db(first, second, [(2, 1, 3), (0, 0, 9)])
        assert there == pytest.approx(losses_db(second, first, [(-2, -1, -3), (0, 0, -9)]))


def test_stacked_dipoles_follow_the_vertical_formula_up_to_the_ceiling():
    # 28 + 40 lg 2 = 40 dB, less the margin and a little scattering.
    assert 37.5 < losses_db(DIPOLE, DIPOLE, [(0, 0, 2)])[0] < 40
    assert losses_db(DIPOLE, DIPOLE, [(0, 0, 60)])[0] == 70


def test_only_a_vertical_antenna_has_a_null_above_it():
    flat = {"gain_dbi": 2.15, "polarization": "horizontal"}
    # Broadside dipoles 5 λ apart: 21.98 + 13.98 − 4.3 dB.
    assert losses_db(flat, flat, [(0, 0, 5)])[0] == pytest.approx(31.66 - 1, abs=0.2)
    assert losses_db(DIPOLE, DIPOLE, [(0, 0, 5)])[0] > 50


def test_crossed_polarization_counts_from_the_side_only():
    crossed, places = DIPOLE | {"polarization": "horizontal"}, [(30, 0, 0), (0, 0, 5)]
    credit_db = losses_db(DIPOLE, crossed, places) - losses_db(
        DIPOLE, crossed, places, replace(MUTUAL, polarization=False)
    )
    assert 14 < credit_db[0] < 16
    assert credit_db[1] < 0.1


def test_a_gradual_band_edge_reaches_annex_b_a_tenth_beyond_the_band():
    own = {"gain_dbi": 9, "band_mhz": [400, 500]}
    frequencies_mhz = [300, 360, 380, 400, 500, 500.5, 525, 550, 900]
    others = [DIPOLE | at(50, 0, 0)] * len(frequencies_mhz)
    gains_dbi = paths_of(own, others, FREE_SPACE, frequencies_mhz).geometry.gains_dbi[1]
    assert gains_dbi == pytest.approx([-3, -3, 3, 9, 9, 9, 3, -3, -3], abs=0.01)
    banded, plain = (
        paths_of(antenna, others, MUTUAL, frequencies_mhz).coupling_db
        for antenna in (own, {"gain_dbi": 9})
    )
    assert banded - plain == pytest.approx(9 - gains_dbi, abs=0.7)


def test_no_antenna_gains_by_being_out_of_its_band():
    own = {"gain_dbi": 16, "pattern": PATTERN, "band_mhz": [800, 900]}
    behind = [DIPOLE | at(0, -50, 0)]
    assert paths_of(own, behind, FREE_SPACE).geometry.gains_dbi[1][0] < -14
    abrupt = replace(FREE_SPACE, gradual_band_edge=False)
    assert paths_of(own, behind, abrupt).geometry.gains_dbi[1][0] == -10


@pytest.mark.parametrize("model", ["free_space", "close_antennas", "mutual"])
def test_the_loss_by_geometry_ignores_a_given_isolation_and_guesses_a_gain(model):
    rules = replace(MUTUAL, model=model)
    others = [
        {"gain_dbi": 2.15, **at(0, 0, 4)},
        {"unknown": ["gain_dbi"], **at(0, 0, 4)},
        {"gain_dbi": 2.15, "h_m": 504, "unknown": ["x_m", "y_m"]},
    ]
    expected_db = paths_of(DIPOLE, others, rules).coupling_db[0]
    scene = scene_of(DIPOLE, others)
    scene.isolations_db[scene.antennas.index["own"]][scene.antennas.index["A0"]] = 99
    paths = Paths(scene, "own", rules, scene.frequency_hz)
    assert paths.coupling_db[0] == 99
    assert paths.by_geometry_db == pytest.approx([expected_db, expected_db, np.nan], nan_ok=True)
    assert np.isnan(paths.lowest_at_heights_db).tolist() == [True, True, False]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("up_m", [-12, 25])
def test_the_lowest_loss_at_known_heights_is_that_of_a_search(kind, up_m):
    across_m, bearing = np.geomspace(0.01, 3000, 90)[:, None], np.radians(np.arange(0, 360, 10))
    east_m, north_m = (across_m * np.sin(bearing)).ravel(), (across_m * np.cos(bearing)).ravel()
    places_m = np.array([east_m, north_m, np.full_like(east_m, up_m)]).T
    searched_db = losses_db(KINDS[kind], DIPOLE, places_m).min()
    somewhere = DIPOLE | {"h_m": 500 + up_m, "unknown": ["x_m", "y_m"]}
    lowest_db = paths_of(KINDS[kind], [somewhere]).lowest_at_heights_db[0]
    assert searched_db - 1 < lowest_db < searched_db + 0.3


@pytest.mark.parametrize("kind", [*KINDS, "unknown"])
@pytest.mark.parametrize("gradual", [True, False])
def test_no_place_that_is_ruled_out_untried_has_a_lower_loss(monkeypatch, kind, gradual):
    rng, rules = np.random.default_rng(1), replace(MUTUAL, gradual_band_edge=gradual)
    others = [
        other
        | {"h_m": 500 + up_m, "unknown": ["x_m", "y_m"]}
        | ({"band_mhz": [140, 170]} if rng.random() < 0.5 else {})
        for other in KINDS.values()
        for up_m in (0, 0.2, -0.7, 2, -6, 15, -60, 300)
    ]
    own = KINDS.get(kind, {"unknown": ["gain_dbi"]}) | {"band_mhz": [140, 480]}
    frequencies_mhz = rng.choice([30, 150, 175, 460, 2600], len(others)).tolist()
    lowest_db = paths_of(own, others, rules, frequencies_mhz).lowest_at_heights_db
    monkeypatch.setattr(geometry, "_least_db", lambda *given: np.zeros_like(given[-2]))
    tried_db = paths_of(own, others, rules, frequencies_mhz).lowest_at_heights_db
    assert lowest_db == pytest.approx(tried_db, abs=1e-9)


def stacked_site(receive_mhz=155):
    document = site(
        [transmitter("T", 150)], [receiver("R", receive_mhz, blocking_range_db=0)], None
    )
    document["antennas"][1] |= {"x_m": 0, "h_m": 26}
    return document


@pytest.mark.parametrize("method", ["gost", "course", "group"])
def test_every_method_takes_it_and_says_so(method):
    plain, mutual = (
        result_of(stacked_site(150), method, coupling=c) for c in ("free_space", "mutual")
    )
    assert "mutual_coupling" in [note["code"] for note in mutual["notes"]]
    assert "mutual_coupling" not in [note["code"] for note in plain["notes"]]
    assert mutual["receivers"] != plain["receivers"]


def test_the_terms_of_a_budget_add_up():
    result = result_of(stacked_site(), coupling="mutual")
    [finding] = found(result["receivers"][0], "blocking")
    rows = explain(parse_site(stacked_site()), result, "R", finding)[0]["rows"]
    assert {"mutual_lobes", "mutual_induction", "mast_scattering"} <= {r["code"] for r in rows}
    total_dbw = sum(row["value"] for row in rows if row["kind"] == "term")
    assert total_dbw == pytest.approx(finding["level_dbw"], abs=1e-3)


def test_smooth_land_takes_many_paths_at_once():
    paths = [(40, 0, 2, 9e3), (150, 30, 30, 50e3), (2000, 30, 300, 200e3), (450, 10, 10, 5)]
    *lands, distances_m = np.array(paths, dtype=float).T
    one_by_one_db = [SmoothLand(*land).beyond_free_space_db(at_m) for *land, at_m in paths]
    assert SmoothLand(*lands).beyond_free_space_db(distances_m) == pytest.approx(one_by_one_db)
