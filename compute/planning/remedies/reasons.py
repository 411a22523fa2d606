"""Why a receiver that no proposal cures is hard to cure."""

from compute.assessment import Assessment
from compute.planning.remedies.toolbox.parts import can_filter
from compute.results.mechanisms import mechanism_of
from compute.results.notes import note
from compute.results.result import Finding, Note, is_product


def why_uncured(assessment: Assessment, name: str, conflicts: list[Finding]) -> Note:
    """By the receiver's leading conflict."""
    scene, leading = assessment.scene, conflicts[0]
    senders = [scene.transmitter(sender) for sender in leading["transmitters"]]
    code = "uncured"
    if mechanism_of(leading).arises_in == "passive":
        code = "uncured_passive"
    elif not is_product(leading) and not any(can_filter(scene.receivers[name], t) for t in senders):
        code = "uncured_too_near"
    return note(code, radio=name, keys=[leading["mechanism"]], transmitters=leading["transmitters"])
