"""NSMA WG16.99.050 and TIA-804 (.adf): `KEYWORD:,value` lines, and cuts of `angle,level`.

Vertical angles run upward.
"""

import math
import re
from dataclasses import dataclass, field

from compute.messages import Message, Refusal
from core.quantities import GAIN_DBI, not_a_number
from equipment.importing.patterns.cuts import (
    Cuts,
    Line,
    Points,
    at_line,
    attenuations,
    elevation_deg,
    numbers_of,
    printable,
    read_at,
    upper_envelope,
)

FIRST_OF_CUT = re.compile(r"PATCUT\s*:", re.IGNORECASE)
_KEYWORD = re.compile(r"([A-Z][A-Z0-9]{5})\s*:[\s,;]*(.*)", re.IGNORECASE)
_PLANES = {"H": "horizontal", "AZ": "horizontal", "V": "vertical", "EL": "vertical"}
_UNITS = re.compile(r"(DBI|DBD)\s*/\s*(DBI|DBD|DBR|LIN)", re.IGNORECASE)
_WEAKEST_FIELD = 1e-3
_MOST_CUTS = 200


@dataclass
class _Cut:
    """`keywords` are those in force for this cut, the file's own among them."""

    keywords: dict[str, Line]
    points: list[Line] = field(default_factory=list)

    def value(self, keyword: str) -> str:
        return self.keywords.get(keyword, (0, ""))[1].upper()

    @property
    def is_co_polar(self) -> bool:
        return len(set(map(str.strip, self.value("POLARI").split("/")))) == 1


def read_nsma(lines: list[Line]) -> Cuts:
    every_cut = _split(lines)
    _check_whole(every_cut)
    found = [cut for cut in every_cut if cut.is_co_polar and cut.value("PATCUT") in _PLANES]
    if not found:
        raise Refusal(Message("the file has no co-polar cut named H, V, AZ or EL"))
    cuts = Cuts()
    _take_keywords(cuts, found[0].keywords)
    by_plane: dict[str, list[Points]] = {"horizontal": [], "vertical": []}
    for cut in found:
        by_plane[_PLANES[cut.value("PATCUT")]].append(_points(cut, cuts.stated.get("gain_dbi")))
    if any(len(same_plane) > 1 for same_plane in by_plane.values()):
        cuts.stated.pop("frequency_mhz", None)
        cuts.warnings.append(
            Message(
                "the file has cuts for several frequencies or polarisations; "
                "the highest gain in each direction is taken"
            )
        )
    cuts.horizontal = upper_envelope(by_plane["horizontal"], period_deg=360)
    is_whole = any(abs(angle) > 90 for points in by_plane["vertical"] for angle, _ in points)
    cuts.vertical = upper_envelope(by_plane["vertical"], period_deg=360 if is_whole else None)
    return cuts


def _split(lines: list[Line]) -> list[_Cut]:
    cuts: list[_Cut] = []
    general: dict[str, Line] = {}
    for number, whole_text in lines:
        text = whole_text.partition("!")[0].rstrip(",; \t")
        if not (keyword := _KEYWORD.fullmatch(text)):
            if text and cuts:
                cuts[-1].points.append((number, text))
            continue
        name, value = keyword[1].upper(), (number, keyword[2])
        if name == "PATCUT" and len(cuts) == _MOST_CUTS:
            raise at_line(
                value,
                Message("has more items than the limit of %(max_length)s", max_length=_MOST_CUTS),
            )
        if name == "PATCUT":
            cuts.append(_Cut(general | {name: value}))
        elif name in ("POLARI", "NUPOIN") and cuts:
            cuts[-1].keywords[name] = value
        elif name == "MODNUM" and cuts:
            raise at_line(value, Message("the file holds more than one pattern"))
        elif keyword[2]:
            general[name] = value
    return cuts


def _check_whole(cuts: list[_Cut]) -> None:
    """A file that breaks off between two cuts would otherwise pass for one that lacks a cut."""
    if (
        cuts
        and re.fullmatch("[0-9]{1,6}", count := cuts[0].value("NUMCUT"))
        and len(cuts) < int(count)
    ):
        message = Message(
            "%(count)s cuts are announced but %(found)s follow", count=count, found=len(cuts)
        )
        raise at_line(cuts[0].keywords["NUMCUT"], message)


def _units(keywords: dict[str, Line]) -> tuple[str, str]:
    """Of the peak gain, and of the cuts' levels."""
    line = keywords.get("GUNITS", (1, ""))
    if not (units := _UNITS.fullmatch(line[1])):
        raise at_line(line, Message("GUNITS must give two units, such as DBI/DBR"))
    return {"DBI": "dBi", "DBD": "dBd"}[units[1].upper()], units[2].upper()


def _take_keywords(cuts: Cuts, keywords: dict[str, Line]) -> None:
    for keyword, key in (("MODNUM", "name"), ("ANTMAN", "maker")):
        if keyword in keywords:
            cuts.stated[key] = printable(keywords[keyword][1])
    if gain := keywords.get("MDGAIN"):
        gain_unit, _ = _units(keywords)
        with read_at(gain):
            cuts.stated["gain_dbi"] = GAIN_DBI.parse(gain[1], gain_unit)
    if frequency := keywords.get("PATFRE"):
        cuts.state_frequency(frequency[1])


def _points(cut: _Cut, gain_dbi: float | None) -> Points:
    heading, (_, unit) = cut.keywords["PATCUT"], _units(cut.keywords)
    is_vertical = _PLANES[cut.value("PATCUT")] == "vertical"
    points = [
        (elevation_deg(angle_deg) if is_vertical else angle_deg % 360, level)
        for angle_deg, level in map(_angle_and_level, cut.points)
    ]
    count = cut.value("NUPOIN") or str(len(points))
    if not re.fullmatch("[0-9]{1,6}", count):
        raise at_line(cut.keywords["NUPOIN"], not_a_number(count).message)
    if unit == "LIN":
        points = [(angle, 20 * math.log10(max(level, _WEAKEST_FIELD))) for angle, level in points]
    if unit != "DBR" and points:
        peak_db = max(level for _, level in points)
        if unit != "LIN" and gain_dbi is not None:
            peak_db = max(
                peak_db, gain_dbi - GAIN_DBI.parse("0", "dBd" if unit == "DBD" else "dBi")
            )
        points = [(angle_deg, peak_db - level) for angle_deg, level in points]
    return attenuations(heading, int(count), points)


def _angle_and_level(line: Line) -> list[float]:
    """A third number is the phase. Between semicolons or tabs, a comma is a decimal mark."""
    separator = r"[;\s]+" if re.search(r"\d[;\t]|\d +[-+\d]", line[1]) else ","
    return numbers_of((line[0], " ".join(re.split(separator, line[1])[:2])), 2)
