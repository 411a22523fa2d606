"""What the body of a conclusion says. Long lists are cut, with an exact count of the rest."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from assessments.presenting import matrix, overview
from assessments.presenting.links import Links
from assessments.presenting.loss_bars import PAPER_PX
from assessments.presenting.options import option_lines
from assessments.presenting.presenters import presenter_of
from compute.assessment import Assessment
from compute.messages import some_of
from compute.planning.remedies import RemediesRequest, find_remedies
from compute.results.groups import listed_groups
from compute.results.notes import note_text
from compute.results.result import Result, needs_cure
from compute.results.wording.extended_tables import extended_tables
from compute.sitefile.reading import site_document
from equipment.presenting.display import filter_text
from sites.presenting.pictures import plan_picture

MOST_ROWS = 40
MOST_CAVEATS = 25
_MOST_ON_FIRST_PAGE, _FILTER_CONDITIONS_SHOWN = 6, 3
_MATRIX_ROWS, _MATRIX_COLUMNS = 28, 18
_BUDGETS, _REMEDIES, _EXTENDED_ROWS = 3, 5, 8
_WORST_FINDINGS = 15
# Conclusions are made one at a time, so a long search for remedies would hold up all the others.
_REMEDY_UNITS = 6_000
_COURSE_TABLES, _COURSE_COLUMNS = 2, 4


class Cut(NamedTuple):
    shown: Sequence[Any]
    rest: int


def cut(items: Sequence[Any], most: int = MOST_ROWS) -> Cut:
    return Cut(items[:most], max(0, len(items) - most))


def first_of(conditions: list[str]) -> dict[str, list[str]]:
    """The conditions on filters: `all` of them, and those `shown` on the first page."""
    return {"all": conditions, "shown": conditions[:_FILTER_CONDITIONS_SHOWN]}


def body(assessment: Assessment, result: Result) -> dict[str, Any]:
    site, links = assessment.site, Links()
    receivers = overview.worst_first(result)
    transmitter_ids = matrix.ranked_transmitters(site, result)
    new, old = overview.conflicts(result, links, MOST_ROWS)
    powers: Any = result.get("powers")
    planned = [
        (label, radio)
        for label, radios in (
            (_("Transmitter"), site.transmitters),
            (_("Receiver"), site.receivers),
        )
        for radio in radios
        if radio.is_planned
    ]
    estimate = presenter_of(result["method"]).estimate_sections(
        site, result, receivers[:MOST_ROWS], links, PAPER_PX
    )
    conditions = estimate.needs if estimate and estimate.needs_are_conditions else []
    return {
        "estimate": estimate,
        "computed_conditions": cut(conditions, _MOST_ON_FIRST_PAGE),
        "opinion": overview.second_opinion(result),
        "worst_findings": (new + old)[:_WORST_FINDINGS],
        "site": site,
        "result": result,
        "headline": overview.headline(result),
        "applied_for": cut(planned, _MOST_ON_FIRST_PAGE),
        **_inputs(assessment, transmitter_ids, [receiver["id"] for receiver in receivers]),
        "plan": plan_picture(
            site_document(site)["antennas"], overview.conflict_lines(site, new + old)
        ),
        "matrix": matrix.matrix_picture(
            result, receivers[:_MATRIX_ROWS], transmitter_ids[:_MATRIX_COLUMNS], links
        ),
        "legend": matrix.legend(),
        "matrix_rest": {
            "receivers": cut(receivers, _MATRIX_ROWS).rest,
            "transmitters": cut(transmitter_ids, _MATRIX_COLUMNS).rest,
        },
        "receiver_rows": cut(overview.receiver_rows(site, result, links)),
        "groups": _groups(result, new + old),
        "course_tables": _course_tables(assessment, [receiver["id"] for receiver in receivers]),
        "budgets": [
            (row, assessment.study(row.receiver).budget(row.finding))
            for row in (new + old)[:_BUDGETS]
        ],
        "recommendations": _recommendations(assessment, result),
        "service_areas": cut(result.get("service_areas", [])),
        "powers": powers and [cut(powers["transmitters"]), cut(overview.limited_links(powers))],
        "extended": "extended" in result and extended_tables(result["extended"], _, _EXTENDED_ROWS),
        "caveats": [(g.title, cut(g.lines, MOST_CAVEATS)) for g in overview.caveats(result)],
        "options": option_lines(result),
        "readings": [note_text(reading, _) for reading in result["readings"]],
    }


def _inputs(
    assessment: Assessment, transmitter_ids: list[str], receiver_ids: list[str]
) -> dict[str, Cut]:
    """The radios that matter most come first, and so do their antennas."""
    scene = assessment.scene
    transmitters = [scene.transmitter(name) for name in transmitter_ids]
    receivers = sorted((scene.receivers[n] for n in receiver_ids), key=lambda r: not r.is_planned)
    in_use = {radio.antenna for radio in (*transmitters[:MOST_ROWS], *receivers[:MOST_ROWS])}
    antennas = sorted(scene.antennas.records, key=lambda a: a.id not in in_use)
    return {
        "transmitters": cut(transmitters),
        "receivers": cut(receivers),
        "antennas": cut(antennas),
        "filters": cut(
            [
                f"{radio.id}: {filter_text(link.model_dump(exclude_unset=True))}"
                for radio in (*transmitters, *receivers)
                for link in radio.filters
            ]
        ),
        "isolations": cut(assessment.site.isolations, MOST_ROWS // 2),
        "shared_antennas": cut(
            [a for a in antennas if a.port_isolation_db is not None], MOST_ROWS // 2
        ),
    }


def _groups(result: Result, worst: list[overview.FindingRow]) -> Cut | None:
    """Table 10.1: the groups of the worst conflicts, out of the exact count of all."""
    if "incompatible_groups" not in result:
        return None
    wanted = dict.fromkeys((row.receiver, tuple(row.finding["transmitters"])) for row in worst)
    concerned = {name for name, _transmitters in wanted}
    known = {
        g[:2]: g for g in listed_groups(r for r in result["receivers"] if r["id"] in concerned)
    }
    shown = [known[key] for key in islice(wanted, MOST_ROWS)]
    return Cut(shown, result["incompatible_groups"] - len(shown))


def _course_tables(assessment: Assessment, receiver_ids: list[str]) -> Cut | None:
    tables = []
    for name in receiver_ids[:_COURSE_TABLES]:
        study = assessment.study(name)
        columns = cut(study.table_columns(), _COURSE_COLUMNS)
        if (found := study.tables(columns.shown)) is None:
            return None
        tables.append((name, found, columns.rest))
    return Cut(tables, len(receiver_ids) - len(tables))


def _recommendations(assessment: Assessment, result: Result) -> list[str]:
    """Remedies that a full assessment has confirmed, found with the quick effort."""
    lines = []
    if any(receiver["not_assessed"] for receiver in result["receivers"]):
        lines.append(_("Supply the data listed under “Checks not assessed”, and assess again."))
    if result.get("to_measure"):
        lines.append(_("Make the measurements listed under “Results”, and assess again."))
    if not any(map(needs_cure, result["receivers"])):
        return lines
    request = RemediesRequest(effort="quick", proposals=_REMEDIES)
    found = find_remedies(
        assessment.site,
        result["method"],
        result["options"],
        request,
        result=result,
        most_units=_REMEDY_UNITS,
    )
    if culprits := [culprit["transmitter"] for culprit in found["culprits"][:_REMEDIES]]:
        lines.append(f"{_('Transmitters behind the most conflicts')}: {', '.join(culprits)}.")
    for remedy in found["remedies"]:
        cured = f"{len(remedy['cured'])} / {len(found['failing'])} ({some_of(remedy['cured'], 6)})"
        lines.append(f"{note_text(remedy['note'], _)} {_('Receivers cured')}: {cured}.")
    if combination := found["combination"]:
        steps = [combination["note"], *(step["note"] for step in combination["steps"])]
        lines.append(" ".join(note_text(step, _) for step in steps))
    lines += [note_text(note, _) for note in found["notes"]]
    steps_offered = [*found["remedies"], *(combination["steps"] if combination else ())]
    edits = (edit for step in steps_offered for edit in step["changes"])
    if assessment.site.area and any("frequency_mhz" in edit["set"] for edit in edits):
        lines.append(_("These new frequencies were not screened for distant radios."))
    if not found["remedies"] and not combination:
        lines.append(
            _(
                "The usual measures are other frequencies, more distance or screening between the "
                "antennas, antennas with lower side lobes, and filters at the transmitter's output "
                "or the receiver's input (GOST R 55898, Annex Г)."
            )
        )
    return lines
