"""Assumptions, warnings and readings. Results store the code, so that a page can translate it."""

from collections.abc import Iterable
from typing import Any

from compute.messages import Message, Translate, some_of
from compute.messages import gettext_noop as _
from compute.results.mechanisms import MECHANISMS
from compute.results.result import Note
from compute.results.wording.remedies import REMEDY_TEXTS
from compute.results.wording.reservations import FILTER_TEXTS, RESERVATION_TEXTS
from compute.results.wording.suspects import SUSPECT_TEXTS
from compute.sitefile.fields import FIELD_LABELS

TEXTS = {
    **RESERVATION_TEXTS,
    **FILTER_TEXTS,
    **SUSPECT_TEXTS,
    **REMEDY_TEXTS,
    "peak_gain": _(
        "No pattern or beamwidth is known for antennas %(antennas)s, so their peak gain is taken "
        "in every direction."
    ),
    "assumed_values": _("Assumed, not real data: %(fields)s of %(records)s."),
    "default_isolation": _(
        "Where the coupling between two antennas is not known, an isolation of %(isolation)s dB "
        "is assumed."
    ),
    "default_isolation_capped": _(
        "Where only a gain is unknown, that isolation is at most the free-space loss with 2.15 dBi "
        "for that gain."
    ),
    "wanted_level": _("No wanted signal is given, so it is taken as 3 dB above the sensitivity."),
    "near_field": _(
        "Transmitter–receiver pairs less than 10 wavelengths apart: %(pairs)s. Their "
        "coupling is an estimate; a measured isolation replaces it."
    ),
    "close_antennas": _(
        "Coupling follows the close-antenna model of ITU-R M.2244 and SM.337 where it is valid, "
        "and the method's own formula elsewhere. The model earns no credit beyond %(ceiling)s dB, "
        "and takes an antenna without a polarization as vertical. This departs from the method."
    ),
    "mutual_coupling": _(
        "Coupling follows the antennas' size, near field and side lobes, and the scattering by a "
        "mast, with no credit beyond %(ceiling)s dB on one mast. An omnidirectional antenna "
        "without a polarization is taken as vertical. The model departs from the printed methods, "
        "and is checked against simulations only."
    ),
    "neighbour_isolation": _(
        "Between different sites that isolation is raised to the free-space loss over their "
        "distance, less %(slack)s m and both peak gains."
    ),
    "nothing_heard": _("No transmitter of the site reaches this receiver."),
    "beyond_horizon": _("Beyond the radio horizon, and not counted: %(transmitters)s."),
    "filter_range": _(
        "Signals of %(transmitters)s lie beyond the measured or stated range of a filter, which "
        "earns no credit there."
    ),
    "filter_wanted_loss": _("Filters weaken the wanted signal by %(loss)s dB."),
    "taken_as_planned": _(
        "%(radios)s: judged as planned, since a new frequency is a new assignment."
    ),
    "correspondent_stays": _(
        "%(radios)s, at the other end of the link, is not retuned. Search for the transmitter and "
        "its receiver together to move the link."
    ),
    "only_best_screened": _(
        "Only the best channels were screened for distant radios in the register. Any other may "
        "be in use farther away, which an assessment on it will show."
    ),
    "no_clear_channel": _(
        "No channel is clear. They are ranked by their lowest failing order, then by the "
        "attenuation that would cure them."
    ),
    "no_sure_channel": _(
        "No channel is surely clear. They are ranked by the sensitivity that is typically lost."
    ),
    "others_stand_in_the_way": _(
        "On %(count)s of the channels that suit this radio, other planned radios keep the "
        "application from passing."
    ),
    "channel_set_depends": _(
        "The set works with typical figures, but not in the worst case. Apply it to see what to "
        "measure."
    ),
    "power_limits": _(
        "By the field estimate at typical figures, one transmitter at a time. At its highest power "
        "it takes no receiver over its limit, and costs one that is over it already less than "
        "0.1 dB. Powers from 60 dB below the present one to 20 dB above it are tried."
    ),
    "powers_unknown": _("The power of %(radios)s is not known, and is left out of the sums."),
    "powers_on_stand_ins": _("Data are missing for %(radios)s, so the limits there are not sure."),
    "no_usable_channel": _("Every channel is forbidden, taken, or outside the radio's own band."),
    "no_channel_set": _(
        "No set of %(count)s channels was found; the largest has %(found)s. Not every combination "
        "was tried."
    ),
    "retune": _("Retune %(radios)s from %(old)s MHz to %(new)s MHz."),
    "retune_coordinate": _(
        "Retune %(radios)s from %(old)s MHz to %(new)s MHz, which must be coordinated."
    ),
    "retune_filters": _(
        "Retune %(radios)s from %(old)s MHz to %(new)s MHz. The filters of %(tuned)s need retuning "
        "too."
    ),
    "retune_coordinate_filters": _(
        "Retune %(radios)s from %(old)s MHz to %(new)s MHz, which must be coordinated. The filters "
        "of %(tuned)s need retuning too."
    ),
    "channel_set": _("Put %(radios)s and its copies on %(frequencies)s MHz."),
    "lower_power": _("Lower the power of %(radio)s by %(amount)s dB, to %(new)s dBW."),
    "raise_antenna": _("Raise antenna %(antenna)s by %(amount)s m."),
    "lower_antenna": _("Lower antenna %(antenna)s by %(amount)s m."),
    "move_antenna": _("Move antenna %(antenna)s %(amount)s m farther from %(other)s."),
    "more_isolation": _(
        "Increase the isolation between antennas %(first)s and %(second)s by %(amount)s dB, to "
        "%(new)s dB."
    ),
    "more_port_isolation": _(
        "Increase the port isolation of antenna %(antenna)s by %(amount)s dB, to %(new)s dB."
    ),
    # Stored remedies and amendments hold these three.
    "add_notch": _(
        "Fit %(radio)s with a notch filter of %(amount)s dB at %(frequency)s MHz, %(offset)s MHz "
        "from its own frequency."
    ),
    "add_band_pass": _(
        "Fit %(radio)s with a band-pass filter of %(amount)s dB at %(frequency)s MHz, %(offset)s "
        "MHz from its own frequency."
    ),
    "add_low_pass": _(
        "Fit %(radio)s with a low-pass filter of %(amount)s dB at %(frequency)s MHz, %(offset)s "
        "MHz from its own frequency."
    ),
    "combination": _("Together, these changes cure %(cured)s of %(failing)s failing receivers."),
    "nothing_to_cure": _("No conflict was found, so there is nothing to cure."),
    "no_remedy": _("None of the changes tried cures a receiver without making a new conflict."),
    "remedies_untried": _(
        "The search for remedies stopped at its limit of effort, so other changes may cure more. "
        "Changes tried: %(tried)s."
    ),
    "combination_untried": _("The search for a combination stopped at its limit of effort."),
    "horizon_below_30_mhz": _(
        "The rule of the radio horizon holds only above 30 MHz. These may still be heard by "
        "ground or sky wave: %(transmitters)s."
    ),
    "separation_model": _(
        "Propagation is over smooth land: free space, two rays beyond the breakpoint, and beyond "
        "the horizon the diffraction and troposcatter of ITU-R P.1812, which stand in for the "
        "curves of ITU-R P.1546. Terrain, buildings and ducting are not counted."
    ),
    "separation_diffraction": _(
        "From 2 km on, the diffraction of ITU-R P.1812 is taken inside the horizon too."
    ),
    "separation_noise": _(
        "Industrial noise of %(noise)s dB above thermal raises the lowest wanted level to "
        "%(level)s dBW. The distances hold only where the wanted signal is that strong."
    ),
    "separation_margin": _(
        "A margin of %(margin)s dB makes the result hold with a probability of %(percent)s %%, if "
        "the level varies log-normally by %(deviation)s dB."
    ),
    "separation_range": _("The propagation model is valid from 30 MHz to 6 GHz."),
    "separation_near_field": _("Distances below %(distance)s m are near-field estimates."),
    "separation_not_counted": _(
        "Not given, and so not counted: %(fields)s. At small offsets the true distance may be "
        "greater."
    ),
    "separation_wanted": _("No wanted level is given, so the sensitivity is taken as the lowest."),
    "suspects_by_power": _(
        "No receiver is named, so sources of one order are ranked by transmitter power alone."
    ),
}


def note(code: str, **values: object) -> Note:
    return Note(code=code, text=_text(code, values, str), values=values)


def note_text(stored: Note, translate: Translate) -> str:
    """A stored note in the reader's language, or as it was stored if its code is not known."""
    if stored["code"] not in TEXTS:
        return stored["text"]
    return _text(stored["code"], stored["values"], translate)


def conditions_in(reservations: Iterable[Note]) -> list[Note]:
    """What the reservations ask to be fitted. What several of them ask alike stands once."""
    asked = (one for stated in reservations for one in stated["values"].get("conditions", ()))
    return list({condition["text"]: condition for condition in asked}.values())


def _text(code: str, values: dict[str, Any], translate: Translate) -> str:
    """Lists are cut short, and the keys of fields or mechanisms are shown by their labels."""
    labelled = {
        name: [_label(key, translate) for key in values[name]]
        for name in ("keys", "fields")
        if name in values
    }
    most = 8 if code in RESERVATION_TEXTS else 30
    shown = {
        name: some_of(value, most) if isinstance(value, list) else value
        for name, value in (values | labelled).items()
        if name != "conditions"
    }
    return Message(TEXTS[code], **shown).render(translate)


def _label(path: str, translate: Translate) -> str:
    """`path` is a key, perhaps after its record's kind, as in `receiver.selectivity_db`."""
    key = path.rpartition(".")[2]
    name = MECHANISMS[key].name if key in MECHANISMS else key
    label = Message(FIELD_LABELS.get(key) or name)
    return Message("“%(label)s”", label=label).render(translate)
