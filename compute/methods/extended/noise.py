"""The transmitters' wideband noise in a receiver's channel."""

from typing import NamedTuple

import numpy as np

from compute.methods.extended.receiver import CheckedReceiver
from compute.methods.field.level_budget import TYPICAL, watts
from compute.results.extended import Check, CheckRow
from compute.units import Floats, Ints, reported, to_dbw, to_watts

CHECK = "transmitter_noise"


class Noise(NamedTuple):
    """The level at the receiver's input from each transmitter whose noise is known."""

    transmitter: Ints
    level_dbw: Floats


def noise_in(checked: CheckedReceiver) -> Noise | None:
    """The estimate's levels of the transmitters that state their noise. None if there are none."""
    heard, nearest_hz = checked.heard(CHECK), checked.scene.output_stages.nearest_hz
    offset_hz = np.abs(checked.victim.exposure.offset_hz)
    checked.lack(CHECK, "noise_floor", heard & np.isnan(nearest_hz))
    checked.lack(CHECK, "noise_floor", heard & (offset_hz < nearest_hz), "too_near")
    stated = heard & (offset_hz >= nearest_hz)
    if not checked.has_limit(CHECK) or not stated.any():
        return None
    [found] = checked.singles(CHECK)
    entries = found.involving(stated).nonzero()[0]
    members = found.members[entries]
    on_data = checked.rest_on_data(CHECK, found.level_budget[entries], members)
    if not on_data.any():
        return None
    return Noise(members[on_data, 0], found.level_dbw[TYPICAL, entries[on_data]])


def check(checked: CheckedReceiver, noise: Noise) -> Check:
    """One row: the sum over all transmitters, the strongest of them, and the loss that it costs."""
    strongest = int(noise.level_dbw.argmax())
    peak_dbw = noise.level_dbw[strongest]
    total_dbw = peak_dbw + to_dbw(watts(noise.level_dbw - peak_dbw).sum())
    row = CheckRow(
        receiver=checked.receiver.id,
        transmitters=[checked.scene.ids[noise.transmitter[strongest]]],
        level_dbw=reported(total_dbw),
        limit_dbw=reported(checked.limit_dbw),
        excess_db=reported(total_dbw - checked.limit_dbw),
        sensitivity_loss_db=reported(checked.estimate.loss_db(to_watts(total_dbw))),
        complete=len(noise.transmitter) == checked.in_question,
    )
    return checked.judged(np.array([total_dbw - checked.limit_dbw]), lambda _: row)
