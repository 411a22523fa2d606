"""Which site a row belongs to, and latitude and longitude as metres on a site."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from geographiclib.geodesic import Geodesic  # type: ignore[import-untyped, unused-ignore]

from compute.messages import Message, Refusal, quoted
from core.tables.records import Values
from core.tables.words import folded

Point = tuple[float, float]
Place = tuple[str, Point | None]
# About a kilometre: licences of one tower disagree by far less.
_ONE_SITE_WITHIN_DEG = 0.01


def point_of(values: Values) -> Point | None:
    latitude, longitude = values.get("latitude_deg"), values.get("longitude_deg")
    return None if latitude is None or longitude is None else (latitude, longitude)


def east_north_m(origin: Point, point: Point) -> Point:
    line = Geodesic.WGS84.Inverse(*origin, *point)
    bearing = math.radians(line["azi1"])
    east_m, north_m = line["s12"] * math.sin(bearing), line["s12"] * math.cos(bearing)
    return round(east_m, 3) + 0.0, round(north_m, 3) + 0.0


def site_names(places: Iterable[Place]) -> dict[Place, str]:
    """One name for all the places of a site: those at one point, or near and of one name."""
    counts = Counter(places)
    leader = {place: place for place in counts}

    def root(place: Place) -> Place:
        while leader[place] != place:
            leader[place] = leader[leader[place]]
            place = leader[place]
        return place

    located = sorted((point, name) for name, point in counts if point)
    for ordered in (located, sorted(located, key=lambda entry: entry[1].casefold())):
        for (point, name), (next_point, next_name) in pairwise(ordered):
            near = math.dist(point, next_point) < _ONE_SITE_WITHIN_DEG
            if point == next_point or (near and name.casefold() == next_name.casefold()):
                leader[root((name, point))] = root((next_name, next_point))
    groups: dict[Place, list[Place]] = defaultdict(list)
    for place in counts:
        groups[root(place)].append(place)
    chief = {key: min(group, key=lambda p: (-counts[p], p)) for key, group in groups.items()}
    repeats = Counter(name.casefold() for name, _ in chief.values())
    names: dict[Place, str] = {}
    for key, (name, spot) in chief.items():
        if spot and (not name or repeats[name.casefold()] > 1):
            name = f"{name} ({spot[0]:.5f}, {spot[1]:.5f})".strip()
        names |= dict.fromkeys(groups[key], name)
    return names


def chosen_site(names: Sequence[str], wanted: str | None) -> str:
    """The site of that name, or the only one whose name holds it. Without sites, `wanted`."""
    if not names or (not wanted and len(names) == 1):
        return names[0] if names else wanted or ""
    if not wanted:
        raise Refusal(Message("the files hold %(count)s sites; choose one", count=len(names)))
    key = folded(wanted)
    for matching in (
        [name for name in names if folded(name) == key],
        [name for name in names if f"({key})" in folded(name)],
        [name for name in names if key in folded(name)],
    ):
        if len(matching) == 1:
            return matching[0]
    raise Refusal(Message("%(name)s is not the name of one site in the files", name=quoted(wanted)))
