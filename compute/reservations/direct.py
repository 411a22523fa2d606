"""Doubts that one study shows by itself, with no other version of the site."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compute.methods.extended.checks import receiver_checks
from compute.methods.field.front_filter import FrontFilter
from compute.methods.field.level_budget import WORST
from compute.methods.study import Study
from compute.physics.antennas.gains import out_of_band_gain_dbi
from compute.physics.coupling import Exposure, preselector_is_mistuned
from compute.physics.filters import has_bad_filters
from compute.physics.propagation import SmoothLand, beyond_horizon
from compute.reservations.doubts import receiver_doubts
from compute.results.extended import CheckRow
from compute.results.result import ReceiverResult
from compute.units import DAMAGE_DBW, DAMAGES_ABOVE_W, Flags, to_watts

# A correspondent given by its distance alone is taken to stand on a tall mast.
_FAR_END_HEIGHT_M = 100
# An antenna that looks higher than this may work with an aircraft or a satellite.
_SKYWARD_FROM_DEG = 5


class DirectDoubt(NamedTuple):
    """`by_planned` says whether the planned transmitters bring it about."""

    code: str
    transmitters: list[str]
    by_planned: bool


def direct_doubts(study: Study, result: ReceiverResult) -> Iterator[DirectDoubt]:
    exposure, receiver = study.exposure, study.receiver
    wants_planned, hears_planned = study.scene.wants_planned(receiver), exposure.hears_planned
    for code in receiver_doubts(study.scene, result):
        is_about_hearing = code == "oscillator_contradiction"
        if exposure.reaching.any() or not is_about_hearing:
            yield DirectDoubt(code, [], hears_planned if is_about_hearing else wants_planned)
    if has_bad_filters(receiver) or preselector_is_mistuned(receiver):
        yield DirectDoubt("filter_rejects_channel", [], hears_planned or wants_planned)
    for code, loss_db in (
        ("correspondent_beyond_horizon", _shadow_db(exposure)),
        ("wanted_outside_band", _out_of_band_db(exposure)),
    ):
        if loss_db and loss_db > _wanted_margin_db(exposure, result):
            yield DirectDoubt(code, [], wants_planned or hears_planned)
    if result.get("q_without_fdr_db", 0) < 0:
        names = _named_by_note(result, "narrow_signal_fdr")
        yield _caused_by("rejection_in_channel", exposure, np.isin(study.scene.ids, names))
    if (strong := _through_the_if(exposure, result)).any():
        yield _caused_by("if_feed_through_heard", exposure, strong)
    if (burning := _burning(exposure)).any():
        yield _caused_by("damage", exposure, burning)
    if names := _named_by_note(result, "tdd_in_step"):
        yield _caused_by("tdd_assumed", exposure, np.isin(study.scene.ids, names))
    # A method that spans the unknowns has these mechanisms in its own sum.
    if not study.spans:
        yield from _further_checks(study, result)


def _caused_by(code: str, exposure: Exposure, transmitters: Flags) -> DirectDoubt:
    scene = exposure.scene
    return DirectDoubt(code, scene.names(transmitters), bool((transmitters & scene.planned).any()))


def _named_by_note(result: ReceiverResult, code: str) -> list[str]:
    notes = result["notes"] + result["assumptions"]
    return next((n["values"]["transmitters"] for n in notes if n["code"] == code), [])


def _wanted_margin_db(exposure: Exposure, result: ReceiverResult) -> float:
    """How far the wanted signal may fall before the receiver fails or loses it."""
    receiver, level_dbw = exposure.receiver, result.get("wanted_dbw")
    if level_dbw is None and receiver.correspondent:
        level_dbw = exposure.input_dbw[exposure.scene.index[receiver.correspondent]]
    margins_db = [result.get("q_db")]
    if level_dbw is not None and receiver.threshold_dbw is not None:
        margins_db.append(level_dbw - receiver.threshold_dbw)
    return min((margin for margin in margins_db if margin is not None), default=np.inf)


def _shadow_db(exposure: Exposure) -> float:
    """What a correspondent beyond the horizon loses over smooth land, more than in free space."""
    receiver, antennas, own = exposure.receiver, exposure.scene.antennas, exposure.antenna
    if receiver.wanted is None or own.h_m is None or own.elevation_deg > _SKYWARD_FROM_DEG:
        return 0
    if receiver.correspondent:
        index = exposure.scene.index[receiver.correspondent]
        if not beyond_horizon(exposure)[index]:
            return 0
        distance_m = exposure.distance_m[index]
        far_height_m = antennas.records[exposure.scene.antenna[index]].h_m or 0
    else:
        distance_m, far_height_m = 1e3 * (receiver.wanted.distance_km or 0), _FAR_END_HEIGHT_M
    land = SmoothLand(receiver.frequency_mhz, own.h_m, far_height_m)
    return land.beyond_free_space_db(distance_m) if distance_m > land.horizon_m else 0


def _out_of_band_db(exposure: Exposure) -> float:
    """The gain that the wanted signal is credited with, from antennas outside their band."""
    receiver, scene = exposure.receiver, exposure.scene
    if receiver.wanted is None or receiver.wanted.level_dbw is not None:
        return 0
    ends = [exposure.antenna]
    if receiver.correspondent:
        ends.append(scene.antenna_of(scene.transmitter(receiver.correspondent)))
    return sum(
        antenna.gain_dbi - out_of_band_gain_dbi(antenna.gain_dbi)
        for antenna in ends
        if antenna.gain_dbi is not None and not antenna.covers(receiver.frequency_mhz)
    )


def _through_the_if(exposure: Exposure, result: ReceiverResult) -> Flags:
    """The spurious range of a data sheet covers the IF, which GOST does not check."""
    receiver, names = exposure.receiver, _named_by_note(result, "if_feed_through")
    if not names or receiver.threshold_dbw is None or receiver.spurious_range_db is None:
        return np.zeros_like(exposure.heard)
    limit_dbw = receiver.threshold_dbw + receiver.spurious_range_db
    return np.isin(exposure.scene.ids, names) & (exposure.input_dbw > limit_dbw)


def _burning(exposure: Exposure) -> Flags:
    """The carriers that matter, if all together are more than an input stands."""
    watts = np.where(exposure.heard, 10 ** (exposure.input_dbw / 10), 0)
    if watts.sum() > DAMAGES_ABOVE_W:
        protection = FrontFilter(exposure, exposure.scene.emission_edges_hz).against_damage
        watts = watts * 10 ** (protection.total[WORST] / 10)
    if watts.sum() <= DAMAGES_ABOVE_W:
        return np.zeros_like(exposure.heard)
    return watts >= min(watts.max(), to_watts(DAMAGE_DBW)) / 10


def _further_checks(study: Study, result: ReceiverResult) -> Iterator[DirectDoubt]:
    """Those that need data of their own say something new even where nobody asked for them."""
    exposure, planned, is_asked = study.exposure, study.scene.planned, "extended" in result
    if is_asked:
        checks = result["extended"]["checks"]
    elif _has_further_data(exposure):
        checks = receiver_checks(study.scene, study, with_isolations=False)["checks"]
    else:
        return
    over = {name: check for name, check in checks.items() if check["over_limit"]}
    before = checks
    if over and exposure.hears_planned:
        before = receiver_checks(study.scene, study, ~planned, with_isolations=is_asked)["checks"]
    for name, check in over.items():
        rows = [row for row in check["rows"] if row["excess_db"] > 0]
        earlier = before.get(name)
        by_planned = (
            earlier is None
            or earlier["over_limit"] < check["over_limit"]
            or (name == "transmitter_noise" and _grew(earlier["rows"], rows))
        )
        yield DirectDoubt(
            name, [sender for row in rows for sender in row["transmitters"]], by_planned
        )


def _has_further_data(exposure: Exposure) -> bool:
    receiver, stages = exposure.receiver, exposure.scene.output_stages
    given = ~np.isnan(stages.nearest_hz) | ~np.isnan(stages.conversion_loss_db)
    return bool(given.any()) or receiver.iip2_dbm is not None or receiver.iip3_dbm is not None


def _grew(before: list[CheckRow], after: list[CheckRow]) -> bool:
    """Noise is one sum, so an older excess must not hide a new one: that passes the limit too."""
    return to_watts(after[0]["excess_db"]) - to_watts(before[0]["excess_db"]) > 1
