"""The rules of the Ukrainian procedure: articles 68 to 70 of law No. 1089-IX.

Each check does nothing unless the issuing body has chosen that procedure.
"""

import calendar
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Min
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import (
    Application,
    Conclusion,
    Issuer,
    Outcome,
    Procedure,
    Renewal,
    Run,
    SiteTest,
)
from compute.typical import classes
from compute.typical.classifying import class_of
from core.errors import ConflictError
from core.web.writing import date_text
from sites.importing.assuming import traits_of_entry
from sites.models import Assignment, Stage

# Article 69(10).
PLANNED_MONTHS, BROADCASTING_MONTHS, EXTENSION_MONTHS = 6, 12, 6
# Article 69(6).
WORKING_DAYS_TO_ANSWER = 10
_BROADCASTING = (classes.FM_BROADCAST, classes.TV_BROADCAST)
_SATURDAY = 5


class AnswerDue(NamedTuple):
    """`working_days_left` are those after today, up to and including the `day`."""

    day: date
    working_days_left: int
    is_overdue: bool


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or that month's last day if it has no such day."""
    year, month_index = divmod(12 * day.year + day.month - 1 + months, 12)
    month = month_index + 1
    return date(year, month, min(day.day, calendar.monthrange(year, month)[1]))


def working_days_after(day: date, count: int) -> date:
    """Monday to Friday are working days. Public holidays are not known."""
    while count:
        day += timedelta(days=1)
        count -= day.weekday() < _SATURDAY
    return day


def answer_due(application: Application) -> AnswerDue | None:
    """By when the law wants a submitted application's calculation, if its date is known."""
    if application.state != Application.State.SUBMITTED or application.submitted is None:
        return None
    day = working_days_after(timezone.localdate(application.submitted), WORKING_DAYS_TO_ANSWER)
    today = timezone.localdate()
    days_left = (today + timedelta(days=number) for number in range(1, (day - today).days + 1))
    return AnswerDue(day, sum(each.weekday() < _SATURDAY for each in days_left), day < today)


def make_planned(radios: Sequence[Assignment]) -> None:
    """Give the unsaved assignments of one approval their stage and their term (69(9), 69(10))."""
    if not Issuer.follows_law():
        return
    sent = [radio.site_file_entry() for radio in radios if radio.kind == "transmitter"]
    kinds = [class_of(traits_of_entry(entry, "transmitters")) for entry in sent]
    is_broadcasting = bool(kinds) and all(kind in _BROADCASTING for kind in kinds)
    months = BROADCASTING_MONTHS if is_broadcasting else PLANNED_MONTHS
    for radio in radios:
        radio.stage, radio.valid_from = Stage.PLANNED, None
        radio.valid_until = months_after(timezone.localdate(), months)


def bar_to_approval(runs: Iterable[Run]) -> str:
    """Why these assessments cannot be approved, or "". A failed one is negative by 69(8)."""
    if _has_failed(runs) and Issuer.follows_law():
        return _("Under the law, a failed calculation can only be negative. Reject or return it.")
    return ""


def check_approval(application: Application, runs: Iterable[Run]) -> None:
    """Raises ConflictError if the law does not let the application be approved."""
    if reason := bar_to_approval(runs):
        raise ConflictError(reason)
    for renewal in application.renewals.select_related("assignment"):
        try:
            check_extension(renewal)
        except ValidationError as error:
            raise ConflictError(_("The new term cannot be given:"), error.messages) from None


def check_extension(renewal: Renewal) -> None:
    """Raises ValidationError if it extends a planned term beyond what 69(10) allows."""
    radio, valid_until = renewal.assignment, renewal.valid_until
    if radio is None or radio.stage != Stage.PLANNED or radio.valid_until is None:
        return
    if not Issuer.follows_law():
        return
    if radio.is_extended:
        message = _("The planned term of %(radio)s has been extended once, and cannot be again.")
        raise ValidationError({"valid_until": message % {"radio": radio.name}})
    latest = months_after(radio.valid_until, EXTENSION_MONTHS)
    if valid_until is None or valid_until > latest:
        message = _("The planned term of %(radio)s can be extended to %(day)s at the latest.")
        raise ValidationError(
            {"valid_until": message % {"radio": radio.name, "day": date_text(latest)}}
        )


def settle_terms(conclusion: Conclusion, runs: Iterable[Run]) -> None:
    """Give a conclusion that is being ordered its procedure and its required tests.

    `runs` are the assessments that it rests on. Raises ValidationError for terms that the
    procedure does not allow.
    """
    conclusion.procedure = Issuer.current().procedure
    tests = [test for test in SiteTest.values if test in conclusion.required_tests]
    if conclusion.procedure != Procedure.UKRAINIAN_LAW:
        if tests:
            message = _("Tests are listed only under the Ukrainian law's procedure.")
            raise ValidationError({"required_tests": message})
        return
    if conclusion.outcome == Outcome.NEGATIVE:
        conclusion.required_tests = []
        return
    if _has_failed(runs):
        message = _("Under the law, a failed calculation can only be negative.")
        raise ValidationError({"outcome": message})
    application = conclusion.run.application
    if application and not application.is_decided and not conclusion.is_draft:
        message = _("Under the law, a positive result makes assignments planned. Approve first.")
        raise ValidationError({"outcome": message})
    # By 69(8), technical control alone is no condition, and each other test is one.
    has_condition = bool(set(tests) - {SiteTest.TECHNICAL_CONTROL})
    if conclusion.outcome == Outcome.POSITIVE and has_condition:
        message = _("These tests are a condition. Choose “Positive, subject to field tests”.")
        raise ValidationError({"required_tests": message})
    if conclusion.outcome == Outcome.FIELD_TESTS and not has_condition:
        tests = usual_tests(conclusion.outcome)
    conclusion.required_tests = tests


def usual_tests(outcome: str) -> list[str]:
    """Those that an outcome asks for unless the reviewer names others."""
    if outcome == Outcome.FIELD_TESTS and Issuer.follows_law():
        return [SiteTest.TECHNICAL_CONTROL.value, SiteTest.FIELD_TESTS.value]
    return []


def planned_until(run: Run) -> date | None:
    """The first day by which an assignment that this run's application asked for must be in use."""
    ids = run.application.altered_ids("added", "changed", "renewed") if run.application else []
    planned = Assignment.objects.filter(pk__in=ids, stage=Stage.PLANNED)
    return planned.aggregate(day=Min("valid_until"))["day"]


def _has_failed(runs: Iterable[Run]) -> bool:
    return any(run.deciding_verdict == "incompatible" for run in runs)
