"""Radios that are retuned together, and the scan of their channels."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from compute.assessment import Assessment
from compute.limits import MAX_FREQUENCY_MHZ
from compute.messages import InputError, Message, quoted
from compute.methods.band_ratings import BandRatings
from compute.methods.options import parse_record
from compute.methods.tuning import CHANNELS_AT_ONCE, Tuning
from compute.physics.coupling import preselector_attenuation_db, preselector_is_mistuned
from compute.physics.filters import greatest_loss
from compute.physics.scene import occupied_width_hz
from compute.planning.changes import SiteEdit, change_of, tentative_site
from compute.planning.retuning import (
    RadioKey,
    has_own_preselector,
    radio_key,
    retuned_values,
    tuned_together,
    tuning_values,
)
from compute.planning.tuned_filters import moving_links
from compute.products.workload import refuse_endless_search
from compute.results.notes import note
from compute.results.result import Note
from compute.results.wording.sentences import megahertz
from compute.sitefile.models import Radio, Receiver, Site, Transmitter
from compute.units import Flags, Floats, Ints, to_hz, to_mhz

Obstacle = Literal["forbidden", "taken", "tuning_range", "antenna_band", "own_filter"]
RangeKind = Literal["preferred", "forbidden", "coordinate"]

# A channel is outside a radio's own filters where they take this much more than on the best one.
_FILTER_EDGE_DB = 3


@dataclass(frozen=True)
class Candidate:
    """The radios that a frequency search retunes together, such as both halves of a repeater.

    Make it by `Candidate.of(site, radio)`, which finds the other radios and the filters that must
    be retuned too. `retuned` takes a channel, and returns the edits that put the first radio on it
    while the others keep their offsets. `followers` are radios that keep their frequency, but whose
    half of a duplexer is retuned.
    """

    transmitter: Transmitter | None
    receivers: tuple[Receiver, ...]
    followers: tuple[Radio, ...] = ()
    _links: Mapping[RadioKey, tuple[bool, ...]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, site: Site, *named: Radio) -> Self:
        """For one radio, or a transmitter and a receiver, with their other halves."""
        site = site.without_distant()
        halves = (half for radio in named for half in tuned_together(site.radios, radio))
        together = {radio_key(radio): radio for radio in (*named, *halves)}.values()
        transmitter = next((r for r in together if isinstance(r, Transmitter)), None)
        receivers = tuple(r for r in together if isinstance(r, Receiver))
        moved = cls(transmitter, receivers).radios
        keys, antennas = {radio_key(r) for r in moved}, {r.antenna for r in moved}
        near = [r for r in site.radios if r.antenna in antennas]
        links = {radio_key(r): moving_links(site.radios, r, moved) for r in near if r.filters}
        followers = [
            r for r in near if radio_key(r) not in keys and any(links.get(radio_key(r), ()))
        ]
        return cls(transmitter, receivers, tuple(followers), links)

    @property
    def changed(self) -> tuple[Radio, ...]:
        return (*self.radios, *self.followers)

    def moving_links(self, radio: Radio) -> tuple[bool, ...]:
        return self._links.get(radio_key(radio), (False,) * len(radio.filters))

    @property
    def with_filters_to_retune(self) -> list[str]:
        tuned = [r.id for r in self.changed if any(self.moving_links(r)) or has_own_preselector(r)]
        return list(dict.fromkeys(tuned))

    @property
    def radios(self) -> tuple[Radio, ...]:
        return (self.transmitter, *self.receivers) if self.transmitter else self.receivers

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(radio.id for radio in self.radios))

    @property
    def frequency_hz(self) -> int:
        return self.radios[0].frequency_hz

    @property
    def planning(self) -> list[SiteEdit]:
        return [change_of(r, status="planned") for r in self.changed if not r.is_planned]

    def correspondents_left(self, site: Site) -> list[str]:
        """The other ends of this candidate's links that are not retuned with it."""
        sender, moved = self.transmitter and self.transmitter.id, {r.id for r in self.receivers}
        linked = [(r.id, r.correspondent) for r in site.with_distant().receivers if r.correspondent]
        return [
            *(name for name, wanted in linked if wanted == sender and name not in moved),
            *(wanted for name, wanted in linked if wanted != sender and name in moved),
        ]

    def retuned(self, channel_hz: int) -> list[SiteEdit]:
        return [change_of(r, **self.values_on(r, channel_hz)) for r in self.changed]

    def values_on(self, radio: Radio, channel_hz: int) -> dict[str, Any]:
        """The keys of one of the changed radios. `filters` is the whole chain."""
        shift_hz = channel_hz - self.frequency_hz
        stays = radio_key(radio) in map(radio_key, self.followers)
        links = [shift_hz if moves else None for moves in self.moving_links(radio)]
        return retuned_values(radio, None if stays else shift_hz, links)

    def assigned(self, channel_hz: int) -> list[SiteEdit]:
        """Retuned, and planned if it was not."""
        changes = self.retuned(channel_hz)
        for radio, change in zip(self.changed, changes, strict=True):
            change["set"] |= {} if radio.is_planned else {"status": "planned"}
        return changes

    def retuning_note(self, channel_hz: int, kind: RangeKind | None) -> Note:
        old, new = (
            " / ".join(dict.fromkeys(megahertz(to_mhz(r.frequency_hz + by)) for r in self.radios))
            for by in (0, channel_hz - self.frequency_hz)
        )
        code = "retune_coordinate" if kind == "coordinate" else "retune"
        if tuned := self.with_filters_to_retune:
            return note(f"{code}_filters", radios=self.names, old=old, new=new, tuned=tuned)
        return note(code, radios=self.names, old=old, new=new)

    def radio_out_of_range(self, channels_hz: Ints) -> Radio | None:
        """One that the ends of the band would take below zero or past the limit."""
        for radio in self.radios:
            for channel_hz in channels_hz[[0, -1]].tolist():
                values_mhz = tuning_values(radio, channel_hz - self.frequency_hz).values()
                if not all(0 < value <= MAX_FREQUENCY_MHZ for value in values_mhz):
                    return radio
        return None


class Scan:
    """The rating of a candidate on evenly spaced, rising channels, by one method.

    It takes the site, the method with its options, the candidate and the channels, and `run` gives
    their `BandRatings`. The candidate counts as planned whatever its status. A band that would give
    one of its radios an impossible frequency raises InputError.
    """

    def __init__(
        self,
        site: Site,
        method: str,
        options: Mapping[str, object] | None,
        candidate: Candidate,
        channels_hz: Ints,
    ) -> None:
        if radio := candidate.radio_out_of_range(channels_hz):
            raise InputError.of(
                Message(
                    "this band would tune %(id)s to an impossible frequency", id=quoted(radio.id)
                )
            )
        self.candidate, self.channels_hz = candidate, channels_hz
        self.assessment = Assessment(tentative_site(site, candidate.planning), method, options)
        self.site = self.assessment.site
        self._changed = {r.id for r in candidate.changed if isinstance(r, Receiver)}
        self._is_sweepable = all(isinstance(r, Receiver) for r in candidate.followers)
        sender = candidate.transmitter.id if candidate.transmitter else ""
        # Their frequency, filters or wanted signal change, so these need a study for each channel.
        self._tied = [
            r
            for r in self.site.receivers
            if r.id in self._changed or r.correspondent == sender or not self._is_sweepable
        ]
        tied = {receiver.id for receiver in self._tied}
        self._others = [r for r in self.site.receivers if r.id not in tied]

    def by_itself(self) -> "Scan":
        """The same with every other planned radio taken as existing, so that its faults are old."""
        if not (changes := others_as_existing(self.site, self.candidate.changed)):
            return self
        site = tentative_site(self.site, changes)
        method, options = self.assessment.method, self.assessment.options.model_dump()
        return Scan(site, method, options, self.candidate, self.channels_hz)

    @property
    def steps(self) -> int:
        """How often `run` reports a step."""
        batches = math.ceil(len(self.channels_hz) / CHANNELS_AT_ONCE)
        return len(self._others) * batches + len(self._tied) * len(self.channels_hz)

    def check_workload(self, times: int = 1) -> None:
        """On each channel, a transmitter takes part in about 3/n of a receiver's products."""
        count, transmitters = len(self.channels_hz) * times, len(self.site.transmitters)
        share = math.ceil(3 * count / transmitters) if self.candidate.transmitter else 0
        studies = [r.id for r in self._tied] * count + [r.id for r in self._others] * (1 + share)
        refuse_endless_search(
            transmitters, studies, lambda name: self.assessment.study(name).search
        )

    def run(self, step_done: Callable[[], None] = lambda: None) -> BandRatings:
        assessment, sender = self.assessment, self.candidate.transmitter
        tuning = Tuning(
            scene=assessment.scene,
            channels_hz=self.channels_hz,
            sender=sender.id if sender else None,
            moving_links=self.candidate.moving_links(sender) if sender else (),
            tied=self._tied,
            others=self._others,
            is_sweepable=self._is_sweepable,
            tied_on=lambda channel: [self._receiver_on(r, channel) for r in self._tied],
            site_on=self._site_on,
        )
        return assessment.study_class.band_ratings(tuning, assessment.options, step_done)

    def _site_on(self, channel: int) -> Site:
        return tentative_site(self.site, self.candidate.retuned(self.channels_hz.item(channel)))

    def _receiver_on(self, receiver: Receiver, channel: int) -> Receiver:
        if receiver.id not in self._changed:
            return receiver
        values = self.candidate.values_on(receiver, self.channels_hz.item(channel))
        return parse_record(Receiver, receiver.model_dump(exclude_unset=True) | values, "receivers")

    def range_kinds(self) -> list[RangeKind | None]:
        """Preferred if all of every radio's band is; the stricter kinds if any of it touches."""
        kinds: list[RangeKind | None] = [None] * len(self.channels_hz)
        for kind in ("preferred", "coordinate", "forbidden"):
            bands = [r.band_mhz for r in self.site.frequency_ranges if r.kind == kind]
            low_hz, high_hz = np.rint(np.reshape(bands, (-1, 2)) * 1e6).T[:, :, None]
            hits = [
                ((low_hz <= low) & (high <= high_hz)).any(axis=0)
                if kind == "preferred"
                else ((low_hz < high) & (low < high_hz)).any(axis=0)
                for _, low, high in self._bands_hz()
            ]
            for channel in (np.all if kind == "preferred" else np.any)(hits, axis=0).nonzero()[0]:
                kinds[channel] = kind
        return kinds

    def obstacles(self, kinds: list[RangeKind | None]) -> list[Obstacle | None]:
        """Why a channel is of no use whatever its verdict: a radio that is deaf suffers nothing."""
        found: list[Obstacle | None] = ["forbidden" if k == "forbidden" else None for k in kinds]
        for radio, low_hz, high_hz in self._bands_hz():
            antenna, centre_hz = self.assessment.scene.antenna_of(radio), (low_hz + high_hz) / 2
            flags: dict[Obstacle, Flags] = {
                "tuning_range": _outside(radio.tuning_range_mhz, centre_hz),
                "antenna_band": _outside(antenna.band_mhz, centre_hz),
                "own_filter": self._outside_own_filters(radio, centre_hz),
                "taken": self._taken(radio, low_hz, high_hz),
            }
            for obstacle, applies in flags.items():
                for channel in applies.nonzero()[0].tolist():
                    found[channel] = found[channel] or obstacle
        for radio in self.candidate.followers:
            choked = self._outside_own_filters(radio, np.full(len(found), radio.frequency_hz * 1.0))
            for channel in choked.nonzero()[0].tolist():
                found[channel] = found[channel] or "own_filter"
        return found

    def _bands_hz(self) -> Iterator[tuple[Radio, Floats, Floats]]:
        for radio in self.candidate.radios:
            centre_hz = (
                self.channels_hz.astype(float) + radio.frequency_hz - self.candidate.frequency_hz
            )
            half_hz = _channel_width_hz(radio) / 2
            yield radio, centre_hz - half_hz, centre_hz + half_hz

    def _outside_own_filters(self, radio: Radio, tuned_hz: Floats) -> Flags:
        """Judged against the best of the channels and of the present frequency."""
        half_hz, centre_hz = _channel_width_hz(radio) / 2, np.append(tuned_hz, radio.frequency_hz)
        shift_hz = np.append(self.channels_hz - self.candidate.frequency_hz, 0)
        shifts_hz = [shift_hz * moves for moves in self.candidate.moving_links(radio)]
        loss = greatest_loss(
            radio.filters, centre_hz - half_hz, centre_hz + half_hz, centre_hz, shifts_hz
        )
        loss_db = np.where(loss.unknown, np.inf, loss.loss_db)
        if isinstance(radio, Receiver) and preselector_is_mistuned(radio):
            loss_db += preselector_attenuation_db(radio, centre_hz)
        return np.asarray(loss_db > loss_db.min() + _FILTER_EDGE_DB)[:-1]

    def _taken(self, radio: Radio, low_hz: Floats, high_hz: Floats) -> Flags:
        """No check compares two transmitters, or two receivers, but they cannot share a channel."""
        taken = np.zeros(len(low_hz), dtype=bool)
        site = self.site.without_distant()
        peers = site.transmitters if isinstance(radio, Transmitter) else site.receivers
        own = {other.id for other in self.candidate.radios if type(other) is type(radio)}
        for peer in peers:
            if peer.id not in own:
                half_hz = _channel_width_hz(peer) / 2
                taken |= (low_hz < peer.frequency_hz + half_hz) & (
                    peer.frequency_hz - half_hz < high_hz
                )
        return taken


def others_as_existing(site: Site, radios: tuple[Radio, ...]) -> list[SiteEdit]:
    """The changes that leave no radio planned but these."""
    own = set(map(radio_key, radios))
    others = [r for r in site.radios if r.is_planned and radio_key(r) not in own]
    return [change_of(radio, status="existing") for radio in others]


def _channel_width_hz(radio: Radio) -> float:
    return radio.necessary_bandwidth_hz or occupied_width_hz(radio) or 1


def _outside(band_mhz: tuple[float, float] | None, centre_hz: Floats) -> Flags:
    first_mhz, last_mhz = band_mhz or (0, MAX_FREQUENCY_MHZ)
    return (centre_hz < to_hz(first_mhz)) | (centre_hz > to_hz(last_mhz))
