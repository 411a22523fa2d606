"""The unfinished jobs that a user may see, each with its place in the queue."""

from dataclasses import dataclass
from typing import cast

from django.db.models import QuerySet

from assessments.actions.jobs import runs
from assessments.models import Conclusion, Run, ToolRun
from assessments.models.runs import Job
from core.accounts.models import User
from core.jobs import queue
from core.jobs.models import Task

KINDS = {"run": "assessment", "toolrun": "tool", "conclusion": "conclusion"}


@dataclass(frozen=True)
class ListedJob:
    record: Run | ToolRun | Conclusion
    kind: str
    state: Job.State
    # None while a worker has it in hand.
    place: int | None
    may_cancel: bool


def jobs_for(user: User) -> list[ListedJob]:
    """Those in hand, and then the queue. A place also counts jobs that the user cannot see."""
    places = queue.places()
    in_hand = set(Task.objects.exclude(worker="").values_list("kind", "subject_id"))
    jobs = []
    for records in _unfinished(user):
        for record in records.select_related("author").order_by("pk"):
            key = cast(str, record._meta.model_name), record.pk
            has_begun = key in in_hand or record.state == Job.State.RUNNING
            jobs.append(
                ListedJob(
                    record,
                    kind=KINDS[key[0]],
                    state=Job.State.RUNNING if has_begun else Job.State.QUEUED,
                    place=places.get(key),
                    may_cancel=isinstance(record, Job) and runs.may_cancel(user, record),
                )
            )
    return sorted(jobs, key=lambda job: job.place or 0)


def _unfinished(user: User) -> list[QuerySet[Run] | QuerySet[ToolRun] | QuerySet[Conclusion]]:
    """Each kind's `visible_to` decides who sees it. Its tasks find it without a scan."""

    def queued(kind: str) -> QuerySet[Task, int]:
        return Task.objects.filter(kind=kind).values_list("subject_id", flat=True)

    tools = ToolRun.visible_to(user).filter(pk__in=queued("toolrun"))
    conclusions = Conclusion.visible_to(user).filter(pk__in=queued("conclusion"))
    return [
        Run.visible_to(user).filter(pk__in=queued("run")),
        tools.prefetch_related("run"),
        conclusions.prefetch_related("run"),
    ]
