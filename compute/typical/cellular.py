"""What is inside a cellular base station, and the limits that it meets at its antenna connector.

Clauses are those of 3GPP TS 36.104 for a wide area. GSM, UMTS and NR are taken to be alike.
Mandatory limits bound the worst case. Figures with no clause are estimates.
"""

import numpy as np

from compute.typical.bands import StationBands, outside_hz
from compute.typical.cases import by_case
from compute.units import Floats, Ints

# These meet the optional limits for co-location, 6.6.4.4 and 7.6.2.1, at 30 dB of coupling.
_BEST_STOP_BAND_DB, STOP_BAND_DB = 110, 90
# The stop band starts this share of the frequency from the band's edge, or at the paired band.
_SKIRT_SHARE = 0.012
# In the paired band even at worst, or the station would deafen itself.
_DUPLEXER_DB = 100
# 7.6.1.1: −15 dBm in place of −43 dBm, from 20 MHz outside the band.
_OUT_OF_BAND_BLOCKING_DB, _OUT_OF_BAND_RAMP_HZ = 28, (15e6, 20e6)
# The adjacent channel's selectivity gives way to the limit for blocking, 5 MHz from the channel.
_ADJACENT_HZ, _BEYOND_ADJACENT_DB = 5e6, 50
ISOLATOR_DB = by_case(30, 25, 20)

# 6.6.3.2.1, in dBm/100 kHz by the distance from the carrier's edge.
_MASK_AT_HZ = (0, 5e6, 9e6, 10e6)
_MASK_BELOW_1_GHZ_DBM, _MASK_ABOVE_1_GHZ_DBM = (-7, -14, -14, -16), (-7, -14, -14, -25)
_OWN_UPLINK_DBM = -96  # 6.6.4.2
_DBW_PER_HZ = -30 - 50
SPURIOUS_LIMIT_DBW = -43  # 6.6.4.1, category A


def skirt_hz(bands: StationBands) -> Floats:
    """From the edge of each band to its filter's stop band."""
    usual_hz = _SKIRT_SHARE * ((bands.own_hz[0] + bands.own_hz[1]) / 2)
    gap_hz = np.maximum(bands.paired_hz[0] - bands.own_hz[1], bands.own_hz[0] - bands.paired_hz[1])
    return np.where(gap_hz > 0, np.minimum(usual_hz, gap_hz), usual_hz)


def band_filter_db(bands: StationBands, at_hz: Floats, is_receiver: bool) -> Floats:
    """Each station's rejection of a frequency, with a row for the best, typical and worst case."""
    beyond_hz, own_skirt_hz = outside_hz(bands.own_hz, at_hz), skirt_hz(bands)
    shape = np.minimum(beyond_hz / own_skirt_hz, 1) ** 2
    worst_db = _DUPLEXER_DB * np.minimum(shape, _in_paired_band(bands, own_skirt_hz, at_hz))
    if is_receiver:
        required_db = np.interp(beyond_hz, _OUT_OF_BAND_RAMP_HZ, (0, _OUT_OF_BAND_BLOCKING_DB))
        worst_db = np.maximum(worst_db, required_db)
    typical_db = np.maximum(STOP_BAND_DB * shape, worst_db)
    best_db = np.maximum(_BEST_STOP_BAND_DB * shape, worst_db)
    return np.asarray(np.array([best_db, typical_db, worst_db]) * bands.belonging)


def beyond_adjacent_db(gap_hz: Floats) -> Floats:
    """What a receiver's selectivity gains with the gap between a carrier and its channel."""
    return np.asarray(_BEYOND_ADJACENT_DB * np.clip(gap_hz / _ADJACENT_HZ, 0, 1))


def noise_limit_dbw_per_hz(bands: StationBands, from_edge_hz: Floats, at_hz: Floats) -> Floats:
    """The most that each transmitter may emit at a frequency, that far from its carrier's edge."""
    mask_dbm = np.where(
        bands.own_hz[0] < 1e9,
        np.interp(from_edge_hz, _MASK_AT_HZ, _MASK_BELOW_1_GHZ_DBM),
        np.interp(from_edge_hz, _MASK_AT_HZ, _MASK_ABOVE_1_GHZ_DBM),
    )
    in_uplink = _in_paired_band(bands, skirt_hz(bands), at_hz)
    return mask_dbm + (_OWN_UPLINK_DBM - mask_dbm) * in_uplink + _DBW_PER_HZ


def around_carriers(bands: StationBands, tuned_hz: Ints, width_hz: Ints) -> StationBands:
    """With each band widened to hold its own radio's channel, which no filter cuts."""
    low_hz, high_hz = bands.own_hz
    edges = (
        np.minimum(low_hz, tuned_hz - width_hz / 2),
        np.maximum(high_hz, tuned_hz + width_hz / 2),
    )
    return bands._replace(own_hz=np.array(edges))


def _in_paired_band(bands: StationBands, own_skirt_hz: Floats, at_hz: Floats) -> Floats:
    """1 inside the other half of an FDD band, and 0 from a skirt's width away. TDD has none."""
    is_fdd = (bands.paired_hz[0] > bands.own_hz[1]) | (bands.paired_hz[1] < bands.own_hz[0])
    nearness = np.maximum(1 - outside_hz(bands.paired_hz, at_hz) / own_skirt_hz, 0)
    return np.asarray(nearness**2 * is_fdd)
