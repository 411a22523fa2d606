"""The registered sites around a site, and the grouping that they form with it."""

import hashlib
import math
import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, cast

from django.db.models import F, Max, Q, QuerySet
from django.db.models.functions import Sqrt
from geographiclib.geodesic import Geodesic

from compute import limits
from compute.messages import InputError, Message, Problem, quoted, some_of
from compute.methods.course.screen import LOCAL_RADIUS_M
from compute.sitefile.document import RECORD_LISTS, ListName, RecordEntry, SiteDocument
from sites.exporting.site_file import export_equipment, export_site
from sites.models import Antenna, Site
from sites.models.equipped import Radio
from sites.relocating import rename_records, shift_antenna

_SHORTEST_DEGREE_M = 110_000
# How far from its centre a site's antennas are looked for.
LARGEST_SITE_M = 5_000


class Neighbour(NamedTuple):
    site: Site
    distance_m: float
    bearing_deg: float
    is_local: bool


class Grouping(NamedTuple):
    """A site file, the other sites that joined it, and the ids of their antennas in it."""

    document: SiteDocument
    neighbour_ids: frozenset[int]
    neighbours_antennas: frozenset[str]


class Unregistered(Protocol):
    """Equipment that counts in a grouping although no site holds it yet."""

    def antennas(self) -> QuerySet[Antenna]: ...

    def add_to(self, sites: Sequence[Site], documents: Sequence[SiteDocument]) -> None: ...


def neighbours(
    site: Site, document: SiteDocument | None = None, unregistered: Unregistered | None = None
) -> list[Neighbour]:
    """Sites within the planning radius, and those with antennas that may be within 1 km of ours.

    The site's `document` may hold proposed antennas that stand farther out than its own.
    """
    if site.latitude_deg is None:
        return []
    radius_m = 1000 * (site.planning_radius_km or 1)
    reach_m = radius_m + 2 * LARGEST_SITE_M
    around = Site.objects.filter(box_around(site, reach_m))
    extent_m = _extents_m(Antenna.objects.filter(site__in=around))
    if unregistered:
        for pk, out_m in _extents_m(unregistered.antennas().filter(site__in=around)).items():
            extent_m[pk] = max(extent_m.get(pk, 0), out_m)
    for antenna in document["antennas"] if document else ():
        out_m = math.hypot(antenna.get("x_m", 0), antenna.get("y_m", 0))
        extent_m[site.pk] = max(extent_m.get(site.pk, 0), out_m)

    def is_local(pk: int, distance_m: float) -> bool:
        return distance_m - extent_m.get(site.pk, 0) - extent_m.get(pk, 0) <= LOCAL_RADIUS_M

    def counts(pk: int, distance_m: float) -> bool:
        return distance_m <= radius_m or (distance_m <= reach_m and is_local(pk, distance_m))

    # A city has a thousand sites in the box, and the exact distance is slow to work out.
    here = site.latitude_deg, site.longitude_deg
    places = around.exclude(pk=site.pk).values_list("pk", "latitude_deg", "longitude_deg")
    likely = [pk for pk, *there in places if counts(pk, least_distance_m(here, there))]
    found = []
    for other in Site.objects.in_bulk(likely).values():
        path = Geodesic.WGS84.Inverse(*here, other.latitude_deg, other.longitude_deg)
        if counts(other.pk, distance_m := path["s12"]):
            found.append(Neighbour(other, distance_m, path["azi1"], is_local(other.pk, distance_m)))
    return sorted(found, key=lambda neighbour: (neighbour.distance_m, neighbour.site.pk))


def grouping(
    site: Site,
    with_planning_area: bool,
    extra: Iterable[Radio] = (),
    unregistered: Unregistered | None = None,
) -> Grouping:
    """The site file to assess: the site, any proposed radios, and the neighbours' radios."""
    document = export_site(site, extra, with_licences=False)
    document.pop("cards", None)
    around = neighbours(site, document, unregistered)
    joining = [neighbour for neighbour in around if neighbour.is_local or with_planning_area]
    joining_sites = [neighbour.site for neighbour in joining]
    equipment = export_equipment(joining_sites)
    if unregistered:
        unregistered.add_to([site, *joining_sites], [document, *equipment])
    for neighbour, theirs in zip(joining, equipment, strict=True):
        for key, entries in seen_from(site, neighbour, theirs).items():
            document.setdefault(key, []).extend(entries)
    antennas = frozenset(antenna["id"] for theirs in equipment for antenna in theirs["antennas"])
    return Grouping(document, frozenset(other.pk for other in joining_sites), antennas)


def naming_neighbours(
    error: InputError, site: Site, document: SiteDocument, with_owners: bool = True
) -> InputError:
    """The faults of a grouping, each saying whose record it is if it stands on another site."""
    origins = {}
    for neighbour in neighbours(site):
        [theirs] = export_equipment([neighbour.site])
        seen = seen_from(site, neighbour, deepcopy(theirs))
        for key, entries in seen.items():
            for entry, original in zip(entries, theirs[key], strict=False):
                origins[key, _record_name(entry)] = _origin(
                    neighbour.site, theirs, key, original, with_owners
                )

    def named(problem: Problem) -> Problem:
        if place := re.match(rf"({'|'.join(RECORD_LISTS)})\[([0-9]+)\]", problem.place):
            key = cast(ListName, place[1])
            if origin := origins.get((key, _record_name(document[key][int(place[2])]))):
                both = Message("%(cause)s. %(origin)s", cause=problem.message, origin=origin)
                return replace(problem, message=both)
        return problem

    return InputError(map(named, error.problems))


def without_site_name(record_id: str) -> str:
    """A neighbour's record by its site's number alone, which outlasts a renaming."""
    return re.sub(r" @ (?:(?! @ ).)* (#[0-9]+)$", r" @ \1", record_id)


def _record_name(entry: RecordEntry) -> str:
    return str(entry.get("id") or " – ".join(entry["antennas"]))


def _origin(
    other: Site, theirs: SiteDocument, key: str, entry: RecordEntry, with_owners: bool
) -> Message:
    """An antenna or an isolation has no owner of its own, so those of its radios are named."""
    radios = [entry]
    if key in ("antennas", "isolations"):
        antennas = entry.get("antennas") or [entry["id"]]
        every = theirs["transmitters"] + theirs["receivers"]
        radios = [radio for radio in every if radio["antenna"] in antennas]
    owners = sorted({quoted(radio["owner"], 200) for radio in radios if radio.get("owner")})
    owner = some_of(owners) if owners else Message("not recorded")
    return Message(
        "This is %(record)s on the neighbouring site %(site)s (No. %(number)s). Owner: %(owner)s.",
        record=quoted(_record_name(entry), 200),
        site=quoted(other.name, 200),
        number=other.pk,
        owner=owner if with_owners else Message("not shown to applicants"),
    )


def box_around(site: Any, reach_m: float) -> Q:
    """It may cross the 180th meridian, or hold a pole."""
    span_deg = reach_m / _SHORTEST_DEGREE_M
    band = Q(latitude_deg__range=(site.latitude_deg - span_deg, site.latitude_deg + span_deg))
    poleward_deg = min(abs(site.latitude_deg) + span_deg, 90)
    width_deg = span_deg / math.cos(math.radians(poleward_deg))
    middles_deg = (site.longitude_deg + turn_deg for turn_deg in (-360, 0, 360))
    strips = [("longitude_deg__range", (at - width_deg, at + width_deg)) for at in middles_deg]
    return band & Q(*strips, _connector=Q.OR)


def least_distance_m(here_deg: Sequence[Any], there_deg: Sequence[Any]) -> float:
    """The great circle on a sphere whose degree is shorter than any of the Earth's."""
    latitude, longitude, far_latitude, far_longitude = map(math.radians, (*here_deg, *there_deg))
    across = math.cos(latitude) * math.cos(far_latitude)
    haversine = math.sin((far_latitude - latitude) / 2) ** 2
    haversine += across * math.sin((far_longitude - longitude) / 2) ** 2
    return _SHORTEST_DEGREE_M * math.degrees(2 * math.asin(min(math.sqrt(haversine), 1)))


def _extents_m(antennas: QuerySet[Antenna]) -> dict[int, float]:
    farthest = antennas.values("site_id").annotate(
        extent_m=Max(Sqrt(F("x_m") * F("x_m") + F("y_m") * F("y_m")))
    )
    return {row["site_id"]: row["extent_m"] or 0 for row in farthest}


def seen_from(
    site: Site, neighbour: Neighbour, theirs: SiteDocument, with_centres: bool = False
) -> dict[ListName, list[RecordEntry]]:
    """The neighbour's records in our coordinates, under names that say where they stand.

    It changes `theirs` in place. `with_centres` has each antenna say where its site's centre is.
    """
    other = neighbour.site

    def renamed(name: str) -> str:
        full = f"{name} @ {other.name[:24].strip()} #{other.pk}"
        if len(full) <= limits.MAX_ID_LENGTH:
            return full
        return f"{full[: limits.MAX_ID_LENGTH - 9]}~{hashlib.sha256(full.encode()).hexdigest()[:8]}"

    rename_records(theirs, lambda _kind, name: renamed(name))
    bearing = math.radians(neighbour.bearing_deg)
    shift_m = neighbour.distance_m * math.sin(bearing), neighbour.distance_m * math.cos(bearing)
    needs_centres = with_centres or site.default_isolation_db is not None
    for antenna in theirs["antennas"]:
        shift_antenna(antenna, shift_m, with_centre=needs_centres)
        if not needs_centres:
            antenna.pop("site_centre_m", None)
        if other.ground_height_m is not None and site.ground_height_m is not None:
            rise_m = other.ground_height_m - site.ground_height_m
            antenna["ground_m"] = antenna.get("ground_m", 0) + rise_m
    for radio in theirs["transmitters"] + theirs["receivers"]:
        radio.pop("status", None)
        if "simplex_group" in radio:
            radio["simplex_group"] = renamed(radio["simplex_group"])
    return {key: theirs[key] for key in RECORD_LISTS if key in theirs}
