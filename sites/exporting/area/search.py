"""Finds the register's radios that are within the radio horizon and on a site's channels.

It reads only a few columns of each likely radio, by the same few queries however many there are.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from django.db.models import F, FloatField, IntegerField, Max, Q, QuerySet, Value
from django.db.models.functions import Coalesce, Greatest
from geographiclib.geodesic import Geodesic

from compute.physics import channels
from compute.physics.propagation import UNSTATED_HEIGHT_M, horizon_between_m
from compute.sitefile import models as sitefile
from compute.sitefile.document import LIST_OF_KIND
from compute.units import to_hz
from equipment.models import Card
from equipment.models.technical import inherited_values
from equipment.validation import ColumnValues
from sites.exporting.area.tuning import (
    WIDTH_COLUMNS,
    channel_width_hz,
    may_be_on_channels,
    widths_of,
)
from sites.exporting.neighbours import LARGEST_SITE_M, Neighbour, box_around, least_distance_m
from sites.models import Antenna, Assignment, Site

# Beyond the horizon of an antenna this high, only the sites that have a higher one are read.
_USUAL_HEIGHT_M = 100
# Above the terrain. A higher antenna is found only as far away as one of this height.
_GREATEST_HEIGHT_M = 3_000
# For the order of threat alone.
_USUAL_POWER_DBW, _ADJACENT_REJECTION_DB = 14, 50


class Local(NamedTuple):
    """One of the site's own radios, or a proposed one."""

    kind: str
    id: str
    frequency_hz: int
    channel_hz: float
    power_dbw: float | None
    is_planned: bool
    height_m: float
    off_centre_m: float
    organisation_id: int | None
    owner: str | None


class ReservedChange(NamedTuple):
    """A registered radio's new frequency or power, which a conclusion reserves. None is as now."""

    application_id: int
    site_id: int
    kind: str
    name: str
    frequency_mhz: float | None = None
    power_dbw: float | None = None


class Reserved(NamedTuple):
    """What counts beside the register's assignments."""

    proposals: QuerySet[Any]
    changes: Sequence[ReservedChange]


class Distant(NamedTuple):
    """A row of the radios that were searched, with the `partners` on whose channels it is."""

    model: Any
    pk: int
    reserved_for: int | None
    kind: str
    frequency_mhz: float
    place: Neighbour
    organisation_id: int | None
    owner: str
    power_dbw: float | None
    channel_hz: float
    partners: list[Local]

    def threat_db(self, partner: Local) -> float:
        """A rough level over flat ground, good only for comparing pairs."""
        power_dbw = self.power_dbw if self.kind == "transmitter" else partner.power_dbw
        level_db = _USUAL_POWER_DBW if power_dbw is None else power_dbw
        offset_hz = abs(to_hz(self.frequency_mhz) - partner.frequency_hz)
        if 3 * offset_hz >= self.channel_hz + partner.channel_hz:
            level_db -= _ADJACENT_REJECTION_DB
        return level_db - 40 * math.log10(max(self.place.distance_m, 1))


def effective_height_m(h_m: float | None, hill_m: float | None, ground_m: float) -> float:
    """An antenna of unstated height still stands on its hill."""
    values: dict[str, Any] = {
        "h_m": h_m or UNSTATED_HEIGHT_M,
        "hill_m": hill_m,
        "ground_m": ground_m,
    }
    return sitefile.Antenna.model_construct(None, **values).effective_height_m or 0


def reach_m(local: Sequence[Local], height_m: float = _GREATEST_HEIGHT_M) -> float:
    """How far from the site's centre an antenna of this height can be within the horizon."""
    horizons_m = (horizon_between_m(own.height_m, height_m) + own.off_centre_m for own in local)
    return max(horizons_m, default=horizon_between_m(None, height_m))


def distant_radios(
    site: Site, local: Sequence[Local], without: Collection[int], reserved: Reserved
) -> list[Distant]:
    """Those that a local radio can hear or be heard by, on any site but those `without`."""
    if not local:
        return []
    facing = {kind: [own for own in local if own.kind != kind] for kind in LIST_OF_KIND}
    in_sight = _sites_in_sight(site, local)
    on_channels = may_be_on_channels(
        {kind: [(own.frequency_hz, own.channel_hz) for own in facing[kind]] for kind in facing}
    )
    every = chain(
        _rows(Assignment.objects.filter(on_channels), in_sight),
        _rows(reserved.proposals.filter(on_channels), in_sight),
        _changed_rows(reserved.changes, in_sight),
    )
    rows = [row for row in every if row["at"] not in without]
    cards = Card.objects.filter(pk__in={row["card"] for row in rows} - {None})
    of_card = {card["pk"]: card for card in cards.values("pk", "power_dbw", *WIDTH_COLUMNS)}
    tuned = {kind: _ByFrequency(radios) for kind, radios in facing.items()}
    matching = []
    for row in rows:
        card = of_card.get(row["card"], {})
        own = widths_of(row)
        channel_hz = channel_width_hz(row["kind"], own | inherited_values(own, widths_of(card)))
        if partners := tuned[row["kind"]].near(to_hz(row["frequency_mhz"]), channel_hz):
            power_dbw = card.get("power_dbw") if row["power_dbw"] is None else row["power_dbw"]
            matching.append((row, power_dbw, channel_hz, partners))
    others = Site.objects.in_bulk({row["at"] for row, *_rest in matching})
    places = {pk: _place(site, other) for pk, other in others.items()}
    found = []
    for row, power_dbw, channel_hz, partners in matching:
        place = places[row["at"]]
        if partners := _within_horizon(site, place, row, partners):
            record = row["model"], row["pk"], row["reserved_for"], row["kind"], row["frequency_mhz"]
            holder = row["holder"], row["owner"] or row["station__owner"] or ""
            found.append(Distant(*record, place, *holder, power_dbw, channel_hz, partners))
    return found


class _ByFrequency:
    def __init__(self, local: list[Local]) -> None:
        self._local = sorted(local, key=lambda own: own.frequency_hz)
        self._frequencies_hz = [own.frequency_hz for own in self._local]
        self._widest_hz = max((own.channel_hz for own in local), default=0)

    def near(self, frequency_hz: int, channel_hz: float) -> list[Local]:
        """Those on this channel, or on an adjacent one."""
        within_hz = channels.adjacent_within_hz(channel_hz, self._widest_hz)
        first = bisect_left(self._frequencies_hz, frequency_hz - within_hz)
        last = bisect_right(self._frequencies_hz, frequency_hz + within_hz)
        return [
            own
            for own in self._local[first:last]
            if channels.are_same_or_adjacent(
                frequency_hz, channel_hz, own.frequency_hz, own.channel_hz
            )
        ]


def _sites_in_sight(site: Site, local: Sequence[Local]) -> QuerySet[Site]:
    """A few more than are: all that stand near, and the high ones that stand farther off."""
    usual_m, most_m = (
        reach_m(local, height_m) + LARGEST_SITE_M
        for height_m in (_USUAL_HEIGHT_M, _GREATEST_HEIGHT_M)
    )
    ground: Any = Coalesce("ground_m", 0.0)
    if site.ground_height_m is not None:
        ground += Coalesce(F("site__ground_height_m") - site.ground_height_m, 0.0)
    above = Coalesce("hill_m", Greatest(ground, Value(0.0)), output_field=FloatField())
    high = (
        Antenna.with_proposed.filter(site__in=Site.objects.filter(box_around(site, most_m)))
        .annotate(height_m=Coalesce("h_m", float(_USUAL_HEIGHT_M)) + above)
        .filter(height_m__gt=_USUAL_HEIGHT_M)
    )
    place = "site", "site__latitude_deg", "site__longitude_deg"
    here = site.latitude_deg, site.longitude_deg
    highest = [max(local, key=lambda own: reach_m([own]))]
    far = {
        pk
        for pk, *there, height_m in high.values_list(*place).annotate(Max("height_m")).order_by()
        if least_distance_m(here, there) <= reach_m(highest, height_m) + LARGEST_SITE_M
    }
    return Site.objects.filter(box_around(site, usual_m) | Q(pk__in=far))


def _rows(radios: QuerySet[Any], in_sight: QuerySet[Site], *more: str) -> Iterator[dict[str, Any]]:
    """A proposal has its application's site and organisation."""
    via = "application__" if hasattr(radios.model, "application") else ""
    rows = radios.filter(**{f"{via}site__in": in_sight}).order_by()
    for row in rows.values(
        *("pk", "kind", "name", "frequency_mhz", "power_dbw", "card", "owner", "station__owner"),
        *(f"antenna__{column}" for column in ("x_m", "y_m", "h_m", "ground_m", "hill_m")),
        *WIDTH_COLUMNS,
        *more,
        at=F(f"{via}site"),
        reserved_for=F("application") if via else Value(None, IntegerField()),
        holder=Coalesce("station__organisation", f"{via}organisation"),
    ):
        yield row | {"model": radios.model}


def _changed_rows(
    changes: Sequence[ReservedChange], in_sight: QuerySet[Site]
) -> Iterator[dict[str, Any]]:
    """Each radio as it will be. One that is only turned down is no new threat."""
    named = Assignment.objects.filter(
        site__in={each.site_id for each in changes}, name__in={each.name for each in changes}
    )
    found = _rows(named, in_sight, "card__power_dbw")
    rows = {(row["at"], row["kind"], row["name"]): row for row in found}
    for each in changes:
        if (row := rows.get((each.site_id, each.kind, each.name))) is None:
            continue
        now_dbw = row["card__power_dbw"] if row["power_dbw"] is None else row["power_dbw"]
        is_louder = each.power_dbw is not None and (now_dbw is None or each.power_dbw > now_dbw)
        if each.frequency_mhz or is_louder:
            yield row | {
                "frequency_mhz": each.frequency_mhz or row["frequency_mhz"],
                "power_dbw": now_dbw if each.power_dbw is None else each.power_dbw,
                "reserved_for": each.application_id,
            }


def _place(site: Site, other: Site) -> Neighbour:
    path = Geodesic.WGS84.Inverse(
        site.latitude_deg, site.longitude_deg, other.latitude_deg, other.longitude_deg
    )
    return Neighbour(other, path["s12"], path["azi1"], is_local=False)


def _within_horizon(
    site: Site, place: Neighbour, row: ColumnValues, partners: list[Local]
) -> list[Local]:
    ground_m = row["antenna__ground_m"] or 0
    if place.site.ground_height_m is not None and site.ground_height_m is not None:
        ground_m += place.site.ground_height_m - site.ground_height_m
    height_m = effective_height_m(row["antenna__h_m"], row["antenna__hill_m"], ground_m)
    least_m = place.distance_m - math.hypot(row["antenna__x_m"] or 0, row["antenna__y_m"] or 0)
    return [own for own in partners if least_m <= reach_m([own], height_m)]
