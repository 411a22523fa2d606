"""How wide a registered radio's channel is, and the query for those that may be on given ones."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, cast

from django.db.models import Q
from pydantic import ValidationError

from compute.physics import channels
from compute.sitefile import models as sitefile
from compute.sitefile.fields import MODEL_OF_KIND
from compute.units import to_mhz
from core.web.searching import refers_to
from equipment.models import Card
from equipment.validation import EMPTY, ColumnValues

# A designator below 30 kHz, and the widest channel that goes with one.
_NARROW_EMISSION = r"^([0-2]?[0-9]K|[0-9]{0,3}H[0-9])"
_NARROW_MHZ, _NARROW_CHANNEL_HZ = 0.03, 50_000
# SQLite limits the depth of an expression, so a large site's ranges are merged into this many.
_MOST_RANGES = 60
WIDTH_COLUMNS = ("emission", "necessary_bandwidth_mhz", "channel_step_mhz", "mask", "if_response")


def channel_width_hz(kind: str, values: ColumnValues) -> float:
    """Of a radio with these values in force, whether they are columns or a site file's keys."""
    return _channel_of_widths_hz(kind, _Widths(widths_of(values)))


def widths_of(values: ColumnValues) -> ColumnValues:
    return {name: values[name] for name in WIDTH_COLUMNS if values.get(name) not in EMPTY}


class _Widths(dict[str, Any]):
    """Hashable, since thousands of radios have the same few."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(repr(self))


@lru_cache(maxsize=1_000)
def _channel_of_widths_hz(kind: str, widths: _Widths) -> float:
    """A faulty record gets the channel of one that states no width, and is reported later."""
    try:
        entry = {"id": "-", "antenna": "-", "frequency_mhz": 1, **widths}
        return channels.channel_of(cast(sitefile.Radio, MODEL_OF_KIND[kind].model_validate(entry)))
    except ValidationError:
        return channels.channel_width_hz(None)


def may_be_on_channels(channels_hz: Mapping[str, Sequence[tuple[int, float]]]) -> Q:
    """For each kind of radio that is sought, the frequency and the width of each channel.

    A narrow radio must be tuned close by. A wide one's channel may reach from an octave off.
    """
    is_wide = (
        Q(necessary_bandwidth_mhz__gt=_NARROW_MHZ)
        | Q(channel_step_mhz__gt=to_mhz(_NARROW_CHANNEL_HZ))
        | Q(necessary_bandwidth_mhz=None, emission="")
        & (Q(mask__isnull=False) | Q(if_response__isnull=False))
        | Q(necessary_bandwidth_mhz=None, emission__gt="") & ~Q(emission__regex=_NARROW_EMISSION)
    )
    is_wide |= refers_to("card", Card.objects.filter(is_wide))
    found = Q(pk__in=[])
    for kind, sought in channels_hz.items():
        close, loose = [], []
        for frequency_hz, width_hz in sought:
            within_hz = channels.adjacent_within_hz(width_hz, _NARROW_CHANNEL_HZ) + 1
            low_mhz, high_mhz = ((frequency_hz + s * within_hz) / 1e6 for s in (-1, 1))
            close.append((low_mhz, high_mhz))
            loose.append((low_mhz / 2, high_mhz * 2))
        if close:
            found |= Q(kind=kind) & _tuned_within(loose) & (_tuned_within(close) | is_wide)
    return found


def _tuned_within(ranges_mhz: list[tuple[float, float]]) -> Q:
    merged: list[list[float]] = []
    for low_mhz, high_mhz in sorted(ranges_mhz):
        if merged and low_mhz <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], high_mhz)
        else:
            merged.append([low_mhz, high_mhz])
    by_gap = sorted(range(1, len(merged)), key=lambda n: merged[n - 1][1] - merged[n][0])
    starts = [0, *sorted(by_gap[: _MOST_RANGES - 1])]
    ends = [*starts[1:], len(merged)]
    spans = [(merged[a][0], merged[b - 1][1]) for a, b in zip(starts, ends, strict=True)]
    return Q(*(("frequency_mhz__range", span) for span in spans), _connector=Q.OR)
