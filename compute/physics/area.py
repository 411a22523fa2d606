"""Which pairs count, in a scene that holds the distant radios of its site's area."""

import numpy as np

from compute.physics.channels import are_same_or_adjacent, channel_of
from compute.physics.scene import Scene
from compute.sitefile.area import is_one_network
from compute.sitefile.models import Receiver
from compute.units import Flags, Floats


def distant_paths(scene: Scene, own_antenna: int) -> Flags:
    """The transmitters whose path to this antenna has a distant end."""
    is_distant = _distant_antennas(scene)
    return np.asarray(is_distant[scene.antenna] | is_distant[own_antenna])


def pairs_across_area(scene: Scene, receiver: Receiver) -> Flags:
    """The transmitters that may disturb a receiver from afar.

    One of the two is the site's own and the other distant, they are on the same or an adjacent
    channel, and they are not of one network.
    """
    area, own = scene.site.area, scene.antennas.index[receiver.antenna]
    is_distant = _distant_antennas(scene)
    if area is None or not is_distant.any():
        return np.zeros(len(scene.ids), bool)
    is_ours = ~is_distant & ~scene.derived("neighbours' antennas", lambda: _of_neighbours(scene))
    counts = (is_ours if is_distant[own] else is_distant & is_ours[own])[scene.antenna]
    channels_hz = scene.derived("channel widths", lambda: _channel_widths_hz(scene))
    one_network = scene.derived("one network", lambda: frozenset(area.one_network))
    tuned_hz, channel_hz = receiver.frequency_hz, channel_of(receiver)
    for index in counts.nonzero()[0].tolist():
        sender, sent_hz = scene.transmitters[index], scene.frequency_hz.item(index)
        counts[index] = (
            are_same_or_adjacent(sent_hz, channels_hz.item(index), tuned_hz, channel_hz)
            and not is_one_network(sender.owner, receiver.owner)
            and (sender.id, receiver.id) not in one_network
        )
    return np.asarray(counts)


def _distant_antennas(scene: Scene) -> Flags:
    def flags() -> Flags:
        return np.array([*map(scene.site.is_distant, scene.antennas.records)], bool)

    return scene.derived("distant antennas", flags)


def _of_neighbours(scene: Scene) -> Flags:
    names = set(scene.site.area.neighbours if scene.site.area else ())
    return np.array([antenna.id in names for antenna in scene.antennas.records], bool)


def _channel_widths_hz(scene: Scene) -> Floats:
    return np.array([*map(channel_of, scene.transmitters)], float)
