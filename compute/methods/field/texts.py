"""The field estimate's own words, by code."""

from compute.messages import gettext_noop as _

VERDICT_NAMES = {"incomplete": _("Depends on data")}
BUDGET_LABELS = {
    "coupling": _("Loss from antenna to antenna"),
    "ground": _("Loss over smooth land, beyond free space"),
    "unlisted_transmit_filter": _("Band-pass that the transmitter is taken to have"),
    "unlisted_receive_filter": _("Band-pass that the receiver is taken to have"),
    "antenna_mismatch": _("Further loss in antennas outside their bands"),
    "coupling_error": _("Error that the computed coupling may have"),
    "transmit_stop_band": _("Transmit filters beyond their known range"),
    "receive_stop_band": _("Receive filters beyond their known range"),
    "band_filter": _("Band filter that the base station is taken to have inside it"),
    "blocking_offset": _("Change in the blocking range at this offset"),
    "high_harmonic": _("Further attenuation of a harmonic above the tenth"),
    "in_step": _("Silent while the receiver listens, if their TDD frames are in step"),
    "isolator": _("Isolator's reverse isolation"),
    "noise_floor": _("Transmitter's noise at this offset, dBc/Hz"),
    "bandwidth": _("Receiver's bandwidth, 10 lg B"),
    "less_sensitivity": _("Less the receiver's sensitivity"),
    "noise": _("Receiver's own noise"),
    "level_in_mixer": _("Level where the signals mix"),
    "intercept": _("Intercept point times (1 − order)"),
    "test_carrier": _("Test carrier of 20 W times (1 − order)"),
    "conversion": _("Intermodulation conversion loss"),
    "pim": _("Passive intermodulation, dBc"),
    "junction_law": _("Law of the junction, at this order and with all the power in it"),
    "ahead_of_mismatch": _("Part of the antenna's mismatch that does not shield the junction"),
    "junction_ways": _("Weight of this combination of carriers"),
    "noise_like": _("Noise-like carriers, 10 lg c!"),
    "self_mixing": _("A noise-like carrier mixes with itself"),
    "weakest_signal": _("Correction: a product cannot exceed its weakest signal"),
    "less_noise": _("Less the noise N"),
    "above_noise": _("Above the noise"),
    "socket_level": _("All carriers behind the input filter"),
}
NOTE_TEXTS = {
    "field_scope": _(
        "The field estimate is EMCSite's own, not a standard. It has been checked against "
        "simulations and public reports, and against no measured site."
    ),
    "field_cases": _(
        "Each value that is assumed, missing or computed from positions takes a best, a typical "
        "and a worst figure. A receiver is incomplete if it passes at best but not at worst."
    ),
    "unlisted_filters": _(
        "The filters of %(radios)s are not known. A band-pass and an isolator are taken to be "
        "fitted, except in the worst case."
    ),
    "guessed_bands": _(
        "The bands of the antennas %(antennas)s are not known. Each is taken to cover the usual "
        "bands of its radios, and at worst to have its full gain at every frequency."
    ),
    "bad_filters": _(
        "The filters of %(radios)s take over 10 dB from their own radio's frequency, so they earn "
        "no credit."
    ),
    "fitted_loss": _(
        "The parts fitted to it cost %(amount)s dB of sensitivity, which is counted in its loss."
    ),
    "tdd_in_step": _(
        "Taken to be TDD in step with this receiver, and so not heard: %(transmitters)s."
    ),
    "tdd_may_slip": _(
        "These have another owner than this receiver, or an owner is not given, so in the worst "
        "case their TDD frames are not in step: %(transmitters)s. If the timing is agreed, give "
        "them one simplex group."
    ),
    "base_stations": _(
        "Taken for cellular base stations, with a band filter inside and within the limits of "
        "3GPP: %(radios)s."
    ),
    "no_card_fits": _(
        "No typical card fits this receiver, so the ranges that it lacks have a wide span. Give "
        "its own ranges to narrow it."
    ),
    "distant_tdd_in_step": _(
        "Taken to keep their TDD frames in step with this receiver from another site, and so not "
        "heard: %(transmitters)s."
    ),
    "junction_law": _(
        "Passive intermodulation may decide here. A two-tone test fixes only its third order at "
        "2 × 20 W: other powers and orders follow an estimated law. Watch the receiver's noise "
        "with the real carriers on and off."
    ),
    "crowd_of_wide_carriers": _(
        "The site has %(count)s wide carriers. Their faintest products are not counted, and could "
        "add up to a noticeable loss."
    ),
    "crowded_antenna": _(
        "So many carriers share its antenna that their passive products of orders 5 and 7 may be "
        "counted only in part."
    ),
    "unlisted_findings": _(
        "Only the strongest findings of each mechanism are listed. The loss counts them all."
    ),
}
