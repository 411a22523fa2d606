"""What a measure is, what it offers at each amount, and how dear each kind of change is."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from compute.planning.candidate import Candidate
from compute.planning.changes import SiteEdit
from compute.results.result import Note

Kind = Literal[
    "retune",
    "filter",
    "power",
    "isolation",
    "move",
    "turn",
    "tilt",
    "polarization",
    "isolator",
    "duplexer",
    "separate_antennas",
    "low_pim",
    "synchronize",
]

# An order of money and trouble, not prices: settings, then parts, then work on the mast.
COSTS: dict[Kind, float] = {
    "synchronize": 1,
    "power": 3,
    "tilt": 2,
    "turn": 2,
    "isolator": 3,
    "filter": 3,
    "duplexer": 5,
    "polarization": 6,
    "low_pim": 4,
    "move": 7,
    "retune": 8,
    "separate_antennas": 10,
    "isolation": 12,
}
# A frequency that is only planned has no licence or subscribers to change.
PLANNED_RETUNING_COST = 0
COST_OF_A_DB_OF_LINK, COST_OF_A_METRE = 1, 0.3
# What is fitted or set where the mechanism arises, and leaves the mast and the licences alone.
PARTS = ("filter", "isolator", "duplexer", "low_pim", "synchronize")


class Offer(NamedTuple):
    """One change. It takes `link_db` from the radio's own link, as `side_effects` explain."""

    changes: list[SiteEdit]
    note: Note
    link_db: float = 0
    side_effects: tuple[Note, ...] = ()
    rejection_db: float = 0
    moved_m: float = 0


class Measure(NamedTuple):
    """`key` tells equal measures. `transmitter` and `receiver` narrow the conflicts aimed at.

    `offers` run from little to much. A retuning has a `candidate`, which is swept if it has none.
    `needed_db` is the rejection that would take the conflict out of the receiver's sum.
    """

    kind: Kind
    key: tuple[object, ...]
    transmitter: str | None
    receiver: str | None
    offers: Sequence[Callable[[], Offer]] = ()
    candidate: Candidate | None = None
    needed_db: float | None = None

    def cost(self, offer: Offer) -> float:
        if self.candidate and all(radio.is_planned for radio in self.candidate.radios):
            return PLANNED_RETUNING_COST
        extent = COST_OF_A_DB_OF_LINK * offer.link_db + COST_OF_A_METRE * offer.moved_m
        return COSTS[self.kind] + extent


class RemedyTrial(NamedTuple):
    """A sized measure, the receivers that it should cure, and the burden that it should lift."""

    measure: Measure
    offer: Offer
    cures: int
    relief: float
    has_margin: bool = True

    @property
    def cost(self) -> float:
        return self.measure.cost(self.offer)


def tenths(value: float) -> str:
    return f"{round(value, 1):g}"
