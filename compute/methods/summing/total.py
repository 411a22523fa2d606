"""The multiple interference, the noise and Q (course, §7.4 to §7.6)."""

from collections.abc import Iterable

import numpy as np

from compute.methods.pairs import PairLevels
from compute.sitefile.models import Receiver
from compute.units import Floats


def watts_by_transmitter(checks: Iterable[PairLevels], transmitters: int) -> Floats:
    """(37): the larger of out-of-band and adjacent, and every other level but blocking."""
    larger_w, others_w = np.zeros(transmitters), np.zeros(transmitters)
    for check in checks:
        if check.mechanism in ("out_of_band", "adjacent"):
            np.maximum.at(larger_w, check.transmitter, 10 ** (check.level_dbw / 10))
        elif check.mechanism != "blocking":
            np.add.at(others_w, check.transmitter, 10 ** (check.level_dbw / 10))
    return larger_w + others_w


def noise_dbw(receiver: Receiver) -> float | None:
    """The course's own formula (45): P_Ш = P_Rx − A, the sensitivity less the protection ratio.

    Only the course's own formulas use it. All else takes the noise from `compute.physics.noise`.
    """
    if receiver.threshold_dbw is None or receiver.protection_ratio_db is None:
        return None
    return receiver.threshold_dbw - receiver.protection_ratio_db


def q_db(wanted_dbw: float, total_dbw: float, protection_ratio_db: float) -> float:
    """(46): Q = P_C − (P_IΣ + P_Ш) − A. Interference and noise are added in watts."""
    return wanted_dbw - total_dbw - protection_ratio_db
