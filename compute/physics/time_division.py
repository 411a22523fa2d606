"""Time-division duplex (TDD): which stations use it, and whose frames are in step.

A TDD station is a wide transmitter and a wide receiver on one frequency. They are in one simplex
group or, unless both have a group, at most 30 m apart.
"""

import numpy as np

from compute.physics.area import distant_paths
from compute.physics.scene import Scene, signal_width_hz
from compute.sitefile.area import is_one_network
from compute.sitefile.models import Radio, Receiver, Site, Transmitter
from compute.units import WIDE_FROM_HZ, Flags, Ints

_ONE_BAND_WITHIN_SHARE = 0.1
# Antennas farther apart than this are not those of one station.
_ONE_STATION_M = 30


def may_be_tdd(radio: Radio) -> bool:
    """Whether it is wide enough, by its bandwidth, its designator or its curve."""
    return signal_width_hz(radio) >= WIDE_FROM_HZ


def tdd_candidates(scene: Scene, receiver: Receiver) -> list[int]:
    """The indexes of the transmitters that may form a TDD station with it, wherever they stand."""
    if not may_be_tdd(receiver):
        return []
    on_channel = (scene.frequency_hz == receiver.frequency_hz).nonzero()[0].tolist()
    return [index for index in on_channel if may_be_tdd(scene.transmitters[index])]


def in_tdd_band(sent_hz: Ints | int, receiver: Receiver) -> Flags:
    """Whether each frequency is in the receiver's band, whose operators share one frame timing."""
    offset_hz = np.abs(sent_hz - receiver.frequency_hz)
    return np.asarray(offset_hz <= _ONE_BAND_WITHIN_SHARE * receiver.frequency_hz)


def are_out_of_step(site: Site, transmitter: Transmitter, receiver: Receiver) -> bool:
    """Whether both belong to TDD stations, and their simplex groups say that the frames differ."""
    if not (may_be_tdd(transmitter) and may_be_tdd(receiver)):
        return False
    if not _groups_deny_one_timing(transmitter, receiver):
        return False
    return TimeDivision(Scene(site)).includes(transmitter, receiver)


class TimeDivision:
    """Operators of one band keep their frames in step, unless the site's simplex groups deny it."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._sends: Flags = np.zeros(len(scene.ids), dtype=bool)
        self._receives: set[str] = set()
        shares_a_receiver = np.zeros_like(self._sends)
        for receiver in scene.receivers.values():
            for index in tdd_candidates(scene, receiver):
                if self._are_one_station(scene.transmitters[index], receiver):
                    self._sends[index] = True
                    self._receives.add(receiver.id)
                    shares_a_receiver[index] |= _are_one_radio(scene.transmitters[index], receiver)
        # These only stand near a receiver on their frequency, and may as well be its interferers.
        self.is_guessed: Flags = self._sends & ~shares_a_receiver

    def includes(self, transmitter: Transmitter, receiver: Receiver) -> bool:
        """Whether each of the two is half of a TDD station."""
        sends = self._sends[self._scene.index[transmitter.id]]
        return bool(sends) and receiver.id in self._receives

    def in_step_with(self, receiver: Receiver) -> Flags:
        """The transmitters that are taken to be silent while this receiver listens."""
        if receiver.id not in self._receives:
            return np.zeros_like(self._sends)
        in_step = self._sends & in_tdd_band(self._scene.frequency_hz, receiver)
        # A simplex group ends with its site, and so says nothing of a distant station's frames.
        for index in self._on_its_site(in_step, receiver):
            in_step[index] = not _groups_deny_one_timing(self._scene.transmitters[index], receiver)
        return in_step

    def may_slip(self, in_step: Flags, receiver: Receiver) -> Flags:
        """Those of `in_step` on the receiver's site that are not known to be of its own network."""
        may_slip = np.zeros_like(in_step)
        for index in self._on_its_site(in_step, receiver):
            sender = self._scene.transmitters[index]
            is_its_own = _are_one_radio(sender, receiver) and not (sender.owner and receiver.owner)
            may_slip[index] = not (is_its_own or is_one_network(sender.owner, receiver.owner))
        return may_slip

    def _on_its_site(self, transmitters: Flags, receiver: Receiver) -> list[int]:
        if not transmitters.any():
            return []
        is_distant = distant_paths(self._scene, self._scene.antennas.index[receiver.antenna])
        return np.flatnonzero(transmitters & ~is_distant).tolist()

    def _are_one_station(self, transmitter: Transmitter, receiver: Receiver) -> bool:
        if transmitter.id == receiver.correspondent:
            return False
        if transmitter.simplex_group and receiver.simplex_group:
            return transmitter.simplex_group == receiver.simplex_group
        antennas = self._scene.antennas
        sending, own = antennas.index[transmitter.antenna], antennas.index[receiver.antenna]
        apart_m = np.linalg.norm(antennas.position_m[:, sending] - antennas.position_m[:, own])
        least_m = antennas.least_distance_m(np.array([sending]), own).item()
        return bool(np.fmax(apart_m, least_m) <= _ONE_STATION_M)


def _groups_deny_one_timing(transmitter: Transmitter, receiver: Receiver) -> bool:
    """Two simplex groups stand for two timings, unless the site has a likelier reason for them.

    Known owners decide for themselves. Stations on one channel are sectors of one network. A group
    that bears its radio's name, as a table's row gives it, only joins the halves of one station.
    """
    theirs, own = transmitter.simplex_group, receiver.simplex_group
    if not (theirs and own) or theirs == own or (transmitter.owner and receiver.owner):
        return False
    is_by_row = theirs == transmitter.id or own == receiver.id
    return not is_by_row and transmitter.frequency_hz != receiver.frequency_hz


def _are_one_radio(transmitter: Transmitter, receiver: Receiver) -> bool:
    in_one_group = receiver.simplex_group and transmitter.simplex_group == receiver.simplex_group
    return bool(in_one_group) or transmitter.antenna == receiver.antenna
