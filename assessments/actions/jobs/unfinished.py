"""The unfinished jobs that a user may see, each with its place in the queue."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from assessments.actions.jobs import runs
from assessments.models import Conclusion, Run, ToolRun
from assessments.models.runs import Job
from core.accounts.models import User
from core.jobs import queue
from core.jobs.models import Task
from core.jobs.sharing import JobKey

KINDS = {"run": "assessment", "toolrun": "tool", "conclusion": "conclusion"}
_MODELS: dict[str, Any] = {"run": Run, "toolrun": ToolRun, "conclusion": Conclusion}

JobRecord = Run | ToolRun | Conclusion


@dataclass(frozen=True)
class ListedJob:
    record: JobRecord
    kind: str
    state: Job.State
    # None while a worker has it in hand.
    place: int | None
    may_cancel: bool


class UnfinishedJobs:
    """Those in hand, and then the queue. A place also counts jobs that the user cannot see.

    The queue may hold thousands, so records are read only for the slice that is asked for.
    """

    def __init__(self, user: User) -> None:
        self._user, self._places = user, queue.places()
        keys = [(kind, pk) for kind in KINDS for pk in _queued_ids(user, kind)]
        self._keys = sorted(keys, key=lambda key: self._places.get(key, 0))

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, part: slice) -> list[ListedJob]:
        keys = self._keys[part]
        records = _records_of(keys)
        in_hand = set(Task.objects.exclude(worker="").values_list("kind", "subject_id"))
        # A record may have been deleted since its key was read.
        return [self._listed(key, records[key], key in in_hand) for key in keys if key in records]

    def _listed(self, key: JobKey, record: JobRecord, is_in_hand: bool) -> ListedJob:
        has_begun = is_in_hand or record.state == Job.State.RUNNING
        return ListedJob(
            record,
            kind=KINDS[key[0]],
            state=Job.State.RUNNING if has_begun else Job.State.QUEUED,
            place=self._places.get(key),
            may_cancel=isinstance(record, Job) and runs.may_cancel(self._user, record),
        )


def _queued_ids(user: User, kind: str) -> Iterable[int]:
    """Each kind's `visible_to` decides who sees it. Its tasks find it without a scan."""
    queued = Task.objects.filter(kind=kind).values("subject_id")
    seen = _MODELS[kind].visible_to(user).filter(pk__in=queued)
    return seen.order_by("pk").values_list("pk", flat=True)


def _records_of(keys: list[JobKey]) -> dict[JobKey, JobRecord]:
    records: dict[JobKey, JobRecord] = {}
    for kind, model in _MODELS.items():
        found = model.objects.filter(pk__in=[pk for of_kind, pk in keys if of_kind == kind])
        related = ["author"] if model is Run else ["author", "run"]
        records |= {(kind, record.pk): record for record in found.prefetch_related(*related)}
    return records
