"""Data that the methods accept, but that may make a verdict wrong. Each doubt becomes a note."""

from collections.abc import Iterator
from itertools import compress

from compute.physics.scene import Scene, occupied_width_hz
from compute.results.notes import note
from compute.results.result import Note, ReceiverResult
from compute.sitefile.models import Receiver
from compute.units import in_natural_order

_OF_RECEIVERS = ("correspondent_off_channel", "oscillator_contradiction", "planned_link_fails")
DOUBTS = (*_OF_RECEIVERS, "forbidden_range")


def site_doubts(scene: Scene, results: list[ReceiverResult]) -> Iterator[Note]:
    doubted = {result["id"]: receiver_doubts(scene, result) for result in results}
    for code in _OF_RECEIVERS:
        if names := [name for name, codes in doubted.items() if code in codes]:
            yield note(code, receivers=in_natural_order(names))
    site = scene.site
    bands_mhz = [r.band_mhz for r in site.frequency_ranges if r.kind == "forbidden"]
    planned = [radio for radio in site.radios if radio.is_planned]
    if forbidden := {r.id for r in planned for band in bands_mhz if r.reaches_into(band)}:
        yield note("forbidden_range", radios=in_natural_order(forbidden))


def receiver_doubts(scene: Scene, result: ReceiverResult) -> list[str]:
    receiver = scene.receivers[result["id"]]
    applies = (
        _correspondent_is_off_channel(scene, receiver),
        _oscillator_is_contradictory(receiver),
        _planned_link_fails(scene, result),
    )
    return list(compress(_OF_RECEIVERS, applies))


def _correspondent_is_off_channel(scene: Scene, receiver: Receiver) -> bool:
    if not receiver.correspondent:
        return False
    offset_hz = scene.frequency_hz.item(scene.index[receiver.correspondent]) - receiver.frequency_hz
    return 2 * abs(offset_hz) > occupied_width_hz(receiver)


def _oscillator_is_contradictory(receiver: Receiver) -> bool:
    if receiver.lo_mhz is None or (oscillator_hz := receiver.oscillator_hz) is None:
        return False
    offset_hz, if_hz = oscillator_hz - receiver.frequency_hz, receiver.if_hz
    if offset_hz and receiver.lo_side not in (None, "high" if offset_hz > 0 else "low"):
        return True
    return if_hz is not None and 2 * abs(abs(offset_hz) - if_hz) > occupied_width_hz(receiver)


def _planned_link_fails(scene: Scene, result: ReceiverResult) -> bool:
    """The application's verdict judges a planned transmitter as an interferer alone."""
    return (
        scene.wants_planned(scene.receivers[result["id"]])
        and result["verdict"] == "incompatible"
        and result["application"]["verdict"] != "incompatible"
    )
