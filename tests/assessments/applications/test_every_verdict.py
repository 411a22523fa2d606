"""An application's pages under each verdict of each method."""

import pytest

from assessments.actions import applications
from assessments.models import Application
from compute.assessment import METHODS
from sites.actions.register import import_site_file
from tests.support.builders import receiver, site, transmitter


@pytest.fixture
def submitted(users, work):
    def of(document, methods):
        draft = Application(
            site=import_site_file(users.planner, document), title="New", methods=methods
        )
        applications.save_application(users.planner, draft, take_planned=True)
        applications.submit(users.planner, draft)
        work()
        return draft

    return of


def beside_a_transmitter(frequency_mhz=160, **changed):
    planned = receiver("R", 150, status="planned", wanted={"level_dbw": -90}, **changed)
    return site([transmitter("T", frequency_mhz, power_dbw=-20)], [planned])


@pytest.mark.slow_unless(verdict=["incomplete"])
@pytest.mark.parametrize(
    ("verdict", "document"),
    [
        ("compatible", beside_a_transmitter()),
        ("incompatible", beside_a_transmitter(150)),
        ("incomplete", beside_a_transmitter(protection_ratio_db=None)),
    ],
)
def test_the_pages_open(submitted, browser_of, verdict, document):
    application, reviewer = submitted(document, list(METHODS)), browser_of("reviewer")
    runs = application.runs.all()
    assert {run.method: run.application_verdict for run in runs} == dict.fromkeys(METHODS, verdict)
    own = application.get_absolute_url()
    for address in (own, f"{own}decide/"):
        page = reviewer.get(address).text
        assert ("<li>R: Protection ratio</li>" in page) == (verdict == "incomplete")
    for run in runs:
        page = reviewer.get(run.get_absolute_url()).text
        assert ("Find remedies" in page) == (verdict == "incompatible")


def on_unplaced_antennas(transmitters, receivers):
    """Only the isolations to T are known, so the field estimate spans the others."""
    document = site(transmitters, receivers)
    document["antennas"] = [
        {"id": antenna["id"], "unknown": ["x_m", "y_m", "h_m", "gain_dbi"]}
        for antenna in document["antennas"]
    ]
    document["isolations"] = [i for i in document["isolations"] if "T antenna" in i["antennas"]]
    return document


def test_a_typical_failure_leads_to_remedies_and_opens_with_the_planned_radios(
    assessed, browser_of
):
    """New typically brings −40 dBW, and at worst −15. Hurt is blocked from −55, Old from −20."""
    transmitters = [transmitter("New", 155, status="planned"), transmitter("T", 158, power_dbw=60)]
    receivers = [
        receiver("Old", 150, blocking_range_db=120),
        receiver("Hurt", 151, blocking_range_db=85),
    ]
    document = on_unplaced_antennas(transmitters, receivers)
    for isolation in document["isolations"]:
        isolation["isolation_db"] = 140 if "Hurt antenna" in isolation["antennas"] else 55
    run = assessed(document, "field")
    page = browser_of("planner").get(run.get_absolute_url())
    assert run.application_verdict == "incomplete"
    cases = page.context["opening"].cases
    assert [(case.receiver, case.is_earlier) for case in cases] == [("Hurt", False), ("Old", True)]
    assert "Find remedies" in page.text


def test_the_second_opinion_does_not_agree_with_a_finding_that_it_calls_formal(
    assessed, browser_of
):
    """4 × 153 − 3 × 154 is formal only; the loss is from the noise of N, which GOST omits."""
    noise = [{"offset_mhz": 0.025, "dbc_per_hz": -100}]
    quiet = {"power_dbw": -5, "noise_floor": [{"offset_mhz": 0.025, "dbc_per_hz": -180}]}
    transmitters = [
        transmitter("A", 153, **quiet),
        transmitter("B", 154, **quiet),
        transmitter("N", 171.37, power_dbw=-40, noise_floor=noise),
    ]
    run = assessed(site(transmitters, [receiver("R", 150)]))
    [case] = browser_of("planner").get(run.get_absolute_url()).context["opening"].cases
    assert "4×A − 3×B" in case.cause
    assert "expects it to go unheard, but other causes" in case.how_sure
