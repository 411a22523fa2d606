"""The isolation that each pair needs between its antennas, beside the isolation that it has."""

import numpy as np

from compute.methods.extended.channel import CheckedReceiver
from compute.methods.extended.noise import Noise
from compute.physics.bands import band_share_db, overlaps
from compute.results.extended import Check, CheckRow
from compute.units import Floats, Ints, reported

CARRIER, NOISE = "carrier_isolation", "noise_isolation"


def for_carrier(channel: CheckedReceiver) -> Check | None:
    """A carrier must not block, and what it has inside the channel must stay below the limit."""
    receiver, exposure, scene = channel.receiver, channel.exposure, channel.scene
    sensitivity_dbw, range_db = receiver.threshold_dbw, receiver.blocking_range_db
    known = channel.of_known_width(CARRIER)
    has_limit = channel.has_limit(CARRIER)
    channel.has(CARRIER, sensitivity_dbw=sensitivity_dbw, blocking_range_db=range_db)
    if sensitivity_dbw is None or range_db is None or not has_limit or not known.any():
        return None
    excess_db = channel.front_end_dbw - (sensitivity_dbw + range_db)
    necessary_hz = scene.necessary_bandwidth_hz
    width_hz = np.where(necessary_hz > 0, necessary_hz, channel.emission_hz)
    inside = overlaps(exposure.offset_hz, width_hz, channel.bandwidth_hz)
    share_db = band_share_db(exposure.offset_hz[inside], width_hz[inside], channel.bandwidth_hz)
    above_limit_db = exposure.input_dbw[inside] - share_db - channel.limit_dbw
    excess_db[inside] = np.maximum(excess_db[inside], above_limit_db)
    return _compared(channel, known.nonzero()[0], excess_db[known], exposure.coupling_db)


def for_noise(channel: CheckedReceiver, noise: Noise) -> Check:
    excess_db = noise.level_dbw - channel.limit_dbw
    coupling_db = channel.exposure.channel_paths.coupling_db
    return _compared(channel, noise.transmitter, excess_db, coupling_db)


def _compared(
    channel: CheckedReceiver, transmitter: Ints, excess_db: Floats, coupling_db: Floats
) -> Check:
    def entry(row: int) -> CheckRow:
        available_db = coupling_db[transmitter[row]]
        return CheckRow(
            receiver=channel.receiver.id,
            transmitters=[channel.scene.ids[transmitter[row]]],
            needed_db=reported(available_db + excess_db[row]),
            available_db=reported(available_db),
            excess_db=reported(excess_db[row]),
        )

    return channel.judged(excess_db, entry)
