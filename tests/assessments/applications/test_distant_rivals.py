"""Applications far from each other, and what a conclusion on a whole site keeps in place."""

import pytest

from assessments import rivals as listing
from assessments.actions import applications
from assessments.actions.conclusions import request_conclusion, revoke
from assessments.actions.jobs.runs import assess_site
from assessments.models import Application, Conclusion
from assessments.snapshots import site_snapshot
from compute.assessment import METHODS
from tests.support.competing import CHANNEL_MHZ, CLEAR_MHZ, concluded, registered_site, submitted

# 25 km north of the latitude 50°.
FAR_DEG = 50.2248


@pytest.fixture(autouse=True)
def unsigned_files(settings, tmp_path_factory, monkeypatch):
    """Rendering takes seconds, and these tests never read the file."""
    settings.DATA_DIR = tmp_path_factory.getbasetemp() / "distant-rivals"
    monkeypatch.setattr("assessments.conclusions.pdf.document.conclusion_pdf", lambda *_: b"%PDF")


@pytest.fixture
def tower(rivals):
    return registered_site(rivals)


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize("method", METHODS)
def test_each_of_two_distant_rivals_on_a_channel_shows_as_a_conflict(rivals, tower, work, method):
    hill = registered_site(rivals, "Hill", FAR_DEG)
    north = submitted(rivals.north, tower, "transmitter", methods=[method])
    south = submitted(rivals.south, hill, "receiver", methods=[method])
    submitted(rivals.south, hill, "receiver", CLEAR_MHZ, name="Apart")
    for application, other, harmed in ((north, south, None), (south, north, "New")):
        listing.rivals_of(rivals.reviewer, application)
        work()
        found = listing.rivals_of(rivals.reviewer, application).listed
        [rival] = [each for each in found if each.distance_m]
        assert (rival.application, rival.answer) == (other, "conflict")
        assert rival.distance_km == pytest.approx(25, abs=0.1)
        assert rival.checks[0].receivers == [{"name": harmed, "frequency_mhz": CHANNEL_MHZ}]


@pytest.mark.parametrize(("power_dbw", "counted_dbw"), [(20, [10, 20]), (5, [10])])
def test_a_distant_rise_in_power_is_reserved_and_a_cut_is_not(
    rivals, tower, power_dbw, counted_dbw
):
    hill = registered_site(rivals, "Hill", FAR_DEG)
    south = submitted(rivals.south, hill, "receiver", CLEAR_MHZ)
    concluded(rivals, south)
    hill.assignment_set.filter(name="T").update(frequency_mhz=150)
    edit = {"list": "transmitters", "id": "T", "set": {"power_dbw": power_dbw}}
    Application.objects.filter(pk=south.pk).update(amendments=[{"changes": [edit]}])
    found = site_snapshot(tower, "gost")["area"]["transmitters"]
    assert sorted(entry["power_dbw"] for entry in found) == counted_dbw


def test_concluded_planned_assignments_stay_until_the_conclusion_is_revoked(
    rivals, tower, work, browser_of
):
    def taken():
        draft = Application(site=tower, title="Draft", methods=["gost"])
        applications.save_application(rivals.planner, draft, take_planned=True)
        return [proposal.name for proposal in draft.proposals.all()]

    tower.assignment_set.filter(name="T").update(status="planned")
    run = assess_site(rivals.planner, tower, "gost")
    work()
    conclusion = Conclusion(run=run, language="en", base_url="https://emc.example.org")
    request_conclusion(rivals.reviewer, conclusion)
    work()
    tower.assignment_set.filter(name="T").update(name="Renamed")
    later = tower.assignment_set.get(name="R")
    later.pk, later.name, later.status, later.conclusion = None, "Later", "planned", None
    later.save()
    form = browser_of("planner").get(f"/sites/{tower.pk}/apply/").text
    assert "a conclusion in force covers them: Renamed." in form
    assert taken() == ["Later"]
    revoke(rivals.reviewer, conclusion, "Never built")
    assert taken() == ["Renamed"]


def test_the_history_names_the_reviewer(rivals, tower, browser_of):
    north = submitted(rivals.north, tower, "transmitter")
    applications.decide(rivals.reviewer, north, "approve")
    rows = browser_of("north").get("/changes/").context["rows"]
    shown = [each.after for row in rows for each in row.differences if each.field == "Reviewer"]
    assert shown == [str(rivals.reviewer)]
