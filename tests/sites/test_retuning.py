"""What follows a frequency that a user changes: in the table, on a form or through the API."""

import pytest

from assessments.models import Application, Proposal
from sites.actions.register import import_site_file
from sites.models import Assignment, Station
from tests.assessments.stations.test_station_form import untouched
from tests.compute.planning.test_tuned_filters import branch, notch
from tests.sites.test_values_in_place import send, stored, undo
from tests.support.builders import receiver, site, transmitter
from tests.support.forms import as_posted

CAVITY = {"kind": "band_pass", "centre_mhz": 160, "bandwidth_mhz": 1, "rejection_db": 40}


@pytest.fixture
def api(api_of):
    return api_of("planner")


@pytest.fixture
def planner(browser_of):
    return browser_of("planner")


@pytest.fixture
def simplex(users):
    """As an import leaves it: a group, and no station."""
    own = {"simplex_group": "Base"}
    heard = receiver("RX", 160, lo_mhz=181.4, lo_side=None, tuning_range_mhz=[150, 165], **own)
    sent = transmitter("TX", 160, filters=[CAVITY, notch(170)], assumed=["filters"], **own)
    return import_site_file(users.planner, site([sent], [heard, receiver("Other", 160)]))


@pytest.fixture
def repeater(users):
    document = site(
        [transmitter("TX", 160, antenna="Mast", filters=[branch(155), CAVITY])],
        [receiver("RX", 155, antenna="Mast", filters=[branch(160)])],
    )
    registered = import_site_file(users.planner, document)
    station = Station.objects.create(site=registered, name="Hill", mode="repeater")
    registered.assignment_set.update(station=station)
    return station


@pytest.fixture(params=["table", "form", "api", "bulk"])
def retune(request, planner, api):
    """Gives a radio a new frequency, and says whether that was accepted."""

    def retuned(name, mhz):
        pk, values = stored(name).pk, {"frequency_mhz": mhz}
        if request.param == "table":
            return send(planner, name, **values).status_code == 200
        if request.param == "form":
            address = f"/assignments/{pk}/edit/"
            typed = as_posted(planner.get(address).context["form"]) | values
            return planner.post(address, typed).status_code == 302
        if request.param == "api":
            return api.patch(f"/api/v1/assignments/{pk}/", values).status_code == 200
        Assignment.objects.filter(pk=pk).update(external_id=name)
        rows = [{"external_id": name, **values}]
        return api.post("/api/v1/assignments/bulk/", rows).status_code == 200

    return retuned


def aims(radio):
    return [link.get("reject_mhz") or link["centre_mhz"] for link in radio.filters]


def frequencies():
    return dict(Assignment.objects.values_list("name", "frequency_mhz"))


@pytest.mark.parametrize("name", ["TX", "RX"])
def test_a_simplex_radio_moves_as_a_whole(simplex, retune, name):
    assert retune(name, 162)
    assert frequencies() == {"TX": 162, "RX": 162, "Other": 160}
    assert stored("RX").lo_mhz == 183.4
    assert (aims(stored("TX")), stored("TX").assumed) == ([162, 170], ["filters"])


def test_nothing_is_saved_where_the_other_half_cannot_follow(simplex, retune):
    assert not retune("TX", 168)
    assert set(frequencies().values()) == {160}


def test_a_duplexer_follows_the_half_that_it_rejects(repeater, retune):
    assert retune("TX", 162)
    assert frequencies() == {"TX": 162, "RX": 155}
    assert (aims(stored("TX")), aims(stored("RX"))) == ([155, 162], [162])


@pytest.mark.parametrize(("name", "mhz"), [("TX", 155), ("RX", 160)])
def test_a_repeater_cannot_receive_on_its_own_frequency(repeater, retune, name, mhz):
    assert not retune(name, mhz)
    assert frequencies() == {"TX": 160, "RX": 155}
    assert aims(stored("RX")) == [160]


@pytest.mark.parametrize(
    ("values", "is_accepted"),
    [({}, False), ({"simplex_group": "Fire"}, True), ({"emission": "20M0W7D"}, True)],
)
def test_nor_can_an_imported_one_unless_it_is_simplex_or_tdd(users, planner, values, is_accepted):
    values = {"antenna": "Mast", **values}
    document = site([transmitter("Fire", 460, **values)], [receiver("Fire", 450, **values)])
    for radio in (*document["transmitters"], *document["receivers"]):
        for key in ("necessary_bandwidth_mhz", "mask", "if_response"):
            radio.pop(key, None)
    sender = import_site_file(users.planner, document).assignment_set.get(kind="transmitter")
    typed = {"seen_revision": sender.revision, "frequency_mhz": 450}
    answer = planner.post(f"/assignments/{sender.pk}/values/", typed)
    sender.refresh_from_db()
    assert (answer.status_code == 200) is is_accepted
    assert sender.frequency_mhz == (450 if is_accepted else 460)


def test_the_table_says_what_followed_and_undoes_all_of_it(simplex, planner):
    before = [radio.logged_values() for radio in Assignment.objects.all()]
    saved = send(planner, "RX", frequency_mhz="162")
    assert "Retuned with it: TX. The filters of TX" in saved.json()["message"]
    assert undo(planner, saved).status_code == 200
    assert [radio.logged_values() for radio in Assignment.objects.all()] == before


def test_what_a_request_states_is_stored_as_stated(simplex, api):
    values = {"frequency_mhz": 162, "filters": [CAVITY], "simplex_group": ""}
    assert api.patch(f"/api/v1/assignments/{stored('TX').pk}/", values).status_code == 200
    assert (aims(stored("TX")), stored("RX").frequency_mhz) == ([160], 160)


@pytest.mark.slow_unless(sent=[162])
@pytest.mark.parametrize("action", ["copy", "edit"])
@pytest.mark.parametrize(("sent", "received"), [(162, 157), (163, 151), (155, 160)])
def test_the_duplexer_of_a_station_is_tuned_to_its_new_pair(
    repeater, planner, action, sent, received
):
    address = f"/stations/{repeater.pk}/{action}/"
    typed = {"channel-0-transmit_mhz": sent, "channel-0-receive_mhz": received}
    assert planner.post(address, untouched(planner, address) | typed).status_code == 302
    station = Station.objects.last()
    assert [aims(radio) for radio in station.radios] == [[received, sent], [sent]]
    if action == "copy":
        assert [aims(radio) for radio in repeater.radios] == [[155, 160], [160]]


def test_an_added_channel_has_its_own_cavity_behind_the_same_duplexer(repeater, api):
    channel = {"transmit_mhz": 160.2, "receive_mhz": 155.2}
    assert api.post(f"/api/v1/stations/{repeater.pk}/channels/", channel).status_code == 201
    assert [aims(radio) for radio in repeater.radios] == [[155, 160], [160], [155, 160.2], [160]]


def test_a_proposal_takes_along_only_those_of_its_application(simplex, users, api):
    application = Application.objects.create(site=simplex, author=users.planner, methods=["gost"])
    own = {"application": application, "frequency_mhz": 160, "simplex_group": "Base"}
    sent, heard = (
        Proposal.objects.create(**own, kind=kind, name="New", antenna=stored("TX").antenna)
        for kind in ("transmitter", "receiver")
    )
    assert api.patch(f"/api/v1/proposals/{sent.pk}/", {"frequency_mhz": 162}).status_code == 200
    assert Proposal.objects.get(pk=heard.pk).frequency_mhz == 162
    assert set(frequencies().values()) == {160}
