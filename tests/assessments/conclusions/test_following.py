"""A positive conclusion is valid only while the register has what it was issued for."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from assessments.actions import applications, conclusions
from assessments.actions.jobs.runs import assess_site
from assessments.conclusions.coverage import cover_earlier_conclusions
from assessments.conclusions.status import status_of_token
from assessments.models import Application, Conclusion, Coverage
from assessments.reserved import reserving_applications
from core.errors import ConflictError
from core.records.actions import delete_record, save_record
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.actions.stages import end_assignments, lapse_due, renew_assignments
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, Isolation, Site
from tests.support.competing import CLEAR_MHZ, concluded, ordered, registered_site, submitted

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def application(rivals):
    return submitted(rivals.north, registered_site(rivals), "transmitter", CLEAR_MHZ)


@pytest.fixture
def approved(users, application):
    applications.decide(users.reviewer, application, "approve")
    return application


@pytest.fixture
def of_site(users, work):
    run = assess_site(users.planner, registered_site(users), "gost")
    work()
    conclusion = conclusions.request_conclusion(users.reviewer, Conclusion(run=run, language="en"))
    work()
    conclusion.refresh_from_db()
    assert conclusion.outcome != "negative"
    return conclusion


def radio(name="New"):
    return Assignment.objects.get(name=name)


def edit(users, record, **values):
    record.take(values)
    return save_record(users.planner, record)


def standing(conclusion):
    found = status_of_token(conclusion.token)
    return found.status, found.cause


def import_with_more_power(users):
    document = export_site(Site.objects.get())
    document["transmitters"][-1]["power_dbw"] = 30
    import_site_file(users.planner, document)


ROADS = {
    "form": (lambda users: edit(users, radio(), power_dbw=30), "changed"),
    "import": (import_with_more_power, "changed"),
    "antenna": (lambda users: edit(users, radio().antenna, h_m=40), "antenna_changed"),
    "moved": (lambda users: edit(users, Site.objects.get(), latitude_deg=51), "site_changed"),
    "archived": (lambda users: edit(users, Site.objects.get(), is_archived=True), "archived"),
    "deleted": (lambda users: delete_record(users.planner, radio()), "deleted"),
    "ended": (lambda users: end_assignments(users.planner, [radio()], "Sold"), "ended"),
}


@pytest.mark.slow_unless(road=["form", "deleted"])
@pytest.mark.parametrize("road", ROADS)
def test_each_road_takes_its_force_and_bars_another(users, approved, road):
    conclusion = concluded(users, approved)
    act, cause = ROADS[road]
    act(users)
    assert standing(conclusion) == ("revoked", cause)
    conclusion.refresh_from_db()
    assert conclusion.state == ("superseded" if "changed" in cause else "revoked")
    with pytest.raises(ConflictError, match="contradict the register"):
        ordered(users, approved)


def test_one_issued_before_the_approval_outlasts_it_and_then_follows(users, application):
    conclusion = concluded(users, application)
    applications.decide(users.reviewer, application, "approve")
    assert standing(conclusion) == ("valid", None)
    assert radio().conclusion == conclusion
    edit(users, radio(), frequency_mhz=166)
    assert standing(conclusion) == ("revoked", "changed")


def test_one_that_is_overtaken_before_the_approval_reserves_nothing(users, application):
    conclusion = concluded(users, application)
    edit(users, Site.objects.get(), longitude_deg=31)
    assert standing(conclusion) == ("revoked", "site_changed")
    assert not reserving_applications().exists()


def test_labels_terms_and_neighbours_leave_it_valid(rivals, approved):
    conclusion = concluded(rivals, approved)
    edit(rivals, radio(), name="Renamed", owner="North", external_id="7", licence_number="L-1")
    edit(rivals, radio("Renamed").antenna, name="Pole")
    edit(rivals, Site.objects.get(), name="Hill", address="1 High Street")
    renew_assignments(rivals.planner, [radio("Renamed")], timezone.localdate())
    later = submitted(rivals.south, approved.site, "transmitter", 460, name="Later")
    applications.decide(rivals.reviewer, later, "approve")
    end_assignments(rivals.planner, [radio("T")], "Sold")
    assert standing(conclusion) == ("valid", None)


def test_an_approved_application_gets_its_conclusion_after_the_site_has_changed(users, approved):
    edit(users, radio("T"), power_dbw=13)
    edit(users, radio(), name="Renamed")
    conclusion = concluded(users, approved)
    assert standing(conclusion) == ("valid", None)
    assert radio("Renamed").conclusion == conclusion


def test_a_change_while_it_waits_to_be_signed_stops_it(users, approved, work):
    conclusion = ordered(users, approved)
    edit(users, radio(), power_dbw=30)
    work()
    conclusion.refresh_from_db()
    assert (conclusion.state, conclusion.serial) == ("failed", None)


def test_a_lapse_counts_before_it_is_recorded(users, approved):
    conclusion, today = concluded(users, approved), timezone.localdate()
    Assignment.objects.filter(name="New").update(valid_until=today - timedelta(days=3))
    for _recorded in (False, True):
        assert standing(conclusion) == ("revoked", "lapsed")
        assert status_of_token(conclusion.token).since == today - timedelta(days=2)
        lapse_due()
    assert Conclusion.objects.get().state == "revoked"


def test_verification_tells_the_assignments_of_a_site_apart(users, of_site, client):
    end_assignments(users.planner, [radio("T")], "A private reason")
    answer = client.post("/api/v1/verification/", {"token": of_site.token}, "application/json")
    today = str(timezone.localdate())
    assert [answer.json()[key] for key in ("status", "cause", "since")] == [
        *("revoked", "ended", today)
    ]
    assert answer.json()["assignments"] == [
        {"kind": "transmitter", "name": "T", "holds": False, "cause": "ended", "since": today},
        {"kind": "receiver", "name": "R", "holds": True, "cause": None, "since": None},
    ]
    page = client.get(reverse("verify-link", args=[of_site.token])).text
    assert "In force only in part" in page
    assert "A private reason" not in page

    conclusions.revoke(users.reviewer, of_site, "The rest goes too")
    assert not any(each.holds for each in status_of_token(of_site.token).assignments)


@pytest.mark.parametrize(("isolation_db", "status"), [(60, "valid"), (20, "revoked")])
def test_only_a_lower_isolation_contradicts_it(users, of_site, isolation_db, status):
    edit(users, Isolation.objects.get(), isolation_db=isolation_db)
    assert standing(of_site)[0] == status


@pytest.mark.slow
def test_a_card_names_its_users_and_takes_their_conclusions_along(rivals, application, browser_of):
    card = save_record(rivals.planner, Card(kind="antenna", name="Whip", gain_dbi=0))
    edit(rivals, Antenna.with_proposed.get(name="New mast"), card=card, gain_dbi=None)
    applications.decide(rivals.reviewer, application, "approve")
    conclusion, planner = concluded(rivals, application), browser_of("planner")
    for route in ("card", "card-edit"):
        page = planner.get(reverse(route, args=[card.pk])).text
        assert all(words in page for words in ("New (Tower)", str(conclusion)))
    assert "Tower" not in browser_of("south").get(card.get_absolute_url()).text

    edit(rivals, card, notes="A label")
    assert standing(conclusion) == ("valid", None)
    edit(rivals, card, gain_dbi=9)
    assert standing(conclusion) == ("revoked", "antenna_changed")
    history = planner.get(reverse("changes"), {"scope": application.site.log_scope})
    assert [r.change.label for r in history.context["rows"]][:1] == ["Whip"]


@pytest.mark.slow
def test_edits_name_the_conclusion_beforehand(users, approved, browser_of, api_of):
    conclusion, planner, ours = concluded(users, approved), browser_of("planner"), radio()
    for route, pk in (
        *(("assignment-edit", ours.pk), ("assignment-delete", ours.pk)),
        *(("antenna-edit", ours.antenna_id), ("site-edit", ours.site_id)),
        *(("site", ours.site_id), ("site-archive", ours.site_id)),
    ):
        assert str(conclusion) in planner.get(reverse(route, args=[pk])).text, route
    assert str(conclusion) not in planner.get(reverse("assignment-edit", args=[radio("T").pk])).text
    for touched, count in ((ours, 1), (radio("T"), 0)):
        found = api_of("planner").get(f"/api/v1/conclusions/?touched_by=assignment:{touched.pk}")
        assert len(found.json()["results"]) == count


def test_a_conclusion_of_an_earlier_release_stands_and_follows_from_then_on(users, approved):
    conclusion = concluded(users, approved)
    Coverage.objects.all().delete()
    edit(users, radio(), name="Renamed")
    cover_earlier_conclusions()
    assert standing(conclusion) == ("valid", None)
    edit(users, radio("Renamed"), power_dbw=30)
    assert standing(conclusion) == ("revoked", "changed")


@pytest.mark.slow
def test_an_approval_of_an_earlier_release_is_compared_with_its_snapshot(users, approved):
    Coverage.objects.all().delete()
    edit(users, radio("T"), power_dbw=13)
    concluded(users, approved)
    edit(users, radio(), power_dbw=30)
    with pytest.raises(ConflictError, match="contradict the register"):
        ordered(users, approved)


@pytest.mark.slow
def test_an_approved_change_supersedes_it_and_an_approved_end_ends_the_next(
    rivals, approved, api_of, work
):
    def applied_for(resource, **body):
        draft = Application(site=approved.site, title=resource, methods=["gost"])
        applications.save_application(rivals.north, draft)
        answer = api_of("north").post(f"/api/v1/{resource}/", {"application": draft.pk, **body})
        assert answer.status_code == 201, answer.text
        applications.submit(rivals.north, draft)
        work()
        return draft

    first = concluded(rivals, approved)
    change = applied_for("proposals", replaces=radio().pk, power_dbw=7)
    second = concluded(rivals, change)
    assert standing(first) == standing(second) == ("valid", None)
    applications.decide(rivals.reviewer, change, "approve")
    assert (standing(first), standing(second)) == (("revoked", "changed"), ("valid", None))
    assert Conclusion.objects.get(pk=first.pk).superseded_by == second == radio().conclusion

    ending = applied_for("endings", assignment=radio().pk, reason="Sold")
    applications.decide(rivals.reviewer, ending, "approve")
    assert standing(second) == ("revoked", "ended")
    assert concluded(rivals, ending).outcome == "positive"
