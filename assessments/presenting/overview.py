"""The verdict in sentences, the receivers, the conflicts, and what the result takes on trust."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from assessments.presenting.presenters import presenter_of
from assessments.presenting.reservations import condition_lines, reservation_lines
from compute import Site
from compute.assessment import METHODS
from compute.messages import some_of
from compute.reservations.doubts import DOUBTS
from compute.reservations.filter_notes import FAILURE_CODES
from compute.results.groups import all_listed, listed_findings
from compute.results.notes import note_text
from compute.results.result import (
    SEVERITY,
    Finding,
    LinkPower,
    Powers,
    ReceiverResult,
    Result,
    is_product,
    needs_cure,
)
from compute.results.wording import sentences
from sites.presenting.pictures import Conflict

_MOST_CONFLICT_LINES = 60


class Headline(NamedTuple):
    """`reservations` are the result's own. `remarks` inform, and have no part in the outcome.

    `fails` and `site_fails` say that there is something to cure, if only at typical values.
    """

    verdict: str
    sentence: str
    further: list[str]
    reservations: list[str]
    remarks: list[str]
    method: str
    fails: bool
    site_fails: bool
    conditions: list[str]


class ReceiverRow(NamedTuple):
    result: ReceiverResult
    frequency_mhz: float
    address: str | None
    is_planned: bool
    pair_findings: int
    figure_db: float | None


class FindingRow(NamedTuple):
    receiver: str
    finding: Finding
    address: str | None
    is_new: bool
    above_noise_db: float | None = None


class SecondOpinionSummary(NamedTuple):
    """How many receivers have the field estimate's figure, and how many of them fail by it."""

    receivers: int
    failing: int
    marks_findings: bool
    applies: bool


class Caveats(NamedTuple):
    title: str
    lines: list[str]


def headline(result: Result) -> Headline:
    """With planned radios, their verdict leads, and the site's follows."""
    wording = METHODS[result["method"]].wording
    verdict, sentence, further = result["verdict"], wording.site_sentence(result), []
    if application := wording.application_sentence(result):
        following = filter(None, [sentences.earlier_conflicts_sentence(result), sentence])
        further = [message.render(_) for message in following]
        verdict, sentence = result["application_verdict"], application
    return Headline(
        verdict,
        sentence.render(_),
        further,
        reservation_lines(result.get("reservations", []), result["method"]),
        _remarks(result),
        result["method"],
        fails=any(needs_cure(r.get("application", r)) for r in result["receivers"]),
        site_fails=any(map(needs_cure, result["receivers"])),
        conditions=condition_lines(result.get("reservations")),
    )


def _remarks(result: Result) -> list[str]:
    reserved = {note["code"] for note in result.get("reservations", [])}
    couplings = ("close_antennas", "mutual_coupling")
    shown = {*METHODS[result["method"]].departures, *couplings, *DOUBTS, *FAILURE_CODES}
    shown -= reserved
    remarks = [note_text(note, _) for note in result["notes"] if note["code"] in shown]
    if result["assumptions"] or any(receiver["assumptions"] for receiver in result["receivers"]):
        remarks.append(_("The result rests on assumptions, which are listed with it."))
    if "reservations" not in result:
        remarks.append(_("The version that computed this result looked for no reservations."))
    return remarks


def worst_first(result: Result) -> list[ReceiverResult]:
    def rank(receiver: ReceiverResult) -> tuple[float, ...]:
        own = receiver["application"]["verdict"] if "application" in receiver else "compatible"
        return (
            -SEVERITY[own],
            -SEVERITY[receiver["verdict"]],
            -METHODS[result["method"]].shortfall_db(receiver),
            -presenter_of(result["method"]).tie_break_db(receiver),
            receiver["intermod"]["lowest_order"] or 99,
        )

    return sorted(result["receivers"], key=rank)


def receiver_rows(site: Site, result: Result, links: Links) -> list[ReceiverRow]:
    radios = {radio.id: radio for radio in site.receivers}
    return [
        ReceiverRow(
            receiver,
            radios[receiver["id"]].frequency_mhz,
            links.receiver(receiver["id"]),
            radios[receiver["id"]].is_planned,
            sum(not is_product(finding) for finding in receiver["findings"]),
            METHODS[result["method"]].figure_db(receiver),
        )
        for receiver in worst_first(result)
    ]


def harmful_findings(method: str, receiver: ReceiverResult) -> list[Finding]:
    """The failures among the listed findings: pairs before products, then the worst first."""
    harmful = (f for f in listed_findings(receiver) if METHODS[method].is_harmful(receiver, f))
    return sorted(harmful, key=_severity)


def _severity(finding: Finding) -> tuple[float, float]:
    if "cure_db" in finding:
        return finding["order"], -finding["cure_db"]
    return (0, -finding["excess_db"]) if "excess_db" in finding else (1, -finding["level_dbw"])


def finding_rows(
    result: Result, findings: Iterable[tuple[str, Finding]], links: Links
) -> Iterator[FindingRow]:
    planned, victims = set(result["planned_transmitters"]), set(result["planned_receivers"])
    noise_dbw = presenter_of(result["method"]).reference_noise_dbw(result)
    for name, finding in findings:
        is_new = name in victims or not planned.isdisjoint(finding["transmitters"])
        noise = None if "limit_dbw" in finding else noise_dbw.get(name)
        above_noise_db = None if noise is None else finding["level_dbw"] - noise
        yield FindingRow(name, finding, links.finding(name, finding), is_new, above_noise_db)


def second_opinion(result: Result) -> SecondOpinionSummary:
    receivers = result["receivers"]
    given = [receiver["second_opinion"] for receiver in receivers if "second_opinion" in receiver]
    return SecondOpinionSummary(
        receivers=len(given),
        failing=sum(opinion["fails_typically"] for opinion in given),
        marks_findings=any("audibility" in f for r in receivers for f in all_listed(r)),
        applies=not METHODS[result["method"]].spans,
    )


def conflicts(
    result: Result,
    links: Links,
    most: int,
    audibility: str | None = None,
    heard_first: bool = False,
) -> tuple[list[FindingRow], list[FindingRow]]:
    """The worst conflicts with a planned radio in them, and the worst without.

    Each receiver's worst comes before any receiver's second, so that one cannot fill the list.
    """
    ranked: tuple[list[tuple[tuple[bool, int], FindingRow]], ...] = ([], [])
    for receiver in worst_first(result):
        harmful = harmful_findings(result["method"], receiver)
        if heard_first:
            harmful.sort(key=_is_formal)
        named = ((receiver["id"], f) for f in harmful if audibility in (None, f.get("audibility")))
        places = [0, 0]
        for row in finding_rows(result, named, Links()):
            place = heard_first and _is_formal(row.finding), places[row.is_new]
            ranked[row.is_new].append((place, row))
            places[row.is_new] += 1
    old, new = (
        [
            row._replace(address=links.finding(row.receiver, row.finding))
            for _place, row in sorted(rows, key=lambda entry: entry[0])[:most]
        ]
        for rows in ranked
    )
    return new, old


def _is_formal(finding: Finding) -> bool:
    return finding.get("audibility") == "formal_only"


def conflict_lines(site: Site, rows: Iterable[FindingRow]) -> list[Conflict]:
    sending = {radio.id: radio.antenna for radio in site.transmitters}
    receiving = {radio.id: radio.antenna for radio in site.receivers}
    lines: dict[tuple[str, str], Conflict] = {}
    for row in rows:
        title = f"{row.receiver}: {sentences.conflict_text(row.finding, _)}"
        for name in row.finding["transmitters"]:
            ends = sending[name], receiving[row.receiver]
            lines.setdefault(ends, Conflict(*ends, title, row.address, row.is_new))
    return list(lines.values())[:_MOST_CONFLICT_LINES]


def caveats(result: Result) -> list[Caveats]:
    """Everything that a signer should know. Lines that receivers share are written once."""
    receivers = result["receivers"]
    groups = {
        _("Checks not assessed"): _by_line(
            (r["id"], sentences.gap_sentence(gap).render(_))
            for r in receivers
            for gap in r["not_assessed"]
        ),
        _("Assumptions"): [note_text(note, _) for note in result["assumptions"]]
        + _by_line((r["id"], note_text(n, _)) for r in receivers for n in r["assumptions"]),
        _("Notes"): [note_text(note, _) for note in result["notes"]]
        + _by_line((r["id"], note_text(n, _)) for r in receivers for n in r["notes"]),
        _("Pairs left out: one simplex group, or the receiver's correspondent"): [
            f"{r['id']}: {some_of(names)}" for r in receivers if (names := left_out(result, r))
        ],
        _("Near-field estimates"): [
            f"{r['id']}: {some_of(r['near_field'])}" for r in receivers if r["near_field"]
        ],
    }
    return [Caveats(title, lines) for title, lines in groups.items() if lines]


def left_out(result: Result, receiver: ReceiverResult) -> list[str]:
    """Those not heard, but for the ones beyond the horizon, which have a note of their own.

    Pairs with a distant radio are not listed either, as it meets only those on its channel.
    """
    area = result.get("area")
    if area and receiver["id"] in area["receivers"]:
        return []
    notes = (note for note in receiver["notes"] if note["code"] == "beyond_horizon")
    too_far = {name for note in notes for name in note["values"]["transmitters"]}
    too_far |= set(area["transmitters"] if area else ())
    return [name for name in receiver["not_heard"] if name not in too_far]


def _by_line(lines: Iterable[tuple[str, str]]) -> list[str]:
    receivers = defaultdict(list)
    for name, line in lines:
        receivers[line].append(name)
    return [f"{some_of(names)}: {line}" for line, names in receivers.items()]


def limited_links(powers: Powers) -> list[LinkPower]:
    """A link that no emission overlaps has no lowest power to show."""
    return [link for link in powers["links"] if link["lowest_wanted_dbw"] is not None]
