"""A result that gives each receiver's loss of sensitivity, in words."""

from compute.messages import Message, some_of
from compute.messages import gettext_noop as _
from compute.results.result import ReceiverResult, Result, ValueToMeasure

AUDIBILITY = {"may_be_heard": _("may be heard"), "formal_only": _("formal only")}
MEASURING_CAVEAT = _(
    "Each figure takes the other unknown values as typical, so meeting it does not prove a pass. "
    "Assess again with the measured values."
)

_NEEDS = {
    "isolation_db": _("At least %(needed)s dB of isolation between %(record)s and %(other)s."),
    "port_isolation_db": _(
        "At least %(needed)s dB from the transmitters to the receivers that share the antenna "
        "%(record)s."
    ),
    "pim_dbc": _("Passive intermodulation of at most %(needed)s dBc in the antenna %(record)s."),
    "power_dbw": _("A power of at most %(needed)s dBW from %(record)s."),
    "feeder_loss_db": _("A loss of at least %(needed)s dB in the feeder of %(record)s."),
    "isolator_db": _("An isolator of at least %(needed)s dB on %(record)s."),
    "combiner_isolation_db": _(
        "At least %(needed)s dB between %(record)s and the other transmitters on its antenna."
    ),
    "conversion_loss_db": _(
        "An intermodulation conversion loss of at least %(needed)s dB in %(record)s."
    ),
    "noise_floor": _("Noise of at most %(needed)s dBc/Hz at %(at)s MHz from %(record)s."),
    "spurious_attenuation_db": _(
        "Spurious emissions of %(record)s at least %(needed)s dB below its carrier."
    ),
    "preselector": _("At least %(needed)s dB at %(at)s MHz in the preselector of %(record)s."),
    "blocking_range_db": _("A blocking range of at least %(needed)s dB in %(record)s."),
    "intermod_range_db": _("An intermodulation range of at least %(needed)s dB in %(record)s."),
    "spurious_range_db": _("A spurious response range of at least %(needed)s dB in %(record)s."),
    "selectivity_db": _("A selectivity of at least %(needed)s dB in %(record)s."),
}
# A transmitter and a receiver often share an id.
_FILTER_NEEDS = {
    "transmitters": _(
        "At least %(needed)s dB at %(at)s MHz in the transmit filters of %(record)s."
    ),
    "receivers": _("At least %(needed)s dB at %(at)s MHz in the receive filters of %(record)s."),
}
_TYPICAL = {
    "power_dbw": _("Typical: %(typical)s dBW."),
    "pim_dbc": _("Typical: %(typical)s dBc."),
    "noise_floor": _("Typical: %(typical)s dBc/Hz."),
}


def states_conditions(result: Result) -> bool:
    """Whether the planned radios can work, given the values of `to_measure`."""
    return result.get("application_verdict") == "incomplete"


def loss_text(loss_db: float) -> str:
    """An estimate is not good to a hundredth of a decibel."""
    return f"{loss_db:.1f}"


def site_sentence(result: Result) -> Message:
    """The typical figure first, and then how sure it is."""
    receivers = result["receivers"]
    failing = [receiver for receiver in receivers if receiver["fails_typically"]]
    worst = max(failing or receivers, key=lambda receiver: receiver["loss_db"]["typical"])
    if not failing and loss_text(worst["loss_db"]["typical"]) == loss_text(0):
        return Message(
            "At typical values no receiver loses sensitivity. %(surety)s", surety=_surety(result)
        )
    return Message(
        _(
            "At typical values the limit is exceeded at %(failing)s of %(all)s receivers. The "
            "greatest such loss of sensitivity is %(loss)s dB, at %(receiver)s. %(surety)s"
        )
        if failing
        else _(
            "At typical values no receiver is over its limit. The greatest loss of sensitivity is "
            "%(loss)s dB, at %(receiver)s. %(surety)s"
        ),
        failing=len(failing),
        all=len(receivers),
        loss=loss_text(worst["loss_db"]["typical"]),
        receiver=worst["id"],
        surety=_surety(result),
    )


def _surety(result: Result) -> Message:
    verdicts = [receiver["verdict"] for receiver in result["receivers"]]
    if result["verdict"] == "incompatible":
        return Message(
            "Receivers that fail even at best: %(count)s.", count=verdicts.count("incompatible")
        )
    if result["verdict"] == "incomplete":
        return Message(
            "Receivers that depend on unknown data: %(count)s.", count=verdicts.count("incomplete")
        )
    if result.get("reservations"):
        return Message("All pass even at worst, with reservations.")
    return Message("All pass even at worst.")


def open_application_sentence(result: Result, planned: str) -> Message:
    """For an application that passes at best, but not at worst."""
    applications = {receiver["id"]: receiver["application"] for receiver in result["receivers"]}
    if failing := [name for name, own in applications.items() if own["fails_typically"]]:
        return Message(
            "At typical values the planned radios (%(planned)s) cause or suffer too much loss at "
            "%(at)s. They may work if the unknown values are better than typical.",
            planned=planned,
            at=some_of(failing),
        )
    return Message(
        "At typical values the planned radios (%(planned)s) work. That depends on unknown data at "
        "%(at)s.",
        planned=planned,
        at=some_of([name for name, own in applications.items() if own["verdict"] == "incomplete"]),
    )


def receiver_sentence(receiver: ReceiverResult) -> Message:
    loss_db = receiver["loss_db"]
    return Message(
        "It typically loses %(typical)s dB of sensitivity: %(best)s dB at best, and %(worst)s dB "
        "at worst. Its limit is %(limit)s dB.",
        best=loss_text(loss_db["best"]),
        typical=loss_text(loss_db["typical"]),
        worst=loss_text(loss_db["worst"]),
        limit=_figure(receiver["allowed_loss_db"]),
    )


def need_sentence(wanted: ValueToMeasure) -> Message:
    record = wanted["record"]
    first, other = (record, "") if isinstance(record, str) else record
    field = wanted["field"]
    template = _FILTER_NEEDS[wanted["list"]] if field == "filters" else _NEEDS[field]
    return Message(
        template,
        needed=_figure(wanted["needed"]),
        record=first,
        other=other,
        at=_figure(wanted["at_mhz"] or 0),
    )


def typical_sentence(wanted: ValueToMeasure) -> Message:
    template = _TYPICAL.get(wanted["field"], _("Typical: %(typical)s dB."))
    return Message(template, typical=_figure(wanted["typical"]))


def _figure(value: float) -> str:
    return f"{round(value, 4):.10g}".replace("-", "−")
