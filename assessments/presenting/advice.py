"""The first thing to try, as a rule of thumb for each mechanism. The tools give the proof."""

from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from compute import Site
from compute.physics.time_division import are_out_of_step, in_tdd_band
from compute.planning.changes import find
from compute.results.mechanisms import mechanism_of
from compute.results.result import Finding, ReceiverResult, Result
from compute.results.wording import losses
from compute.sitefile.models import Radio, Receiver

# Nearer than this share of the frequency, a cavity hardly tells two signals apart.
_FILTERS_PART_FROM = 0.003


class Advice(NamedTuple):
    """`tool` opens on `radio`. A what-if starts with the typical filter `part`."""

    sentence: str
    tool: Literal["search", "remedies", "what_if", "measure", "gaps"]
    radio: Radio | None = None
    part: str = ""


def for_finding(site: Site, receiver: Receiver, finding: Finding) -> Advice:
    sources = [find(site.transmitters, name, "transmitter") for name in finding["transmitters"]]
    mechanism, source = mechanism_of(finding), sources[0]
    # Of the carriers that damage an input together, the strongest comes first.
    sources = sources[:1] if mechanism.is_damage else sources
    offset_hz = min(abs(other.frequency_hz - receiver.frequency_hz) for other in sources)
    is_near = offset_hz < _FILTERS_PART_FROM * receiver.frequency_hz
    planned = next((radio for radio in (*sources, receiver) if radio.is_planned), None)
    names = {"receiver": receiver.id, "transmitter": source.id}

    isolate = _("Put more isolation between %(transmitter)s and %(receiver)s.") % names
    if mechanism.is_damage and is_near and not are_out_of_step(site, source, receiver):
        # No filter parts them, and another channel would bring the same power to the socket.
        return Advice(isolate, "remedies")
    is_one_band = in_tdd_band(source.frequency_hz, receiver)
    if len(sources) == 1 and is_one_band and are_out_of_step(site, source, receiver):
        sentence = _("If %(transmitter)s and %(receiver)s are TDD, put their frames in step.")
        return Advice(sentence % names, "remedies")
    if planned and (mechanism.is_coincidence or is_near):
        sentence = _("Find another frequency for %(radio)s, which is only planned so far.")
        return Advice(sentence % {"radio": planned.id}, "search", planned)
    if mechanism.first_try == "low_pim":
        sentence = _("Check the connectors, jumpers and antenna where the signals mix: %(place)s.")
        return Advice(sentence % {"place": finding.get("mixes_in", source.antenna)}, "remedies")
    if mechanism.first_try == "isolator":
        sentence = _("Fit an isolator to %(transmitter)s, where the signals mix.")
        mixer = next((other for other in sources if other.id == finding.get("mixes_in")), source)
        return Advice(sentence % {"transmitter": mixer.id}, "remedies", mixer)
    if is_near:
        sentence = _("Find another frequency for %(radio)s: the source is too close for a filter.")
        return Advice(sentence % {"radio": receiver.id}, "search", receiver)
    if mechanism.first_try == "low_pass":
        sentence = _("Fit a low-pass filter to %(transmitter)s, against its harmonic.")
        return Advice(sentence % names, "what_if", source, "low_pass-2")
    if mechanism.first_try == "transmit_band_pass":
        sentence = _("Fit a band-pass filter to %(transmitter)s: it emits into the channel.")
        return Advice(sentence % names, "what_if", source, "band_pass-2")
    if mechanism.first_try == "isolation":
        return Advice(isolate, "remedies")
    sentence = _("Fit a band-pass filter in front of %(receiver)s, to keep strong signals out.")
    return Advice(sentence % names, "what_if", receiver, "band_pass-2")


def for_weak_signal(receiver: Receiver) -> Advice:
    sentence = _("Check the wanted signal of %(radio)s: it is too weak even without interference.")
    return Advice(sentence % {"radio": receiver.id}, "what_if", receiver)


def for_lossy_parts(receiver: Receiver) -> Advice:
    sentence = _("Replace the parts fitted to %(radio)s with ones that lose less.")
    return Advice(sentence % {"radio": receiver.id}, "what_if", receiver)


def for_sum(receiver: Receiver) -> Advice:
    sentence = _("Look for a quieter frequency for %(radio)s.")
    return Advice(sentence % {"radio": receiver.id}, "search", receiver)


def for_missing_data(result: Result, receiver: ReceiverResult) -> Advice:
    needs = [need for need in result.get("to_measure", []) if receiver["id"] in need["receivers"]]
    if needs and not receiver["not_assessed"]:
        need = losses.need_sentence(needs[0]).render(_)
        return Advice(_("Measure whether this holds: %(need)s") % {"need": need}, "measure")
    return Advice(_("Supply the missing values, and assess again."), "gaps")
