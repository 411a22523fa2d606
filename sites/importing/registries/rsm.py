"""New Zealand's Register of Radio Frequencies, as its API lists licences in JSON."""

from contextlib import suppress

from compute.messages import Message, Refusal
from compute.sitefile.json_text import load_json
from core.coordinates import parse_coordinate
from core.tables.grid import MAX_ROWS, Row, too_large
from core.tables.table import Table
from sites.importing.places import Point, site_names

_OF_THE_LICENCE = {
    "licenceNumber": ("licence_number", ""),
    "commencementDate": ("valid_from", ""),
    "expiryDate": ("valid_until", ""),
}
_READY = {
    "licenceID": ("id", ""),
    "txrx": ("kind", ""),
    "frequency": ("frequency_mhz", "MHz"),
    "licensee": ("owner", ""),
    "location": ("site", ""),
    "latitude": ("latitude_deg", ""),
    "longitude": ("longitude_deg", ""),
    **_OF_THE_LICENCE,
}


def read_licences(name: str, content: bytes) -> Table:
    document, repeated_keys = load_json(content)
    found = document.get("items") if isinstance(document, dict) else document
    if not (
        isinstance(found, list)
        and found
        and all(isinstance(item, dict) and {"licenceID", "txrx"} <= item.keys() for item in found)
    ):
        raise Refusal(Message("this JSON is not a list of New Zealand licences"))
    if repeated_keys:
        raise Refusal(Message("this key stands twice in one object"))
    if len(found) > MAX_ROWS:
        raise too_large()
    items = [{k: "" if v is None else str(v).strip() for k, v in item.items()} for item in found]
    places = [(item.get("location", ""), _point(item)) for item in items]
    sites = site_names(places)
    rows = []
    for number, (item, place) in enumerate(zip(items, places, strict=True), start=1):
        frequency = item.get("frequency", "").removesuffix(".0")
        # One licence may hold several frequencies.
        radio = [f"{item['licenceID'].removesuffix('.0')} {frequency}", item["txrx"], frequency]
        site = [sites[place] or "no site", *map(str, place[1] or ("", ""))]
        licence = [item.get(key, "").removesuffix(".0") for key in _OF_THE_LICENCE]
        rows.append(Row(number, [*radio, item.get("licensee", ""), *site, *licence]))
    return Table(name, list(_READY), rows, format="nz_rsm", ready=_READY, decimal=".")


def _point(item: dict[str, str]) -> Point | None:
    """Map grid references are passed over; the site is then known by its name."""
    if item.get("gridRefDefault", "").startswith("LAT_LONG"):
        with suppress(ValueError):
            latitude, longitude = item.get("gridReference", "").split()
            return parse_coordinate(latitude, "latitude"), parse_coordinate(longitude, "longitude")
    return None
