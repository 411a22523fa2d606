"""Data that contradict themselves, each with the site as it would be without their credit."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from compute.methods.field.level_budget import TYPICAL
from compute.physics.antennas.gains import side_level_dbi
from compute.physics.filters import has_bad_filters
from compute.physics.scene import Scene
from compute.reservations.alternative import Alternative, NewValues, SiteRecord
from compute.sitefile.models import Antenna, Isolation, Site, Transmitter
from compute.typical import figures
from compute.units import LIGHT_SPEED_M_PER_S

# An antenna in use outside its stated band is taken to work this far around its radios.
_USABLE_AROUND = 0.1
# What crossed polarization or a wall may add to the loss between two antennas' side lobes.
_SHIELDING_DB = 30
# The back of a shrouded dish is this far below the side level of Annex Б.
_DISH_BACK_DB = 20
# No duplexer reaches the first; a very good one reaches the second.
_IMPOSSIBLE_PORT_DB, _GOOD_PORT_DB = 130, 100

_Frequencies = dict[str, list[float]]


def contradictions(scene: Scene) -> Iterator[Alternative]:
    carried_mhz = _frequencies_by_antenna(scene.site)
    yield Alternative("filter_rejects_carrier", _without_mistuned_filters)
    yield Alternative("outside_antenna_band", partial(_with_band_around_radios, carried_mhz))
    yield Alternative("implausible_isolation", partial(_without_implausible, scene, carried_mhz))


def _frequencies_by_antenna(site: Site) -> _Frequencies:
    carried_mhz = defaultdict(list)
    for radio in site.radios:
        carried_mhz[radio.antenna].append(radio.frequency_mhz)
    return dict(carried_mhz)


def _without_mistuned_filters(record: SiteRecord) -> NewValues:
    return {"filters": ()} if isinstance(record, Transmitter) and has_bad_filters(record) else {}


def _with_band_around_radios(carried_mhz: _Frequencies, record: SiteRecord) -> NewValues:
    if not isinstance(record, Antenna) or not record.band_mhz:
        return {}
    outside_mhz = [mhz for mhz in carried_mhz.get(record.id, ()) if not record.covers(mhz)]
    if not outside_mhz:
        return {}
    low_mhz = min(record.band_mhz[0], min(outside_mhz) * (1 - _USABLE_AROUND))
    high_mhz = max(record.band_mhz[1], max(outside_mhz) * (1 + _USABLE_AROUND))
    return {"band_mhz": (low_mhz, high_mhz)}


def _without_implausible(scene: Scene, carried_mhz: _Frequencies, record: SiteRecord) -> NewValues:
    if isinstance(record, Antenna) and (record.port_isolation_db or 0) > _IMPOSSIBLE_PORT_DB:
        return {"port_isolation_db": _GOOD_PORT_DB}
    if not isinstance(record, Isolation):
        return {}
    frequencies_mhz = [mhz for name in record.antennas for mhz in carried_mhz.get(name, ())]
    if frequencies_mhz and record.isolation_db > _most_plausible_db(scene, record, frequencies_mhz):
        return {"isolation_db": None}
    return {}


def _most_plausible_db(scene: Scene, isolation: Isolation, frequencies_mhz: list[float]) -> float:
    """Infinite where the positions do not tell."""
    antennas = scene.antennas
    first, second = (antennas.index[name] for name in isolation.antennas)
    apart_m = antennas.position_m[:, first] - antennas.position_m[:, second]
    wavelength_m = LIGHT_SPEED_M_PER_S / (max(frequencies_mhz) * 1e6)
    distance, up = math.hypot(*apart_m) / wavelength_m, abs(apart_m[2]) / wavelength_m
    # Antennas entered at one point have no real positions, only an isolation.
    if not distance > 1e-3:
        return math.inf
    side_lobes_dbi = sum(_back_level_dbi(antennas.records[end]) for end in (first, second))
    loss_db = max(22 + 20 * math.log10(distance), 0) - side_lobes_dbi
    if up >= 1:
        loss_db = max(loss_db, 28 + 40 * math.log10(up))
    cross_band_db = figures.cross_band_db(max(frequencies_mhz) / min(frequencies_mhz))
    return loss_db + _SHIELDING_DB + cross_band_db.item(TYPICAL)


def _back_level_dbi(antenna: Antenna) -> float:
    peak_dbi = antenna.gain_dbi or 0
    return side_level_dbi(peak_dbi) - _DISH_BACK_DB * (peak_dbi > figures.DISH_FROM_DBI)
