"""Waking workers through the broker. A lost or doubled message does no harm."""

import logging

from kombu.exceptions import KombuError

from core.jobs.broker import app

logger = logging.getLogger(__name__)
WORK_TASK = "emcsite.work"
_MOST_MESSAGES = 32


def wake_workers(slots: int) -> None:
    """Each message sets one worker thread going until no task is left."""
    try:
        for _ in range(min(slots, _MOST_MESSAGES)):
            app.send_task(WORK_TASK)
    except _broker_errors() as error:
        logger.warning("The broker does not answer, so work waits in the database: %s", error)


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except _broker_errors():
        return False
    return True


def _broker_errors() -> tuple[type[Exception], ...]:
    """Asked for only after a failure, so that an embedded instance never loads Redis's client."""
    from redis import RedisError

    return KombuError, RedisError, OSError
