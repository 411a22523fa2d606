"""Stages and terms through the API and on the pages."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from core.jobs import duties
from sites.actions.register import import_site_file
from sites.models import Assignment, Station
from tests.support.builders import example
from tests.support.forms import as_posted

LIST = "/api/v1/assignments/"


def day(offset):
    return str(timezone.localdate() + timedelta(days=offset))


@pytest.fixture
def gsm(rivals):
    """North's station of two radios on the example roof."""
    site = import_site_file(rivals.planner, example("roof"))
    station = Station.objects.create(
        site=site, name="GSM", mode="duplex", organisation=rivals.north.organisation
    )
    site.assignment_set.filter(name__startswith="GSM").update(station=station)
    return site.assignment_set.get(name="GSM TX")


def listed(api, query=""):
    return {radio["name"]: radio["stage"] for radio in api.get(LIST + query).json()["results"]}


def feed(api, record_type):
    entries = api.get(f"/api/v1/changes/?record_type={record_type}").json()["results"]
    return [(entry["action"], entry["label"]) for entry in entries]


def test_an_ended_assignment_is_shown_only_to_a_client_that_asks_for_it(api_of, gsm):
    api, own = api_of("planner"), f"{LIST}{gsm.pk}/"
    assert api.post(f"{own}end/", {}).json()["errors"][0]["path"] == "reason"
    assert api_of("north").post(f"{own}end/", {"reason": "Mine"}).status_code == 403
    ended = api.post(f"{own}end/", {"reason": "Dismantled"}).json()
    assert (ended["stage"], ended["end_reason"], ended["ended_on"]) == (
        "ended",
        "Dismantled",
        day(0),
    )
    assert api.post(f"{own}end/", {"reason": "Again"}).status_code == 409
    assert "GSM TX" not in listed(api)
    assert api.get(own).status_code == api.patch(f"{own}?stage=any", {}).status_code == 404
    assert api.get(f"{own}?stage=any").json() == ended
    assert (
        listed(api, "?stage=ended")
        == listed(api_of("north"), "?stage=ended")
        == {"GSM TX": "ended"}
    )
    assert listed(api_of("south"), "?stage=any") == {}
    assert api.get(f"{LIST}?stage=over").status_code == 400
    assert feed(api, "assignment")[-1] == ("deleted", "GSM TX")
    assert "GSM TX" not in api.get(f"/api/v1/sites/{gsm.site_id}/occupants/").text


def test_a_station_ends_with_all_its_radios(api_of, gsm):
    api = api_of("planner")
    answer = api.post(f"/api/v1/stations/{gsm.station_id}/end/", {"reason": "Sold"})
    assert answer.status_code == 204
    assert listed(api, "?stage=ended").keys() == {"GSM TX", "GSM RX"}
    assert api.get("/api/v1/stations/").json()["results"] == []
    assert feed(api, "station") == [("deleted", "GSM")]


def test_an_edit_neither_ends_an_assignment_nor_lapses_it(api_of, gsm):
    api, own = api_of("planner"), f"{LIST}{gsm.pk}/"
    assert api.patch(own, {"stage": "ended"}).status_code == 400
    assert api.patch(own, {"valid_from": day(2), "valid_until": day(1)}).status_code == 400
    licensed = api.patch(own, {"licence_number": "A-1", "valid_until": day(0)}).json()
    assert api.put(own, licensed).json() == licensed
    assert listed(api, "?licence_number=A-1") == {"GSM TX": "in_use"}
    slip = api.patch(own, {"valid_until": day(-1)})
    assert (slip.status_code, "This day has passed" in slip.text) == (400, True)
    copied = api.patch(own, {"valid_until": day(-1), "lapses_at_term": False})
    assert copied.json()["stage"] == "in_use"
    assert api.patch(own, {"lapses_at_term": True}).status_code == 400


def test_a_stations_radios_have_their_terms_and_a_new_channel_takes_them(api_of, gsm):
    api, own = api_of("planner"), f"/api/v1/stations/{gsm.station_id}/"
    radio = {"id": gsm.pk, "licence_number": "A-1", "valid_until": day(-1)}
    assert "This day has passed" in api.patch(own, {"transmitters": [radio]}).text
    assert api.patch(own, {"transmitters": [radio | {"valid_until": day(9)}]}).status_code == 200
    station = api.post(f"{own}channels/", {"transmit_mhz": 940, "receive_mhz": 895}).json()
    added = station["transmitters"][1], station["receivers"][1]
    assert [(r["licence_number"], r["valid_until"]) for r in added] == [("A-1", day(9))] * 2
    assert api.put(own, station).status_code == 200


def test_old_dates_in_a_batch_end_nothing_unless_it_says_so(api_of, gsm):
    Assignment.objects.filter(pk=gsm.pk).update(external_id="x")
    api, row = api_of("planner"), {"external_id": "x", "valid_until": day(-400)}
    assert api.post(f"{LIST}bulk/", [row]).json()["updated"] == 1
    assert api.post(f"{LIST}bulk/", [row]).json()["unchanged"] == 1
    assert listed(api)["GSM TX"] == "in_use"
    api.post(f"{LIST}bulk/", [row | {"lapses_at_term": True}])
    assert listed(api, "?stage=lapsed") == {"GSM TX": "lapsed"}


def test_the_first_request_of_a_day_records_what_has_lapsed(api_of, gsm):
    api = api_of("viewer")
    Assignment.objects.filter(pk=gsm.pk).update(valid_until=day(-1))
    assert listed(api, "?stage=lapsed") == {"GSM TX": "lapsed"}
    assert feed(api, "pastassignment") == []
    duties.last_done_on -= timedelta(days=1)
    assert feed(api, "pastassignment") == [("created", "GSM TX")]


def test_the_pages_end_a_station_and_keep_it_as_history(browser_of, gsm):
    planner, site_page = browser_of("planner"), gsm.site.get_absolute_url()
    planner.post(reverse("station-end", args=[gsm.station_id]), {"reason": "Mast <taken> down"})
    for address in (site_page, gsm.get_absolute_url(), gsm.station.get_absolute_url()):
        for reader in (planner, browser_of("north")):
            assert "Mast &lt;taken&gt; down" in reader.get(address).text
    assert "GSM TX" not in browser_of("south").get(site_page).text
    assert browser_of("south").get(gsm.get_absolute_url()).status_code == 404
    assert planner.get(reverse("assignment-edit", args=[gsm.pk])).status_code == 404
    assert "GSM TX" not in planner.get(reverse("assignments"), {"q": "GSM"}).text
    assert "GSM TX" in planner.get(reverse("assignments"), {"term": "past"}).text
    assert "Moved to the history" in planner.get(reverse("changes")).text


def test_the_form_refuses_a_day_that_would_lapse_the_radio_by_a_slip(browser_of, gsm):
    planner, address = browser_of("planner"), reverse("assignment-edit", args=[gsm.pk])
    typed = as_posted(planner.get(address).context["form"]) | {"valid_until": day(-1)}
    assert planner.post(address, typed).context["form"].errors.keys() == {"valid_until"}
    assert planner.post(address, typed | {"outlasts_its_term": "on"}).status_code == 302
    assert Assignment.objects.get(pk=gsm.pk).is_overdue
