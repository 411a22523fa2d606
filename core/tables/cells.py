"""The kinds of cell: each reads its text into a site file's value, and writes it back."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from compute.messages import InputError, Message, Refusal, gettext_noop, quoted
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.sitefile.json_text import load_json
from compute.sitefile.values import tidy_text
from core.coordinates import Axis, parse_coordinate
from core.quantities import (
    ANGLE_DEG,
    FREQUENCY_MHZ,
    POWER_DBW,
    Quantity,
    curve_points,
    noise_points,
    quantity_of,
    spur_points,
)
from core.tables.days import read_day
from core.tables.words import folded, terms_and_unit

Read = Callable[[str, str | None], Any]
_NOT_A_CURVE = gettext_noop("%(value)s is not a curve like 3 dB: 11 kHz; 60 dB: 33 kHz")
_NOT_NOISE = gettext_noop("%(value)s is not a noise floor like 100 kHz: -130; 1 MHz: -150")
_NOT_SPURS = gettext_noop("%(value)s is not a list of spurs like 151.2 MHz: 75; 453.6 MHz: 80")


@dataclass(frozen=True)
class Cell:
    """`read` takes the text and the column's unit, and gives None for "not known".

    `unit` is the stored one. It is also taken for a bare number where no other exists.
    A header alone does not propose a field that `is_picky`: one of its cells must read, too.
    One that `takes_marks` is a single figure, beside which a footnote or an aside may stand.
    """

    read: Read
    write: Callable[[Any], object] = lambda value: value
    quantity: Quantity | None = None
    unit: str = ""
    is_picky: bool = False
    takes_marks: bool = False
    # The units that may head a column whose cells are no plain quantity.
    header_units: str = ""

    def suits(self, unit: str) -> bool:
        """A bare `dB` over gains or powers is not wrong, but leaves the unit to be asked for."""
        if self.quantity is None:
            return bool(re.fullmatch(self.header_units, unit, re.I))
        is_vague = unit.lower() in ("db", "дб") and self.unit in ("dBi", "dBW")
        return is_vague or self.quantity.converter(unit) is not None

    @property
    def units(self) -> list[str]:
        return [name for name in self.quantity.units if name.isascii()] if self.quantity else []

    @property
    def needs_unit(self) -> bool:
        return self.quantity is not None and self.unit not in ("dB", "dBc", "deg")


def number(key: str) -> Cell:
    """A number in the unit that its key ends in."""
    quantity = quantity_of(key)
    unit = next(unit for unit in quantity.units if key.endswith(f"_{unit.lower()}"))
    return measured(quantity, unit)


def measured(quantity: Quantity, unit: str, words: dict[str, float | None] | None = None) -> Cell:
    """`words` are the patterns of what may stand for a number, each with its value."""

    def read(text: str, column_unit: str | None) -> float | None:
        for pattern, value in (words or {}).items():
            if re.fullmatch(pattern, text[:80], re.I):
                return value
        return quantity.parse(text, column_unit)

    return Cell(read, quantity=quantity, unit=unit, takes_marks=True)


def coordinate(axis: Axis) -> Cell:
    return Cell(lambda text, _: parse_coordinate(text, axis), header_units="deg|°|град")


def choice(**patterns: str) -> Cell:
    """Each value with a pattern for its spellings. `unknown` ones leave the field out."""

    def read(text: str, _: str | None) -> str | None:
        spellings = (folded(text), " ".join(sorted(terms_and_unit(text)[0])))
        for spelling in spellings:
            for value, pattern in patterns.items():
                if re.fullmatch(f"{value}|{pattern}", spelling[:80]):
                    return None if value == "unknown" else value
        known = ", ".join(value for value in patterns if value != "unknown")
        raise Refusal(Message("%(value)s is none of: %(known)s", value=quoted(text), known=known))

    return Cell(read, is_picky=True)


# ACMA marks powers with the ITU's pX, pY and pZ: peak, mean and carrier.
_POWER_KIND = re.compile(r"\b(p[xyz]|mean power|peak envelope power|carrier power)\b", re.I)
_RADIATED = re.compile(r"\(?\b(?:(eirp|еівп|эиим)|erp|евп|эим)\b\)?", re.I)
_NO_WATTS = re.compile(r"0++[.,]?0*+ ?([mk]?W|[мк]?Вт)", re.I)


def _power(measure: str) -> Cell:
    def read(text: str, unit: str | None) -> tuple[str, float] | None:
        """The key that the power belongs under, which a cell such as `80 W ERP` may change."""
        named = _RADIATED.search(text)
        bare = _RADIATED.sub("", _POWER_KIND.sub("", text)).strip()
        if _NO_WATTS.fullmatch(bare) or _NO_WATTS.fullmatch(f"{bare}{unit}"):
            return None
        key = ("eirp_dbw" if named[1] else "erp_dbw") if named else measure
        return key, POWER_DBW.parse(bare, unit)

    return Cell(read, quantity=POWER_DBW, unit="dBW", takes_marks=True)


def _designator(text: str, _: str | None) -> str:
    necessary_bandwidth_hz(text)
    return tidy_text(text)


def _points(text: str, refusal: str) -> list[list[str]]:
    points = [point.split(":") for point in re.split(r"[;\n]", text) if point.strip()]
    if not points or any(len(point) != 2 for point in points):
        raise Refusal(Message(refusal, value=quoted(text)))
    return points


def _noise(text: str, _: str | None) -> list[dict[str, float]]:
    points = _points(text, _NOT_NOISE)
    return noise_points((offset, re.sub(r"(?i)/(Hz|Гц)", "", level)) for offset, level in points)


def _noise_text(points: list[dict[str, float]]) -> str:
    return "; ".join(f"{point['offset_mhz']} MHz: {point['dbc_per_hz']}" for point in points)


def _spurs(text: str, _: str | None) -> list[dict[str, float]]:
    return spur_points(_points(text, _NOT_SPURS))


def _spurs_text(spurs: list[dict[str, float]]) -> str:
    return "; ".join(f"{spur['frequency_mhz']} MHz: {spur['attenuation_db']}" for spur in spurs)


def _curve(text: str, unit: str | None) -> list[dict[str, float]]:
    return curve_points(_points(text, _NOT_A_CURVE), unit)


def _curve_text(points: list[dict[str, float]]) -> str:
    return "; ".join(f"{point['down_db']} dB: {point['width_mhz']} MHz" for point in points)


def _band(text: str, unit: str | None) -> list[float]:
    edges = re.split(r"(?<![eE])[-–—…]|\.\.+", text)
    if len(edges) != 2:
        raise Refusal(Message("%(value)s is not a band such as 400–470 MHz", value=quoted(text)))
    last_unit = re.search(r"[^\W\d]+$", text[-10:])
    return [FREQUENCY_MHZ.parse(edge, last_unit[0] if last_unit else unit) for edge in edges]


def _details(text: str, _: str | None) -> dict[str, Any]:
    try:
        details = load_json(text.encode(errors="replace"))[0]
    except InputError as error:
        raise Refusal(error.problems[0].message) from None
    if not isinstance(details, dict):
        raise Refusal(Message("must be one JSON object in { }"))
    return details


TEXT = Cell(lambda text, _: tidy_text(re.sub(r"[\t\r\n]+", " ", text)))
LINES = Cell(lambda text, _: text.replace("\r\n", "\n"))
NAMES = Cell(lambda text, _: re.findall(r"[^\s,;]+", text), " ".join)
DAY = Cell(lambda text, _: read_day(text))
DESIGNATOR = Cell(_designator)
# A radio's own frequency, which a cell may also give as a pair or as a range.
CARRIER = measured(FREQUENCY_MHZ, "MHz")
OFFSET = measured(FREQUENCY_MHZ, "MHz", {r"0|simplex|симплекс\w*": 0})
_ALL_ROUND = (
    r"omni.*|nd|non-?directional|all[- ]round|0°? ?[-–—…÷] ?360°?|омн[іи].*|круг.*|колов.*"
    r"|(не|все) ?(на|с)пр[ая].*|н[днс]"
)
_COMPASS = ("N|north", "NE", "E|east", "SE", "S|south", "SW", "W|west", "NW")
BEARING = measured(
    ANGLE_DEG,
    "deg",
    {_ALL_ROUND: None, **{point: 45 * eighths for eighths, point in enumerate(_COMPASS)}},
)
SIGN = choice(
    above=r"\+|plus|плюс",
    below=r"[-−–]|minus|м[іи]нус",
    simplex=r"s|симплекс.*",
    unknown=r"off|none|n/?a|—",
)
BEAMWIDTH = measured(ANGLE_DEG, "deg", {_ALL_ROUND: 360})
POWER, ERP, EIRP = map(_power, ("power_dbw", "erp_dbw", "eirp_dbw"))
CURVE = Cell(_curve, _curve_text, FREQUENCY_MHZ, "MHz")
PRESELECTOR = Cell(
    lambda text, unit: {"response": _curve(text, unit)},
    lambda value: None if "centre_mhz" in value else _curve_text(value["response"]),
    FREQUENCY_MHZ,
    "MHz",
)
NOISE = Cell(_noise, _noise_text, is_picky=True, header_units=".*")
SPURS = Cell(_spurs, _spurs_text, header_units=".*")
BAND = Cell(_band, lambda band: f"{band[0]}–{band[1]} MHz", FREQUENCY_MHZ, "MHz")
DETAILS = Cell(_details, lambda value: json.dumps(value, ensure_ascii=False, separators=(",", ":")))
