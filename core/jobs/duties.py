"""What must be done as days pass, with no user to ask for it. Each app registers its own duties.

Every worker does them each minute, the embedded one too. A web process also does them before its
first request of each day, so that its answers are right while no worker runs.
"""

import logging
from collections.abc import Callable
from datetime import date

from django.http import HttpRequest
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from core.errors import BusyError
from core.records.write_lock import unless_busy

logger = logging.getLogger(__name__)
DUTIES_EVERY_S = 60
_PROBES = ("/healthz", "/readyz")
_duties: list[Callable[[], None]] = []
last_done_on: date | None = None


def duty(function: Callable[[], None]) -> Callable[[], None]:
    """It must be cheap while nothing is due, and harmless if two processes do it at once."""
    _duties.append(function)
    return function


def do_duties() -> None:
    """While somebody else is writing, they are left for the next time."""
    global last_done_on
    today = timezone.localdate()
    with unless_busy():
        for function in _duties:
            try:
                function()
            except BusyError:
                raise
            except Exception:
                logger.exception("The duty %s failed, and will be tried again", function.__name__)
        last_done_on = today


class DailyDuties(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        if last_done_on != timezone.localdate() and not request.path.startswith(_PROBES):
            do_duties()
