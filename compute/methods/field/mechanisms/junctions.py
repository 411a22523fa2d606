"""Passive intermodulation in antennas."""

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.emitters import Emitters
from compute.methods.field.level_budget import LevelBudget
from compute.methods.field.mechanisms.mixers import Gains, Mixer
from compute.methods.field.unknowns import Unknown
from compute.methods.field.victim import VictimReceiver
from compute.physics.mixing import above_two_tones_db, multinomial
from compute.typical import figures
from compute.units import Ints, to_dbw

_PIM_TEST_CARRIER_DBW = to_dbw(20)
# A junction's fifth order lies about this far below its third.
_PIM_FIFTH_ORDER_DB = -15


class Junctions(Mixer):
    """The carriers on one antenna. The product is born behind their filters, in the channel."""

    mechanism = "passive_intermod"
    orders = (3, 5)

    def __init__(self, victim: VictimReceiver) -> None:
        shared = victim.scene.derived(_Shared, lambda: _Shared(victim.emitters))
        self._emitters, first = victim.emitters, shared.first_on_antennas
        self.first, antenna = first, victim.scene.antenna[first]
        self._antennas = [victim.scene.antennas.records[index] for index in antenna]
        self.own, self.gains = np.full(len(first), -1), shared.in_antennas
        self.reference = LevelBudget.of("test_carrier", np.full(len(first), _PIM_TEST_CARRIER_DBW))
        is_real = np.array([figures.is_real(record, "pim_dbc") for record in self._antennas], bool)
        given_dbc = np.array([-abs(record.pim_dbc or 0) for record in self._antennas])
        pim_dbc = np.where(is_real, given_dbc, figures.PASSIVE_INTERMOD_DBC)
        self.conversion = LevelBudget.of(
            "pim", pim_dbc, Unknown.PASSIVE_INTERMOD.number(~is_real, antenna)
        )
        self.way_out = victim.way_from_antenna[first]

    def level(self, stage: Ints, signal: Ints) -> LevelBudget:
        return self._emitters.sent[signal] + self._emitters.feeder[signal]

    @staticmethod
    def series_weight_db(multiples: tuple[int, ...]) -> float:
        if sum(multiples) == 3:
            return above_two_tones_db(multiples)
        return _PIM_FIFTH_ORDER_DB + 2 * to_dbw(multinomial(multiples) / multinomial((3, 2)))

    def name(self, stage: int) -> str:
        return self._antennas[stage].id


class _Shared:
    def __init__(self, emitters: Emitters) -> None:
        self._emitters = emitters

    @cached_property
    def first_on_antennas(self) -> Ints:
        """One transmitter of each antenna that carries several."""
        _, first, count = np.unique(
            self._emitters.scene.antenna, return_index=True, return_counts=True
        )
        return first[count > 1]

    @cached_property
    def in_antennas(self) -> Gains:
        emitters, antenna = self._emitters, self._emitters.scene.antenna
        is_on_it = antenna == antenna[self.first_on_antennas, None]
        gain_db = (emitters.sent + emitters.feeder).total - _PIM_TEST_CARRIER_DBW
        return Gains(np.where(is_on_it, gain_db[:, None], -np.inf))
