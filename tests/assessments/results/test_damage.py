"""Damage is told apart from a loss of sensitivity, and every link of a result leads somewhere."""

import html
import json
import re

import pytest
from django.urls import reverse

from assessments.snapshots import stored_result
from compute.assessment import METHODS
from tests.support.builders import receiver, shared_path, site, transmitter
from tests.support.fitting import blocked, pad

QUIET = [{"offset_mhz": 0.1, "dbc_per_hz": -250}, {"offset_mhz": 10, "dbc_per_hz": -250}]
ROBUST = {"blocking_range_db": 150, "intermod_range_db": 170, "spurious_range_db": 150}


def burnt(*others, count=5, **of_receiver):
    """Each of the strong transmitters brings −15 dBW, and no product of theirs is near R."""
    strong = [
        transmitter(f"Strong {n}", 1000 + 1.7**n, power_dbw=35, noise_floor=QUIET)
        for n in range(count)
    ]
    return site([*strong, *others], [receiver("R", 150, **ROBUST, **of_receiver)])


def noisy():
    loud = [{"offset_mhz": 0.1, "dbc_per_hz": -120}, {"offset_mhz": 10, "dbc_per_hz": -120}]
    return transmitter("Noisy", 156.3, noise_floor=loud)


def links_in(page):
    found = map(html.unescape, re.findall(r'href="([^"#]+)', page.text))
    here = page.request["PATH_INFO"]
    return {here + link if link[0] == "?" else link for link in found if link[0] in "/?"}


def broken_links(client, pages):
    links = {link for page in pages for link in links_in(page) if not link.startswith("/static/")}
    assert any("budget" in link for link in links)
    return [link for link in links if client.get(link).status_code >= 400]


def test_the_loss_is_told_with_its_own_source_and_damage_beside_it(assessed, browser_of):
    planner = browser_of("planner")
    told = planner.get(assessed(burnt(noisy()), "field").get_absolute_url()).context["opening"]
    [case] = told.cases
    assert "Noisy" in case.who
    assert "Strong" not in case.who
    assert told.advice.sentence.startswith("Fit a band-pass filter to Noisy")
    assert case.damage.startswith("Strong 0, Strong 1")
    [finding] = planner.get(case.damage_address).context["findings"]
    # Five carriers of −15 dBW make −8.01 dBW, against −20 dBW.
    assert finding["budget"][-1]["rows"][-1]["value"] == pytest.approx(11.99, abs=0.01)


def test_damage_alone_is_told_without_a_loss(assessed, browser_of):
    planner = browser_of("planner")
    told = planner.get(assessed(burnt(count=1), "field").get_absolute_url()).context["opening"]
    [case] = told.cases
    assert (case.cause, case.damage) == ("Damage to the input", "")
    assert case.how_much == "The power at its socket is 5.0 dB over what an input stands."
    assert planner.get(case.cause_address).context["findings"][0]["mechanism"] == "damage"


def test_a_loss_in_fitted_parts_is_blamed_on_no_transmitter(assessed, browser_of):
    run = assessed(blocked(filters=[pad(9) | {"fitted": True}]), "field")
    told = browser_of("planner").get(run.get_absolute_url()).context["opening"]
    assert "parts fitted to it" in told.cases[0].who
    assert told.advice.sentence.startswith("Replace the parts")


def test_the_api_gives_the_budget_of_every_listed_finding(assessed, api_of):
    run, api = assessed(burnt(noisy()), "field"), api_of("planner")
    address = f"/api/v1/assessments/{run.pk}/budget/"
    findings = stored_result(run)["receivers"][0]["findings"]
    assert {"damage", "transmitter_noise"} <= {finding["mechanism"] for finding in findings}
    for finding in findings:
        query = {"transmitter": finding["transmitters"], "receiver": "R"}
        given = api.get(address, query | {"coefficient": finding.get("coefficients", [])}).json()
        assert any(f["mechanism"] == finding["mechanism"] and f["budget"] for f in given)
    strangers = {"receiver": "R", "transmitter": ["Strong 0", "Noisy"]}
    assert api.get(address, strangers).status_code == 404


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_link_of_a_small_site_with_damage_leads_to_a_page(assessed, browser_of, method):
    run, planner = assessed(burnt(noisy(), count=4), method), browser_of("planner")
    pages = [
        planner.get(run.get_absolute_url()),
        planner.get(reverse("run-receiver", args=[run.pk]), {"receiver": "R"}),
        planner.get(reverse("run-findings", args=[run.pk])),
    ]
    assert broken_links(planner, pages) == []


@pytest.mark.slow
def test_narrandera_names_the_mixing_transmitters_and_its_links_hold(assessed, browser_of):
    document = json.loads(shared_path("cases/narrandera/site.json").read_text())
    run, planner = assessed(document, "field"), browser_of("planner")
    page = planner.get(run.get_absolute_url())
    told = page.context["opening"]
    receivers = {receiver["id"]: receiver for receiver in stored_result(run)["receivers"]}
    causes = {"transmitter_intermod": "Transmitter intermodulation", "blocking": "Blocking"}
    assert told.cases[0].cause.startswith(causes["transmitter_intermod"])
    for case in told.cases:
        assert next(iter(receivers[case.receiver]["share_by_transmitter"])) in case.who
        shares = receivers[case.receiver]["share_by_mechanism"]
        assert case.cause.startswith(causes[max(shares, key=shares.get)])
        mechanisms = {finding["mechanism"] for finding in receivers[case.receiver]["findings"]}
        assert bool(case.damage) == ("damage" in mechanisms)
    assert any(case.damage for case in told.cases)
    assert told.advice.sentence.startswith("Fit an isolator")
    assert broken_links(planner, [page]) == []
