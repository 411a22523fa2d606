"""The active stages in which signals mix: an output stage, and the receiver itself."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from compute.lazy import cached_property
from compute.methods.field.emitters import HIGHEST_ORDER, Emitters
from compute.methods.field.level_budget import BEST, LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.methods.field.victim import VictimReceiver
from compute.physics.mixing import above_two_tones_db, high_order_weight_db
from compute.products.summing import patterns_of, ranked_signals
from compute.typical import figures
from compute.units import DBM_PER_DBW, Floats, Ints

# By order: the product of two tones that an intercept point or a conversion loss speaks of.
_MEASURED = {2: (1, 1), 3: (2, 1), 5: (3, 2)}


class Gains:
    """By case, stage and signal: the level above the stage's reference."""

    def __init__(self, gain_db: Floats) -> None:
        self.db, self.same_in_all_cases = gain_db, bool((gain_db == gain_db[:1]).all())
        self._ranked: dict[int, tuple[Floats, NDArray[np.int32]]] = {}

    def ranked(self, case: int) -> tuple[Floats, NDArray[np.int32]]:
        case = BEST if self.same_in_all_cases else case
        if case not in self._ranked:
            self._ranked[case] = ranked_signals(self.db[case])
        return self._ranked[case]


class Mixer(ABC):
    """Stages of one kind. A product in one is `product_dbw` + `conversion` + its weight.

    `reference`, `conversion` and `way_out` have an entry for each stage. `own` is the carrier that
    is in every product of a stage, or −1.
    """

    mechanism: ClassVar[str]
    orders: tuple[int, ...]
    own: Ints
    gains: Gains
    reference: LevelBudget
    conversion: LevelBudget
    way_out: LevelBudget
    # What each order beyond the third adds to a product's weight.
    per_order_db: float = 0
    # The highest order in which a noise-like carrier mixes with itself, as in A + B − B.
    self_mixing_up_to: ClassVar[int] = 0

    @abstractmethod
    def level(self, stage: Ints, signal: Ints) -> LevelBudget:
        """Signals where they mix, pair by pair."""

    @staticmethod
    @abstractmethod
    def series_weight_db(multiples: tuple[int, ...]) -> float: ...

    def weight_db(self, multiples: tuple[int, ...]) -> float:
        return self.series_weight_db(multiples) + max(sum(multiples) - 3, 0) * self.per_order_db

    @cached_property
    def weights_db(self) -> Floats:
        """For each of the patterns of its orders."""
        series_db, beyond_third = _series_weights_db(self.series_weight_db, self.orders)
        return series_db + beyond_third * self.per_order_db

    def name(self, stage: int) -> str | None:
        """What a finding gives as `mixes_in`."""
        return None


class OutputStages(Mixer):
    """A transmitter's own carrier, and one or two others that come in by its antenna."""

    mechanism = "transmitter_intermod"
    orders = (2, 3, 5)
    # Its own carrier drives it hard, so the conversion loss stands for all orders on one frequency.
    self_mixing_up_to = 3

    def __init__(self, victim: VictimReceiver, shared: "SharedGains") -> None:
        self._emitters = emitters = victim.emitters
        self.own, self.gains, self.reference = (
            emitters.every,
            shared.in_output_stages,
            emitters.power,
        )
        self.conversion = emitters.conversion
        self.way_out = victim.way_from_output_stage

    def level(self, stage: Ints, signal: Ints) -> LevelBudget:
        return self._emitters.entering(stage, signal)

    @staticmethod
    def series_weight_db(multiples: tuple[int, ...]) -> float:
        return above_two_tones_db(multiples) - above_two_tones_db(_MEASURED[sum(multiples)])

    def name(self, stage: int) -> str:
        return self._emitters.scene.ids[stage]


class FrontEnd(Mixer):
    """The receiver behind its preselector: order 2 by its IIP2, or orders from 3 by its IIP3."""

    mechanism = "receiver_intermod"
    self_mixing_up_to = HIGHEST_ORDER

    def __init__(self, victim: VictimReceiver, lowest_order: int) -> None:
        self.orders = (2,) if lowest_order == 2 else tuple(range(3, HIGHEST_ORDER + 1))
        # The intercept point has taken (D + S − N)/2 for each order already, so D drops out.
        self.per_order_db = (victim.sensitivity_dbw - victim.own_noise_dbw) / 2
        self._behind = victim.behind_preselector
        self.own, self.reference = np.array([-1]), _intercept(victim, lowest_order)
        self.gains = Gains((self._behind.total - self.reference.total)[:, None])
        self.conversion = self.way_out = LevelBudget.of("conversion", 0)

    def level(self, stage: Ints, signal: Ints) -> LevelBudget:
        return self._behind[signal]

    @staticmethod
    def series_weight_db(multiples: tuple[int, ...]) -> float:
        if sum(multiples) == 2:
            return above_two_tones_db(multiples) - above_two_tones_db(_MEASURED[2])
        return high_order_weight_db(multiples, 0)


@cache
def _series_weights_db(
    weight_db: Callable[[tuple[int, ...]], float], orders: tuple[int, ...]
) -> tuple[Floats, Ints]:
    """For each pattern of these orders, with how far its order is beyond the third."""
    patterns = patterns_of(orders)
    weights_db = np.array([weight_db(tuple(pattern)) for pattern in patterns.tolist()], float)
    return weights_db, np.maximum(patterns.sum(axis=1) - 3, 0)


def _intercept(victim: VictimReceiver, order: int) -> LevelBudget:
    """As given; else two signals at sensitivity + range make a product equal to the noise."""
    field = f"iip{order}_dbm"
    if figures.is_real(victim.receiver, field):
        return LevelBudget.of("intercept", getattr(victim.receiver, field) - DBM_PER_DBW)
    by_range = victim.range(Unknown.INTERMOD_RANGE).only
    top_dbw = victim.sensitivity_dbw - by_range.db
    intercept_dbw = (order * top_dbw - victim.own_noise_dbw) / (order - 1)
    return LevelBudget.of("intercept", intercept_dbw, by_range.unknown, by_range.figure)


class SharedGains:
    """The levels in output stages and antennas, which are the same for every receiver."""

    def __init__(self, emitters: Emitters) -> None:
        self._emitters, self._lock = emitters, threading.Lock()

    @cached_property
    def in_output_stages(self) -> Gains:
        # This takes seconds on a large site, so other threads wait for it rather than repeat it.
        with self._lock:
            return self._in_output_stages

    @cached_property
    def _in_output_stages(self) -> Gains:
        return Gains(output_gains_db(self._emitters, self._emitters.every, self._emitters.every))


def output_gains_db(emitters: Emitters, mixers: Ints, others: Ints) -> Floats:
    """By case, stage and signal. No transmitter enters itself."""
    gain_db = emitters.entering_dbw(mixers, others)
    gain_db -= emitters.power.total[BEST, mixers, None]
    gain_db[:, mixers[:, None] == others] = -np.inf
    return gain_db
