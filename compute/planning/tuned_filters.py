"""Which filters are tuned to a radio, and so go with it to another channel."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from compute.physics.filters import OWN_CHANNEL_LOSS_DB, own_channel_loss_db
from compute.sitefile.filters import Filter, MeasuredPoints
from compute.sitefile.models import Radio
from compute.units import to_hz, to_mhz

# A measured curve rejects a frequency where it takes this much more than from its own radio.
_REJECTS_FROM_DB = 10


def moving_links(radios: Sequence[Radio], radio: Radio, moved: Sequence[Radio]) -> tuple[bool, ...]:
    """For each of a radio's filters, whether it follows the radios that are `moved`.

    Of a radio that stays, only its half of a duplexer on the same antenna does.
    """
    opposite = [other for other in radios if type(other) is not type(radio)]
    halves = [other for other in moved if type(other) is not type(radio)]
    staying = [other for other in opposite if other.id not in {half.id for half in halves}]
    beside = [other for other in staying if other.antenna == radio.antenna]
    if any(type(other) is type(radio) and other.id == radio.id for other in moved):
        return tuple(_goes_along(link, radio, halves, staying, beside) for link in radio.filters)
    halves = [half for half in halves if half.antenna == radio.antenna]
    return tuple(
        _rejects(link, radio, halves)
        and not _rejects(link, radio, beside)
        and not is_own_band_pass(link, radio)
        for link in radio.filters
    )


def shifted(link: Filter, shift_hz: int) -> dict[str, Any]:
    """The filter as a site file gives it. A card describes it as it was, and so is dropped."""
    values = link.model_dump(mode="json", exclude_unset=True, exclude={"card"})
    for key in ("centre_mhz", "reject_mhz"):
        if values.get(key):
            values[key] = to_mhz(max(to_hz(values[key]) + shift_hz, 1))
    if link.points:
        values["points"] = _shifted_points(link.points, shift_hz)
    return values


def _goes_along(
    link: Filter, radio: Radio, halves: list[Radio], staying: list[Radio], beside: list[Radio]
) -> bool:
    if link.kind == "duplexer":
        return _rejects(link, radio, halves) or not _rejects(link, radio, beside)
    if link.kind == "notch":
        return _rejects(link, radio, halves) and _miss_hz(link, halves) <= _miss_hz(link, staying)
    return is_own_band_pass(link, radio) or _rejects(link, radio, halves)


def is_own_band_pass(link: Filter, radio: Radio) -> bool:
    """One without a centre follows its radio by itself, and one that chokes it is not its own."""
    own_db = own_channel_loss_db([link], radio.frequency_hz)
    if own_db > OWN_CHANNEL_LOSS_DB or not link.points:
        return own_db <= OWN_CHANNEL_LOSS_DB and link.centre_mhz is not None
    steep_mhz = [mhz for mhz, loss_db in link.points if loss_db >= own_db + _REJECTS_FROM_DB]
    return bool(steep_mhz) and steep_mhz[0] < radio.frequency_mhz < steep_mhz[-1]


def _rejects(link: Filter, radio: Radio, others: list[Radio]) -> bool:
    if link.reject_mhz:
        return 2 * _miss_hz(link, others) <= to_hz(link.bandwidth_mhz or 0)
    if not link.points:
        return False
    least_db = own_channel_loss_db([link], radio.frequency_hz) + _REJECTS_FROM_DB
    return any(own_channel_loss_db([link], other.frequency_hz) >= least_db for other in others)


def _miss_hz(link: Filter, others: list[Radio]) -> float:
    aim_hz = to_hz(link.reject_mhz or 0)
    return min((abs(other.frequency_hz - aim_hz) for other in others), default=np.inf)


def _shifted_points(points: MeasuredPoints, shift_hz: int) -> list[list[float]]:
    """A curve that would reach below zero is cut there."""
    at_hz, loss_db = [to_hz(mhz) + shift_hz for mhz, _ in points], [db for _, db in points]
    kept = [[to_mhz(hz), db] for hz, db in zip(at_hz, loss_db, strict=True) if hz > 0]
    return kept if at_hz[0] > 0 else [[0.0, float(np.interp(0, at_hz, loss_db))], *kept]
