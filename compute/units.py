"""Conversions, and the array types that the physics is written in."""

import math
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

LIGHT_SPEED_M_PER_S = 299_792_458
INPUT_IMPEDANCE_OHM = 50
DBM_PER_DBW = 30
# A carrier this wide is cellular, broadcast or a link: it is noise-like, and may be TDD.
WIDE_FROM_HZ = 1_000_000
THERMAL_NOISE_DBW_PER_HZ = -203.977
# A planned transmitter answers for a receiver that already fails if it worsens it by this much.
NOTICEABLE_LOSS_DB = 0.1
# More than +10 dBm at its socket may damage a receiver.
DAMAGE_DBW = 10 - DBM_PER_DBW
# Levels this close are equal: a level exactly at its limit must not turn on rounding noise.
EQUAL_WITHIN_DB = 1e-9
DAMAGES_ABOVE_W: float = 10 ** ((DAMAGE_DBW + EQUAL_WITHIN_DB) / 10)


def to_hz(frequency_mhz: float) -> int:
    """Whole hertz, so that band edges compare exactly."""
    return round(frequency_mhz * 1e6)


def to_mhz(frequency_hz: float) -> float:
    return round(frequency_hz / 1e6, 7)


def microvolts_to_dbw(voltage_uv: float) -> float:
    """Power of a voltage across the receiver's input (course, 43)."""
    return 10 * math.log10((voltage_uv * 1e-6) ** 2 / INPUT_IMPEDANCE_OHM)


def to_watts(level_dbw: float) -> float:
    return float(10 ** (level_dbw / 10))


def to_dbw(power_w: float) -> float:
    return 10 * math.log10(power_w)


def noticeable_w(present_w: float, stricter_db: float = 0) -> float:
    """What may be added to the interference and noise of a receiver that fails already."""
    return present_w * (to_watts(NOTICEABLE_LOSS_DB - EQUAL_WITHIN_DB - stricter_db) - 1)


def reported(figure_db: float) -> float:
    """A figure as results carry it. Adding zero turns −0.0 into 0.0."""
    return round(float(figure_db), 4) + 0.0


def all_reported(figures_db: Floats) -> list[float]:
    return (figures_db.round(4) + 0.0).tolist()


def natural_order(name: str) -> tuple[tuple[str | int, ...], str]:
    """Sort key that puts T2 before T10."""
    parts = re.split(r"([0-9]+)", name)
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts)), name


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Each name once."""
    return sorted(set(names), key=natural_order)
