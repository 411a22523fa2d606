"""Harmonics and subharmonics (course, §7.1.6 and §7.3.4)."""

import math

import numpy as np

from compute.methods.course.options import CourseOptions
from compute.methods.course.screen import PARTS_PER_HZ, Screen
from compute.methods.pairs import Attenuation, PairLevels
from compute.units import Flags, Ints, to_mhz

_FIXED_ATTENUATION_DB = {2: 45.0, 3: 60.0}


def attenuation_db(order: int, options: CourseOptions) -> float:
    """M is 45 dB (35) and 60 dB (36); above the third, −(A·lg n + B) (34), but not below zero."""
    if order in _FIXED_ATTENUATION_DB:
        return _FIXED_ATTENUATION_DB[order]
    return max(0.0, -(options.harmonic_a_db * math.log10(order) + options.harmonic_b_db))


def harmonics(screen: Screen, options: CourseOptions) -> PairLevels | None:
    """(12), (14): |n·f_T − f_R| ≤ B_R/2 + n·B_T/2, for n from 2 to `max_harmonic`."""
    orders = np.arange(2, options.max_harmonic + 1)
    offset = np.abs(screen.frequency[:, None] * orders - screen.tuned)
    lands = offset <= screen.half_channel + screen.half_emission[:, None] * orders
    return _levels(screen, options, "harmonic", orders, lands)


def subharmonics(screen: Screen, options: CourseOptions) -> PairLevels | None:
    """(13), (15): |f_T/m − f_R| ≤ B_R/2 + B_T/(2m), for m of 2 and 3. Times m, it stays whole."""
    orders = np.array([2, 3])
    offset = np.abs(screen.frequency[:, None] - screen.tuned * orders)
    lands = offset <= screen.half_channel * orders + screen.half_emission[:, None]
    return _levels(screen, options, "subharmonic", orders, lands)


def _levels(
    screen: Screen, options: CourseOptions, mechanism: str, orders: Ints, lands: Flags
) -> PairLevels | None:
    transmitter, column = (lands & screen.local[:, None]).nonzero()
    if not len(transmitter):
        return None
    order = orders[column]
    carrier_hz = screen.exposure.scene.frequency_hz[transmitter]
    emitted_hz = carrier_hz * order if mechanism == "harmonic" else carrier_hz / order
    half_hz = screen.half_emission[transmitter] / PARTS_PER_HZ * emitted_hz / carrier_hz
    loss_db = np.array([attenuation_db(n, options) for n in order.tolist()])
    return PairLevels(
        screen.exposure,
        mechanism,
        transmitter,
        [Attenuation("harmonic_attenuation", "34–36", loss_db)],
        level_formula="18",
        details={"order": order.tolist(), "frequency_mhz": [*map(to_mhz, emitted_hz.tolist())]},
        filters=screen.exposure.filters_over(
            transmitter, emitted_hz - half_hz, emitted_hz + half_hz
        ),
    )
