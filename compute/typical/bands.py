"""The operating bands of 3GPP: TS 36.104, table 5.5-1, and TS 38.104 for those from 77."""

from typing import NamedTuple

import numpy as np

from compute.units import Floats, Ints

# A radio this far outside a band, as a share of its frequency, is no longer taken to be of it.
_FADES_OVER_SHARE = 0.005


class CellularBand(NamedTuple):
    """A base station receives in the uplink and sends in the downlink. In TDD they are one."""

    number: int
    uplink_mhz: tuple[float, float]
    downlink_mhz: tuple[float, float]


def _tdd(number: int, low_mhz: float, high_mhz: float) -> CellularBand:
    return CellularBand(number, (low_mhz, high_mhz), (low_mhz, high_mhz))


# Where bands overlap, the first counts. Europe's come first.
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
        return StationBands._make(column[..., radios] for column in self)


def station_bands(frequency_hz: Floats | Ints, is_receiver: bool) -> StationBands:
    """The nearest band in which a base station would receive, or send, each frequency."""
    own, paired = (_UPLINKS_HZ, _DOWNLINKS_HZ) if is_receiver else (_DOWNLINKS_HZ, _UPLINKS_HZ)
    apart_hz = outside_hz(own, frequency_hz[:, None])
    nearest = apart_hz.argmin(axis=1)
    belonging = 1 - apart_hz.min(axis=1) / (_FADES_OVER_SHARE * frequency_hz)
    return StationBands(own[:, nearest], paired[:, nearest], np.maximum(belonging, 0))


def outside_hz(edges_hz: Floats, frequency_hz: Floats | Ints) -> Floats:
    """How far a frequency lies beyond a band's lower or upper edge. 0 inside it."""
    return np.maximum(np.maximum(edges_hz[0] - frequency_hz, frequency_hz - edges_hz[1]), 0)
