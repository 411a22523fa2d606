"""A transmitter's noise and harmonics where they are not known. Rows are the three cases."""

import math
from functools import lru_cache

import numpy as np

from compute.physics.envelopes import is_analogue
from compute.physics.filters import butterworth_db
from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Transmitter
from compute.sitefile.values import NoisePoint
from compute.typical.cases import by_case
from compute.units import WIDE_FROM_HZ, Floats, Ints

_NARROW_NOISE = ((0.025, -125), (1, -150), (10, -165))  # MHz, dBc/Hz
_WIDE_NOISE = ((0.5, -45), (1, -48), (2.5, -65), (10, -90))  # widths, dBc in one width
# A digital carrier's shoulders grow from nothing at this width to their full height when wide.
_SHOULDERS_FROM_HZ = 100_000

# The output network: one tuned circuit of this width, as a share of the frequency, and its depth.
_OUTPUT_SHARE, _OUTPUT_REJECTION_DB = 0.3, by_case(30, 20, 0)
# Three HF transceivers measured −160, −120 and −112 dBc/Hz at 1 MHz. Their amplifiers are not
# tuned, so the floor is taken to be flat.
_HF_NOISE_DBC_PER_HZ = by_case(-160, -120, -110)
_HF_TO_HZ = 30e6

_WEAKER_FROM_ORDER, _WEAKER_DB_PER_DECADE = 3, by_case(40, 20, 0)
# A stated attenuation is taken to hold up to this order, as far as type tests measure.
_MEASURED_TO_ORDER, _BEYOND_DB_PER_DECADE = 10, 20


def typical_noise_floor(transmitter: Transmitter) -> tuple[NoisePoint, ...]:
    """Near its own band. An analogue carrier has no shoulders, however wide it is."""
    return _noise_floor(0 if is_analogue(transmitter.emission) else signal_width_hz(transmitter))


@lru_cache(maxsize=256)
def _noise_floor(width_hz: int) -> tuple[NoisePoint, ...]:
    points: list[tuple[float, float]] = list(_NARROW_NOISE)
    if width_hz > _SHOULDERS_FROM_HZ:
        per_hz_db = 10 * math.log10(width_hz)
        wide = [(times * width_hz / 1e6, dbc - per_hz_db) for times, dbc in _WIDE_NOISE]
        share = math.log(width_hz / _SHOULDERS_FROM_HZ, WIDE_FROM_HZ / _SHOULDERS_FROM_HZ)
        points = wide if width_hz >= WIDE_FROM_HZ else _blended(points, wide, share)
    return tuple(NoisePoint.model_construct(offset_mhz=mhz, dbc_per_hz=dbc) for mhz, dbc in points)


def _blended(
    first: list[tuple[float, float]], second: list[tuple[float, float]], share: float
) -> list[tuple[float, float]]:
    offsets_mhz = sorted({round(mhz, 6) for mhz, _ in first + second})
    first_db, second_db = (
        np.interp(np.log(offsets_mhz), np.log([mhz for mhz, _ in curve]), [db for _, db in curve])
        for curve in (first, second)
    )
    return list(zip(offsets_mhz, (first_db + share * (second_db - first_db)).tolist(), strict=True))


def noise_away_from_band(per_hz_db: Floats, tuned_hz: Ints, at_hz: int) -> Floats:
    """The typical floors as they are at a frequency: behind a tuned output, or those of HF."""
    ratio = at_hz / tuned_hz
    output_db = butterworth_db(np.abs(ratio - 1 / ratio) / _OUTPUT_SHARE, 2)
    tuned_db = per_hz_db - np.minimum(output_db, _OUTPUT_REJECTION_DB)
    if not (hf := np.clip(1 - np.log2(tuned_hz / _HF_TO_HZ), 0, 1)).any():
        return tuned_db
    # Its low-pass filter starts where the HF bands end.
    low_pass_db = np.minimum(butterworth_db(np.array(at_hz / _HF_TO_HZ), 5), 40)
    hf_db = np.maximum(tuned_db, _HF_NOISE_DBC_PER_HZ - low_pass_db)
    return np.asarray(tuned_db + hf * (hf_db - tuned_db))


def weaker_harmonic_db(order: Ints) -> Floats:
    """What a harmonic's order adds to a spurious attenuation that is not known."""
    return _WEAKER_DB_PER_DECADE * np.log10(np.maximum(order / _WEAKER_FROM_ORDER, 1))


def high_harmonic_db(order: Ints) -> Floats:
    """What it adds to any spurious attenuation."""
    return _BEYOND_DB_PER_DECADE * np.log10(np.maximum(order / _MEASURED_TO_ORDER, 1))
