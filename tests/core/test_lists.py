"""The quick ways to page, search and find neighbours, against the plain ways."""

import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from geographiclib.geodesic import Geodesic

from assessments.actions.jobs.runs import start_run
from core.accounts.models import User
from core.web import menus, pages, paging
from equipment.models import Card
from sites.exporting.neighbours import grouping, neighbours
from sites.models import Antenna, Assignment, Site
from tests.support.builders import example


@pytest.mark.parametrize("few", [3, 1_000])
@pytest.mark.parametrize("ordering", ["name", "-name", "latitude_deg", "-id"])
def test_pages_hold_every_record_once_and_in_order(db, monkeypatch, few, ordering):
    monkeypatch.setattr(paging, "FEW_RECORDS", few)
    Site.objects.bulk_create(Site(name=f"S{n % 4}", latitude_deg=n % 3 or None) for n in range(31))
    sites = Site.objects.exclude(name="S1")
    listed = [site for page in paging.KeysFirst(sites.order_by(ordering), 5) for site in page]
    assert listed == list(sites.order_by(ordering, "id"))


def test_a_search_counts_only_some_way_ahead_and_still_reaches_its_end(browser_of, monkeypatch):
    monkeypatch.setattr(paging, "FEW_RECORDS", 10)
    sites = Site.objects.bulk_create(Site(name=f"Mast {n:03}") for n in range(170))
    viewer = browser_of("viewer")
    answers = [viewer.get(f"/sites/?q=mast&page={number}") for number in (1, 2, 3, 4)]
    assert [site for answer in answers for site in answer.context["page"]] == sites
    assert "1–50 / 60+" in answers[0].text
    assert "51–100 / 110+" in answers[1].text
    assert "151–170 / 170\n" in answers[3].text
    assert list(viewer.get("/sites/?q=mast&page=9").context["page"]) == sites[150:]


@pytest.mark.parametrize(
    "word", ["київ", "КИЇВ", "ївЕНЕРГО", "[ї]", "ї*", "*ї", "?ї", "^ї", "ї^", "]ї", "ї-", "%", "ß"]
)
def test_a_word_is_found_in_any_case_and_no_sign_in_it_is_a_wildcard(db, word):
    names = ["КиївЕнерго", "Київ", "[Ї]", "ї*", "*Ї", "?ї", "^Ї^", "]ї-", "5%", "Straße", "Львів"]
    Site.objects.bulk_create(Site(name=name) for name in names)
    found = Site.objects.filter(pages.matching(word, "name")).values_list("name", flat=True)
    assert set(found) == {name for name in names if word.lower() in name.lower()} != set()


@pytest.mark.parametrize("centre", [(50.4, 30.5), (0, 179.99), (-70, -179.99), (89.99, 10)])
@pytest.mark.parametrize("radius_km", [None, 4])
def test_neighbours_are_those_that_measuring_every_site_finds(db, centre, radius_km):
    def mast(latitude_deg, longitude_deg, extent_m):
        site = Site.objects.create(name="S", latitude_deg=latitude_deg, longitude_deg=longitude_deg)
        Antenna.objects.create(site=site, name="A", x_m=extent_m, y_m=0)
        return site

    home, draw, expected = mast(*centre, 200), random.Random(1), []
    home.planning_radius_km = radius_km
    for distance_m in (500, 1_199, 1_201, 3_999, 4_001, 5_190, 5_210, 20_000):
        for extent_m in (0, 4_000):
            there = Geodesic.WGS84.Direct(*centre, draw.uniform(0, 360), distance_m)
            other = mast(there["lat2"], there["lon2"], extent_m)
            is_local = distance_m - 200 - extent_m <= 1_000
            if is_local or distance_m <= 1_000 * (radius_km or 1):
                expected.append((other.pk, is_local))
    assert sorted((found.site.pk, found.is_local) for found in neighbours(home)) == expected


def test_a_long_menu_keeps_its_choice_and_its_search_finds_the_rest(browser_of, rivals):
    names = [f"Dipole {n:03}" for n in range(menus.MOST_CHOICES + 20)]
    *_, private, last = Card.objects.bulk_create(Card(kind="antenna", name=n) for n in names)
    Card.objects.filter(pk=private.pk).update(organisation=rivals.south.organisation)
    antenna = Antenna.objects.create(site=Site.objects.create(name="S"), name="A", card=last)
    page = browser_of("planner").get(f"/antennas/{antenna.pk}/edit/").text
    assert f'<option value="{last.pk}" selected>' in page
    assert private.name not in page
    search = f"{last.menu_address}&q={private.name}"
    assert f'<option value="{private.pk}">' in browser_of("planner").get(search).text
    assert "<option" not in browser_of("north").get(search).text


def test_users_are_found_by_name_or_organisation_and_a_successor_among_many(browser_of, rivals):
    User.objects.bulk_create(
        User(username=f"clerk{n:03}", role="planner") for n in range(menus.MOST_CHOICES)
    )
    administrator = browser_of("administrator")
    found = administrator.get("/users/?q=radio+coll").context["page"]
    assert list(found) == [rivals.north_colleague]

    address = f"/users/{rivals.north.pk}/hand-over/"
    page = administrator.get(address).text
    assert f'data-address="{address}?menu"' in page
    assert "north_colleague" not in page
    offered = administrator.get(f"{address}?menu&q=th").context["records"]
    assert offered == [rivals.north_colleague]


def test_a_page_of_jobs_is_that_part_of_the_whole_queue(users, api_of):
    first, second, third = (start_run(users.planner, example("roof"), "gost") for _ in range(3))
    late = start_run(users.colleague, example("roof"), "gost")
    answers = [api_of("viewer").get(f"/api/v1/jobs/?page_size=2&page={n}").json() for n in (1, 2)]
    assert [page["count"] for page in answers] == [4, 4]
    listed = [[(job["place"], job["id"]) for job in page["results"]] for page in answers]
    assert listed == [[(1, first.pk), (2, late.pk)], [(3, second.pk), (4, third.pk)]]


def test_a_grouping_takes_the_same_queries_however_many_neighbours_join(db):
    def masts(count):
        for _ in range(count):
            site = Site.objects.create(name="S", latitude_deg=50, longitude_deg=30)
            antenna = Antenna.objects.create(site=site, name="A", x_m=0, y_m=0)
            Assignment.objects.create(
                site=site, antenna=antenna, kind="receiver", name="R", frequency_mhz=site.pk
            )
        with CaptureQueriesContext(connection) as queries:
            return grouping(Site.objects.earliest("id"), True).document, len(queries)

    (_, for_two), (document, for_thirty) = masts(2), masts(28)
    assert for_thirty == for_two
    for receiver in document["receivers"][1:]:
        assert receiver["antenna"] == f"A @ S #{receiver['frequency_mhz']:.0f}"
    assert len(document["receivers"]) == 30
