"""The words of the remedies that fit parts or work on antennas, and of what they cost."""

from compute.messages import gettext_noop as _

REMEDY_TEXTS = {
    "fit_cavities": _(
        "Fit %(radio)s with band-pass cavities (%(sections)s in series, %(width)s MHz wide): "
        "%(amount)s dB at %(frequency)s MHz."
    ),
    "fit_band_filter": _(
        "Fit %(radio)s with a band-pass filter (order %(sections)s, %(width)s MHz wide): "
        "%(amount)s dB at %(frequency)s MHz."
    ),
    "fit_notch": _(
        "Fit %(radio)s with notch cavities (%(sections)s in series): %(amount)s dB at "
        "%(frequency)s MHz."
    ),
    "fit_low_pass": _(
        "Fit %(radio)s with a low-pass filter (order %(sections)s): %(amount)s dB at "
        "%(frequency)s MHz."
    ),
    "fit_own_filter": _(
        "Fit %(radio)s with the filter “%(name)s”: %(amount)s dB at %(frequency)s MHz."
    ),
    "fit_isolator": _("Fit %(radio)s with an isolator of %(amount)s dB and its harmonic filter."),
    "fit_dual_isolator": _(
        "Give %(radio)s two isolators, of %(amount)s dB in all, and their harmonic filter."
    ),
    "better_duplexer": _("Replace the duplexer of antenna %(antenna)s by one of %(amount)s dB."),
    "separate_antennas": _(
        "Give %(radio)s an antenna of its own, like %(antenna)s and on the same mast, at a height "
        "of %(new)s m."
    ),
    "low_pim": _(
        "Repair or replace the connectors, jumpers and antenna %(antenna)s until their passive "
        "intermodulation measures %(new)s dBc or better at 2 × 20 W."
    ),
    "synchronize": _(
        "Put the TDD frames of %(radios)s in step with %(other)s: one clock, one frame length and "
        "one split between sending and receiving."
    ),
    "turn_antenna": _("Turn antenna %(antenna)s from an azimuth of %(old)s° to %(new)s°."),
    "tilt_antenna": _("Tilt antenna %(antenna)s from an elevation of %(old)s° to %(new)s°."),
    "polarize_vertical": _("Change antenna %(antenna)s to vertical polarization."),
    "polarize_horizontal": _("Change antenna %(antenna)s to horizontal polarization."),
    "polarize_left": _("Change antenna %(antenna)s to left-hand polarization."),
    "polarize_right": _("Change antenna %(antenna)s to right-hand polarization."),
    "set_power": _("Set the power of %(radio)s to %(new)s dBW."),
    "set_height": _("Mount antenna %(antenna)s at a height of %(new)s m."),
    "take_out_filter": _("Take filter %(number)s out of the chain of %(radio)s."),
    "with_filter": _("Fit %(radio)s with the filter “%(name)s”."),
    "with_band_pass": _(
        "Fit %(radio)s with a band-pass filter (order %(sections)s, %(frequency)s MHz wide, up to "
        "%(amount)s dB)."
    ),
    "with_notch": _("Fit %(radio)s with a notch of %(amount)s dB at %(frequency)s MHz."),
    "with_low_pass": _(
        "Fit %(radio)s with a low-pass filter (order %(sections)s, from %(frequency)s MHz, up to "
        "%(amount)s dB)."
    ),
    "filters_stay_assumed": _("The other filters of %(radio)s stay assumed."),
    "isolations_stay": _(
        "The isolations given for antenna %(antenna)s stay as they are. Measure them again after "
        "the move."
    ),
    "changes_spacing": _(
        "The duplex spacing between %(radio)s and %(other)s changes from %(old)s to %(new)s MHz. "
        "To keep it, retune both together."
    ),
    "costs_power": _("%(radio)s radiates %(amount)s dB less."),
    "costs_sensitivity": _("The wanted signal of %(radio)s loses %(amount)s dB."),
    "costs_gain": _("Antenna %(antenna)s loses %(amount)s dB in the direction that it served."),
    "costs_far_end": _(
        "Every station that works with antenna %(antenna)s must change too, or its link loses "
        "about 20 dB."
    ),
    "uncured": _(
        "No proposal cures %(radio)s. Its leading conflict is %(keys)s, from %(transmitters)s. The "
        "changes tried are too weak, or harm another receiver."
    ),
    "uncured_passive": _(
        "No proposal cures %(radio)s. The passive intermodulation of %(transmitters)s is born "
        "behind the filters and lies in its channel, so no filter removes it."
    ),
    "uncured_too_near": _(
        "No proposal cures %(radio)s. It is too near in frequency to %(transmitters)s for any "
        "filter, so one of them needs another frequency or another site."
    ),
}
