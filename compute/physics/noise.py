"""A receiver's noise at its input, in dBW.

The course prescribes a formula of its own, (45), which is in `compute/methods/summing/total.py`.
"""

from compute.physics.filters import line_loss_db
from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Receiver
from compute.units import THERMAL_NOISE_DBW_PER_HZ, to_dbw, to_watts

# No receiver is quieter than this above kT0B, whatever its sensitivity suggests.
_LEAST_NOISE_FIGURE_DB = 2
# These only let a figure be computed: `missing_for_noise` still names what is lacking.
_STAND_IN_NOISE_FIGURE_DB, _STAND_IN_PROTECTION_DB = 8, 12


def thermal_noise_dbw(bandwidth_hz: float) -> float:
    """kT0B."""
    return THERMAL_NOISE_DBW_PER_HZ + to_dbw(bandwidth_hz)


def own_noise_dbw(receiver: Receiver, bandwidth_hz: float) -> float:
    """kT0B + noise figure, else the sensitivity less the protection ratio."""
    thermal_dbw = thermal_noise_dbw(bandwidth_hz)
    if receiver.noise_figure_db is not None:
        return thermal_dbw + receiver.noise_figure_db
    if receiver.threshold_dbw is None:
        return thermal_dbw + _STAND_IN_NOISE_FIGURE_DB
    by_sensitivity_dbw = receiver.threshold_dbw - _protection_db(receiver)
    return max(by_sensitivity_dbw, thermal_dbw + _LEAST_NOISE_FIGURE_DB)


def ambient_noise_dbw(receiver: Receiver, bandwidth_hz: float | None) -> float | None:
    """The noise from outside, behind the feeder and filters. None if it is not given."""
    if receiver.ambient_noise_db is None or not bandwidth_hz:
        return None
    return thermal_noise_dbw(bandwidth_hz) + receiver.ambient_noise_db - line_loss_db(receiver)


def total_noise_dbw(receiver: Receiver, bandwidth_hz: float) -> float:
    """N: the receiver's own noise and the ambient noise, added in watts."""
    own_dbw = own_noise_dbw(receiver, bandwidth_hz)
    if (ambient_dbw := ambient_noise_dbw(receiver, bandwidth_hz)) is None:
        return own_dbw
    return to_dbw(to_watts(own_dbw) + to_watts(ambient_dbw))


def sensitivity_dbw(receiver: Receiver, bandwidth_hz: float) -> float:
    """As given, else the receiver's own noise plus the protection ratio."""
    if receiver.threshold_dbw is not None:
        return receiver.threshold_dbw
    return own_noise_dbw(receiver, bandwidth_hz) + _protection_db(receiver)


def missing_for_noise(receiver: Receiver) -> list[str]:
    """The fields for want of which the receiver's noise rests on a stand-in."""
    needed: dict[str, object] = {"necessary_bandwidth_mhz": signal_width_hz(receiver) or None}
    if receiver.noise_figure_db is None:
        needed["sensitivity_dbw"] = receiver.threshold_dbw
        needed["protection_ratio_db"] = receiver.protection_ratio_db
    return [field for field, value in needed.items() if value is None]


def _protection_db(receiver: Receiver) -> float:
    given_db = receiver.protection_ratio_db
    return _STAND_IN_PROTECTION_DB if given_db is None else given_db
