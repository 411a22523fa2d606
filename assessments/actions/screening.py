"""Screens the frequencies that a tool proposes, which the snapshot's own screen did not cover."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

from assessments.area import area_of
from assessments.models import Run
from assessments.reserved import counted_applications
from assessments.reserved_records import OtherApplications
from assessments.snapshots import stored_site
from compute import Site, parse_site
from compute.assessment import METHODS, Assessment
from compute.planning.changes import JudgedProposal, SiteEdit, read_edit, tentative_site
from compute.planning.confirming import greatest_loss
from compute.planning.search import SearchResult, answer_counts, answer_of, by_rank, own_rating
from compute.planning.what_if import WhatIfResult
from compute.reservations.distant import distant_reservations, meets_distant_radio
from compute.reservations.unscreened import unscreened_reservations
from compute.results.notes import note
from compute.results.result import Note, ReceiverResult, Result, Verdict, worst_of
from compute.sitefile.document import RADIO_LISTS
from compute.sitefile.edits import AddRecord
from compute.sitefile.reading import site_document
from sites.disclosure import Place, withhold
from sites.exporting.neighbours import grouping


class Screening(NamedTuple):
    """What a change newly meets from afar.

    `receivers` are the results of those that it harms, by a method that counts distant radios.
    """

    reservations: list[Note]
    receivers: list[ReceiverResult]

    def verdict_with(self, verdict: Verdict) -> Verdict:
        return worst_of([verdict, *(receiver["verdict"] for receiver in self.receivers)])

    def application_verdict_with(self, verdict: Verdict) -> Verdict:
        own = (receiver.get("application", receiver)["verdict"] for receiver in self.receivers)
        return worst_of([verdict, *own])


def screen_what_if(run: Run, answer: WhatIfResult) -> None:
    """Put the conflicts of a new frequency with distant radios into the answer's result."""
    found = screening_of(run, [change for step in answer["steps"] for change in step["changes"]])
    if not found.reservations:
        return
    result = answer["result"] = answer["result"].copy()
    result["reservations"] = _first(found.reservations, result["reservations"])
    by_id = {receiver["id"]: receiver for receiver in (*result["receivers"], *found.receivers)}
    result["receivers"] = list(by_id.values())
    result["verdict"] = found.verdict_with(result["verdict"])
    if verdict := result.get("application_verdict"):
        result["application_verdict"] = found.application_verdict_with(verdict)


def screen_proposal(run: Run, proposal: JudgedProposal) -> Screening:
    """Give it the reservations, and the verdicts, that its new frequencies earn from afar."""
    found = screening_of(run, proposal["changes"])
    if found.reservations:
        proposal["reservations"] = _first(found.reservations, proposal.get("reservations", []))
    verdicts: Any = proposal
    for key in ("verdict", "application_verdict", "draft_verdict"):
        if verdicts.get(key):
            verdicts[key] = found.application_verdict_with(verdicts[key])
    return found


def screen_search(run: Run, result: SearchResult, check: Callable[[], object]) -> None:
    """Screen the best channels. Those in use farther away go last, and their rows follow suit."""
    if run.site is None or run.site.latitude_deg is None:
        return
    result["notes"].append(note("only_best_screened"))
    rows = {channel["frequency_mhz"]: channel for channel in result["channels"]}
    for best in result["best"]:
        check()
        if not (found := screen_proposal(run, best)).receivers:
            continue
        for channel in (best, rows[best["frequency_mhz"]]):
            for rating in (channel, own_rating(channel)):
                rating["verdict"] = found.application_verdict_with(rating["verdict"])
                rating["loss_db"] = greatest_loss(found.receivers)
                rating["fails_typically"] = True
            channel["answer"] = answer_of(channel)
    _rank_last(result)
    result["answers"] = answer_counts(result["channels"])
    result["clear"] = sum(c["verdict"] == "compatible" for c in by_rank(result["channels"]))


def _rank_last(result: SearchResult) -> None:
    """The channels that are in use farther away."""
    best = result["best"]
    in_use = {b["frequency_mhz"] for b in best if meets_distant_radio(b.get("reservations", []))}
    ranked = sorted(by_rank(result["channels"]), key=lambda c: c["frequency_mhz"] in in_use)
    rank_of = {channel["frequency_mhz"]: rank for rank, channel in enumerate(ranked, start=1)}
    for channel in (*ranked, *best):
        channel["rank"] = rank_of[channel["frequency_mhz"]]
    best.sort(key=lambda channel: channel["frequency_mhz"] in in_use)


def _first(found: list[Note], others: list[Note]) -> list[Note]:
    return found + [each for each in others if each not in found]


def screening_of(run: Run, changes: Sequence[SiteEdit]) -> Screening:
    """A snapshot holds only the distant radios on its own channels, so this asks the register."""
    changed = _with_new_area(run, changes)
    if changed is None:
        return Screening([], [])
    names = {name for _list, name in _retuned(changes)}
    conflicts = [
        found
        for found in distant_reservations(changed, cast(Result, {"verdict": "compatible"}))
        if names & {*found["values"]["receivers"], *found["values"]["radios"]}
    ]
    receivers = []
    if METHODS[run.method].counts_distant_radios:
        assessment = Assessment(changed, run.method, run.options, looks_for_doubts=False)
        harmed = (name for found in conflicts for name in found["values"]["receivers"])
        receivers = [*map(assessment.receiver_result, harmed)]
    return Screening(conflicts + unscreened_reservations(changed), receivers)


def _retuned(changes: Sequence[SiteEdit]) -> set[Place]:
    edits = map(read_edit, changes)
    return {(edit.list_name, str(edit.id)) for edit in edits if "frequency_mhz" in edit.values}


def _with_new_area(run: Run, changes: Sequence[SiteEdit]) -> Site | None:
    """The changed site, with today's distant radios on its new frequencies, if there are any."""
    retuned = _retuned(changes)
    if not retuned or run.site is None or run.site.latitude_deg is None:
        return None
    document = site_document(tentative_site(stored_site(run), changes))
    moved = document.copy()
    for key in RADIO_LISTS:
        moved[key] = [entry for entry in document[key] if (key, entry["id"]) in retuned]
    application = run.application
    others = counted_applications(application)
    added = [edit for edit in map(read_edit, changes) if isinstance(edit, AddRecord)]
    proposed: set[Place] = {(edit.list_name, str(edit.id)) for edit in added}
    if application:
        proposed |= {
            (f"{k}s", name) for k, name in application.proposals.values_list("kind", "name")
        }
    # The radios of the present neighbours are in the snapshot already, on every channel.
    today = grouping(run.site, METHODS[run.method].counts_far_sites, (), OtherApplications(others))
    area = area_of(run.site, today._replace(document=moved), others, application, proposed)
    if area is None or area.keys() == {"searched_km"}:
        return None
    antennas = {antenna["id"] for antenna in document["antennas"]}
    if antennas & {antenna["id"] for antenna in area.get("antennas", ())}:
        # A neighbour has moved away since the run, which is then outdated and cannot be applied.
        return None
    document["area"] = area
    if run.organisation_id:
        withhold(document, ())
    return parse_site(document)
