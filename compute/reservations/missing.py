"""Typical figures for what a receiver lacks, where a method skips a check or has a default."""

from collections.abc import Callable, Iterator
from functools import partial

from compute.methods.course.screen import PRESELECTOR_WIDTH_PER_BANDWIDTH
from compute.methods.summing.total import noise_dbw
from compute.reservations.alternative import Alternative, NewValues, SiteRecord
from compute.sitefile.models import Preselector, Receiver
from compute.sitefile.values import CurvePoint
from compute.typical import figures, ranges
from compute.typical.classes import AIR_BAND
from compute.units import DBM_PER_DBW, to_mhz

_AIR_BANDS_MHZ = ((108, 137), (225, 400))


def _coefficient_db(receiver: Receiver) -> float:
    """K of (32) is twice the intercept point in dBW."""
    if receiver.iip3_dbm is not None:
        return 2 * (receiver.iip3_dbm - DBM_PER_DBW)
    sensitivity_dbw, range_db = receiver.threshold_dbw, receiver.intermod_range_db
    if sensitivity_dbw is None or range_db is None or (floor_dbw := noise_dbw(receiver)) is None:
        return 2 * (figures.IIP3_DBM - DBM_PER_DBW)
    # Two signals at the top of the range make a product as strong as the noise.
    return 3 * (sensitivity_dbw + range_db) - floor_dbw


def _preselector(receiver: Receiver) -> Preselector:
    by_course_hz = PRESELECTOR_WIDTH_PER_BANDWIDTH * (receiver.necessary_bandwidth_hz or 0)
    width_hz = max(by_course_hz, figures.PRESELECTOR_SHARE * receiver.frequency_hz, 1)
    return Preselector.model_construct(
        response=(CurvePoint.model_construct(down_db=3, width_mhz=to_mhz(width_hz)),)
    )


def _step_mhz(receiver: Receiver) -> float | None:
    """The air bands are the one common raster that is much wider than 1.5·Bn."""
    in_air_band = any(low <= receiver.frequency_mhz <= high for low, high in _AIR_BANDS_MHZ)
    is_narrow = 1.5 * to_mhz(receiver.necessary_bandwidth_hz or 0) < (AIR_BAND.step_mhz or 0)
    return AIR_BAND.step_mhz if in_air_band and is_narrow else None


_DEFAULTED: dict[str, Callable[[Receiver], object]] = {
    "intermod_coefficient_db": _coefficient_db,
    "preselector": _preselector,
    "channel_step_mhz": _step_mhz,
}


def missing_alternatives(
    skipped: tuple[str, ...], defaulted: tuple[str, ...]
) -> Iterator[Alternative]:
    for field in skipped:
        of_class = partial(ranges.least_range_db, field=field)
        yield Alternative("check_skipped", partial(_filled, field, of_class), field)
    for field in defaulted:
        yield Alternative("default_decides", partial(_filled, field, _DEFAULTED[field]), field)


def _filled(field: str, typical: Callable[[Receiver], object], record: SiteRecord) -> NewValues:
    if not isinstance(record, Receiver) or getattr(record, field) is not None:
        return {}
    return {} if (value := typical(record)) is None else {field: value}
