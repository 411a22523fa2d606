"""The operating bands of 3GPP: TS 36.104, table 5.5-1, and TS 38.104 for those from 77."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from compute.units import Floats, Ints

# A radio this far outside a band, as a share of its frequency, is no longer taken to be of it.
_FADES_OVER_SHARE = 0.005
# A transmitter and a receiver this near to a band's duplex spacing are taken to work in that band.
_PAIRED_WITHIN_HZ = 10e6


class CellularBand(NamedTuple):
    """A base station receives in the uplink and sends in the downlink. In TDD they are one."""

    number: int
    uplink_mhz: tuple[float, float]
    downlink_mhz: tuple[float, float]


def _tdd(number: int, low_mhz: float, high_mhz: float) -> CellularBand:
    return CellularBand(number, (low_mhz, high_mhz), (low_mhz, high_mhz))


# Where bands overlap and a site's pairs do not tell, the first counts. Europe's come first.
CELLULAR_BANDS = (
    CellularBand(1, (1920, 1980), (2110, 2170)),
    CellularBand(3, (1710, 1785), (1805, 1880)),
    CellularBand(7, (2500, 2570), (2620, 2690)),
    CellularBand(8, (880, 915), (925, 960)),
    CellularBand(20, (832, 862), (791, 821)),
    CellularBand(28, (703, 748), (758, 803)),
    CellularBand(31, (452.5, 457.5), (462.5, 467.5)),
    _tdd(38, 2570, 2620),
    _tdd(40, 2300, 2400),
    _tdd(78, 3300, 3800),
    CellularBand(2, (1850, 1910), (1930, 1990)),
    CellularBand(5, (824, 849), (869, 894)),
    CellularBand(12, (699, 716), (729, 746)),
    CellularBand(13, (777, 787), (746, 756)),
    CellularBand(14, (788, 798), (758, 768)),
    CellularBand(25, (1850, 1915), (1930, 1995)),
    CellularBand(26, (814, 849), (859, 894)),
    CellularBand(66, (1710, 1780), (2110, 2200)),
    CellularBand(71, (663, 698), (617, 652)),
    _tdd(34, 2010, 2025),
    _tdd(39, 1880, 1920),
    _tdd(41, 2496, 2690),
    _tdd(77, 3300, 4200),
    CellularBand(30, (2305, 2315), (2350, 2360)),
)
_UPLINKS_HZ = np.array([band.uplink_mhz for band in CELLULAR_BANDS]).T * 1e6
_DOWNLINKS_HZ = np.array([band.downlink_mhz for band in CELLULAR_BANDS]).T * 1e6


class StationBands(NamedTuple):
    """For each radio: the lower and the upper edge of its own band, and of the paired one.

    `belonging` is 1 inside the band, and falls to 0 just outside it, so that no figure jumps.
    """

    own_hz: Floats
    paired_hz: Floats
    belonging: Floats

    def of(self, radios: Ints) -> "StationBands":
        return StationBands._make(column.take(radios, -1) for column in self)


def likeliest_bands(sent_hz: Iterable[float], tuned_hz: Iterable[float]) -> Ints:
    """Indexes of all the bands, led by those whose duplex spacing a site's base stations keep.

    763 MHz is in bands 28 and 14. A receiver on 708 MHz speaks for one, and on 793 for the other.
    """
    sent, tuned = np.array([*{*sent_hz}]), np.array([*{*tuned_hz}])
    is_down = outside_hz(_DOWNLINKS_HZ, sent[:, None]) == 0
    is_up = outside_hz(_UPLINKS_HZ, tuned[:, None]) == 0
    off_hz = np.full(len(CELLULAR_BANDS), _PAIRED_WITHIN_HZ)
    for band in np.flatnonzero(is_down.any(axis=0) & is_up.any(axis=0)):
        spacings_hz = sent[is_down[:, band], None] - tuned[is_up[:, band]]
        usual_hz = _DOWNLINKS_HZ[0, band] - _UPLINKS_HZ[0, band]
        off_hz[band] = min(np.abs(spacings_hz - usual_hz).min(), _PAIRED_WITHIN_HZ)
    return np.argsort(off_hz.round(), kind="stable")


def station_bands(
    frequency_hz: Floats | Ints, is_receiver: bool, likeliest: Ints | None = None
) -> StationBands:
    """The nearest band in which a base station would receive, or send, each frequency.

    Of overlapping bands, the first in `likeliest` counts, which `likeliest_bands` gives.
    """
    own, paired = (_UPLINKS_HZ, _DOWNLINKS_HZ) if is_receiver else (_DOWNLINKS_HZ, _UPLINKS_HZ)
    if likeliest is not None:
        own, paired = own[:, likeliest], paired[:, likeliest]
    apart_hz = outside_hz(own, frequency_hz[:, None])
    nearest = apart_hz.argmin(axis=1)
    belonging = 1 - apart_hz.min(axis=1) / (_FADES_OVER_SHARE * frequency_hz)
    return StationBands(own[:, nearest], paired[:, nearest], np.maximum(belonging, 0))


def tdd_band_number(frequency_mhz: float) -> int | None:
    """The widest TDD band that holds the frequency, if any does."""
    for band in reversed(CELLULAR_BANDS):
        low_mhz, high_mhz = band.uplink_mhz
        if band.uplink_mhz == band.downlink_mhz and low_mhz <= frequency_mhz <= high_mhz:
            return band.number
    return None


def outside_hz(edges_hz: Floats, frequency_hz: Floats | Ints) -> Floats:
    """How far a frequency lies beyond a band's lower or upper edge. 0 inside it."""
    return np.maximum(np.maximum(edges_hz[0] - frequency_hz, frequency_hz - edges_hz[1]), 0)
