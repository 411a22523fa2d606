"""Random sites, written in random styles, come back the same or with a question."""

import csv
import io
import math
import random
from dataclasses import dataclass
from itertools import pairwise

import pytest

from core.tables.workbook import xlsx_bytes
from sites.importing import convert
from tests.support.tables import stations

# In English, Ukrainian and Russian.
WORDS = {
    "name": ("Name", "Найменування РЕЗ", "Наименование РЭС"),
    "tx": ("Tx frequency", "Частота передачі", "Частота ПРД"),
    "rx": ("Rx frequency", "Номінали частот приймання", "Частота приёма"),
    "tx/rx": ("Frequency Tx/Rx", "Частота прд/прм", "Частота передачи/приёма"),
    "rx/tx": ("Rx/Tx", "Частота прийому/передачі", "Частота ПРМ/ПРД"),
    "frequency": ("Frequency", "Частота", "Рабочая частота"),
    "offset": ("Offset", "Дуплексний рознос", "Сдвиг"),
    "power": ("Output power", "Потужність передавача на виході", "Мощность передатчика"),
    "height": ("Antenna height", "Висота підвісу антени над рівнем землі", "Высота подвеса"),
    "tx height": ("Tx antenna height", "Висота передавальної антени", "Высота антенны ПРД"),
    "rx height": ("Rx antenna height", "Висота приймальної антени", "Высота приёмной антенны"),
    "azimuth": ("Azimuth", "Азимут максимального випромінювання", "Азимут"),
    "loss": ("Feeder loss", "Втрати у фідері", "Потери в АФТ"),
    "feeder": ("Feeder", "Фідер", "Кабель"),
    "spurious": ("Spurious emission", "Побічні випромінювання", "Уровень побочных излучений"),
    "rx power": ("Rx power", "Потужність прийому", "Мощность приёма"),
    "elevation": ("Elevation", "Висота над рівнем моря", "Отметка земли"),
    "omni": ("omni", "кругова", "ненаправленная"),
    "corner": ("Parameter", "Параметр", "Показатель"),
}
CYRILLIC = {"MHz": "МГц", "kHz": "кГц", "W": "Вт", "dBm": "дБм", "m": "м", "dB": "дБ"}
CYRILLIC |= {"deg": "град", "dB/100 m": "дБ/100 м"}


@dataclass
class Station:
    name: str
    channels_mhz: list
    offset_mhz: float
    power_w: int
    heights_m: tuple
    azimuths: list
    feeder_m: int
    spurious_db: int

    @property
    def loss_db(self):
        return self.feeder_m * 0.04

    def radios(self, side):
        shift_mhz = self.offset_mhz if side else 0
        own = (None, None) if side else (10 * math.log10(self.power_w), self.spurious_db)
        return [
            (
                mhz + shift_mhz,
                self.heights_m[side],
                azimuth,
                self.loss_db,
                not self.offset_mhz,
                *own,
            )
            for mhz in self.channels_mhz
            for azimuth in self.azimuths
        ]


def random_station(chance, number):
    first_mhz = chance.choice([146, 160, 452, 935]) + chance.randrange(160) * 0.025
    channels = chance.choice([1, 1, 1, 2, 3])
    sectors = chance.choice([[], [], [], [0, 120, 240], [60, 180]]) if channels == 1 else []
    height_m = chance.randrange(20, 120) / 2
    return Station(
        name=f"Mast {number}",
        channels_mhz=[first_mhz + 0.25 * index for index in range(channels)],
        offset_mhz=chance.choice([0, -0.6, 4.6, -10, 5]),
        power_w=chance.choice([10, 20, 50, 80]),
        heights_m=(height_m, height_m + chance.choice([0, 0, 12])),
        azimuths=sectors or [chance.choice([None, chance.randrange(360)])],
        feeder_m=chance.choice([25, 45, 60]),
        spurious_db=chance.choice([60, 70, 85]),
    )


class Writer:
    """One engineer's habits, kept throughout a table."""

    def __init__(self, chance, site):
        self.chance, self.site = chance, site
        self.language = chance.randrange(3)
        self.mark = chance.choice(".,") if self.language else "."
        self.between = chance.choice(["; ", ", ", " / ", "\n"])
        self.columns = [[self.word("name"), "", [station.name for station in site]]]

    def word(self, key):
        return WORDS[key][self.language]

    def figure(self, value, sign=""):
        return f"{value:{sign}.10g}".replace(".", self.mark)

    def add(self, key, unit, cell_of):
        unit = CYRILLIC[unit] if self.language else unit
        cells = [cell_of(station) for station in self.site]
        if key in ("power", "height", "feeder") and self.chance.random() < 0.3:
            cells, unit = [f"{cell} {unit}" for cell in cells], ""
        if self.chance.random() < 0.15:
            cells[0] += self.chance.choice(["*", "¹", " (?)"])
        if self.chance.random() < 0.5:
            ditto = self.chance.choice(['-"-', "-//-", "»"])
            cells[1:] = [ditto if a == b else b for a, b in pairwise(cells)]
        self.columns.append([self.word(key), unit, cells])

    def frequencies(self):
        unit, scale = self.chance.choice([("MHz", 1), ("MHz", 1), ("kHz", 1000)])

        def listed(station, side):
            shift_mhz = station.offset_mhz if side == "rx" else 0
            figures = (self.figure((mhz + shift_mhz) * scale) for mhz in station.channels_mhz)
            return self.between.join(figures)

        has_lists = any(len(station.channels_mhz) > 1 for station in self.site)
        style = self.chance.choice(["apart", "offset", *([] if has_lists else ["tx/rx", "rx/tx"])])
        if style == "apart":
            self.add("tx", unit, lambda s: listed(s, "tx"))
            self.add("rx", unit, lambda s: listed(s, "rx"))
        elif style == "offset":
            sign = self.chance.choice("+-")
            self.add(self.chance.choice(["tx", "frequency"]), unit, lambda s: listed(s, "tx"))
            self.add("offset", unit, lambda s: self.figure(s.offset_mhz * scale, sign))
        else:
            self.add(style, unit, lambda s: "/".join(listed(s, side) for side in style.split("/")))

    def powers(self):
        def dbm(station):
            return 10 * math.log10(station.power_w) + 30

        self.add(
            "power",
            *self.chance.choice(
                [
                    ("W", lambda s: self.figure(s.power_w)),
                    ("W", lambda s: f"2x{self.figure(s.power_w / 2)}"),
                    ("dBm", lambda s: self.figure(dbm(s))),
                ]
            ),
        )
        if self.chance.random() < 0.5:
            self.add("spurious", "dB", lambda s: self.figure(s.spurious_db))
        else:
            self.add("spurious", "dBm", lambda s: self.figure(dbm(s) - s.spurious_db))

    def antennas(self):
        if any(len(set(station.heights_m)) > 1 for station in self.site):
            self.add("tx height", "m", lambda s: self.figure(s.heights_m[0]))
            self.add("rx height", "m", lambda s: self.figure(s.heights_m[1]))
        else:
            self.add("height", "m", lambda s: self.figure(s.heights_m[0]))
        between, omni = self.chance.choice([self.between, ","]), self.word("omni")
        self.add(
            "azimuth", "deg", lambda s: between.join(map(str, s.azimuths)).replace("None", omni)
        )
        if self.chance.random() < 0.5:
            self.add("feeder", "m", lambda s: self.figure(s.feeder_m))
            self.add("loss", "dB/100 m", lambda s: "4")
        else:
            self.add(self.chance.choice(["loss", "feeder"]), "dB", lambda s: self.figure(s.loss_db))

    def traps(self):
        if self.chance.random() < 0.3:
            self.add("rx power", "dBm", lambda s: "-42")
        if self.chance.random() < 0.05:
            self.add("elevation", "m", lambda s: "85")

    def rows(self):
        names, *others = self.columns
        self.chance.shuffle(others)
        columns = [names, *others]
        form = self.chance.choice(["{}, {}", "{} ({})", "{} [{}]"])
        headers = [form.format(word, unit) if unit else word for word, unit, _ in columns]
        body = [list(row) for row in zip(*(cells for *_, cells in columns), strict=True)]
        match self.chance.choice(["plain", "row of units", "turned", "stacked"]):
            case "row of units":
                return [[word for word, *_ in columns], [unit for _, unit, _ in columns], *body]
            case "turned":
                headers[0] = self.word("corner")
                return [list(row) for row in zip(headers, *body, strict=True)]
            case "stacked" if not any(c in ('-"-', "-//-", "»") for c in body[-1]) and body[1:]:
                return [headers, *body[:-1], [], ["Annex"], headers[::-1], body[-1][::-1]]
        return [["Site survey"], [], headers, *body]

    def files(self):
        for write in (self.frequencies, self.powers, self.antennas, self.traps):
            write()
        if self.chance.random() < 0.15:
            return [("site.xlsx", xlsx_bytes({"Site": self.rows()}))]
        delimiter = self.chance.choice(";\t" if self.mark == "," else ",;\t")
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(self.rows())
        return [("site.csv", text.getvalue().encode())]


def as_read(radio):
    return (
        *(radio.get(key) for key in ("frequency_mhz", "h_m", "azimuth_deg", "feeder_loss_db")),
        "simplex_group" in radio,
        *(radio.get(key) for key in ("power_dbw", "spurious_attenuation_db")),
    )


def rounded(radios):
    return sorted(repr([v if v is None else round(float(v), 5) for v in radio]) for radio in radios)


def comes_back(seed):
    """False for a question, or for the one refusal that these styles can earn."""
    chance = random.Random(seed)
    site = [random_station(chance, number) for number in range(chance.randint(1, 4))]
    files = Writer(chance, site).files()
    found = convert(files)
    if found["document"] is None:
        assert all("each channel or sector" in error["text"] for error in found["errors"]), seed
        return False
    for side, radios in enumerate(stations(found["document"])):
        meant = [radio for station in site for radio in station.radios(side)]
        assert rounded(map(as_read, radios)) == rounded(meant), seed
    return True


@pytest.mark.slow
def test_a_random_site_comes_back_or_is_asked_about_and_is_never_another():
    outcomes = [comes_back(seed) for seed in range(200)]
    assert sum(outcomes) > 0.6 * len(outcomes)
