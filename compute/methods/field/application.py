"""What the planned transmitters do to a receiver that is already there."""

from typing import NamedTuple

from compute.methods.field.estimate import Estimate


class Effect(NamedTuple):
    """In one case. `room_w` is the interference that the application may add."""

    fails: bool
    failed_before: bool
    before_w: float
    added_w: float
    room_w: float


def effect_of_planned(estimate: Estimate, case: int) -> Effect:
    """It fails if it takes the receiver over its limit, or would do so with the others off.

    A receiver that fails already must not lose a further 0.1 dB.
    """
    planned = estimate.victim.scene.planned
    after, before = estimate.interference(case), estimate.interference(case, ~planned)
    added_w = max(after.total_w - before.total_w, 0)
    if not estimate.fails(before):
        room_w = estimate.allowed_w - before.total_w
        return Effect(estimate.fails(after), False, before.total_w, added_w, room_w)
    room_w = estimate.noticeable_w(before.total_w)
    fails = (
        added_w > room_w
        or (after.damages and not before.damages)
        or estimate.is_too_strong(estimate.interference(case, planned))
    )
    return Effect(fails, True, before.total_w, added_w, min(room_w, estimate.allowed_w))
