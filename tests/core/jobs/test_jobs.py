from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions.jobs import runs
from assessments.models import Run
from assessments.snapshots import stored_result
from benchmarks.synthetic import synthetic_site
from core.errors import ConflictError
from core.jobs import queue, worker
from core.jobs.models import Task, Worker
from tests.support.builders import example, result_of

SITE = synthetic_site("vhf", 40)


def state_of(run):
    run.refresh_from_db()
    runs.refresh(run)
    return run.state


def worker_dies():
    Worker.objects.update(seen=timezone.now() - timedelta(hours=1))
    queue.recover_abandoned()


def test_a_run_in_parts_equals_one_process(assessed):
    run = assessed(SITE)
    assert runs.part_count(run) == 3
    assert stored_result(run) == result_of(SITE)
    assert not Task.objects.exists()
    assert not run.parts.exists()


def test_a_small_run_passes_a_large_one(users):
    large = runs.start_run(users.planner, SITE, "gost")
    worker.carry_out(queue.claim("w", "first"))
    small = runs.start_run(users.planner, example("roof"), "gost")
    worker.carry_out(queue.claim("w", "second"))
    assert (state_of(large), large.steps_done, state_of(small)) == ("running", 16, "done")


def test_a_task_done_twice_counts_once(users, work):
    run = runs.start_run(users.planner, SITE, "gost")
    overdue = queue.claim("slow", "old lease")
    worker_dies()
    worker.carry_out(queue.claim("w", "new lease"))
    worker.carry_out(overdue)
    assert (state_of(run), run.steps_done) == ("running", 16)
    work()
    assert (state_of(run), stored_result(run)) == ("done", result_of(SITE))


def test_a_task_that_keeps_killing_workers_fails_the_run_which_can_be_retried(users, work):
    run = runs.start_run(users.planner, SITE, "gost")
    for attempt in range(3):
        assert state_of(run) == "queued"
        queue.claim("w", str(attempt))
        runs.mark_running(run)
        worker_dies()
    assert (state_of(run), "three times" in run.error) == ("failed", True)
    runs.retry_run(users.planner, run)
    work()
    assert state_of(run) == "done"


def test_a_fault_in_the_engine_fails_the_run(users, work, monkeypatch):
    run = runs.start_run(users.planner, SITE, "gost")
    monkeypatch.setattr("compute.methods.gost.study.GostStudy.result", lambda self: 1 / 0)
    work()
    assert (state_of(run), run.verdict, "internal error" in run.error) == ("failed", "", True)


def test_a_cancelled_run_drops_the_work_in_hand(users, browser_of):
    run = runs.start_run(users.planner, SITE, "gost")
    in_hand = queue.claim("w", "lease")
    assert browser_of("colleague").post(f"/assessments/{run.pk}/cancel/").status_code == 403
    runs.cancel(users.planner, run)
    worker.carry_out(in_hand)
    assert (state_of(run), run.steps_done, Task.objects.count()) == ("cancelled", 0, 0)
    with pytest.raises(ConflictError):
        stored_result(run)


def test_the_page_shows_progress_and_time_left(users, browser_of):
    run = runs.start_run(users.planner, SITE, "gost")
    worker.carry_out(queue.claim("w", "lease"))
    Run.objects.update(started=timezone.now() - timedelta(seconds=160))
    page = browser_of("viewer").get(f"/assessments/{run.pk}/progress/").text
    assert "16 / 40" in page
    assert "About 24" in page  # 240 s, and the moment that the request took
