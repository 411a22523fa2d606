"""What the field estimate needs of all the transmitters, laid out once for all receivers."""

from collections.abc import Iterable
from copy import copy

import numpy as np

from compute.lazy import cached_property
from compute.methods.field import assumed_levels, stop_bands
from compute.methods.field.inside_transmitters import InsideTransmitters
from compute.methods.field.isolation import coupling
from compute.methods.field.level_budget import CASES, KNOWN, NOTHING, LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.physics import envelopes
from compute.physics.coupling_rules import CouplingRules
from compute.physics.geometry import PATHS_AT_ONCE
from compute.physics.paths import Paths
from compute.physics.scene import Scene, signal_width_hz
from compute.products.sum_shapes import Spectrum, SumSignals
from compute.products.summing import spectrum_of
from compute.typical import cellular, figures
from compute.units import Flags, Floats, Ints

HIGHEST_ORDER = 7


class Emitters:
    """The transmitting side of the field estimate, computed once for all receivers.

    It takes the scene of a site that `completed_site` has filled in, and the coupling rules. It
    gives each transmitter's width and filter losses, and the level of its carrier at its
    antenna. Every array and level budget has an entry for each transmitter.
    """

    def __init__(self, scene: Scene, rules: CouplingRules) -> None:
        self.scene, self.rules = scene, rules
        transmitters = scene.transmitters
        self.every: Ints = np.arange(len(transmitters))
        given_hz = np.array([signal_width_hz(t) for t in transmitters], dtype=np.int64)
        self.lacks_width: Flags = given_hz == 0
        self.width_hz: Ints = np.where(self.lacks_width, figures.STAND_IN_WIDTH_HZ, given_hz)
        self._has_unlisted_filters = self._flags("filters" in t.unknown for t in transmitters)
        # One of unknown power is never heard, so its figure only keeps NaN out of the sums.
        self.power = LevelBudget.of("power", np.nan_to_num(scene.power_dbw))
        # Only carriers span an assumed power. What a transmitter makes has spans of its own.
        self.carrier_power = assumed_levels.carrier_power(scene)
        self.feeder = assumed_levels.transmit_feeders(scene)
        self.inside = InsideTransmitters(scene, self.width_hz)

    @cached_property
    def edges_hz(self) -> tuple[Floats, Floats]:
        """Filters act where a carrier's power is, not on its skirts."""
        frequency_hz = self.scene.frequency_hz
        return frequency_hz - self.width_hz / 2, frequency_hz + self.width_hz / 2

    def filters(self, transmitter: Ints, low_hz: Floats, high_hz: Floats) -> LevelBudget:
        """The least that a band loses in each of these transmitters' filters, listed or not."""
        level_budget = NOTHING
        if self.scene.chains:
            level_budget = stop_bands.transmit_filters(self.scene, transmitter, low_hz, high_hz)
        if not (fitted := self._has_unlisted_filters[transmitter]).any():
            return level_budget
        tuned_hz = self.scene.frequency_hz[transmitter].astype(float)
        nearest_hz = np.clip(tuned_hz, low_hz, high_hz)
        loss_db = figures.band_pass_db(tuned_hz, self.width_hz[transmitter], nearest_hz, fitted)
        unknown = Unknown.TRANSMIT_FILTERS.number(fitted, transmitter)
        return level_budget + LevelBudget.loss(
            "unlisted_transmit_filter", loss_db, unknown, nearest_hz
        )

    @cached_property
    def sent(self) -> LevelBudget:
        """Each carrier behind its own filters."""
        return self.carrier_power + LevelBudget.loss(
            "transmit_filter", self.scene.filter_loss(self.every, *self.edges_hz).loss_db
        )

    @cached_property
    def at_antennas(self) -> LevelBudget:
        """Each carrier behind its filters, listed or not, and its feeder."""
        return self.carrier_power + self.filters(self.every, *self.edges_hz) + self.feeder

    @cached_property
    def spectrum(self) -> Spectrum:
        return spectrum_of(self.scene.frequency_hz, self.width_hz, self.envelope_db)

    @cached_property
    def conversion(self) -> LevelBudget:
        """Each output stage's conversion loss. An assumed one is its typical figure."""
        given_db, is_unknown = (
            self.scene.output_stages.conversion_loss_db,
            ~self._real("conversion_loss_db"),
        )
        best_db, _, worst_db = figures.CONVERSION_LOSS_DB
        spanned_db = [np.maximum(given_db, best_db), given_db, np.minimum(given_db, worst_db)]
        unknown = Unknown.CONVERSION_LOSS.number(is_unknown, self.every)
        return LevelBudget.loss("conversion", np.where(is_unknown, spanned_db, given_db), unknown)

    @cached_property
    def spurs(self) -> tuple[Ints, Ints, Floats]:
        """The transmitter, frequency and attenuation of every measured spur."""
        listed = [
            (index, round(spur.frequency_mhz * 1e6), abs(spur.attenuation_db))
            for index, transmitter in enumerate(self.scene.transmitters)
            for spur in transmitter.spurs or ()
        ]
        transmitter, frequency_hz, loss_db = np.reshape(listed, (-1, 3)).T
        return transmitter.astype(np.int64), frequency_hz.astype(np.int64), loss_db

    @cached_property
    def noise_likeness(self) -> Floats:
        return envelopes.noise_likeness(self.scene.transmitters, self.width_hz)

    @cached_property
    def envelope_db(self) -> Floats:
        return envelopes.envelope_db(self.noise_likeness, HIGHEST_ORDER)

    @cached_property
    def alone_db(self) -> Floats:
        return envelopes.alone_db(self.noise_likeness)

    def signals(self, present: Flags) -> SumSignals:
        """The carriers as the kernels take them."""
        frequency_hz = self.scene.frequency_hz
        return SumSignals(frequency_hz, self.width_hz, self.envelope_db, self.alone_db, present)

    def take_paths_of(self, other: "Emitters") -> None:
        """Spares laying out the paths between transmitters again, where only powers differ."""
        self._between = other._between

    def retuned(self, scene: Scene) -> "Emitters":
        """For the same transmitters on other frequencies."""
        emitters = copy(self)
        emitters.inside = self.inside.retuned(scene)
        emitters.scene, scene.output_stages = scene, self.scene.output_stages
        for name in ("edges_hz", "_isolator", "sent", "at_antennas", "spectrum", "_between"):
            vars(emitters).pop(name, None)
        return emitters

    def entering(self, mixer: Ints, other: Ints) -> LevelBudget:
        """The carriers of `other` in the output stages of `mixer`, pair by pair."""
        loss_db, unknown = self._between
        path = LevelBudget.loss("coupling", loss_db[:, mixer, other], unknown[mixer, other])
        return self._entering_by(path, mixer, other)

    def entering_dbw(self, mixers: Ints, others: Ints) -> Floats:
        """The levels alone, by case, mixer and other, without laying out any further paths."""
        is_whole = len(mixers) == len(others) == len(self.every)
        loss_db = (self._between if is_whole else self._paths(mixers, others))[0]
        level_dbw, at_once = np.empty_like(loss_db), max(PATHS_AT_ONCE // len(others), 1)
        for rows in (slice(start, start + at_once) for start in range(0, len(mixers), at_once)):
            path = LevelBudget.loss("coupling", loss_db[:, rows].reshape(len(CASES), -1))
            mixer, other = np.repeat(mixers[rows], len(others)), np.tile(others, len(mixers[rows]))
            level = self._entering_by(path, mixer, other)
            level_dbw[:, rows] = level.total.reshape(len(CASES), -1, len(others))
        return level_dbw

    def _entering_by(self, path: LevelBudget, mixer: Ints, other: Ints) -> LevelBudget:
        low_hz, high_hz = self.edges_hz
        apart = self.scene.antenna[mixer] != self.scene.antenna[other]
        return (
            self.sent[other]
            + self.feeder[other] * apart
            + path
            + self.feeder[mixer] * apart
            + self.filters(mixer, low_hz[other], high_hz[other])
            + self.inside.band_filter(mixer, low_hz[other], high_hz[other])
            + self._isolator[mixer]
        )

    @cached_property
    def _between(self) -> tuple[Floats, Ints]:
        return self._paths(self.every, self.every)

    def _paths(self, mixers: Ints, others: Ints) -> tuple[Floats, Ints]:
        """The loss to each mixer (a row) from the others, and which values are unknown."""
        scene, shape = self.scene, (len(mixers), len(others))
        loss_db, unknown = np.empty((len(CASES), *shape)), np.empty(shape, np.int64)
        paths_to: dict[str, Paths] = {}
        for row in np.argsort(scene.antenna[mixers], kind="stable").tolist():
            index = mixers.item(row)
            own = scene.transmitters[index]
            if (paths := paths_to.get(own.antenna)) is None:
                paths = Paths(scene, own.antenna, self.rules, scene.frequency_hz)
                paths_to = {own.antenna: paths}
            # A retuned transmitter's record still has its old frequency.
            path = coupling(paths, scene.frequency_hz, scene.frequency_hz.item(index))[others].only
            loss_db[:, row], unknown[row] = -path.db, path.unknown
            # A port isolation bounds an unknown combiner, unless there is a duplexer branch.
            port_db = None if own.duplexer_branch else paths.antenna.port_isolation_db
            assumed_db = np.minimum(
                figures.SHARED_ANTENNA_DB, np.inf if port_db is None else port_db
            )
            is_given, shared = figures.is_real(own, "combiner_isolation_db"), paths.shared[others]
            loss_db[:, row, shared] = own.combiner_isolation_db if is_given else assumed_db
            unknown[row, shared] = KNOWN if is_given else Unknown.COMBINER.number(True, index)
        return loss_db, unknown

    @cached_property
    def _isolator(self) -> LevelBudget:
        transmitters = self.scene.transmitters
        given_db = np.array([t.isolator_db or 0 for t in transmitters], dtype=float)
        may_be_fitted = self._has_unlisted_filters | (given_db > 0)
        built_in = self.inside.is_base_station * ~self._real("isolator_db")
        is_unknown = may_be_fitted & ~self._real("isolator_db")
        loss_db = np.where(is_unknown, figures.ISOLATOR_DB, given_db)
        loss_db = np.maximum(loss_db, cellular.ISOLATOR_DB * built_in)
        unknown = Unknown.ISOLATOR.number(is_unknown | (built_in > 0), self.every)
        return LevelBudget.loss("isolator", loss_db, unknown)

    def _real(self, field: str) -> Flags:
        return self._flags(figures.is_real(t, field) for t in self.scene.transmitters)

    @staticmethod
    def _flags(values: Iterable[object]) -> Flags:
        return np.array([bool(value) for value in values], dtype=bool)
