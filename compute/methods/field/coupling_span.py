"""How far the real loss between two antennas may lie from the one that is computed."""

from typing import NamedTuple

import numpy as np

from compute.methods.field.antenna_bands import OutOfBand
from compute.methods.field.level_budget import BEST, WORST
from compute.physics.antennas.gains import DIRECTIONAL_ABOVE_DBI, side_level_dbi
from compute.physics.geometry import free_space_loss_db
from compute.physics.mutual.pairs import FAR_FIELD_FROM_M, OWN_MAST_WITHIN_M
from compute.physics.paths import Paths
from compute.sitefile.models import Antenna
from compute.typical import antennas as typical
from compute.units import Floats, Ints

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

    records = scene.antennas.records
    doubts_db = scene.derived(_doubts_db, lambda: np.array([*map(_doubts_db, records)]).T)
    gain_db, away_db, toward_db = doubts_db[:, scene.antenna] + doubts_db[:, [paths.own_antenna]]
    nulls_db = np.minimum(typical.NULL_SHARE * by_patterns_db, typical.MOST_NULL_DB)
    error_db[BEST] += gain_db + np.maximum(nulls_db, away_db - by_patterns_db)
    error_db[WORST] -= gain_db
    if toward_db.any():
        # Turning an antenna changes nothing straight above or below it.
        heights_m = scene.antennas.position_m[2]
        level = 1 - ((heights_m[scene.antenna] - heights_m[paths.own_antenna]) / distance_m) ** 2
        error_db[WORST] -= np.minimum(toward_db, by_patterns_db) * np.clip(level, 0, 1)
    return CouplingSpan(out_of_band_db, error_db)


def _doubts_db(antenna: Antenna) -> tuple[float, float, float]:
    """How far its gain may be off, and what it may lose by facing away or win by facing about."""
    gain_db = typical.ASSUMED_GAIN_DB * ("gain_dbi" in antenna.assumed)
    peak_dbi, wide_deg = antenna.gain_dbi or 0, antenna.beamwidth_h_deg
    back_db = min(peak_dbi - side_level_dbi(peak_dbi), typical.MOST_FRONT_TO_BACK_DB)
    if antenna.pattern is None and wide_deg in (None, 360):
        # With only a high gain, the model turns the antenna toward every other.
        may_be_a_beam = (
            not (wide_deg or antenna.beamwidth_v_deg) and peak_dbi > DIRECTIONAL_ABOVE_DBI
        )
        return gain_db, back_db * may_be_a_beam, 0
    turned_db = 0 if _AIMING.isdisjoint(antenna.assumed) else back_db
    return gain_db, turned_db, turned_db
