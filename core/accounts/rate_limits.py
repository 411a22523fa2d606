"""Rate limits, for signing in, the public verification page and the API."""

import hashlib
import threading
import time
from typing import NamedTuple

from django.conf import settings
from django.db import connection
from django.http import HttpRequest

from core.accounts.models import RequestCount
from core.errors import RateLimitError
from core.records.write_lock import unless_busy

# One statement, so that requests arriving together are all counted.
_COUNT = """
    INSERT INTO accounts_requestcount AS counted (key, window_ends_s, requests) VALUES (%s, %s, %s)
    ON CONFLICT (key) DO UPDATE SET
        requests = CASE WHEN counted.window_ends_s > %s
            THEN counted.requests + excluded.requests ELSE excluded.requests END,
        window_ends_s = CASE WHEN counted.window_ends_s > %s
            THEN counted.window_ends_s ELSE excluded.window_ends_s END
    RETURNING requests, window_ends_s
"""
# Requests that came while SQLite was busy with a writer. The caller's next one saves them.
_unsaved: dict[str, RequestCount] = {}
_unsaved_lock = threading.Lock()


class RateLimit(NamedTuple):
    name: str
    most_requests: int
    window_s: int

    def admit(self, caller: str) -> None:
        """Count a request, and raise RateLimitError if it is one too many."""
        now_s = int(time.time())
        count = self._count(self._key(caller), now_s)
        if count.requests > self.most_requests:
            raise RateLimitError(max(1, count.window_ends_s - now_s))

    def forget(self, caller: str) -> None:
        RequestCount.objects.filter(key=self._key(caller)).delete()
        with _unsaved_lock:
            _unsaved.pop(self._key(caller), None)

    def _count(self, key: str, now_s: int) -> RequestCount:
        count = RequestCount(key=key, window_ends_s=now_s + self.window_s, requests=1)
        with _unsaved_lock:
            if (earlier := _unsaved.pop(key, None)) and earlier.window_ends_s > now_s:
                count.window_ends_s = earlier.window_ends_s
                count.requests += earlier.requests
        with unless_busy():
            return _save(count, now_s)
        saved = RequestCount.objects.filter(key=key, window_ends_s__gt=now_s).first()
        if saved:
            count.window_ends_s = saved.window_ends_s
        with _unsaved_lock:
            if meanwhile := _unsaved.get(key):
                count.requests += meanwhile.requests
            _unsaved[key] = count
        requests = count.requests + (saved.requests if saved else 0)
        return RequestCount(key=key, window_ends_s=count.window_ends_s, requests=requests)

    def _key(self, caller: str) -> str:
        return hashlib.sha256(f"{self.name} {caller}".encode(errors="replace")).hexdigest()


def _save(count: RequestCount, now_s: int) -> RequestCount:
    """Add to the stored count, and return the sum."""
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, [count.key, count.window_ends_s, count.requests, now_s, now_s])
        [(requests, window_ends_s)] = cursor.fetchall()
    if requests == count.requests:
        _drop_ended_windows(now_s)
    return RequestCount(key=count.key, window_ends_s=window_ends_s, requests=requests)


def _drop_ended_windows(now_s: int) -> None:
    with unless_busy():
        RequestCount.objects.filter(window_ends_s__lte=now_s).delete()
    with _unsaved_lock:
        for key in [key for key, count in _unsaved.items() if count.window_ends_s <= now_s]:
            del _unsaved[key]


def client_address(request: HttpRequest) -> str:
    """Behind a proxy, the last forwarded address: the only one that the proxy itself wrote."""
    if settings.BEHIND_PROXY and (forwarded := request.headers.get("X-Forwarded-For")):
        return forwarded.rsplit(",", 1)[-1].strip()
    return request.META.get("REMOTE_ADDR", "")
