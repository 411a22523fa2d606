import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.actions import applications, conclusions
from assessments.models import Application, Conclusion, Issuer
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.models import Site
from tests.support.builders import example

pytestmark = pytest.mark.usefixtures("blank_pages")

HEADER = "Name,Kind,Frequency MHz,Power W,Antenna,Height m,x m,y m,Status\n"


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


def piles(client):
    found = client.get("/").context["waiting"]
    return {pile.title: [str(each) for each in pile.applications] for pile in found}


@pytest.mark.slow
def test_an_application_moves_between_the_desks(users, roof, work, browser_of):
    roof.proposals.update(frequency_mhz=151)
    planner, colleague, reviewer = map(browser_of, ("planner", "colleague", "reviewer"))
    assert piles(planner) == {"Your drafts": [roof.title]}
    assert piles(reviewer) == piles(colleague) == {}

    applications.submit(users.planner, roof)
    desk = planner.get("/").context
    assert (desk["waiting"], desk["submitted"].applications) == ([], [roof])
    assert [job.record for job in desk["jobs"]] == list(roof.runs.all())
    assert piles(reviewer) == {"To decide": [roof.title]}
    assert not colleague.get("/").context["submitted"].applications

    applications.decide(users.reviewer, roof, "return", "Try 152 MHz")
    assert piles(planner) == {"Returned to you": [roof.title]}
    assert "Try 152 MHz" in planner.get("/").text

    applications.submit(users.planner, roof)
    work()
    applications.decide(users.reviewer, roof, "approve", "Tested on site")
    assert piles(reviewer) == {"Approved, and without a conclusion": [roof.title]}
    conclusions.request_conclusion(users.reviewer, Conclusion(run=roof.runs.first(), language="en"))
    work()
    assert piles(reviewer) == {}
    for client in (planner, browser_of("viewer")):
        assert "Conclusion No. 1" in client.get("/").text


def test_what_needs_a_second_person_does_not_wait_for_its_author(users, roof, browser_of):
    Application.objects.update(author=users.reviewer, state="submitted")
    Issuer.objects.create(pk=1, needs_second_person=True)
    desk = browser_of("reviewer").get("/").context
    assert (desk["waiting"], desk["submitted"].applications) == ([], [roof])
    assert piles(browser_of("administrator")) == {"To decide": [roof.title]}
    Application.objects.update(author=users.planner, earlier_authors=[users.reviewer.pk])
    assert piles(browser_of("reviewer")) == {}
    assert "another reviewer" in browser_of("reviewer").get(f"/applications/{roof.pk}/decide/").text


def test_a_full_desk_takes_no_more_queries_than_a_light_one(users, roof, browser_of):
    client = browser_of("reviewer")
    applications.assess_application(users.planner, roof)
    model = roof.runs.get()

    def add_one_of_each():
        for state in Application.State.values:
            made = Application.objects.create(
                site=roof.site, title=state, methods=["gost"], author=users.reviewer, state=state
            )
            model.pk, model.application, model.snapshot, model.result = None, made, b"", None
            model.save()
            if state == "rejected":
                Conclusion.objects.create(
                    run=model, author=users.reviewer, serial=made.pk, number=made.pk, state="issued"
                )

    def queries():
        with CaptureQueriesContext(connection) as captured:
            return client.get("/").context, len(captured)

    add_one_of_each()
    client.get("/")
    _desk, light = queries()
    for _ in range(9):
        add_one_of_each()
    desk, full = queries()
    assert full == light
    assert [(len(pile.applications), pile.rest) for pile in desk["waiting"]] == [(6, 4)] * 4


def drop(client, purpose, name, content):
    upload = SimpleUploadedFile(name, content.encode())
    return client.post(f"/start/{purpose}/", {"tables": upload})


def test_a_dropped_table_or_site_file_starts_a_site(browser_of):
    client = browser_of("planner")
    steps = drop(client, "site", "Hill.csv", HEADER + "Base,transmitter,150,25,A,30,0,0,\n")
    assert not Site.objects.exists()
    assert (
        client.post(steps.url, {"store": ""}).url
        == Site.objects.get(name="Hill").get_absolute_url()
    )
    assert drop(client, "site", "roof.JSON", json.dumps(example("roof"))).status_code == 302
    assert drop(client, "site", "broken.json", "{").context["form"].errors
    assert (Site.objects.count(), Application.objects.count()) == (2, 0)


def test_a_dropped_table_becomes_a_draft_and_leaves_the_site_alone(users, roof, browser_of):
    client, before = browser_of("colleague"), export_site(roof.site)
    steps = drop(client, "application", "new.csv", HEADER + "Taxi,transmitter,171,10,Rod,33,4,5,\n")
    assert "marks no radio as planned" in client.get(steps.url).text
    assert "draft application for Taxi" in client.post(steps.url, {"into": roof.site_id}).text
    done = client.post(steps.url, {"into": roof.site_id, "store": ""})
    draft = Application.objects.get(author=users.colleague)
    assert done.url == draft.get_absolute_url()
    taxi = draft.proposals.get()
    assert (taxi.frequency_mhz, taxi.power_dbw, taxi.antenna.h_m) == (171, 10, 33)
    assert export_site(roof.site) == before


def test_a_file_that_changes_a_registered_radio_makes_no_application(users, browser_of):
    client, document = browser_of("planner"), example("roof") | {"external_id": "roof"}
    paging = next(radio for radio in document["transmitters"] if radio.get("status") == "planned")
    registered = [radio for radio in document["transmitters"] if radio is not paging]
    import_site_file(users.planner, document | {"transmitters": registered})

    moved = [registered[0] | {"frequency_mhz": 151}, *registered[1:], paging]
    page = drop(client, "application", "a.json", json.dumps(document | {"transmitters": moved}))
    assert f"also changes {registered[0]['id']}." in page.text
    assert not Application.objects.exists()
    drop(client, "application", "a.json", json.dumps(document))
    assert [radio.name for radio in Application.objects.get().proposals.all()] == [paging["id"]]


def test_a_new_sites_planned_radios_become_its_application(browser_of):
    drop(browser_of("planner"), "application", "roof.json", json.dumps(example("roof")))
    draft = Application.objects.get()
    assert [radio.name for radio in draft.proposals.all()] == ["Paging TX"]
    assert draft.site.assignment_set.count() == 11
