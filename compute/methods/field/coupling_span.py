"""How far the real loss between two antennas may lie from the one that is computed."""

from typing import NamedTuple

import numpy as np

from compute.methods.field.antenna_bands import OutOfBand
from compute.methods.field.level_budget import BEST, TYPICAL, WORST
from compute.physics.antennas.gains import DIRECTIONAL_ABOVE_DBI, side_level_dbi
from compute.physics.geometry import free_space_loss_db
from compute.physics.mutual.pairs import FAR_FIELD_FROM_M, OWN_MAST_WITHIN_M
from compute.physics.paths import Paths
from compute.physics.scene import Scene
from compute.sitefile.models import Antenna
from compute.typical import antennas as typical
from compute.units import Flags, Floats, Ints

_AIMING = frozenset(("azimuth_deg", "beamwidth_h_deg", "pattern"))


class CouplingSpan(NamedTuple):
    """What each case adds to a computed loss: by the antennas' bands, and by the model's error."""

    out_of_band_db: Floats
    error_db: Floats


def coupling_span(
    paths: Paths, frequency_hz: Ints, model_db: Floats, ground_db: Floats, outside: OutOfBand
) -> CouplingSpan:
    """For paths that lose `model_db` by their geometry, and `ground_db` more over land."""
    scene, distance_m = paths.scene, np.maximum(paths.distance_m, 1e-6)
    free_db = free_space_loss_db(paths.rules.free_space_constant_db, frequency_hz / 1e6, distance_m)
    # The model knows only the bands that are real. It keeps the full gain of the others, which is
    # their worst case. `by_patterns_db` is what it credits beyond two beams that face each other.
    by_patterns_db = model_db - (free_db - outside.top_gains_dbi)
    fall_db = outside.guessed_fall_db
    # A path that leaves by a side lobe has lost a part of that fall already.
    lost_db = np.maximum(fall_db[BEST] + by_patterns_db, 0)
    out_of_band_db = outside.mismatch_db + np.maximum(fall_db - lost_db, 0)
    by_patterns_db = np.maximum(by_patterns_db, 0)

    far = np.log(distance_m / OWN_MAST_WITHIN_M) / np.log(FAR_FIELD_FROM_M / OWN_MAST_WITHIN_M)
    error_db = typical.MODEL_DB + np.clip(far, 0, 1) * (typical.OVER_LAND_DB - typical.MODEL_DB)
    error_db += typical.GROUND_LOSS_SHARE * np.clip(ground_db, 0, typical.MOST_OF_GROUND_LOSS_DB)

    doubts_db = _all_doubts_db(scene)
    gain_db, away_db, toward_db = (
        doubts_db.take(scene.antenna, 1) + doubts_db[:, paths.own_antenna, None]
    )
    nulls_db = np.minimum(typical.NULL_SHARE * by_patterns_db, typical.MOST_NULL_DB)
    error_db[BEST] += gain_db + np.maximum(nulls_db, away_db - by_patterns_db)
    error_db[WORST] -= gain_db
    if rests_on_a_bearing(paths).any():
        error_db[TYPICAL] += np.maximum(_off_beam_db(paths) - by_patterns_db, 0)
    if toward_db.any():
        # Turning an antenna changes nothing straight above or below it.
        heights_m = scene.antennas.position_m[2]
        level = 1 - ((heights_m[scene.antenna] - heights_m[paths.own_antenna]) / distance_m) ** 2
        error_db[WORST] -= np.minimum(toward_db, by_patterns_db) * np.clip(level, 0, 1)
    return CouplingSpan(out_of_band_db, error_db)


def rests_on_a_bearing(paths: Paths) -> Flags:
    """The paths with an end that has a bearing, and whose beamwidth is guessed."""
    is_aimed = ~np.isnan(_bearings_deg(paths.scene))
    return np.asarray(is_aimed[paths.scene.antenna] | is_aimed[paths.own_antenna])


def _off_beam_db(paths: Paths) -> Floats:
    """What such ends lose toward each other, as wide sectors would."""
    scene, own = paths.scene, [paths.own_antenna]
    east_m, north_m, _ = (
        scene.antennas.position_m[:, own] - scene.antennas.position_m[:, scene.antenna]
    )
    toward_own_deg = np.degrees(np.arctan2(east_m, north_m))
    bearings_deg, back_db = _bearings_deg(scene), _all_doubts_db(scene)[1]
    loss_db = np.zeros(len(scene.antenna))
    for end, toward_deg in ((scene.antenna, toward_own_deg), (own, toward_own_deg + 180)):
        off_deg = (toward_deg - bearings_deg[end] + 180) % 360 - 180
        sector_db = 12 * (off_deg / typical.WIDEST_SECTOR_DEG) ** 2
        loss_db += np.nan_to_num(np.minimum(sector_db, back_db[end]))
    # A bearing says nothing of the way straight up or down.
    level = (east_m**2 + north_m**2) / np.maximum(paths.distance_m, 1e-6) ** 2
    return np.asarray(loss_db * np.clip(level, 0, 1))


def _bearings_deg(scene: Scene) -> Floats:
    """NaN but for the antennas that have only a high gain and a bearing."""

    def bearing_deg(antenna: Antenna) -> float:
        # A missing bearing is stored as 0.
        is_known = antenna.azimuth_deg != 0 and "azimuth_deg" not in antenna.assumed
        return antenna.azimuth_deg if is_known and _has_only_a_high_gain(antenna) else np.nan

    records = scene.antennas.records
    return scene.derived(_bearings_deg, lambda: np.array([*map(bearing_deg, records)], float))


def _has_only_a_high_gain(antenna: Antenna) -> bool:
    """The model turns such an antenna toward every other."""
    has_a_shape = antenna.pattern or antenna.beamwidth_h_deg or antenna.beamwidth_v_deg
    return not has_a_shape and (antenna.gain_dbi or 0) > DIRECTIONAL_ABOVE_DBI


def _all_doubts_db(scene: Scene) -> Floats:
    records = scene.antennas.records
    return scene.derived(_doubts_db, lambda: np.array([*map(_doubts_db, records)]).T)


def _doubts_db(antenna: Antenna) -> tuple[float, float, float]:
    """How far its gain may be off, and what it may lose by facing away or win by facing about."""
    gain_db = typical.ASSUMED_GAIN_DB * ("gain_dbi" in antenna.assumed)
    peak_dbi, wide_deg = antenna.gain_dbi or 0, antenna.beamwidth_h_deg
    back_db = min(peak_dbi - side_level_dbi(peak_dbi), typical.MOST_FRONT_TO_BACK_DB)
    if antenna.pattern is None and wide_deg in (None, 360):
        return gain_db, back_db * _has_only_a_high_gain(antenna), 0
    turned_db = 0 if _AIMING.isdisjoint(antenna.assumed) else back_db
    return gain_db, turned_db, turned_db
