"""What the pattern readers share: numbered lines in, cuts out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.messages import Message, Refusal, quoted
from core.quantities import FREQUENCY_MHZ, parse_number

Line = tuple[int, str]
Points = list[tuple[float, float]]

ROUNDING_DB = 0.5


@dataclass
class Cuts:
    """dB down by angle: clockwise from the boresight, and upward from the horizon.

    The vertical cut goes on over the zenith and under the nadir, to ±180° behind.
    """

    horizontal: Points = field(default_factory=list)
    vertical: Points = field(default_factory=list)
    stated: dict[str, Any] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)

    def state_frequency(self, text: str) -> None:
        """Some makers write a band here, which is no single frequency."""
        with suppress(Refusal):
            self.stated["frequency_mhz"] = FREQUENCY_MHZ.parse(text, "MHz")


def elevation_deg(upward_deg: float) -> float:
    """The same direction, above −180° and up to 180°."""
    return 180 - (180 - upward_deg) % 360


def at_line(line: Line, cause: Message) -> Refusal:
    return Refusal(Message("line %(line)s: %(cause)s", line=line[0], cause=cause))


@contextmanager
def read_at(line: Line) -> Iterator[None]:
    """Put the line's number to whatever is refused."""
    try:
        yield
    except Refusal as refusal:
        raise at_line(line, refusal.message) from None


def printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:200]


def words_of(line: Line) -> list[str]:
    return re.split(r",?[\s;]+", line[1].replace("−", "-").strip(",; \t"))


def numbers_of(line: Line, count: int) -> list[float]:
    words = words_of(line)
    if count == 2 and len(words) == 1 and "." in words[0]:
        words = words[0].split(",")
    with read_at(line):
        numbers = [float(parse_number(word[:40])) for word in words[: count + 1]]
    if len(numbers) != count or any(abs(number) > 1_000 for number in numbers):
        raise at_line(line, Message("%(value)s is not a pattern point", value=quoted(line[1])))
    return numbers


def attenuations(heading: Line, count: int, points: Points) -> Points:
    """The announced number of points as dB down, whichever sign the file gives them."""
    if len(points) == count + 1 and points[0][0] == points[-1][0]:
        points = points[:-1]
    if len(points) != count or not points:
        raise at_line(
            heading,
            Message(
                "%(count)s points are announced but %(found)s follow",
                count=count,
                found=len(points),
            ),
        )
    levels_db = [level_db for _, level_db in points]
    if min(levels_db) >= -ROUNDING_DB:
        return [(angle_deg, max(level_db, 0)) for angle_deg, level_db in points]
    if max(levels_db) <= 0:
        return [(angle_deg, -level_db) for angle_deg, level_db in points]
    raise at_line(heading, Message("the cut mixes positive and negative values"))


def upper_envelope(cuts: list[Points], period_deg: int | None) -> Points:
    """The least attenuation of several cuts, at every angle that any of them gives."""
    angles_deg = sorted({angle_deg for points in cuts for angle_deg, _ in points})
    least_db = np.full(len(angles_deg), np.inf)
    for points in cuts:
        # Where a cut gives one angle twice, as at ±180°, the stronger level comes last and stays.
        own_deg, own_db = zip(*sorted(dict(sorted(points, reverse=True)).items()), strict=True)
        least_db = np.minimum(least_db, np.interp(angles_deg, own_deg, own_db, period=period_deg))
    return list(zip(angles_deg, least_db.tolist(), strict=True))
