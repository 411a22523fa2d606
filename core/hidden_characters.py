"""Characters that reorder text or cannot be seen, by which one name could pass for another.

They are stored as they came, and shown by their Unicode numbers, such as [U+202E].
"""

import re
import unicodedata

# Unicode's default-ignorable code points, the controls but for NUL, tab and line ends, the
# line and paragraph separators, the annotation marks, and the blank of Braille.
HIDDEN = re.compile(
    r"[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f"
    r"\u200b-\u200f\u2028-\u202e\u2060-\u206f\u2800\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb"
    r"\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"\[U\+([0-9A-F]{4,5})\]")
_SHAPERS = "\u200c\u200d\ufe0e\ufe0f"
_ARABIC_TO_SINHALA = range(0x0600, 0x0E00)
_FIRST_PICTURE = 0x2190


def unicode_number(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def revealed(text: str) -> str:
    def shown(found: re.Match[str]) -> str:
        before = text[max(0, found.start() - 2) : found.start()]
        return found[0] if _shapes(found[0], before) else unicode_number(found[0])

    return HIDDEN.sub(shown, text)


def restored(text: str) -> str:
    """The reverse of `revealed`."""

    def stored(found: re.Match[str]) -> str:
        character = chr(int(found[1], 16))
        return character if HIDDEN.match(character) else found[0]

    return _NUMBER.sub(stored, text)


def _shapes(character: str, before: str) -> bool:
    """Persian, the scripts of India and emoji are spelled with joiners, whose effect is seen."""
    if character == "\u200d":
        before = before.removesuffix("\ufe0f")
    if character not in _SHAPERS or not before or HIDDEN.match(last := before[-1]):
        return False
    is_emoji = ord(last) >= _FIRST_PICTURE and unicodedata.category(last) in ("So", "Sk")
    return is_emoji or ord(last) in _ARABIC_TO_SINHALA
