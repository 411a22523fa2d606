"""What a what-if shows is what its proposal gives, and asking saves nothing."""

import json
import math

import pytest
from django.urls import reverse

from assessments.actions import applications, what_if
from assessments.actions.jobs.runs import start_run
from assessments.models import Application, Run, ToolRun
from assessments.snapshots import site_snapshot, stored_result, stored_site
from compute.assessment import METHODS
from equipment.models import Card
from sites.actions.register import import_site_file
from tests.support.builders import example, receiver, site, transmitter

IN_PLACE = {"HX-Request": "true"}
CAVITY = {"kind": "band_pass", "centre_mhz": 160, "bandwidth_mhz": 0.4, "rejection_db": 40}


@pytest.fixture(autouse=True)
def no_deadline(monkeypatch):
    """On a slow machine, or while the kernels compile, the question would go to a worker."""
    monkeypatch.setattr(what_if, "MOST_SECONDS", math.inf)


def pair(**sender):
    return site([transmitter("T", 160, **sender)], [receiver("R", 150)])


def ask(client, run, radio, **values):
    address = reverse("run-what-if", args=[run.pk])
    return client.post(address, {"radio": radio, **values}, headers=IN_PLACE)


def propose(client, run, shown):
    return client.post(reverse("run-propose", args=[run.pk]), {"change": shown.context["change"]})


def comparable(result):
    """The register keeps the radios in an order of its own."""
    result = json.loads(json.dumps(result))
    return result | {"receivers": {r["id"]: r for r in result["receivers"]}}


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize(
    ("method", "origin", "kind"),
    [
        *((method, "file", "transmitter") for method in METHODS),
        ("field", "register", "receiver"),
        ("gost", "application", "receiver"),
    ],
)
def test_the_proposal_gives_the_result_that_was_shown(
    users, work, assessed, browser_of, request, method, origin, kind
):
    if origin == "file":
        run = assessed(example("roof"), method)
    elif origin == "register":
        place = import_site_file(users.planner, example("roof"))
        run = start_run(users.planner, site_snapshot(place, method), method, site=place)
    else:
        draft = request.getfixturevalue("roof")
        applications.assess_application(users.planner, draft)
        run = draft.runs.get(method=method)
    work()
    run.refresh_from_db()
    radio, planner = getattr(stored_site(run), f"{kind}s")[0], browser_of("planner")
    before = Run.objects.count(), Application.objects.count()
    values = {"frequency_mhz": radio.frequency_mhz + 0.2, "power_dbw": "7 W", "h_m": "41,5"}
    shown = ask(planner, run, f"{kind}:{radio.id}", fit="band_pass-2", **values)
    assert len(shown.context["answer"]["steps"]) == (4 if kind == "transmitter" else 3)
    assert (Run.objects.count(), Application.objects.count()) == before
    assert not ToolRun.objects.exists()

    assert propose(planner, run, shown).status_code == 302
    work()
    obtained = stored_result(Application.objects.get().runs.filter(method=run.method).first())
    assert comparable(obtained) == comparable(shown.context["answer"]["result"])


def test_ten_decibels_less_power_give_ten_more_of_margin(assessed, browser_of):
    run = assessed(pair(power_dbw=25))
    shown = ask(browser_of("planner"), run, "transmitter:T", power_dbw="15 dBW")
    [shift] = shown.context["comparison"].shifts
    assert (shift.before.verdict, shift.after.verdict) == ("incompatible", "compatible")
    assert shift.after.figure_db - shift.before.figure_db == pytest.approx(10, abs=0.01)


def test_a_radios_own_cavity_retunes_with_it_and_can_be_taken_out(assessed, browser_of):
    run, planner = assessed(pair(filters=[CAVITY])), browser_of("planner")
    [step] = ask(planner, run, "transmitter:T", frequency_mhz="161").context["answer"]["steps"]
    assert step["changes"][0]["set"]["filters"] == [CAVITY | {"centre_mhz": 161}]
    [step] = ask(planner, run, "transmitter:T", take_out="1").context["answer"]["steps"]
    assert step["changes"][0]["set"]["filters"] == []


def test_a_filter_card_is_fitted_as_it_was_tried(assessed, browser_of, work):
    card = Card.objects.create(kind="filter", name="Shelf cavity", filter=CAVITY)
    run, planner = assessed(pair(power_dbw=25)), browser_of("planner")
    shown = ask(planner, run, "transmitter:T", fit=f"card-{card.pk}")
    assert "Shelf cavity" in shown.text
    propose(planner, run, shown)
    work()
    obtained = stored_result(Application.objects.get().runs.first())
    assert comparable(obtained) == comparable(shown.context["answer"]["result"])


def test_a_forbidden_frequency_is_named(assessed, browser_of):
    run = assessed(pair() | {"frequency_ranges": [{"kind": "forbidden", "band_mhz": [162, 163]}]})
    shown = ask(browser_of("planner"), run, "transmitter:T", frequency_mhz="162.5")
    assert "In a forbidden range" in shown.text


@pytest.mark.parametrize(
    ("values", "place"),
    [
        ({}, "Change a frequency"),
        ({"frequency_mhz": "160.000"}, "Change a frequency"),
        ({"frequency_mhz": "high"}, "Frequency:"),
        ({"frequency_mhz": "-5"}, "Frequency:"),
        ({"frequency_mhz": "1e30", "fit": "band_pass-1"}, "Frequency:"),
        ({"power_dbw": "20"}, "Power:"),
        ({"power_dbw": "900 dBW"}, "Power:"),
        ({"h_m": "-3"}, "Antenna height:"),
        ({"fit": "notch-1"}, "Frequency of the notch:"),
        ({"fit": "nothing"}, "Filter to fit:"),
    ],
)
def test_bad_input_gets_a_message(assessed, browser_of, values, place):
    shown = ask(browser_of("planner"), assessed(pair()), "transmitter:T", **values)
    assert shown.status_code == 200
    assert place in shown.text
    assert "Make it a proposal" not in shown.text


@pytest.mark.parametrize("change", ["", "[]", "{}", '{"transmitter": "X", "h_m": 3}'])
def test_a_change_that_was_never_shown_saves_nothing(assessed, browser_of, change):
    address = reverse("run-propose", args=[assessed(pair()).pk])
    assert browser_of("planner").post(address, {"change": change}).status_code == 409
    assert not Application.objects.exists()


@pytest.mark.parametrize(("limit", "value"), [("MOST_TRANSMITTERS", 0), ("MOST_SECONDS", -1)])
def test_what_takes_long_becomes_a_job(assessed, browser_of, work, monkeypatch, limit, value):
    run, planner = assessed(example("roof")), browser_of("planner")
    radio = f"transmitter:{stored_site(run).transmitters[0].id}"
    at_once = ask(planner, run, radio, power_dbw="1 W").context["answer"]
    monkeypatch.setattr(what_if, limit, value)
    job = ask(planner, run, radio, power_dbw="1 W").context["job"]
    polled = reverse("what-if-answer", args=[job.pk])
    assert polled in planner.get(polled).text
    work()
    for address in (polled, job.get_absolute_url()):
        page = planner.get(address)
        assert comparable(page.context["answer"]["result"]) == comparable(at_once["result"])
        assert "Make it a proposal" in page.text


def test_an_outdated_result_can_be_tried_but_not_proposed(users, work, browser_of):
    place, planner = import_site_file(users.planner, pair()), browser_of("planner")
    run = start_run(users.planner, site_snapshot(place, "gost"), "gost", site=place)
    work()
    place.assignment_set.filter(name="R").update(frequency_mhz=151)
    shown = ask(planner, run, "transmitter:T", power_dbw="1 W")
    assert "The site has changed" in shown.text
    assert propose(planner, run, shown).status_code == 409
    assert not Application.objects.exists()


def test_it_works_without_scripts(assessed, browser_of):
    address = reverse("run-what-if", args=[assessed(pair()).pk])
    page = browser_of("planner").post(address, {"radio": "receiver:R", "frequency_mhz": "149"})
    assert "<html" in page.text
    assert "Retune R from 150.000 MHz to 149.000 MHz." in page.text
