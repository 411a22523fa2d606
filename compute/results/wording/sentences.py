"""A result in words, for the terminal, the page and the conclusion alike."""

from compute.messages import Message, Translate, some_of
from compute.messages import gettext_noop as _
from compute.results.mechanisms import MECHANISMS, mechanism_of
from compute.results.result import (
    Finding,
    Gap,
    Powers,
    Result,
    formula_of,
    is_product,
)
from compute.sitefile.fields import FIELD_LABELS

VERDICTS = {
    "compatible": _("Compatible"),
    "incompatible": _("Incompatible"),
    "incomplete": _("Incomplete"),
}
_SITE = {
    "compatible": _("The radios of this site are compatible: every receiver passes every check."),
    "incompatible": _("The site is not compatible. Receivers that fail: %(failing)s of %(all)s."),
    "incomplete": _(
        "The site is not shown to be compatible. Receivers that lack data for a check: "
        "%(open)s of %(all)s."
    ),
}
_APPLICATION = {
    "compatible": _("The planned radios (%(planned)s) cause no conflict and suffer none."),
    "incompatible": _("The planned radios (%(planned)s) cause or suffer conflicts at %(at)s."),
    "incomplete": _(
        "The planned radios (%(planned)s) are not shown to be compatible: checks at %(at)s lack "
        "data."
    ),
}


def held_back_sentence(result: Result) -> Message | None:
    """What must be said of a site in place of its verdict, if anything, by any method."""
    passes = result["verdict"] == "compatible"
    further = result["extended"]["checks"].values() if "extended" in result else ()
    if passes and any(check["over_limit"] for check in further):
        return Message(
            "The site passes the method's own checks, but a further check is over its limit."
        )
    if not result["receivers"]:
        return Message("The site has no receivers, so only distant ones were looked for.")
    if all("nothing_heard" in (n["code"] for n in r["notes"]) for r in result["receivers"]):
        return Message("No transmitter reaches any receiver, so nothing was checked.")
    return None


def verdict_sentence(result: Result) -> Message:
    if result["verdict"] == "compatible" and result.get("reservations"):
        return Message("The site passes the method's own checks, with reservations.")
    verdicts = [receiver["verdict"] for receiver in result["receivers"]]
    return Message(
        _SITE[result["verdict"]],
        failing=verdicts.count("incompatible"),
        open=verdicts.count("incomplete"),
        all=len(verdicts),
    )


def application_sentence(result: Result) -> Message | None:
    if (verdict := result.get("application_verdict")) is None:
        return None
    planned = planned_radios(result)
    if verdict == "compatible" and _in_distant_conflicts(result).intersection(planned):
        return Message(
            "The planned radios (%(planned)s) pass the method's own checks, but conflict with a "
            "distant radio.",
            planned=some_of(planned),
        )
    at = [r["id"] for r in result["receivers"] if r["application"]["verdict"] == verdict]
    return Message(_APPLICATION[verdict], planned=some_of(planned), at=some_of(at))


def planned_radios(result: Result) -> list[str]:
    return list(dict.fromkeys(result["planned_transmitters"] + result["planned_receivers"]))


def _in_distant_conflicts(result: Result) -> set[str]:
    found = (n["values"] for n in result.get("reservations", []) if n["code"] == "distant_channel")
    return {name for values in found for name in (*values["receivers"], *values["radios"])}


def earlier_conflicts_sentence(result: Result) -> Message | None:
    if "application_verdict" not in result:
        return None
    if at := [r["id"] for r in result["receivers"] if r["application"]["failed_before"]]:
        return Message("Conflicts that were there before: %(at)s.", at=some_of(at))
    return Message("No conflict was found without the planned radios.")


def powers_sentence(powers: Powers) -> Message:
    if powers["feasible"] is None:
        return Message("Data is missing, so it is not known whether any powers serve all links.")
    if powers["feasible"]:
        return Message("There are powers that serve all the links.")
    return Message("No powers serve all the links: change frequencies, antennas or distances.")


def field_name(key: str, with_key: bool = False) -> Message | str:
    """As the forms call it. `with_key` is for the terminal, whose user edits the site file."""
    if key not in FIELD_LABELS:
        return key
    if with_key:
        return Message("“%(label)s” (%(key)s)", label=Message(FIELD_LABELS[key]), key=key)
    return Message("“%(label)s”", label=Message(FIELD_LABELS[key]))


def gap_sentence(gap: Gap, with_key: bool = False) -> Message:
    field = field_name(gap["field"], with_key)
    values = {"check": Message(MECHANISMS[gap["check"]].name), "field": field}
    owner = some_of(gap["transmitters"]) if gap["transmitters"] else Message("the receiver")
    if gap["reason"] == "unknown_path":
        return Message(
            "The coupling to %(owner)s is not known: give the positions and gains of the "
            "antennas, or their isolation",
            owner=owner,
        )
    if gap["reason"] == "unmeasured":
        return Message("A filter's loss is not known at the frequency of the wanted signal")
    if gap["reason"] == "ends_at_30_db":
        return Message(
            "%(check)s: %(field)s of %(owner)s has no point beyond 30 dB", owner=owner, **values
        )
    return Message("%(check)s: %(field)s of %(owner)s is missing", owner=owner, **values)


def megahertz(frequency_mhz: float) -> str:
    """At least three decimals, and up to six where the hertz need them."""
    whole, _point, fraction = f"{frequency_mhz:.6f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(3, '0')}"


def conflict_text(finding: Finding, translate: Translate = str) -> str:
    """The mechanism, and its source where there is one."""
    mechanism = translate(mechanism_of(finding).name)
    if not finding["transmitters"]:
        return mechanism
    return f"{mechanism}, {source_text(finding, translate)}"


def source_text(finding: Finding, translate: Translate = str) -> str:
    """What interferes: `T3`, `3×T3 = 450.300 MHz` or `2×T3 − T7 = 148.500 MHz`."""
    if "frequency_mhz" not in finding:
        return some_of(finding["transmitters"])
    figure = megahertz(finding["frequency_mhz"])
    frequency = Message("%(value)s MHz", value=figure).render(translate)
    if is_product(finding):
        product = f"{formula_of(finding)} = {frequency}"
        if "self_mixing" in finding:
            product = Message("%(product)s (self-mixing)", product=product).render(translate)
        if "mixes_in" not in finding:
            return product
        made = Message("%(product)s, made in %(place)s", product=product, place=finding["mixes_in"])
        return made.render(translate)
    source = mechanism_of(finding).source_format.format(
        source=finding["transmitters"][0], order=finding.get("order")
    )
    return f"{source} {frequency}"
