"""Reading a result: the overview, a receiver, a budget, the complete list, and the exports."""

from itertools import islice
from typing import Any, cast

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext

from assessments.actions import measuring
from assessments.actions.jobs import runs
from assessments.models import Conclusion, Run, ToolRun
from assessments.presenting import comparison, details, exports, matrix, overview
from assessments.presenting.alterations import deciding_headline
from assessments.presenting.area import area_sentence
from assessments.presenting.links import Links
from assessments.presenting.options import option_lines
from assessments.presenting.presenters import presenter_of
from assessments.snapshots import (
    is_aside,
    speaks_for_today,
    stored_assessment,
    stored_result,
    stored_site,
)
from assessments.views import result_parts
from assessments.views.runs import visible_run
from compute import ENGINE_VERSION
from compute.listing import Selection, count_findings
from compute.results.result import Audibility
from compute.results.wording.extended_tables import extended_tables
from compute.results.wording.losses import AUDIBILITY
from core.accounts.permissions import Action, SignedInRequest, needs
from core.web import downloads
from core.web.pages import page_of, whole_number
from sites.presenting.pictures import plan_picture

_CONFLICTS, _RECEIVERS, _MATRIX_COLUMNS = 15, 25, 26
_FINDINGS, _INPUT_DIFFERENCES, _EXTENDED_ROWS = 100, 200, 20


@needs(Action.FOLLOW)
def run_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    runs.refresh(run)
    if run.state != Run.State.DONE:
        return render(request, "assessments/waiting.html", {"run": run, "job": run})
    site, result, links = stored_site(run), stored_result(run), Links(pk)
    receivers = page_of(
        request, overview.receiver_rows(site, result, links), _RECEIVERS, "receivers"
    )
    columns = page_of(request, matrix.ranked_transmitters(site, result), _MATRIX_COLUMNS, "matrix")
    new, old = overview.conflicts(
        result, links, _CONFLICTS, _audibility(request), _heard_first(request)
    )
    estimate = presenter_of(result["method"]).estimate_sections(
        site, result, [row.result for row in receivers], links
    )
    is_outdated = not speaks_for_today(run)
    antennas = [antenna.model_dump() for antenna in site.without_distant().antennas]
    context = _about(run) | {
        "headline": deciding_headline(result, run.application_verdict),
        "area_sentence": area_sentence(site, run.is_of_registered_site),
        "is_outdated": is_outdated,
        "is_aside": is_aside(run),
        "estimate": estimate,
        "needs": estimate and estimate.needs,
        "may_measure": not is_outdated and measuring.may_assess_again(request.user, run),
        "new": new,
        "old": old,
        "finding_count": count_findings(result["receivers"], Selection()),
        "receivers": receivers,
        "columns": columns,
        "matrix": matrix.matrix_picture(
            result, [r.result for r in receivers], list(columns), links
        ),
        "legend": matrix.legend(),
        "plan": plan_picture(antennas, overview.conflict_lines(site, new + old)),
        "caveats": overview.caveats(result),
        "options": option_lines(result),
        "conclusions": Conclusion.visible_to(request.user).filter(run=run),
        "tool_runs": ToolRun.visible_to(request.user).filter(run=run)[:5],
        "others": Run.visible_to(request.user).filter(state=Run.State.DONE).exclude(pk=pk)[:30],
    }
    context["spectrum"] = result_parts.spectrum_of(request, run)
    context |= result_parts.opening_and_what_if(request, run)
    context |= result_parts.chosen_tables(request, run)
    if extended := result.get("extended"):
        context["extended"] = extended_tables(extended, gettext, _EXTENDED_ROWS)
    if powers := result.get("powers"):
        context["transmitter_powers"] = page_of(
            request, powers["transmitters"], _RECEIVERS, "powers"
        )
        context["link_powers"] = page_of(
            request, overview.limited_links(powers), _RECEIVERS, "links"
        )
    return render(request, "assessments/result.html", context)


@needs(Action.FOLLOW)
def receiver_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run, name = visible_run(request, pk), request.GET.get("receiver", "")
    result, assessment = stored_result(run), stored_assessment(run)
    if name not in assessment.scene.receivers:
        raise Http404
    context = _about(run) | details.receiver_details(assessment, result, name, Links(pk))
    context["may_measure"] = measuring.may_assess_again(request.user, run)
    context["rows"] = page_of(request, context["rows"], key="findings")
    context |= result_parts.receiver_tables(request, assessment.study(name))
    return render(request, "assessments/receiver.html", context)


@needs(Action.FOLLOW)
def budget_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run, name, links = visible_run(request, pk), request.GET.get("receiver", ""), Links(pk)
    result, assessment = stored_result(run), stored_assessment(run)
    transmitters = request.GET.getlist("transmitter")
    try:
        coefficients = [int(text) for text in request.GET.getlist("coefficient")]
        mixed = [int(text) for text in request.GET.getlist("self_mixing")]
        findings = details.explained_findings(assessment, name, transmitters, coefficients, mixed)
    except (LookupError, ValueError):
        raise Http404 from None
    context = _about(run) | {"name": name, "address": links.receiver(name), "findings": findings}
    if len(transmitters) == 1 and not coefficients:
        context |= details.pair_details(assessment, result, name, transmitters[0], links)
    return render(request, "assessments/budget.html", context)


@needs(Action.FOLLOW)
def findings_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run, selection = visible_run(request, pk), _selection(request)
    result, query = stored_result(run), request.GET.copy()
    try:
        listed, after = exports.findings_page(
            run, selection, query.get("after", ""), _FINDINGS, _heard_first(request)
        )
    except ValueError:
        raise Http404 from None
    named = ((item.receiver, item.finding) for item in listed)
    context = _about(run) | {
        "rows": list(overview.finding_rows(result, named, Links(pk))),
        "after": after,
        "total": count_findings(result["receivers"], selection),
        "selection": selection,
        "scene": stored_assessment(run).scene,
        "orders": range(2, 19),
    }
    return render(request, "assessments/findings.html", context)


@needs(Action.FOLLOW)
def compare(request: SignedInRequest, pk: int) -> HttpResponse:
    first = visible_run(request, whole_number(request.GET.get("with")))
    second = visible_run(request, pk)
    results = stored_result(first), stored_result(second)
    inputs = comparison.input_differences(stored_site(first), stored_site(second))
    context = {
        "sides": [
            (run, deciding_headline(result, run.application_verdict))
            for run, result in zip((first, second), results, strict=True)
        ],
        "first": first,
        "second": second,
        "inputs": list(islice(inputs, _INPUT_DIFFERENCES)),
        "more_inputs": sum(1 for _ in inputs),
        "page": page_of(request, comparison.receiver_pairs(*results)),
    }
    return render(request, "assessments/compare.html", context)


@needs(Action.FOLLOW)
def export(request: SignedInRequest, pk: int, what: str) -> HttpResponse:
    run = visible_run(request, pk)
    name = f"{run.title} {run.pk}"
    if what == "site.json":
        return downloads.json_download(run.site_file, f"{name} site")
    if what == "result.json":
        return downloads.json_download(stored_result(run), f"{name} result")
    if what == "findings.csv":
        return downloads.csv_download(exports.findings_csv(run, _selection(request)), name)
    if what == "result.xlsx":
        return downloads.xlsx_download(exports.workbook_sheets(run), name)
    raise Http404


def _about(run: Run) -> dict[str, Any]:
    result = stored_result(run)
    return {
        "run": run,
        "result": result,
        "is_older": run.engine != ENGINE_VERSION,
        "opinion": overview.second_opinion(result),
        "audibilities": AUDIBILITY,
    }


def _selection(request: SignedInRequest) -> Selection:
    query = request.GET
    order = whole_number(query.get("order"))
    return Selection(
        query.get("receiver") or None, query.get("transmitter") or None, order, _audibility(request)
    )


def _audibility(request: SignedInRequest) -> Audibility | None:
    chosen = request.GET.get("audibility")
    return cast(Audibility, chosen) if chosen in AUDIBILITY else None


def _heard_first(request: SignedInRequest) -> bool:
    return request.GET.get("sort") == "audibility"
