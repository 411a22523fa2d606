"""The worker's side of an assessment: a few receivers to a task."""

from django.utils.translation import gettext_noop

from assessments.actions.jobs import runs
from assessments.engines import is_earlier
from assessments.models import Application, Run, RunPart
from assessments.packing import pack, unpack
from assessments.snapshots import stored_assessment
from compute import ENGINE_VERSION
from core.jobs.handlers import Handler, TaskFailedError, TaskWithdrawnError, withdrawal_check
from core.jobs.models import Task

OTHER_ENGINE = gettext_noop(
    "The worker and the server run different versions. Retry when both are upgraded."
)


class RunHandler(Handler):
    kind = "run"

    def perform(self, task: Task) -> tuple[int, bytes] | None:
        """None for a run that was queued before an upgrade, and has to start afresh."""
        if (run := Run.objects.filter(pk=task.subject_id).first()) is None:
            raise TaskWithdrawnError
        if is_earlier(run.engine):
            return None
        if run.engine != ENGINE_VERSION:
            raise TaskFailedError(OTHER_ENGINE)
        runs.mark_running(run)
        assessment, check = stored_assessment(run), withdrawal_check(task)
        first = task.part * run.receivers_per_part
        receivers = []
        for receiver in assessment.site.receivers[first : first + run.receivers_per_part]:
            check()
            receivers.append(assessment.receiver_result(receiver.id))
        return len(receivers), pack(receivers)

    def complete(self, task: Task, outcome: tuple[int, bytes] | None) -> None:
        run = Run.objects.get(pk=task.subject_id)
        if outcome is None:
            runs.start_afresh(run)
            return
        count, receivers = outcome
        if not run.is_active or run.parts.filter(number=task.part).exists():
            return
        RunPart.objects.create(run=run, number=task.part, receivers=receivers)
        run.store(steps_done=run.steps_done + count)
        if run.parts.count() == runs.part_count(run):
            every = [receiver for part in run.parts.all() for receiver in unpack(part.receivers)]
            result = stored_assessment(run).combine(every)
            # Taking radios off the air harms nobody, whatever the site's own verdict.
            only_ends = "application_verdict" not in result and _only_ends(run.application)
            runs.end(
                run,
                Run.State.DONE,
                result=pack(result),
                verdict=result["verdict"],
                application_verdict="compatible"
                if only_ends
                else result.get("application_verdict", ""),
                reservations=[] if only_ends else result["reservations"],
            )

    def fail(self, task: Task, reason: str) -> None:
        for run in Run.objects.filter(pk=task.subject_id):
            if run.is_active:
                runs.end(run, Run.State.FAILED, error=reason)

    def interrupted(self, task: Task) -> None:
        runs.mark_waiting(Run, task.subject_id)


def _only_ends(application: Application | None) -> bool:
    return bool(application and not application.amendments and application.endings.exists())
