"""The FCC's ULS microwave files. A path record carries each frequency to its receiver."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from compute.messages import InputError, Message, Refusal, quoted
from compute.sitefile.designators import necessary_bandwidth_hz
from core.coordinates import parse_coordinate
from core.quantities import parse_number
from core.tables.grid import MAX_ROWS, Row, too_large
from core.tables.table import Table
from sites.importing.places import Place, east_north_m, site_names

FIRST_RECORD = re.compile(r"\s*[A-Z][A-Z0-9]\|[0-9]+\|")
# Positions in the FCC's public access data definitions, counted from 0.
# fmt: off
_LAYOUT = {
    "LO": {"class": 7, "location": 8, "latitude": 19, "longitude": 23, "name": 42},
    "AN": {"antenna": 6, "location": 7, "height": 11, "make": 12, "model": 13, "tilt": 14,
           "polarization": 15, "beamwidth": 16, "gain": 17, "azimuth": 18, "diversity_height": 20,
           "diversity_gain": 21, "diversity_beam": 22, "path": 32, "line_loss": 33},
    "FR": {"location": 6, "antenna": 7, "frequency": 10, "upper": 11, "eirp": 20},
    "EM": {"location": 5, "antenna": 6, "frequency": 7, "emission": 9},
    "PA": {"path": 6, "location": 7, "antenna": 8, "to_location": 9, "to_antenna": 10},
    "HD": {"grant_date": 7, "expired_date": 8},
}
# fmt: on
_READY = {
    "radio": ("id", ""),
    "location_name": ("site", ""),
    "direction": ("kind", ""),
    "service": ("service", ""),
    "frequency_assigned": ("frequency_mhz", "MHz"),
    "emission_code": ("emission", ""),
    "bandwidth": ("necessary_bandwidth_mhz", "MHz"),
    "eirp": ("eirp_dbw", "dBm"),
    "line_loss": ("feeder_loss_db", "dB"),
    "antenna_model": ("antenna_model", ""),
    "height_to_center_raat": ("h_m", "m"),
    "gain": ("gain_dbi", "dBi"),
    "beamwidth": ("beamwidth_h_deg", "deg"),
    "azimuth": ("azimuth_deg", "deg"),
    "tilt": ("elevation_deg", "deg"),
    "polarization_code": ("polarization", ""),
    "latitude": ("latitude_deg", ""),
    "longitude": ("longitude_deg", ""),
    "call_sign": ("licence_number", ""),
    "grant_date": ("valid_from", ""),
    "expired_date": ("valid_until", ""),
}
_OPTIONAL = ("HD",)
_MONTH_FIRST = re.compile(r"^(\d\d?)/(\d\d?)/(\d{4})$")


@dataclass
class _Line:
    file: str
    number: int
    kind: str
    cells: list[str]

    def __getitem__(self, name: str) -> str:
        index = _LAYOUT[self.kind][name]
        return self.cells[index] if index < len(self.cells) else ""

    def key(self, *names: str) -> tuple[str, ...]:
        """The licence, then the named numbers within it."""
        return self.cells[1], *(self[name] for name in names)

    def refused(self, cause: Message) -> InputError:
        message = Message("line %(line)s: %(cause)s", line=self.number, cause=cause)
        return InputError.of(message, self.file)

    def figure(self, name: str) -> float:
        try:
            return float(parse_number(self[name][:40]))
        except Refusal as refusal:
            raise self.refused(refusal.message) from None


def read_licences(files: list[tuple[str, str]]) -> Table:
    """The rows carry the numbers of their lines in FR.dat."""
    lines: dict[str, list[_Line]] = {kind: [] for kind in _LAYOUT}
    for name, text in files:
        for line in _lines(name, text):
            lines[line.kind].append(line)
    if missing := [f"{kind}.dat" for kind in _LAYOUT if not lines[kind] and kind not in _OPTIONAL]:
        raise InputError.of(
            Message("FCC ULS files come as a set; add %(names)s", names=", ".join(missing))
        )
    licences = _Licences(lines)
    rows: list[Row] = []
    for row in licences.rows():
        rows.append(row)
        if len(rows) > MAX_ROWS:
            raise InputError.of(too_large().message)
    table = Table(lines["FR"][0].file, list(_READY), rows, format="fcc_uls", ready=_READY)
    table.decimal = "."
    table.warnings.append(
        Message("only the licences in these files are seen; a site may have more")
    )
    return table


def _lines(name: str, text: str) -> Iterator[_Line]:
    if text.count("\n") > 10 * MAX_ROWS:
        raise InputError.of(too_large().message, name)
    for number, raw in enumerate(re.split(r"\r*\n|\r", text), start=1):
        cells = [cell.strip() for cell in raw.split("|", 64)]
        if cells[0] in _LAYOUT:
            line = _Line(name, number, cells[0], cells)
            if len(cells) <= max(_LAYOUT[line.kind].values()) - 1:
                raise line.refused(Message("the record is cut short"))
            yield line


class _Licences:
    def __init__(self, lines: dict[str, list[_Line]]) -> None:
        self.locations = {line.key("location"): line for line in lines["LO"]}
        self.antennas = {line.key("location", "antenna"): line for line in lines["AN"]}
        self.headers = {line.key(): line for line in lines["HD"]}
        self.places = {key: _place(line) for key, line in self.locations.items()}
        self.sites = site_names(self.places.values())
        self.paths: dict[tuple[str, ...], list[_Line]] = defaultdict(list)
        for line in lines["PA"]:
            self.paths[line.key("location", "antenna")].append(line)
        # A radio with adaptive modulation has a record for each modulation.
        self.carriers: dict[tuple[object, ...], list[_Line]] = defaultdict(list)
        self.emissions: dict[tuple[object, ...], set[str]] = defaultdict(set)
        for line in lines["FR"]:
            self.carriers[_carrier(line)].append(line)
        for line in lines["EM"]:
            self.emissions[_carrier(line)].add(line["emission"])

    def rows(self) -> Iterator[Row]:
        for carrier, records in self.carriers.items():
            first = records[0]
            emission = max(sorted(self.emissions[carrier]), key=_bandwidth_hz, default="")
            signal = {"service": "relay", "emission_code": emission, **_frequency(first)}
            signal |= self._licence(first)
            stated = [record for record in records if record["eirp"]]
            eirp = max(stated, key=lambda record: record.figure("eirp"))["eirp"] if stated else ""
            name = f"{first.cells[4] or first.cells[1]} {signal['frequency_assigned']}"
            sender = self._end(first, "location", "antenna")
            radio = f"{name} {first['location']}/{first['antenna']}"
            ends = [sender | {"radio": radio, "direction": "T", "eirp": eirp}]
            for path in self.paths.get(first.key("location", "antenna"), ()):
                ends += self._receivers(path, f"{name} path {path['path']}", sender)
            for end in ends:
                yield Row(first.number, [(signal | end).get(header, "") for header in _READY])

    def _licence(self, line: _Line) -> dict[str, str]:
        header = self.headers.get(line.key())
        days = {name: header[name] for name in _LAYOUT["HD"]} if header else {}
        year_first = {name: _MONTH_FIRST.sub(r"\3-\1-\2", day) for name, day in days.items()}
        return {"call_sign": line.cells[4], **year_first}

    def _receivers(self, path: _Line, name: str, sender: dict[str, str]) -> list[dict[str, str]]:
        end = self._end(path, "to_location", "to_antenna") | {"radio": name, "direction": "R"}
        if self.locations[path.key("to_location")]["class"] == "P":
            return []
        end["polarization_code"] = end.get("polarization_code") or sender.get(
            "polarization_code", ""
        )
        here, there = (self.places[path.key(key)][1] for key in ("to_location", "location"))
        # A receiving dish's azimuth is mostly blank or a 0 that stands for blank.
        if not end.get("azimuth", "").strip("0.") and here and there:
            end["azimuth"] = f"{math.degrees(math.atan2(*east_north_m(here, there))) % 360:.1f}"
        antenna = self.antennas.get(path.key("to_location", "to_antenna"))
        if not antenna or not antenna["diversity_height"]:
            return [end]
        diversity = {
            "radio": f"{name} diversity",
            "antenna_model": "Diversity dish",
            "height_to_center_raat": antenna["diversity_height"],
            "gain": antenna["diversity_gain"],
            "beamwidth": antenna["diversity_beam"],
        }
        return [end, end | diversity]

    def _end(self, line: _Line, location: str, antenna_number: str) -> dict[str, str]:
        if (place := self.places.get(line.key(location))) is None:
            raise line.refused(Message("LO.dat has no location %(id)s", id=quoted(line[location])))
        end = {"location_name": self.sites[place] or "no site"}
        end |= dict(zip(("latitude", "longitude"), map(str, place[1] or ()), strict=False))
        if antenna := self.antennas.get(line.key(location, antenna_number)):
            end |= {name: antenna[name] for name in ("gain", "azimuth", "tilt", "line_loss")}
            end["beamwidth"] = antenna["beamwidth"] if antenna["beamwidth"].strip("0.") else ""
            end["antenna_model"] = f"{antenna['make']} {antenna['model']}".strip()
            end["height_to_center_raat"] = antenna["height"]
            end["polarization_code"] = {"H": "H", "V": "V"}.get(antenna["polarization"], "")
        return end


def _carrier(line: _Line) -> tuple[object, ...]:
    return *line.key("location", "antenna"), line.figure("frequency")


def _frequency(line: _Line) -> dict[str, str]:
    """An assignment of a band is taken as one signal that fills it."""
    low_mhz = line.figure("frequency")
    width_mhz = max(line.figure("upper") - low_mhz, 0) if line["upper"] else 0
    band = {"bandwidth": f"{width_mhz:.12g}"} if width_mhz else {}
    return {"frequency_assigned": f"{low_mhz + width_mhz / 2:.12g}", **band}


def _bandwidth_hz(designator: str) -> int:
    with suppress(Refusal):
        return necessary_bandwidth_hz(designator) or 0
    return 0


def _place(line: _Line) -> Place:
    latitude, longitude = (
        " ".join(line.cells[_LAYOUT["LO"][axis] :][:4]) for axis in ("latitude", "longitude")
    )
    if not latitude.strip():
        return line["name"], None
    try:
        point = parse_coordinate(latitude, "latitude"), parse_coordinate(longitude, "longitude")
    except Refusal as refusal:
        raise line.refused(refusal.message) from None
    return line["name"], (round(point[0], 7), round(point[1], 7))
