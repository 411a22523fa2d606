"""The worker's side of a letter: one attempt, and more later if the server does not take it."""

import logging

from django.conf import settings
from django.utils import timezone

from core.hidden_characters import revealed
from core.jobs import queue
from core.jobs.handlers import Handler, TaskFailedError, TaskWithdrawnError
from core.jobs.models import Task
from core.mail.letters import TASK_KIND, messages_of
from core.mail.models import Letter
from core.mail.refusals import Fault, cause_of, fault_of

logger = logging.getLogger(__name__)
# The last delay repeats for as long as the fault is ours.
RETRY_DELAYS_S = (10, 60, 300, 1_800, 7_200, 21_600, 86_400)
_LONGEST_CAUSE = 1_000


class LetterHandler(Handler):
    kind = TASK_KIND
    # A server that hangs then holds one thread, not all of them.
    one_at_a_time = True

    def perform(self, task: Task) -> None:
        if (letter := Letter.objects.filter(pk=task.subject_id).first()) is None:
            raise TaskWithdrawnError
        if not settings.SENDS_MAIL:
            raise TaskFailedError("this worker has no EMCSITE_MAIL_URL")
        for message in messages_of(letter):
            try:
                message.send()
            except OSError as error:
                if not _is_hopeless(letter, fault_of(error)):
                    raise TaskFailedError(cause_of(error)) from None
                logger.error(
                    "Letter %s to %s is given up: %s", letter, *message.to, cause_of(error)
                )

    def complete(self, task: Task, outcome: None) -> None:
        Letter.objects.filter(pk=task.subject_id).delete()

    def fail(self, task: Task, reason: str) -> None:
        for letter in Letter.objects.filter(pk=task.subject_id):
            delay_s = RETRY_DELAYS_S[min(letter.failed_attempts, len(RETRY_DELAYS_S) - 1)]
            queue.enqueue(self.kind, letter.pk, delay_s=delay_s)
            letter.failed_attempts += 1
            letter.last_attempt = timezone.now()
            letter.last_failure = revealed(reason)[:_LONGEST_CAUSE]
            letter.save()


def _is_hopeless(letter: Letter, fault: Fault) -> bool:
    is_last_attempt = letter.failed_attempts >= len(RETRY_DELAYS_S)
    return fault is Fault.BAD_ADDRESS or (fault is Fault.RECIPIENT_DEFERRED and is_last_attempt)
