"""The kinds of value in a site file, each with its valid range."""

import unicodedata
from collections.abc import Sized
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    Strict,
    field_validator,
    model_validator,
)

from compute import limits
from compute.messages import Message, Refusal, quoted
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.units import to_hz


class StrictModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, given: Any) -> Any:
        if isinstance(given, dict) and None in given.values():
            return {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}
        return given

    @field_validator(
        "status", "service", "lo_side", "polarization", mode="before", check_fields=False
    )
    @classmethod
    def _keyword_in_any_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given


def tidy_text(text: str) -> str:
    """Spaces at the ends and the way an accent was typed do not make another name."""
    return unicodedata.normalize("NFC", text.strip())


def _one_line(text: str) -> str:
    text = tidy_text(text)
    if not text.isprintable() and any(
        unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in text
    ):
        raise Refusal(Message("must be one line of text, without control characters"))
    return text


def _not_empty(given: Sized) -> Sized:
    if not given:
        raise Refusal(Message("must not be empty"))
    return given


def _at_least_one_hertz(frequency_mhz: float) -> float:
    if to_hz(frequency_mhz) < 1:
        raise Refusal(Message("must be at least 1 Hz; the unit here is MHz"))
    return frequency_mhz


def _readable_designator(designator: str) -> str:
    necessary_bandwidth_hz(designator)
    return designator


def _calendar_day(text: str) -> str:
    with suppress(ValueError):
        if date.fromisoformat(text := text.strip()).isoformat() == text:
            return text
    raise Refusal(Message("%(value)s is not a date such as 2027-02-01", value=quoted(text)))


def _low_then_high(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] > band[1]:
        raise Refusal(Message("the low edge must come first"))
    return band


Number = Annotated[float, Strict()]
Name = Annotated[str, Field(max_length=limits.MAX_NAME_LENGTH), AfterValidator(_one_line)]
Id = Annotated[
    str,
    Field(max_length=limits.MAX_ID_LENGTH),
    AfterValidator(_one_line),
    AfterValidator(_not_empty),
]
Day = Annotated[str, Field(json_schema_extra={"format": "date"}), AfterValidator(_calendar_day)]
Designator = Annotated[Id, AfterValidator(_readable_designator)]
Megahertz = Annotated[
    Number, Field(gt=0, le=limits.MAX_FREQUENCY_MHZ), AfterValidator(_at_least_one_hertz)
]
MegahertzOrZero = Annotated[Number, Field(ge=0, le=limits.MAX_FREQUENCY_MHZ)]
Band = Annotated[tuple[MegahertzOrZero, Megahertz], AfterValidator(_low_then_high)]
LossDb = Annotated[Number, Field(ge=0, le=400)]
RatioDb = Annotated[Number, Field(ge=-200, le=200)]
GainDbi = Annotated[Number, Field(ge=-100, le=100)]
PowerDbw = Annotated[Number, Field(ge=-200, le=100)]
LevelDbw = Annotated[Number, Field(ge=-300, le=100)]
Metres = Annotated[Number, Field(ge=-2e7, le=2e7)]
Beamwidth = Annotated[Number, Field(ge=0.01, le=360)]


class CurvePoint(StrictModel):
    down_db: LossDb
    width_mhz: Megahertz


def _rising(points: tuple[CurvePoint, ...]) -> tuple[CurvePoint, ...]:
    _not_empty(points)
    for number, (inner, outer) in enumerate(pairwise(points), start=2):
        if outer.down_db <= inner.down_db or to_hz(outer.width_mhz) <= to_hz(inner.width_mhz):
            raise Refusal(
                Message(
                    "attenuation and width must both rise along a curve, but point %(number)s "
                    "(%(down)s dB, %(width)s MHz) does not",
                    number=number,
                    down=f"{outer.down_db:g}",
                    width=f"{outer.width_mhz:g}",
                )
            )
    return points


CurvePoints = Annotated[
    tuple[CurvePoint, ...], Field(max_length=limits.MAX_CURVE_POINTS), AfterValidator(_rising)
]


class NoisePoint(StrictModel):
    offset_mhz: Megahertz
    dbc_per_hz: Annotated[Number, Field(ge=-300, le=0)]


def _by_offset(points: tuple[NoisePoint, ...]) -> tuple[NoisePoint, ...]:
    _not_empty(points)
    ordered = tuple(sorted(set(points), key=lambda point: point.offset_mhz))
    for nearer, farther in pairwise(ordered):
        if to_hz(nearer.offset_mhz) == to_hz(farther.offset_mhz):
            offset = f"{nearer.offset_mhz:g}"
            raise Refusal(Message("the offset %(offset)s MHz has two values", offset=offset))
    return ordered


NoisePoints = Annotated[
    tuple[NoisePoint, ...], Field(max_length=limits.MAX_CURVE_POINTS), AfterValidator(_by_offset)
]


Cut = tuple[tuple[float, float], ...]


def _by_angle(points: Cut) -> Cut:
    _not_empty(points)
    ordered = tuple(sorted(set(points)))
    for (angle_deg, _), (next_deg, _) in pairwise(ordered):
        if angle_deg == next_deg:
            raise Refusal(Message("the angle %(angle)s° has two values", angle=f"{angle_deg:g}"))
    return ordered


HorizontalCut = Annotated[
    tuple[tuple[Annotated[Number, Field(ge=0, le=360)], LossDb], ...],
    Field(max_length=limits.MAX_PATTERN_POINTS),
    AfterValidator(_by_angle),
]
VerticalCut = Annotated[
    tuple[tuple[Annotated[Number, Field(ge=-180, le=180)], LossDb], ...],
    Field(max_length=2 * limits.MAX_PATTERN_POINTS),
    AfterValidator(_by_angle),
]
