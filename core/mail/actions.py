"""What an administrator can do about letters that the mail server did not take."""

from django.db.models import QuerySet
from django.db.models.functions import Now

from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.jobs import queue
from core.jobs.models import Task
from core.mail.letters import TASK_KIND
from core.mail.models import Letter
from core.records.log import writing


def unsent_letters() -> QuerySet[Letter]:
    return Letter.objects.filter(failed_attempts__gt=0).order_by("-pk")


def try_again_now(administrator: User) -> None:
    require(administrator, Action.ADMINISTER)
    with writing():
        Task.objects.filter(kind=TASK_KIND, worker="").update(not_before=Now())


def discard(administrator: User, letter_id: int) -> None:
    require(administrator, Action.ADMINISTER)
    with writing():
        queue.tasks_of(TASK_KIND, letter_id).delete()
        Letter.objects.filter(pk=letter_id).delete()
