"""Each possible cause, with what an observer would see of it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from compute.methods.field.estimate import Estimate
from compute.methods.field.level_budget import TYPICAL, WORST
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.victim import VictimReceiver
from compute.planning.suspects.landing import linear_channels_hz
from compute.planning.suspects.request import Occasion
from compute.planning.suspects.sources import Stranger
from compute.results.mechanisms import Mechanism, mechanism_of, width_multiples
from compute.results.result import Cases, Finding, is_product
from compute.units import reported, to_hz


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
    def description(self) -> Mechanism:
        return mechanism_of(self.finding)

    @property
    def needs(self) -> list[str]:
        """The site's transmitters that must all be on."""
        return self.finding["transmitters"]

    @property
    def is_broad(self) -> bool:
        return self.description.is_broadband

    @property
    def is_on_the_channel(self) -> bool:
        """A carrier that the channel itself takes in."""
        return self.description.arises_in == "overlap"

    def isolator_helps(self, transmitter: str) -> bool | None:
        """None where that cannot be told."""
        if transmitter not in self.needs:
            return False
        if self.stranger or self.description.isolator_may_help:
            return None
        mixes_there = self.finding.get("mixes_in", transmitter) == transmitter
        return "isolator" in self.description.helped_by and mixes_there


def site_causes(estimate: Estimate, occasions: Iterable[Occasion]) -> list[Cause]:
    return [
        _cause(estimate.victim, found, entry)
        for found in (*estimate.singles, *_products(estimate, occasions))
        for entry in np.flatnonzero(np.isfinite(found.level_dbw).all(axis=0)).tolist()
    ]


def stranger_cause(stranger: Stranger) -> Cause:
    finding = Finding(mechanism=stranger["mechanism"], transmitters=stranger["transmitters"])
    mechanism = mechanism_of(finding)
    slopes = mechanism.slopes(stranger["order"])
    return Cause(finding, slopes, mechanism.arises_in_receiver, stranger=stranger)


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
    searches, passive = [], []
    for present in (heard, never_off) if off else (heard,):
        for case in (TYPICAL, WORST):
            sums = [p.summed(case, present, estimate.noise_w) for p in estimate.products]
            searches.append(sums)
            if present.any():
                passive.append(estimate.junctions.summed(case, present, estimate.noise_w))
    for products, chosen in estimate.strongest_products(searches):
        yield products.contributions(chosen)
    yield from estimate.strongest_passive(passive)


def _cause(victim: VictimReceiver, found: Contributions, entry: int) -> Cause:
    finding = found.finding(victim.scene, entry)
    mechanism = mechanism_of(finding)
    best, typical, worst = map(reported, found.level_dbw[:, entry].tolist())
    multiples = width_multiples(finding) or [1]
    parts_hz = [
        multiple * victim.emitters.width_hz.item(victim.scene.index[name])
        for name, multiple in zip(finding["transmitters"], multiples, strict=True)
    ]
    return Cause(
        finding,
        slopes=_slopes(victim, finding),
        in_receiver=mechanism.arises_in_receiver,
        levels_dbw=Cases(best=min(best, typical), typical=typical, worst=max(worst, typical)),
        # Independent modulations seldom peak together, so most of a product is narrower.
        widths_hz=None if mechanism.is_broadband else (math.hypot(*parts_hz), sum(parts_hz)),
    )


def _slopes(victim: VictimReceiver, finding: Finding) -> tuple[int, ...]:
    mechanism, at_hz = mechanism_of(finding), to_hz(finding.get("frequency_mhz", 0))
    is_alone = len(finding["transmitters"]) == 1 and not is_product(finding)
    if is_alone and at_hz in linear_channels_hz(victim.receiver).values():
        return (1,)
    return mechanism.slopes(finding.get("order", 1))
