"""What an application takes from the site, what it gives back, and what its history says."""

import pytest

from assessments.actions import applications
from assessments.models import Application
from equipment.models import Card
from sites.models import Assignment, Station
from tests.support.rivals import SECRET, draft_of_a_station, shared_tower


@pytest.fixture
def tower(rivals):
    return shared_tower(rivals)


def moved(browser, tower, organisation):
    tower.assignment_set.update(status="planned")
    address = f"/sites/{tower.pk}/apply/"
    form = browser.get(address).context["form"]
    assert "N (North)" in form.fields["take_planned"].help_text
    values = {field.name: field.value() for field in form if field.value() is not None}
    values |= {"title": "Ours", "organisation": organisation, "take_planned": "on"}
    assert browser.post(address, values).status_code == 302
    return {proposal.name for proposal in Application.objects.get().proposals.all()}


def test_a_rivals_planned_assignments_stay_in_the_register(rivals, tower, browser_of):
    assert moved(browser_of("planner"), tower, rivals.north.organisation_id) == {"N"}
    assert {radio.name for radio in Assignment.visible_to(rivals.south)} == {"R", "T"}


def test_an_application_of_no_organisation_takes_only_what_none_holds(tower, browser_of):
    tower.assignment_set.filter(name="T").update(organisation=None)
    assert moved(browser_of("planner"), tower, "") == {"T"}


def test_a_radio_that_nobody_holds_stays_if_it_shows_a_rivals_card(rivals, tower, browser_of):
    tower.assignment_set.update(organisation=None, station=None)
    cavity = Card.objects.get(name=f"{SECRET} filter")
    tower.assignment_set.filter(name="T").update(filters=[cavity.chain_link()])
    assert moved(browser_of("planner"), tower, rivals.north.organisation_id) == {"N"}


def test_a_planner_cannot_put_a_rivals_card_or_station_in_an_application(rivals, tower, api_of):
    application = Application(
        site=tower, title="For North", methods=["gost"], organisation=rivals.north.organisation
    )
    applications.save_application(rivals.planner, application)
    theirs, api = tower.assignment_set.get(name="R"), api_of("planner")
    radio = {"application": application.pk, "kind": "receiver", "name": "X", "frequency_mhz": 140}
    radio["antenna"] = theirs.antenna_id
    station, into = f"/api/v1/stations/{theirs.station_id}/", {"application": application.pk}
    for refused in (
        api.post("/api/v1/proposals/", radio | {"card": theirs.card_id}),
        api.post(f"{station}copy/", into),
        api.post(f"{station}channels/", into | {"receive_mhz": 141}),
    ):
        assert (refused.status_code, "another organisation" in refused.text) == (400, True)
    assert api.post("/api/v1/proposals/", radio).status_code == 201


def test_a_proposed_station_goes_with_its_last_radio(rivals, tower):
    application = draft_of_a_station(rivals.north, tower, "Hill")["application"]
    for left in (1, 0):
        applications.delete_proposal(rivals.north, application.proposals.first())
        assert application.stations.count() == left


def test_the_reviewer_sees_each_station_that_is_registered(rivals, tower, work, browser_of):
    application = draft_of_a_station(rivals.north, tower, "Hill")["application"]
    # Release 1.1 kept such a one.
    Station.with_proposed.create(site=tower, application=application, name="Bare", mode="duplex")
    applications.submit(rivals.north, application)
    work()
    page = browser_of("reviewer").get(f"/applications/{application.pk}/decide/").text
    assert ("<b>Hill</b> · Duplex" in page, "Bare" in page) == (True, False)
    applications.decide(rivals.reviewer, application, "approve", "Fine")
    assert {s.name for s in tower.station_set.all()} == {"Hill", "Ours", f"{SECRET} station"}


def test_the_history_tells_a_registration_from_a_deletion(rivals, tower, work, browser_of, api_of):
    dropped = draft_of_a_station(rivals.north, tower, "Dale")["application"]
    applications.delete_application(rivals.north, dropped)
    application = draft_of_a_station(rivals.north, tower, "Hill")["application"]
    applications.submit(rivals.north, application)
    work()
    applications.decide(rivals.reviewer, application, "approve", "Fine")

    def history(query):
        rows = browser_of("north").get(f"/changes/?{query}").context["rows"]
        return {(row.change.user.username, row.action, row.change.label) for row in rows}

    assert {
        row[1:] for row in history(f"scope={application.log_scope}") if row[0] == "reviewer"
    } == {
        ("Entered in the register", "Hill"),
        ("Entered in the register", "Hill mast"),
        ("Changed", "Hill plan"),
    }
    assert ("north", "Deleted", "Dale") in history("q=Dale")
    feed = api_of("north").get("/api/v1/changes/").json()["results"]
    last = {(entry["record_type"], entry["label"]): entry["action"] for entry in feed}
    assert (last["station", "Hill"], last["antenna", "Hill mast"]) == ("created", "created")
    assert api_of("south").get("/api/v1/changes/").json()["results"] == []
