"""A conclusion in force reserves its assignments, and none is signed for a site that changed."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions import applications, conclusions
from assessments.actions.jobs.runs import assess_site
from assessments.conclusions import tasks
from assessments.models import Application, Conclusion, Outcome
from assessments.snapshots import application_snapshot, is_current, site_snapshot
from compute import parse_site
from compute.assessment import METHODS
from core.errors import ConflictError
from tests.support.builders import result_of
from tests.support.competing import (
    CHANNEL_MHZ,
    CLEAR_MHZ,
    concluded,
    ordered,
    reassessed,
    registered_site,
    submitted,
)
from tests.support.rivals import SECRET


@pytest.fixture(autouse=True)
def unsigned_files(settings, tmp_path_factory, monkeypatch):
    """Rendering takes seconds, and these tests never read the file."""
    settings.DATA_DIR = tmp_path_factory.getbasetemp() / "reserving"
    monkeypatch.setattr("assessments.conclusions.pdf.document.conclusion_pdf", lambda *_: b"%PDF")


@pytest.fixture
def tower(rivals):
    return registered_site(rivals)


@pytest.fixture
def south(rivals, tower):
    return submitted(rivals.south, tower, "receiver")


@pytest.fixture
def north(rivals, tower):
    return submitted(rivals.north, tower, "transmitter")


def frequencies(document, key="receivers"):
    return sorted(radio["frequency_mhz"] for radio in document[key])


def amend(application, *changes):
    amendment = {"changes": list(changes), "note": {"code": "", "text": "", "values": {}}}
    Application.objects.filter(pk=application.pk).update(amendments=[amendment])
    application.refresh_from_db()


def test_the_second_of_two_rivals_gets_no_positive_conclusion(
    rivals, south, north, api_of, browser_of
):
    assert [a.runs.get().application_verdict for a in (south, north)] == ["compatible"] * 2
    concluded(rivals, south)
    api, terms = api_of("reviewer"), {"outcome": "positive", "language": "en"}
    stale = north.runs.get().pk
    assert api.post(f"/api/v1/assessments/{stale}/conclusion/", terms).status_code == 409
    approval = api.post(f"/api/v1/applications/{north.pk}/decide/", {"decision": "approve"})
    assert approval.status_code == 409
    assert "Assess it again" in browser_of("reviewer").get(f"/applications/{north.pk}/decide/").text
    run = reassessed(rivals, north)
    assert run.application_verdict == "incompatible"
    assert api.post(f"/api/v1/assessments/{run.pk}/conclusion/", terms).status_code == 400


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kinds", [("receiver", "transmitter"), ("transmitter", "receiver")])
def test_assignments_are_reserved_at_a_neighbour_by_each_method(rivals, tower, method, kinds):
    concluded(rivals, submitted(rivals.south, tower, kinds[0]))
    beside = registered_site(rivals, "Beside", 50.004)
    later = submitted(rivals.north, beside, kinds[1], methods=[method])
    assert later.runs.get().application_verdict == "incompatible"


@pytest.mark.slow_unless(outcome=["positive", "negative"])
@pytest.mark.parametrize("outcome", Outcome.values)
def test_each_outcome_but_the_negative_reserves_in_a_site_run(rivals, tower, south, outcome):
    today = timezone.localdate()
    concluded(rivals, south, outcome=outcome, conditions="By day", valid_until=today)
    reserved = [] if outcome == "negative" else [CHANNEL_MHZ]
    document = assess_site(rivals.planner, tower, "gost").site_file
    assert frequencies(document) == [150, *reserved]
    assert not any("status" in radio for radio in document["receivers"])


@pytest.mark.slow_unless(ending=["revoked"])
@pytest.mark.parametrize("ending", ["revoked", "superseded", "expired"])
def test_the_end_of_a_conclusion_frees_its_assignments(rivals, south, north, ending):
    conclusion = concluded(rivals, south)
    assert not is_current(north.runs.get())
    if ending == "revoked":
        conclusions.revoke(rivals.reviewer, conclusion, "Not built")
    elif ending == "superseded":
        concluded(rivals, south, outcome="negative", supersedes=conclusion, superseding_reason="No")
    else:
        Conclusion.objects.update(valid_until=timezone.localdate() - timedelta(days=1))
    assert is_current(north.runs.get())


def test_a_draft_conclusion_reserves_nothing(rivals, south, north, work):
    ordered(rivals, south, is_draft=True)
    work()
    assert is_current(north.runs.get())


def test_the_holder_does_not_meet_itself_before_or_after_its_approval(rivals, tower, south):
    concluded(rivals, south)
    assert is_current(south.runs.get())
    applications.decide(rivals.reviewer, south, "approve")
    assert is_current(south.runs.get())
    assert frequencies(site_snapshot(tower, "gost")) == [150, CHANNEL_MHZ]


@pytest.mark.parametrize("decision", ["return", "reject"])
def test_a_holder_is_not_sent_back_or_edited_under_its_conclusion(rivals, south, decision):
    concluded(rivals, south)
    with pytest.raises(ConflictError, match="Revoke its positive conclusion"):
        applications.decide(rivals.reviewer, south, decision, "No")
    with pytest.raises(ConflictError, match="Only a draft"):
        applications.save_proposal(rivals.south, south.proposals.get())


@pytest.mark.slow
def test_rivals_with_the_same_names_and_simplex_group_stay_apart(rivals, tower):
    concluded(rivals, submitted(rivals.south, tower, "receiver", simplex_group="Base"))
    same_kind = submitted(rivals.north, tower, "receiver", CLEAR_MHZ)
    assert frequencies(same_kind.runs.get().site_file) == [150, CLEAR_MHZ, CHANNEL_MHZ]
    same_group = submitted(rivals.north, tower, "transmitter", simplex_group="Base")
    assert same_group.runs.get().application_verdict == "incompatible"


def test_a_reserved_name_cannot_be_taken_to_stop_an_assessment(rivals, tower, south):
    concluded(rivals, south)
    name = f"Reserved RX 1 (application {south.pk})"
    later = submitted(rivals.north, tower, "receiver", CLEAR_MHZ, name=name)
    assert len({radio["id"] for radio in later.runs.get().site_file["receivers"]}) == 3


def test_an_applicant_learns_no_name_of_the_holder(rivals, tower, api_of, browser_of):
    cavity = {"kind": "measured", "name": SECRET, "points": [[100, 1], [500, 1]]}
    hidden = {"owner": SECRET, "simplex_group": SECRET, "external_id": SECRET, "filters": [cavity]}
    concluded(rivals, submitted(rivals.south, tower, "receiver", name=SECRET, **hidden))
    run = submitted(rivals.north, tower, "transmitter").runs.get()
    assert CHANNEL_MHZ in frequencies(run.site_file)
    assert SECRET not in json.dumps(run.site_file)
    result = api_of("north").get(f"/api/v1/assessments/{run.pk}/result/")
    for answer in (result, browser_of("north").get(run.get_absolute_url())):
        assert "Reserved RX 1" in answer.text
        assert SECRET not in answer.text


def test_a_retuned_radio_holds_both_its_frequencies(rivals, tower, south, north):
    concluded(rivals, south)
    gone = {"list": "receivers", "id": "Gone", "set": {"frequency_mhz": 140}}
    amend(south, gone, {"list": "receivers", "id": "R", "set": {"frequency_mhz": 152}})
    assert frequencies(application_snapshot(north, "gost")) == [150, 152, CHANNEL_MHZ]


def test_a_promised_filter_is_not_yet_credited_to_others(rivals, tower, south):
    concluded(rivals, south)
    before = site_snapshot(tower, "gost")
    cavity = {"kind": "measured", "points": [[100, 60], [150, 1], [500, 60]]}
    amend(south, {"list": "receivers", "id": "R", "set": {"filters": [cavity]}})
    assert site_snapshot(tower, "gost") == before


def test_a_turned_antenna_counts_both_ways_and_does_not_harm_itself(rivals, tower, south):
    concluded(rivals, south)
    amend(south, {"list": "antennas", "id": "T antenna", "set": {"azimuth_deg": 90}})
    document = site_snapshot(tower, "gost")
    antennas = {antenna.id: antenna for antenna in parse_site(document).antennas}
    assert [antennas[t["antenna"]].azimuth_deg == 90 for t in document["transmitters"]] == [
        False,
        True,
    ]
    assert result_of(document)["verdict"] == "compatible"


@pytest.mark.slow
def test_of_two_rivals_conclusions_in_the_queue_only_the_first_is_issued(
    rivals, south, north, work, api_of, browser_of
):
    first, second = ordered(rivals, south), ordered(rivals, north)
    work()
    api = api_of("reviewer")
    first, second = (api.get(f"/api/v1/conclusions/{c.pk}/").json() for c in (first, second))
    assert (first["state"], second["state"], second["number"]) == ("issued", "failed", "")
    assert "another conclusion reserved" in second["error"]
    assert "another conclusion reserved" in browser_of("north").get(north.get_absolute_url()).text


@pytest.mark.parametrize("is_approved", [False, True])
def test_a_change_during_the_signing_stops_the_conclusion(
    rivals, tower, south, work, monkeypatch, is_approved
):
    if is_approved:
        applications.decide(rivals.reviewer, south, "approve")
    conclusion, prepare = ordered(rivals, south), tasks._prepare

    def prepared_while_the_site_changes(*arguments):
        prepared = prepare(*arguments)
        # Once it is approved, only its own radios count.
        name = south.proposals.get().name if is_approved else "T"
        tower.assignment_set.filter(name=name).update(frequency_mhz=CHANNEL_MHZ + 1)
        return prepared

    monkeypatch.setattr(tasks, "_prepare", prepared_while_the_site_changes)
    work()
    conclusion.refresh_from_db()
    assert (conclusion.state, conclusion.serial, conclusion.pdf) == ("failed", None, None)
    why = "contradict the register" if is_approved else "the site or a neighbour changed"
    assert why in conclusion.error


def test_a_sites_own_conclusion_is_checked_again_too(rivals, tower, work):
    run = assess_site(rivals.planner, tower, "gost")
    work()
    conclusion = conclusions.request_conclusion(rivals.reviewer, Conclusion(run=run, language="en"))
    registered_site(rivals, "Beside", 50.004)
    work()
    conclusion.refresh_from_db()
    assert "the site or a neighbour changed" in conclusion.error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("decision", "state", "error"), [("return", "failed", "was returned"), ("reject", "issued", "")]
)
def test_a_waiting_negative_conclusion_outlives_a_rejection_but_no_return(
    rivals, south, work, decision, state, error
):
    conclusion = ordered(rivals, south, outcome="negative")
    applications.decide(rivals.reviewer, south, decision, "No")
    work()
    conclusion.refresh_from_db()
    assert conclusion.state == state
    assert error in conclusion.error


def test_an_application_edited_meanwhile_gets_no_conclusion_on_its_old_data(rivals, south, work):
    conclusion = ordered(rivals, south, outcome="negative")
    applications.decide(rivals.reviewer, south, "return", "Retune")
    proposal = south.proposals.get()
    proposal.frequency_mhz = CLEAR_MHZ
    applications.save_proposal(rivals.south, proposal)
    applications.submit(rivals.south, south)
    work()
    conclusion.refresh_from_db()
    assert "was changed or assessed again" in conclusion.error


@pytest.mark.slow
def test_a_change_that_only_the_second_method_sees_stops_the_conclusion(rivals, tower, work):
    tower.planning_radius_km = 10
    tower.save()
    far = registered_site(rivals, "Far", 50.05)
    application = submitted(rivals.south, tower, "receiver", methods=["gost", "course"])
    conclusion = ordered(rivals, application, outcome="field_tests", reason="To be measured")
    far.assignment_set.filter(name="T").update(power_dbw=30)
    work()
    conclusion.refresh_from_db()
    assert "the site or a neighbour changed" in conclusion.error
    with pytest.raises(ConflictError, match="has changed"):
        ordered(rivals, application, outcome="negative")
