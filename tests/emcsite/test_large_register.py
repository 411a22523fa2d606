"""What keeps a large register quick, judged by queries and their plans and never by the clock."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.national.filling import FIRST_ID, fill
from benchmarks.national.walking import addresses, client_of
from core.web import menus
from sites.models import Assignment, Station

pytestmark = pytest.mark.slow

MOST_QUERIES = 45
LOOKUPS = [
    *(
        f"/api/v1/{resource}/?external_id=UA-7"
        for resource in (
            *("sites", "antennas", "stations", "assignments", "isolations", "frequency-ranges"),
            *("equipment", "applications", "proposals"),
        )
    ),
    "/api/v1/assignments/?site__external_id=UA-7",
    "/api/v1/assignments/?name=TX+14",
    "/api/v1/assignments/?owner=Nobody",
    "/api/v1/assignments/?frequency_mhz__gte=150&frequency_mhz__lte=150.1",
    "/api/v1/antennas/?site__external_id=UA-7",
    f"/api/v1/antennas/?site={FIRST_ID}",
    f"/api/v1/stations/?site={FIRST_ID}",
    "/api/v1/conclusions/?number=7",
    f"/api/v1/changes/?record_id={FIRST_ID}",
    "/api/v1/changes/?record_type=conclusion",
    f"/sites/{FIRST_ID}/",
    f"/changes/?scope=site:{FIRST_ID}",
]
OF_ADMINISTRATORS = re.compile(r"(/api/v1)?/(users|organisations|webhooks|deliveries|account)/")
# Nearly every antenna and station is of no application, so that alone narrows nothing.
WHOLE_TABLE = re.compile(r"^SCAN |(antenna|station) USING .*\(application_id=\?\)")


def queries_of(client, address):
    with CaptureQueriesContext(connection) as queries:
        response = client.get(address)
    assert response.status_code < 429, address
    return response, [query["sql"] for query in queries]


def plans_of(client, address):
    response, queries = queries_of(client, address)
    assert response.status_code == 200, address
    with connection.cursor() as cursor:
        return [
            step[-1]
            for sql in queries
            if sql.startswith("SELECT")
            for step in cursor.execute(f"EXPLAIN QUERY PLAN {sql}").fetchall()
        ]


@pytest.mark.usefixtures("blank_pages")
def test_a_filled_register_is_read_by_few_queries_indexes_and_short_menus(db, monkeypatch):
    """One test, as filling takes longer than any of its parts."""
    fill(sites=140)
    monkeypatch.setattr(menus, "MOST_CHOICES", 5)
    planner, applicant = client_of("planner"), client_of("applicant")
    administrator = client_of("administrator")

    scans = {a: list(filter(WHOLE_TABLE.search, plans_of(planner, a))) for a in LOOKUPS}
    assert {address: steps for address, steps in scans.items() if steps} == {}
    for address, index in {
        "/assignments/?q=немає": "assignment_listing",
        "/changes/": "change_listing",
        "/api/v1/assessments/?verdict=compatible": "run_listing",
    }.items():
        assert any(f"COVERING INDEX {index}" in step for step in plans_of(planner, address))

    every = list(addresses(planner, with_queries=False))
    administered = list(filter(OF_ADMINISTRATORS.match, every))
    for client, walk in ((planner, every), (applicant, every), (administrator, administered)):
        for address in walk:
            response, queries = queries_of(client, address)
            assert len(queries) <= MOST_QUERIES, address
            for menu in re.findall(rb"<select.*?</select>", response.getvalue(), re.DOTALL):
                assert len(re.findall(rb">(Type|Operator|Sumy|Koval) [0-9]", menu)) <= 6, address

    # A station's organisation overrides its radio's, and the radio's own counts otherwise.
    Station.objects.filter(pk=FIRST_ID).update(organisation=FIRST_ID + 1)
    Station.objects.filter(pk=FIRST_ID + 1).update(organisation=FIRST_ID)
    Station.objects.filter(pk=FIRST_ID + 3).update(organisation=None)
    radios = Assignment.objects.values_list("pk", "station__organisation", "organisation")
    held = [pk for pk, of_station, own in radios if (of_station or own) == FIRST_ID]
    assert [radio.pk for radio in Assignment.held_by(FIRST_ID)] == held
