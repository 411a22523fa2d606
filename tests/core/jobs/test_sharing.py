"""Who gets a worker next, the quota, and the list of jobs."""

import pytest

from assessments.actions.jobs import runs
from assessments.actions.jobs.tools import start_tool
from core.jobs import queue, worker
from core.jobs.models import THE_INSTANCE, Task
from tests.support.builders import example

BAND = {"from_mhz": 150, "to_mhz": 151, "step_khz": 25}


def small_run(user):
    return runs.start_run(user, example("roof"), "gost")


@pytest.fixture
def search(assessed):
    run = assessed(example("roof"))
    request = {"transmitter": example("roof")["transmitters"][0]["id"], **BAND}
    return lambda user: start_tool(user, "search", run, request)


def taken(threads):
    """What a worker takes in hand while none of its tasks ends."""
    tasks = iter(lambda: queue.claim("w", "lease", threads), None)
    return [(task.kind, task.subject_id) for task in tasks]


def test_users_take_turns_as_the_list_foretells(users, api_of):
    first, second, third = (small_run(users.planner).pk for _ in range(3))
    late, later = (small_run(users.colleague).pk for _ in range(2))
    expected = [first, late, second, later, third]
    listed = api_of("viewer").get("/api/v1/jobs/").json()["results"]
    assert [(job["place"], job["id"]) for job in listed] == list(enumerate(expected, start=1))
    done = []
    while task := queue.claim("w", "lease"):
        worker.carry_out(task)
        done.append(task.subject_id)
    assert done == expected


def test_long_searches_on_every_thread_hold_up_no_other_job(users, search):
    long = [search(users.planner).pk for _ in range(5)]
    assert taken(threads=3) == [("toolrun", pk) for pk in long[:3]]
    own, other, their_search = (
        small_run(users.planner),
        small_run(users.colleague),
        search(users.reviewer),
    )
    assert set(taken(threads=3)) == {
        ("run", own.pk),
        ("run", other.pk),
        ("toolrun", their_search.pk),
    }


def test_searches_of_many_users_leave_threads_for_assessments(users, search):
    for user in (users.planner, users.colleague, users.reviewer, users.administrator):
        search(user)
    assert len(taken(threads=1)) == 3
    run = small_run(users.planner)
    assert taken(threads=1) == [("run", run.pk)]


def test_a_task_without_an_owner_runs_and_is_listed(users, api_of, work):
    run = small_run(users.planner)
    Task.objects.update(owner_id=THE_INSTANCE)
    [job] = api_of("planner").get("/api/v1/jobs/").json()["results"]
    assert (job["author"], job["place"]) == ("planner", 1)
    work()
    run.refresh_from_db()
    assert run.state == "done"


def test_the_quota_is_each_users_own_and_cancelling_frees_it(users, api_of, search, settings):
    settings.JOBS_PER_USER = 2
    api, order = api_of("planner"), {"method": "gost", "site_file": example("roof")}
    search(users.planner), small_run(users.planner)
    refused = api.post("/api/v1/assessments/", order)
    assert (refused.status_code, refused["Retry-After"]) == (429, "30")
    assert "unfinished jobs: 2" in refused.json()["message"]
    assert api_of("colleague").post("/api/v1/assessments/", order).status_code == 202
    jobs = api.get("/api/v1/jobs/").json()["results"]
    assert [job["cancel_url"] is None for job in jobs if job["author"] == "colleague"] == [True]
    tool = next(job for job in jobs if job["kind"] == "tool")
    assert api.post(tool["cancel_url"]).json()["state"] == "cancelled"
    assert api.post("/api/v1/assessments/", order).status_code == 202


def test_the_page_hides_anothers_draft_and_cancels_ones_own_job(users, roof, browser_of):
    browser_of("planner").post(f"/applications/{roof.pk}/assess/")
    draft, run = roof.runs.first(), small_run(users.colleague)
    colleague, cancel = browser_of("colleague"), f"/jobs/assessment/{run.pk}/cancel/"
    page = colleague.get("/jobs/")
    assert [(job.record, job.place) for job in page.context["page"]] == [(run, 2)]
    assert cancel in page.text
    assert colleague.post(f"/jobs/assessment/{draft.pk}/cancel/").status_code == 404
    assert browser_of("planner").post(cancel).status_code == 403
    assert "No job is waiting" in colleague.post(cancel, follow=True).text
