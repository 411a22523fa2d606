import math

import numpy as np
import pytest

from compute.physics.antennas.gains import AntennaColumns
from compute.sitefile.models import Antenna
from equipment.importing.patterns import dish_pattern, read_pattern
from tests.support.builders import shared_path

PANEL = {
    "horizontal": [[0, 0], [30, 3], [90, 15], [180, 30], [270, 18], [330, 3]],
    "vertical": [[-140, 12], [-90, 16], [-20, 14], [0, 0], [20, 18], [90, 24], [180, 30]],
}
TILTED = [[-90, 30], [-20, 20], [-8, 0], [0, 12], [90, 30], [-172, 25], [180, 28]]
REAL_FILES = [
    *("kathrein*", "huawei*", "amphenol*", "sinclair*", "anonymous*", "DB413-B.ant"),
    *("radiomobile*", "RAK*", "ubiquiti*", "DB413-B.[ae][zl]", "wnju*", "wnju*.az", "wnju*.el"),
]


def down_along(pattern, toward_m, **mounting):
    antennas = AntennaColumns([Antenna(id="A", gain_dbi=0, pattern=pattern, **mounting)])
    toward_m = np.array(toward_m, dtype=float).reshape(3, -1)
    return -antennas.gain_dbi(np.zeros(toward_m.shape[1], int), toward_m)


def down(pattern, azimuth_deg, elevation_deg):
    """An elevation beyond ±90° looks behind."""
    phi, theta = np.radians(np.broadcast_arrays(azimuth_deg, elevation_deg))
    toward = [np.sin(phi) * np.cos(theta), np.cos(phi) * np.cos(theta), np.sin(theta)]
    return down_along(pattern, toward)


def real(names):
    paths = sorted(shared_path("real/antennas").glob(names))
    return read_pattern([(path.name, path.read_bytes()) for path in paths])["pattern"]


def test_the_gain_follows_both_cuts():
    assert down(PANEL, [15, 90, 135, 180, 270], 0) == pytest.approx([1.5, 15, 22.5, 30, 18])
    elevations_deg = [-160, -140, -115, -90, -10, 90, 135]
    assert down(PANEL, 0, elevations_deg) == pytest.approx([21, 12, 14, 16, 7, 24, 27])


def test_a_direction_between_the_cuts():
    # 40° down, the front half has 14 + 2·20/70 dB and the rear 12 dB.
    blend_db = -20 * math.log10((10 ** (-(14 + 4 / 7) / 20) + 10 ** (-12 / 20)) / 2)
    level_blend_db = -20 * math.log10((1 + 10 ** (-30 / 20)) / 2)
    expected_db = blend_db + (15 - level_blend_db) * math.cos(math.radians(40)) ** 2
    assert down(PANEL, 90, -40) == pytest.approx(expected_db)


@pytest.mark.parametrize("tilt_deg", [0, -6])
@pytest.mark.parametrize("at_m", [(0, 0, -3), (0, 0, 3), (0, -3, 0), (0, -2, -2), (0, -0.3, -3)])
def test_moving_by_five_centimetres_changes_little(at_m, tilt_deg):
    moves_m = 0.05 * np.hstack([np.eye(3), -np.eye(3)])
    moved_db = down_along(PANEL, np.array(at_m)[:, None] + moves_m, elevation_deg=tilt_deg)
    assert np.abs(moved_db - down_along(PANEL, at_m, elevation_deg=tilt_deg)).max() < 0.6


def test_an_omni_has_its_vertical_cut_at_every_azimuth():
    front = [[-60, 9], [-20, 25], [-6, 0], [0, 7], [90, 30]]
    rear = [[-120, 9], [-160, 25], [-174, 0], [180, 7], [-90, 30]]
    for level_db in (0, 7):
        omni = {"horizontal": [[0, level_db]], "vertical": front + rear}
        for elevation_deg, down_db in front:
            assert down(omni, range(0, 360, 15), elevation_deg) == pytest.approx(down_db, abs=1e-9)


def test_a_cut_through_a_tilted_beam_holds_at_the_tilt():
    panel = {"horizontal": [[0, 0], [60, 10], [180, 25], [300, 10]], "vertical": TILTED}
    assert down(panel, [0, 60, 120, 180], -8) == pytest.approx([0, 10, 17.5, 25], abs=1e-9)
    assert down(panel, [0, 180], 0) == pytest.approx([12, 28])


def test_a_level_cut_above_a_tilted_beam_holds_on_the_horizon():
    panel = {"horizontal": [[0, 12], [60, 22], [180, 28], [300, 22]], "vertical": TILTED}
    assert down(panel, [0, 60, 120, 180], 0) == pytest.approx([12, 22, 25, 28])
    assert down(panel, [0, 60], -8) == pytest.approx([0, 10], abs=0.6)


def test_twin_beams_keep_their_peaks_and_the_notch_between_them():
    twin = {"horizontal": [[0, 8], [30, 0], [180, 25], [330, 0]], "vertical": TILTED}
    assert down(twin, [-30, 0, 30], -8) == pytest.approx([0, 8, 0], abs=1e-9)
    assert down(twin, 0, [-20, 0, 45]) == pytest.approx([20, 12, 21])


@pytest.mark.parametrize(("back_db", "expected_db"), [(20, 20), (40, 30)])
def test_cuts_that_disagree_behind_give_the_higher_gain_there(back_db, expected_db):
    panel = PANEL | {"horizontal": [[0, 0], [160, back_db], [200, back_db]]}
    assert down(panel, 180, 0) == pytest.approx(expected_db)
    assert down(panel, [170, 190], 0) == pytest.approx(back_db)
    assert down(panel, 0, [-170, 171]) == pytest.approx([25.5, 29.4])


def test_front_halves_are_added_beside_whole_patterns():
    front = PANEL | {"vertical": PANEL["vertical"][1:-1]}
    records = [Antenna(id="A", gain_dbi=0, pattern=p) for p in (PANEL, front, None, PANEL)]
    behind = np.tile([[0], [-1], [-math.tan(math.radians(40))]], 4)
    assert AntennaColumns(records).gain_dbi(np.arange(4), behind) == pytest.approx(
        [-12, -30, 0, -12]
    )


@pytest.mark.parametrize(
    ("off_axis_deg", "gain_dbi"), [(0.2, 49.7), (10, 7), (30, -4.93), (99, -10)]
)
def test_a_dish_depends_on_the_angle_off_its_axis_alone(off_axis_deg, gain_dbi):
    # F.699 for D/λ = 200: 53.7 − 0.0025·(200φ)², then 32 − 25 lg φ, then −10.
    dish = dish_pattern(10_000, 53.7, 200 * 0.0299792458)
    roll, off = np.radians(np.arange(0, 360, 15)), math.radians(off_axis_deg)
    toward = [np.cos(roll), np.full_like(roll, 1 / math.tan(off)), np.sin(roll)]
    assert 53.7 - down_along(dish, toward) == pytest.approx(gain_dbi, abs=0.02)


def test_the_cuts_of_a_measured_dish_do_not_add_up():
    dish = {
        "horizontal": [[0, 0], [5, 25], [20, 25], [180, 60], [340, 25], [355, 25]],
        "vertical": [[-20, 27], [-5, 27], [0, 0], [5, 27], [20, 27], [180, 60]],
    }
    assert down(dish, [10, 0, 7], [0, 10, 7]) == pytest.approx([25, 27, 27])


def assert_no_step(pattern):
    """Across the poles, both cuts and the sides, where the formula changes its branch."""
    circle_deg, hair_deg = np.arange(0, 360, 1.0), 1e-4
    for pole_deg in (-90, 90):
        near_db = down(pattern, circle_deg, pole_deg - math.copysign(hair_deg, pole_deg))
        assert near_db == pytest.approx(down(pattern, 0, pole_deg)[0], abs=0.05)
    phi, theta = np.meshgrid(np.arange(0, 360, 15), np.arange(-89, 90))
    before_db = down(pattern, phi - hair_deg, theta - hair_deg)
    assert np.abs(before_db - down(pattern, phi + hair_deg, theta + hair_deg)).max() < 0.05


@pytest.mark.parametrize("seed", range(10))
def test_any_two_cuts_give_a_continuous_gain(seed):
    levels_db = np.random.default_rng(seed).uniform(0, 40, (2, 13)).tolist()
    horizontal = list(zip(range(0, 361, 30), levels_db[0], strict=True))
    vertical = list(zip(range(-180, 181, 30), levels_db[1], strict=True))
    assert_no_step({"horizontal": horizontal, "vertical": vertical})


@pytest.mark.parametrize("names", REAL_FILES)
def test_real_files_give_a_continuous_gain(names):
    assert_no_step(real(names))


@pytest.mark.parametrize("names", ["kathrein*", "amphenol*", "sinclair*", "anonymous*", "RAK*"])
def test_real_files_are_followed_on_both_cuts(names):
    pattern = real(names)
    azimuths_deg, horizontal_db = np.array(pattern["horizontal"]).T
    elevations_deg, vertical_db = np.array(pattern["vertical"]).T
    apart = azimuths_deg % 180 != 0
    assert down(pattern, azimuths_deg[apart], 0) == pytest.approx(horizontal_db[apart], abs=0.01)
    apart = elevations_deg % 180 != 0
    assert down(pattern, 0, elevations_deg[apart]) == pytest.approx(vertical_db[apart], abs=0.2)
