"""The bars, what each loss is made of, and what to measure."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from assessments.presenting.loss_bars import bars_picture
from compute import Site
from compute.results.mechanisms import MECHANISMS
from compute.results.result import ReceiverResult, Result, ValueToMeasure
from compute.results.wording import losses
from compute.units import NOTICEABLE_LOSS_DB
from core.web import svg

_SHARE_PX, _SHARE_HEIGHT_PX = 50, 8
_MOST_COMPOSITIONS = 10


class Share(NamedTuple):
    name: str
    percent: int
    picture: SafeString
    address: str | None


class Composition(NamedTuple):
    receiver: ReceiverResult
    by_mechanism: list[Share]
    by_transmitter: list[Share]


class MeasurementAdvice(NamedTuple):
    sentence: str
    typical: str
    receivers: list[str]


class EstimateSections(NamedTuple):
    """`more_compositions` counts the receivers whose noticeable loss is not broken down here."""

    bars: SafeString
    compositions: list[Composition]
    more_compositions: int
    needs: list[MeasurementAdvice]
    needs_are_conditions: bool
    caveat: str


def estimate_sections(
    site: Site,
    result: Result,
    receivers: Sequence[ReceiverResult],
    links: Links,
    width_px: int,
    most_shares: int,
) -> EstimateSections:
    """For these receivers of a field estimate."""
    harmed = [r for r in receivers if r["loss_db"]["typical"] >= NOTICEABLE_LOSS_DB]
    return EstimateSections(
        bars_picture(site, receivers, links, width_px),
        [_composition(receiver, links, most_shares) for receiver in harmed[:_MOST_COMPOSITIONS]],
        len(harmed[_MOST_COMPOSITIONS:]),
        needs(result["to_measure"]),
        losses.states_conditions(result),
        _(losses.MEASURING_CAVEAT),
    )


def needs(to_measure: Sequence[ValueToMeasure]) -> list[MeasurementAdvice]:
    return [
        MeasurementAdvice(
            losses.need_sentence(wanted).render(_),
            losses.typical_sentence(wanted).render(_),
            wanted["receivers"],
        )
        for wanted in to_measure
    ]


def _composition(receiver: ReceiverResult, links: Links, most: int) -> Composition:
    mechanisms = islice(receiver["share_by_mechanism"].items(), most)
    transmitters = islice(receiver["share_by_transmitter"].items(), most)
    return Composition(
        receiver,
        [_share(_(MECHANISMS[code].name), part, None) for code, part in mechanisms],
        [_share(name, part, links.pair(receiver["id"], name)) for name, part in transmitters],
    )


def _share(name: str, part: float, address: str | None) -> Share:
    percent = round(100 * part)
    boxes = [
        svg.box(0, 0, _SHARE_PX, _SHARE_HEIGHT_PX, svg.GRID),
        svg.box(0, 0, _SHARE_PX * part, _SHARE_HEIGHT_PX, svg.BLUE),
    ]
    return Share(
        name, percent, svg.picture(_SHARE_PX, _SHARE_HEIGHT_PX, f"{percent} %", boxes), address
    )
