"""A two-port Touchstone file (.s2p, versions 1 and 2) as a measured filter's points."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from compute import limits
from compute.messages import InputError, Message, Refusal, quoted
from compute.text import decode_text
from compute.units import to_hz
from core.file_formats import format_of, not_read
from core.quantities import not_a_number
from core.uploads import check_sizes

MAX_FILE_BYTES = 8 * 1024 * 1024
DEEPEST_LOSS_DB = 200
# An analyser's calibration error; more gain than this is not a passive filter.
MOST_GAIN_DB = 1
_UNITS_MHZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,4})?")
_ROW, _NOISE_ROW = 9, 5


@dataclass
class _Layout:
    """The defaults are those of an empty option line."""

    unit_mhz: float = 1e3
    form: str = "ma"
    forward_column: int = 3
    rows_promised: int | None = None
    has_options: bool = False


def read_touchstone(content: bytes, encoding: str | None = None) -> list[list[float]]:
    """[MHz, dB of loss] from S21, as the `points` of a filter. Raises InputError with the line.

    S12 stands in only where S21 is zero throughout: simple analysers measure one direction.
    """
    check_sizes([("", content)], MAX_FILE_BYTES)
    layout = _Layout()
    rows = list(_rows(_text(content, encoding), layout))
    if layout.rows_promised not in (None, len(rows)):
        raise InputError.of(
            Message(
                "the file promises %(promised)s frequencies but holds %(count)s",
                promised=layout.rows_promised,
                count=len(rows),
            )
        )
    for column in (layout.forward_column, 8 - layout.forward_column):
        if any(row[column] or row[column + 1] for _, row in rows):
            return _points(rows, column, layout)
    raise InputError.of(Message("the file holds no measured transmission (S21)"))


def _text(content: bytes, encoding: str | None) -> str:
    """Instruments write comments in any code page, and comments are not read."""
    if known_format := format_of(content):
        advice = Message("save the measurement as a Touchstone file (.s2p)")
        raise InputError.of(not_read(known_format, advice).message)
    try:
        return decode_text(content, encoding)
    except InputError:
        return decode_text(re.sub(rb"![^\r\n]*", b"", content), encoding)


def _fault(number: int, message: Message) -> InputError:
    return InputError.of(Message("line %(line)s: %(cause)s", line=number, cause=message))


def _rows(text: str, layout: _Layout) -> Iterator[tuple[int, list[float]]]:
    """The line and the nine numbers of each frequency. A row may go on over several lines."""
    row: list[float] = []
    started, count, last_frequency, skipping = 0, 0, -math.inf, False
    for number, raw in enumerate(re.split(r"\r\n?|\n", text), start=1):
        line = raw.partition("!")[0].strip(" \t\x1a\ufeff\xa0").lower()
        if line.startswith(("[noise data]", "[end]")):
            break
        try:
            if line.startswith("#"):
                _read_options(line[1:].split(), layout)
            elif line.startswith("["):
                skipping = _read_keyword(line, layout, skipping)
            elif line and not skipping:
                if not layout.has_options:
                    raise Refusal(
                        Message("an option line such as “# MHz S DB R 50” must come first")
                    )
                values = [_number(word, layout) for word in line.split()]
                if not row and len(values) == _NOISE_ROW and values[0] <= last_frequency:
                    break
                started, row = started if row else number, row + values
                if len(values) == 3 == len(row) or len(row) > _ROW:
                    break
        except Refusal as refusal:
            raise _fault(number, refusal.message) from None
        if len(row) == _ROW:
            if (count := count + 1) > limits.MAX_FILTER_POINTS:
                too_many = Message(
                    "has more items than the limit of %(max_length)s", max_length=count - 1
                )
                raise _fault(number, too_many)
            yield started, row
            last_frequency, row = row[0], []
    if row:
        raise _fault(started, Message("a two-port file has nine numbers for each frequency"))


def _number(word: str, layout: _Layout) -> float:
    word = word.replace("−", "-")
    if word == "-inf" and layout.form == "db":
        return -DEEPEST_LOSS_DB
    if not _NUMBER.fullmatch(word) or not math.isfinite(value := float(word.replace(",", "."))):
        raise not_a_number(word)
    return value


def _read_options(words: list[str], layout: _Layout) -> None:
    """Only the first option line counts."""
    if layout.has_options:
        return
    layout.has_options = True
    for before, word in zip(["", *words], words, strict=False):
        if word in _UNITS_MHZ:
            layout.unit_mhz = _UNITS_MHZ[word]
        elif word in ("db", "ma", "ri"):
            layout.form = word
        elif word in ("y", "z", "g", "h"):
            raise Refusal(Message("only S-parameters can be read; export the file as S"))
        elif word not in ("s", "r") and before != "r":
            raise Refusal(Message("%(value)s is not a valid value here", value=quoted(word)))


def _read_keyword(line: str, layout: _Layout, skipping: bool) -> bool:
    """A keyword of version 2. Returns whether the lines after it are other than network data."""
    keyword, _, value = (part.strip() for part in line[1:].partition("]"))
    if (keyword, value) == ("two-port data order", "12_21"):
        layout.forward_column = 5
    elif keyword == "number of frequencies" and value.isdecimal() and len(value) < 10:
        layout.rows_promised = int(value)
    elif value != {"number of ports": "2", "matrix format": "full"}.get(keyword, value):
        raise Refusal(Message("a two-port file has nine numbers for each frequency"))
    return keyword != "network data" and (skipping or keyword in ("reference", "begin information"))


def _points(rows: list[tuple[int, list[float]]], column: int, layout: _Layout) -> list[list[float]]:
    points: list[list[float]] = []
    for number, row in rows:
        frequency_mhz, loss_db = (
            row[0] * layout.unit_mhz,
            _loss_db(row[column], row[column + 1], layout.form),
        )
        if not 0 <= frequency_mhz <= limits.MAX_FREQUENCY_MHZ:
            raise _fault(
                number, Message("the frequency is out of range; check the option line's unit")
            )
        if loss_db < -MOST_GAIN_DB:
            raise _fault(
                number,
                Message("a gain of %(gain)s dB is not a passive filter", gain=round(-loss_db, 1)),
            )
        point = [round(frequency_mhz, 6), round(min(max(0.0, loss_db), DEEPEST_LOSS_DB), 3)]
        if points and to_hz(point[0]) < to_hz(points[-1][0]):
            raise _fault(
                number,
                Message(
                    "frequencies must rise, but point %(number)s does not", number=len(points) + 1
                ),
            )
        if points and to_hz(point[0]) == to_hz(points[-1][0]):
            # Segments of a sweep meet at one frequency, measured twice.
            point = min(point, points.pop())
        points.append(point)
    if len(points) < 2:
        raise InputError.of(Message("a measured filter needs at least two points"))
    return points


def _loss_db(first: float, second: float, form: str) -> float:
    if form == "db":
        return -first
    magnitude = math.hypot(first, second) if form == "ri" else abs(first)
    return -20 * math.log10(magnitude) if magnitude else DEEPEST_LOSS_DB
