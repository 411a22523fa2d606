"""The spectrum with the links that move it. Each is a plain address, so no script is needed."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlencode

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.site_spectrum.marks import Mark
from assessments.presenting.site_spectrum.picture import MARGIN_PX, SpectrumPicture
from assessments.presenting.site_spectrum.window import Window
from core.web.writing import figure_text

PAGE_PX, NARROWEST_PX, WIDEST_PX = 1200, 280, 2000
# Radios further apart than this ratio are in different bands.
_BAND_GAP, _MOST_BANDS = 1.08, 12


class Move(NamedTuple):
    key: str
    sign: str
    title: str
    address: str


class Band(NamedTuple):
    name: str
    failing: int
    address: str


class SpectrumPanel(NamedTuple):
    picture: SafeString
    window: Window
    moves: list[Move]
    bands: list[Band]
    margin_px: int = MARGIN_PX


def spectrum(marks: Sequence[Mark], asked: Window | None, width_px: int) -> SpectrumPanel | None:
    if not marks:
        return None
    whole = Window.around([edge for mark in marks for edge in mark.edges_mhz])
    window = asked.within(whole) if asked else whole
    moves = [
        Move("+", "+", _("Zoom in"), _address(window.part(0.3, 0.7))),
        Move("-", "−", _("Zoom out"), _address(window.part(-0.75, 1.75).within(whole))),
        Move("ArrowLeft", "←", _("Lower frequencies"), _address(window.part(-0.4, 0.6))),
        Move("ArrowRight", "→", _("Higher frequencies"), _address(window.part(0.4, 1.4))),
        Move("0", _("Whole site"), _("Whole site"), _address(whole)),
    ]
    width_px = min(max(width_px, NARROWEST_PX), WIDEST_PX)
    picture = SpectrumPicture(marks, window, width_px, _address).drawn()
    return SpectrumPanel(picture, window, moves, _bands(marks))


def _address(window: Window) -> str:
    return f"?{urlencode(window.query)}#spectrum"


def _bands(marks: Sequence[Mark]) -> list[Band]:
    """The radios, parted at the widest gaps between them."""
    radios = [mark for mark in marks if mark.lane != "products"]
    gaps = [
        (higher.frequency_mhz / lower.frequency_mhz, place)
        for place, (lower, higher) in enumerate(pairwise(radios), start=1)
    ]
    cuts = [place for ratio, place in sorted(gaps)[1 - _MOST_BANDS :] if ratio > _BAND_GAP]
    bounds = pairwise([0, *sorted(cuts), len(radios)])
    return [_band(radios[start:end]) for start, end in bounds] if cuts else []


def _band(radios: list[Mark]) -> Band:
    ends_mhz = radios[0].frequency_mhz, radios[-1].frequency_mhz
    ends = (figure_text(f"{mhz:.0f}" if mhz >= 30 else f"{mhz:.3g}") for mhz in ends_mhz)
    return Band(
        "–".join(dict.fromkeys(ends)),
        sum(mark.lane == "channels" and mark.state == "incompatible" for mark in radios),
        _address(Window.around([edge for mark in radios for edge in mark.edges_mhz])),
    )
