"""Applicants at work, comments, the second person, handovers and the archive."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assessments.actions import applications
from assessments.actions.applying import apply_proposal
from assessments.actions.colleagues import hand_over
from assessments.actions.conclusions import request_conclusion
from assessments.actions.jobs.tools import start_tool, tool_result
from assessments.models import Application, Conclusion, Issuer, Run, ToolRun
from assessments.ownership import require_own_changes
from assessments.snapshots import is_current, stored_result
from compute import InputError
from core.accounts.models import User
from core.errors import ConflictError
from core.organisations.models import Organisation
from core.records.actions import delete_record, save_record
from core.records.log import changes_for
from emcsite.cli import main
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.neighbours import neighbours
from sites.exporting.site_file import export_site
from sites.models import Assignment, Site, Station
from tests.support.rivals import SEARCH, SECRET, draft, draft_of_a_station, shared_tower

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture
def tower(rivals):
    return shared_tower(rivals)


@pytest.mark.slow
def test_an_applicant_goes_from_a_draft_to_its_own_assignment(rivals, tower, api_of, work):
    north = api_of("north")
    occupants = north.get(f"/api/v1/sites/{tower.pk}/occupants/").data
    assert [(o["name"], o["frequency_mhz"], bool(o["own_id"])) for o in occupants] == [
        ("T", 437.125, False),
        ("R", 150, False),
        ("N", 160, True),
    ]
    made = north.post(
        "/api/v1/applications/", {"site": tower.pk, "title": "A", "methods": ["gost"]}
    )
    assert (made.data["organisation"], made.data["applicant"]) == (
        rivals.north.organisation_id,
        "North Radio",
    )
    application = draft(rivals.north, tower, frequency_mhz=150)
    address = f"/api/v1/applications/{application.pk}/"
    assert api_of("north_colleague").get(address).status_code == 404
    [run] = north.post(f"{address}assess/").data
    work()
    assert north.get(run["url"]).data["application_verdict"] == "incompatible"
    order = {"assessment": run["id"], "request": {"transmitter": "New", **SEARCH}}
    job = north.post("/api/v1/tools/search/", order).data
    work()
    assert north.post(f"{job['url']}apply/", {}).status_code == 200
    assert north.post(f"{address}submit/").status_code == 200
    work()
    assert api_of("north_colleague").get(address).status_code == 200
    applications.decide(rivals.reviewer, application, "approve", "Fine")
    assert {a.name for a in Assignment.visible_to(rivals.north_colleague)} == {"N", "New"}
    assert {a.name for a in Assignment.visible_to(rivals.south)} == {"T", "R"}


@pytest.mark.slow
def test_a_station_is_applied_for_and_becomes_its_organisations(rivals, tower, api_of, work):
    parts, north = draft_of_a_station(rivals.north, tower, "Hill"), api_of("north")
    address = f"/api/v1/stations/{parts['station'].pk}/"
    assert north.put(address, north.get(address).json()).status_code == 200
    applications.submit(rivals.north, parts["application"])
    work()
    applications.decide(rivals.reviewer, parts["application"], "approve", "Fine")
    assert {station.name for station in Station.visible_to(rivals.north)} == {"Ours", "Hill"}
    for refused in (
        north.patch(address, {"name": "Renamed"}),
        north.post(f"{address}channels/", {"transmit_mhz": 166, "receive_mhz": 162}),
        north.post(f"{address}copy/", {}),
        north.delete(address),
    ):
        assert refused.status_code == 403


def test_importing_a_site_again_keeps_whose_its_radios_are(rivals, tower):
    document = export_site(tower)
    document["transmitters"][0]["power_dbw"] = 11
    assert import_site_file(rivals.planner, document) == tower
    held = {radio.name: radio for radio in Assignment.visible_to(rivals.south)}
    assert (held.keys(), held["T"].power_dbw) == ({"R", "T"}, 11)


def test_withholding_changes_no_result(rivals, tower, work):
    drafts = [draft(user, tower, frequency_mhz=150) for user in (rivals.north, rivals.planner)]
    [withheld], [whole] = (applications.assess_application(a.author, a) for a in drafts)
    work()
    withheld, whole = Run.objects.get(pk=withheld.pk), Run.objects.get(pk=whole.pk)
    assert SECRET in str(whole.site_file)
    assert SECRET not in str(withheld.site_file)
    assert [r.get("owner") for r in withheld.site_file["receivers"]] == [None, "North"]
    assert stored_result(withheld)["receivers"] == stored_result(whole)["receivers"]
    assert is_current(withheld)


def test_an_applicant_writes_nothing_of_the_register(rivals, tower, api_of):
    for record in (tower, tower.assignment_set.get(name="N"), tower.antenna_set.first()):
        for act in (save_record, delete_record):
            with pytest.raises(PermissionDenied):
                act(rivals.north, record)
    north, south = api_of("north"), rivals.south.organisation_id
    assert (
        north.post("/api/v1/assessments/", {"site": tower.pk, "method": "gost"}).status_code == 403
    )
    posing = {"site": tower.pk, "title": "A", "methods": ["gost"], "organisation": south}
    assert north.post("/api/v1/applications/", posing).status_code == 400


def test_a_proposal_cannot_name_a_rivals_card_or_station(rivals, tower):
    application, theirs = draft(rivals.north, tower), tower.assignment_set.get(name="R")
    card = Card(kind="transmitter", name="Theirs", organisation=rivals.south.organisation)
    for column, value in (("card", save_record(rivals.planner, card)), ("station", theirs.station)):
        proposal = application.proposals.get()
        setattr(proposal, column, value)
        with pytest.raises(ValidationError, match="no such record"):
            applications.save_proposal(rivals.north, proposal)


def test_a_transmitter_cannot_hide_in_a_rivals_simplex_group(rivals, tower):
    application = draft(rivals.north, tower, frequency_mhz=150, simplex_group="pair")
    with pytest.raises(ConflictError, match="simplex"):
        applications.submit(rivals.north, application)


def test_a_neighbours_bad_record_does_not_name_its_owner(rivals, tower):
    Assignment.objects.filter(name="Next").update(frequency_mhz=-1)
    for user, is_named in ((rivals.north, False), (rivals.planner, True)):
        with pytest.raises(InputError, match="Beside") as refusal:
            applications.assess_application(user, draft(user, tower))
        assert (SECRET in str(refusal.value)) == is_named


@pytest.mark.parametrize(
    ("change", "is_own"),
    [
        ({"list": "transmitters", "id": "New"}, True),
        ({"list": "receivers", "id": "N"}, True),
        ({"list": "receivers", "id": "R"}, False),
        ({"list": "transmitters", "id": "Copy", "copy_of": "New"}, True),
        ({"list": "transmitters", "id": "Copy", "copy_of": "T"}, False),
        ({"list": "antennas", "id": "N antenna"}, True),
        ({"list": "antennas", "id": "R antenna"}, False),
        ({"list": "antennas", "id": "Second", "copy_of": "R antenna"}, True),
        ({"list": "isolations", "id": ["Free", "R antenna"]}, True),
        ({"list": "isolations", "id": ["T antenna", "R antenna"]}, False),
    ],
)
def test_whose_equipment_a_change_concerns(rivals, tower, change, is_own):
    application, changes = draft(rivals.north, tower), [change | {"set": {}}]
    require_own_changes(rivals.planner, application, changes)
    if is_own:
        require_own_changes(rivals.north, application, changes)
    else:
        with pytest.raises(PermissionDenied):
            require_own_changes(rivals.north, application, changes)


def test_an_applicant_cannot_retune_a_rival(rivals, tower, work, browser_of):
    application = draft(rivals.north, tower)
    [run] = applications.assess_application(rivals.north, application)
    band = {"from_mhz": 438, "to_mhz": 438.05, "step_khz": 25}
    job = start_tool(rivals.north, "search", run, {"transmitter": "T", **band})
    work()
    job = ToolRun.objects.get(pk=job.pk)
    assert tool_result(job)["best"]
    assert "Only the authority" in browser_of("north").get(job.get_absolute_url()).text
    with pytest.raises(PermissionDenied, match="T, which is not only yours"):
        apply_proposal(rivals.north, job, 0)
    application.amendments = tool_result(job)["best"][:1]
    with pytest.raises(PermissionDenied):
        applications.save_application(rivals.north, application)


def test_comments_go_both_ways(rivals, tower, browser_of, api_of):
    application = draft(rivals.north, tower)
    applications.submit(rivals.north, application)
    page, order = application.get_absolute_url(), {"application": application.pk}
    browser_of("reviewer").post(f"{page}comment/", {"text": "Which <b>mast</b>?"})
    assert api_of("north").post("/api/v1/comments/", order | {"text": "East"}).status_code == 201
    for name, text, status in (("south", "Hi", 400), ("viewer", "Hi", 403), ("north", " ", 400)):
        assert api_of(name).post("/api/v1/comments/", order | {"text": text}).status_code == status
    assert "Which &lt;b&gt;mast&lt;/b&gt;?" in browser_of("north_colleague").get(page).text
    listed = api_of("reviewer").get("/api/v1/comments/").data["results"]
    assert [comment["author"] for comment in listed] == ["reviewer", "north"]
    assert changes_for(rivals.north).filter(record_type="comment").count() == 2


def test_the_reviewer_must_not_be_the_author(rivals, tower, work, api_of, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    application = draft(rivals.reviewer, tower)
    applications.submit(rivals.reviewer, application)
    work()
    api_of("administrator").patch("/api/v1/issuer/current/", {"needs_second_person": True})
    # Handing it over does not make its writer another person.
    for _ in ("as the author", "as an earlier author"):
        with pytest.raises(PermissionDenied, match="another reviewer"):
            applications.decide(rivals.reviewer, application, "approve", "Fine")
        with pytest.raises(PermissionDenied, match="another reviewer"):
            request_conclusion(rivals.reviewer, Conclusion(run=application.runs.get()))
        hand_over(rivals.administrator, rivals.reviewer, rivals.planner)
    Issuer.objects.update(needs_second_person=False)
    applications.decide(rivals.reviewer, application, "approve", "Fine")


def test_a_leavers_drafts_go_to_a_colleague(rivals, tower, browser_of, api_of):
    application, heir = draft(rivals.north, tower), rivals.north_colleague
    User.objects.filter(pk=rivals.north.pk).update(is_active=False)
    for unfit in (rivals.south, rivals.viewer, rivals.north):
        order = {"leaver": rivals.north.pk, "successor": unfit.pk}
        assert api_of("administrator").post("/api/v1/handovers/", order).status_code == 400
    browser_of("administrator").post(f"/users/{rivals.north.pk}/hand-over/", {"successor": heir.pk})
    assert list(Application.visible_to(heir)) == [application]
    assert not Application.visible_to(rivals.administrator)
    history = changes_for(heir).order_by("id").values_list("record_type", "action")
    assert list(history) == [
        ("application", "created"),
        ("proposal", "created"),
        ("application", "updated"),
    ]
    applications.submit(heir, application)


def test_an_archived_site_takes_no_applications_and_still_counts(rivals, tower, browser_of):
    application, planner = draft(rivals.north, tower), browser_of("planner")
    assert "still count" in planner.get(f"/sites/{tower.pk}/archive/").text
    planner.post(f"/sites/{tower.pk}/archive/", {"is_archived": True})
    assert tower.name not in planner.get("/sites/").text
    assert tower.name in planner.get("/sites/?archived").text
    with pytest.raises(ConflictError, match="archived"):
        draft(rivals.south, tower)
    with pytest.raises(ConflictError, match="archived"):
        applications.submit(rivals.north, application)
    assert [near.site for near in neighbours(Site.objects.get(name="Beside"))] == [tower]
    planner.post(f"/sites/{tower.pk}/archive/", {"is_archived": False})
    applications.submit(rivals.north, application)


def test_an_administrator_manages_organisations(rivals, tower, browser_of, api_of):
    browser, api = browser_of("administrator"), api_of("administrator")
    made = browser.post("/organisations/new/", {"name": "Схід  Зв'язок"}, follow=True)
    assert made.status_code == 200
    assert api.post("/api/v1/organisations/", {"name": "схід зв'язок"}).status_code == 400
    lone = {"username": "lone", "role": "applicant"}
    assert api.post("/api/v1/users/", lone).data["errors"][0]["path"] == "organisation"
    applications.assess_application(rivals.south, draft(rivals.south, tower, "Unsent"))
    refused = api.delete(f"/api/v1/organisations/{rivals.south.organisation_id}/")
    assert (refused.status_code, "Unsent" in refused.text) == (409, False)
    east = Organisation.objects.get(name="Схід Зв'язок")
    assert api.delete(f"/api/v1/organisations/{east.pk}/").status_code == 204


@pytest.mark.slow
def test_the_token_command_makes_an_applicant_and_its_organisation(rivals, capsys):
    def token(user, *more):
        return main(["token", user, "--role", "applicant", *more])

    assert token("east", "--organisation", "East") == 0
    assert token("east2", "--organisation", " east ") == 0
    assert User.objects.filter(organisation__name="East", role="applicant").count() == 2
    assert token("east", "--organisation", "West") == 2
    assert token("west") == token("west", "--organisation", " ") == 2
    assert Organisation.objects.count() == 3
