"""Each reservation is one sentence: what is doubted, for which radio, and what would settle it."""

from compute.messages import gettext_noop as _

# Faults in the data come first, since the rest may follow from them.
RESERVATION_TEXTS = {
    "filter_rejects_carrier": _(
        "The filters of %(radios)s reject that transmitter's own carrier, and without this credit "
        "%(receivers)s would fail: check their tuning and the frequency."
    ),
    "filter_rejects_channel": _(
        "The filters of %(receivers)s take more than 10 dB from that receiver's own channel: "
        "check their tuning and the frequency."
    ),
    "outside_antenna_band": _(
        "The antenna of %(radios)s is used outside its own band, and with its full gain there "
        "%(receivers)s would fail: correct the band, or measure the isolation."
    ),
    "wanted_outside_band": _(
        "The link of %(receivers)s works outside the band of its antenna, and would fail without "
        "that antenna's gain: correct the band, or give the measured wanted level."
    ),
    "correspondent_beyond_horizon": _(
        "The correspondent of %(receivers)s lies beyond the radio horizon, where its signal would "
        "be too weak: check the heights and the distance, or give the measured wanted level."
    ),
    "implausible_isolation": _(
        "The isolation given for %(radios)s is far more than antennas so placed can have, and "
        "with a plausible one %(receivers)s would fail: measure it, or correct the positions."
    ),
    "correspondent_off_channel": _(
        "The correspondent of %(receivers)s works outside that receiver's channel, yet is taken "
        "as the wanted signal and not checked as an interferer: check both frequencies."
    ),
    "oscillator_contradiction": _(
        "The oscillator frequency of %(receivers)s does not agree with the tuned frequency, the "
        "IF and the oscillator side, so an image channel may be missed: check all four."
    ),
    "planned_link_fails": _(
        "A planned transmitter is the correspondent of %(receivers)s, and that reception fails, "
        "which the application's verdict does not judge: strengthen the link or clear its channel."
    ),
    "forbidden_range": _(
        "%(radios)s is planned in a range that is forbidden at this site: choose another frequency."
    ),
    "check_skipped": _(
        "A check of %(receivers)s was skipped for want of a value, and fails with a typical one: "
        "take %(keys)s from the data sheet."
    ),
    "default_decides": _(
        "%(receivers)s passes with the method's default for %(keys)s, but would fail with what a "
        "real receiver has: take it from the data sheet."
    ),
    "assumed_decides": _(
        "%(receivers)s passes on values that are only assumed for %(radios)s, and would fail with "
        "plausible others: give real data for %(keys)s."
    ),
    "assumed_coupling": _(
        "%(receivers)s passes on an assumed isolation from %(radios)s, and would fail with a "
        "plausible lower one: give the antennas' positions and gains, or measure the isolation."
    ),
    "unlisted_filters_decide": _(
        "By the field estimate, the pass of %(receivers)s rests on filters of %(radios)s that "
        "nobody has listed: list them, or have filters fitted that meet the conditions."
    ),
    "tdd_assumed": _(
        "%(receivers)s passes only if %(radios)s keeps its TDD frames in step with it: confirm "
        "that, and give them one simplex group."
    ),
    "half_pattern": _(
        "The antenna pattern of %(radios)s lacks the rear half of its vertical cut, and with a "
        "plausible one %(receivers)s would fail: read the pattern from its file again."
    ),
    "rejection_in_channel": _(
        "%(receivers)s passes only because formula (26) credits rejection to %(radios)s, which "
        "lies wholly inside its channel: move one of them, or test them together."
    ),
    "if_feed_through_heard": _(
        "%(radios)s transmits on the intermediate frequency of %(receivers)s, above its limit for "
        "spurious channels, and the method does not check this: confirm the IF rejection."
    ),
    "parts_take_too_much": _(
        "The parts fitted to %(receivers)s take more sensitivity than it may lose, even without "
        "interference."
    ),
    "damage": _(
        "More than +10 dBm from %(radios)s reaches the socket of %(receivers)s and may damage it: "
        "add isolation or a filter, and measure the level before connecting it."
    ),
    "transmitter_noise": _(
        "The noise of %(radios)s costs %(receivers)s more than 1 dB of sensitivity, which the "
        "method does not check: filter the transmitter, or measure the loss on site."
    ),
    "transmitter_intermod": _(
        "A product made in the output stages of %(radios)s is over the limit at %(receivers)s, "
        "which the method does not check: fit isolators, or measure it on site."
    ),
    "receiver_intermod": _(
        "By its own intercept points, %(receivers)s makes a product of %(radios)s that is over "
        "the limit: filter the receiver, or measure the loss on site."
    ),
    "carrier_isolation": _(
        "%(receivers)s has less isolation from %(radios)s than that carrier needs: add isolation, "
        "or measure it on site."
    ),
    "noise_isolation": _(
        "%(receivers)s has less isolation from %(radios)s than that transmitter's noise needs: "
        "add isolation, or measure it on site."
    ),
    "distant_channel": _(
        "By the field estimate, %(receivers)s loses %(loss)s dB of sensitivity with %(radios)s on "
        "the same or an adjacent channel %(distance)s km away: choose another frequency, or "
        "coordinate with the other station."
    ),
    "distant_power_unknown": _(
        "%(radios)s works on or next to the channel of %(receivers)s, %(distance)s km away, with "
        "an unknown power. At 100 W it would take %(loss)s dB of sensitivity: give its power."
    ),
    "distant_unreadable": _(
        "Distant radios on the same or an adjacent channel were not assessed, as their records in "
        "the register are faulty: %(radios)s."
    ),
    "distant_left_out": _(
        "The channels are crowded, so only the most threatening distant radios were assessed. "
        "Left out: %(count)s."
    ),
    "more_distant_channels": _(
        "By the field estimate, %(receivers)s also loses more sensitivity than allowed, to "
        "%(radios)s on another site: assess the site by that method for the figures."
    ),
    "field_estimate_fails": _(
        "The field estimate has %(receivers)s lose more sensitivity than allowed, chiefly by "
        "%(keys)s from %(radios)s: assess the site by that method, or measure the loss on site."
    ),
}

# What is not known of the filters: the rejection that a pass needs, and what a failure rests on.
FILTER_TEXTS = {
    "transmit_rejection": _(
        "The transmit filters of %(radio)s must reject at least %(rejection)s dB at "
        "%(frequencies)s MHz, beyond any that are listed, to protect %(receivers)s."
    ),
    "receive_rejection": _(
        "The receive filters of %(radio)s must reject at least %(rejection)s dB at "
        "%(frequencies)s MHz, beyond any that are listed."
    ),
    "fails_beyond_filter_range": _(
        "The failure of %(receivers)s rests on a filter's unknown range, where the method credits "
        "nothing. It would go if the rejection held there: measure the filter over a wider range."
    ),
    "fails_beyond_filter_range_if_planned": _(
        "The application's failure at %(receivers)s rests on a filter's unknown range, where the "
        "method credits nothing: measure the filter over a wider range."
    ),
    "fails_without_filters": _(
        "The failure of %(receivers)s rests on filters that nobody has listed, which the method "
        "takes to be absent. It would go with typical band-pass filters: list the real ones."
    ),
    "fails_without_filters_if_planned": _(
        "The application's failure at %(receivers)s rests on filters that nobody has listed, which "
        "the method takes to be absent: list the real ones."
    ),
    "may_fail_without_filters": _(
        "Nobody has listed the filters of %(count)s radios, and the method takes them to be "
        "absent. Some failures may rest on that: list the real ones."
    ),
}
