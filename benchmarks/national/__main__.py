"""Every list, page and lookup on a register of 20,000 sites and 300,000 assignments.

python -m benchmarks.national [URL of an empty PostgreSQL database]
"""

import logging
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from emcsite.cli.instance import open_database

SITES = 20_000
ROLES = ("planner", "reviewer", "administrator", "applicant")
LIMIT_S = 0.5
MOST_SHOWN = 15


class Timing(NamedTuple):
    processor_s: float
    elapsed_s: float
    queries: int
    role: str
    address: str


def processor_clock_s() -> float:
    """This process's time, and that of its PostgreSQL server process if that is on this machine."""
    from django.db import connection

    server_s = 0.0
    if connection.vendor == "postgresql":
        counters = Path(f"/proc/{connection.connection.info.backend_pid}/schedstat")
        server_s = int(counters.read_text().split()[0]) / 1e9 if counters.exists() else 0
    return time.process_time() + server_s


def timed(client: Any, role: str, address: str) -> Timing | None:
    """None if the route does not serve this role."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        processor_s, elapsed_s = processor_clock_s(), time.perf_counter()
        response = client.get(address)
        response.getvalue()
        processor_s, elapsed_s = processor_clock_s() - processor_s, time.perf_counter() - elapsed_s
    assert response.status_code < 429, (address, response.status_code)
    is_served = response.status_code == 200
    return Timing(processor_s, elapsed_s, len(queries), role, address) if is_served else None


def walk(roles: tuple[str, ...] = ROLES) -> list[Timing]:
    """The slowest first. A slow answer is asked for again, as the first time loads code."""
    from django.db import connection

    from benchmarks.national.walking import addresses, client_of

    if connection.vendor == "postgresql":
        # So that one process does all of a query's work, and all of it is counted.
        connection.cursor().execute("SET max_parallel_workers_per_gather = 0")
    timings = []
    for role in roles:
        client = client_of(role)
        for address in addresses(client):
            timing = timed(client, role, address)
            if timing and timing.processor_s > LIMIT_S / 2:
                timing = timed(client, role, address)
            timings += [timing] if timing else []
    return sorted(timings, reverse=True)


def report_screen() -> None:
    """A snapshot with its screen for distant radios, against the grouping alone."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from assessments.snapshots import site_snapshot
    from benchmarks.national.filling import FIRST_ID
    from sites.exporting.neighbours import grouping
    from sites.models import Site

    for where, number in (("city", 10), ("country", 11)):
        site = Site.objects.get(pk=FIRST_ID + number)
        site_snapshot(site, "gost")  # the first time loads code
        start_s = processor_clock_s()
        grouping(site, with_planning_area=False)
        alone_s = processor_clock_s() - start_s
        with CaptureQueriesContext(connection) as queries:
            start_s = processor_clock_s()
            area = site_snapshot(site, "gost")["area"]
            whole_s = processor_clock_s() - start_s
        radios = len(area.get("transmitters", ())) + len(area.get("receivers", ()))
        print(
            f"Snapshot in the {where}: {1000 * whole_s:.0f} ms, {whole_s / alone_s:.1f} times the "
            f"grouping alone; {len(queries)} queries; {radios} distant radios, "
            f"{area.get('left_out', 0)} left out"
        )


def report(timings: list[Timing]) -> None:
    print("processor, ms | elapsed, ms | queries | role | address")
    for timing in timings[:MOST_SHOWN]:
        figures = f"{1000 * timing.processor_s:5.0f} {1000 * timing.elapsed_s:5.0f}"
        print(figures, f"{timing.queries:3}", timing.role, unquote(timing.address))
    slow = sum(timing.processor_s > LIMIT_S for timing in timings)
    print(
        f"{len(timings)} requests, {slow} over {LIMIT_S} s of processor time; "
        f"median {1000 * timings[len(timings) // 2].processor_s:.0f} ms; "
        f"at most {max(timing.queries for timing in timings)} queries"
    )


def main(database_url: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(EMCSITE_DATA_DIR=folder, DATABASE_URL=database_url, CELERY_BROKER_URL="")
        open_database()
        logging.disable(logging.WARNING)
        from benchmarks.national.filling import fill
        from core.accounts.models import User

        if User.objects.exists():
            sys.exit("This database is in use. Give an empty one.")
        fill(SITES)
        report_screen()
        report(walk())


if __name__ == "__main__":
    main(*sys.argv[1:])
