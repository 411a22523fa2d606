"""Applying to change, to renew and to end, withdrawing, and rivals' equal names."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.applying import apply_proposal, apply_steps
from assessments.actions.conclusions import request_conclusion
from assessments.actions.jobs.tools import start_tool
from assessments.actions.own_assignments import ask_to_end, ask_to_renew
from assessments.actions.withdrawing import withdraw_application
from assessments.models import Application, Conclusion
from assessments.snapshots import application_snapshot, site_snapshot
from compute.sitefile.editing import DocumentStore, apply_edit
from compute.sitefile.edits import ChangeRecord
from core.errors import ConflictError
from core.jobs.models import Task
from core.records.actions import delete_record, save_record
from core.records.log import writing
from equipment.models import Card
from sites.actions.editing import RegisterStore
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.models import Assignment, Station
from tests.support.builders import receiver, site, transmitter
from tests.support.forms import as_posted
from tests.support.rivals import SEARCH, draft, draft_of_a_station, shared_tower

pytestmark = pytest.mark.usefixtures("blank_pages")
NEXT_YEAR = timezone.localdate() + timedelta(days=365)


@pytest.fixture
def tower(rivals):
    return shared_tower(rivals)


def radio(name):
    return Assignment.with_past.get(name=name)


def empty_draft(user, place):
    return applications.save_application(user, Application(site=place, title="A", methods=["gost"]))


def change(api, application, name, **values):
    body = {"application": application.pk, "replaces": radio(name).pk, **values}
    return api.post("/api/v1/proposals/", body)


def approve(users, work, application):
    applications.submit(application.author, application)
    work()
    applications.decide(users.reviewer, application, "approve", "Fine")


def edit(users, name, **values):
    (record := radio(name)).take(values)
    save_record(users.planner, record)


def conclude(users, application):
    order = Conclusion(run=application.runs.first(), language="en", base_url="https://emc.test")
    return request_conclusion(users.reviewer, order)


def test_a_change_gives_only_what_differs_and_the_assignment_keeps_its_id(
    rivals, tower, api_of, work
):
    before, south = radio("T"), api_of("south")
    application = empty_draft(rivals.south, tower)
    assert change(south, application, "T", frequency_mhz=438).status_code == 201
    assessed = application_snapshot(application, "gost")["transmitters"]
    assert [(t["frequency_mhz"], t.get("status")) for t in assessed] == [
        (438, "planned"),
        (446.5, None),
    ]
    assert radio("T").frequency_mhz == 437.125
    approve(rivals, work, application)
    assert radio("T").logged_values() | {"conclusion": 0} == before.logged_values() | {
        "frequency_mhz": 438,
        "conclusion": 0,
    }
    [altered] = south.get(f"/api/v1/applications/{application.pk}/alterations/").json()
    assert (altered["assignment"], altered["before"], altered["after"]) == (
        before.pk,
        {"frequency_mhz": 437.125},
        {"frequency_mhz": 438},
    )


def test_nobody_applies_for_a_rivals_radio(rivals, tower, api_of):
    application = empty_draft(rivals.north, tower)
    written_for_north = Application(
        site=tower, title="B", methods=["gost"], organisation=rivals.north.organisation
    )
    applications.save_application(rivals.planner, written_for_north)
    for who, own in (("north", application), ("planner", written_for_north)):
        assert "replaces" in str(change(api_of(who), own, "T", power_dbw=0).json())
        asked = {"application": own.pk, "assignment": radio("T").pk}
        for resource, more in (("endings", {"reason": "No"}), ("renewals", {"valid_until": None})):
            assert api_of(who).post(f"/api/v1/{resource}/", asked | more).status_code == 400
        assert not own.asks_for_anything


def test_the_other_half_of_a_simplex_station_follows_as_a_change(users, api_of, work):
    group = {"simplex_group": "Base"}
    document = site([transmitter("T", 150, **group)], [receiver("R", 150, **group)])
    application = empty_draft(users.planner, import_site_file(users.planner, document))
    assert change(api_of("planner"), application, "T", frequency_mhz=151).status_code == 201
    assert radio("R").frequency_mhz == 150
    approve(users, work, application)
    assert list(Assignment.objects.values_list("frequency_mhz", flat=True)) == [151, 151]


@pytest.mark.slow
def test_a_tool_moves_the_change_and_leaves_no_second_radio(rivals, tower, api_of, work):
    application = empty_draft(rivals.south, tower)
    change(api_of("south"), application, "T", frequency_mhz=160)
    [run] = applications.assess_application(rivals.south, application)
    work()
    run.refresh_from_db()
    assert run.application_verdict == "incompatible"
    job = start_tool(rivals.south, "search", run, {"transmitter": "T", **SEARCH})
    work()
    job.refresh_from_db()
    application = apply_proposal(rivals.south, job, 0)
    assert (application.amendments, application.proposals.count()) == ([], 1)
    approve(rivals, work, application)
    assert 170 <= radio("T").frequency_mhz <= 170.05


@pytest.mark.slow
def test_two_changes_of_one_assignment_add_up_or_are_stopped(rivals, tower, api_of, work):
    south = api_of("south")
    first, other_value, same_value = (empty_draft(rivals.south, tower) for _ in range(3))
    change(south, first, "T", frequency_mhz=438)
    change(south, other_value, "T", power_dbw=3)
    contested = change(south, same_value, "T", frequency_mhz=439).data["id"]
    approve(rivals, work, first)
    approve(rivals, work, other_value)
    assert (radio("T").frequency_mhz, radio("T").power_dbw) == (438, 3)
    with pytest.raises(ConflictError) as refusal:
        applications.submit(rivals.south, same_value)
    assert "T has got another value meanwhile: Frequency" in refusal.value.details[0]
    assert south.patch(f"/api/v1/proposals/{contested}/", {"frequency_mhz": 439}).status_code == 200
    approve(rivals, work, same_value)
    assert (radio("T").frequency_mhz, radio("T").power_dbw) == (439, 3)


def test_a_what_ifs_change_does_not_undo_one_approved_meanwhile(rivals, tower, api_of, work):
    tried, other = (empty_draft(rivals.south, tower) for _ in range(2))
    ask_to_renew(rivals.south, tried, [radio("R")], NEXT_YEAR)
    [run] = applications.assess_application(rivals.south, tried)
    work()
    run.refresh_from_db()
    retuned = {"list": "transmitters", "id": "T", "set": {"frequency_mhz": 439}}
    note = {"code": "retune", "values": {"radios": "T", "old": 437.125, "new": 439}}
    step = {"changes": [retuned], "note": note}
    tried = apply_steps(rivals.south, run, [step], are_remedies=False)
    edit(rivals, "T", power_dbw=3)
    applications.assess_application(rivals.south, tried)
    change(api_of("south"), other, "T", frequency_mhz=438)
    approve(rivals, work, other)
    with pytest.raises(ConflictError) as refusal:
        applications.submit(rivals.south, tried)
    assert "T has got another value meanwhile" in refusal.value.details[0]
    applications.drop_amendments(rivals.south, tried)
    approve(rivals, work, tried)
    assert radio("T").frequency_mhz == 438


def test_a_change_of_a_deleted_assignment_never_becomes_a_new_one(rivals, tower, api_of):
    application = empty_draft(rivals.south, tower)
    change(api_of("south"), application, "T", frequency_mhz=438)
    delete_record(rivals.planner, radio("T"))
    with pytest.raises(ConflictError, match="register has changed"):
        applications.submit(rivals.south, application)


def test_new_equipment_and_a_new_antenna(rivals, tower, api_of, work):
    south, old = api_of("south"), radio("R")
    card = save_record(rivals.planner, Card(kind="receiver", name="Keen", sensitivity_dbw=-155))
    application = empty_draft(rivals.south, tower)
    proposal = change(south, application, "R", card=card.pk).data["id"]
    moved = south.post(f"/api/v1/proposals/{proposal}/new-antenna/", {"h_m": 77})
    assert moved.status_code == 200, moved.data
    approve(rivals, work, application)
    new = radio("R")
    assert (new.technical_values["sensitivity_dbw"], new.antenna.h_m) == (-155, 77)
    assert new.antenna.x_m == old.antenna.x_m


@pytest.mark.slow
def test_an_end_does_not_fail_on_the_old_conflicts_of_others(rivals, tower, work, browser_of):
    edit(rivals, "T", frequency_mhz=150)
    application = empty_draft(rivals.north, tower)
    ask_to_end(rivals.north, application, [radio("N")], "Moved away")
    applications.submit(rivals.north, application)
    work()
    run = application.runs.get()
    assert (run.verdict, run.deciding_verdict) == ("incompatible", "compatible")
    page = browser_of("north").get(run.get_absolute_url()).text
    assert ("only ends assignments" in page, "suffers from" in page) == (True, False)
    applications.decide(rivals.reviewer, application, "approve")
    assert (radio("N").stage, radio("N").end_reason) == ("ended", "Moved away")
    conclusion = conclude(rivals, application)
    work()
    conclusion.refresh_from_db()
    assert (conclusion.state, conclusion.outcome) == ("issued", "positive")


def test_the_last_radios_of_a_site_can_be_ended(users, work):
    place = import_site_file(users.planner, site([transmitter("T", 170)], [receiver("R", 150)]))
    for name in "RT":
        application = empty_draft(users.planner, place)
        ask_to_end(users.planner, application, [radio(name)], "Closed")
        approve(users, work, application)
    assert not Assignment.objects.exists()


def test_a_renewal_is_judged_alone_and_never_undoes_another(rivals, tower, work):
    edit(rivals, "T", frequency_mhz=150)
    longer, shorter = (empty_draft(rivals.north, tower) for _ in range(2))
    ask_to_renew(rivals.north, longer, [radio("N")], NEXT_YEAR)
    ask_to_renew(rivals.north, shorter, [radio("N")], NEXT_YEAR - timedelta(days=100))
    approve(rivals, work, longer)
    run = longer.runs.get()
    assert (run.verdict, run.deciding_verdict) == ("incompatible", "compatible")
    assert radio("N").valid_until == NEXT_YEAR
    with pytest.raises(ConflictError):
        applications.submit(rivals.north, shorter)


@pytest.mark.slow
def test_one_application_is_filled_from_the_pages(rivals, tower, browser_of, work):
    application, south = draft(rivals.south, tower), browser_of("south")
    sender, station = radio("T"), radio("R").station
    for address, typed in (
        (f"/assignments/{sender.pk}/apply/change/", {f"{sender.pk}-power_dbw": "1 W"}),
        (f"/assignments/{sender.pk}/apply/renew/", {"valid_until": NEXT_YEAR}),
        (f"/stations/{station.pk}/apply/end/", {"reason": "Not needed"}),
    ):
        form = south.get(f"{address}?application={application.pk}").context["form"]
        assert south.post(address, as_posted(form) | typed).url == application.get_absolute_url()
    address = f"/proposals/{application.proposals.get(name='T').pk}"
    for page, typed in (("edit", {"feeder_loss_db": "3"}), ("antenna", {"h_m": "55"})):
        form = south.get(f"{address}/{page}/").context["form"]
        assert south.post(f"{address}/{page}/", as_posted(form) | typed).status_code == 302
    approve(rivals, work, application)
    sender = radio("T")
    assert (sender.power_dbw, sender.feeder_loss_db, sender.antenna.h_m) == (0, 3, 55)
    assert (sender.valid_until, radio("R").stage) == (NEXT_YEAR, "ended")
    assert application.altered_ids("added") == [radio("New").pk]
    assert "ended: Not needed" in south.get(application.get_absolute_url()).text


@pytest.mark.slow
def test_withdrawing_frees_what_a_change_has_reserved(rivals, tower, api_of, work):
    def on_the_air():
        return {t["frequency_mhz"] for t in site_snapshot(tower, "gost")["transmitters"]}

    application, south = empty_draft(rivals.south, tower), api_of("south")
    change(south, application, "T", frequency_mhz=438)
    applications.submit(rivals.south, application)
    work()
    conclusion = conclude(rivals, application)
    work()
    assert on_the_air() == {437.125, 438, 446.5}
    applications.assess_application(rivals.reviewer, application)
    with pytest.raises(PermissionDenied):
        withdraw_application(rivals.planner, application)
    answer = south.post(f"/api/v1/applications/{application.pk}/withdraw/", {"reason": "Too dear"})
    assert (answer.data["state"], answer.data["is_withdrawn"]) == ("rejected", True)
    conclusion.refresh_from_db()
    assert (conclusion.state, application.runs.first().state) == ("revoked", "cancelled")
    assert not Task.objects.filter(kind="run").exists()
    assert on_the_air() == {437.125, 446.5}
    with pytest.raises(ConflictError):
        applications.decide(rivals.reviewer, application, "approve", "Fine")


@pytest.mark.slow_unless(at_once=[True])
@pytest.mark.parametrize("at_once", [True, False])
def test_rivals_may_both_say_base_station(rivals, tower, work, at_once):
    def apply(user):
        return draft_of_a_station(user, tower, "Base station")["application"]

    first = apply(rivals.north)
    second = apply(rivals.south) if at_once else None
    approve(rivals, work, first)
    approve(rivals, work, second or apply(rivals.south))
    stations = Station.objects.filter(name="Base station")
    assert [len(station.radios) for station in stations] == [2, 2]
    assert len({station.transmitters[0].antenna for station in stations}) == 2


def test_an_antenna_outlives_only_the_applications_that_are_open(rivals, tower, work):
    application, free = draft(rivals.north, tower), tower.antenna_set.get(name="Free")
    applications.submit(rivals.north, application)
    with pytest.raises(ConflictError, match="in use"):
        delete_record(rivals.planner, free)
    withdraw_application(rivals.north, application)
    delete_record(rivals.planner, free)
    assert not tower.antenna_set.filter(name="Free").exists()
    kept = application.proposals.get().antenna
    assert (kept.name, kept.y_m) == ("Free", 30)


def test_an_edit_drops_what_it_supersedes_and_clears_a_cards_value(rivals, tower):
    card = Card(kind="transmitter", name="Base", isolator_db=30, spurious_attenuation_db=70)
    edit(rivals, "T", card=save_record(rivals.planner, card), spurious_attenuation_db=None)
    edit(rivals, "T", emission="16K0F3E", necessary_bandwidth_mhz=0.016)
    document = export_site(tower)
    wanted = ChangeRecord(
        "transmitters", "T", {"emission": "7K60FXE", "spurious_attenuation_db": None}
    )
    apply_edit(DocumentStore(document), wanted)
    with writing():
        apply_edit(RegisterStore(rivals.planner, tower), wanted)
    for entry in (document["transmitters"][0], radio("T").site_file_entry()):
        assert entry.keys().isdisjoint({"necessary_bandwidth_mhz", "spurious_attenuation_db"})
        assert entry["isolator_db"] == 30
