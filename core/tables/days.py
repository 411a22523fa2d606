"""A day as people and spreadsheets write it."""

import re
from collections.abc import Iterable, Set
from datetime import date

from compute.messages import Message, Refusal, quoted

_MONTHS = (
    *("jan|січ|янв", "feb|лют|фев", "mar|бер|мар", "apr|кві|апр", "may|тра|ма[йя]", "jun|чер|июн"),
    *("jul|лип|июл", "aug|сер|авг", "sep|вер|сен", "oct|жов|окт", "nov|лис|ноя", "dec|гру|дек"),
)
_NO_TERM = re.compile(r"perpetu\w+|indefinite\w*|unlimited|never|безстрок\w+|бессрочн\w+", re.I)
# A time of day, and the word for "year".
_AFTER_THE_DAY = re.compile(r"[T ,]+\d\d?:\d\d.*$| ?(р|г|року|года)\.?$", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})([-./]?)(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?) ?([-./]) ?(\d\d?) ?\2 ?(\d{4})")
_NAMED_MONTH = re.compile(r"(\d\d?)?\W*([^\W\d]{3,})\W*(\d\d?\b)?\W*(\d{4})")


def read_day(text: str, column_orders: Set[bool] = frozenset()) -> str | None:
    """The day as 2027-02-01, or None for a word such as "perpetual". Raises Refusal.

    01.02.2027 has the day first. 01/02/2027 is read only if its column's `day_orders` agree.
    """
    bare = _bare(text)
    if _NO_TERM.fullmatch(bare):
        return None
    try:
        return date(*_year_month_day(bare, column_orders)).isoformat()
    except Refusal:
        raise
    except ValueError:
        message = Message("%(value)s is not a date such as 2027-02-01", value=quoted(text))
        raise Refusal(message) from None


def _bare(text: str) -> str:
    return _AFTER_THE_DAY.sub("", " ".join(text[:60].split()))


def _year_month_day(text: str, column_orders: Set[bool]) -> tuple[int, int, int]:
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return int(found[1]), int(found[3]), int(found[4])
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "." or first == second or _has_day_first(text, column_orders):
            return year, second, first
        return year, first, second
    if (found := _NAMED_MONTH.fullmatch(text)) and bool(found[1]) != bool(found[3]):
        for month, spellings in enumerate(_MONTHS, start=1):
            if re.match(spellings, found[2], re.I):
                return int(found[4]), month, int(found[1] or found[3])
    raise ValueError(text)


def day_orders(cells: Iterable[str]) -> set[bool]:
    """For the cells that can be read only one way: whether the day stands first."""
    written = (_YEAR_LAST.fullmatch(_bare(cell)) for cell in cells)
    pairs = [(int(found[1]), int(found[3])) for found in written if found]
    return {first > 12 for first, second in pairs if max(first, second) > 12}


def _has_day_first(text: str, column_orders: Set[bool]) -> bool:
    if len(orders := day_orders([text]) or column_orders) == 1:
        return True in orders
    message = Message(
        "%(value)s may have the day or the month first: write it as 2027-02-01", value=quoted(text)
    )
    raise Refusal(message)
