"""Values as engineers type them: `25 W`, `44 dBm`, `0,35 мкВ`, `12.5 kHz`, `2.15 dBd`."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from compute.messages import Message, Refusal, quoted
from compute.units import microvolts_to_dbw, to_dbw

Convert = Callable[[Decimal], float]
# The two figures of each point, as they were typed.
Pairs = Iterable[Sequence[str]]
DIPOLE_GAIN_DBI = Decimal("2.15")

_QUANTITY = re.compile(r"([+-]?[0-9.,][0-9., ]*?(?:[eE][+-]?[0-9]{1,3})?) ?([^0-9.,\s].*)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ ,.])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]*)?")
_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")


@dataclass(frozen=True)
class Quantity:
    """`units` maps each spelling to a conversion into the stored unit."""

    units: dict[str, Convert]

    def converter(self, unit: str) -> Convert | None:
        """Case is ignored, except where it tells milliwatts from megawatts."""
        spelling = re.sub(r"[\s().]", "", unit).replace("μ", "u").replace("µ", "u")
        if spelling in ("MW", "МВт"):
            return self.units.get(spelling)
        return next((c for name, c in self.units.items() if name.lower() == spelling.lower()), None)

    def parse(self, text: str, default_unit: str | None = None) -> float:
        """A bare number takes `default_unit`; without one it is refused, never guessed."""
        tidy = " ".join(unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).split())
        # Normalising would turn the footnote in 100¹ into a digit.
        is_plain = len(tidy) < 80 and not re.search("[⁰¹²³⁴-⁹]", text)
        match = _QUANTITY.fullmatch(tidy) if is_plain else None
        if not match:
            raise not_a_number(text)
        unit = match[2] or default_unit
        if unit is None or (convert := self.converter(unit)) is None:
            if re.search(r"\d", unit or ""):
                raise not_a_number(text)
            known = ", ".join(name for name in self.units if name.isascii())
            raise Refusal(
                Message(
                    "%(value)s needs a unit, one of: %(units)s", value=quoted(text), units=known
                )
            )
        if not math.isfinite(value := convert(parse_number(match[1]))):
            raise not_a_number(text)
        return value


_MINUS_SIGNS = str.maketrans("−–—", "---")


def not_a_number(text: str) -> Refusal:
    return Refusal(Message("%(value)s is not a number", value=quoted(text)))


def is_number(text: str) -> bool:
    return len(text) < 80 and bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def parse_number(text: str) -> Decimal:
    """A lone point or comma is the decimal mark. Groups of thousands are read where certain."""
    text = text.strip()
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            raise not_a_number(text)
        text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", "."))


def _scaled(factor: str) -> Convert:
    return lambda number: float(number * Decimal(factor))


def _shifted(offset: Decimal | int) -> Convert:
    return lambda number: float(number + offset)


def _positive(factor: str, to_db: Callable[[float], float]) -> Convert:
    def convert(number: Decimal) -> float:
        if not 1e-30 < (value := float(number * Decimal(factor))) < 1e30:
            raise Refusal(Message("a power or a voltage must be greater than zero"))
        return to_db(value)

    return convert


def _units(*entries: tuple[str, Convert]) -> dict[str, Convert]:
    return {name: convert for names, convert in entries for name in names.split()}


FREQUENCY_MHZ = Quantity(
    _units(
        ("Hz Гц", _scaled("1e-6")),
        ("kHz кГц", _scaled("1e-3")),
        ("MHz МГц", _scaled("1")),
        ("GHz ГГц", _scaled("1e3")),
    )
)
POWER_DBW = Quantity(
    _units(
        ("W Вт", _positive("1", to_dbw)),
        ("mW мВт", _positive("1e-3", to_dbw)),
        ("kW кВт", _positive("1e3", to_dbw)),
        ("MW МВт", _positive("1e6", to_dbw)),
        ("dBW дБВт", _shifted(0)),
        ("dBm дБм дБмВт", _shifted(-30)),
    )
)
LEVEL_DBW = Quantity(
    _units(
        ("dBW дБВт", _shifted(0)),
        ("dBm дБм дБмВт", _shifted(-30)),
        ("uV мкВ", _positive("1", microvolts_to_dbw)),
        ("mV мВ", _positive("1e3", microvolts_to_dbw)),
        ("dBuV дБмкВ", lambda number: float(number) + microvolts_to_dbw(1)),
    )
)
EMITTED_DBW = Quantity(
    POWER_DBW.units
    | _units(("uW мкВт", _positive("1e-6", to_dbw)), ("nW нВт", _positive("1e-9", to_dbw)))
)
LOSS_DB_PER_100M = Quantity(
    _units(
        ("dB/100m дБ/100м", _scaled("1")),
        ("dB/m дБ/м", _scaled("100")),
        ("dB/km дБ/км", _scaled("0.1")),
        ("dB/100ft", lambda number: float(number / Decimal("0.3048"))),
    )
)
GAIN_DBI = Quantity(
    _units(("dBi дБі дБи дБi", _shifted(0)), ("dBd дБд", _shifted(DIPOLE_GAIN_DBI)))
)
INTERCEPT_DBM = Quantity(_units(("dBm дБм", _shifted(0)), ("dBW дБВт", _shifted(30))))
RATIO_DB = Quantity(_units(("dB дБ dBc дБн", _shifted(0))))
LENGTH_M = Quantity(
    _units(
        ("m м", _scaled("1")),
        ("cm см", _scaled("0.01")),
        ("km км", _scaled("1e3")),
        ("ft", _scaled("0.3048")),
    )
)
DISTANCE_KM = Quantity(_units(("km км", _scaled("1")), ("m м", _scaled("1e-3"))))
ANGLE_DEG = Quantity(_units(("deg ° град гр", _scaled("1"))))
_OF_ENDING = {
    "sensitivity_dbw": LEVEL_DBW,
    "level_dbw": LEVEL_DBW,
    "_dbw": POWER_DBW,
    "_mhz": FREQUENCY_MHZ,
    "_dbm": INTERCEPT_DBM,
    "_dbi": GAIN_DBI,
    "_db": RATIO_DB,
    "_dbc": RATIO_DB,
    "_uv": Quantity({"uV": float, "мкВ": float}),
    "_km": DISTANCE_KM,
    "_m": LENGTH_M,
    "_deg": ANGLE_DEG,
}


def quantity_of(name: str) -> Quantity:
    """A field's name ends in its unit."""
    return next(quantity for ending, quantity in _OF_ENDING.items() if name.endswith(ending))


def curve_points(pairs: Pairs, unit: str | None = None) -> list[dict[str, float]]:
    """Levels and widths. Cards write a level as −30 dB or as 30 dB."""
    return [
        {"down_db": abs(RATIO_DB.parse(down, "dB")), "width_mhz": FREQUENCY_MHZ.parse(width, unit)}
        for down, width in pairs
    ]


def noise_points(pairs: Pairs) -> list[dict[str, float]]:
    return [
        {"offset_mhz": FREQUENCY_MHZ.parse(offset), "dbc_per_hz": RATIO_DB.parse(level, "dBc")}
        for offset, level in pairs
    ]


def spur_points(pairs: Pairs, unit: str | None = None) -> list[dict[str, float]]:
    return [
        {"frequency_mhz": FREQUENCY_MHZ.parse(at, unit), "attenuation_db": RATIO_DB.parse(db, "dB")}
        for at, db in pairs
    ]
