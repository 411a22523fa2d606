"""What single transmitters put on a frequency, by the mechanisms of the field estimate."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from compute.methods.course.channels import image_hz
from compute.methods.field.estimate import Estimate
from compute.methods.field.study import FieldOptions, FieldStudy
from compute.physics.bands import overlaps
from compute.physics.envelopes import noise_likeness
from compute.physics.scene import Scene, signal_width_hz
from compute.results.mechanisms import mechanism_of
from compute.results.result import Finding
from compute.sitefile.models import Antenna, Receiver
from compute.units import Flags, to_hz, to_mhz


class Landing(NamedTuple):
    """The finding's frequency is the emission's, and `centre_hz` that at which it is taken in."""

    finding: Finding
    centre_hz: int


def linear_channels_hz(receiver: Receiver | None) -> dict[str, int]:
    """The image and the IF, by their mechanisms' codes. They take a carrier in as it is."""
    if receiver is None:
        return {}
    channels_hz = {"image": image_hz(receiver), "intermediate_frequency": receiver.if_hz}
    return {code: hz for code, hz in channels_hz.items() if hz}


def single_landings(
    scene: Scene, reaching: Flags, receiver: Receiver | None, heard_hz: int, window_hz: int
) -> Iterator[Landing]:
    """Every contribution of these transmitters that has a frequency of its own in the window."""
    estimate = _estimate(scene, reaching, receiver, heard_hz, window_hz)
    channels = {hz: code for code, hz in linear_channels_hz(receiver).items()}
    for found in estimate.singles:
        for finding in found.findings(scene, np.arange(len(found.members))):
            mechanism, [name] = mechanism_of(finding), finding["transmitters"]
            if mechanism.is_broadband or (mechanism.arises_in_receiver and receiver is None):
                continue
            carrier_hz = scene.frequency_hz.item(scene.index[name])
            code, emitted_hz, centre_hz = finding["mechanism"], carrier_hz, heard_hz
            if "frequency_mhz" in finding and mechanism.arises_in_receiver:
                centre_hz = to_hz(finding["frequency_mhz"])
                code = channels.get(centre_hz, code)
                if centre_hz not in channels and _is_a_fraction(centre_hz, heard_hz):
                    # The carrier's harmonic is one source, wherever it is made.
                    continue
            elif "frequency_mhz" in finding:
                emitted_hz = to_hz(finding["frequency_mhz"])
            elif mechanism.arises_in == "overlap":
                width_hz = estimate.victim.emitters.width_hz[scene.index[name]]
                if not overlaps(np.array(carrier_hz - heard_hz), width_hz, window_hz):
                    # A neighbour that only the selectivity lets in is not on the frequency.
                    continue
                code = "main"
            source = Finding(
                mechanism=code,
                transmitters=[name],
                order=finding.get("order", 1),
                frequency_mhz=to_mhz(emitted_hz),
            )
            yield Landing(source, centre_hz)


def self_mixing_landings(
    scene: Scene, reaching: Flags, heard_hz: int, window_hz: int
) -> Iterator[Landing]:
    """The third-order noise that a wide carrier B spreads around A, or around itself: A + B − B.

    A carrier that lies in the window itself is a source already.
    """
    width_hz = np.array([signal_width_hz(t) or 1 for t in scene.transmitters], np.int64)
    offset_hz = scene.frequency_hz - heard_hz
    outside = reaching & ~overlaps(offset_hz, width_hz, window_hz)
    is_noise = reaching & (noise_likeness(scene.transmitters, width_hz) > 0)
    for wide in np.flatnonzero(is_noise).tolist():
        lands = outside & overlaps(offset_hz, width_hz + 2 * width_hz[wide], window_hz)
        for around in np.flatnonzero(lands).tolist():
            members = sorted({around, wide})
            source = Finding(
                mechanism="intermod",
                transmitters=[scene.ids[member] for member in members],
                coefficients=[int(member == around) for member in members],
                self_mixing=[int(member == wide) for member in members],
                order=3,
                frequency_mhz=to_mhz(scene.frequency_hz.item(around)),
            )
            yield Landing(source, heard_hz)


def _is_a_fraction(part_hz: int, whole_hz: int) -> bool:
    """A half, a third and so on, to the nearest hertz."""
    times = round(whole_hz / max(part_hz, 1))
    return times > 1 and abs(times * part_hz - whole_hz) <= times


def _estimate(
    scene: Scene, reaching: Flags, receiver: Receiver | None, heard_hz: int, window_hz: int
) -> Estimate:
    """For a probe as wide as the window, on an antenna of its own. Its levels mean nothing.

    The probe has the receiver's IF and oscillator, assumed or not, since a lead is no verdict.
    """
    site = scene.site
    taken = {record.id for record in (*site.antennas, *site.radios)}
    name = next(name for number in count() if (name := f"probe {number}") not in taken)
    mixing = receiver.model_dump(include={"if_mhz", "lo_mhz", "lo_side"}) if receiver else {}
    probe = Receiver(
        id=name,
        antenna=name,
        frequency_mhz=to_mhz(heard_hz),
        necessary_bandwidth_mhz=to_mhz(window_hz),
        **mixing,
    )
    antenna = Antenna(id=name, unknown=("x_m", "y_m", "h_m", "gain_dbi"))
    probed = site.model_copy(
        update={"antennas": (*site.antennas, antenna), "receivers": (*site.receivers, probe)}
    )
    estimate = FieldStudy(Scene(probed), probe, FieldOptions()).estimate
    victim = estimate.victim
    # A transmitter whose level is unknown lands there all the same, and so do its skirts.
    victim.exposure.heard = reaching
    skirts_hz = scene.emission_width_hz.astype(np.int64)
    victim.emitters.width_hz = np.maximum(victim.emitters.width_hz, skirts_hz)
    return estimate
