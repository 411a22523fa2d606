"""What stands in for a value that is not real data, in the best, the typical and the worst case.

These are the same for every class of equipment, and are estimates unless they name a source.
`ranges`, `emissions` and `cellular` have those that depend on the class.
"""

import numpy as np

from compute.physics.filters import butterworth_db
from compute.sitefile.filters import Filter
from compute.sitefile.models import Antenna, Radio, Transmitter
from compute.units import WIDE_FROM_HZ, Flags, Floats, Ints


def _cases(best: float, typical: float, worst: float) -> Floats:
    return np.array([[best], [typical], [worst]], dtype=float)


ISOLATION_DB = _cases(70, 50, 25)
DISH_ISOLATION_DB = _cases(95, 75, 50)
DISH_FROM_DBI = 25
CROSS_BAND_DB = _cases(20, 15, 0)
# Two frequencies are of one band up to the first ratio, and of two from the second.
_CROSS_BAND_RATIOS = (1.15, 1.45)
# Around the coupling model's figure, where the positions are known but a gain is not.
UNKNOWN_GAIN_DB = _cases(10, 0, -10)
SHARED_ANTENNA_DB = _cases(105, 90, 60)
ISOLATOR_DB = _cases(60, 30, 0)
NOISE_FLOOR_DB = _cases(-10, 0, 10)
PASSIVE_INTERMOD_DBC = _cases(-165, -155, -130)
# Against the least that the equipment's standard allows.
SPURIOUS_ATTENUATION_DB = _cases(20, 10, -10)

# One measured combiner showed at least 25 dB.
CONVERSION_LOSS_DB = _cases(25, 10, 5)
IIP3_DBM = -5
ALLOWED_LOSS_DB = 3.0
# This only lets a figure be computed: the value is still reported as missing.
STAND_IN_WIDTH_HZ = 12_500

_BAND_PASS_SHARE, _WIDE_BAND_PASS_WIDTHS = 0.003, 1.1
_BAND_PASS_SECTIONS, _BAND_PASS_REJECTION_DB = _cases(3, 2, 1), _cases(90, 70, 0)
PRESELECTOR_SHARE, _PRESELECTOR_REJECTION_DB = 0.1, _cases(60, 60, 0)


def is_real(record: Radio | Antenna, field: str) -> bool:
    return getattr(record, field) is not None and field not in record.assumed


def cross_band_db(ratio: Floats | float) -> Floats:
    """What antennas of unknown place gain in isolation, at this ratio of their frequencies."""
    return CROSS_BAND_DB * np.interp(np.maximum(ratio, 1 / ratio), _CROSS_BAND_RATIOS, (0, 1))


def least_spurious_attenuation_db(transmitter: Transmitter) -> float:
    """The assumed figure, else the Radio Regulations' lesser of 43 + 10 lg P and 70 dB."""
    if transmitter.spurious_attenuation_db is not None:
        return abs(transmitter.spurious_attenuation_db)
    return min(43 + (transmitter.power_dbw or 0), 70)


def band_pass_db(tuned_hz: Floats, width_hz: Ints, at_hz: Floats, fitted: Flags) -> Floats:
    """The band-pass that an engineered site has on each radio, though no register lists it."""
    passed_hz, sections = _band_pass_shape(tuned_hz, width_hz)
    shape_db = butterworth_db(_detuning(tuned_hz, passed_hz, at_hz), sections)
    # Inside the pass band a steeper filter loses less, which must not turn the cases round.
    return np.maximum.accumulate(np.minimum(shape_db, _BAND_PASS_REJECTION_DB)[::-1])[::-1] * fitted


def typical_band_pass(tuned_hz: int, width_hz: int) -> Filter:
    """The typical case of `band_pass_db`, as a filter that a radio could list."""
    passed_hz, sections = _band_pass_shape(np.array(tuned_hz), np.array(width_hz))
    return Filter.model_construct(
        kind="band_pass",
        bandwidth_mhz=max(passed_hz.item(), 1) / 1e6,
        sections=int(sections.item(1)),
        rejection_db=_BAND_PASS_REJECTION_DB.item(1),
    )


def _band_pass_shape(tuned_hz: Floats, width_hz: Ints) -> tuple[Floats, Floats]:
    """Its width, and its sections in each case."""
    is_wide = width_hz >= WIDE_FROM_HZ
    passed_hz = np.where(is_wide, _WIDE_BAND_PASS_WIDTHS * width_hz, _BAND_PASS_SHARE * tuned_hz)
    return passed_hz, _BAND_PASS_SECTIONS * np.where(is_wide, 4, 1)


def preselector_db(tuned_hz: int, at_hz: Floats, share: float) -> Floats:
    """For a receiver that gives none: a filter for its whole band, or at worst nothing."""
    shape_db = butterworth_db(_detuning(tuned_hz, share * tuned_hz, at_hz), 2)
    return np.minimum(shape_db, _PRESELECTOR_REJECTION_DB)


def _detuning(tuned_hz: Floats | int, passed_hz: Floats | float, at_hz: Floats) -> Floats:
    ratio = np.maximum(at_hz, 1) / tuned_hz
    return np.abs(ratio - 1 / ratio) * tuned_hz / passed_hz
