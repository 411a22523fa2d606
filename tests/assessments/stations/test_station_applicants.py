from assessments.actions import applications
from sites.models import Station
from tests.assessments.stations.test_station_form import SIMPLEX, untouched
from tests.support.rivals import SECRET, draft, shared_tower


def test_an_applicant_proposes_a_station_and_learns_nothing_of_a_rivals(
    rivals, browser_of, api_of, work
):
    tower = shared_tower(rivals)
    theirs = Station.objects.get(name__contains=SECRET)
    application = draft(rivals.north, tower)
    browser, api = browser_of("north"), api_of("north")
    address = f"/applications/{application.pk}/stations/new/"
    for path in (address, application.get_absolute_url()):
        assert SECRET not in browser.get(path).text
    assert (
        browser.get(f"/stations/{theirs.pk}/copy/?application={application.pk}").status_code == 404
    )
    place = {"antenna-x_m": "40", "antenna-y_m": "40"}
    assert browser.post(address, untouched(browser, address) | SIMPLEX | place).status_code == 302

    body = {"site": tower.pk, "name": "Second", "mode": "receive_only"}
    body["receivers"] = [{"frequency_mhz": 140, "antenna": tower.antenna_set.first().name}]
    assert api.post("/api/v1/stations/", body).status_code == 403
    answer = api.post("/api/v1/stations/", body | {"application": application.pk})
    assert answer.status_code == 201
    assert SECRET not in answer.text
    assert api.put(answer["Location"], answer.json()).status_code == 200

    applications.submit(rivals.north, application)
    work()
    applications.decide(rivals.reviewer, application, "approve", "Agreed.")
    own = Station.visible_to(rivals.north).exclude(name="Ours")
    assert [(station.name, station.application) for station in own] == [
        ("Taxi", None),
        ("Second", None),
    ]
    assert browser.get(f"/stations/{own[0].pk}/edit/").status_code == 403
    assert api.delete(f"/api/v1/stations/{own[0].pk}/").status_code == 403
