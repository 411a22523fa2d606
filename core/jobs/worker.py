"""A worker process: Celery threads that take tasks, and a watch that reports in and recovers."""

import atexit
import logging
import socket
import threading
import uuid
from contextlib import suppress
from typing import Any

from celery import signals
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import close_old_connections
from django.utils.translation import gettext_noop

from compute.assessment import available_cores
from core.errors import BusyError
from core.jobs import queue
from core.jobs.broker import app
from core.jobs.dispatch import WORK_TASK, wake_workers
from core.jobs.duties import DUTIES_EVERY_S, do_duties
from core.jobs.handlers import HANDLERS, TaskFailedError, TaskWithdrawnError
from core.jobs.models import Task, Worker
from core.jobs.sharing import SPARE_THREADS
from core.logs import current_request_id
from core.records.log import writing
from core.records.write_lock import waiting_at_most

logger = logging.getLogger(__name__)
WATCH_EVERY_S = 1
_SIGN_OFF_WAIT_S = 3
DEFAULT_THREADS = available_cores() + 1
HOST = socket.gethostname()[:20]
INTERNAL_ERROR = gettext_noop("An internal error stopped this task. The server's log has details.")

_name = f"{HOST}:{uuid.uuid4().hex[:11]}"
_leases: set[str] = set()
_stopping = threading.Event()
app.conf.emcsite_threads = DEFAULT_THREADS


def work_until_idle(threads: int = DEFAULT_THREADS) -> None:
    while not _stopping.is_set():
        lease = uuid.uuid4().hex
        _leases.add(lease)
        try:
            if (task := queue.claim(_name, lease, threads)) is None:
                return
            carry_out(task)
        finally:
            _leases.discard(lease)


def carry_out(task: Task) -> None:
    handler = HANDLERS[task.kind]
    current_request_id.set(task.request_id)
    try:
        outcome = handler.perform(task)
        with writing():
            if queue.release(task):
                handler.complete(task, outcome)
    except TaskWithdrawnError:
        logger.info("Task %s was withdrawn", task)
        with writing():
            queue.release(task)
    except DatabaseError:
        logger.exception("Task %s lost the database, and will be queued again", task)
        raise
    except Exception as error:
        is_expected = isinstance(error, TaskFailedError)
        logger.error("Task %s failed: %s", task, error, exc_info=not is_expected)
        with writing():
            if queue.release(task):
                handler.fail(task, str(error) if is_expected else INTERNAL_ERROR)


@app.task(name=WORK_TASK)  # type: ignore[untyped-decorator]
def work() -> None:
    close_old_connections()
    work_until_idle(app.conf.emcsite_threads)


def run_worker(threads: int) -> None:
    """Work until told to stop. The search kernel frees the GIL, so threads use every core."""
    # A receiver of this signal stops Celery from setting up logging of its own.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    start_watch(threads)
    app.Worker(quiet=True, **_options(threads)).start()


def start_embedded_worker() -> None:
    """The same worker on a thread of the web server, unless a broker serves other workers."""
    if not settings.BROKER_URL:
        controller = app.WorkController(**_options(DEFAULT_THREADS))
        threading.Thread(target=controller.start, name="celery", daemon=True).start()
        start_watch(DEFAULT_THREADS)


def sign_off() -> None:
    """Let others take this worker's tasks at once, without waiting for the time-out."""
    _stopping.set()
    with suppress(BusyError), waiting_at_most(_SIGN_OFF_WAIT_S):
        Worker.objects.filter(name=_name).delete()


def is_alive_on_this_host() -> bool:
    return queue.live_workers().filter(name__startswith=f"{HOST}:").exists()


def _options(threads: int) -> dict[str, Any]:
    return {
        "hostname": f"emcsite@{HOST}",
        "pool_cls": "threads",
        "concurrency": threads + SPARE_THREADS,
        "without_mingle": True,
        "without_gossip": True,
        "without_heartbeat": True,
    }


def start_watch(threads: int) -> None:
    signals.worker_shutting_down.connect(lambda **_: _stopping.set(), weak=False)
    atexit.register(sign_off)
    app.conf.emcsite_threads = threads
    queue.local_workers.add(_name)
    queue.report_in(_name)
    threading.Thread(target=_watch, args=[threads], name="watch", daemon=True).start()
    # Apart from the watch, which must report in however long a duty takes.
    threading.Thread(target=_keep_duties, name="duties", daemon=True).start()


def _keep_duties() -> None:
    wait_s = WATCH_EVERY_S
    while not _stopping.wait(wait_s):
        close_old_connections()
        do_duties()
        wait_s = DUTIES_EVERY_S


def _watch(threads: int) -> None:
    while not _stopping.wait(WATCH_EVERY_S):
        try:
            close_old_connections()
            queue.report_in(_name)
            queue.recover_abandoned()
            # Ours, but no thread has it: its thread lost the database before it could finish.
            own = set(Task.objects.filter(worker=_name).values_list("lease", flat=True))
            if dropped := own - _leases:
                queue.requeue(Task.objects.filter(lease__in=dropped))
            if (idle := threads + SPARE_THREADS - len(_leases)) > 0:
                wake_workers(min(idle, queue.tasks_open_to(_name, threads).count()))
        except Exception:
            logger.exception("The worker's watch failed, and will try again")
