"""For each value that is assumed, a worse one that real equipment may well have."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from compute.methods.field.level_budget import WORST
from compute.reservations.alternative import Alternative, NewValues, SiteRecord
from compute.sitefile.filters import fitted_parts
from compute.sitefile.models import Antenna, Preselector, Receiver, Site
from compute.sitefile.values import CurvePoint
from compute.typical import figures, ranges

# Two omnidirectional antennas a few metres apart on one level.
_POOR_ISOLATION_DB = figures.ISOLATION_DB.item(WORST)
_HIGH_UNKNOWN_GAIN_DBI = 8
# Behind and below an antenna, the sum of two half cuts may promise this much too little gain.
_HALF_PATTERN_ERROR_DB = 20


def _less(amount_db: float) -> Callable[[float], float]:
    return lambda given_db: max(abs(given_db) - amount_db, 0)


def _plus(amount_db: float) -> Callable[[float], float]:
    return lambda given_db: given_db + amount_db


def _widened(factor: float, curve: tuple[CurvePoint, ...]) -> tuple[CurvePoint, ...]:
    return tuple(CurvePoint(down_db=p.down_db, width_mhz=p.width_mhz * factor) for p in curve)


def _untuned(preselector: Preselector) -> Preselector:
    """Many receivers have one filter for their whole band."""
    return preselector.model_copy(update={"response": _widened(10, preselector.response)})


_WORSE: dict[str, Callable[[Any], Any]] = {
    "power_dbw": _plus(6),
    "feeder_loss_db": _less(3),
    "filters": fitted_parts,
    "necessary_bandwidth_mhz": lambda given_mhz: given_mhz * 1.5,
    "mask": partial(_widened, 1.5),
    "spurious_attenuation_db": _less(-figures.SPURIOUS_ATTENUATION_DB.item(WORST)),
    "out_of_band_attenuation_db": _less(10),
    "sensitivity_dbw": _plus(-3),
    "sensitivity_uv": lambda given_uv: given_uv * 0.7,
    "noise_figure_db": _less(3),
    "protection_ratio_db": _plus(3),
    "lo_side": lambda side: "low" if side == "high" else "high",
    "if_response": partial(_widened, 1.5),
    "preselector": _untuned,
    **dict.fromkeys(ranges.RANGES, _less(10)),
    "intermod_coefficient_db": _plus(-20),
    "wanted": lambda wanted: wanted if wanted.transmitter else None,
    "gain_dbi": _plus(3),
    "beamwidth_v_deg": lambda given_deg: min(given_deg * 1.5, 360),
    "beamwidth_h_deg": lambda given_deg: min(given_deg * 1.5, 360),
    "pattern": lambda _: None,
    "polarization": lambda _: None,
    "band_mhz": lambda _: None,
    "port_isolation_db": _less(15),
    "isolation_db": _less(15),
}
_POSITION = ("x_m", "y_m", "h_m")


def assumed_alternatives(site: Site) -> Iterator[Alternative]:
    assumed = {field for record in (*site.antennas, *site.radios) for field in record.assumed}
    assumed |= {field for isolation in site.isolations for field in isolation.assumed}
    for field in _WORSE:
        if field in assumed:
            yield Alternative("assumed_decides", partial(_worsened, field), field)
    if not assumed.isdisjoint(("azimuth_deg", "elevation_deg")):
        yield Alternative("assumed_decides", _pointing_anywhere, "azimuth_deg")
    if site.default_isolation_db is not None or not assumed.isdisjoint(_POSITION):
        yield Alternative("assumed_coupling", _poorly_isolated, "isolation_db")
    yield Alternative("half_pattern", _with_shallower_half_pattern)


def _worsened(field: str, record: SiteRecord) -> NewValues:
    if isinstance(record, Site) or field not in record.assumed:
        return {}
    if (given := getattr(record, field)) is None:
        return {}
    worse = _WORSE[field](given)
    if isinstance(record, Receiver) and field in ranges.RANGES:
        # However high the guess was, the doubt reaches the worst case of the receiver's class.
        worse = min(worse, ranges.range_db(record, field).item(WORST))
    return {field: worse}


def _pointing_anywhere(record: SiteRecord) -> NewValues:
    if not isinstance(record, Antenna):
        return {}
    values: NewValues = {}
    if "azimuth_deg" in record.assumed:
        values |= {"beamwidth_h_deg": None, "pattern": None}
    if "elevation_deg" in record.assumed:
        values |= {"beamwidth_v_deg": None, "pattern": None}
    return values


def _poorly_isolated(record: SiteRecord) -> NewValues:
    """A position that is assumed becomes unknown, which leaves its pairs to the default."""
    if isinstance(record, Site):
        given_db = record.default_isolation_db
        is_poor = given_db is not None and given_db <= _POOR_ISOLATION_DB
        return {} if is_poor else {"default_isolation_db": _POOR_ISOLATION_DB}
    if not isinstance(record, Antenna):
        return {}
    values: NewValues = {axis: None for axis in _POSITION if axis in record.assumed}
    if record.gain_dbi is None:
        values["gain_dbi"] = _HIGH_UNKNOWN_GAIN_DBI
    return values


def _with_shallower_half_pattern(record: SiteRecord) -> NewValues:
    if not isinstance(record, Antenna) or not record.pattern or record.pattern.is_whole:
        return {}
    cuts = {"horizontal": record.pattern.horizontal, "vertical": record.pattern.vertical}
    deepest_db = max(down_db for cut in cuts.values() for _, down_db in cut)
    floor_db = max(deepest_db - _HALF_PATTERN_ERROR_DB, _HALF_PATTERN_ERROR_DB)
    if deepest_db <= floor_db:
        return {}
    raised = {name: tuple((a, min(db, floor_db)) for a, db in cut) for name, cut in cuts.items()}
    return {"pattern": record.pattern.model_copy(update=raised)}
