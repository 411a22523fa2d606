"""What a method that ends at the site's fence passes over: distant radios on the same channels."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.study import FieldOptions, FieldStudy
from compute.physics.area import pairs_across_area
from compute.physics.scene import Scene
from compute.results.notes import note
from compute.results.result import Note, Result
from compute.sitefile.models import Site
from compute.units import in_natural_order

_MOST_LISTED = 8
# A transmitter is named if it brings this share of the greatest part, or more.
_NAMED_SHARE = 0.2
# A transmitter of unknown power is tried at 100 W, so that it is not passed in silence.
_UNKNOWN_POWER_DBW = 20


class _Conflict(NamedTuple):
    """`transmitters` has the strongest first, and `distance_km` is the path of that one."""

    receiver: str
    transmitters: list[str]
    distance_km: float
    loss_db: float
    of_application: bool


def distant_reservations(site: Site, result: Result) -> list[Note]:
    """One for each receiver, ours or distant, that the field estimate has fail across the area.

    They concern the site's verdict, or the application's where the site fails anyway.
    """
    site_passes = result["verdict"] != "incompatible"
    application_passes = result.get("application_verdict", "incompatible") != "incompatible"
    if not (site.area and site.area.antennas and (site_passes or application_passes)):
        return []
    whole = site.with_distant()
    unknown = {t.id for t in whole.transmitters if t.power_dbw is None}
    conflicts = [c for c in _conflicts(_with_powers(whole)) if site_passes or c.of_application]
    conflicts.sort(key=lambda conflict: (-conflict.loss_db, conflict.receiver))
    notes = [_note(conflict, unknown) for conflict in conflicts[:_MOST_LISTED]]
    if rest := conflicts[_MOST_LISTED:]:
        receivers = in_natural_order(conflict.receiver for conflict in rest)
        radios = in_natural_order(name for conflict in rest for name in conflict.transmitters)
        notes.append(note("more_distant_channels", receivers=receivers, radios=radios))
    return notes


def meets_distant_radio(reservations: Iterable[Note]) -> bool:
    """Whether one of them is a conflict with a distant radio of known power."""
    return any(each["code"] == "distant_channel" for each in reservations)


def _note(conflict: _Conflict, of_unknown_power: set[str]) -> Note:
    is_guess = conflict.transmitters[0] in of_unknown_power
    return note(
        "distant_power_unknown" if is_guess else "distant_channel",
        receivers=[conflict.receiver],
        radios=conflict.transmitters,
        distance=round(conflict.distance_km, 1),
        loss=round(conflict.loss_db, 1),
    )


def _with_powers(site: Site) -> Site:
    stand_in = {"power_dbw": _UNKNOWN_POWER_DBW}
    every = (t.model_copy(update=stand_in) if t.power_dbw is None else t for t in site.transmitters)
    return site.model_copy(update={"transmitters": tuple(every)})


def _conflicts(site: Site) -> Iterator[_Conflict]:
    scene, options = Scene(site), FieldOptions()
    for receiver in site.receivers:
        if not pairs_across_area(scene, receiver).any():
            continue
        if conflict := _conflict(FieldStudy(scene, receiver, options)):
            yield conflict


def _conflict(study: FieldStudy) -> _Conflict | None:
    """The site's own products are summed only where the distant radios alone leave it open."""
    estimate, scene = study.estimate, study.scene
    each_w = estimate.singly_w(TYPICAL) * study.from_afar
    total_w = float(each_w.sum())
    if total_w <= estimate.noticeable_w(0):
        return None
    if total_w <= estimate.allowed_w:
        near = estimate.interference(TYPICAL, ~study.from_afar)
        total_w += near.total_w
        if estimate.fails(near) or total_w <= estimate.allowed_w:
            return None
    planned_w = float(each_w[scene.planned].sum())
    by_planned = planned_w > min(estimate.allowed_w, estimate.noticeable_w(total_w - planned_w))
    named = each_w >= _NAMED_SHARE * each_w.max()
    if by_planned:
        named |= scene.planned & (each_w > 0)
    strongest = [index for index in np.argsort(-each_w, kind="stable").tolist() if named[index]]
    apart_m = scene.antennas.plan_distance_m(scene.antenna, study.exposure.own_antenna)
    return _Conflict(
        receiver=study.receiver.id,
        transmitters=[scene.ids[index] for index in strongest],
        distance_km=apart_m.item(strongest[0]) / 1e3,
        loss_db=estimate.loss_db(total_w),
        of_application=by_planned or study.receiver.is_planned,
    )
