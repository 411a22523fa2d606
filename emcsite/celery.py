"""The entry point of `celery -A emcsite`. Its worker does the work of `emcsite worker`."""

import sys
from typing import Any

from celery import signals

from emcsite.cli.errors import CommandError
from emcsite.cli.instance import open_database, require_broker, start_django
from emcsite.interpreter import tune_interpreter

tune_interpreter()
start_django()

from core.jobs.broker import app  # noqa: E402 - these need Django started
from core.jobs.sharing import SPARE_THREADS  # noqa: E402
from core.jobs.worker import start_watch  # noqa: E402
from emcsite.kernels import preparing_kernels  # noqa: E402

__all__ = ["app"]
# `celery status` and `celery inspect` ask the workers through it.
app.conf.worker_enable_remote_control = True


@signals.worker_init.connect  # type: ignore[untyped-decorator]
def _prepare(sender: Any, **_: object) -> None:
    try:
        require_broker()
        with preparing_kernels():
            open_database()
    except CommandError as error:
        sys.exit(f"emcsite: {error}")  # Celery would log an exception and go on.
    # The watch knows only the tasks of its own process.
    sender.pool_cls = "threads"
    threads = sender.concurrency
    sender.concurrency += SPARE_THREADS
    signals.celeryd_after_setup.connect(lambda **_: start_watch(threads), weak=False)
