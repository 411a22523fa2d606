"""One receiver on the mast: its noise, and the ways by which anything reaches it."""

import numpy as np

from compute.lazy import cached_property
from compute.methods.field import assumed_levels, stop_bands
from compute.methods.field.emitters import Emitters
from compute.methods.field.front_filter import FrontFilter
from compute.methods.field.isolation import coupling, coupling_rows
from compute.methods.field.level_budget import NOTHING, WORST, LevelBudget
from compute.methods.field.unknowns import PLACES, Unknown
from compute.physics import noise
from compute.physics.coupling import Exposure
from compute.physics.filters import fitted_loss_db
from compute.physics.scene import signal_width_hz
from compute.results.budget import BudgetRow
from compute.typical import figures, ranges
from compute.typical.cases import by_case
from compute.units import Flags, Floats, Ints, to_dbw, to_watts

# By case: a transmitter that keeps in step is silent, and at worst it has slipped.
_IN_STEP_DB = by_case(300, 300, 0)


class VictimReceiver:
    """The receiver under study: its noise, and the losses on each way to its socket.

    It takes the site's `Emitters` and the receiver's `Exposure`. It gives `noise_dbw`, and the
    level budgets from which the mechanisms are computed, such as `carrier` and `way_in`. Each
    budget has an entry for every transmitter, heard or not. Those that `may_slip` are TDD
    stations that are heard in the worst case alone.
    """

    def __init__(self, emitters: Emitters, exposure: Exposure, may_slip: Flags) -> None:
        self.may_slip, self.front_filter = may_slip, FrontFilter(exposure, emitters.edges_hz)
        self.emitters, self.exposure = emitters, exposure
        self.scene, self.receiver = exposure.scene, exposure.receiver
        self.bandwidth_hz = signal_width_hz(self.receiver) or figures.STAND_IN_WIDTH_HZ
        self._feeder = assumed_levels.receive_feeder(self.receiver)

    @cached_property
    def own_noise_dbw(self) -> float:
        return noise.own_noise_dbw(self.receiver, self.bandwidth_hz)

    @cached_property
    def noise_dbw(self) -> float:
        """N: its own noise, and the ambient noise that the feeder and the filters let in."""
        return noise.total_noise_dbw(self.receiver, self.bandwidth_hz)

    @cached_property
    def insertion_db(self) -> float:
        """The sensitivity that fitted parts cost. They weaken the ambient noise too."""
        if not (loss_db := fitted_loss_db(self.receiver)):
            return 0.0
        own_w, noise_w = to_watts(self.own_noise_dbw), to_watts(self.noise_dbw)
        # Both noises, referred to the antenna's side of the parts: with them, and without.
        ambient_w = noise_w - own_w
        return to_dbw(noise_w / (own_w / to_watts(loss_db) + ambient_w))

    @property
    def sensitivity_dbw(self) -> float:
        return noise.sensitivity_dbw(self.receiver, self.bandwidth_hz)

    def range(self, kind: Unknown) -> LevelBudget:
        """One of its ranges, or its selectivity, as a loss."""
        field = PLACES[kind].field
        if figures.is_real(self.receiver, field):
            return LevelBudget.loss(field.removesuffix("_db"), getattr(self.receiver, field))
        loss_db = ranges.range_db(self.receiver, field)
        return LevelBudget.loss(field.removesuffix("_db"), loss_db, kind.number(True))

    @cached_property
    def carrier(self) -> LevelBudget:
        """Each carrier at the receiver's socket."""
        emitters = self.emitters
        return (
            emitters.at_antennas
            + self.carrier_coupling
            + self._inward(emitters.every, *emitters.edges_hz)
        )

    @cached_property
    def carrier_coupling(self) -> LevelBudget:
        return coupling(self.exposure, self.scene.frequency_hz, self.receiver.frequency_hz)

    @cached_property
    def channel_coupling(self) -> LevelBudget:
        return coupling(self.exposure.channel_paths, self._tuned_hz, self.receiver.frequency_hz)

    def coupling_rows(self, index: int, whole: BudgetRow, in_channel: bool) -> list[BudgetRow]:
        """The terms of one transmitter's coupling, in the channel or at its carrier."""
        if in_channel:
            return coupling_rows(self.exposure.channel_paths, self._tuned_hz, index, whole)
        return coupling_rows(self.exposure, self.scene.frequency_hz, index, whole)

    @cached_property
    def way_in(self) -> LevelBudget:
        """From each transmitter's output to the socket, inside the channel."""
        emitters, band_hz = self.emitters, self._channel_hz
        outward = emitters.filters(emitters.every, *band_hz) + emitters.feeder
        return outward + self.channel_coupling + self._inward(emitters.every, *band_hz)

    @cached_property
    def way_from_own_antenna(self) -> LevelBudget:
        """From the receiver's antenna to the socket, inside the channel."""
        return self._feeder + self._filters(*self._channel_hz)

    def heard_in(self, case: int) -> Flags:
        return self.exposure.heard if case == WORST else self.exposure.heard & ~self.may_slip

    @cached_property
    def way_from_output_stage(self) -> LevelBudget:
        """`way_in` for what is made ahead of a base station's band filter."""
        return (
            self.emitters.inside.band_filter(self.emitters.every, *self._channel_hz) + self.way_in
        )

    @cached_property
    def at_first_stage(self) -> LevelBudget:
        """Each carrier where it may do damage."""
        return self.carrier + self.front_filter.against_damage

    @cached_property
    def behind_preselector(self) -> LevelBudget:
        return self.carrier + self.front_filter.ahead_of_mixing

    def carrier_way(self, transmitter: Ints, low_hz: Floats, high_hz: Floats) -> LevelBudget:
        """From these transmitters' outputs to the socket, for a part of each one's carrier."""
        return (
            self.emitters.filters(transmitter, low_hz, high_hz)
            + self.emitters.feeder[transmitter]
            + self.carrier_coupling[transmitter]
            + self._inward(transmitter, low_hz, high_hz)
        )

    def _inward(self, transmitter: Ints, low_hz: Floats, high_hz: Floats) -> LevelBudget:
        """From its antenna to the socket, for a band of each of these transmitters."""
        level_budget = self._feeder + self._filters(low_hz, high_hz)
        if np.count_nonzero(may_slip := self.may_slip[transmitter]):
            level_budget += LevelBudget.loss("in_step", _IN_STEP_DB * may_slip)
        if np.count_nonzero(
            twice_db := self.exposure.counted_twice_db(transmitter, low_hz, high_hz)
        ):
            return level_budget + LevelBudget.of("duplexer_once", twice_db)
        return level_budget

    def _filters(self, low_hz: Floats, high_hz: Floats) -> LevelBudget:
        receiver, tuned_hz = self.receiver, np.array(float(self.receiver.frequency_hz))
        level_budget = NOTHING
        if receiver.filters:
            level_budget = stop_bands.receive_filters(receiver, low_hz, high_hz)
        if "filters" not in receiver.unknown:
            return level_budget
        nearest_hz, width_hz = np.clip(tuned_hz, low_hz, high_hz), np.array(self.bandwidth_hz)
        loss_db = figures.band_pass_db(tuned_hz, width_hz, nearest_hz, np.array(True))
        unknown = Unknown.RECEIVE_FILTERS.number(True)
        return level_budget + LevelBudget.loss(
            "unlisted_receive_filter", loss_db, unknown, nearest_hz
        )

    @cached_property
    def _tuned_hz(self) -> Ints:
        return np.full_like(self.scene.frequency_hz, self.receiver.frequency_hz)

    @cached_property
    def _channel_hz(self) -> tuple[Floats, Floats]:
        tuned_hz = self._tuned_hz.astype(float)
        return tuned_hz - self.bandwidth_hz / 2, tuned_hz + self.bandwidth_hz / 2
