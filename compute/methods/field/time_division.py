"""Wide carriers that send and receive on one frequency, and so take turns (TDD)."""

import numpy as np

from compute.methods.field.figures import WIDE_FROM_HZ
from compute.physics.area import distant_paths
from compute.physics.scene import Scene, signal_width_hz
from compute.sitefile.models import Receiver, Transmitter
from compute.units import Flags

_IN_STEP_WITHIN = 0.1
# Antennas farther apart than this are not those of one station.
_ONE_STATION_M = 30


class TimeDivision:
    """Operators of one band keep their frames in step, unless the site's simplex groups deny it."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._sends: Flags = np.zeros(len(scene.ids), dtype=bool)
        self._receives: set[str] = set()
        shares_a_receiver = np.zeros_like(self._sends)
        for receiver in scene.receivers.values():
            if signal_width_hz(receiver) < WIDE_FROM_HZ:
                continue
            for index in (scene.frequency_hz == receiver.frequency_hz).nonzero()[0].tolist():
                if self._are_one_station(scene.transmitters[index], receiver):
                    self._sends[index] = True
                    self._receives.add(receiver.id)
                    shares_a_receiver[index] |= _are_one_radio(scene.transmitters[index], receiver)
        # These only stand near a receiver on their frequency, and may as well be its interferers.
        self.is_guessed: Flags = self._sends & ~shares_a_receiver

    def in_step_with(self, receiver: Receiver) -> Flags:
        """The transmitters that are taken to be silent while this receiver listens."""
        if receiver.id not in self._receives:
            return np.zeros_like(self._sends)
        offset_hz = np.abs(self._scene.frequency_hz - receiver.frequency_hz)
        in_step = self._sends & (offset_hz <= _IN_STEP_WITHIN * receiver.frequency_hz)
        is_denied = np.zeros_like(in_step)
        for group, members in self._scene.simplex_groups.items():
            if receiver.simplex_group not in (None, group):
                is_denied[members] = True
        # A simplex group ends with its site, and so says nothing of a distant station's frames.
        is_denied &= ~distant_paths(self._scene, self._scene.antennas.index[receiver.antenna])
        return in_step & ~is_denied

    def _are_one_station(self, transmitter: Transmitter, receiver: Receiver) -> bool:
        if signal_width_hz(transmitter) < WIDE_FROM_HZ or transmitter.id == receiver.correspondent:
            return False
        if transmitter.simplex_group and receiver.simplex_group:
            return transmitter.simplex_group == receiver.simplex_group
        antennas = self._scene.antennas
        sending, own = antennas.index[transmitter.antenna], antennas.index[receiver.antenna]
        apart_m = np.linalg.norm(antennas.position_m[:, sending] - antennas.position_m[:, own])
        least_m = antennas.least_distance_m(np.array([sending]), own).item()
        return bool(np.fmax(apart_m, least_m) <= _ONE_STATION_M)


def _are_one_radio(transmitter: Transmitter, receiver: Receiver) -> bool:
    in_one_group = receiver.simplex_group and transmitter.simplex_group == receiver.simplex_group
    return bool(in_one_group) or transmitter.antenna == receiver.antenna
