"""Who suffers, from whom, by how much, and how sure that is. All is read off the stored result."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.presenting import advice, overview
from assessments.presenting.advice import Advice
from assessments.presenting.links import Links
from assessments.presenting.presenters import presenter_of
from compute import Site
from compute.assessment import METHODS
from compute.messages import some_of
from compute.planning.changes import find
from compute.results.mechanisms import MECHANISMS, is_damage, mechanism_of
from compute.results.result import (
    Finding,
    ReceiverResult,
    Result,
    needs_cure,
)
from compute.results.wording import sentences
from core.web.filters import megahertz

_MOST_CASES, _MOST_NAMED = 3, 3
_HIGHEST_LOW_ORDER = 5


class Case(NamedTuple):
    """One receiver. `cause` names the mechanism, and leads to its budget. So does `damage`."""

    receiver: str
    address: str | None
    who: str
    how_much: str
    how_sure: str = ""
    cause: str = ""
    cause_address: str | None = None
    is_earlier: bool = False
    damage: str = ""
    damage_address: str | None = None


class Opening(NamedTuple):
    """`others` are the receivers in trouble that have no case here."""

    cases: list[Case]
    others: list[str]
    advice: Advice | None


def opening(site: Site, result: Result, links: Links) -> Opening:
    """The worst receivers, those of the planned radios first; with none in trouble, the closest."""
    troubled = [r for r in overview.worst_first(result) if r["verdict"] != "compatible"]
    if not METHODS[result["method"]].judges_by_figure:
        troubled.sort(key=lambda r: _leading_weight(result, r), reverse=True)
    troubled.sort(key=lambda r: (_is_earlier(r), not _fails(r)))
    if not troubled:
        return Opening(_closest(result, links), [], None)
    cases = [_case(site, result, receiver, links) for receiver in troubled[:_MOST_CASES]]
    others = [receiver["id"] for receiver in troubled[_MOST_CASES:]]
    return Opening(cases, others, _advice(site, result, troubled[0]))


def leading_finding(
    result: Result, receiver: ReceiverResult, any_source: bool = False
) -> Finding | None:
    """The worst conflict; one with a planned radio in it, if those fail this receiver.

    Damage takes no sensitivity, so it leads only where the loss is not what fails.
    """
    presenter = presenter_of(result["method"])
    if presenter.fails_on_parts(receiver):
        return None
    harmful = presenter.may_lead(receiver, overview.harmful_findings(result["method"], receiver))
    if not any_source and not _is_earlier(receiver):
        planned = set(result["planned_transmitters"])
        harmful = [f for f in harmful if planned & set(f["transmitters"])] or harmful
    return max(harmful, key=lambda f: (not is_damage(f), _weight(receiver, f)), default=None)


def _weight(receiver: ReceiverResult, finding: Finding) -> tuple[bool, bool, bool, float]:
    """Over a limit, likely to be heard, of a low order, and then the hardest to cure."""
    if "excess_db" not in finding:
        # Many weak products may outweigh the strongest single finding.
        share = receiver.get("share_by_mechanism", {}).get(finding["mechanism"], 0)
        return False, True, True, share
    is_heard = finding.get("audibility") != "formal_only"
    is_low = finding.get("order", 1) <= _HIGHEST_LOW_ORDER
    return True, is_heard, is_low, finding.get("cure_db", finding["excess_db"])


def _leading_weight(result: Result, receiver: ReceiverResult) -> tuple[float, ...]:
    finding = leading_finding(result, receiver)
    return _weight(receiver, finding) if finding else ()


def _fails(receiver: ReceiverResult) -> bool:
    """Where the planned radios' checks lack data, that matters more than an earlier conflict."""
    own = receiver.get("application")
    if own and own["verdict"] == "incomplete" and receiver["not_assessed"]:
        return own.get("fails_typically", False)
    return needs_cure(receiver)


def _is_earlier(receiver: ReceiverResult) -> bool:
    """Whether its trouble is not the planned radios' doing, at least at typical values."""
    if (own := receiver.get("application")) is None:
        return False
    fails_without_them = receiver.get("fails_typically") and not own.get("fails_typically", True)
    return own["verdict"] == "compatible" or bool(fails_without_them and _fails(receiver))


def _case(site: Site, result: Result, receiver: ReceiverResult, links: Links) -> Case:
    name, presenter = receiver["id"], presenter_of(result["method"])
    frequency = megahertz(find(site.receivers, name, "receiver").frequency_mhz)
    values = {"frequency": frequency}
    case = Case(name, links.receiver(name), "", "", is_earlier=_is_earlier(receiver))
    if not _fails(receiver):
        if gaps := receiver["not_assessed"]:
            who = _("(%(frequency)s MHz) could not be checked in full.") % values
            lacking = sentences.gap_sentence(gaps[0]).render(_)
            return case._replace(who=who, how_much=f"{lacking}.")
        who = _("(%(frequency)s MHz) works at typical values, but not at the worst.") % values
        return case._replace(who=who, how_much=presenter.how_open(receiver))

    finding = None if presenter.fails_on_noise(receiver) else leading_finding(result, receiver)
    how_much, how_sure = (
        presenter.how_much(receiver, finding),
        presenter.how_sure(receiver, finding),
    )
    case = case._replace(how_much=how_much, how_sure=how_sure)
    if (damage := next(filter(is_damage, receiver["findings"]), None)) and damage is not finding:
        damaging = some_of(damage["transmitters"], _MOST_NAMED)
        text = _("%(sources)s may also damage its input.") % {"sources": damaging}
        case = case._replace(damage=text, damage_address=links.finding(name, damage))
    if presenter.fails_on_parts(receiver):
        who = _("(%(frequency)s MHz) loses too much in the parts fitted to it.") % values
        return case._replace(who=who)
    if presenter.fails_on_noise(receiver):
        return case._replace(
            who=_("(%(frequency)s MHz) fails on noise alone.") % values, how_sure=""
        )
    if finding is None:
        return case._replace(who=_("(%(frequency)s MHz) suffers from many weak signals.") % values)
    sources = [find(site.transmitters, source, "transmitter") for source in finding["transmitters"]]
    named = [f"{s.id} ({megahertz(s.frequency_mhz)} {_('MHz')})" for s in sources]
    values["sources"] = some_of(named, _MOST_NAMED)
    return case._replace(
        who=_("(%(frequency)s MHz) suffers from %(sources)s.") % values,
        cause=cause_text(finding),
        cause_address=links.finding(name, finding),
    )


def cause_text(finding: Finding, with_source: bool = False) -> str:
    mechanism = _(mechanism_of(finding).name)
    if with_source or "frequency_mhz" in finding:
        return f"{mechanism}: {sentences.source_text(finding, _)}"
    return mechanism


def _closest(result: Result, links: Links) -> list[Case]:
    if not (closest := presenter_of(result["method"]).closest(result)):
        return []
    receiver, how_much = closest
    name = receiver["id"]
    case = Case(name, links.receiver(name), _("comes closest to its limit."), how_much)
    if METHODS[result["method"]].judges_by_figure or not receiver["margins"]:
        return [case]
    check, margin = min(receiver["margins"].items(), key=lambda entry: entry[1]["margin_db"])
    cause = f"{_(MECHANISMS[check].name)}: {margin['transmitter']}"
    return [case._replace(cause=cause, cause_address=links.pair(name, margin["transmitter"]))]


def _advice(site: Site, result: Result, receiver: ReceiverResult) -> Advice | None:
    """Planned radios that pass need none, whatever was wrong before them."""
    if "application" in receiver and receiver["application"]["verdict"] == "compatible":
        return None
    if _is_earlier(receiver) or not _fails(receiver):
        return advice.for_missing_data(result, receiver)
    radio = find(site.receivers, receiver["id"], "receiver")
    presenter = presenter_of(result["method"])
    if presenter.fails_on_noise(receiver):
        return advice.for_weak_signal(radio)
    if presenter.fails_on_parts(receiver):
        return advice.for_lossy_parts(radio)
    finding = leading_finding(result, receiver)
    return advice.for_finding(site, radio, finding) if finding else advice.for_sum(radio)
