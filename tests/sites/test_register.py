import json

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.snapshots import site_snapshot
from benchmarks.synthetic import synthetic_site
from core.errors import ConflictError, StaleRecordError
from core.records.actions import delete_record, save_record
from core.records.models import Change
from equipment.models import Card
from sites.actions.register import delete_site, import_site_file
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, FrequencyRange, Site
from tests.support.builders import ROOT, example, receiver, result_of, site, transmitter
from tests.support.forms import as_posted

FILES = [*sorted((ROOT / "tests/cases").glob("*/site.json")), ROOT / "examples/sites/roof.json"]


def comparable(document):
    isolations = {
        (*sorted(i["antennas"]), i["isolation_db"]) for i in document.get("isolations", ())
    }
    return {**document, "isolations": isolations}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.parent.name)
def test_a_site_file_goes_in_and_comes_out_whole(users, path):
    document = json.loads(path.read_text())
    exported = export_site(import_site_file(users.planner, document))
    assert comparable(exported) == comparable(document)


@pytest.fixture
def equipped(users):
    """A site whose radios rest on an own card and on a typical one."""
    planner = users.planner
    card = Card(kind="transmitter", name="Base", maker="Works", power_dbw=14, emission="11K0F3E")
    card.necessary_bandwidth_mhz = 0.012
    place = save_record(planner, Site(name="Tower", latitude_deg=50, longitude_deg=30))
    antenna = save_record(planner, Antenna(site=place, name="A", h_m=30, port_isolation_db=80))
    typical = Card.objects.get(kind="receiver", name="Air band")
    for values in (
        {"kind": "transmitter", "card": save_record(planner, card), "emission": "16K0F3E"},
        {"kind": "receiver", "card": typical, "sensitivity_uv": 1, "protection_ratio_db": 14},
    ):
        radio = Assignment(site=place, antenna=antenna, name="X", frequency_mhz=130, **values)
        save_record(planner, radio)
    save_record(planner, FrequencyRange(site=place, kind="forbidden", band_mhz=[121, 122]))
    return place


def test_own_values_override_the_cards_and_typical_ones_are_assumed(equipped):
    document = export_site(equipped)
    [source], [victim] = document["transmitters"], document["receivers"]
    assert (source["power_dbw"], source["emission"]) == (14, "16K0F3E")
    assert "necessary_bandwidth_mhz" not in source
    assert "sensitivity_dbw" not in victim
    assert {"preselector", "if_mhz"} <= set(victim["assumed"])
    assert not {"sensitivity_uv", "protection_ratio_db"} & set(victim["assumed"])
    assert document["antennas"][0]["unknown"] == ["x_m", "y_m", "gain_dbi"]


def test_cards_and_overrides_survive_a_move_to_another_register(users, equipped):
    document = json.loads(json.dumps(export_site(equipped)))
    own_values = [radio.own_values for radio in Assignment.objects.all()]
    delete_site(users.planner, equipped, with_assignments=True)
    Card.objects.filter(is_typical=False).delete()
    assert export_site(import_site_file(users.planner, document)) == document
    assert [radio.own_values for radio in Assignment.objects.all()] == own_values


def test_a_failed_import_leaves_nothing(users):
    document = example("roof") | {
        "cards": [{"id": "c", "fields": {"kind": "antenna", "colour": 1}}]
    }
    with pytest.raises(ValidationError, match=r"cards\[0\]"):
        import_site_file(users.planner, document)
    assert (Site.objects.count(), Change.objects.count()) == (0, 0)


def test_deleting_something_in_use_is_refused_with_what_uses_it(users, equipped, browser_of):
    for record in (Card.objects.get(name="Base"), Antenna.objects.get(), equipped):
        with pytest.raises(ConflictError) as refusal:
            delete_record(users.planner, record)
        assert "Assignment: X" in refusal.value.details
    assert "Assignment: X" in browser_of("planner").post(f"/sites/{equipped.pk}/delete/").text


def test_a_correspondent_cannot_be_deleted_or_renamed(users):
    victim = receiver("R", 150, wanted={"transmitter": "T"})
    import_site_file(users.planner, site([transmitter("T", 150)], [victim]))
    source = Assignment.objects.get(name="T")
    with pytest.raises(ConflictError):
        delete_record(users.planner, source)
    source.name = "U"
    with pytest.raises(ValidationError, match="use the present name: R"):
        save_record(users.planner, source)


def test_every_change_has_who_when_before_and_after(users, equipped):
    antenna = Antenna.objects.get()
    antenna.h_m = 35
    save_record(users.colleague, antenna)
    change = Change.objects.first()
    assert (change.user, change.before["h_m"], change.after["h_m"]) == (users.colleague, 30, 35)
    delete_site(users.planner, equipped, with_assignments=True)
    deleted = Change.objects.filter(action="deleted").values_list("record_type", flat=True)
    assert sorted(deleted) == ["antenna", "assignment", "assignment", "frequencyrange", "site"]


def test_an_edit_over_someone_elses_is_refused(users, equipped):
    mine, theirs = Antenna.objects.get(), Antenna.objects.get()
    mine.h_m, theirs.h_m = 31, 32
    save_record(users.colleague, theirs)
    with pytest.raises(StaleRecordError):
        save_record(users.planner, mine)


@pytest.mark.slow
def test_untouched_forms_change_nothing(users, browser_of):
    document = json.loads((ROOT / "tests/cases/mixed-8/site.json").read_text())
    document["receivers"][0]["selectivity_db_by_transmitter"] = {"T2": 71.5}
    document["receivers"][1]["wanted"] = {"power_dbw": 16, "gain_dbi": 10, "distance_km": 8}
    document["antennas"][0]["pattern"] = {
        "horizontal": [[0, 0], [9.25, 1]],
        "vertical": [[-170, 9], [-5, 2]],
    }
    import_site_file(users.planner, document)
    planner, logged = browser_of("planner"), Change.objects.count()
    for record in (*Antenna.objects.all(), *Assignment.objects.all()):
        address = f"{record.get_absolute_url()}edit/"
        assert planner.get(record.get_absolute_url()).status_code == 200
        assert (
            planner.post(address, as_posted(planner.get(address).context["form"])).status_code
            == 302
        )
    assert Change.objects.count() == logged


def placed(users, name, latitude_deg, radios, **location):
    location |= {"latitude_deg": latitude_deg, "longitude_deg": 30}
    return import_site_file(users.planner, radios | {"name": name, "location": location})


def test_neighbours_join_by_distance_and_method(users):
    here = placed(users, "Here", 50, site([], [receiver("R", 150)]), planning_radius_km=20)
    for name, latitude_deg in (("Near", 50.008), ("Far", 50.1), ("Beyond", 50.2)):
        placed(users, name, latitude_deg, site([transmitter("T", 150, status="planned")], []))

    def heard(method):
        findings = result_of(site_snapshot(here, method), method)["receivers"][0]["findings"]
        return {finding["transmitters"][0].split()[2] for finding in findings}

    assert (heard("gost"), heard("course")) == ({"Near"}, {"Near", "Far"})
    snapshot = site_snapshot(here, "gost")
    # A degree of latitude at 50° N is 111,229 m.
    assert (snapshot["antennas"][1]["x_m"], snapshot["antennas"][1]["y_m"]) == pytest.approx(
        (0, 889.83), abs=0.05
    )
    assert "status" not in snapshot["transmitters"][0]


def test_the_ground_heights_of_neighbours_count(users):
    here = placed(users, "Here", 50, site([], [receiver("R", 150)]), ground_height_m=100)
    placed(users, "Hill", 50, site([transmitter("T", 150)], []), ground_height_m=200)
    result = result_of(site_snapshot(here, "gost"))["receivers"][0]
    # 10 dBW through 100 m of free space at 150 MHz, which loses 55.97 dB.
    assert result["margins"]["blocking"]["margin_db"] == pytest.approx(15.97, abs=0.01)


LISTS = "sites assignments equipment applications assessments conclusions changes"


@pytest.mark.slow
def test_lists_make_a_constant_number_of_queries(
    users, roof, assessed, browser_of, api_of, equipped
):
    planner, api = browser_of("planner"), api_of("planner")

    def query_counts(place):
        counts = []
        for client, path in (
            *((planner, f"/{name}/") for name in LISTS.split()),
            *((api, f"/api/v1/{name}/") for name in LISTS.split()),
            (planner, place.get_absolute_url()),
        ):
            client.get(path)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(path).status_code == 200
            counts.append(len(queries))
        return counts

    assessed(example("roof"))
    before = query_counts(roof.site)
    large = import_site_file(users.colleague, synthetic_site("mixed", 60))
    assessed(example("roof"), "course")
    assert all(now <= then for now, then in zip(query_counts(large), before, strict=True))
