"""What reaches one receiver from every transmitter (GOST R 55898, 5.2 to 5.4; course, 16 to 19)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compute.lazy import cached_property
from compute.physics.area import distant_paths, pairs_across_area
from compute.physics.coupling_rules import CouplingRules
from compute.physics.curves import Curve, curve_of
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, BandLoss, greatest_loss, least_loss
from compute.physics.paths import Paths
from compute.physics.scene import Scene, occupied_width_hz
from compute.physics.selectivity import detuning_rejection_db
from compute.results.budget import BudgetRow, subtotal, term
from compute.sitefile.models import Receiver
from compute.units import LIGHT_SPEED_M_PER_S, Flags, Floats, Ints

NEAR_FIELD_WAVELENGTHS = 10


class WantedFilters(NamedTuple):
    """What the wanted signal loses, in the three rows of `Exposure.filters_over`."""

    loss_db: Floats
    unknown_at_sender: bool = False
    unknown_at_receiver: bool = False


class Exposure(Paths):
    """The level of every transmitter's carrier at one receiver's input.

    It takes the scene, the receiver and the method's coupling rules. Every array has an entry for
    each transmitter. `unfiltered_dbw` is the power less both feeders and the coupling, and
    `input_dbw` is that less the filters, ahead of the preselector. `reaching` marks the
    transmitters that can interfere with this receiver, and `heard` those of them whose level is
    known.
    """

    def __init__(self, scene: Scene, receiver: Receiver, rules: CouplingRules) -> None:
        super().__init__(
            scene, receiver.antenna, rules, scene.frequency_hz, bool(receiver.duplexer_branch)
        )
        self.receiver = receiver
        self.offset_hz = scene.frequency_hz - receiver.frequency_hz
        self.unfiltered_dbw: Floats = (
            scene.power_dbw - scene.feeder_loss_db - receiver.feeder_loss_db - self.coupling_db
        )
        # A transmitter whose level is not known reaches the receiver, but no check can hear it.
        self.reaching = self._reaching()
        self.heard: Flags = self.reaching & ~np.isnan(self.unfiltered_dbw)

    @cached_property
    def input_dbw(self) -> Floats:
        return np.asarray(self.unfiltered_dbw - self.filters_db.sum(axis=0))

    @cached_property
    def preselector_db(self) -> Floats:
        return preselector_attenuation_db(self.receiver, self.scene.frequency_hz)

    @cached_property
    def filters_db(self) -> Floats:
        """The three rows of `filters_over`, for the whole of each emission."""
        scene = self.scene
        filters_db = np.zeros((3, len(scene.ids)))
        if self.has_filters:
            twice_db = self.counted_twice_db(np.arange(len(scene.ids)), *scene.emission_edges_hz)
            filters_db[:] = scene.carrier_filters.loss_db, self._own_filters.loss_db, -twice_db
        return filters_db

    @cached_property
    def beyond_filters(self) -> Flags:
        """Transmitters for which some filter was asked beyond the range in which it is known."""
        return self.scene.carrier_filters.unknown | self._own_filters.unknown

    @cached_property
    def _own_filters(self) -> BandLoss:
        receiver = self.receiver
        return least_loss(receiver.filters, *self.scene.emission_edges_hz, receiver.frequency_hz)

    @property
    def has_filters(self) -> bool:
        return bool(self.receiver.filters or self.scene.chains)

    @property
    def hears_planned(self) -> bool:
        return bool((self.reaching & self.scene.planned).any())

    @cached_property
    def near_field(self) -> Flags:
        """Pairs whose free-space coupling is only an estimate."""
        wavelength_m = LIGHT_SPEED_M_PER_S / self.scene.frequency_hz
        close = self.distance_m < NEAR_FIELD_WAVELENGTHS * wavelength_m
        return self.heard & self.radiated & close

    def detuning_db(self, who: Ints, response: Curve) -> Floats:
        """Φ of each of these transmitters, whose masks meet the IF response."""
        each = ((self.scene.masks[at], abs(self.offset_hz.item(at))) for at in who.tolist())
        return np.array([detuning_rejection_db(mask, response, hz) for mask, hz in each])

    def shared_band_hz(self, who: Ints, width_hz: Ints, window_hz: int) -> tuple[Floats, Floats]:
        """The edges within which each of these emissions meets a window around the channel."""
        carrier_hz, half_hz = self.scene.frequency_hz[who], width_hz[who] / 2
        low_hz = np.maximum(carrier_hz - half_hz, self.receiver.frequency_hz - window_hz / 2)
        return low_hz, np.minimum(carrier_hz + half_hz, self.receiver.frequency_hz + window_hz / 2)

    def filters_over(
        self, transmitter: Ints, low_hz: ArrayLike, high_hz: ArrayLike
    ) -> Floats | None:
        """Three rows for a band of each emission, which add up to the loss in filters.

        They are the transmitter's filters, the receiver's, and less what is counted twice.
        """
        if not len(transmitter) or not self.has_filters:
            return None
        low, high, _ = np.broadcast_arrays(low_hz, high_hz, transmitter)
        sent = self.scene.filter_loss(transmitter, low, high)
        received = least_loss(self.receiver.filters, low, high, self.receiver.frequency_hz)
        self.beyond_filters[transmitter[sent.unknown | received.unknown]] = True
        twice_db = self.counted_twice_db(transmitter, low, high)
        return np.array([sent.loss_db, received.loss_db, -twice_db])

    def counted_twice_db(self, transmitter: Ints, low_hz: Floats, high_hz: Floats) -> Floats:
        """A duplexer given both as branches and as a port isolation: the lesser of the two."""
        twice_db, shared = np.zeros(len(transmitter)), self.shared[transmitter]
        own_branch = self.receiver.duplexer_branch
        if shared.any() and (own_branch or self.scene.has_duplexer[transmitter].any()):
            who, band_hz = transmitter[shared], (low_hz[shared], high_hz[shared])
            sent = self.scene.filter_loss(who, *band_hz, only_kind="duplexer")
            received = least_loss(own_branch, *band_hz, self.receiver.frequency_hz)
            twice_db[shared] = np.fmin(sent.loss_db + received.loss_db, self.coupling_db[who])
        return twice_db

    @cached_property
    def channel_paths(self) -> Paths:
        """Noise, harmonics and products cross at the receiver's frequency, not their carrier's."""
        receiver = self.receiver
        tuned_hz = np.full_like(self.scene.frequency_hz, receiver.frequency_hz)
        behind_duplexer = bool(receiver.duplexer_branch)
        return Paths(self.scene, receiver.antenna, self.rules, tuned_hz, behind_duplexer)

    @cached_property
    def wanted_filters(self) -> WantedFilters:
        receiver, scene = self.receiver, self.scene
        sender = scene.index.get(receiver.correspondent or "")
        sent_chain = () if sender is None else scene.transmitters[sender].filters
        if not (sent_chain or receiver.filters):
            return WantedFilters(np.zeros(3))
        half_hz, tuned_hz = occupied_width_hz(receiver) / 2, receiver.frequency_hz
        sent_hz = tuned_hz if sender is None else scene.frequency_hz[sender]
        sent = greatest_loss(sent_chain, sent_hz - half_hz, sent_hz + half_hz, sent_hz)
        received = greatest_loss(receiver.filters, sent_hz - half_hz, sent_hz + half_hz, tuned_hz)
        loss_db = np.concatenate([sent.loss_db, received.loss_db, [0]])
        return WantedFilters(loss_db, bool(sent.unknown[0]), bool(received.unknown[0]))

    def budget(self, index: int, filters_db: Floats | None = None) -> list[BudgetRow]:
        """The path of one transmitter to the receiver's input, by default at its carrier."""
        formula, scene = self.rules.input_formula, self.scene
        filters_db = self.filters_db[:, index] if filters_db is None else filters_db
        sent_db, received_db, twice_db = filters_db
        rows = [
            term("power", scene.power_dbw[index], formula, unit="dBW"),
            *([term("transmit_filter", -sent_db)] if scene.transmitters[index].filters else []),
            term("transmit_feeder", -scene.feeder_loss_db[index], formula),
            *self.path_rows(index),
            term("receive_feeder", -self.receiver.feeder_loss_db, formula),
        ]
        if self.receiver.filters:
            rows.append(term("receive_filter", -received_db))
        if twice_db:
            rows.append(term("duplexer_once", -twice_db))
        input_dbw = self.unfiltered_dbw[index] - filters_db.sum()
        return [*rows, subtotal("input_level", input_dbw, formula)]

    def _reaching(self) -> Flags:
        reaching = np.ones(len(self.scene.ids), dtype=bool)
        if self.scene.site.area:
            reaching = ~distant_paths(self.scene, self.own_antenna)
            reaching |= pairs_across_area(self.scene, self.receiver)
        reaching[self.scene.simplex_groups.get(self.receiver.simplex_group or "", [])] = False
        if self.receiver.correspondent:
            reaching[self.scene.index[self.receiver.correspondent]] = False
        return reaching


def preselector_attenuation_db(receiver: Receiver, frequency_hz: Floats | Ints) -> Floats:
    """−H1 of GOST R 55898, Annex В. Without a preselector, nothing is credited."""
    if receiver.preselector is None:
        return np.zeros(len(frequency_hz))
    offset_hz = frequency_hz - receiver.preselector_centre_hz
    return curve_of(receiver.preselector.response).attenuation_db(offset_hz)


def preselector_is_mistuned(receiver: Receiver) -> bool:
    loss_db = preselector_attenuation_db(receiver, np.array([receiver.frequency_hz])).item()
    return loss_db > OWN_CHANNEL_LOSS_DB
