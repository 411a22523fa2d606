import pytest

from assessments.actions import applications
from assessments.snapshots import application_snapshot, site_snapshot
from compute import parse_site
from core.records.actions import save_record
from core.records.models import Change
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, Site, Station

STATIONS = "/api/v1/stations/"


def created(api, body, address=STATIONS):
    response = api.post(address, body)
    assert response.status_code == 201, response.json()
    return response.json()


def paths(response):
    assert response.status_code == 400, response.json()
    return [error["path"] for error in response.json()["errors"]]


def test_a_repeater_is_one_object_and_its_radios_are_assignments(api, site, repeater):
    station = created(api, repeater | {"external_id": "R-1"})
    document = export_site(site)
    shared = {"antenna": "Top", "owner": "Ambulance", "emission": "11K0F3E"}
    assert document["transmitters"] == [
        {"id": "Hill TX", "frequency_mhz": 165, "power_dbw": 14, **shared}
    ]
    assert document["receivers"] == [
        {"id": "Hill RX", "frequency_mhz": 160, "sensitivity_uv": 0.3, **shared}
    ]
    assert api.get(f"/api/v1/assignments/?station={station['id']}").json()["count"] == 2
    assert api.get(f"{STATIONS}?external_id=R-1&mode=repeater").json()["results"] == [station]
    assert api.get(f"{STATIONS}?mode=simplex").json()["count"] == 0
    logged = Change.objects.exclude(record_type__in=["site", "token"]).order_by("id")
    assert [c.record_type for c in logged] == ["station", "antenna", "assignment", "assignment"]

    last = Change.objects.first()
    assert api.put(f"{STATIONS}{station['id']}/", station).json() == station
    assert Change.objects.first() == last


def test_the_mode_decides_who_hears_whom(api, site, repeater):
    station = created(api, repeater | {"mode": "simplex", "receivers": [{}]})
    (transmitter,), (receiver,) = station["transmitters"], station["receivers"]
    assert receiver["frequency_mhz"] == 165
    assert receiver["simplex_group"] == transmitter["simplex_group"] != ""
    address = f"{STATIONS}{station['id']}/"
    assert paths(api.patch(address, {"mode": "duplex"})) == ["receivers[0].frequency_mhz"]
    retuned = [{"id": receiver["id"], "frequency_mhz": 160}]
    assert api.patch(address, {"mode": "duplex", "receivers": retuned}).status_code == 200
    assert {radio.simplex_group for radio in site.assignment_set.all()} == {""}
    assert paths(api.patch(address, {"mode": "transmit_only"})) == ["receivers"]


def test_a_shared_antenna_without_its_isolation_is_a_gap_and_no_faulty_site(api, site, repeater):
    del repeater["antennas"][0]["port_isolation_db"]
    created(api, repeater)
    assert parse_site(export_site(site)).antennas[0].unknown == ("port_isolation_db",)


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"receivers": [{"frequency_mhz": -1}]}, "receivers[0].frequency_mhz"),
        ({"receivers": [{}]}, "receivers[0].frequency_mhz"),
        ({"receivers": [{"frequency_mhz": 160, "antenna": "Other"}]}, "receivers[0].antenna"),
        ({"receivers": [{"frequency_mhz": 160, "power_dbw": 1}]}, "receivers[0].power_dbw"),
        ({"receivers": [{"id": 99}]}, "receivers[0].id"),
        ({"receivers": []}, "receivers"),
        ({"antennas": [{"h_m": -3}]}, "antennas[0].h_m"),
        ({"antennas": []}, "transmitters[0].antenna"),
        ({"mode": "triplex"}, "mode"),
    ],
)
def test_a_fault_is_named_and_nothing_is_saved(api, repeater, change, path):
    assert paths(api.post(STATIONS, repeater | change)) == [path]
    assert not Station.with_proposed.exists()
    assert not Antenna.with_proposed.exists()


def test_the_etag_follows_a_radio_that_is_changed_by_itself(api, repeater):
    station = created(api, repeater)
    address = f"{STATIONS}{station['id']}/"
    etag = api.get(address)["ETag"]
    api.patch(f"/api/v1/assignments/{station['receivers'][0]['id']}/", {"frequency_mhz": 161})
    assert api.patch(address, {"name": "Peak"}, headers={"If-Match": etag}).status_code == 412
    fresh = {"If-Match": api.get(address)["ETag"]}
    renamed = api.patch(address, {"name": "Peak", "owner": "Fire"}, headers=fresh).json()
    assert [(r["name"], r["frequency_mhz"]) for r in renamed["receivers"]] == [("Peak RX", 161)]
    assert set(Assignment.objects.values_list("owner", flat=True)) == {"Fire"}


def test_a_channel_and_a_copy_take_the_equipment_but_not_the_place(api, site, repeater):
    repeater["receivers"][0] |= {"lo_mhz": 181.4, "wanted": {"transmitter": "Hill TX"}}
    address = f"{STATIONS}{created(api, repeater)['id']}/"
    assert paths(api.post(f"{address}channels/", {"transmit_mhz": 166})) == ["receive_mhz"]
    both = created(api, {"transmit_mhz": 166, "receive_mhz": 161}, f"{address}channels/")
    added = both["receivers"][1]
    assert (added["name"], added["sensitivity_uv"], added["lo_mhz"]) == ("Hill RX 2", 0.3, 182.4)
    assert added["wanted"] is None

    copy = created(api, {}, f"{address}copy/")
    assert [radio["name"] for radio in copy["transmitters"]] == ["Hill 2 TX", "Hill 2 TX 2"]
    assert [(a["name"], a["gain_dbi"], a["h_m"]) for a in copy["antennas"]] == [("Hill 2", 5, None)]
    assert api.delete(address).status_code == 204
    assert (site.assignment_set.count(), site.antenna_set.count()) == (4, 2)


def test_assignments_without_a_station_can_be_gathered_into_one(api, roof):
    radio = roof.site.assignment_set.filter(kind="receiver").first()
    before = export_site(roof.site)
    body = {"site": roof.site_id, "mode": "receive_only", "receivers": [{"id": radio.pk}]}
    created(api, body | {"name": "Gathered"})
    assert export_site(roof.site) == before
    assert paths(api.post(STATIONS, body | {"name": "Twice"})) == ["receivers[0].id"]


def test_a_proposed_antenna_is_no_part_of_the_site_until_approval(
    api, api_of, users, work, site, draft, repeater
):
    before = site_snapshot(site, "gost")
    station = created(api, repeater | {"application": draft.pk})
    address, antenna_id = f"{STATIONS}{station['id']}/", station["antennas"][0]["id"]
    assert [a["id"] for a in application_snapshot(draft, "gost")["antennas"]] == ["Top"]
    assert api_of("colleague").get(address).status_code == 404
    applications.submit(users.planner, draft)
    work()

    assert site_snapshot(site, "gost") == before
    assert api.get("/api/v1/antennas/").json()["count"] == 0
    assert not Change.objects.filter(record_type="antenna").exists()
    squatter = {"site": site.pk, "kind": "receiver", "name": "S", "frequency_mhz": 100}
    assert paths(api.post("/api/v1/assignments/", squatter | {"antenna": antenna_id})) == [
        "antenna"
    ]
    assert api_of("colleague").patch(address, {"name": "Mine"}).status_code == 403
    assert api.patch(address, {"name": "Late"}).status_code == 409

    applications.decide(users.reviewer, draft, "approve", "Measured on the site.")
    registered = api.get(address).json()
    assert registered["application"] is None
    assert [(r["name"], r["status"]) for r in registered["receivers"]] == [("Hill RX", "existing")]
    assert [antenna.pk for antenna in site.antenna_set.all()] == [antenna_id]
    assert Change.objects.get(record_type="antenna").action == "created"


def test_a_deleted_draft_takes_its_station_and_antenna(api, users, draft, repeater):
    created(api, repeater | {"application": draft.pk})
    applications.delete_application(users.planner, draft)
    assert not Station.with_proposed.exists()
    assert not Antenna.with_proposed.exists()


def test_an_application_leaves_registered_stations_and_antennas_alone(api, site, draft, repeater):
    station = created(api, repeater)
    before, address = export_site(site), f"{STATIONS}{station['id']}/"
    lowered = [{"id": station["antennas"][0]["id"], "h_m": 5}]
    body = repeater | {"name": "Other", "application": draft.pk, "antennas": lowered}
    assert paths(api.post(STATIONS, body)) == ["antennas[0].name"]
    channel = {"transmit_mhz": 166, "receive_mhz": 161, "application": draft.pk}
    created(api, channel, f"{address}channels/")
    assert [p.name for p in draft.proposals.all()] == ["Hill TX 2", "Hill RX 2"]
    assert api.delete(address).status_code == 409
    assert export_site(site) == before


def test_a_far_proposed_antenna_brings_the_neighbour_that_it_stands_by(api, users, draft, repeater):
    # 0.018° of latitude is 2 km, and the antenna stands 1.5 km north of its site's centre.
    Site.objects.filter(pk=draft.site_id).update(latitude_deg=50, longitude_deg=30)
    other = save_record(users.planner, Site(name="North", latitude_deg=50.018, longitude_deg=30))
    created(api, repeater | {"site": other.pk})
    repeater["antennas"][0]["y_m"] = 1500
    created(api, repeater | {"application": draft.pk})
    assert len(application_snapshot(draft, "gost")["receivers"]) == 2
