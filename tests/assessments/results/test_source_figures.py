"""What the course and the two papers add reaches the forms, the pages and the API."""

import pytest
from django.http import QueryDict

from equipment.forms.cards import CardForm
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from tests.support.builders import example, receiver, site, transmitter


def test_ratios_by_class_are_typed_a_line_each(db):
    def form(text):
        typed = QueryDict(mutable=True)
        typed.update({"name": "R", "protection_ratio_db_by_class": text})
        return CardForm(typed, instance=Card(kind="receiver"))

    good = form("f3e 8\nG7W: 14,5 dB")
    assert good.is_valid()
    assert good.record().protection_ratio_db_by_class == {"F3E": 8, "G7W": 14.5}
    assert "given twice" in str(form("F3E 8\nF3E 9").errors)


def test_the_register_keeps_the_ratios_and_the_hill(users):
    document = site([], [receiver("R", 150, protection_ratio_db_by_class={"F3E": 8})])
    document["antennas"][0]["hill_m"] = 120
    kept = export_site(import_site_file(users.planner, document))
    assert kept["receivers"][0]["protection_ratio_db_by_class"] == {"F3E": 8}
    assert kept["antennas"][0]["hill_m"] == 120


def test_the_courses_pages_have_service_areas_and_watts(assessed, browser_of):
    folder = assessed(example("course-example"), "course").get_absolute_url()
    viewer = browser_of("viewer")
    # Tx1 sends 19.2 dBW into 8 dBi.
    assert "27.20" in viewer.get(folder).text.split('id="service-areas"')[1]
    assert "1.25×10<sup>−14</sup>" in viewer.get(f"{folder}receiver/", {"receiver": "Rx"}).text


def test_the_api_gives_the_ratio_that_held(assessed, api_of):
    hearing = receiver("R", 150, protection_ratio_db_by_class={"F3E": 7})
    run = assessed(site([transmitter("T", 150, emission="F3E")], [hearing]), "group")
    result = api_of("viewer").get(f"/api/v1/assessments/{run.pk}/result/").json()
    assert result["receivers"][0]["protection_ratio_db"] == pytest.approx(7)


def test_the_separation_form_takes_the_industrial_noise(browser_of, work):
    cards = {f"{c.kind}_card": c.pk for c in Card.objects.filter(name="Analogue land mobile")}
    planner = browser_of("planner")
    form = planner.get("/separation/").context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None}
    typed |= cards | {"frequency_mhz": "152", "ambient_noise_db": "30"}
    page = planner.post("/separation/", typed).url
    work()
    assert "Industrial noise of 30 dB above thermal" in planner.get(page).text
