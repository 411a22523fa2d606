"""What a frequency search asks of a method: some radios, on each of many channels."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from compute.physics.scene import Scene
from compute.sitefile.models import Receiver, Site
from compute.units import Ints

CHANNELS_AT_ONCE = 2_048


@dataclass(frozen=True)
class Tuning:
    """What a frequency search gives a method: the channels, and the radios to try on them.

    The channels are evenly spaced and rising, and are named by their index in `channels_hz`.
    `sender` is the transmitter that is retuned, and `moving_links` marks those of its filters that
    are retuned with it. The `tied` receivers change with the channel, and the `others` do not.
    `tied_on` and `site_on` give those receivers and the whole site for one channel. If another
    transmitter's filters change too, `is_sweepable` is false, and every receiver is tied.
    """

    scene: Scene
    channels_hz: Ints
    sender: str | None
    moving_links: tuple[bool, ...]
    tied: list[Receiver]
    others: list[Receiver]
    is_sweepable: bool
    tied_on: Callable[[int], list[Receiver]]
    site_on: Callable[[int], Site]

    def batches(self) -> Iterator[Ints]:
        every = np.arange(len(self.channels_hz))
        return (every[start : start + CHANNELS_AT_ONCE] for start in every[::CHANNELS_AT_ONCE])


class Batch:
    """A site's scene with the sender on all these channels at once, and on each of them.

    `copies` are the sender's indexes in `swept`. A slot is a place among `channels`.
    """

    def __init__(self, tuning: Tuning, scene: Scene, channels: Ints) -> None:
        self.channels, self.swept, self.copies = channels, scene, np.zeros(0, np.int64)
        if tuning.sender is not None:
            index, channels_hz = scene.index[tuning.sender], tuning.channels_hz[channels]
            self.swept, self.copies = scene.tuned_to(index, channels_hz, tuning.moving_links)

    def on(self, slot: int) -> Scene:
        return (
            self.swept.with_one_of(self.copies, slot) if len(self.copies) else self.swept.afresh()
        )
