"""A run's findings and receivers as spreadsheet rows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.loss_sections import needs
from assessments.presenting.overview import caveats, headline
from assessments.snapshots import stored_assessment, stored_result
from compute.assessment import METHODS
from compute.listing import Listed, Selection, all_findings, count_findings
from compute.products.search import Cursor
from compute.results.wording.losses import MEASURING_CAVEAT
from compute.results.wording.spreadsheet import (
    FINDING_COLUMNS,
    csv_chunks,
    finding_row,
)

MOST_WORKBOOK_FINDINGS = 20_000
# Products are searched a batch at a time, and an audibility may take few of each batch.
_BATCH_BY_AUDIBILITY = 20_000
# Begins the cursors of a sorted list's second part.
_AMONG_THE_REST = "rest:"


def listed(
    run: Run, selection: Selection, after: tuple[str, Cursor] | None = None, batch: int = 100_000
) -> Iterator[Listed]:
    receivers = stored_result(run)["receivers"]
    return all_findings(stored_assessment(run), receivers, selection, after, batch)


def findings_page(
    run: Run, selection: Selection, cursor: str, size: int, heard_first: bool = False
) -> tuple[list[Listed], str | None]:
    """A page of the complete list, and the next one's cursor. A bad cursor is a ValueError."""
    after, heard_first = None, heard_first and not selection.audibility
    if cursor:
        key, terms, receiver_id = cursor.removeprefix(_AMONG_THE_REST).split(":", 2)
        after = receiver_id, (int(key), int(terms))
        if max(map(abs, after[1])) >= 2**63:
            raise ValueError(cursor)
    if heard_first:
        found = _heard_first(run, selection, after, cursor.startswith(_AMONG_THE_REST))
    else:
        found = listed(
            run, selection, after, _BATCH_BY_AUDIBILITY if selection.audibility else size + 1
        )
    rows = list(islice(found, size + 1))
    if len(rows) <= size:
        return rows, None
    last = rows[size - 1]
    part = _AMONG_THE_REST if heard_first and not _may_be_heard(last) else ""
    return rows[:size], f"{part}{last.cursor[0]}:{last.cursor[1]}:{last.receiver}"


def _heard_first(
    run: Run, selection: Selection, after: tuple[str, Cursor] | None, is_among_the_rest: bool
) -> Iterator[Listed]:
    every = listed(run, selection, after if is_among_the_rest else None, _BATCH_BY_AUDIBILITY)
    rest = (item for item in every if not _may_be_heard(item))
    if is_among_the_rest:
        return rest
    heard = replace(selection, audibility="may_be_heard")
    return chain(listed(run, heard, after, _BATCH_BY_AUDIBILITY), rest)


def _may_be_heard(item: Listed) -> bool:
    return item.finding.get("audibility") == "may_be_heard"


def findings_csv(run: Run, selection: Selection) -> Iterator[str]:
    """Every finding, in constant memory."""
    rows = (finding_row(item.receiver, item.finding) for item in listed(run, selection))
    return csv_chunks(FINDING_COLUMNS, rows)


def workbook_sheets(run: Run) -> dict[str, list[list[object]]]:
    result = stored_result(run)
    first = islice(listed(run, Selection(), batch=MOST_WORKBOOK_FINDINGS), MOST_WORKBOOK_FINDINGS)
    findings = [finding_row(item.receiver, item.finding) for item in first]
    wording = METHODS[result["method"]].wording
    summary: list[list[object]] = [
        [run.title],
        [run.method_title],
        [wording.site_sentence(result).render(_)],
        *([key, result.get(key)] for key in ("verdict", "application_verdict", "engine")),
    ]
    summary += [[_("Reservation"), line] for line in headline(result).reservations]
    if left_out := (count_findings(result["receivers"], Selection()) or 0) - len(findings):
        message = _("Findings left out: %(count)s. The CSV export has them all.")
        summary.append([message % {"count": left_out}])
    summary += [[group.title, line] for group in caveats(result) for line in group.lines]
    if wanted := needs(result.get("to_measure", [])):
        summary += [[_("Measure these first"), f"{n.sentence} {n.typical}"] for n in wanted]
        summary.append([_(MEASURING_CAVEAT)])
    return {
        "Summary": summary,
        "Receivers": wording.receiver_table(result),
        "Findings": [list(FINDING_COLUMNS), *findings],
        **wording.further_tables(result),
    }
