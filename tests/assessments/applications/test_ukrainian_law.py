"""The procedure of articles 68 to 70, once the issuing body has chosen it."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from assessments import law
from assessments.actions import applications
from assessments.actions.own_assignments import ask_to_renew
from assessments.conclusions.status import status_of
from assessments.models import Application, Conclusion, Issuer, Procedure
from core.errors import ConflictError
from sites.models import Assignment
from tests.support.competing import CLEAR_MHZ, reassessed, registered_site, submitted
from tests.support.pdf import poppler

# A Thursday, and a day of the month that February lacks.
TODAY = date(2028, 8, 31)


@pytest.fixture
def clock(monkeypatch):
    """Sets the day. The time of day runs on, so that the order of events stays."""
    real_now = timezone.now

    def set_day(day):
        shift = datetime(day.year, day.month, day.day, 12, tzinfo=UTC) - real_now()
        monkeypatch.setattr(timezone, "now", lambda: real_now() + shift)

    set_day(TODAY)
    return set_day


@pytest.fixture
def tower(rivals, clock, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    Issuer.objects.create(pk=1, procedure=Procedure.UKRAINIAN_LAW)
    return registered_site(rivals)


@pytest.fixture
def grant(api_of, work):
    def approved_and_issued(application, **terms):
        path = f"/api/v1/applications/{application.pk}/approve-and-issue/"
        answer = api_of("reviewer").post(path, terms)
        assert answer.status_code == 202, answer.text
        work()
        conclusion = Conclusion.objects.get(pk=answer.json()["id"])
        assert conclusion.state == "issued", conclusion.error
        return conclusion

    return approved_and_issued


def verdict_of(application):
    return applications.latest_runs(application)[0].deciding_verdict


def new_radio():
    return Assignment.with_past.get(name="New")


def test_terms_are_counted_in_months_and_working_days():
    assert law.months_after(date(2028, 8, 31), 6) == date(2029, 2, 28)
    assert law.months_after(date(2027, 8, 31), 6) == date(2028, 2, 29)
    assert law.months_after(date(2028, 12, 15), 12) == date(2029, 12, 15)
    # From a Friday, a Saturday and a Monday.
    assert law.working_days_after(date(2028, 9, 1), 10) == date(2028, 9, 15)
    assert law.working_days_after(date(2028, 9, 2), 10) == date(2028, 9, 15)
    assert law.working_days_after(date(2028, 9, 4), 10) == date(2028, 9, 18)


def test_the_first_to_submit_is_served_first_and_stays_unnamed(rivals, tower, api_of):
    first = submitted(rivals.north, tower, "receiver", name="Secret")
    second = submitted(rivals.south, tower, "transmitter")
    assert (verdict_of(first), verdict_of(second)) == ("compatible", "incompatible")
    assert applications.is_assessed(first)
    run = applications.latest_runs(second)[0]
    for part in ("result", "site-file"):
        shown = api_of("south").get(f"/api/v1/assessments/{run.pk}/{part}/")
        assert shown.status_code == 200
        assert "Secret" not in shown.text
        assert "North Radio" not in shown.text

    applications.decide(rivals.reviewer, first, "return", "Not signed")
    assert reassessed(rivals, second).deciding_verdict == "compatible"
    applications.submit(rivals.north, first)
    assert reassessed(rivals, first).deciding_verdict == "incompatible"


@pytest.mark.slow
def test_the_reviewer_is_told_which_rivals_count(rivals, tower, browser_of):
    first = submitted(rivals.north, tower, "receiver")
    second = submitted(rivals.south, tower, "transmitter")
    pages = [browser_of("reviewer").get(f"{a.get_absolute_url()}decide/") for a in (first, second)]
    assert [">submitted earlier<" in page.text for page in pages] == [False, True]
    assert not any("Only those that a conclusion reserves" in page.text for page in pages)


def test_without_the_law_approval_puts_in_use_and_applications_do_not_meet(rivals):
    tower = registered_site(rivals)
    submitted(rivals.north, tower, "receiver", name="Other")
    second = submitted(rivals.south, tower, "transmitter")
    assert verdict_of(second) == "compatible"
    applications.decide(rivals.reviewer, second, "approve")
    assert (new_radio().stage, new_radio().valid_until) == ("in_use", None)


def test_a_failed_calculation_can_only_be_negative(rivals, tower, api_of, browser_of):
    failing = submitted(rivals.north, tower, "transmitter", 150)
    with pytest.raises(ConflictError, match="can only be negative"):
        applications.decide(rivals.reviewer, failing, "approve", "It will do")
    page = browser_of("reviewer").get(f"/applications/{failing.pk}/decide/").text
    assert "can only be negative" in page
    assert 'value="approve"' not in page
    assert "Approve and issue" not in page

    order = f"/api/v1/assessments/{applications.latest_runs(failing)[0].pk}/conclusion/"
    refused = api_of("reviewer").post(order, {"outcome": "field_tests", "reason": "It will do"})
    assert (refused.status_code, "can only be negative" in refused.text) == (400, True)
    assert api_of("reviewer").post(order, {}).json()["outcome"] == "negative"


@pytest.mark.parametrize(
    ("radio", "last_day"),
    [
        ({"frequency_mhz": CLEAR_MHZ}, date(2029, 2, 28)),
        ({"frequency_mhz": 101.1, "necessary_bandwidth_mhz": 0.256}, date(2029, 8, 31)),
    ],
    ids=["land mobile", "broadcasting"],
)
def test_an_approved_assignment_is_planned_for_its_term(rivals, tower, radio, last_day):
    application = submitted(rivals.north, tower, "transmitter", **radio)
    applications.decide(rivals.reviewer, application, "approve")
    assert (new_radio().stage, new_radio().valid_until) == ("planned", last_day)


@pytest.mark.usefixtures("blank_pages")
def test_a_planned_assignment_counts_until_it_lapses(rivals, tower, grant, clock, api_of):
    conclusion = grant(submitted(rivals.north, tower, "transmitter"))
    clock(date(2029, 2, 28))
    later = submitted(rivals.south, tower, "receiver", name="Later")
    assert (verdict_of(later), status_of(conclusion).status) == ("incompatible", "valid")

    clock(date(2029, 3, 1))
    assert reassessed(rivals, later).deciding_verdict == "compatible"
    assert (new_radio().present_stage, status_of(conclusion).cause) == ("lapsed", "lapsed")
    late = api_of("north").post(f"/api/v1/conclusions/{conclusion.pk}/notice/")
    assert late.status_code == 409


@pytest.mark.usefixtures("blank_pages")
def test_notice_follows_the_required_tests(rivals, tower, grant, clock, api_of):
    application = submitted(rivals.north, tower, "transmitter", CLEAR_MHZ)
    conclusion = grant(application, outcome="field_tests")
    assert conclusion.required_tests == ["technical_control", "field_tests"]
    north, reviewer = api_of("north"), api_of("reviewer")
    tests, notice = (f"/api/v1/conclusions/{conclusion.pk}/{part}/" for part in ("tests", "notice"))

    assert north.post(notice).status_code == 409
    assert north.post(tests, {"test": "field_tests", "passed": True}).status_code == 403
    assert reviewer.post(tests, {"test": "test_switch_on", "passed": True}).status_code == 400
    assert reviewer.post(tests, {"test": "technical_control", "passed": True}).status_code == 201
    reviewer.post(tests, {"test": "field_tests", "passed": False, "note": "6 dB lost"})
    assert "Field tests" in north.post(notice).text
    assert new_radio().stage == "planned"

    reviewer.post(tests, {"test": "field_tests", "passed": True})
    assert api_of("south").post(notice).status_code == 404
    assert north.post(notice, {"valid_until": "2038-01-31"}).status_code == 204
    assert (new_radio().stage, new_radio().valid_until) == ("in_use", date(2038, 1, 31))
    clock(date(2030, 1, 1))
    assert status_of(conclusion).status == "valid"


@pytest.mark.slow
@pytest.mark.usefixtures("blank_pages")
def test_the_holder_does_its_own_control_and_gives_notice(rivals, tower, grant, browser_of):
    application = submitted(rivals.north, tower, "transmitter", CLEAR_MHZ)
    conclusion = grant(application, outcome="positive", required_tests=["technical_control"])
    north, page = browser_of("north"), conclusion.get_absolute_url()
    assert "It lapses unless notice is given by 2029-02-28." in north.get(page).text
    assert f"{page}notice/" not in north.get(page).text
    north.post(f"{page}tests/", {"test": "technical_control", "passed": "yes"})
    assert f"{page}notice/" in north.get(page).text

    def reminded(browser):
        desk, own = (browser.get(path).text for path in ("/", application.get_absolute_url()))
        return "Planned, and waiting for" in desk, "are only planned" in own

    assert (reminded(north), reminded(browser_of("south"))) == ((True, True), (False, False))
    north.post(f"{page}notice/", {"valid_until": ""})
    assert reminded(north) == (False, False)
    assert (new_radio().stage, new_radio().valid_until) == ("in_use", None)


@pytest.mark.slow
@pytest.mark.usefixtures("blank_pages")
def test_a_planned_term_is_extended_once_and_keeps_its_tests(rivals, tower, grant, api_of, work):
    first = grant(submitted(rivals.north, tower, "transmitter", CLEAR_MHZ), outcome="field_tests")
    north = api_of("north")

    def asked(day):
        draft = Application(site=tower, title="More time", methods=["gost"])
        applications.save_application(rivals.north, draft)
        body = {"application": draft.pk, "assignment": new_radio().pk, "valid_until": day}
        return draft, north.post("/api/v1/renewals/", body)

    for too_late in ("2029-08-29", None):
        refused = asked(too_late)[1]
        assert (refused.status_code, "2029-08-28 at the latest" in refused.text) == (400, True)
    draft, accepted = asked("2029-08-28")
    assert accepted.status_code == 201
    applications.submit(rivals.north, draft)
    work()
    second = grant(draft, outcome="positive")
    assert (new_radio().stage, new_radio().valid_until) == ("planned", date(2029, 8, 28))
    assert "extended once" in asked("2029-09-01")[1].text
    assert f"{first}: Field tests" in north.post(f"/api/v1/conclusions/{second.pk}/notice/").text


@pytest.mark.slow
@pytest.mark.usefixtures("blank_pages")
def test_a_later_rival_cannot_fail_an_extension_and_a_test_is_passed_once(
    rivals, tower, grant, api_of, work
):
    first = grant(submitted(rivals.north, tower, "transmitter", CLEAR_MHZ), outcome="field_tests")
    rival = submitted(rivals.south, tower, "receiver", CLEAR_MHZ, name="Later")
    assert verdict_of(rival) == "incompatible"
    draft = Application(site=tower, title="More time", methods=["gost"])
    applications.save_application(rivals.north, draft)
    ask_to_renew(rivals.north, draft, [new_radio()], date(2029, 8, 28))
    applications.submit(rivals.north, draft)
    work()
    assert verdict_of(draft) == "compatible"
    second = grant(draft, outcome="field_tests")
    for conclusion, test in ((first, "technical_control"), (second, "field_tests")):
        report = {"test": test, "passed": True}
        api_of("reviewer").post(f"/api/v1/conclusions/{conclusion.pk}/tests/", report)
    assert api_of("north").post(f"/api/v1/conclusions/{second.pk}/notice/").status_code == 204


def test_a_positive_result_needs_the_approval_and_consistent_tests(rivals, tower, api_of):
    application = submitted(rivals.north, tower, "transmitter", CLEAR_MHZ)
    reviewer, run = api_of("reviewer"), applications.latest_runs(application)[0]
    assert "Approve first" in reviewer.post(f"/api/v1/assessments/{run.pk}/conclusion/", {}).text
    terms = {"outcome": "positive", "required_tests": ["test_switch_on"]}
    refused = reviewer.post(f"/api/v1/applications/{application.pk}/approve-and-issue/", terms)
    assert (refused.status_code, "are a condition" in refused.text) == (400, True)
    assert not Assignment.objects.filter(name="New").exists()


def test_the_desk_counts_ten_working_days(rivals, tower, clock, browser_of, api_of):
    application = submitted(rivals.north, tower, "transmitter", CLEAR_MHZ)
    entry = api_of("north").get(f"/api/v1/applications/{application.pk}/").json()
    assert entry["answer_due"] == "2028-09-14"
    for days, words in (
        (0, "Due on 2028-09-14. Working days left: 10"),
        (8, "Due on 2028-09-14. Working days left: 4"),
        (15, "Overdue: it was due on 2028-09-14"),
    ):
        clock(TODAY + timedelta(days=days))
        assert words in browser_of("reviewer").get("/").text
    Issuer.objects.update(procedure=Procedure.DIRECT)
    assert "Overdue" not in browser_of("reviewer").get("/").text


@pytest.mark.slow
def test_the_document_is_a_calculation_that_lists_its_measures(rivals, tower, grant, tmp_path):
    application = submitted(rivals.north, tower, "transmitter", CLEAR_MHZ)
    terms = {"outcome": "field_tests", "required_tests": ["test_switch_on"], "language": "uk"}
    (path := tmp_path / "calculation.pdf").write_bytes(grant(application, **terms).pdf)
    text = poppler.text_of(path)
    assert "розрахунок електромагнітної сумісності" in text.lower()
    assert "Тестове включення: потрібно." in text
    assert "Натурні випробування: не потрібно." in text
    assert "до 28.02.2029 включно" in text
