"""An antenna's assumed band, which follows the radios on it."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from compute.limits import MAX_FREQUENCY_MHZ
from compute.sitefile.models import Antenna, Site
from compute.typical.antennas import usual_band_hz

_DIGITS = 4


def band_of_radios_mhz(frequencies_mhz: Sequence[float]) -> tuple[float, float]:
    """The band of an antenna that carries these frequencies: the usual bands of them all."""
    low_hz, high_hz = usual_band_hz(np.array(frequencies_mhz) * 1e6)
    low_mhz, high_mhz = _rounded(low_hz.min() / 1e6), _rounded(high_hz.max() / 1e6)
    return min(low_mhz, *frequencies_mhz), min(max(high_mhz, *frequencies_mhz), MAX_FREQUENCY_MHZ)


def is_outgrown(band_mhz: Sequence[float], frequencies_mhz: Sequence[float]) -> bool:
    """Whether a radio has been retuned or added outside an assumed band."""
    return any(not band_mhz[0] <= mhz <= band_mhz[1] for mhz in frequencies_mhz)


def with_followed_bands(site: Site) -> Site:
    """A guess must not put a radio outside its own antenna's band, where it would earn credit."""
    carried_mhz = defaultdict(list)
    for radio in site.radios:
        carried_mhz[radio.antenna].append(radio.frequency_mhz)

    def followed(antenna: Antenna) -> Antenna:
        band_mhz, own_mhz = antenna.band_mhz, carried_mhz[antenna.id]
        if band_mhz and "band_mhz" in antenna.assumed and is_outgrown(band_mhz, own_mhz):
            return antenna.model_copy(update={"band_mhz": band_of_radios_mhz(own_mhz)})
        return antenna

    antennas = tuple(map(followed, site.antennas))
    return site if antennas == site.antennas else site.model_copy(update={"antennas": antennas})


def _rounded(mhz: float) -> float:
    return round(float(mhz), _DIGITS - 1 - math.floor(math.log10(mhz)))
