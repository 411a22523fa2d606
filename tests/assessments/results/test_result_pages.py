import csv
import html
import io
import json
import re

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.models import Run
from benchmarks.synthetic import synthetic_site
from compute.assessment import METHODS
from tests.support.builders import ROOT, example, receiver, site, transmitter
from tests.support.forms import as_posted

MARKUP = '<b id="x">=1&/?#'


def links_in(page, folder):
    return sorted({html.unescape(a) for a in re.findall(rf'href="({folder}[^"]*)"', page)})


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", ["channels", "application", "markup", "gaps", "silent"])
def test_every_link_of_a_result_opens_and_text_stays_text(assessed, browser_of, case, method):
    sources = [transmitter(MARKUP, 150.1, status="planned"), transmitter("B", 150.2)]
    document = {
        "markup": site(sources, [receiver(MARKUP, 150, antenna="R")]) | {"name": MARKUP},
        "gaps": site(
            [transmitter("T", 150.1, mask=None), *sources],
            [{"id": "R", "antenna": "R", "frequency_mhz": 150}, receiver("S", 150)],
        ),
        "silent": site([], [receiver("R", 150)]),
    }.get(case) or json.loads((ROOT / f"tests/cases/{case}/site.json").read_text())
    folder, planner = assessed(document, method).get_absolute_url(), browser_of("planner")
    first = planner.get(folder).text
    receivers = [planner.get(link).text for link in links_in(first, f"{folder}receiver")]
    links = links_in(first + "".join(receivers), folder)
    pages = [planner.get(link) for link in links[:: max(1, len(links) // 25)]]
    assert {page.status_code for page in pages} == {200}
    shown = [page.text for page in pages if "html" in page["Content-Type"]]
    assert all('<b id="x">' not in text for text in (first, *receivers, *shown))


def test_the_matrix_says_in_text_what_its_colours_say(assessed, browser_of):
    sources = [
        transmitter("Fails", 160, power_dbw=25),
        transmitter("Close", 170, power_dbw=16),
        transmitter("Clear", 180, power_dbw=-10),
        transmitter("Lacks", 190, power_dbw=-10, mask=None),
        transmitter("Own", 150, simplex_group="S"),
    ]
    run = assessed(site(sources, [receiver("R", 151.3, simplex_group="S", intermod_range_db=200)]))
    cells = re.findall(
        r"<title>(\w+) → R: (.*?)</title>", browser_of("viewer").get(run.get_absolute_url()).text
    )
    assert dict(cells) == {"Fails": "−5", "Close": "4", "Clear": "✓", "Lacks": "?", "Own": "–"}


def test_a_bad_upload_shows_every_error_and_starts_nothing(browser_of):
    document = site([transmitter("T", -1, powr=1)], [])
    upload = SimpleUploadedFile("site.json", json.dumps(document).encode("utf-16"))
    page = browser_of("planner").post("/", {"site_file": upload, "method": "gost"}).text
    for place in ("transmitters[0].frequency_mhz", "transmitters[0].powr", "has no receivers"):
        assert place in page
    assert not Run.objects.exists()


def test_pages_and_the_csv_hold_the_same_complete_list(assessed, browser_of, api_of):
    run, viewer = assessed(synthetic_site("vhf", 26)), browser_of("viewer")
    streamed = b"".join(viewer.get(f"/assessments/{run.pk}/export/findings.csv").streaming_content)
    rows = list(csv.DictReader(io.StringIO(streamed.decode("utf-8-sig"))))
    paged, after = [], ""
    while after is not None:
        page = viewer.get(f"/assessments/{run.pk}/findings/", {"after": after}).context
        paged, after = paged + page["rows"], page["after"]
    assert len(rows) == page["total"] > 300
    assert [(r["receiver"], float(r["excess_db"])) for r in rows] == [
        (row.receiver, row.finding["excess_db"]) for row in paged
    ]
    answer = (
        api_of("viewer").get(f"/api/v1/assessments/{run.pk}/findings/?order=5&limit=9999").json()
    )
    assert answer["count"] == len(answer["results"]) == sum(r["order"] == "5" for r in rows)


def test_the_workbook_has_the_findings_as_text_and_numbers(assessed, browser_of):
    run = assessed(site([transmitter("=1+1", 160, power_dbw=25)], [receiver("R", 150)]))
    content = browser_of("viewer").get(f"/assessments/{run.pk}/export/result.xlsx").content
    row = openpyxl.load_workbook(io.BytesIO(content))["Findings"][2]
    assert (row[2].value, row[2].data_type, row[7].value) == ("=1+1", "s", 5)


def test_a_comparison_shows_what_changed_and_what_it_cured(assessed, browser_of, api_of):
    retuned = example("roof")
    retuned["transmitters"][-1]["frequency_mhz"] = 151
    first, second = assessed(example("roof")), assessed(retuned)
    page = browser_of("viewer").get(f"/assessments/{second.pk}/compare/?with={first.pk}")
    assert page.context["inputs"] == [("Paging TX", "frequency_mhz", "165.05", "151.0")]
    assert "<td>Frequency, MHz</td>" in page.text
    answer = (
        api_of("viewer").get(f"/api/v1/assessments/{second.pk}/compare/?other={first.pk}").json()
    )
    assert [(r["id"], r["second_verdict"]) for r in answer["receivers"]] == [
        ("Ambulance RX", "compatible"),
        ("Utility RX", "compatible"),
    ]


def test_further_checks_go_from_cards_to_their_own_section(users, browser_of, work, roof):
    planner, proposal = browser_of("planner"), roof.proposals.get()
    address = f"/proposals/{proposal.pk}/edit/"
    typed = {"noise_floor": "100 kHz: -130\n1 МГц -150", "conversion_loss_db": "10"}
    planner.post(address, as_posted(planner.get(address).context["form"]) | typed)
    assert roof.proposals.get().noise_floor[1] == {"offset_mhz": 1, "dbc_per_hz": -150}
    choice = {"methods": ["gost"], "extended": "on", "coupling": "close_antennas"}
    planner.post(f"/applications/{roof.pk}/edit/", {"title": "Paging", **choice})
    planner.post(f"/applications/{roof.pk}/assess/")
    work()
    page = planner.get(roof.runs.get().get_absolute_url())
    assert "ITU-R M.2244" in page.text
    assert all(table.title in page.text for table in page.context["extended"])
    assert any(row.is_over_limit for row in page.context["extended"][0].rows)


def test_the_group_criterion_has_no_budget_for_a_product(assessed, browser_of):
    run = assessed(
        site([transmitter("A", 150.1), transmitter("B", 150.2)], [receiver("R", 150)]), "group"
    )
    query = "receiver=R&transmitter=A&transmitter=B&coefficient=2&coefficient=-1"
    assert browser_of("viewer").get(f"/assessments/{run.pk}/budget/?{query}").status_code == 404
