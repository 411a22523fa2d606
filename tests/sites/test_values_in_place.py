"""Values that are typed in a site's tables, or dragged in its pictures."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.records.models import Change
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.models import Antenna, Assignment, Site, Station
from tests.support.builders import small_mast


@pytest.fixture
def site(users):
    return import_site_file(users.planner, small_mast())


@pytest.fixture
def planner(browser_of):
    return browser_of("planner")


def stored(name):
    return Antenna.objects.filter(name=name).first() or Assignment.objects.get(name=name)


def send(client, name, /, **typed):
    record = stored(name)
    address = f"/{record._meta.model_name}s/{record.pk}/values/"
    return client.post(address, {"seen_revision": record.revision, **typed})


def undo(client, saved):
    offer = saved.json()["undo"]
    return client.post(offer["address"], {"replaced": offer["replaced"]})


@pytest.mark.parametrize(
    ("name", "column", "typed", "expected"),
    [
        ("Base TX", "power_dbw", "100 Вт", 20),
        ("Base TX", "power_dbw", "44 dBm", 14),
        ("Base TX", "frequency_mhz", "151212,5 kHz", 151.2125),
        ("Base RX", "feeder_loss_db", "1,5", 1.5),
        ("Lower", "gain_dbi", "3 dBd", 5.15),
        ("Upper", "x_m", "−2.5 m", -2.5),
        ("Upper", "azimuth_deg", "120°", 120),
    ],
)
def test_a_typed_value_is_saved_alone_and_logged(planner, site, name, column, typed, expected):
    before = stored(name).logged_values()
    assert send(planner, name, **{column: typed}).status_code == 200
    assert stored(name).logged_values() == before | {column: pytest.approx(expected)}
    entry = Change.objects.first()
    assert (entry.user.username, entry.after[column]) == ("planner", pytest.approx(expected))


@pytest.mark.parametrize(
    ("name", "typed", "status", "said"),
    [
        ("Base TX", {"power_dbw": "25"}, 400, "unit"),
        ("Base TX", {"frequency_mhz": ""}, 400, "required"),
        ("Base RX", {"power_dbw": "25 W"}, 400, "form"),
        ("Upper", {"name": "Other"}, 400, "form"),
        ("Upper", {"x_m": "1", "h_m": "1e9"}, 400, "at most"),
        ("Upper", {"h_m": "31", "seen_revision": ""}, 400, "required"),
        ("Upper", {"h_m": "31", "seen_revision": 0}, 409, "meanwhile"),
    ],
)
def test_a_refusal_says_why_and_saves_nothing(planner, site, name, typed, status, said):
    before, entries = stored(name).logged_values(), Change.objects.count()
    response = send(planner, name, **typed)
    assert response.status_code == status
    assert said in response.json()["message"]
    assert (stored(name).logged_values(), Change.objects.count()) == (before, entries)


def test_typing_the_assumed_value_confirms_it_and_undoing_marks_it_again(planner, site):
    saved = send(planner, "Upper", h_m="30")
    assert stored("Upper").assumed == ["gain_dbi"]
    assert undo(planner, saved).status_code == 200
    assert stored("Upper").assumed == ["gain_dbi", "h_m"]


def test_undoing_gives_a_value_back_to_its_typical_card(planner, site):
    card = Card.objects.get(kind="transmitter", name="Analogue land mobile")
    Assignment.objects.filter(name="Base TX").update(card=card, power_dbw=None)
    saved = send(planner, "Base TX", power_dbw="10 W")
    assert "power_dbw" not in stored("Base TX").assumed_keys
    undo(planner, saved)
    assert stored("Base TX").power_dbw is None
    assert "power_dbw" in stored("Base TX").assumed_keys


def test_undoing_spares_a_later_change_and_serves_only_its_author(planner, browser_of, site):
    saved, colleague = send(planner, "Upper", h_m="31"), browser_of("colleague")
    assert undo(colleague, saved).status_code == 400
    send(colleague, "Upper", h_m="32")
    assert undo(planner, saved).status_code == 409
    assert stored("Upper").h_m == 32


@pytest.mark.parametrize(("mode", "received_mhz"), [("simplex", 152), ("duplex", 150)])
def test_only_a_simplex_receiver_follows_its_transmitter(planner, site, mode, received_mhz):
    station = Station.objects.create(site=site, name="Base", mode=mode)
    site.assignment_set.update(station=station, frequency_mhz=150)
    saved = send(planner, "Base TX", frequency_mhz="152")
    assert stored("Base RX").frequency_mhz == received_mhz
    undo(planner, saved)
    assert {radio.frequency_mhz for radio in site.assignment_set.all()} == {150}


@pytest.mark.parametrize(
    ("role", "is_archived", "status"),
    [("viewer", False, 403), ("north", False, 403), ("planner", True, 409)],
)
def test_who_may_not_edit_is_not_offered_to(rivals, browser_of, site, role, is_archived, status):
    address = site.get_absolute_url()
    assert "data-save" in browser_of("planner").get(address).text
    Site.objects.update(is_archived=is_archived)
    assert "data-save" not in browser_of(role).get(address).text
    assert send(browser_of(role), "Upper", h_m="31").status_code == status
    assert stored("Upper").h_m == 30


def test_without_scripts_a_value_leads_to_its_field(planner, site):
    form_address = f"/antennas/{stored('Upper').pk}/edit/"
    assert f'href="{form_address}#id_h_m"' in planner.get(site.get_absolute_url()).text
    assert 'id="id_h_m"' in planner.get(form_address).text


def test_the_page_has_one_main_action(planner, site):
    for shown in (site, Site.objects.create(name="Empty")):
        assert planner.get(shown.get_absolute_url()).text.count("btn-primary") == 1


def test_the_number_of_queries_does_not_grow_with_the_site(planner, site):
    def add_stations(numbers):
        card = Card.objects.get(kind="transmitter", name="Analogue land mobile")
        for number in numbers:
            common = {"site": site, "name": f"No. {number}"}
            Assignment.objects.create(
                antenna=Antenna.objects.create(x_m=number, y_m=0, h_m=10, **common),
                station=Station.objects.create(mode="transmit_only", **common),
                kind="transmitter",
                card=card,
                frequency_mhz=150 + number / 40,
                **common,
            )

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert planner.get(site.get_absolute_url()).status_code == 200
        return len(captured)

    add_stations(range(1))
    with_one = queries()
    add_stations(range(1, 300))
    assert queries() <= with_one < 25
