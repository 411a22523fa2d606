import pytest
from django.utils.html import strip_tags

from assessments.actions import applications
from assessments.models import Application, Conclusion
from compute.results.notes import note
from core.records.models import Change
from sites.actions.register import import_site_file
from sites.models import Assignment
from tests.assessments.results.test_field_pages import pair
from tests.support.pdf.poppler import is_validly_signed, text_of

CLEAR_MHZ = 151.0


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def submit(users, roof, work):
    def submitted(frequency_mhz=None, **changed):
        if frequency_mhz:
            roof.proposals.update(frequency_mhz=frequency_mhz)
        Application.objects.update(**changed)
        applications.submit(users.planner, roof)
        work()
        return f"/applications/{roof.pk}/decide/"

    return submitted


def words(page):
    return " ".join(strip_tags(page.text).split())


def approve(client, address, **terms):
    offered = client.get(address).context["approval"].initial
    given = {name: value for name, value in offered.items() if value is not None}
    return client.post(address, {**given, "issue": "", **terms})


@pytest.mark.slow
def test_one_step_approves_and_the_applicant_finds_the_conclusion(
    roof, submit, browser_of, work, tmp_path
):
    answer = approve(browser_of("reviewer"), submit(CLEAR_MHZ), applicant="Pagers Ltd")
    assert answer.url == roof.get_absolute_url()
    assert Assignment.objects.get(name="Paging TX").frequency_mhz == CLEAR_MHZ
    author = browser_of("planner")
    assert "Being prepared" in author.get(answer.url).text
    work()
    address = f"/conclusions/{Conclusion.objects.get().pk}/pdf/"
    assert address in author.get(answer.url).text
    (path := tmp_path / "c.pdf").write_bytes(author.get(address).content)
    assert is_validly_signed(path)
    for phrase in ("Pagers Ltd", "“Paging transmitter”", "SHA-256 of the cert"):
        assert phrase in text_of(path)


@pytest.mark.slow_unless(frequency_mhz=[CLEAR_MHZ])
@pytest.mark.usefixtures("blank_pages")
@pytest.mark.parametrize(
    ("frequency_mhz", "terms", "refusal"),
    [
        (CLEAR_MHZ, {"outcome": "limited_term"}, "Give the end of the term"),
        (None, {"outcome": "positive", "reason": "Trust me"}, "verdict is not compatible"),
        (None, {}, "required"),
        (CLEAR_MHZ, {"assessment": 999}, "assessed again meanwhile"),
    ],
)
def test_a_refused_conclusion_leaves_no_approval(submit, browser_of, frequency_mhz, terms, refusal):
    client, address = browser_of("reviewer"), submit(frequency_mhz)
    logged = Change.objects.count()
    assert refusal in approve(client, address, **terms).text
    assert (Application.objects.get().state, Change.objects.count()) == ("submitted", logged)
    assert not Assignment.objects.filter(name="Paging TX").exists()
    assert not Conclusion.objects.exists()


@pytest.mark.usefixtures("blank_pages")
def test_the_api_does_both_or_neither(roof, submit, api_of):
    submit()
    api, address = api_of("reviewer"), f"/api/v1/applications/{roof.pk}/approve-and-issue/"
    for refused in ({}, {"note": "Needed", "outcome": "positive"}, {"is_draft": True}):
        assert api.post(address, refused).status_code == 400
        assert Application.objects.get().state == "submitted"
    terms = {"outcome": "field_tests", "reason": "To be measured"}
    answer = api.post(address, terms)
    assert (answer.status_code, answer.json()["state"]) == (202, "pending")
    assert Application.objects.get().decision_note == "To be measured"
    assert api.post(address, terms).status_code == 409
    assert Conclusion.objects.count() == 1


@pytest.mark.slow
def test_a_changed_site_stops_the_one_step(submit, browser_of):
    client, address = browser_of("reviewer"), submit(CLEAR_MHZ)
    Assignment.objects.filter(name="Alarm RX").update(frequency_mhz=CLEAR_MHZ)
    assert "Approve and issue" not in client.get(address).text
    assert "has changed since the last assessment" in approve(client, address).text
    assert not Conclusion.objects.exists()


def test_the_page_shows_changes_effects_and_conditions(roof, submit, browser_of):
    utility = Assignment.objects.get(name="Utility TX")
    height_m = utility.antenna.h_m
    copy = {"list": "antennas", "id": "Spare", "copy_of": utility.antenna.name, "set": {"h_m": 77}}
    changes = [
        {"list": "antennas", "id": utility.antenna.name, "set": {"h_m": height_m + 2}},
        copy,
        {"list": "transmitters", "id": "Utility TX", "set": {"antenna": "Spare"}},
    ]
    remedy = {"changes": changes, "note": note("raise_antenna", antenna="Spare", amount=2)}
    address = submit(CLEAR_MHZ, methods=["gost", "field"], amendments=[remedy], remedies=[remedy])
    page = browser_of("reviewer").get(address)
    for phrase in (
        "Paging TX · Transmitter · 151.000",
        f"Height above ground, h {height_m:g} m {height_m + 2:g} m",
        f"Utility TX Antenna {utility.antenna} Spare",
        "New antennas Spare",
        "h: 77 m",
        "Its effects: GOST R 55898-2013",
        "Sensitivity lost:",
        "Accepted remedies Raise antenna Spare by 2 m.",
    ):
        assert phrase in words(page)


def test_the_page_lists_what_the_field_estimate_needs(users, work, browser_of):
    site = import_site_file(users.planner, pair(status="planned"))
    draft = Application(site=site, title="T", methods=["field"])
    applications.submit(users.planner, applications.save_application(users.planner, draft, True))
    work()
    page = browser_of("reviewer").get(f"/applications/{draft.pk}/decide/")
    assert "dB of isolation between A and B" in words(page)


@pytest.mark.slow
def test_a_result_of_release_1_0_asks_for_a_new_one_before_the_form_is_filled(
    roof, submit, browser_of
):
    address, reviewer = submit(CLEAR_MHZ, methods=["course"]), browser_of("reviewer")
    assert "Approve and issue" in words(reviewer.get(address))
    run = roof.runs.get()
    del run.options["service_level_dbw"]
    run.store(engine="1.0", options=run.options)
    page = words(reviewer.get(address))
    assert "A conclusion needs a new assessment" in page
    assert "has changed since" not in page
    assert "Approve and issue" not in page


@pytest.mark.slow
def test_the_conclusion_lists_the_duplexers_that_it_rests_on(submit, browser_of, work, tmp_path):
    reviewer = browser_of("reviewer")
    approve(reviewer, submit(CLEAR_MHZ))
    work()
    pdf = reviewer.get(f"/conclusions/{Conclusion.objects.get().pk}/pdf/").content
    (path := tmp_path / "c.pdf").write_bytes(pdf)
    assert "Ambulance omni: 90 dB" in text_of(path)


@pytest.mark.slow
def test_what_two_methods_doubt_alike_is_said_once(submit, browser_of):
    address = submit(CLEAR_MHZ, methods=["gost", "group"])
    page = words(browser_of("reviewer").get(address))
    assert page.count("The field estimate has") == 1
    assert "GOST R 55898-2013, Group criterion: The field estimate has" in page


def test_a_reviewer_with_work_to_do_is_not_greeted_with_the_example(submit, browser_of):
    reviewer, greeting = browser_of("reviewer"), "Can these radios work together?"
    assert greeting in reviewer.get("/").text
    submit()
    assert greeting not in reviewer.get("/").text
