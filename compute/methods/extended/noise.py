"""The transmitters' wideband noise in a receiver's channel."""

import math
from typing import NamedTuple

import numpy as np

from compute.methods.extended.channel import CheckedReceiver
from compute.results.extended import Check, CheckRow
from compute.units import Floats, Ints, reported, to_dbw, to_watts

CHECK = "transmitter_noise"


class Noise(NamedTuple):
    """The level at the receiver's input from each transmitter whose noise is known."""

    transmitter: Ints
    level_dbw: Floats


def noise_in(channel: CheckedReceiver) -> Noise | None:
    """P + L(Δf) + 10 lg B, less the way to the receiver. None if no level can be found."""
    scene, stages, heard = channel.scene, channel.scene.output_stages, channel.heard(CHECK)
    offset_hz = np.abs(channel.exposure.offset_hz)
    channel.lack(CHECK, "noise_floor", heard & np.isnan(stages.nearest_hz))
    channel.lack(CHECK, "noise_floor", heard & (offset_hz < stages.nearest_hz), "too_near")
    transmitter = (heard & (offset_hz >= stages.nearest_hz)).nonzero()[0]
    if not channel.has_limit(CHECK) or not len(transmitter):
        return None
    per_hz_db = stages.mean_noise_dbc_per_hz(
        transmitter, offset_hz[transmitter], channel.bandwidth_hz
    )
    sent_dbw = scene.power_dbw[transmitter] + per_hz_db + 10 * math.log10(channel.bandwidth_hz)
    return Noise(transmitter, sent_dbw - channel.loss_db[transmitter])


def check(channel: CheckedReceiver, noise: Noise) -> Check:
    """One row: the sum over all transmitters, the strongest of them, and 10 lg(1 + I/N)."""
    strongest = int(noise.level_dbw.argmax())
    peak_dbw = noise.level_dbw[strongest]
    total_dbw = peak_dbw + to_dbw((10 ** ((noise.level_dbw - peak_dbw) / 10)).sum())
    row = CheckRow(
        receiver=channel.receiver.id,
        transmitters=[channel.scene.ids[noise.transmitter[strongest]]],
        level_dbw=reported(total_dbw),
        limit_dbw=reported(channel.limit_dbw),
        excess_db=reported(total_dbw - channel.limit_dbw),
        sensitivity_loss_db=reported(10 * math.log10(1 + to_watts(total_dbw - channel.noise_dbw))),
        complete=len(noise.transmitter) == int(channel.exposure.reaching.sum()),
    )
    return channel.judged(np.array([total_dbw - channel.limit_dbw]), lambda _: row)
