"""What a neighbour's records do to this site's assessment."""

import pytest

from assessments.actions import applications
from assessments.actions.jobs import runs
from assessments.models import Run
from assessments.packing import fingerprint
from assessments.snapshots import is_current, site_snapshot
from sites.actions.register import import_site_file
from sites.models import Antenna, Assignment, Site
from tests.support.builders import receiver, site, transmitter

LABELS = [
    (Assignment, {"owner": "Rival Limited"}),
    (Assignment, {"external_id": "A-17"}),
    (Site, {"name": "Water tower"}),
    (Site, {"address": "1 Hill Road"}),
]
TECHNICAL_DATA = [
    (Assignment, {"frequency_mhz": 150.0}),
    (Assignment, {"feeder_loss_db": 0.5}),
    (Site, {"latitude_deg": 50.002}),
]


def placed(user, name, latitude_deg, radios):
    location = {"latitude_deg": latitude_deg, "longitude_deg": 30}
    return import_site_file(user, radios | {"name": name, "location": location})


@pytest.fixture
def near(users):
    theirs = site([transmitter("Pager", 437.125, owner="Rival Ltd")], [])
    return placed(users.colleague, "Mill", 50.004, theirs)


@pytest.fixture
def here(users, near):
    return placed(users.planner, "Here", 50, site([], [receiver("R", 150)]))


def edit(place, model, values):
    records = model.objects.filter(**{"pk" if model is Site else "site": place.pk})
    assert records.update(**values)


@pytest.mark.parametrize(("model", "values"), LABELS + TECHNICAL_DATA)
def test_only_an_edit_that_can_change_the_result_outdates_a_run(users, here, near, model, values):
    run = runs.assess_site(users.planner, here, "gost")
    edit(near, model, values)
    assert is_current(Run.objects.get(pk=run.pk)) == ((model, values) in LABELS)


@pytest.mark.usefixtures("blank_pages")
def test_an_owners_spelling_stops_neither_an_approval_nor_its_conclusion(users, roof, work):
    applications.submit(users.planner, roof)
    work()
    edit(roof.site, Assignment, {"owner": "Respelt"})
    applications.decide(users.reviewer, roof, "approve", "Tried on the roof")
    edit(roof.site, Assignment, {"owner": "Respelt again"})
    assert is_current(roof.runs.first())

    as_the_release_kept_it = fingerprint(site_snapshot(roof.site, "gost"))
    roof.runs.update(site_fingerprint=as_the_release_kept_it)
    assert is_current(roof.runs.first())
    edit(roof.site, Assignment, {"feeder_loss_db": 7.25})
    assert not is_current(roof.runs.first())


@pytest.mark.parametrize(
    ("model", "values", "place"),
    [
        (Assignment, {"frequency_mhz": -1}, "transmitters[0].frequency_mhz"),
        (Antenna, {"h_m": -1}, "antennas[1].h_m"),
    ],
)
def test_a_neighbours_bad_record_is_named_with_its_owner(api_of, here, near, model, values, place):
    edit(near, model, values)
    answer = api_of("planner").post("/api/v1/assessments/", {"site": here.pk, "method": "gost"})
    [fault] = answer.json()["errors"]
    name = model.objects.get(site=near).name
    assert (answer.status_code, fault["path"]) == (400, place)
    assert fault["message"].endswith(
        f"This is “{name}” on the neighbouring site “Mill” (No. {near.pk}). Owner: “Rival Ltd”."
    )


def test_the_sites_own_bad_record_is_not_laid_on_a_neighbour(api_of, here):
    edit(here, Assignment, {"frequency_mhz": -1})
    answer = api_of("planner").post("/api/v1/assessments/", {"site": here.pk, "method": "gost"})
    assert (answer.status_code, "neighbour" in answer.text) == (400, False)
