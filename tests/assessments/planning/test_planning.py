import pytest
from django.urls import reverse
from django.utils import translation

from assessments.actions import applications
from assessments.actions.applying import apply_proposal
from assessments.actions.jobs.runs import start_run
from assessments.actions.jobs.tools import start_tool, tool_result
from assessments.forms.separation import SeparationForm
from assessments.models import Application, ToolRun
from assessments.snapshots import site_snapshot, stored_site
from core.errors import ConflictError
from core.records.actions import save_record
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.models import Assignment, FrequencyRange
from tests.support.builders import curve, example, receiver, site, transmitter

BAND = {"transmitter": "Paging TX", "from_mhz": 150, "to_mhz": 170, "step_khz": 100}


@pytest.fixture
def used(users, work):
    def tool(name, run, request):
        job = start_tool(users.planner, name, run, request)
        work()
        return ToolRun.objects.get(pk=job.pk)

    return tool


@pytest.fixture
def run(users, roof, work):
    applications.assess_application(users.planner, roof)
    work()
    return roof.runs.get()


def verdict_after(users, work, job, number=0):
    application = apply_proposal(users.planner, job, number)
    work()
    return application.runs.first().application_verdict


def test_a_found_channel_applies_to_the_draft_once(users, roof, run, used, work):
    job = used("search", run, BAND)
    assert verdict_after(users, work, job) == "compatible"
    assert roof.proposals.get().frequency_mhz == tool_result(job)["best"][0]["frequency_mhz"]
    with pytest.raises(ConflictError, match="has changed"):
        apply_proposal(users.planner, job, 1)


def test_a_channel_set_becomes_proposals(users, roof, run, used, work):
    job = used("channel_set", run, BAND | {"count": 3})
    assert verdict_after(users, work, job) == "compatible"
    proposed = sorted(roof.proposals.values_list("frequency_mhz", flat=True))
    assert proposed == sorted(tool_result(job)["proposal"]["frequencies_mhz"])


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["retune", "filter", "power", "isolation", "move"])
def test_each_kind_of_remedy_reaches_the_register_only_on_approval(
    users, assessed, used, work, kind
):
    narrow = {"response": curve((3, 2), (60, 16))}
    victim = receiver("R", 150, blocking_range_db=90, preselector=narrow)
    document = site([transmitter("T", 150.9, power_dbw=-4)], [victim], isolation_db=None)
    document["antennas"][1]["x_m"] = 25
    job = used("remedies", assessed(document), {"proposals": 50})
    number = [remedy["kind"] for remedy in tool_result(job)["remedies"]].index(kind)
    application = apply_proposal(users.planner, job, number)
    assert export_site(application.site)["transmitters"] == document["transmitters"]
    applications.submit(users.planner, application)
    work()
    [tried] = applications.latest_runs(application)
    assert tried.verdict == "compatible"
    applications.decide(users.reviewer, application, "approve")
    registered = assessed(export_site(application.site))
    assert registered.verdict == "compatible"
    assert stored_site(registered).antennas == stored_site(tried).antennas


def test_a_change_to_a_deleted_radio_is_a_plain_refusal(users, assessed, used, browser_of):
    document = site([transmitter("T", 160, power_dbw=23)], [receiver("R", 150)])
    job = used("remedies", assessed(document), {"proposals": 50})
    number = [remedy["kind"] for remedy in tool_result(job)["remedies"]].index("power")
    application, planner = apply_proposal(users.planner, job, number), browser_of("planner")
    Assignment.objects.filter(name="T").delete()
    assert "Lower the power of T" in planner.get(application.get_absolute_url()).text
    assert "not at this site" in planner.post(f"/applications/{application.pk}/assess/").text
    planner.post(f"/applications/{application.pk}/unamend/")
    assert Application.objects.get().amendments == []


@pytest.mark.slow
@pytest.mark.parametrize("method", ["gost", "course", "group"])
@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("search", {}, "Clear channels"),
        ("channel_set", {"count": 2, "spacing_step_mhz": "200 kHz"}, "and its copies"),
        ("remedies", {"effort": "quick"}, "cure"),
        (
            "suspects",
            {"frequency_mhz": "163,85", "bandwidth_mhz": "12.5 kHz"},
            "2×Paging TX − Utility TX",
        ),
    ],
)
def test_each_tool_has_a_page(assessed, browser_of, work, method, name, typed, words):
    planner, run = browser_of("planner"), assessed(example("roof"), method)
    band = {"transmitter": "Paging TX", "from_mhz": "150", "to_mhz": "170", "step_mhz": "100 kHz"}
    started = planner.post(
        f"/assessments/{run.pk}/tools/{name}/", {**band, "max_order": 5, **typed}
    )
    assert "Queued" in planner.get(started.url).text
    work()
    assert words in planner.get(started.url).text


def test_the_separation_of_two_cards_is_the_same_by_page_and_api(browser_of, api_of, work):
    cards = {f"{c.kind}_card": c.pk for c in Card.objects.filter(name="Analogue land mobile")}
    heights = {"transmitter_height_m": 20, "receiver_height_m": 20}
    planner, api = browser_of("planner"), api_of("planner")
    typed = planner.get("/separation/").context["form"]
    defaults = {field.name: field.value() for field in typed if field.value() is not None}
    page = planner.post("/separation/", defaults | cards | heights | {"frequency_mhz": "152"}).url
    job = api.post(
        "/api/v1/tools/separation/", {**cards, "frequency_mhz": 152, "request": heights}
    ).json()
    work()
    distance_km = api.get(f"{job['url']}result/").json()["coordination_distance_km"]
    assert f"{distance_km:.2f} km" in planner.get(page).text
    assert 30 < distance_km < 150


def test_a_search_through_the_api(run, api_of, work):
    api = api_of("planner")
    refused = api.post(
        "/api/v1/tools/search/", {"assessment": run.pk, "request": BAND | {"transmitter": "X"}}
    )
    assert refused.json()["errors"][0]["path"] == "request.transmitter"
    order = {"assessment": run.pk, "request": BAND}
    assert api_of("colleague").post("/api/v1/tools/search/", order).status_code == 400
    url = api.post("/api/v1/tools/search/", order).json()["url"]
    work()
    assert api_of("colleague").get(f"{url}result/").status_code == 404
    assert len(api.get(f"{url}result/").json()["channels"]) == 201
    assert api.post(f"{url}apply/", {"proposal": 0}).json()["state"] == "draft"


def blocked_site():
    narrow = {"response": curve((3, 2), (60, 16))}
    victim = receiver("R", 150, blocking_range_db=90, preselector=narrow)
    return site([transmitter("T", 150.9, power_dbw=-4)], [victim], isolation_db=44)


def applied_remedy(users, job, kind):
    number = [remedy["kind"] for remedy in tool_result(job)["remedies"]].index(kind)
    return apply_proposal(users.planner, job, number)


def test_a_filter_fitted_meanwhile_outlives_the_approval(users, assessed, used, work):
    job = used("remedies", assessed(blocked_site()), {"proposals": 50})
    application = applied_remedy(users, job, "filter")
    radio = Assignment.objects.get(name=application.amendments[0]["changes"][0]["id"])
    radio.filters = [{"kind": "measured", "points": [[1, 0.1], [9000, 0.1]]}]
    save_record(users.colleague, radio)
    applications.submit(users.planner, application)
    work()
    applications.decide(users.reviewer, application, "approve")
    [earlier, remedy] = Assignment.objects.get(pk=radio.pk).filters
    assert (earlier, remedy["kind"] != "measured") == (radio.filters[0], True)


def test_a_retuning_into_a_forbidden_range_cannot_be_submitted(users, assessed, used, browser_of):
    job = used("remedies", assessed(blocked_site()), {"proposals": 50})
    application = applied_remedy(users, job, "retune")
    new_mhz = application.amendments[0]["changes"][0]["set"]["frequency_mhz"]
    band_mhz = [new_mhz - 0.001, new_mhz + 0.001]
    save_record(
        users.planner, FrequencyRange(site=application.site, kind="forbidden", band_mhz=band_mhz)
    )
    with pytest.raises(ConflictError, match="forbidden"):
        applications.submit(users.planner, application)
    assert "Retune " in browser_of("planner").get("/changes/").text


def test_a_file_of_a_registered_site_is_not_registered_twice(users, assessed, used):
    document = blocked_site() | {"location": {"latitude_deg": 50, "longitude_deg": 30}}
    import_site_file(users.planner, document)
    with pytest.raises(ConflictError, match="registered site"):
        apply_proposal(users.planner, used("remedies", assessed(document), {}), 0)


def test_the_search_keeps_to_the_cards_tuning_range(users, roof, used, work, browser_of):
    proposal = roof.proposals.get()
    card = Card(kind="transmitter", name="Narrow", tuning_range_mhz=[164, 174])
    proposal.card = save_record(users.planner, card)
    applications.save_proposal(users.planner, proposal)
    [run] = applications.assess_application(users.planner, roof)
    work()
    job = used("search", run, BAND)
    channels = tool_result(job)["channels"]
    barred = [c["frequency_mhz"] for c in channels if c["obstacle"] == "tuning_range"]
    assert barred == [tenths / 10 for tenths in range(1500, 1640)]
    assert browser_of("planner").post(reverse("tool-apply", args=[job.pk, 0])).status_code == 302
    assert 164 <= roof.proposals.get().frequency_mhz <= 170


def test_a_proposal_that_the_register_refuses_says_why_on_a_page(assessed, used, browser_of):
    document = example("roof")
    document["transmitters"][0]["tuning_range_mhz"] = [1, 2]
    job = used("search", assessed(document), BAND)
    page = browser_of("planner").post(reverse("tool-apply", args=[job.pk, 0]))
    assert (page.status_code, "tuning range" in page.text) == (400, True)


def test_a_remedy_at_a_neighbour_has_no_button(users, used, work, browser_of):
    document = blocked_site() | {"isolations": []}
    halves = [document | {"transmitters": []}, document | {"receivers": []}]
    here, _ = (
        import_site_file(
            users.planner,
            half | {"name": name, "location": {"latitude_deg": at_deg, "longitude_deg": 30}},
        )
        for half, name, at_deg in zip(halves, ("Here", "There"), (50, 50.0001), strict=True)
    )
    snapshot = site_snapshot(here, "gost")
    snapshot["transmitters"][0]["power_dbw"] = 10
    run = start_run(users.planner, snapshot, "gost", site=here)
    work()
    job = used("remedies", run, {"proposals": 50})
    page = browser_of("planner").get(job.get_absolute_url())
    foreign = ["@ There" in str(offer["changes"]) for offer in page.context["proposals"]]
    assert set(foreign) == {True, False}
    assert page.text.count("It concerns another site") == sum(foreign)


def test_an_approved_retuning_ends_the_planned_status(users, used, work):
    place = import_site_file(users.planner, example("roof"))
    run = start_run(users.planner, site_snapshot(place, "gost"), "gost", site=place)
    work()
    application = apply_proposal(users.planner, used("search", run, BAND), 0)
    applications.submit(users.planner, application)
    work()
    applications.decide(users.reviewer, application, "approve")
    assert Assignment.objects.get(name="Paging TX").status == "existing"


def test_the_separation_form_takes_decimal_commas(db):
    with translation.override("uk"):
        form = SeparationForm({"squelch_uv": "0,35", "probability_percent": "99.5"}, None)
        form.is_valid()
    assert (form.cleaned_data["squelch_uv"], form.cleaned_data["probability_percent"]) == (
        0.35,
        99.5,
    )


def test_each_copy_of_a_link_wants_its_own_transmitter(users, assessed, used):
    wanting = receiver("R", 150, status="planned", wanted={"transmitter": "T"})
    run = assessed(site([transmitter("T", 150, status="planned")], [wanting], isolation_db=120))
    request = BAND | {"transmitter": "T", "receiver": "R", "count": 2}
    proposals = apply_proposal(users.planner, used("channel_set", run, request), 0).proposals
    sent_mhz = {p.name: p.frequency_mhz for p in proposals.filter(kind="transmitter")}
    wanted_mhz = {
        p.wanted["transmitter"]: p.frequency_mhz for p in proposals.filter(kind="receiver")
    }
    assert (len(sent_mhz), wanted_mhz) == (2, sent_mhz)
