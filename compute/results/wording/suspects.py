"""The words of "Who is it?", by code: its clues, its tests and their outcomes."""

from compute.messages import gettext_noop as _

SUSPECT_TEXTS = {
    "suspects_none_fits": _(
        "Nothing in the site's data fits all that was observed. Look for an unknown transmitter, "
        "a faulty part, or two causes at once."
    ),
    "suspects_without_level": _(
        "Not ranked, because their power or coupling is not known: %(transmitters)s."
    ),
    "clue_unknown_level": _("Its level cannot be computed."),
    "clue_chance": _("It needs an unknown transmitter on just that frequency."),
    "clue_strong_enough": _("It is strong enough to be noticed."),
    "clue_only_at_worst": _("It is noticed only if the unknown values are worse than typical."),
    "clue_too_weak": _("Even at worst it is %(db)s dB below the noise."),
    "clue_level_agrees": _("Its level agrees with the one observed."),
    "clue_weaker_than_seen": _("It is at least %(db)s dB weaker than observed."),
    "clue_stronger_than_seen": _("It is at least %(db)s dB stronger than observed."),
    "clue_off_frequency": _("It lies %(khz)s kHz from the frequency observed."),
    "clue_broad": _("It would cover many channels."),
    "clue_width": _("It would be up to %(khz)s kHz wide."),
    "clue_drop": _("The attenuator would take %(expected)s dB off it, and took %(seen)s dB."),
    "clue_filter_helps": _("It is made in the receiver, so a filter in front would help."),
    "clue_filter_cannot_help": _(
        "It arrives inside the channel, so a filter in front would not help."
    ),
    "clue_isolator_helps": _("An isolator on %(transmitter)s would help."),
    "clue_isolator_cannot_help": _("An isolator on %(transmitter)s would not help."),
    "clue_heard_with": _("It was heard with %(transmitters)s on."),
    "clue_heard_without": _("It was heard with %(transmitters)s off."),
    "clue_does_not_need": _("It does not need %(transmitters)s."),
    "clue_takes_turns": _("With %(transmitters)s off, another transmitter does the same."),
    "clue_quiet_with": _("It was not heard with %(transmitters)s on."),
    "clue_quiet_without": _("It stopped with %(transmitters)s off."),
    "clue_should_have_stayed": _("It would not stop with %(transmitters)s off."),
    "test_attenuator": _(
        "Put a %(db)s dB attenuator at the receiver's socket, and read how far the interference "
        "falls."
    ),
    "test_width": _(
        "Tune across the neighbouring channels, or look at them with a spectrum analyser."
    ),
    "test_filter": _("Put a band-pass cavity, tuned to the channel, in front of the receiver."),
    "test_switch_off": _("While it is heard, have %(transmitter)s switched off for a moment."),
    "test_isolator": _("Put an isolator on the output of %(transmitter)s."),
    "outcome_drop": _("It falls by about %(db)s dB"),
    "outcome_broad": _("It covers many channels evenly"),
    "outcome_narrow": _("It is a signal with edges"),
    "outcome_stops": _("It stops, or is much weaker"),
    "outcome_stays": _("It stays"),
}
