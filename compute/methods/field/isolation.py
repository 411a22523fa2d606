"""The loss from antenna to antenna in the three cases."""

from functools import partial

import numpy as np

from compute.methods.field.antenna_bands import AntennaBands, OutOfBand
from compute.methods.field.coupling_span import coupling_span, rests_on_a_bearing
from compute.methods.field.level_budget import CASES, LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.physics.antennas.gains import or_typical_dbi
from compute.physics.area import distant_paths
from compute.physics.paths import Paths
from compute.physics.propagation import TWO_RAYS_TO_M, UNSTATED_HEIGHT_M, SmoothLand, path_heights_m
from compute.physics.scene import Scene
from compute.results.budget import BudgetRow
from compute.typical import figures
from compute.typical.antennas import MODEL_DB, OVER_LAND_DB
from compute.units import LIGHT_SPEED_M_PER_S, Flags, Floats, Ints


def coupling(paths: Paths, frequency_hz: Ints, own_hz: int) -> LevelBudget:
    """From every transmitter's antenna, at `frequency_hz`, to that of a radio on `own_hz`."""
    is_unknown = _is_unknown(paths)
    is_computed = paths.radiated & ~is_unknown
    if not np.count_nonzero(is_unknown | is_computed):
        return LevelBudget.loss("coupling", paths.coupling_db)
    others, own = paths.scene.antenna, paths.own_antenna
    bands = AntennaBands.of(paths.scene)
    pair = np.minimum(others, own), np.maximum(others, own)
    loss_db, unknown = paths.coupling_db, Unknown.COMPUTED_COUPLING.number(is_computed, *pair)
    if is_computed.any():
        loss_db = np.where(is_computed, _computed_db(paths, frequency_hz), loss_db)
        # A guessed band or beamwidth is a missing datum, and no mere error of the model.
        lacks_band = bands.rest_on_a_guess(others, paths.scene.frequency_hz, own, own_hz)
        if (is_guessed := (lacks_band | rests_on_a_bearing(paths)) & is_computed).any():
            unknown = np.where(is_guessed, Unknown.ISOLATION.number(True, *pair), unknown)
    if not is_unknown.any():
        return LevelBudget.loss("coupling", loss_db, unknown)
    if (is_unknown & ~paths.shared).any():
        guessed_db = _guessed_db(paths, frequency_hz, own_hz, is_unknown)
    else:
        guessed_db = np.zeros((len(CASES), len(others)))
    guessed_db[:, paths.shared] = figures.SHARED_ANTENNA_DB
    missing = np.where(
        paths.shared,
        Unknown.PORT_ISOLATION.number(True, own),
        Unknown.ISOLATION.number(True, *pair),
    )
    return LevelBudget.loss(
        "coupling",
        np.where(is_unknown, guessed_db, loss_db),
        np.where(is_unknown, missing, unknown),
    )


def coupling_rows(
    paths: Paths, frequency_hz: Ints, index: int, whole: BudgetRow
) -> list[BudgetRow]:
    """The row of one path's `coupling`, opened into its own terms unless it is a mere guess."""
    if _is_unknown(paths)[index]:
        return [whole]
    if not paths.radiated[index]:
        return paths.path_rows(index)
    ground_db, outside = _ground_loss_db(paths, frequency_hz), _outside(paths, frequency_hz)
    span = coupling_span(paths, frequency_hz, paths.coupling_db, ground_db, outside)
    pair = Unknown.COMPUTED_COUPLING.number(paths.radiated)
    further = (
        LevelBudget.loss("ground", ground_db)
        + LevelBudget.loss("antenna_mismatch", span.out_of_band_db, pair)
        + LevelBudget.loss("coupling_error", span.error_db, pair)
    )
    return paths.path_rows(index) + further.rows(index)


def _is_unknown(paths: Paths) -> Flags:
    # Antennas entered at one point have no real positions.
    return np.asarray(paths.by_default | (paths.radiated & (paths.distance_m < 1e-6)))


def _outside(paths: Paths, frequency_hz: Ints) -> OutOfBand:
    scene = paths.scene
    return AntennaBands.of(scene).on_paths(scene.antenna, paths.own_antenna, frequency_hz)


def _computed_db(paths: Paths, frequency_hz: Ints) -> Floats:
    """For the radiated paths. Those of the carriers serve every radio on the antenna."""

    def spanned_db() -> Floats:
        return _spanned_db(paths, frequency_hz, paths.coupling_db, _outside(paths, frequency_hz))

    if frequency_hz is not paths.scene.frequency_hz:
        return spanned_db()
    return paths.scene.derived((_computed_db, paths.rules, paths.own_antenna), spanned_db)


def _guessed_db(paths: Paths, frequency_hz: Ints, own_hz: int, is_unknown: Flags) -> Floats:
    """For the unknown paths from other antennas."""
    outside = _outside(paths, frequency_hz)
    guessed_db = _unknown_db(paths, frequency_hz, own_hz, outside)
    if (is_far := is_unknown & distant_paths(paths.scene, paths.own_antenna)).any():
        over_land_db = _over_land_db(paths, frequency_hz, is_far) + outside.mismatch_db[:, is_far]
        guessed_db[:, is_far] = over_land_db + figures.UNKNOWN_GAIN_DB + OVER_LAND_DB
    return guessed_db


def _spanned_db(paths: Paths, frequency_hz: Ints, model_db: Floats, outside: OutOfBand) -> Floats:
    """A loss that follows from the geometry, in the three cases."""
    ground_db = _ground_loss_db(paths, frequency_hz)
    span = coupling_span(paths, frequency_hz, model_db, ground_db, outside)
    return np.maximum(model_db + ground_db + span.out_of_band_db + span.error_db, 0)


def _unknown_db(paths: Paths, frequency_hz: Ints, own_hz: int, outside: OutOfBand) -> Floats:
    scene = paths.scene
    peak_dbi = np.fmax(scene.antennas.peak_dbi[scene.antenna], paths.antenna.gain_dbi or 0)
    table_db = np.where(
        peak_dbi >= figures.DISH_FROM_DBI, figures.DISH_ISOLATION_DB, figures.ISOLATION_DB
    )
    cross_band_db = figures.cross_band_db(scene.frequency_hz / own_hz)
    table_db = table_db + np.maximum(cross_band_db, outside.mismatch_db)
    least_db = np.fmax(paths.lowest_at_heights_db, paths.least_between_sites_db)
    loss_db = np.fmax(table_db, least_db + outside.mismatch_db + np.minimum(MODEL_DB, 0))
    if not (is_placed := paths.by_default & (paths.distance_m >= 1e-6)).any():
        return loss_db
    by_geometry_db = _spanned_db(paths, frequency_hz, paths.by_geometry_db, outside)
    return np.where(is_placed, np.maximum(by_geometry_db + figures.UNKNOWN_GAIN_DB, 0), loss_db)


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
    if not _may_reach_the_ground(paths, frequency_hz):
        return np.zeros(len(frequency_hz))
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
