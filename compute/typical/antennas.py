"""What an antenna does outside its band, and how far a computed coupling may be off.

Arrays have a row for the best, the typical and the worst case. Every figure is an estimate.
"""

import numpy as np

from compute.typical.cases import by_case
from compute.units import Floats, Ints

# Antennas are sold for a whole service band. One without a band is taken to cover that of each
# radio on it, and 5 % either way at the ends of this list. Between two bands the edges glide.
# HF is one band, since its antennas are commonly multiband, broadband or behind a tuner.
_USUAL_BANDS_MHZ = (
    (1.6, 30),
    *((66, 86), (87.5, 108), (118, 136), (138, 174), (176, 240), (380, 470), (474, 690)),
    *((698, 960), (1164, 1610), (1710, 2690), (3300, 4200)),
)
_OUTSIDE_BANDS_MHZ = (1e-6, 1, 50, 5_000, 1e8)
_AROUND = 1.05

# The mismatch of a short dipole grows by 40 dB a decade. A long one is nearly matched again at
# each odd multiple of its frequency. At worst there is only the gain of GOST's Annex Б.
_BELOW_BAND_DB_PER_DECADE, _MOST_BELOW_BAND_DB = by_case(60, 40, 0), by_case(60, 40, 0)
_ABOVE_BAND_DB_PER_DECADE, _MOST_ABOVE_BAND_DB = by_case(30, 10, 0), by_case(30, 10, 0)
# Where the band is only a guess, the cases take these shares of the fall to Annex Б. Above its band
# an array keeps strong lobes, as interference by broadcast harmonics shows.
FALL_BELOW_GUESSED_BAND, FALL_ABOVE_GUESSED_BAND = by_case(1, 1, 0), by_case(1, 0.5, 0)
# Far below its cut-off, a waveguide loses 54.6 dB in each cut-off wavelength of its length.
_CUT_OFF_OF_LOWER_EDGE, _WAVEGUIDE_DB = by_case(0.8, 0.6, 0.5), 54.6 * by_case(2, 1, 0)
# Dishes for lower bands are fed by a cable and a dipole.
_WAVEGUIDE_BETWEEN_HZ = (2e9, 4e9)
DISH_NARROWER_THAN_DEG = 15

# Around the coupling model. The more of a loss rests on the patterns, the more a null may add.
# docs/coupling.md has the simulations behind these.
MODEL_DB = by_case(4, 0, -3)
NULL_SHARE, MOST_NULL_DB = 0.75, 17
# Over land. A ray off the ground adds up to 6 dB, and buildings and trees take more. Of the loss
# beyond free space, a hill may add a half, and a high site or a duct may take as much away.
OVER_LAND_DB = by_case(10, 0, -6)
GROUND_LOSS_SHARE, MOST_OF_GROUND_LOSS_DB = by_case(0.5, 0, -0.5), 30
ASSUMED_GAIN_DB = 3
MOST_FRONT_TO_BACK_DB = 25
# A high gain with a bearing but no beamwidth is typically no wider than the widest usual sector.
WIDEST_SECTOR_DEG = 90


def _band_knots() -> Floats:
    """As rows of logarithms: a frequency in hertz, and the lower and upper edge of its band."""
    knots = [(mhz, *band) for band in _USUAL_BANDS_MHZ for mhz in band]
    knots += [(mhz, mhz / _AROUND, mhz * _AROUND) for mhz in _OUTSIDE_BANDS_MHZ]
    return np.log(np.array(sorted(knots)).T * 1e6)


_AT, _LOWER_EDGE, _UPPER_EDGE = _band_knots()


def usual_band_hz(frequency_hz: Floats | Ints) -> tuple[Floats, Floats]:
    """The edges of the band for which an antenna on each of these frequencies is usually made."""
    at = np.log(np.maximum(frequency_hz, 1))
    return np.exp(np.interp(at, _AT, _LOWER_EDGE)), np.exp(np.interp(at, _AT, _UPPER_EDGE))


def waveguide_share(lower_edge_hz: Floats) -> Floats:
    """How surely a dish for this band is fed by a waveguide, from 0 to 1."""
    return np.asarray(np.interp(lower_edge_hz, _WAVEGUIDE_BETWEEN_HZ, (0, 1)))


def mismatch_db(ratio: Floats, waveguide: Floats) -> Floats:
    """What antennas lose beyond Annex Б, at `ratio` times the nearest frequency of their bands."""
    decades = np.log10(ratio)
    loss_db = np.maximum(
        np.minimum(-decades * _BELOW_BAND_DB_PER_DECADE, _MOST_BELOW_BAND_DB),
        np.minimum(decades * _ABOVE_BAND_DB_PER_DECADE, _MOST_ABOVE_BAND_DB),
    )
    if not waveguide.any():
        return loss_db
    cut_off = np.sqrt(np.maximum(1 - (ratio / _CUT_OFF_OF_LOWER_EDGE) ** 2, 0))
    return np.maximum(loss_db, waveguide * _WAVEGUIDE_DB * cut_off)
