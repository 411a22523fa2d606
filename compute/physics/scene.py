"""A site laid out as columns, once, for all its receivers to share."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple, TypeVar, cast

import numpy as np

from compute.lazy import cached_property
from compute.physics.antennas.gains import AntennaColumns
from compute.physics.curves import Curve, curve_of
from compute.physics.filters import BandLoss, Chains, FilterReach
from compute.physics.mutual.radiators import Radiators
from compute.physics.output_stages import OutputStageFigures
from compute.sitefile.filters import Chain, Kind
from compute.sitefile.models import Antenna, Radio, Receiver, Site, Transmitter
from compute.units import Flags, Floats, Ints, natural_order, to_hz

Derived = TypeVar("Derived")
# Everything that has a value for each transmitter and does not depend on its frequency.
_COLUMNS = (
    "antenna",
    "power_dbw",
    "feeder_loss_db",
    "planned",
    "chain",
    "has_duplexer",
    "width_30_db_hz",
    "last_mask_width_hz",
    "has_short_mask",
    "necessary_bandwidth_hz",
    "spurious_attenuation_db",
    "out_of_band_attenuation_db",
    "emission_width_hz",
)
_BY_FREQUENCY = ("_carriers", "emission_edges_hz", "carrier_filters")


class Origin(NamedTuple):
    """The scene from which another was made by retuning, and each transmitter's index there."""

    scene: "Scene"
    rows: Ints


class Scene:
    """A site laid out for computing: each figure of its transmitters as one NumPy array.

    It takes a `Site`, and is shared by the studies of all its receivers. Every array has an entry
    for each transmitter, in the order of `ids`. That order is sorted, so the order of records in a
    file changes no result. A width that the site lacks is 0, and a level that it lacks is NaN.

    `earlier` is the scene of a site that differs little. It changes no result, but spares computing
    what is the same in both.
    """

    def __init__(self, site: Site, earlier: "Scene | None" = None) -> None:
        self.site, self.earlier = site, earlier
        self.origin: Origin | None = None
        self._derived: dict[Hashable, object] = {}
        self.antennas = AntennaColumns(sorted(site.antennas, key=lambda a: natural_order(a.id)))
        self.has_planned = bool(site.planned_ids)
        self.receivers = {receiver.id: receiver for receiver in site.receivers}
        self.transmitters = sorted(site.transmitters, key=lambda t: natural_order(t.id))
        self.ids = [t.id for t in self.transmitters]
        self.index = {name: index for index, name in enumerate(self.ids)}
        self.antenna = _ints(self.antennas.index[t.antenna] for t in self.transmitters)
        self.frequency_hz = _ints(t.frequency_hz for t in self.transmitters)
        self.power_dbw = _floats(t.power_dbw for t in self.transmitters)
        self.feeder_loss_db = _floats(t.feeder_loss_db for t in self.transmitters)
        self.planned: Flags = np.array([t.is_planned for t in self.transmitters], dtype=bool)
        # Equal chains share a number, so that one pass serves all their transmitters.
        numbers: dict[Chain, int] = {}
        self.chain = _ints(
            numbers.setdefault(t.filters, len(numbers)) if t.filters else -1
            for t in self.transmitters
        )
        self.chains = list(numbers)
        self._filters = Chains(self.chains)
        # Set by `tuned_to`: how far each transmitter's filter is retuned, by its place in a chain.
        self._filter_shifts_hz: dict[int, Ints] = {}
        self.has_duplexer = np.array([bool(t.duplexer_branch) for t in self.transmitters], bool)
        self.simplex_groups: dict[str, list[int]] = defaultdict(list)
        for index, transmitter in enumerate(self.transmitters):
            if transmitter.simplex_group:
                self.simplex_groups[transmitter.simplex_group].append(index)
        self.isolations_db: dict[int, dict[int, float]] = defaultdict(dict)
        for isolation in site.isolations:
            first, second = (self.antennas.index[name] for name in isolation.antennas)
            self.isolations_db[first][second] = isolation.isolation_db
            self.isolations_db[second][first] = isolation.isolation_db

    def derived(self, key: Hashable, make: Callable[[], Derived]) -> Derived:
        """The value kept under `key` for all receivers. `make` is called if there is none yet."""
        if key not in self._derived:
            # Threads that race must all go on with the same one.
            self._derived.setdefault(key, make())
        return cast(Derived, self._derived[key])

    def afresh(self) -> "Scene":
        """A copy without the values kept by `derived`."""
        scene = copy(self)
        scene._derived, scene.origin = {}, Origin(self, np.arange(len(self.ids)))
        return scene

    def transmitter(self, name: str) -> Transmitter:
        return self.transmitters[self.index[name]]

    def antenna_of(self, radio: Radio) -> Antenna:
        return self.antennas.records[self.antennas.index[radio.antenna]]

    def wants_planned(self, receiver: Receiver) -> bool:
        """Whether the receiver's correspondent is a planned transmitter."""
        sender = receiver.correspondent
        return sender is not None and bool(self.planned[self.index[sender]])

    def names(self, transmitters: Ints | Flags) -> list[str]:
        """Ids for an array of indexes, or for a flag for each transmitter."""
        indexes = transmitters.nonzero()[0] if transmitters.dtype == bool else transmitters
        return [self.ids[index] for index in indexes.tolist()]

    def tuned_to(
        self, index: int, frequencies_hz: Ints, moving_links: Sequence[bool] = ()
    ) -> tuple["Scene", Ints]:
        """A scene with a copy of transmitter `index` on each frequency, and the copies' indexes.

        One study of it makes the pair checks of many channels, but its totals mean nothing.
        `moving_links` says which of the transmitter's filters are retuned with it.
        """
        scene, count, added = self.afresh(), len(self.ids), len(frequencies_hz) - 1
        copies = np.append(index, np.arange(count, count + added))
        rows = np.append(np.arange(count), np.full(added, index))
        for name in _COLUMNS:
            setattr(scene, name, getattr(self, name)[rows])
        for name in ("transmitters", "ids", "masks"):
            setattr(scene, name, getattr(self, name) + [getattr(self, name)[index]] * added)
        scene.origin, scene.frequency_hz = Origin(self, rows), self.frequency_hz[rows]
        scene.frequency_hz[copies] = frequencies_hz
        shift_hz = scene.frequency_hz - self.frequency_hz[rows]
        scene._filter_shifts_hz = {at: shift_hz for at, moves in enumerate(moving_links) if moves}
        if group := self.transmitters[index].simplex_group:
            members = self.simplex_groups[group] + copies[1:].tolist()
            scene.simplex_groups = {**self.simplex_groups, group: members}
        for name in (*_BY_FREQUENCY, "output_stages"):
            vars(scene).pop(name, None)
        return scene, copies

    def with_one_of(self, copies: Ints, slot: int) -> "Scene":
        """Of the copies that `tuned_to` made, only one, in its transmitter's place."""
        assert self.origin is not None
        scene, rows = self.origin.scene.afresh(), np.arange(len(self.origin.scene.ids))
        for name in _BY_FREQUENCY:
            vars(scene).pop(name, None)
        rows[copies[0]] = copies[slot]
        scene.origin, scene.frequency_hz = Origin(self, rows), self.frequency_hz[rows]
        scene._filter_shifts_hz = {at: hz[rows] for at, hz in self._filter_shifts_hz.items()}
        scene.carrier_filters = BandLoss._make(row[rows] for row in self.carrier_filters)
        return scene

    def filter_loss(
        self, transmitter: Ints, low_hz: Floats, high_hz: Floats, only_kind: Kind | None = None
    ) -> BandLoss:
        """The least loss in each transmitter's own filters, for a band of its emission."""
        chain, tuned_hz = self.chain[transmitter], self.frequency_hz[transmitter]
        shifts_hz = {at: hz[transmitter] for at, hz in self._filter_shifts_hz.items()}
        return self._filters.least_loss(chain, (low_hz, high_hz), tuned_hz, shifts_hz, only_kind)

    def filters_reached_beyond(
        self, transmitter: Ints, low_hz: Floats, high_hz: Floats
    ) -> Iterator[FilterReach]:
        """Those of the same filters that are not known across all of each band."""
        chain, tuned_hz = self.chain[transmitter], self.frequency_hz[transmitter]
        shifts_hz = {at: hz[transmitter] for at, hz in self._filter_shifts_hz.items()}
        return self._filters.reaches_beyond(chain, (low_hz, high_hz), tuned_hz, shifts_hz)

    @cached_property
    def carrier_filters(self) -> BandLoss:
        return self.filter_loss(np.arange(len(self.ids)), *self.emission_edges_hz)

    @cached_property
    def radiators(self) -> Radiators:
        return self.origin.scene.radiators if self.origin else Radiators(self.antennas.records)

    @cached_property
    def listening(self) -> list[tuple[str, int]]:
        """The antennas and frequencies of the receivers, in the order of their studies."""
        return [(receiver.antenna, receiver.frequency_hz) for receiver in self.receivers.values()]

    @cached_property
    def output_stages(self) -> OutputStageFigures:
        return OutputStageFigures(self.transmitters)

    @cached_property
    def emission_edges_hz(self) -> tuple[Floats, Floats]:
        half_hz = self.emission_width_hz / 2
        return self.frequency_hz - half_hz, self.frequency_hz + half_hz

    @cached_property
    def emission_width_hz(self) -> Floats:
        return _floats(map(occupied_width_hz, self.transmitters))

    def may_reach(self, frequency_hz: Floats, window_hz: int) -> Flags:
        """A quick screen: False where surely no emission overlaps a window at that frequency."""
        carriers_hz, widest_hz = self._carriers
        reach_hz = (widest_hz + window_hz) / 2 + 1
        low, high = carriers_hz.searchsorted([frequency_hz - reach_hz, frequency_hz + reach_hz])
        return low < high

    @cached_property
    def _carriers(self) -> tuple[Floats, int]:
        return np.sort(self.frequency_hz).astype(float), int(self.width_30_db_hz.max(initial=0))

    @cached_property
    def masks(self) -> list[Curve | None]:
        return [curve_of(t.mask) if t.mask else None for t in self.transmitters]

    @cached_property
    def width_30_db_hz(self) -> Ints:
        return _ints(mask.width_30_db_hz if mask else 0 for mask in self.masks)

    @cached_property
    def last_mask_width_hz(self) -> Ints:
        return _ints(mask.widths_hz[-1] if mask else 0 for mask in self.masks)

    @cached_property
    def has_short_mask(self) -> Flags:
        return np.array([bool(m and not m.goes_beyond_30_db) for m in self.masks], dtype=bool)

    @cached_property
    def necessary_bandwidth_hz(self) -> Ints:
        return _ints(t.necessary_bandwidth_hz or 0 for t in self.transmitters)

    @cached_property
    def spurious_attenuation_db(self) -> Floats:
        return np.abs(_floats(t.spurious_attenuation_db for t in self.transmitters))

    @cached_property
    def out_of_band_attenuation_db(self) -> Floats:
        return _floats(t.out_of_band_attenuation_db for t in self.transmitters)


def occupied_width_hz(radio: Radio) -> float:
    """1.2·Bn, or the width of the mask or IF response at 30 dB if that is more. 0 if not known."""
    points = getattr(radio, "mask", None) or getattr(radio, "if_response", None)
    by_curve_hz = curve_of(points).width_30_db_hz if points else 0
    return max(1.2 * (radio.necessary_bandwidth_hz or 0), by_curve_hz)


def signal_width_hz(radio: Radio) -> int:
    """The necessary bandwidth, else the first width of the mask or IF response. 0 if not known."""
    if width_hz := radio.necessary_bandwidth_hz:
        return width_hz
    points = getattr(radio, "mask", None) or getattr(radio, "if_response", None)
    return to_hz(points[0].width_mhz) if points else 0


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def _floats(values: Iterable[float | None]) -> Floats:
    return np.array(list(values), dtype=np.float64)
