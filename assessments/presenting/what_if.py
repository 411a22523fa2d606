"""A result before and after a change."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.presenting import overview
from assessments.presenting.opening import cause_text, leading_finding
from assessments.presenting.overview import Headline
from assessments.presenting.planning import OBSTACLES
from compute.assessment import METHODS
from compute.planning.what_if import WhatIfResult
from compute.results.result import SEVERITY, ReceiverResult, Result

_MOST_RECEIVERS, _NOTICED_DB = 12, 0.1


class Side(NamedTuple):
    headline: Headline
    result: Result


class ReceiverFigures(NamedTuple):
    """One receiver on one side. `cause` is its leading conflict."""

    verdict: str
    figure_db: float | None
    cause: str
    products: int


class Shift(NamedTuple):
    receiver: str
    before: ReceiverFigures
    after: ReceiverFigures


class BeforeAndAfter(NamedTuple):
    """`shifts` are the receivers that the change touches, those that it harms first."""

    sides: list[Side]
    shifts: list[Shift]
    more_shifts: int
    obstacle: str


def before_and_after(before: Result, answer: WhatIfResult) -> BeforeAndAfter:
    after = answer["result"]
    # Distant receivers that a new frequency meets come last, and have no "before".
    shifts = [
        Shift(old["id"], _figures_of(before, old), _figures_of(after, new))
        for old, new in zip(before["receivers"], after["receivers"], strict=False)
    ]
    moved = sorted(filter(_has_moved, shifts), key=_rank)
    return BeforeAndAfter(
        [Side(overview.headline(result), result) for result in (before, after)],
        moved[:_MOST_RECEIVERS],
        len(moved[_MOST_RECEIVERS:]),
        _(OBSTACLES[answer["obstacle"]]) if answer["obstacle"] else "",
    )


def _figures_of(result: Result, receiver: ReceiverResult) -> ReceiverFigures:
    """A method that judges no single figure has the margin of the leading conflict instead."""
    study, finding = METHODS[result["method"]], leading_finding(result, receiver, any_source=True)
    figure_db = study.figure_db(receiver)
    if not study.judges_by_figure and finding and "excess_db" in finding:
        figure_db = -finding["excess_db"]
    cause = cause_text(finding, with_source=True) if finding else ""
    products = receiver["intermod"]["products"] if study.counts_failing_products else 0
    return ReceiverFigures(receiver["verdict"], figure_db, cause, products)


def _step_db(shift: Shift) -> float:
    return abs((shift.after.figure_db or 0) - (shift.before.figure_db or 0))


def _has_moved(shift: Shift) -> bool:
    before, after = shift.before, shift.after
    differs = (before.verdict, before.products) != (after.verdict, after.products)
    return differs or _step_db(shift) >= _NOTICED_DB


def _rank(shift: Shift) -> tuple[bool, bool, int, float]:
    before, after = SEVERITY[shift.before.verdict], SEVERITY[shift.after.verdict]
    return after <= before, after == before, -after, -_step_db(shift)
