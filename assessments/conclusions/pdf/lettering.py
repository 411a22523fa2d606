"""Keeping a conclusion's text within the bundled font.

PDF/A forbids the empty box of a missing glyph, and two names in such boxes would look alike. The
machine's own fonts are not relied on, so that a conclusion is the same wherever it is made.
"""

import unicodedata
from collections.abc import Callable
from functools import cache
from xml.etree.ElementTree import Element, SubElement

from fontTools.ttLib import TTFont

from core.hidden_characters import HIDDEN, NOT_IN_XML, revealed, unicode_number
from core.paths import BUNDLE

FONTS = ("vendor/dejavu/DejaVuSans.ttf", "vendor/dejavu/DejaVuSans-Bold.ttf")
_SVG = "{http://www.w3.org/2000/svg}"
# Three hands that take a skin tone, and the marks that make an emoji of their neighbours.
_NARROW_EMOJI = set("\u261d\u270c\u270d\u200d\u20e3\ufe0f")
# The font has the line and paragraph separators, yet Pango draws a missing glyph for them.
_SEPARATORS_AS_SPACES = str.maketrans("\u2028\u2029", "  ")


def spelled_out(text: str) -> str:
    """With each character that cannot be printed as its Unicode number, such as [U+5854]."""
    printable = _printable()
    return "".join(c if c in printable else unicode_number(c) for c in text)


def fit_to_font(html: Element, explanation: str) -> None:
    """Rewrite the parsed page in place. The explanation ends it, if anything was spelled out."""
    for meta in html.iterfind("head/meta[@content]"):
        meta.set("content", revealed(NOT_IN_XML.sub(" ", meta.attrib["content"])))
    for title in html.iterfind("head/title"):
        title.text = revealed(NOT_IN_XML.sub(" ", title.text or ""))
    [body] = html.iterfind("body")
    _rewrite(body, lambda text: text.translate(_SEPARATORS_AS_SPACES))
    if _printable().issuperset("".join(body.itertext())):
        return
    for parent in list(body.iter()):
        for picture in parent.findall(f"{_SVG}svg"):
            if key := _number_labels(picture):
                parent.insert(list(parent).index(picture) + 1, note := Element("p"))
                note.attrib["class"], note.text = "rest", key
    SubElement(body, "p").text = explanation
    _rewrite(body, spelled_out)


def _rewrite(body: Element, change: Callable[[str], str]) -> None:
    for element in body.iter():
        element.text = element.text and change(element.text)
        element.tail = element.tail and change(element.tail)


def _number_labels(picture: Element) -> str:
    """A picture has no room to spell a label out, so it gets a number. Returns the key to them."""
    numbers: dict[str, str] = {}
    for label in picture.iter(f"{_SVG}text"):
        if label.text and not _printable().issuperset(label.text):
            label.text = numbers.setdefault(label.text, f"({len(numbers) + 1})")
    return "; ".join(f"{number}\xa0{text}" for text, number in numbers.items())


@cache
def _printable() -> frozenset[str]:
    alphabets = []
    for name in FONTS:
        with TTFont(BUNDLE / "static" / name, lazy=True) as font:
            alphabets.append(set(map(chr, font.getBestCmap())))
    shared = set.intersection(*alphabets)
    # Pango takes emoji, most of which Unicode classes as wide, from the machine's colour font.
    emoji = {c for c in shared if unicodedata.east_asian_width(c) == "W"} | _NARROW_EMOJI
    hidden = set(filter(HIDDEN.match, shared))
    return frozenset(shared - emoji - hidden | set("\t\n\r"))
