import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assessments.actions import applications
from assessments.models import Application, Proposal
from core.errors import ConflictError
from core.records.actions import delete_records, save_record
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, FrequencyRange, Isolation
from tests.support.builders import example

CLEAR_MHZ = 151.0


def retune(users, application, frequency_mhz):
    proposal = application.proposals.get()
    proposal.frequency_mhz = frequency_mhz
    applications.save_proposal(users.planner, proposal)


@pytest.fixture
def submitted(users, roof, work):
    retune(users, roof, CLEAR_MHZ)
    applications.submit(users.planner, roof)
    work()
    return roof


def test_approval_puts_the_assignments_in_the_register(users, submitted):
    assert not Assignment.objects.filter(name="Paging TX").exists()
    applications.decide(users.reviewer, submitted, "approve")
    registered = Assignment.objects.get(name="Paging TX")
    assert (registered.frequency_mhz, registered.status) == (CLEAR_MHZ, "existing")
    assert registered.own_values == submitted.proposals.get().own_values
    with pytest.raises(ConflictError):
        applications.decide(users.reviewer, submitted, "approve")


@pytest.mark.slow
def test_another_approval_makes_an_application_be_assessed_again(users, submitted, work):
    rival = Application(site=submitted.site, title="Rival", methods=["gost", "course"])
    applications.save_application(users.colleague, rival)
    antenna = submitted.site.antenna_set.get(name="Alarm whip")
    model = Assignment.objects.get(name="Alarm RX").own_values | {"frequency_mhz": CLEAR_MHZ}
    proposal = Proposal(application=rival, kind="receiver", name="New RX", antenna=antenna, **model)
    applications.save_proposal(users.colleague, proposal)
    applications.submit(users.colleague, rival)
    work()
    assert {run.application_verdict for run in applications.latest_runs(rival)} == {"compatible"}

    applications.decide(users.reviewer, submitted, "approve")
    with pytest.raises(ConflictError, match="has changed"):
        applications.decide(users.reviewer, rival, "approve")
    applications.assess_application(users.reviewer, rival)
    with pytest.raises(ConflictError, match="Wait"):
        applications.decide(users.reviewer, rival, "approve")
    work()
    with pytest.raises(ValidationError, match="not shown to be compatible"):
        applications.decide(users.reviewer, rival, "approve")


def test_only_a_returned_application_can_be_changed_and_only_by_its_author(users, submitted):
    with pytest.raises(ConflictError):
        retune(users, submitted, 152)
    with pytest.raises(ValidationError):
        applications.decide(users.reviewer, submitted, "return")
    applications.decide(users.reviewer, submitted, "return", "Try 152 MHz")
    with pytest.raises(PermissionDenied):
        applications.save_proposal(users.administrator, submitted.proposals.get())
    retune(users, submitted, 152)
    assert not applications.is_assessed(submitted)


def test_other_options_need_another_assessment(users, roof, work):
    roof.options = {"gost": {"max_order": 2}}
    applications.assess_application(
        users.planner, applications.save_application(users.planner, roof)
    )
    assert applications.is_assessed(roof)
    roof.options = {}
    assert not applications.is_assessed(applications.save_application(users.planner, roof))


@pytest.mark.parametrize(("high_mhz", "is_refused"), [(165.045, True), (165.044, False)])
def test_a_band_that_reaches_into_a_forbidden_range_cannot_be_submitted(
    users, roof, high_mhz, is_refused
):
    save_record(
        users.planner, FrequencyRange(site=roof.site, kind="forbidden", band_mhz=[160, high_mhz])
    )
    if is_refused:
        with pytest.raises(ConflictError, match="forbidden"):
            applications.submit(users.planner, roof)
    else:
        applications.submit(users.planner, roof)
    assert Application.objects.get().state == ("draft" if is_refused else "submitted")


@pytest.mark.slow_unless(role=["colleague"])
@pytest.mark.parametrize("role", ["colleague", "administrator"])
def test_a_draft_is_its_authors_alone(users, roof, work, browser_of, api_of, role):
    retune(users, roof, 151.2375)
    [run] = applications.assess_application(users.planner, roof)
    work()
    other, api = browser_of(role), api_of(role)
    for path in (
        f"applications/{roof.pk}/",
        f"assessments/{run.pk}/",
        f"assessments/{run.pk}/findings/",
    ):
        assert browser_of("planner").get(f"/{path}").status_code == 200
        assert other.get(f"/{path}").status_code == api.get(f"/api/v1/{path}").status_code == 404
    for path in ("applications/", "assessments/", "changes/"):
        for text in (other.get(f"/{path}").text, api.get(f"/api/v1/{path}?").text):
            assert "Paging transmitter" not in text
            assert "151.2375" not in text
    assert api.get("/api/v1/proposals/").json()["count"] == 0
    antenna = roof.proposals.get().antenna
    refusal = other.post(f"/antennas/{antenna.pk}/delete/").text
    assert ("draft" in refusal, "Paging TX" in refusal) == (True, False)


def test_a_draft_can_be_deleted_with_its_runs(users, roof):
    applications.assess_application(users.planner, roof)
    applications.delete_application(users.planner, roof)
    assert not Proposal.objects.exists()


def test_deleting_a_draft_gives_the_site_back_what_it_took(users, roof, browser_of):
    retune(users, roof, CLEAR_MHZ)
    own = applications.same_radio_as(Proposal, roof.proposals.get(), application=roof)
    own.name = "Only in the draft"
    applications.save_proposal(users.planner, own)
    planner, path = browser_of("planner"), f"/applications/{roof.pk}/delete/"
    page = planner.get(path).text
    assert "as they were: Paging TX." in page
    assert "deleted with it: Only in the draft." in page
    assert f'href="{roof.get_absolute_url()}">Cancel' in page
    assert planner.post(path).status_code == 302
    assert export_site(roof.site)["transmitters"] == example("roof")["transmitters"]


def test_a_planned_assignment_goes_back_though_its_old_antenna_is_gone(users, roof):
    proposal = roof.proposals.get()
    old = proposal.antenna
    proposal.antenna = save_record(users.planner, Antenna(site=roof.site, name="New"))
    applications.save_proposal(users.planner, proposal)
    delete_records(users.planner, list(Isolation.objects.all()))
    delete_records(users.planner, [old])
    applications.delete_application(users.planner, roof)
    assert Assignment.objects.get(status="planned").antenna.name == "New"


def test_a_draft_stays_if_its_assignment_cannot_go_back(users, roof, browser_of):
    namesake = applications.same_radio_as(Assignment, roof.proposals.get(), site=roof.site)
    save_record(users.planner, namesake)
    page = browser_of("planner").post(f"/applications/{roof.pk}/delete/")
    assert "cannot go back" in page.text
    assert Proposal.objects.get().name == "Paging TX"
