"""The plain sentences, the site's spectrum and the course's tables on the result page."""

import html
import re
from itertools import combinations

import pytest
from django.urls import reverse

from assessments.presenting.site_spectrum.marks import Mark
from assessments.presenting.site_spectrum.panel import spectrum
from assessments.presenting.site_spectrum.window import Window
from tests.support.builders import example, receiver, site, transmitter


@pytest.fixture
def page_for(assessed, browser_of):
    def opened(document, method="gost", role="planner", **query):
        return browser_of(role).get(assessed(document, method).get_absolute_url(), query)

    return opened


def test_the_roof_opens_with_its_third_order_product(page_for, browser_of):
    page = page_for(example("roof"))
    case = page.context["opening"].cases[0]
    assert case.receiver == "Ambulance RX"
    assert "Paging TX (165.050 MHz)" in case.who
    # 2 × 165.05 − 166.25
    assert case.cause == "Intermodulation: 2×Paging TX − Utility TX = 163.850 MHz"
    assert "The field estimate agrees" in case.how_sure
    search = browser_of("planner").get(page.context["advice_link"].address)
    assert search.context["form"].initial["transmitter"] == "Paging TX"
    assert page.text.count("btn-primary") == 1


@pytest.mark.parametrize("method", ["gost", "course", "field"])
def test_the_filter_that_is_advised_against_blocking_cures_it(assessed, browser_of, method):
    victim = receiver("R", 150, wanted={"level_dbw": -90})
    run = assessed(site([transmitter("T", 160, power_dbw=35)], [victim]), method)
    planner = browser_of("planner")
    page = planner.get(run.get_absolute_url())
    assert "suffers from T" in page.context["opening"].cases[0].who
    form = planner.get(run.get_absolute_url() + page.context["advice_link"].address).context["form"]
    tried = {"radio": form.key, "fit": form.initial["fit"]}
    [shift] = (
        planner.post(reverse("run-what-if", args=[run.pk]), tried).context["comparison"].shifts
    )
    assert shift.before.cause != shift.after.cause or shift.after.verdict != "incompatible"


def test_a_search_opens_on_the_radio_that_the_advice_names(page_for, browser_of):
    page = page_for(site([transmitter("T", 150)], [receiver("R", 150)]))
    initial = browser_of("planner").get(page.context["advice_link"].address).context["form"].initial
    assert initial == {"receiver": "R", "from_mhz": 148, "to_mhz": 152}


def test_a_pass_names_the_closest_receiver_and_gives_no_advice(page_for):
    receivers = [
        receiver("Sturdy", 150, blocking_range_db=95),
        receiver("Frail", 150, blocking_range_db=90),
    ]
    opening = page_for(site([transmitter("T", 160, power_dbw=0)], receivers)).context["opening"]
    assert [case.receiver for case in opening.cases] == ["Frail"]
    assert "to spare" in opening.cases[0].how_much
    assert opening.advice is None


def test_no_transmitter_is_blamed_for_a_wanted_signal_below_the_noise(page_for):
    faint = receiver("R", 150, wanted={"level_dbw": -190})
    opening = page_for(site([transmitter("T", 160, power_dbw=0)], [faint]), "course").context[
        "opening"
    ]
    assert "fails on noise alone" in opening.cases[0].who
    assert "too weak even without interference" in opening.advice.sentence


def test_missing_data_are_never_told_as_a_pass(page_for):
    bare = {"id": "R", "antenna": "R", "frequency_mhz": 150}
    page = page_for(site([transmitter("T", 160)], [bare]))
    assert "could not be checked in full" in page.text
    assert "Supply the missing values" in page.text


def test_a_viewer_reads_the_advice_but_gets_no_tools(page_for):
    page = page_for(example("roof"), role="viewer")
    assert "First thing to try" in page.text
    assert "what-if" not in page.text


def test_the_course_tables_stand_on_the_result_page_for_any_receiver(page_for):
    page = page_for(example("roof"), "course", tables_of="GSM RX")
    assert "Table 6. Results" in page.text
    assert "Table 8. Frequency analysis" in page.text
    lower_edge_mhz = page.context["tables"]["table_8"][6]["receiver"]
    assert 900 < lower_edge_mhz < 905
    assert "Table 6" not in page_for(example("roof")).text


@pytest.mark.parametrize(
    "query",
    ["from=a&to=b", "from=nan&to=inf", "from=9&to=1", "from=0&to=5", "from=1e6&to=2e6&width=1"],
)
def test_a_bad_window_shows_the_site_all_the_same(assessed, browser_of, query):
    address = reverse("run-spectrum", args=[assessed(example("roof")).pk])
    window = browser_of("viewer").get(f"{address}?{query}").context["spectrum"].window
    assert 100 < window.low_mhz < window.high_mhz < 1300


def crowd():
    """300 carriers: a raster at 150 MHz, and single ones from 40 MHz to 11 GHz."""
    frequencies_mhz = [150 + 0.0125 * n for n in range(280)] + [40 * 1.344**n for n in range(20)]
    return [
        Mark("carriers", mhz, 0.011, f"T{n}", f"T{n}", "plain", f"/radio/{n}", n % 20)
        for n, mhz in enumerate(sorted(frequencies_mhz))
    ]


@pytest.mark.parametrize("width_px", [330, 1200])
def test_plain_links_lead_to_every_carrier_and_no_labels_overlap(width_px):
    marks, reached, windows = crowd(), set(), [(None, 0)]
    while windows:
        window, depth = windows.pop()
        assert depth <= 5
        picture = spectrum(marks, window, width_px).picture
        for address in map(html.unescape, re.findall(r'href="([^"]*)"', picture)):
            if edges := re.fullmatch(r"\?from=(.*)&to=(.*)#spectrum", address):
                windows.append((Window.read(*edges.groups()), depth + 1))
            else:
                reached.add(address)
        labels = re.findall(
            r'<text x="([\d.]+)" y="([\d.]+)" text-anchor="middle"[^>]*>(.*?)<', picture
        )
        for (x, y, words), (other_x, other_y, others) in combinations(labels, 2):
            is_beside = abs(float(x) - float(other_x)) >= 3 * (len(words) + len(others))
            assert is_beside or abs(float(y) - float(other_y)) >= 11
    assert reached == {mark.address for mark in marks}
