"""The area that a transmitter serves, which the course checks again after each change (§4)."""

from statistics import NormalDist

import numpy as np

from compute.physics.antennas.gains import AntennaColumns
from compute.physics.filters import line_loss_db
from compute.physics.propagation import LOCATION_DEVIATION_DB, LOWEST_HEIGHT_M, SmoothLand
from compute.results.result import ServiceArea
from compute.sitefile.models import Antenna, Site, Transmitter
from compute.units import Floats, natural_order, reported

PROBABILITY_PERCENT = 90
_MARGIN_DB = NormalDist().inv_cdf(PROBABILITY_PERCENT / 100) * LOCATION_DEVIATION_DB
_OFF_BEAM_DEG = np.arange(0, 360, 5)
# Finds a range to 0.03 %.
_HALVINGS = 16


def service_areas(site: Site, level_dbw: float) -> list[ServiceArea]:
    """Of the planned transmitters, for a mobile that needs this level."""
    antennas = {antenna.id: antenna for antenna in site.antennas}
    planned = [t for t in site.transmitters if t.is_planned]
    planned.sort(key=lambda t: natural_order(t.id))
    return [_service_area(t, antennas[t.antenna], level_dbw) for t in planned]


def _service_area(transmitter: Transmitter, antenna: Antenna, level_dbw: float) -> ServiceArea:
    height_m, eirp_dbw = antenna.effective_height_m, _eirp_dbw(transmitter, antenna)
    area = ServiceArea(
        transmitter=transmitter.id,
        effective_height_m=None if height_m is None else round(height_m, 2),
        eirp_dbw=None if eirp_dbw is None else reported(eirp_dbw.max()),
        greatest_range_km=None,
        least_range_km=None,
        area_km2=None,
    )
    if height_m is not None and eirp_dbw is not None:
        heights_m = max(height_m, LOWEST_HEIGHT_M), LOWEST_HEIGHT_M
        # Troposcatter can interfere, but fades too deeply to serve a mobile.
        land = SmoothLand(transmitter.frequency_mhz, *heights_m, with_scatter=False)
        range_km = land.distance_m(eirp_dbw - level_dbw - _MARGIN_DB, _HALVINGS) / 1e3
        area["greatest_range_km"] = round(float(range_km.max()), 2)
        area["least_range_km"] = round(float(range_km.min()), 2)
        area["area_km2"] = round(float(np.pi * (range_km**2).mean()), 1)
    return area


def _eirp_dbw(transmitter: Transmitter, antenna: Antenna) -> Floats | None:
    """Along the ground, all the way round from the antenna's own bearing."""
    if transmitter.power_dbw is None or antenna.gain_dbi is None:
        return None
    bearing = np.radians(antenna.azimuth_deg + _OFF_BEAM_DEG)
    toward = np.array([np.sin(bearing), np.cos(bearing), np.zeros(len(bearing))])
    gain_dbi = AntennaColumns([antenna]).gain_dbi(np.zeros(len(bearing), dtype=np.int64), toward)
    return transmitter.power_dbw - line_loss_db(transmitter) + gain_dbi
