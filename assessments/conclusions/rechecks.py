"""Conclusions of an earlier engine, computed again so that the wrong ones can be recalled."""

from typing import Any

from django.db import connection
from django.db.models import QuerySet

from assessments.engines import EngineDifference, change_between, matters
from assessments.models import Conclusion, Recheck, Run
from assessments.snapshots import present_result, stored_result
from compute import ENGINE_VERSION, InputError
from core.jobs import queue
from core.jobs.handlers import Handler, TaskFailedError, withdrawal_check
from core.jobs.models import Task
from core.jobs.sharing import AFTER_ALL_OTHERS
from core.records.log import writing
from core.records.write_lock import unless_busy


class ResultChange(EngineDifference):
    assessment: int
    method: str


def differing() -> QuerySet[Recheck]:
    """Of conclusions in force. One that cannot be computed again needs a look as well."""
    found = Recheck.objects.filter(
        engine=ENGINE_VERSION, is_confirmed=False, conclusion__state=Conclusion.State.ISSUED
    )
    return found.prefetch_related("conclusion__run")


def unchecked() -> QuerySet[Conclusion]:
    in_force = Conclusion.objects.filter(state=Conclusion.State.ISSUED)
    return in_force.exclude(run__engine=ENGINE_VERSION).exclude(rechecks__engine=ENGINE_VERSION)


def recheck_of(conclusion: Conclusion) -> Recheck | None:
    return conclusion.rechecks.filter(engine=ENGINE_VERSION).first()


def result_differs(conclusion: Conclusion) -> bool | None:
    """None while it is not known."""
    if conclusion.run.engine == ENGINE_VERSION:
        return False
    recheck = recheck_of(conclusion)
    return None if recheck is None or recheck.error else not recheck.is_confirmed


def queue_missing() -> None:
    """For a reader of the list, who does not wait for a writer."""
    with unless_busy():
        _queue_missing()


def _queue_missing() -> None:
    queued = Task.objects.filter(kind=RecheckHandler.kind).values("subject_id")
    missing = unchecked().exclude(pk__in=queued).values_list("pk", flat=True)
    if missing.exists():
        with writing():
            for pk in missing:
                # Delayed, so that no broker is called: the workers' watch finds them.
                queue.enqueue(RecheckHandler.kind, pk, [AFTER_ALL_OTHERS], delay_s=0.001)


def queue_after_migration(**_: Any) -> None:
    """Every start migrates, so the list is being made before anyone asks for it."""
    if Recheck._meta.db_table in connection.introspection.table_names():
        _queue_missing()


def _runs_behind(conclusion: Conclusion) -> list[Run]:
    """Its own run, and its application's by the other methods as they stood when it was issued."""
    run, application = conclusion.run, conclusion.run.application
    if application is None:
        return [run]
    earlier = application.runs.filter(state=Run.State.DONE, finished__lte=conclusion.issued)
    others = (earlier.filter(method=m).first() for m in application.methods if m != run.method)
    return [run, *filter(None, others)]


class RecheckHandler(Handler):
    kind = "recheck"
    one_at_a_time = True

    def perform(self, task: Task) -> list[ResultChange]:
        changes, check = [], withdrawal_check(task)
        for run in _runs_behind(Conclusion.objects.get(pk=task.subject_id)):
            try:
                change = change_between(stored_result(run), present_result(run, check))
            except InputError as error:
                raise TaskFailedError(str(error)) from None
            if matters(change):
                changes.append(ResultChange(assessment=run.pk, method=run.method, **change))
        return changes

    def complete(self, task: Task, outcome: list[ResultChange]) -> None:
        self._store(task, changes=outcome, is_confirmed=not outcome, error="")

    def fail(self, task: Task, reason: str) -> None:
        self._store(task, changes=[], is_confirmed=False, error=reason)

    def _store(self, task: Task, **values: Any) -> None:
        Recheck.objects.update_or_create(
            conclusion_id=task.subject_id, engine=ENGINE_VERSION, defaults=values
        )
