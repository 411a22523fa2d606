"""A site with no receiver of its own still answers for the distant ones."""

from datetime import date

import pytest

from assessments.actions import applications, own_assignments, what_if
from assessments.actions.conclusions import outcomes_of
from assessments.actions.jobs.runs import assess_site
from assessments.models import Application, Conclusion, Run
from assessments.snapshots import stored_result
from compute import InputError
from compute.assessment import METHODS
from sites.actions.register import import_site_file
from tests.support.builders import receiver, site, transmitter


def registered(users, name, latitude_deg, transmitters, receivers):
    document = site(transmitters, receivers) | {"name": name}
    if latitude_deg:
        document["location"] = {"latitude_deg": latitude_deg, "longitude_deg": 30}
    return import_site_file(users.planner, document)


@pytest.mark.slow_unless(method=["field"])
@pytest.mark.usefixtures("blank_pages")
@pytest.mark.parametrize(("method", "theirs_mhz"), [*((m, 150) for m in METHODS), ("field", 160)])
def test_a_lone_transmitter_is_judged_by_the_receivers_on_its_channel(
    users, work, browser_of, api_of, method, theirs_mhz
):
    mast = registered(users, "Mast", 50, [transmitter("Pager", 150, status="planned")], [])
    registered(users, "Hill", 50.0135, [], [receiver("Theirs", theirs_mhz)])
    run = assess_site(users.planner, mast, method)
    work()
    run = Run.objects.get(pk=run.pk)
    assert run.state == "done", run.error
    assert outcomes_of(run).default == ("negative" if theirs_mhz == 150 else "positive")
    assert stored_result(run)["area"]["searched_km"] > 1.5

    planner = browser_of("planner")
    says_clear = "cause no conflict" in planner.get(run.get_absolute_url()).text
    assert says_clear == (theirs_mhz != 150)
    for page in ("", "findings/", "spectrum/", "what-if/", "conclusion/"):
        assert planner.get(f"{run.get_absolute_url()}{page}").status_code == 200, page
    api = api_of("reviewer")
    for route in ("result", "findings", "csv", "xlsx"):
        assert api.get(f"/api/v1/assessments/{run.pk}/{route}/").status_code == 200, route
    band = {"transmitter": "Pager", "from_mhz": 151, "to_mhz": 151.1, "step_khz": 50}
    for tool, request in (
        ("search", band),
        ("channel-set", band | {"count": 2}),
        ("remedies", {}),
        ("powers", {}),
    ):
        job = api.post(f"/api/v1/tools/{tool}/", {"assessment": run.pk, "request": request}).data
        work()
        assert api.get(job["url"]).data["state"] == "done", tool
        assert browser_of("reviewer").get(f"/tools/{job['id']}/").status_code == 200, tool
    answer = what_if.ask(users.planner, run, {"transmitter": "Pager", "frequency_mhz": 151})
    assert answer["result"]["verdict"] == "compatible"
    api.post(f"/api/v1/assessments/{run.pk}/conclusion/", {"language": "en"})
    work()
    assert Conclusion.objects.get().state == "issued"


def test_without_coordinates_a_lone_transmitter_leaves_nothing_to_assess(users):
    mast = registered(users, "Mast", None, [transmitter("Pager", 150)], [])
    with pytest.raises(InputError, match="no receivers"):
        assess_site(users.planner, mast, "gost")


@pytest.mark.usefixtures("blank_pages")
@pytest.mark.parametrize(("ends", "outcome"), [(False, "negative"), (True, "positive")])
def test_a_lone_transmitters_renewal_and_end_are_assessed(users, work, api_of, ends, outcome):
    mast = registered(users, "Mast", 50, [transmitter("Pager", 150)], [])
    registered(users, "Hill", 50.0135, [], [receiver("Theirs", 150)])
    application = Application(site=mast, title="Pager", methods=["gost"])
    applications.save_application(users.planner, application)
    radios = list(mast.assignment_set.all())
    if ends:
        own_assignments.ask_to_end(users.planner, application, radios, "Closed")
    else:
        own_assignments.ask_to_renew(users.planner, application, radios, date(2100, 1, 1))
    applications.submit(users.planner, application)
    work()
    assert outcomes_of(application.runs.get()).default == outcome
    if ends:
        api_of("reviewer").post(f"/api/v1/applications/{application.pk}/approve-and-issue/", {})
        work()
        assert (Conclusion.objects.get().state, mast.assignment_set.count()) == ("issued", 0)
