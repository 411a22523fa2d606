"""From a positive conclusion to operation: the required tests, and then the holder's notice."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from assessments.models import Conclusion, Coverage, SiteTest, SiteTestReport
from core.accounts.models import User
from core.accounts.permissions import Action, may, require
from core.errors import ConflictError
from core.records.log import log_change, writing
from sites.actions.stages import put_in_use
from sites.models import Assignment, Stage


class RequiredTest(NamedTuple):
    test: SiteTest
    latest_report: SiteTestReport | None

    @property
    def is_passed(self) -> bool:
        return self.latest_report is not None and self.latest_report.passed


def required_tests(conclusion: Conclusion) -> list[RequiredTest]:
    """A test is of the radios, so one report serves a conclusion and its extension's alike."""
    if not conclusion.required_tests:
        return []
    reports = SiteTestReport.objects.filter(conclusion__in=_holding_for_all_of(conclusion))
    latest = {report.test: report for report in reports.order_by("pk")}
    return [RequiredTest(SiteTest(test), latest.get(test)) for test in conclusion.required_tests]


def _holding_for_all_of(conclusion: Conclusion) -> list[int]:
    """Its id, and those of the conclusions that hold for every assignment for which it does."""
    radios = Coverage.holding().filter(conclusion=conclusion).values("assignment")
    rows = Coverage.holding().filter(assignment__in=radios)
    counts = Counter(rows.values_list("conclusion", flat=True))
    return [conclusion.pk, *(pk for pk, count in counts.items() if count == counts[conclusion.pk])]


def awaiting_notice(user: User, conclusion: Conclusion) -> list[Assignment]:
    """The planned assignments for which it holds. An applicant gets only its organisation's."""
    if conclusion.is_expired:
        return []
    covered = Coverage.holding().filter(conclusion=conclusion).values("assignment")
    planned = Assignment.objects.filter(pk__in=covered, stage=Stage.PLANNED)
    return [
        radio
        for radio in planned.select_related("station")
        if not user.is_applicant or radio.holder_id == user.organisation_id
    ]


def tests_open_to(user: User, conclusion: Conclusion) -> list[SiteTest]:
    """By 69(15), the holder may do the technical control itself, unless field tests go with it."""
    tests = [SiteTest(test) for test in conclusion.required_tests]
    if may(user, Action.REVIEW):
        return tests
    if not may(user, Action.APPLY) or SiteTest.FIELD_TESTS in tests:
        return []
    return [test for test in tests if test == SiteTest.TECHNICAL_CONTROL]


def report_test(
    user: User, conclusion: Conclusion, test: str, passed: bool, note: str = ""
) -> SiteTestReport:
    """A failed test leaves the assignments planned, and may be repeated (68(14), 68(15))."""
    require(user, Action.APPLY)
    if test not in conclusion.required_tests:
        raise ValidationError({"test": _("The conclusion does not ask for this test.")})
    if test not in tests_open_to(user, conclusion):
        raise PermissionDenied(_("A reviewer records this test."))
    if not passed and not note.strip():
        raise ValidationError({"note": _("Say why, for the applicant.")})
    with writing():
        _require_awaiting(user, conclusion)
        report = conclusion.test_reports.create(test=test, passed=passed, note=note, author=user)
        log_change(user, conclusion, {}, {"test": test, "passed": passed})
    return report


def give_notice(user: User, conclusion: Conclusion, valid_until: date | None = None) -> None:
    """Put its planned assignments in use (68(10), 68(17)), until their licence ends (68(18)).

    A conclusion for a limited term ends them with it, at the latest.
    """
    require(user, Action.APPLY)
    with writing():
        radios = _require_awaiting(user, conclusion)
        # An extension's conclusion does not set aside the tests of the first one.
        holding = Coverage.holding().filter(assignment__in=radios).values("conclusion")
        if wanted := [
            f"{each}: {required.test.label}"
            for each in Conclusion.objects.filter(pk__in=holding).order_by("pk")
            for required in required_tests(each)
            if not required.is_passed
        ]:
            raise ConflictError(_("These tests must be passed first:"), wanted)
        last_day = min(filter(None, (valid_until, conclusion.valid_until)), default=None)
        put_in_use(user, radios, last_day)


def _require_awaiting(user: User, conclusion: Conclusion) -> list[Assignment]:
    """Inside `writing`."""
    if not (radios := awaiting_notice(user, conclusion)):
        raise ConflictError(_("This conclusion holds for no planned assignment."))
    return radios
