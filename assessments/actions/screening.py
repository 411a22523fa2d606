"""Screens the frequencies that a tool proposes, which the snapshot's own screen did not cover."""

from collections.abc import Sequence
from typing import cast

from assessments.area import area_of
from assessments.models import Run
from assessments.reserved import reserving_applications
from assessments.reserved_records import OtherApplications
from assessments.snapshots import stored_site
from compute import parse_site
from compute.assessment import METHODS
from compute.planning.changes import SiteEdit, tentative_site
from compute.planning.what_if import WhatIfResult
from compute.reservations.distant import distant_reservations
from compute.reservations.unscreened import unscreened_reservations
from compute.results.result import Note, Result
from compute.sitefile.document import RADIO_LISTS
from compute.sitefile.reading import site_document
from sites.disclosure import Place, withhold
from sites.exporting.neighbours import grouping


def screen_what_if(run: Run, answer: WhatIfResult) -> None:
    """Add the conflicts of a new frequency with distant radios to the answer's side effects."""
    changes = [change for step in answer["steps"] for change in step["changes"]]
    answer["side_effects"] = answer["side_effects"] + conflicts_after_retuning(run, changes)


def conflicts_after_retuning(run: Run, changes: Sequence[SiteEdit]) -> list[Note]:
    """Reservations for the distant radios that a change to the run's site would newly meet.

    A snapshot holds only those on its own channels, so this asks the register as it is today.
    """
    retuned = {(edit["list"], edit["id"]) for edit in changes if "frequency_mhz" in edit["set"]}
    if not retuned or run.site is None or run.site.latitude_deg is None:
        return []
    document = site_document(tentative_site(stored_site(run), changes))
    moved = document.copy()
    for key in RADIO_LISTS:
        moved[key] = [entry for entry in document[key] if (key, entry["id"]) in retuned]
    application = run.application
    others = reserving_applications(application)
    proposed: set[Place] = {(edit["list"], edit["id"]) for edit in changes if "copy_of" in edit}
    if application:
        proposed |= {
            (f"{k}s", name) for k, name in application.proposals.values_list("kind", "name")
        }
    # The radios of the present neighbours are in the snapshot already, on every channel.
    today = grouping(run.site, METHODS[run.method].counts_far_sites, (), OtherApplications(others))
    area = area_of(run.site, today._replace(document=moved), others, application, proposed)
    if area is None or area.keys() == {"searched_km"}:
        return []
    antennas = {antenna["id"] for antenna in document["antennas"]}
    if antennas & {antenna["id"] for antenna in area.get("antennas", ())}:
        # A neighbour has moved away since the run, which is then outdated and cannot be applied.
        return []
    document["area"] = area
    if run.organisation_id:
        withhold(document, ())
    changed, passing = parse_site(document), cast(Result, {"verdict": "compatible"})
    names = {name for _key, name in retuned}
    return unscreened_reservations(changed) + [
        found
        for found in distant_reservations(changed, passing)
        if names & {*found["values"]["receivers"], *found["values"]["radios"]}
    ]
