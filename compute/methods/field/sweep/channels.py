"""The order of work in a search: what is swept, and what needs a study for each channel."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from compute.methods.band_ratings import BandRatings
from compute.methods.field.completion import completed_site
from compute.methods.field.estimate import Estimate
from compute.methods.field.sweep import rating
from compute.methods.field.sweep.copies import Copies
from compute.methods.field.sweep.scenes import LaidOutBatch
from compute.methods.field.sweep.tally import SweepTally
from compute.methods.tuning import Tuning
from compute.physics.channels import adjacent_within_hz, channel_of
from compute.physics.coupling_rules import CouplingRules
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, least_loss
from compute.physics.scene import Scene
from compute.physics.time_division import may_be_tdd
from compute.results.result import Gap
from compute.sitefile.models import Receiver, Transmitter
from compute.units import Flags, Ints


class EstimatedStudy(Protocol):
    """What the search reads of a `FieldStudy`."""

    estimate: Estimate

    @property
    def open_gap(self) -> Gap | None: ...


class ChannelSweep:
    """The field estimate's frequency search: `run` rates every channel of `tuning`.

    Most channels are swept, many from one study of each receiver. A channel gets studies of its own
    where the sweep is unsure, or where retuning changes how the rest of the site is read.
    """

    def __init__(
        self,
        tuning: Tuning,
        rules: CouplingRules,
        study_of: Callable[[Scene, Receiver], EstimatedStudy],
        step_done: Callable[[], None],
    ) -> None:
        self._tuning, self._rules = tuning, rules
        self._study_of, self._step_done = study_of, step_done
        self._completed = completed_site(tuning.scene.site)
        self._tally = SweepTally(len(tuning.channels_hz))

    def run(self) -> BandRatings:
        tuning, is_regular = self._tuning, self._regular_channels()
        for channel in (~is_regular).nonzero()[0].tolist():
            scene = Scene(tuning.site_on(channel))
            for receiver in scene.site.receivers:
                self._add_study(scene, receiver, np.array([channel]))
                self._step_done()
        for channels in tuning.batches():
            if is_regular[channels].any():
                self._add_batch(channels, is_regular[channels])
        return self._tally.band_ratings

    def _add_batch(self, channels: Ints, counts: Flags) -> None:
        tuning = self._tuning
        batch = LaidOutBatch(tuning, self._completed, self._rules, channels)
        swept, copies, scene_on = batch.swept, batch.copies, batch.on
        for slot in counts.nonzero()[0].tolist() if tuning.tied else ():
            scene = scene_on(slot)
            for receiver in tuning.tied:
                self._add_study(scene, receiver, channels[[slot]])
                self._step_done()

        # No distant receiver hears the moving transmitter on a regular channel, so one serves all.
        scene_on_regular = scene_on(int(counts.argmax())) if tuning.scene.site.area else None
        without_copies, doubts = scene_on(0), defaultdict(list)
        for receiver in tuning.others:
            if scene_on_regular and tuning.scene.site.is_distant(receiver):
                self._add_study(scene_on_regular, receiver, channels[counts])
            elif len(copies):
                study = self._study_of(swept, receiver)
                without = self._study_of(without_copies, receiver).estimate
                rate = partial(
                    rating.swept, without, copies.item(0), Copies(study.estimate, batch.stages)
                )
                unsure = self._tally.add(receiver.id, channels, counts, rate)
                if gap := study.open_gap:
                    is_open = counts & rating.gap_channels(study.estimate.victim, gap, copies)
                    self._tally.band_ratings.leave_open(receiver.id, channels[is_open], gap)
                for slot in np.flatnonzero(unsure.any(axis=0)).tolist():
                    doubts[slot].append((receiver, unsure[:, slot].nonzero()[0].tolist()))
            else:
                self._add_study(without_copies, receiver, channels[counts])
            self._step_done()

        for slot, doubted in doubts.items():
            channel, near = channels[[slot]], None
            for receiver, cases in doubted:
                if not all(self._tally.is_settled(case, channel).item() for case in cases):
                    near = near or scene_on(slot)
                    self._add_study(near, receiver, channel)

    def _add_study(self, scene: Scene, receiver: Receiver, channels: Ints) -> None:
        """A study that holds alike for all these channels."""
        if receiver.is_planned or scene.planned.any():
            study, counts = self._study_of(scene, receiver), np.ones(len(channels), bool)
            rate = partial(rating.studied, study.estimate, count=len(channels))
            self._tally.add(receiver.id, channels, counts, rate)
            if gap := study.open_gap:
                self._tally.band_ratings.leave_open(receiver.id, channels, gap)

    def _regular_channels(self) -> Flags:
        """Those on which the method reads the rest of the site as it does on any other."""
        tuning, scene = self._tuning, self._tuning.scene
        if not tuning.is_sweepable or self._may_be_tdd():
            return np.zeros(len(tuning.channels_hz), bool)
        if tuning.sender is None:
            return np.ones(len(tuning.channels_hz), bool)
        # Filters that choke their own transmitter earn nothing.
        sender = scene.transmitter(tuning.sender)
        tuned_hz = np.append(sender.frequency_hz, tuning.channels_hz)
        shifts_hz = [(tuned_hz - sender.frequency_hz) * moves for moves in tuning.moving_links]
        loss_db = least_loss(sender.filters, tuned_hz, tuned_hz, tuned_hz, shifts_hz).loss_db
        choked = loss_db > OWN_CHANNEL_LOSS_DB
        return np.asarray((choked[1:] == choked[0]) & ~self._meets_distant_receiver(sender))

    def _meets_distant_receiver(self, sender: Transmitter) -> Flags:
        """The channels on which the sender is on or next to a distant receiver's."""
        channels_hz, area = self._tuning.channels_hz, self._tuning.scene.site.area
        meets = np.zeros(len(channels_hz), bool)
        for receiver in area.receivers if area else ():
            within_hz = adjacent_within_hz(channel_of(sender), channel_of(receiver))
            meets |= np.abs(channels_hz - receiver.frequency_hz) <= within_hz
        return meets

    def _may_be_tdd(self) -> bool:
        """Whether a wide radio that moves meets one of the other kind, which may be TDD."""
        tuning, site = self._tuning, self._tuning.scene.site
        sending = [t for t in site.transmitters if may_be_tdd(t)]
        sent_hz = {t.frequency_hz for t in sending if t.id != tuning.sender}
        if any(t.id == tuning.sender for t in sending):
            channels_hz = set(tuning.channels_hz.tolist())
            heard_hz = {r.frequency_hz for r in site.receivers if may_be_tdd(r)}
            if channels_hz & heard_hz:
                return True
            sent_hz |= channels_hz
        if not any(map(may_be_tdd, tuning.tied)):
            return False
        on_channels = map(tuning.tied_on, range(len(tuning.channels_hz)))
        return any(r.frequency_hz in sent_hz for tied in on_channels for r in tied)
