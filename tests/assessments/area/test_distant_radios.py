"""Radios of other networks, beyond the grouping, on a site's channels."""

import math

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.actions import applications, what_if
from assessments.actions.applying import apply_proposal
from assessments.actions.conclusions import outcomes_of, request_conclusion
from assessments.actions.jobs import runs
from assessments.actions.jobs.tools import start_tool, tool_result
from assessments.conclusions.pdf.content import body
from assessments.fingerprints import technical_fingerprint
from assessments.models import Conclusion, Run, ToolRun
from assessments.packing import fingerprint, pack
from assessments.snapshots import application_snapshot, is_current, site_snapshot, stored_result
from compute import parse_site
from compute.assessment import METHODS, Assessment
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.area import screen
from sites.models import Antenna
from tests.support.builders import receiver, site, transmitter
from tests.support.pdf.poppler import poppler
from tests.support.rivals import SECRET, draft

# A degree of latitude at 50° north, on WGS 84.
KM_IN_A_DEGREE = 111.23
DISTANT = {"distant_channel", "distant_power_unknown"}


@pytest.fixture
def place(users):
    """Registers radios so many km north of the point 50° N, 30° E. Antennas stand 20 m high."""

    def placed(name, north_km, *radios, antenna=None, **location):
        sending = [radio for radio in radios if "if_mhz" not in radio]
        document = site(sending, [radio for radio in radios if "if_mhz" in radio], 120)
        document["antennas"].append({"id": "Free", "x_m": 0, "y_m": 90, "h_m": 20, "gain_dbi": 0})
        for each in document["antennas"]:
            each |= antenna or {}
        point = {"latitude_deg": 50 + north_km / KM_IN_A_DEGREE, "longitude_deg": 30}
        document |= {"name": name, "location": point | location}
        return import_site_file(users.planner, document)

    return placed


@pytest.fixture
def here(place):
    return place("Here", 0, transmitter("T", 150), receiver("R", 460))


def distant_names(document):
    area = document["area"]
    radios = area.get("transmitters", []) + area.get("receivers", [])
    return [radio["id"].split(" @ ")[0] for radio in radios]


def found_from(site, method="gost"):
    return distant_names(site_snapshot(site, method))


def codes(notes):
    return {note["code"] for note in notes}


def conclude(users, run, work, **terms):
    conclusion = Conclusion(run=run, language="en", base_url="https://emc.example.org", **terms)
    request_conclusion(users.reviewer, conclusion)
    work()
    return Conclusion.objects.get(pk=conclusion.pk)


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("theirs", [receiver("Theirs", 150), transmitter("Theirs", 460)])
def test_a_shared_channel_1500_m_away_is_no_plain_pass(
    here, place, method, theirs, api_of, browser_of, work
):
    planner = api_of("planner")
    before = planner.post("/api/v1/assessments/", {"site": here.pk, "method": method}).data
    hill = place("Hill", 1.5, theirs)
    after = planner.post("/api/v1/assessments/", {"site": here.pk, "method": method}).data
    work()
    clear, shared = (stored_result(Run.objects.get(pk=run["id"])) for run in (before, after))
    assert clear["verdict"] != "incompatible"
    assert not DISTANT & codes(clear["reservations"])
    if method == "field":
        assert shared["verdict"] == "incompatible"
    else:
        assert shared["verdict"] == clear["verdict"]
        assert "distant_channel" in codes(planner.get(after["url"]).data["reservations"])
    page = browser_of("planner").get(f"/assessments/{after['id']}/").text
    assert f"Theirs @ Hill #{hill.pk}" in page
    assert "searched to the radio horizon" in page


@pytest.mark.parametrize("method", ["gost", "field"])
def test_an_applicant_is_warned_and_learns_no_owner(rivals, here, place, api_of, work, method):
    theirs = receiver("Theirs", 172, owner=SECRET, external_id=f"{SECRET} 1")
    place("Hill", 1.5, theirs, antenna={"gain_dbi": 2})
    # Neither a pass nor the owner's name is to be had by typing that name.
    application = draft(rivals.north, here, owner=SECRET.lower())
    application.methods = [method]
    applications.save_application(rivals.north, application)
    north = api_of("north")
    [run] = north.post(f"/api/v1/applications/{application.pk}/assess/").data
    work()
    answer, snapshot = north.get(run["url"]).data, north.get(f"{run['url']}site-file/")
    is_warned = "distant_channel" in codes(answer["reservations"])
    assert is_warned or answer["application_verdict"] == "incompatible"
    assert (distant_names(snapshot.json()), SECRET in snapshot.text) == (["Theirs"], False)


def test_only_matching_radios_and_their_antennas_go_in(here, place):
    radios = [receiver("Same", 150), receiver("Next", 150.0125), receiver("Apart", 150.05)]
    place("Hill", 20, *radios, transmitter("Also sends", 150), transmitter("Sender", 459.9875))
    document = site_snapshot(here, "gost")
    assert distant_names(document) == ["Sender", "Same", "Next"]
    assert len(parse_site(document).area.antennas) == 3


@pytest.mark.parametrize(
    ("values", "of_card"),
    [
        ({"necessary_bandwidth_mhz": 8}, None),
        ({"emission": "8M00G7W"}, None),
        ({"emission": "8М00G7W"}, None),
        ({"mask": [{"down_db": 3, "width_mhz": 8}, {"down_db": 30, "width_mhz": 9}]}, None),
        ({}, {"necessary_bandwidth_mhz": 8}),
        ({}, {"emission": "8M00G7W"}),
    ],
)
def test_a_wide_carrier_is_found_wherever_its_width_is_stated(here, place, values, of_card):
    hill = place("Hill", 10, transmitter("Wide", 463.5), transmitter("Narrow", 463.5))
    card = of_card and Card.objects.create(kind="transmitter", name="Wide", **of_card)
    emptied = {"necessary_bandwidth_mhz": None, "mask": None, "card": card}
    hill.assignment_set.filter(name="Wide").update(**emptied | values)
    assert found_from(here) == ["Wide"]


@pytest.mark.parametrize(
    ("antenna", "ground_m", "height_m"),
    [({}, 0, 20), ({"h_m": 300}, 0, 300), ({"hill_m": 880}, 0, 900), ({}, 380, 400)],
)
def test_the_search_ends_at_the_radio_horizon(place, antenna, ground_m, height_m):
    here = place("Here", 0, transmitter("T", 150), ground_height_m=100)
    horizon_km = 4.12 * (math.sqrt(20) + math.sqrt(height_m))
    for name, km in (("Inside", horizon_km - 1), ("Beyond", -horizon_km - 1)):
        place(name, km, receiver(name, 150), antenna=antenna, ground_height_m=100 + ground_m)
    assert found_from(here) == ["Inside"]


def test_a_planning_radius_leaves_each_radio_in_the_snapshot_once(place):
    here = place("Here", 0, transmitter("T", 150), receiver("R", 460), planning_radius_km=10)
    place("Within", 5, receiver("Within", 150))
    place("Without", 15, receiver("Without", 150))
    assert found_from(here, "gost") == ["Within", "Without"]
    assert found_from(here, "course") == ["Without"]


def test_one_networks_stations_are_no_conflict(rivals, place):
    here = place("Here", 0, transmitter("T", 150, owner="Taxi Ltd"), receiver("R", 460))
    hill = place("Hill", 5, receiver("Taxi", 150, owner="TAXI  ltd"), receiver("Own", 172))
    hill.assignment_set.filter(name="Own").update(organisation=rivals.north.organisation)
    assert found_from(here) == []
    assert distant_names(application_snapshot(draft(rivals.north, here), "gost")) == []
    souths = application_snapshot(draft(rivals.south, here), "gost")
    assert distant_names(souths) == ["Own"]
    both = application_snapshot(draft(rivals.south, here, frequency_mhz=150.0125), "gost")
    assert both["area"]["one_network"] == [["T", f"Taxi @ Hill #{hill.pk}"]]


@pytest.mark.usefixtures("blank_pages")
def test_a_concluded_proposal_is_found_without_its_name(rivals, here, place, work):
    hill = place("Hill", 5, receiver("R", 150.5))
    application = draft(rivals.south, hill, name=SECRET, frequency_mhz=460)
    applications.submit(rivals.south, application)
    work()
    assert found_from(here) == []
    # It sends on the channel of a receiver 5 km away, so only a reviewer can make it positive.
    run = application.runs.get()
    assert outcomes_of(run).default == "negative"
    conclusion = conclude(rivals, run, work, outcome="field_tests", reason="A ridge is between")
    assert (conclusion.state, conclusion.outcome) == ("issued", "field_tests")
    document = application_snapshot(draft(rivals.north, here), "gost")
    [name] = distant_names(document)
    assert name.endswith(f"(application {application.pk})")
    assert SECRET not in str(document)

    retuning = {"list": "receivers", "id": "R", "set": {"frequency_mhz": 150}}
    type(application).objects.filter(pk=application.pk).update(amendments=[{"changes": [retuning]}])
    [retuned] = site_snapshot(here, "gost")["area"]["receivers"]
    assert retuned["frequency_mhz"] == 150


def test_a_crowded_channel_keeps_the_most_threatening_and_says_so(
    users, here, place, work, monkeypatch
):
    monkeypatch.setattr(screen, "MOST_DISTANT", 2)
    place("A", 30, transmitter("Weak", 460, power_dbw=0), transmitter("Strong", 460, power_dbw=40))
    place("B", 10, transmitter("Near", 460), transmitter("Adjacent", 460.0125))
    run = runs.assess_site(users.planner, here, "gost")
    work()
    assert distant_names(run.site_file) == ["Strong", "Near"]
    reservations = stored_result(Run.objects.get(pk=run.pk))["reservations"]
    assert [n["values"]["count"] for n in reservations if n["code"] == "distant_left_out"] == [2]


def test_the_area_never_takes_a_file_past_its_limits(here, place, monkeypatch):
    place("Hill", 10, transmitter("One", 460), transmitter("Two", 460))
    monkeypatch.setitem(screen._MOST_OF_KIND, "transmitter", 2)
    assert site_snapshot(here, "gost")["area"]["left_out"] == 1
    monkeypatch.setattr(screen, "_MOST_BYTES", 100)
    assert site_snapshot(here, "gost")["area"]["left_out"] == 2


@pytest.mark.parametrize("method", ["gost", "field"])
def test_a_faulty_distant_record_is_named_and_stops_nothing(users, here, place, work, method):
    hill = place("Hill", 10, receiver("Faulty", 150))
    Antenna.objects.filter(site=hill).update(gain_dbi=9_000)
    run = runs.assess_site(users.planner, here, method)
    work()
    reservations = stored_result(Run.objects.get(pk=run.pk))["reservations"]
    named = [n["values"]["radios"] for n in reservations if n["code"] == "distant_unreadable"]
    assert named == [[f"Faulty @ Hill #{hill.pk}"]]


def test_only_a_distant_radio_on_the_channel_outdates_a_run(users, here, place):
    hill = place("Hill", 10, receiver("Theirs", 150), receiver("Other", 155))
    run = runs.assess_site(users.planner, here, "gost")
    place("Elsewhere", 12, transmitter("Unrelated", 170))
    hill.assignment_set.filter(name="Other").update(frequency_mhz=156)
    hill.assignment_set.update(owner="Respelt")
    type(hill).objects.filter(pk=hill.pk).update(name="Renamed")
    assert is_current(Run.objects.get(pk=run.pk))
    place("Newcomer", 25, transmitter("New", 460))
    assert not is_current(Run.objects.get(pk=run.pk))


def test_what_was_stored_without_an_area_stays_current_until_one_matters(users, here, place, work):
    application = draft(users.planner, here)
    applications.submit(users.planner, application)
    work()
    applications.decide(users.reviewer, application, "approve", "Fine")
    old = {key: value for key, value in site_snapshot(here, "gost").items() if key != "area"}
    of_site = runs.assess_site(users.planner, here, "gost")
    of_site.store(snapshot=pack(old), fingerprint=fingerprint(old))

    def are_current():
        yield is_current(Run.objects.get(pk=of_site.pk))
        for as_released in (fingerprint(old), technical_fingerprint(old)):
            application.runs.update(site_fingerprint=as_released)
            yield is_current(application.runs.get())

    assert list(are_current()) == [True] * 3
    place("Hill", 10, receiver("Theirs", 172))
    assert list(are_current()) == [False] * 3


@pytest.mark.slow
@pytest.mark.parametrize("method", ["gost", "field"])
def test_the_tools_warn_of_a_distant_user_of_a_new_channel(
    rivals, here, place, work, browser_of, method
):
    place("Hill", 1.5, receiver("Theirs", 170, owner=SECRET))
    application = draft(rivals.north, here)
    application.methods = [method]
    applications.save_application(rivals.north, application)
    [run] = applications.assess_application(rivals.north, application)
    work()
    run = Run.objects.get(pk=run.pk)
    band = {"from_mhz": 170, "to_mhz": 170.1, "step_khz": 100}
    job = start_tool(rivals.north, "search", run, {"transmitter": "New", **band})
    work()
    job = ToolRun.objects.get(pk=job.pk)
    found = tool_result(job)
    warned = {
        best["frequency_mhz"]: "distant_channel" in codes(best.get("reservations", []))
        for best in found["best"]
    }
    assert warned == {170: True, 170.1: False}
    assert ("only_best_screened" in codes(found["notes"]), SECRET in str(found)) == (True, False)
    answer = what_if.ask(rivals.north, run, {"transmitter": "New", "frequency_mhz": 170})
    assert "distant_channel" in codes(answer["result"]["reservations"])
    # The printed methods keep their verdict, and the field estimate counts the distant receiver.
    verdict, reply = ("incompatible", "no") if method == "field" else ("compatible", "yes")
    assert answer["result"]["application_verdict"] == verdict
    assert (found["best"][-1]["frequency_mhz"], found["best"][-1]["verdict"]) == (170, verdict)
    assert (found["channels"][0]["answer"], found["channels"][0]["rank"]) == (reply, 2)
    assert browser_of("north").get(job.get_absolute_url()).text.count("In use farther away") == 2

    apply_proposal(rivals.north, job, list(warned).index(170))
    assert distant_names(application.runs.first().site_file) == ["Theirs"]


@pytest.mark.slow
def test_the_first_page_says_how_far_was_searched(users, here, place, work, tmp_path):
    place("Hill", 30, receiver("Theirs", 150))
    document = site([transmitter("T", 150)], [receiver("R", 460)], 120)
    unplaced = import_site_file(users.planner, document)
    # 4.12 km · (√20 + √3000), and the farthest antenna stands 100 m from the centre.
    said = {
        "up to 245 km away": runs.assess_site(users.planner, here, "gost"),
        "The site has no coordinates": runs.assess_site(users.planner, unplaced, "gost"),
        "An uploaded file is not screened": runs.start_run(users.planner, document, "gost"),
    }
    work()
    for words, run in said.items():
        path = tmp_path / f"{run.pk}.pdf"
        path.write_bytes(conclude(users, Run.objects.get(pk=run.pk), work).pdf)
        assert words in " ".join(poppler("pdftotext", path, "-l", "1", "-").split())


def test_the_screen_makes_as_many_queries_for_many_radios_as_for_one(here, place):
    def queries():
        with CaptureQueriesContext(connection) as made:
            site_snapshot(here, "gost")
        return [query["sql"] for query in made]

    place("First", 5, receiver("R", 150))
    few = queries()
    for number in range(6):
        place(f"Site {number}", 12 + 3 * number, receiver("R", 150), transmitter("T", 460))
    many = queries()
    assert len(few) == len(many) <= 22
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            plans = [cursor.execute(f"EXPLAIN QUERY PLAN {sql}").fetchall() for sql in many]
        scans = [step[-1] for plan in plans for step in plan if step[-1].startswith("SCAN sites_")]
        assert scans == []


def test_the_conclusion_says_that_a_recommended_frequency_was_not_screened(users, here, place):
    place("Hill", 30, receiver("Theirs", 172))
    document = application_snapshot(draft(users.planner, here), "field")
    assessment = Assessment(parse_site(document), "field")
    printed = body(assessment, assessment.run())
    assert (
        "These new frequencies were not screened for distant radios." in printed["recommendations"]
    )
    assert not [title for title, _lines in printed["caveats"] if "simplex" in title]
