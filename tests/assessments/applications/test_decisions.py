"""Nothing is approved, signed or revoked that the reviewer did not decide."""

import pytest
from django.core.exceptions import ValidationError
from django.utils.html import strip_tags

from assessments.actions import applications, conclusions
from assessments.actions.jobs.runs import assess_site, start_run
from assessments.models import Application, Conclusion
from assessments.snapshots import application_snapshot
from core.errors import ConflictError
from sites.models import Assignment
from tests.support.builders import receiver, site, transmitter
from tests.support.rivals import draft, shared_tower

pytestmark = pytest.mark.usefixtures("blank_pages")

CLEAR_MHZ = 151.0
UNSEEN = "results that this decision does not name"
TICK = "Tick this to approve"


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def submit(users, roof, work):
    def submitted(frequency_mhz=None, methods=("gost",)):
        if frequency_mhz:
            roof.proposals.update(frequency_mhz=frequency_mhz)
        Application.objects.update(methods=list(methods))
        applications.submit(users.planner, roof)
        work()
        return f"/applications/{roof.pk}/decide/"

    return submitted


@pytest.fixture
def spoil(users, roof, work):
    """A receiver moves onto the proposed channel, and the application is assessed again."""

    def assessed_again():
        Assignment.objects.filter(name="Alarm RX").update(frequency_mhz=CLEAR_MHZ)
        applications.assess_application(users.reviewer, roof)
        work()
        assert roof.runs.first().deciding_verdict == "incompatible"

    return assessed_again


def filled(page, name):
    """What a browser would send of this form, with the reviewer's part filled in."""
    values = {field.name: field.value() for field in page.context[name]}
    values = {key: value for key, value in values.items() if value not in (None, False)}
    if name == "decision":
        return values | {"decision": "approve", "note": "Fine"}
    return values | {"issue": "", "outcome": "field_tests", "reason": "Fine"}


def is_registered():
    return Assignment.objects.filter(name="Paging TX").exists()


@pytest.mark.slow_unless(form=["decision"])
@pytest.mark.parametrize("form", ["decision", "approval"])
def test_the_page_approves_no_result_that_it_did_not_show(submit, spoil, browser_of, form):
    client, address = browser_of("reviewer"), submit(CLEAR_MHZ)
    opened = client.get(address)
    assert "Approve although" not in opened.text
    spoil()
    refused = client.post(address, filled(opened, form) | {"overrides": "on"})
    assert UNSEEN in refused.text
    assert "Approve although it is incompatible" in refused.text
    again = filled(refused, form) | {"assessment": Application.objects.get().runs.first().pk}
    assert TICK in client.post(address, again).text
    assert not is_registered()
    assert client.post(address, again | {"overrides": "on"}).status_code == 302
    assert is_registered()


@pytest.mark.slow
def test_an_incomplete_result_is_overridden_by_a_tick_too(roof, submit, browser_of):
    client, address = browser_of("reviewer"), submit(CLEAR_MHZ, ["gost", "group"])
    roof.runs.filter(method="group").update(application_verdict="incomplete")
    page = client.get(address)
    assert "Approve although the assessment is incomplete" in page.text
    assert TICK in client.post(address, filled(page, "decision")).text
    assert (
        client.post(address, filled(page, "decision") | {"decision": "reject"}).status_code == 302
    )


@pytest.mark.slow
def test_a_page_opened_while_computing_has_shown_no_result(users, roof, work, browser_of):
    applications.submit(users.planner, roof)
    client, address = browser_of("reviewer"), f"/applications/{roof.pk}/decide/"
    opened = client.get(address)
    work()
    assert UNSEEN in client.post(address, filled(opened, "decision") | {"decision": "reject"}).text


@pytest.mark.slow_unless(route=["approve-and-issue"])
@pytest.mark.parametrize(
    ("route", "order"),
    [
        ("decide", {"decision": "approve", "note": "Fine"}),
        ("decide", {"decision": "reject", "note": "No"}),
        ("approve-and-issue", {"outcome": "field_tests", "reason": "Fine"}),
    ],
)
def test_the_api_takes_back_what_it_gave(roof, submit, spoil, api_of, route, order):
    submit(CLEAR_MHZ, ["gost", "group"])
    api, address = api_of("reviewer"), f"/api/v1/applications/{roof.pk}/"

    def status(named):
        return api.post(f"{address}{route}/", order | {"assessment": named}).status_code

    read = api.get(address).json()["latest_assessments"]
    spoil()
    latest = api.get("/api/v1/applications/").json()["results"][0]["latest_assessments"]
    assert [roof.runs.get(pk=pk).method for pk in latest] == ["gost", "group"]
    for superseded in (read, read[0], read[1], [latest[0], read[1]], latest[:1]):
        assert status(superseded) == 409
    for wrong in (999, [], "first", True, 10**30):
        assert status(wrong) == 400
    assert Application.objects.get().state == "submitted"
    assert status(latest) in (200, 202)


@pytest.mark.slow_unless(named=["gost"])
@pytest.mark.parametrize(("named", "repeated"), [("gost", "group"), ("group", "gost")])
@pytest.mark.parametrize(("is_repeated", "status"), [(False, 200), (True, 409)])
def test_one_id_stands_for_the_runs_started_with_it(
    users, roof, submit, api_of, work, named, repeated, is_repeated, status
):
    submit(CLEAR_MHZ, ["gost", "group"])
    order = {"decision": "approve", "note": "Fine", "assessment": roof.runs.get(method=named).pk}
    if is_repeated:
        document = application_snapshot(roof, repeated)
        start_run(users.planner, document, repeated, None, roof.site, roof)
        work()
    answer = api_of("reviewer").post(f"/api/v1/applications/{roof.pk}/decide/", order)
    assert answer.status_code == status


@pytest.mark.parametrize(
    ("frequency_mhz", "order"),
    [
        (None, {"note": "Needed"}),
        (None, {"reason": "Needed"}),
        (CLEAR_MHZ, {"outcome": "negative"}),
    ],
)
def test_an_approval_brings_no_negative_conclusion(roof, submit, api_of, frequency_mhz, order):
    submit(frequency_mhz)
    answer = api_of("reviewer").post(f"/api/v1/applications/{roof.pk}/approve-and-issue/", order)
    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (400, "outcome")
    assert not is_registered()
    assert not Conclusion.objects.exists()


@pytest.fixture
def issue(users, work):
    def issued(run, **terms):
        if "supersedes" in terms:
            terms["superseding_reason"] = "New data"
        conclusion = Conclusion(run=run, language="en", **terms)
        conclusions.request_conclusion(users.reviewer, conclusion)
        return marked_as_issued(conclusion)

    return issued


def marked_as_issued(conclusion):
    """Without the seconds that its file takes."""
    number = conclusion.pk
    Conclusion.objects.filter(pk=number).update(state="issued", serial=number, number=str(number))
    return Conclusion.objects.get(pk=number)


def test_after_an_approval_a_negative_one_only_replaces(users, roof, submit, issue, browser_of):
    submit()
    applications.decide(users.reviewer, roof, "approve", "Needed")
    run = roof.runs.get()
    with pytest.raises(ValidationError, match="is approved"):
        issue(run)
    offered = browser_of("reviewer").get(f"/assessments/{run.pk}/conclusion/").context["form"]
    assert offered.initial["outcome"] == "field_tests"
    first = issue(run, outcome="field_tests", reason="Needed")
    assert issue(run, supersedes=first).outcome == "negative"
    conclusions.revoke(users.reviewer, first, "The tests failed")
    assert issue(run).outcome == "negative"


def test_a_negative_conclusion_stands_in_the_way_of_an_approval(users, roof, submit, issue):
    submit()
    negative = issue(run := roof.runs.get())
    with pytest.raises(ConflictError, match="negative conclusion first"):
        applications.decide(users.reviewer, roof, "approve", "Needed")
    terms = {"outcome": "field_tests", "reason": "Needed", "superseding_reason": "On appeal"}
    conclusions.approve_and_issue(users.reviewer, Conclusion(run=run, supersedes=negative, **terms))
    assert is_registered()


@pytest.fixture
def applied(rivals, work):
    """The runs of submitted applications at one tower, for these users."""
    tower = shared_tower(rivals)

    def runs_of(*authors):
        drafts = [draft(user, tower, f"New {n}", 172 + n) for n, user in enumerate(authors)]
        for application in drafts:
            applications.submit(application.author, application)
        work()
        return [application.runs.get() for application in drafts]

    return runs_of


@pytest.mark.slow
def test_a_rivals_conclusion_is_neither_offered_nor_superseded(
    rivals, applied, issue, browser_of, api_of
):
    souths, norths, later = applied(rivals.south, rivals.north, rivals.north)
    theirs, ours = (issue(run, outcome="negative") for run in (souths, norths))
    client, address = browser_of("reviewer"), f"/applications/{later.application_id}/decide/"
    page = client.get(address)
    assert f"{ours.number} · North Radio · New 1 plan · Negative" in strip_tags(page.text)
    assert "South Radio · " not in str(page.context["approval"]["supersedes"])
    why = {"superseding_reason": "New data", "applicant": "South Radio"}
    typed = filled(page, "approval") | why | {"supersedes": theirs.number, "overrides": "on"}
    assert "not for the same applicant" in client.post(address, typed).text
    api, route = api_of("reviewer"), f"/api/v1/assessments/{later.pk}/conclusion/"
    assert api.post(route, why | {"supersedes": theirs.pk}).status_code == 400
    assert api.post(route, why | {"supersedes": ours.pk}).status_code == 202


@pytest.mark.slow
def test_without_organisations_the_applicants_name_decides(rivals, applied, issue, work):
    first, second = applied(rivals.planner, rivals.planner)
    whole_site = assess_site(rivals.planner, first.site, "gost")
    elsewhere = site([transmitter("T", 437.125)], [receiver("R", 150)]) | {"name": "Elsewhere"}
    uploaded = start_run(rivals.planner, elsewhere, "gost")
    work()
    negative = {"outcome": "negative"}
    nameless, named = issue(first, **negative), issue(first, applicant="Taxi Ltd", **negative)
    for run, old, applicant, refusal in (
        (second, nameless, "", "same applicant"),
        (second, named, "Bus Ltd", "same applicant"),
        (whole_site, named, "", "same applicant"),
        (uploaded, named, "Taxi Ltd", "another site"),
    ):
        with pytest.raises(ValidationError, match=refusal):
            issue(run, supersedes=old, applicant=applicant, **negative)
    for run in (second, whole_site):
        assert issue(run, supersedes=named, applicant="taxi  LTD", **negative).supersedes == named
