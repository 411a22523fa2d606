"""A receiver's ranges and selectivity where they are not real data, from its class of equipment."""

import numpy as np

from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Receiver
from compute.typical import classes
from compute.typical.cases import by_case
from compute.typical.classes import ReceiverFigures
from compute.typical.classifying import WIDEST_LAND_MOBILE_HZ, class_of_receiver, misfit, traits_of
from compute.units import WIDE_FROM_HZ, Floats, Ints

RANGES = ("blocking_range_db", "intermod_range_db", "spurious_range_db", "selectivity_db")

# In the best, the typical and the worst case, against the least figure.
_FROM_A_LIMIT_DB = by_case(10, 5, 0)
_BLOCKING_RANGE_DB = by_case(16, 11, 0)
_OTHER_RANGE_DB = by_case(10, 5, -6)
# What is added for a receiver that no card fits: about the spread among the classes.
_NO_CARD_DB = by_case(15, 0, -25)


def least_range_db(receiver: Receiver, field: str) -> float:
    """The least to be expected of one of `RANGES`, for the receiver's class and sensitivity."""
    equipment, width_hz = class_of_receiver(receiver), signal_width_hz(receiver)
    least_db = _of_class_db(equipment.receiver, field, receiver.threshold_dbw, width_hz)
    if equipment.key not in classes.LAND_MOBILE_KEYS or width_hz <= WIDEST_LAND_MOBILE_HZ:
        return least_db
    # From there to where it counts as a radio relay, it takes more and more of the relay's figure.
    relay = classes.RADIO_RELAY.receiver
    ends_db = least_db, _of_class_db(relay, field, receiver.threshold_dbw, WIDE_FROM_HZ)
    ends = np.log([WIDEST_LAND_MOBILE_HZ, WIDE_FROM_HZ])
    return float(np.interp(np.log(width_hz), ends, ends_db))


def _of_class_db(
    figures: ReceiverFigures, field: str, sensitivity_dbw: float | None, width_hz: int
) -> float:
    least_db: float = getattr(figures, field)
    if sensitivity_dbw is None:
        return least_db
    if field in figures.limits_dbw:
        return max(figures.limits_dbw[field] - sensitivity_dbw, 0)
    if field in figures.least_levels_dbw and width_hz >= WIDE_FROM_HZ:
        return max(least_db, figures.least_levels_dbw[field] - sensitivity_dbw)
    return least_db


def range_db(receiver: Receiver, field: str) -> Floats:
    """One of `RANGES` in the three cases. A lower assumed one counts, unless a limit forbids it."""
    least_db, given_db = least_range_db(receiver, field), getattr(receiver, field)
    has_limit = field in class_of_receiver(receiver).receiver.limits_dbw
    if given_db is not None and not has_limit:
        least_db = min(least_db, given_db)
    spread_db = _FROM_A_LIMIT_DB if has_limit else _OTHER_RANGE_DB
    if field == "blocking_range_db":
        spread_db = _BLOCKING_RANGE_DB
    return np.maximum(least_db + spread_db + _NO_CARD_DB * misfit(traits_of(receiver)), 0)


def blocking_by_offset_db(receiver: Receiver, offset_hz: Ints) -> Floats:
    """What each carrier's offset adds to a blocking range that is not real data."""
    if not (curve := class_of_receiver(receiver).receiver.blocking_by_offset):
        return np.zeros(len(offset_hz))
    offsets_mhz, added_db = zip(*curve, strict=True)
    at_mhz = np.maximum(np.abs(offset_hz), 1) / 1e6
    return np.asarray(np.interp(np.log(at_mhz), np.log(offsets_mhz), added_db))
