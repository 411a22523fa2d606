"""MSI/Planet: keywords, then two cuts of attenuation. Vertical angles run downward."""

import re

from compute.messages import Message, Refusal
from core.quantities import GAIN_DBI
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
)

CUT_HEADING = re.compile(r"(HORIZONTAL|VERTICAL)(?:[\s;,:]+([0-9]{1,5}))?[\s;,]*", re.IGNORECASE)
_KEYWORD = re.compile(r"([A-Za-z_]+)[\s:=;]*(.*)")
_TEXTS = {"NAME": "name", "MAKE": "maker"}


def read_msi(lines: list[Line]) -> Cuts:
    cuts = Cuts()
    sections: dict[str, tuple[Line, int, Points]] = {}
    points: Points | None = None
    for line in lines:
        if heading := CUT_HEADING.fullmatch(line[1]):
            if heading[1].upper() in sections:
                raise at_line(line, Message("the file holds more than one pattern"))
            points = []
            sections[heading[1].upper()] = line, int(heading[2] or 360), points
        elif keyword := _KEYWORD.fullmatch(line[1]):
            with read_at(line):
                _take_keyword(cuts, keyword[1].upper(), " ".join(keyword[2].split()))
        elif points is not None:
            angle_deg, down_db = numbers_of(line, 2)
            points.append((angle_deg % 360, down_db))
    if len(sections) < 2:
        raise Refusal(Message("an MSI file needs both a HORIZONTAL and a VERTICAL cut"))
    cuts.horizontal = attenuations(*sections["HORIZONTAL"])
    cuts.vertical = [
        (elevation_deg(-angle_deg), down_db)
        for angle_deg, down_db in attenuations(*sections["VERTICAL"])
    ]
    return cuts


def _take_keyword(cuts: Cuts, keyword: str, value: str) -> None:
    if not value:
        return
    if keyword in _TEXTS:
        cuts.stated[_TEXTS[keyword]] = printable(value)
    elif keyword == "FREQUENCY":
        cuts.state_frequency(value)
    elif keyword == "GAIN":
        if unit_first := re.fullmatch(r"\((dB[id])\) ?(.+)", value, re.IGNORECASE):
            value = f"{unit_first[2]} {unit_first[1]}"
        cuts.stated["gain_dbi"] = GAIN_DBI.parse(value, "dBd")
        if not value.endswith((")", *"iIdDіид")):
            cuts.warnings.append(Message("the gain has no unit; MSI files then mean dBd"))
