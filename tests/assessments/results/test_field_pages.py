"""What people see of the field estimate, and how they narrow it."""

import html
import io
import math
import re

import openpyxl
import pytest
from django.template.loader import render_to_string
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.jobs import runs
from assessments.conclusions.pdf.content import body
from assessments.conclusions.pdf.document import FirstPage
from assessments.models import Application, Issuer, Run
from assessments.snapshots import stored_assessment, stored_result
from benchmarks.synthetic import synthetic_site
from sites.actions.register import import_site_file
from sites.models import Isolation
from tests.support.builders import example

SPREAD = ["x_m", "y_m", "h_m", "gain_dbi"]


def pair(**of_transmitter):
    """One carrier 5 MHz from one receiver, on two antennas whose isolation nobody knows."""
    sender = {"id": "T", "antenna": "A", "frequency_mhz": 155, "power_dbw": 17}
    victim = {"id": "R", "antenna": "B", "frequency_mhz": 150, "sensitivity_dbw": -147}
    common = {"emission": "11K0F3E"}
    return {
        "format": "emcsite/1",
        "name": "Pair",
        "antennas": [{"id": name, "unknown": SPREAD} for name in "AB"],
        "transmitters": [sender | common | of_transmitter],
        "receivers": [victim | common | {"protection_ratio_db": 12}],
    }


def field_run(planner, document, is_registered):
    if is_registered:
        return runs.assess_site(planner, import_site_file(planner, document), "field")
    return runs.start_run(planner, document, "field")


def loss_of(run):
    run.refresh_from_db()
    return stored_result(run)["receivers"][0]["loss_db"]


def form_address(run, field):
    fields = [wanted["field"] for wanted in stored_result(run)["to_measure"]]
    return f"{run.get_absolute_url()}measure/{fields.index(field) + 1}/"


def finished(run, work):
    work()
    run.refresh_from_db()
    return run


def test_the_page_leads_with_the_typical_figure_and_draws_it(assessed, browser_of):
    run = assessed(pair(), "field")
    page, loss_db = (
        html.unescape(browser_of("viewer").get(run.get_absolute_url()).text),
        loss_of(run),
    )
    assert "Depends on data" in page
    assert "not a standard" in page
    assert re.search(rf"At typical values.*{loss_db['typical']:.1f} dB, at R", page)
    assert re.search(r"At least \d+ dB of isolation between A and B", page)
    assert not re.search("Cure, dB|Lowest order|Incompatible groups|Enter the measurement", page)
    zero_px, one_px = (float(re.search(rf'<text x="([\d.]+)"[^>]*>{n}<', page)[1]) for n in (0, 1))
    dot_px = float(re.search(r'<circle cx="([\d.]+)"[^>]* r="5.5"', page)[1])
    drawn_db = math.pow(2, (dot_px - zero_px) / (one_px - zero_px)) - 1
    assert drawn_db == pytest.approx(loss_db["typical"], abs=0.02)
    workbook = browser_of("viewer").get(f"{run.get_absolute_url()}export/result.xlsx").getvalue()
    header, row = openpyxl.load_workbook(io.BytesIO(workbook))["Receivers"].values
    assert row[header.index("worst_loss_db")] == loss_db["worst"]


@pytest.mark.parametrize("kept_in", ["file", "site", "application"])
def test_a_measured_value_is_real_data_and_narrows_the_bar(users, browser_of, work, kept_in):
    document = pair(status="planned")
    if kept_in == "file":
        run = runs.start_run(users.planner, document, "field")
    elif kept_in == "site":
        run = runs.assess_site(users.planner, import_site_file(users.planner, document), "field")
    else:
        site = import_site_file(users.planner, document)
        draft = Application(site=site, title="New", methods=["field"])
        applications.save_application(users.planner, draft, take_planned=True)
        (run,) = applications.assess_application(users.planner, draft)
    address, planner = form_address(finished(run, work), "isolation_db"), browser_of("planner")
    assert browser_of("viewer").post(address, {"value": "60"}).status_code == 403
    assert planner.post(address, {"value": "-5"}).status_code == 200
    assert (Run.objects.count(), Isolation.objects.count()) == (1, 0)
    response = planner.post(address, {"value": "60 dB"})
    again = finished(Run.objects.first(), work)
    assert response["Location"] == again.get_absolute_url()
    assert (again.site, again.application) == (run.site, run.application)
    assert again.site_file["isolations"] == [{"antennas": ["A", "B"], "isolation_db": 60}]
    before, after = loss_of(run), loss_of(again)
    assert before["best"] <= after["best"] <= after["worst"] < before["worst"]
    assert Isolation.objects.count() == (kept_in != "file")


@pytest.mark.parametrize("is_registered", [False, True])
def test_filters_are_entered_as_a_sweep(users, browser_of, work, is_registered):
    document = pair(unknown=["filters"], noise_floor=[{"offset_mhz": 1, "dbc_per_hz": -140}])
    document["isolations"] = [{"antennas": ["A", "B"], "isolation_db": 50}]
    document["receivers"][0]["blocking_range_db"] = 140
    run = field_run(users.planner, document, is_registered)
    address, planner = form_address(finished(run, work), "filters"), browser_of("planner")
    short = planner.post(address, {"value": "153 20\n155 1", "isolator_db": "0"})
    assert "The curve must reach from 150.0" in short.text
    planner.post(address, {"value": "149 -70\n151 -60\n155 -1\n160 -60", "isolator_db": "0"})
    again = finished(Run.objects.first(), work)
    (entry,) = again.site_file["transmitters"]
    assert entry["filters"][0]["points"][1] == [151, 60]
    assert not entry.get("unknown")
    assert loss_of(run)["worst"] > 3 > loss_of(again)["worst"]


def test_the_api_takes_only_a_measurement_that_is_asked_for(assessed, api_of):
    address, api = f"/api/v1/assessments/{assessed(pair(), 'field').pk}/measure/", api_of("planner")
    entered = {"list": "isolations", "record": ["A", "B"], "field": "isolation_db", "value": 60}
    assert api.post(address, entered | {"record": ["A", "C"]}).status_code == 409
    assert api.post(address, entered | {"value": "much"}).status_code == 400
    assert api.post(address, entered).status_code == 202


def test_one_click_estimates_an_application_without_changing_it(roof, users, browser_of, work):
    applications.assess_application(users.planner, roof)
    work()
    methods, address = roof.methods, f"{roof.runs.first().get_absolute_url()}estimate/"
    assert browser_of("colleague").post(address).status_code == 404
    target = browser_of("planner").post(address)["Location"]
    work()
    page = browser_of("planner").get(target).text
    assert "Sensitivity lost" in page
    assert "no part in the decision" in page
    assert "The site has changed" not in page
    assert browser_of("colleague").get(target).status_code == 404
    assert Application.objects.get().methods == methods


def test_findings_are_filtered_and_sorted_by_the_second_opinion(assessed, api_of):
    run = assessed(synthetic_site("mixed", 12))
    address, api = f"/api/v1/assessments/{run.pk}/findings/", api_of("viewer")

    def listed(**query):
        page = api.get(address, query).json()
        return page["results"] + (listed(**query | {"after": page["next"]}) if page["next"] else [])

    every = listed(limit=10_000)
    heard = [item for item in every if item["finding"]["audibility"] == "may_be_heard"]
    formal = [item for item in every if item not in heard]
    assert heard
    assert formal
    assert listed(audibility="formal_only", limit=10_000) == formal
    assert listed(sort="audibility", limit=len(every) // 5 + 1) == heard + formal


def conclusion_text(run):
    page = FirstPage(Issuer(), "en", timezone.now(), "positive")
    content = body(stored_assessment(run), stored_result(run))
    markup = render_to_string("conclusion/document.html", content | {"page": page})
    return " ".join(html.unescape(markup).split())


def test_a_conclusion_states_the_conditions_on_its_first_page(assessed):
    first_page, rest = conclusion_text(assessed(pair(status="planned"), "field")).split("<main>")
    assert re.search(r"Conditions.*At least \d+ dB of isolation between A and B", first_page)
    assert "not a standard" in first_page
    assert "Sensitivity lost" in rest
    assert "Incompatible groups" not in rest


@pytest.mark.slow
def test_an_application_that_fails_at_best_gets_no_conditions(assessed):
    run = assessed(example("roof"), "field")
    assert run.application_verdict == "incompatible"
    assert "Conditions for the planned radios" not in conclusion_text(run)


@pytest.mark.parametrize(("isolation_db", "verdict"), [(20, "incompatible"), (65, "incomplete")])
def test_a_conclusion_gives_remedies_for_a_typical_failure(assessed, isolation_db, verdict):
    given = {"isolations": [{"antennas": ["A", "B"], "isolation_db": isolation_db}]}
    run = assessed(pair() | given, "field")
    assert (run.verdict, stored_result(run)["receivers"][0]["fails_typically"]) == (verdict, True)
    assert re.search(r"Recommendations.*(Receivers cured: 1 / 1|cure 1 of 1)", conclusion_text(run))


@pytest.mark.parametrize("is_registered", [False, True])
def test_a_sweep_closes_the_stop_band_of_listed_filters(users, browser_of, work, is_registered):
    """The noise on the receiver's channel is beyond the range in which the band-pass is known."""
    band_pass = {"kind": "band_pass", "bandwidth_mhz": 1, "sections": 3, "rejection_db": 60}
    document = pair(filters=[band_pass], noise_floor=[{"offset_mhz": 1, "dbc_per_hz": -140}])
    document["isolations"] = [{"antennas": ["A", "B"], "isolation_db": 50}]
    document["receivers"][0] |= {"blocking_range_db": 140, "frequency_mhz": 600}
    run = field_run(users.planner, document, is_registered)
    address, planner = form_address(finished(run, work), "filters"), browser_of("planner")
    assert "points on both sides of 600" in planner.post(address, {"value": "155 1\n500 50"}).text
    planner.post(address, {"value": "155 -1\n500 -50\n700 -50"})
    again = finished(Run.objects.first(), work)
    assert loss_of(run)["worst"] > 3
    assert loss_of(again)["worst"] < 0.1
