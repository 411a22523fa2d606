"""One receiver's part in the verdict on each channel."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from compute.methods.field.application import effect_of_planned
from compute.methods.field.estimate import Estimate
from compute.methods.field.mechanisms.carriers import on_either_side
from compute.methods.field.mechanisms.intermod import search_depth_db
from compute.methods.field.sweep.copies import Copies, product_finding
from compute.methods.field.victim import VictimReceiver
from compute.results.result import Finding, Gap
from compute.units import DAMAGES_ABOVE_W, Flags, Floats, Ints, to_dbw, to_watts

# A sweep and a study drop different faint products. So a sweep does not decide a sum that lies
# within this many of the faintest of its limit, or within this share of it if that is less.
_UNSURE_PRODUCTS, _UNSURE_SHARE = 20, 0.3


class CaseRating(NamedTuple):
    """In one case, by channel. `loss_db` is what the planned radios lose or take away.

    `fails` is False where it is `unsure`. `describe` names the strongest cause on some channels.
    """

    fails: Flags
    unsure: Flags
    loss_db: Floats
    margin_db: Floats
    describe: Callable[[Ints], Sequence[Finding]]


def gap_channels(victim: VictimReceiver, gap: Gap, copies: Ints) -> Flags:
    """Only the lack of an oscillator's side depends on the sender's channel. It is listed last."""
    if gap["field"] != "lo_side":
        return np.ones(len(copies), bool)
    lands = on_either_side(victim)
    return np.asarray(lands[copies] | np.delete(lands, copies).any())


def studied(estimate: Estimate, case: int, count: int = 1) -> CaseRating:
    """As an assessment has it, alike for `count` channels."""
    after, victim = estimate.interference(case), estimate.victim
    if victim.receiver.is_planned:
        fails, before_w, room_w = estimate.fails(after), 0.0, estimate.allowed_w
    else:
        fails, _, before_w, _, room_w = effect_of_planned(estimate, case)
    added_w = np.full(count, max(after.total_w - before_w, 0))
    return CaseRating(
        np.full(count, fails),
        np.zeros(count, bool),
        _lost_db(estimate, before_w, added_w),
        _margin_db(room_w, added_w),
        lambda channels: [_strongest(estimate, case)] * len(channels),
    )


def swept(present: Estimate, sender: int, copies: Copies, case: int) -> CaseRating:
    """Rate each copy's channel at one receiver, in one case, by `effect_of_planned`'s rule.

    `present` is the receiver's estimate on the site without copies. It gives the sum with `sender`
    switched off, and `copies` gives what the sender adds on each channel.
    """
    scene, noise_w, allowed_w = present.victim.scene, present.noise_w, present.allowed_w
    others = np.arange(len(scene.ids)) != sender
    applied = scene.planned | present.victim.receiver.is_planned
    rest, before = present.interference(case, others), present.interference(case, ~applied)
    depth_db = search_depth_db(len(scene.ids))
    faintest_dbw = to_dbw(noise_w + rest.total_w) - depth_db
    brought = copies.brought(case, others, faintest_dbw)
    added_w = np.maximum(rest.total_w - before.total_w + brought.watts, 0)

    def against(room_w: float, sum_w: Floats, faintest_dbw: float) -> tuple[Flags, Flags]:
        doubt_w = min(_UNSURE_PRODUCTS * to_watts(faintest_dbw), _UNSURE_SHARE * room_w)
        return sum_w > room_w + doubt_w, sum_w > room_w - doubt_w

    if present.fails(before):
        room_w = present.noticeable_w(before.total_w)
        surely, maybe = against(room_w, added_w, faintest_dbw)
        own = present.interference(case, others & applied)
        faintest_dbw = to_dbw(noise_w + own.total_w) - depth_db
        alone_w = own.total_w + copies.brought(case, others & applied, faintest_dbw).watts
        surely_alone, maybe_alone = against(allowed_w, alone_w, faintest_dbw)
        surely |= surely_alone | (own.socket_w + brought.socket_w > DAMAGES_ABOVE_W)
        surely |= (rest.socket_w + brought.socket_w > DAMAGES_ABOVE_W) & (not before.damages)
        surely |= present.fails_by_parts and present.victim.receiver.is_planned
        maybe |= maybe_alone
        margin_db = np.minimum(_margin_db(room_w, added_w), _margin_db(allowed_w, alone_w))
    else:
        room_w = allowed_w - before.total_w
        surely, maybe = against(room_w, added_w, faintest_dbw)
        surely |= rest.socket_w + brought.socket_w > DAMAGES_ABOVE_W
        margin_db = _margin_db(room_w, added_w)

    def describe(channels: Ints) -> list[Finding]:
        found = copies.strongest(case, brought, channels)
        if not (by_others := added_w[channels] > 2 * brought.watts[channels]).any():
            return found
        theirs = _strongest(present, case, others)
        return [theirs if leads else own for leads, own in zip(by_others, found, strict=True)]

    loss_db = _lost_db(present, before.total_w, added_w)
    return CaseRating(surely, maybe & ~surely, loss_db, margin_db, describe)


def _lost_db(estimate: Estimate, before_w: float, added_w: Floats) -> Floats:
    """A planned receiver answers for its fitted parts too. Another had their loss before."""
    parts_db = estimate.victim.insertion_db if estimate.victim.receiver.is_planned else 0
    return 10 * np.log10(1 + added_w / (estimate.noise_w + before_w)) + parts_db


def _margin_db(room_w: float, added_w: Floats) -> Floats:
    return 10 * (np.log10(max(room_w, 1e-300)) - np.log10(np.maximum(added_w, 1e-300)))


def _strongest(estimate: Estimate, case: int, switched_on: Flags | bool = True) -> Finding:
    """The strongest part of the mechanism that the planned radios add the most to."""
    scene, after = estimate.victim.scene, estimate.interference(case, switched_on)
    applied = scene.planned | estimate.victim.receiver.is_planned
    before_w = {} if applied.all() else estimate.interference(case, ~applied).by_mechanism_w
    added_w = {name: w - before_w.get(name, 0) for name, w in after.by_mechanism_w.items()}
    leading, counted = max(added_w, key=added_w.__getitem__, default=None), applied & switched_on
    singles = [
        (single.watts[case] * single.involving(counted), single)
        for single in estimate.singles
        if single.mechanism == leading and len(single.members)
    ]
    if singles:
        watts, single = max(singles, key=lambda entry: entry[0].max())
        return single.finding(scene, int(watts.argmax()))
    for products, found in zip(estimate.products, after.products, strict=True):
        rows = found.strongest
        if products.mixer.mechanism == leading and len(rows := rows[counted[rows[:, 1:4]].any(1)]):
            return product_finding(scene, products.mixer, rows[0].tolist())
    for passive in estimate.strongest_passive([after.passive]):
        if passive.mechanism == leading and (involved := passive.involving(counted)).any():
            return passive.finding(scene, int(involved.argmax()))
    return {"mechanism": "total", "transmitters": scene.names(counted & scene.planned)}
