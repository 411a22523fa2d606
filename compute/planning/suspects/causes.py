"""Each possible cause, with what an observer would see of it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from compute.methods.course.channels import image_hz
from compute.methods.field.estimate import Estimate
from compute.methods.field.level_budget import TYPICAL, WORST
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.victim import VictimReceiver
from compute.planning.suspects.request import Occasion
from compute.planning.suspects.sources import Stranger
from compute.results.result import Cases, Finding
from compute.units import reported, to_hz

_MADE_IN_THE_RECEIVER = ("blocking", "spurious_channel", "receiver_intermod")
_BROAD = ("blocking", "transmitter_noise")
# Blocking by the oscillator's noise follows the carrier; blocking by compression goes faster.
_BLOCKING_SLOPES = (1, 2)
# A spurious channel other than the image and the IF may take a harmonic of the carrier.
_SPURIOUS_SLOPES = (1, 2, 3)


@dataclass(frozen=True, eq=False)
class Cause:
    """A cause that needs an unknown transmitter has a `stranger`, and no levels or widths.

    `slopes` are the dB by which it may fall for each dB of attenuation. `in_receiver` is None
    where it could arise on either side of the socket. `widths_hz` are its least and its full width.
    """

    finding: Finding
    slopes: tuple[int, ...]
    in_receiver: bool | None
    levels_dbw: Cases | None = None
    widths_hz: tuple[float, float] | None = None
    stranger: Stranger | None = None

    @property
    def mechanism(self) -> str:
        return self.finding["mechanism"]

    @property
    def needs(self) -> list[str]:
        """The site's transmitters that must all be on."""
        return self.finding["transmitters"]

    @property
    def is_broad(self) -> bool:
        return self.mechanism in _BROAD

    def isolator_helps(self, transmitter: str) -> bool | None:
        """None where that cannot be told."""
        if transmitter not in self.needs:
            return False
        # An isolator passes a narrow band, so it may take something off a far emission too.
        if self.stranger or self.mechanism in ("harmonic", "spur"):
            return None
        return self.mechanism == "transmitter_intermod" and self.finding["mixes_in"] == transmitter


def site_causes(estimate: Estimate, occasions: Iterable[Occasion]) -> list[Cause]:
    return [
        _cause(estimate.victim, found, entry)
        for found in (*estimate.singles, *_products(estimate, occasions))
        for entry in np.flatnonzero(np.isfinite(found.level_dbw).all(axis=0)).tolist()
    ]


def stranger_cause(stranger: Stranger) -> Cause:
    finding = Finding(mechanism=stranger["mechanism"], transmitters=stranger["transmitters"])
    if stranger["mechanism"] == "intermod":
        return Cause(finding, (1, stranger["order"]), in_receiver=None, stranger=stranger)
    is_off_channel = stranger["mechanism"] in ("image", "intermediate_frequency")
    return Cause(finding, (1,), in_receiver=is_off_channel, stranger=stranger)


def _products(estimate: Estimate, occasions: Iterable[Occasion]) -> Iterator[Contributions]:
    """The strongest of each mixer: of all transmitters, and of those that were never off.

    Each mixer is searched against the noise alone. In the estimate's own sum a strong cause hides
    weaker ones, which matter here as soon as the strong one is ruled out.
    """
    victim = estimate.victim
    heard = victim.exposure.heard
    off = [victim.scene.index[name] for o in occasions if o.heard for name in o.off]
    never_off = heard.copy()
    never_off[off] = False
    searches = []
    for present in (heard, never_off) if off else (heard,):
        for case in (TYPICAL, WORST):
            sums = [p.summed(case, present, estimate.noise_w) for p in estimate.products]
            searches.append(sums)
    for products, chosen in estimate.strongest_products(searches):
        yield products.contributions(chosen)


def _cause(victim: VictimReceiver, found: Contributions, entry: int) -> Cause:
    finding = found.finding(victim.scene, entry)
    best, typical, worst = map(reported, found.level_dbw[:, entry].tolist())
    multiples = finding.get("coefficients", [finding.get("order", 1)])
    parts_hz = [
        abs(multiple) * victim.emitters.width_hz.item(victim.scene.index[name])
        for name, multiple in zip(finding["transmitters"], multiples, strict=True)
    ]
    return Cause(
        finding,
        slopes=_slopes(victim, finding),
        in_receiver=found.mechanism in _MADE_IN_THE_RECEIVER,
        levels_dbw=Cases(best=min(best, typical), typical=typical, worst=max(worst, typical)),
        # Independent modulations seldom peak together, so most of a product is narrower.
        widths_hz=None if found.mechanism in _BROAD else (math.hypot(*parts_hz), sum(parts_hz)),
    )


def _slopes(victim: VictimReceiver, finding: Finding) -> tuple[int, ...]:
    if finding["mechanism"] == "receiver_intermod":
        return (finding["order"],)
    if finding["mechanism"] == "blocking":
        return _BLOCKING_SLOPES
    if finding["mechanism"] == "spurious_channel":
        linear_hz = (image_hz(victim.receiver), victim.receiver.if_hz)
        return (1,) if to_hz(finding["frequency_mhz"]) in linear_hz else _SPURIOUS_SLOPES
    return (1,)
