"""What the reviewer is told of the other submitted applications."""

import pytest
from django.utils.html import strip_tags

from assessments import rivals as listing
from assessments.actions import applications
from assessments.models import Application, Conclusion, RivalCheck
from compute.assessment import METHODS
from core.jobs.models import Task
from tests.support.competing import CHANNEL_MHZ, CLEAR_MHZ, reassessed, registered_site, submitted

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture
def tower(rivals):
    return registered_site(rivals)


@pytest.fixture
def north(rivals, tower):
    return submitted(rivals.north, tower, "transmitter", name="Pager")


@pytest.fixture
def asked(api_of):
    api = api_of("reviewer")
    return lambda application: api.get(f"/api/v1/applications/{application.pk}/rivals/").json()


@pytest.fixture
def computed(asked, work):
    def by_id(application):
        asked(application)
        work()
        return {rival["application"]: rival for rival in asked(application)["rivals"]}

    return by_id


def panel(client, application):
    page = client.get(f"/applications/{application.pk}/decide/").text
    return " ".join(strip_tags(page.split('id="rivals"')[1].split("</section>")[0]).split())


@pytest.mark.slow
def test_the_page_says_nothing_of_a_conflict_until_it_is_computed(
    rivals, tower, north, browser_of, work
):
    reviewer = browser_of("reviewer")
    assert "There is none at this site or its neighbours" in panel(reviewer, north)
    submitted(rivals.south, tower, "receiver", name="Telemetry")
    for _look in range(2):
        waiting = panel(reviewer, north)
    assert "Telemetry plan" in waiting
    assert "Not computed yet" in waiting
    assert "onflict" not in waiting
    assert Task.objects.count() == 1
    work()
    assert "the other application's (172" in panel(reviewer, north).replace("&#x27;", "'")
    assert "Conflict" in panel(reviewer, north)


@pytest.mark.slow
def test_only_submitted_applications_here_and_next_door_are_listed(rivals, tower, north, computed):
    next_door = submitted(rivals.south, registered_site(rivals, "Beside", 50.004), "receiver")
    here = submitted(rivals.south, tower, "receiver", CLEAR_MHZ)
    submitted(rivals.south, registered_site(rivals, "Far", 53), "receiver")
    for state in ("draft", "returned", "rejected"):
        other = submitted(rivals.south, tower, "receiver")
        Application.objects.filter(pk=other.pk).update(state=state)
    reassessed(rivals, north)
    found = computed(north)
    assert list(found) == [here.pk, next_door.pk]
    assert found[here.pk]["answer"] in ("no_conflict", "with_reservations")
    assert found[next_door.pk]["answer"] == "conflict"
    # 0.004 degrees of latitude, at 111.2 km to a degree.
    assert found[next_door.pk]["distance_m"] == pytest.approx(445, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_conflict_is_found_from_both_sides_by_each_method(rivals, tower, computed, method):
    north = submitted(rivals.north, tower, "transmitter", methods=[method])
    south = submitted(rivals.south, tower, "receiver", methods=[method])
    [theirs], [ours] = computed(north)[south.pk]["checks"], computed(south)[north.pk]["checks"]
    assert (theirs["method"], theirs["answer"], ours["answer"]) == (method, "conflict", "conflict")
    assert theirs["receivers"] == [{"name": None, "frequency_mhz": CHANNEL_MHZ}]
    assert ours["receivers"] == [{"name": "New", "frequency_mhz": CHANNEL_MHZ}]


def test_two_transmitters_that_only_mix_in_a_third_partys_receiver_conflict(
    rivals, tower, computed
):
    # 2 × 151 − 152 = 150 MHz, the channel of R.
    first = submitted(rivals.north, tower, "transmitter", 151, power_dbw=20)
    second = submitted(rivals.south, tower, "transmitter", 152, power_dbw=20)
    assert [a.runs.get().application_verdict for a in (first, second)] == ["compatible"] * 2
    [check] = computed(first)[second.pk]["checks"]
    assert (check["answer"], check["receivers"][0]["name"]) == ("conflict", "R")


@pytest.mark.slow
def test_an_applications_own_failure_is_not_blamed_on_a_rival(rivals, tower, computed):
    failing = submitted(rivals.north, tower, "transmitter", 150)
    other = submitted(rivals.south, tower, "receiver", CLEAR_MHZ)
    [check] = computed(failing)[other.pk]["checks"]
    assert (check["answer"], check["receivers"]) == ("unknown", [])
    assert "fails even without" in check["reason"]


def test_missing_data_are_never_no_conflict(rivals, tower, north, computed):
    other = submitted(rivals.south, tower, "receiver", CLEAR_MHZ, blocking_range_db=None)
    assert computed(north)[other.pk]["answer"] == "unknown"


@pytest.mark.slow
def test_a_neighbour_beyond_the_methods_reach_is_not_computed(rivals, tower, computed):
    tower.planning_radius_km = 10
    tower.save()
    other = submitted(rivals.south, registered_site(rivals, "Far", 50.05), "receiver", CLEAR_MHZ)
    north = submitted(rivals.north, tower, "transmitter")
    assert computed(north)[other.pk]["answer"] == "not_computed"


@pytest.mark.slow
def test_a_pair_that_cannot_be_assessed_says_why(rivals, tower, north, computed):
    other = submitted(rivals.south, tower, "receiver", CLEAR_MHZ)
    other.new_antennas.update(y_m=north.new_antennas.get().y_m)
    [check] = computed(north)[other.pk]["checks"]
    assert check["answer"] == "not_computed"
    assert "stand at one point" in check["reason"]


@pytest.mark.slow
def test_a_rival_that_holds_a_conclusion_is_marked_and_still_blamed(rivals, tower, north, computed):
    other = submitted(rivals.south, tower, "receiver")
    Conclusion.objects.create(
        run=other.runs.get(), author=rivals.reviewer, state="issued", outcome="positive"
    )
    outdated = computed(north)[other.pk]
    assert (outdated["answer"], outdated["checks"]) == ("not_computed", [])
    reassessed(rivals, north)
    found = computed(north)[other.pk]
    assert (found["is_reserved"], found["answer"]) == (True, "conflict")


@pytest.mark.slow
def test_an_answer_does_not_outlive_the_rivals_edit(rivals, tower, north, computed, asked):
    other = submitted(rivals.south, tower, "receiver", CLEAR_MHZ)
    assert computed(north)[other.pk]["answer"] != "conflict"
    applications.decide(rivals.reviewer, other, "return", "Retune")
    other.proposals.update(frequency_mhz=CHANNEL_MHZ)
    applications.submit(rivals.south, other)
    assert asked(north)["rivals"][0]["answer"] == "pending"
    assert computed(north)[other.pk]["answer"] == "conflict"
    assert RivalCheck.objects.count() == 1


@pytest.mark.slow
def test_those_past_the_limit_are_counted(rivals, tower, north, asked, monkeypatch, browser_of):
    monkeypatch.setattr(listing, "MOST_LISTED", 1)
    for _each in range(3):
        submitted(rivals.south, tower, "receiver")
    answer = asked(north)
    assert (len(answer["rivals"]), answer["more"], answer["is_pending"]) == (1, 2, True)
    assert "not computed: 2" in panel(browser_of("reviewer"), north)


@pytest.mark.parametrize("role", ["north", "planner"])
def test_only_a_reviewer_may_ask(north, api_of, role):
    assert api_of(role).get(f"/api/v1/applications/{north.pk}/rivals/").status_code == 403
