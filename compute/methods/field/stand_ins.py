"""Which of the estimate's levels rest on a typical figure that stands in for the site's data."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compute.methods.field.level_budget import KNOWN, LevelBudget
from compute.methods.field.unknowns import MODEL_ERRORS, Place, kind_of, place_of, record_of
from compute.physics.scene import Scene
from compute.units import Flags

# A stand-in that moves a level by less than this, from its best figure to its worst, is harmless.
MATTERS_FROM_DB = 1
# The typical case reads these as the site gives them, even where they are assumed.
_READ_AS_GIVEN = ("noise_floor", "power_dbw", "feeder_loss_db")


class StandIn(NamedTuple):
    """One kind of value that is not real data. `entries` marks the levels that rest on it.

    `numbers` are those of `unknowns.py`, one for each record that lacks the value.
    """

    place: Place
    entries: Flags
    numbers: list[int]

    def records(self, scene: Scene, receiver_id: str) -> list[str | list[str]]:
        return [record_of(number, scene, receiver_id) for number in self.numbers]


def stand_ins(level_budget: LevelBudget) -> Iterator[StandIn]:
    """The stand-ins that matter to these levels, term by term."""
    for term in level_budget.terms:
        if not np.count_nonzero(term.unknown != KNOWN):
            continue
        unknown = np.broadcast_to(term.unknown, len(level_budget))
        spread_db = np.ptp(level_budget.by_case(term.db), axis=0)
        matters = (unknown != KNOWN) & (spread_db >= MATTERS_FROM_DB)
        by_place: dict[Place, list[int]] = {}
        for number in np.unique(unknown[matters]).tolist():
            if kind_of(number) not in MODEL_ERRORS:
                by_place.setdefault(place_of(number), []).append(number)
        for place, numbers in by_place.items():
            if place.field not in _READ_AS_GIVEN:
                yield StandIn(place, matters & np.isin(unknown, numbers), numbers)
