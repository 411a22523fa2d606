"""What a receiver takes in: through its IF response, and through its spurious channels."""

import math
from functools import lru_cache

import numpy as np

from compute.physics.curves import Curve
from compute.units import Floats, Ints

# Centres are divided by g = 1..5; in sixtieths of a hertz they all stay whole.
PARTS_PER_HZ = 60
_HARMONICS = range(1, 6)
_PARTS_BY_HARMONIC = PARTS_PER_HZ // np.array(_HARMONICS)
# Five-point Gauss–Legendre rule on [0, 1].
_NODES = np.array([0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842, 0.953089922969332])
_WEIGHTS = np.array(
    [0.118463442528095, 0.239314335249683, 0.284444444444444, 0.239314335249683, 0.118463442528095]
)


def channel_centres(tuned_hz: int, oscillator_hz: int, if_hz: int, window_hz: int) -> Ints:
    """GOST R 55898, §8.2: |q·f_LO ± f_IF| / g, for q and g from 1 to 5, but the main channel."""
    mixed = [abs(q * oscillator_hz + sign * if_hz) for q in _HARMONICS for sign in (1, -1)]
    centres = np.multiply.outer(mixed, _PARTS_BY_HARMONIC).ravel()
    centres.sort()
    wanted = 2 * np.abs(centres - tuned_hz * PARTS_PER_HZ) > window_hz * PARTS_PER_HZ
    wanted[1:] &= centres[1:] != centres[:-1]
    return np.asarray(centres[wanted])


@lru_cache(maxsize=65_536)
def detuning_rejection_db(mask: Curve, response: Curve, offset_hz: int) -> float:
    """GOST R 55898, (5.6): Φ(Δf) = −10 lg(∫P(f)·|H(f + Δf)|² df / ∫P(f) df), for curves that meet.

    P is the mask and H the IF response. Both end at their last point.
    """
    mask_hz, response_hz = mask.smooth_pieces_hz, response.smooth_pieces_hz - offset_hz
    edges_hz = np.sort(np.concatenate([mask_hz, response_hz]))
    shared = (edges_hz >= max(mask_hz[0], response_hz[0])) & (
        edges_hz <= min(mask_hz[-1], response_hz[-1])
    )
    at_hz, weight_hz = _quadrature(edges_hz[shared])
    down_db = mask.attenuation_db(at_hz) + response.attenuation_db(at_hz + offset_hz)
    passed = (weight_hz * 10 ** (-down_db / 10)).sum()
    return -10 * math.log10(passed / _emitted(mask))


@lru_cache(maxsize=4096)
def _emitted(mask: Curve) -> float:
    at_hz, weight_hz = _quadrature(mask.smooth_pieces_hz)
    return float((weight_hz * 10 ** (-mask.attenuation_db(at_hz) / 10)).sum())


def _quadrature(edges_hz: Floats) -> tuple[Floats, Floats]:
    length_hz = (edges_hz[1:] - edges_hz[:-1])[:, None]
    return edges_hz[:-1, None] + length_hz * _NODES, length_hz * _WEIGHTS
