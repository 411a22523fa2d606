"""The loss from antenna to antenna in the three cases."""

from functools import partial

import numpy as np

from compute.methods.field.level_budget import LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.physics.antennas.gains import or_typical_dbi
from compute.physics.area import distant_paths
from compute.physics.paths import Paths
from compute.physics.propagation import TWO_RAYS_TO_M, UNSTATED_HEIGHT_M, SmoothLand, path_heights_m
from compute.physics.scene import Scene
from compute.typical import figures
from compute.units import LIGHT_SPEED_M_PER_S, Flags, Floats, Ints


def coupling(paths: Paths, frequency_hz: Ints, own_hz: int) -> LevelBudget:
    """From every transmitter's antenna, at `frequency_hz`, to that of a radio on `own_hz`."""
    others, own = paths.scene.antenna, paths.own_antenna
    known_db = paths.coupling_db
    if _may_reach_the_ground(paths, frequency_hz):
        known_db = known_db + _ground_loss_db(paths, frequency_hz)
    # Antennas entered at one point have no real positions.
    is_unknown = paths.by_default | (paths.radiated & (paths.distance_m < 1e-6))
    if not np.count_nonzero(is_unknown):
        return LevelBudget.loss("coupling", known_db)
    loss_db = np.where(paths.shared, figures.SHARED_ANTENNA_DB, _unknown_db(paths, own_hz))
    if (is_far := is_unknown & distant_paths(paths.scene, own)).any():
        loss_db[:, is_far] = _over_land_db(paths, frequency_hz, is_far) + figures.UNKNOWN_GAIN_DB
    unknown = np.where(
        paths.shared,
        Unknown.PORT_ISOLATION.number(is_unknown, own),
        Unknown.ISOLATION.number(is_unknown, np.minimum(others, own), np.maximum(others, own)),
    )
    return LevelBudget.loss("coupling", np.where(is_unknown, loss_db, known_db), unknown)


def _unknown_db(paths: Paths, own_hz: int) -> Floats:
    scene = paths.scene
    peak_dbi = np.fmax(scene.antennas.peak_dbi[scene.antenna], paths.antenna.gain_dbi or 0)
    has_dish = peak_dbi >= figures.DISH_FROM_DBI
    ratio = np.maximum(scene.frequency_hz / own_hz, own_hz / scene.frequency_hz)
    table_db = np.where(has_dish, figures.DISH_ISOLATION_DB, figures.ISOLATION_DB)
    table_db = table_db + figures.CROSS_BAND_DB * (ratio > figures.CROSS_BAND_RATIO)
    least_db = np.fmax(paths.lowest_at_heights_db, paths.least_between_sites_db)
    by_geometry_db = np.maximum(paths.by_geometry_db + figures.UNKNOWN_GAIN_DB, 0)
    return np.where(paths.distance_m >= 1e-6, by_geometry_db, np.fmax(table_db, least_db))


def _over_land_db(paths: Paths, frequency_hz: Ints, chosen: Flags) -> Floats:
    """Of the chosen paths to or from a distant antenna, which lack a position, height or gain."""
    antennas, own = paths.scene.antennas, paths.own_antenna
    others = paths.scene.antenna[chosen]
    distance_m = np.maximum(antennas.plan_distance_m(others, own), TWO_RAYS_TO_M)
    heights_m = np.array([a.effective_height_m or UNSTATED_HEIGHT_M for a in antennas.records])
    land = SmoothLand(frequency_hz[chosen] / 1e6, heights_m[others], heights_m[[own]])
    gains_dbi = or_typical_dbi(antennas.peak_dbi)
    by_peaks_db = land.loss_db(distance_m) - gains_dbi[others] - gains_dbi[own]
    by_patterns_db = paths.by_geometry_db[chosen] + land.beyond_free_space_db(distance_m)
    return np.where(paths.distance_m[chosen] >= 1e-6, by_patterns_db, by_peaks_db)


def _may_reach_the_ground(paths: Paths, frequency_hz: Ints) -> bool:
    """A quick screen: False where every path ends before the breakpoint of the lowest antenna."""
    lowest_m = paths.scene.derived(_lowest_height_m, partial(_lowest_height_m, paths.scene))
    breakpoint_m = 4 * np.pi * lowest_m**2 / LIGHT_SPEED_M_PER_S * frequency_hz
    return bool(np.count_nonzero(paths.distance_m > np.minimum(0.99 * breakpoint_m, TWO_RAYS_TO_M)))


def _lowest_height_m(scene: Scene) -> float:
    stated_m = (antenna.h_m for antenna in scene.antennas.records)
    return min((h_m or UNSTATED_HEIGHT_M for h_m in stated_m if h_m is not None), default=0)


def _ground_loss_db(paths: Paths, frequency_hz: Ints) -> Floats:
    """What smooth land adds to free space, which is nothing at short range."""
    sending_m, own_m = path_heights_m(paths)
    antennas = paths.scene.antennas
    is_unstated = antennas.position_m[2] == antennas.ground_m
    sending_m = sending_m + UNSTATED_HEIGHT_M * is_unstated[paths.scene.antenna]
    own_m = own_m + UNSTATED_HEIGHT_M * is_unstated[paths.own_antenna]
    breakpoint_m = 4 * np.pi * sending_m * own_m * frequency_hz / LIGHT_SPEED_M_PER_S
    far = paths.radiated & (paths.distance_m > np.minimum(breakpoint_m, TWO_RAYS_TO_M))
    loss_db = np.zeros(len(far))
    if far.any():
        land = SmoothLand(frequency_hz[far] / 1e6, sending_m[far], own_m[far])
        loss_db[far] = land.beyond_free_space_db(paths.distance_m[far])
    return loss_db
