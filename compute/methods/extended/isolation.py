"""The isolation that each pair needs between its antennas, beside the isolation that it has."""

import numpy as np

from compute.methods.extended.noise import Noise
from compute.methods.extended.receiver import CheckedReceiver
from compute.methods.field.level_budget import TYPICAL, LevelBudget
from compute.results.extended import Check, CheckRow
from compute.typical.figures import is_real
from compute.units import Floats, Ints, reported

CARRIER, NOISE = "carrier_isolation", "noise_isolation"


def for_carrier(checked: CheckedReceiver) -> Check | None:
    """A carrier must not block, and what the channel takes in of it must stay below the limit."""
    receiver, known = checked.receiver, checked.of_known_width(CARRIER)
    has_data = checked.has_limit(CARRIER)
    for field, is_given in (
        ("sensitivity_dbw", receiver.threshold_dbw is not None),
        ("blocking_range_db", is_real(receiver, "blocking_range_db")),
    ):
        if not is_given:
            checked.receiver_lacks(CARRIER, field)
            has_data = False
    if not has_data:
        return None
    excess_db = np.full(len(known), -np.inf)
    # A data sheet measures blocking where it equals the noise, at 3 dB of loss.
    limits_dbw = {"blocking": checked.victim.noise_dbw, "in_channel": checked.limit_dbw}
    for mechanism, limit_dbw in limits_dbw.items():
        for found in checked.singles(mechanism):
            entries = found.involving(known).nonzero()[0]
            members = found.members[entries]
            on_data = checked.rest_on_data(CARRIER, found.level_budget[entries], members)
            known[members[~on_data, 0]] = False
            np.maximum.at(excess_db, members[:, 0], found.level_dbw[TYPICAL, entries] - limit_dbw)
    if not known.any():
        return None
    return _compared(checked, known.nonzero()[0], excess_db[known], checked.victim.carrier_coupling)


def for_noise(checked: CheckedReceiver, noise: Noise) -> Check:
    """Each transmitter's noise, taken by itself, must stay below the limit."""
    excess_db = noise.level_dbw - checked.limit_dbw
    return _compared(checked, noise.transmitter, excess_db, checked.victim.channel_coupling)


def _compared(
    checked: CheckedReceiver, transmitter: Ints, excess_db: Floats, coupling: LevelBudget
) -> Check:
    def row_of(entry: int) -> CheckRow:
        available_db = -coupling.total[TYPICAL, transmitter[entry]]
        return CheckRow(
            receiver=checked.receiver.id,
            transmitters=[checked.scene.ids[transmitter[entry]]],
            needed_db=reported(available_db + excess_db[entry]),
            available_db=reported(available_db),
            excess_db=reported(excess_db[entry]),
        )

    return checked.judged(excess_db, row_of)
