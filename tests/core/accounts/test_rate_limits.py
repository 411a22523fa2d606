import pytest
from django.db import connection

from core.accounts.models import RequestCount
from core.accounts.rate_limits import RateLimit
from core.errors import BusyError, RateLimitError


def busy(execute, sql, *arguments):
    if not sql.startswith("SELECT"):
        raise BusyError
    return execute(sql, *arguments)


def test_requests_during_a_long_write_are_limited_and_counted_afterwards(db):
    limit = RateLimit("test", most_requests=3, window_s=600)
    limit.admit("caller")
    with connection.execute_wrapper(busy):
        limit.admit("caller")
        limit.admit("caller")
        with pytest.raises(RateLimitError):
            limit.admit("caller")
    with pytest.raises(RateLimitError):
        limit.admit("caller")
    assert RequestCount.objects.get().requests == 5
