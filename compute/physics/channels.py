"""Whether two radios work on the same channel, or on adjacent ones."""

from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Radio, Receiver
from compute.units import to_hz

_STEP_IN_WIDTHS = 1.5
_UNSTATED_CHANNEL_HZ = 25_000


def channel_width_hz(width_hz: float | None, step_hz: float | None = None) -> float:
    """The channel step, else 1.5 times the bandwidth, else 25 kHz. Never below the bandwidth."""
    width_hz = width_hz or 0
    return max(step_hz or _STEP_IN_WIDTHS * width_hz or _UNSTATED_CHANNEL_HZ, width_hz)


def channel_of(radio: Radio) -> float:
    """`channel_width_hz` of a site file's radio."""
    step_mhz = radio.channel_step_mhz if isinstance(radio, Receiver) else None
    return channel_width_hz(signal_width_hz(radio), to_hz(step_mhz or 0))


def adjacent_within_hz(first_channel_hz: float, second_channel_hz: float) -> float:
    """The offset at which the gap between two channels is half of the wider one."""
    return (first_channel_hz + second_channel_hz + max(first_channel_hz, second_channel_hz)) / 2


def are_same_or_adjacent(
    first_hz: float, first_channel_hz: float, second_hz: float, second_channel_hz: float
) -> bool:
    """From each radio's frequency and its `channel_width_hz`."""
    return abs(first_hz - second_hz) <= adjacent_within_hz(first_channel_hz, second_channel_hz)
