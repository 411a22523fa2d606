"""How far a carrier's envelope is like that of noise, and what that adds to its products."""

import math
import re
from collections.abc import Sequence

import numpy as np

from compute.sitefile.models import Transmitter
from compute.units import WIDE_FROM_HZ, Floats, Ints

# The second symbol of the class of emission: 3, 8 and 2 stand for analogue signals or subcarriers.
_ANALOGUE = re.compile(r"\D[238]\D{1,3}$")
# The widest carriers of constant envelope in common use, those of LoRa, are this wide.
_CONSTANT_UP_TO_HZ = 500_000
# A product may lie tens of dB above the noise, so the blend must be gradual in decibels too.
_BLEND_DB = 40


def is_analogue(emission: str | None) -> bool:
    return bool(_ANALOGUE.search(emission or ""))


def noise_likeness(transmitters: Sequence[Transmitter], width_hz: Ints) -> Floats:
    """1 for a digital carrier from 1 MHz, as OFDM and CDMA, and 0 for a constant envelope.

    Widths from 0.5 to 1 MHz lie between, so that no figure jumps.
    """
    is_digital = np.array([not is_analogue(t.emission) for t in transmitters], bool)
    short = np.log(WIDE_FROM_HZ / width_hz) / math.log(WIDE_FROM_HZ / _CONSTANT_UP_TO_HZ)
    lacking = np.clip(short, 0, 1) ** 3
    return np.asarray(is_digital * (1 - lacking) * 10 ** (-_BLEND_DB * lacking / 10))


def envelope_db(likeness: Floats, highest_order: int) -> Floats:
    """By carrier, n and k: what its envelope adds to a product that takes it n times.

    k of those times it is added and k subtracted, as B is once in A + B − B. Gaussian noise adds
    n!·C(n, k). A constant envelope adds nothing with k = 0, and makes no other product.
    """
    times, pairs = range(highest_order + 1), range(highest_order // 2 + 1)
    peaks = 1 + np.outer(likeness, [math.factorial(n) - 1 for n in times])
    ways = np.array([[math.comb(n, k) * (2 * k <= n) for k in pairs] for n in times])
    self_mixing = np.where(np.array(pairs) > 0, likeness[:, None, None], 1) * ways
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(peaks[:, :, None] * self_mixing))


def alone_db(likeness: Floats) -> Floats:
    """What a carrier's envelope adds besides to its harmonic in a mixer, A + A.

    The two halves of a noise-like carrier make that product together, so the whole one must too.
    That of a constant envelope is left to the receiver's spurious channels.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(likeness))
