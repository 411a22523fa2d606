"""One cell read under its column, with a note on whatever it held beyond a plain value."""

import math
import re
from typing import Any

from compute.messages import Message, Refusal, quoted
from core.tables import cells
from core.tables.columns.column import Column
from core.tables.columns.decimals import commas_part_bearings
from core.tables.contents.lists import Several, Span, by_side, edges, listed
from core.tables.contents.marks import count_and_each, means_nothing, without_marks
from core.tables.days import read_day
from core.tables.fields import Field
from core.tables.words import sides_in_order
from core.two_readings import TWO_READINGS

_POWERS = (cells.POWER, cells.ERP, cells.EIRP)
_AS_TRANSMITTED = re.compile(r"same( as tx)?|= ?(tx|прд)|simplex|симплекс|та (сама|ж|же)", re.I)
_SIGNED = re.compile(r"[-+−–] ?\d{1,2}(?!\d)")


class CellReading:
    """`values` are under the keys of their fields. Raises Refusal."""

    def __init__(self, text: str, column: Column, field: Field) -> None:
        self._column, self._field, self._text = column, field, quoted(text)
        self._key = field.key
        self.notes: list[Message] = []
        self.power_count = 1
        if field.cell.takes_marks:
            text, dropped = without_marks(text, keep_figures=field.cell is cells.CARRIER)
            if dropped:
                message = Message(
                    "%(value)s is read without %(rest)s",
                    value=self._text,
                    rest=", ".join(map(quoted, dropped)),
                )
                self.notes.append(message)
        found = self._values(text) if text and not (self.notes and means_nothing(text)) else {}
        self.values: dict[str, Any] = {k: v for k, v in found.items() if v is not None}

    def _values(self, text: str) -> dict[str, Any]:
        field = self._field
        if field.cell is cells.DAY:
            return {self._key: self._day(text)}
        if field.cell is cells.CARRIER and (labelled := by_side(text)):
            return {f"{side}_frequency_mhz": self._one(part) for side, part in labelled.items()}
        if field.key == "rx_frequency_mhz" and _AS_TRANSMITTED.fullmatch(text):
            return {"rx_offset_mhz": 0}
        if field.key == "rx_frequency_mhz" and _SIGNED.match(text):
            message = Message("%(value)s is read as an offset", value=self._text)
            self.notes.append(message)
            return {"rx_offset_mhz": self._plain(text)}
        parts = [text]
        if field.is_plural:
            is_bearing = field.cell is cells.BEARING
            parts = listed(text, is_bearing and commas_part_bearings(text, self._column.decimal))
        values = [None if len(parts) > 1 and means_nothing(p) else self._one(p) for p in parts]
        if field.pair:
            if len(values) > 2:
                message = Message("%(value)s is not a pair such as 160.5 / 155.9", value=self._text)
                raise Refusal(message)
            return dict(zip(field.pair, (values[0], values[-1]), strict=True))
        sides = sides_in_order(self._column.header)
        if field.has_sides and len(values) == len(sides) == 2:
            return {f"{side}_{field.key}": value for side, value in zip(sides, values, strict=True)}
        return {self._key: Several(values) if len(values) > 1 else values[0]}

    def _day(self, text: str) -> str | None:
        """No check reads a date, so one that cannot be read does not stop the import."""
        try:
            return read_day(text, self._column.day_orders)
        except Refusal as refusal:
            self.notes.append(Message("this date is left out: %(cause)s", cause=refusal.message))
            return None

    def _one(self, text: str) -> Any:
        cell = self._field.cell
        if cell is cells.CARRIER and (ends := edges(text)):
            return Span(*map(self._plain, ends))
        return self._power(text) if cell in _POWERS else self._plain(text)

    def _plain(self, text: str) -> Any:
        cell, column = self._field.cell, self._column
        if cell.unit and (found := TWO_READINGS.match(text)) and found[1] != column.decimal:
            text = text.replace(found[1], "", 1)
        return cell.read(text, column.unit or None)

    def _power(self, text: str) -> float | None:
        self.power_count, each = count_and_each(text)
        if (found := self._plain(each)) is None:
            self.notes.append(Message("a power of 0 W is taken as not known"))
            return None
        self._key, power_dbw = found
        if self.power_count > 1:
            power_dbw += 10 * math.log10(self.power_count)
            watts = f"{10 ** (min(power_dbw, 300) / 10):.6g}"
            self.notes.append(
                Message("%(value)s is read as %(power)s W in all", value=self._text, power=watts)
            )
        return float(power_dbw)
