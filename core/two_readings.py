"""Figures such as 1,250, whose mark may part the decimals or the thousands."""

import re
import unicodedata

from compute.messages import Message, Refusal, quoted

TWO_READINGS = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_IN_A_TEXT = re.compile(
    r"(?<![0-9])(?<![0-9][.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9]|[.,][0-9]|[eE][-+]?[0-9])"
)


def habit_settles(figure: str, writes_commas: bool) -> bool:
    """Whether the writer's habit shows that the mark of such a figure is the decimal one.

    Those who write decimal points may part thousands with a comma. Among those who write decimal
    commas, 160,025 MHz is clear, but 1,815 is as likely a cellular frequency as a short wave.
    """
    return not re.match(r"\d[.,]", figure) if writes_commas else "," not in figure


def refuse_two_readings(text: str, writes_commas: bool) -> None:
    """Raises Refusal for the first figure in a typed text that habit does not settle."""
    for figure in _IN_A_TEXT.findall(unicodedata.normalize("NFKC", text)):
        if not habit_settles(figure, writes_commas):
            whole, fraction = re.split("[.,]", figure)
            decimal = f"{whole}{',' if writes_commas else '.'}{fraction.rstrip('0')}".rstrip(".,")
            message = Message(
                "%(value)s reads two ways: type %(whole)s or %(decimal)s",
                value=quoted(figure),
                whole=whole + fraction,
                decimal=with_one_reading(decimal, writes_commas),
            )
            raise Refusal(message)


def with_one_reading(text: str, writes_commas: bool) -> str:
    """A text of decimal figures, where a further zero settles each that habit does not."""
    return _IN_A_TEXT.sub(
        lambda found: found[0] + ("" if habit_settles(found[0], writes_commas) else "0"), text
    )
