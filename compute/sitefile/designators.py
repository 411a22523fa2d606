"""Emission designators (ITU Radio Regulations, Appendix 1), such as 16K0F3E."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from compute.messages import Message, Refusal, quoted

_LOOK_ALIKES = str.maketrans("АВСЕНКМРТХГ", "ABCEHKMPTXG")
_UNIT_HZ = {"H": 1, "K": 10**3, "M": 10**6, "G": 10**9}
_CLASS = r"[NAHRJBCFGDPKLMQVWX][0-37-9X][NABCDEFWX](?:[A-Z-]{1,2})?"
# The regulations ask for three digits; the course writes four (120K0F3E).
_DESIGNATOR = re.compile(rf"([0-9]{{0,3}})([HKMG])([0-9]{{0,3}})({_CLASS})?")


def _in_latin(designator: str) -> str:
    return "".join(designator.upper().translate(_LOOK_ALIKES).split())


def emission_class(designator: str | None) -> str | None:
    """The three basic symbols of a valid designator: F3E of 16K0F3EJN. None if it has no class."""
    text = _in_latin(designator or "")
    if not re.fullmatch(_CLASS, text):
        match = _DESIGNATOR.fullmatch(text)
        text = match[4] or "" if match else ""
    return text[:3] or None


def by_class(figures: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The figures under their classes' symbols, however these were typed."""
    found: dict[str, float] = {}
    for typed, figure in figures:
        symbols = emission_class(typed)
        if symbols is None or symbols != _in_latin(typed):
            raise Refusal(
                Message("%(value)s is not a class of emission such as F3E", value=quoted(typed))
            )
        if symbols in found:
            raise Refusal(Message("the class %(value)s is given twice", value=quoted(symbols)))
        found[symbols] = figure
    return found


@lru_cache(maxsize=1024)
def necessary_bandwidth_hz(designator: str) -> int | None:
    """The bandwidth that a designator states, or None for a bare class such as F3E."""
    text = _in_latin(designator)
    if re.fullmatch(_CLASS, text):
        return None
    match = _DESIGNATOR.fullmatch(text)
    if not match or len(match[1] + match[3]) < 2:
        raise Refusal(
            Message(
                "%(value)s is not one emission designator such as 16K0F3E",
                value=quoted(designator),
            )
        )
    bandwidth_hz = Decimal(f"0{match[1]}.{match[3]}0") * _UNIT_HZ[match[2]]
    if not bandwidth_hz:
        raise Refusal(Message("%(value)s states a bandwidth of zero", value=quoted(designator)))
    # Frequencies are whole hertz, and a width of 0 would mean that none is known.
    return max(round(bandwidth_hz), 1)
