"""A what-if on a site of 100 transmitters: the whole request, beside a whole new run.

python -m benchmarks.what_if [SITE.json …]

The times are processor time, through Django's test client, in a data folder that is thrown away.
"""

import json
import logging
import math
import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import cast

from benchmarks.synthetic import Document, synthetic_site
from compute.sitefile.document import SiteDocument
from emcsite.cli.instance import open_database

STATIONS = 100
Change = dict[str, str]


def processor_s(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def changes(document: Document) -> dict[str, Change]:
    """Every kind of change, each to another radio, as the page's form sends it."""

    def radio(kind: str, place: int, **values: str) -> Change:
        return {"radio": f"{kind}:{document[kind + 's'][place]['id']}", **values}

    def retuned(kind: str, place: int, **values: str) -> Change:
        frequency_mhz = document[kind + "s"][place]["frequency_mhz"] + 0.05
        return radio(kind, place, frequency_mhz=f"{frequency_mhz:.4f}", **values)

    return {
        "T MHz": retuned("transmitter", 0),
        "T power": radio("transmitter", 1, power_dbw="1 W"),
        "T height": radio("transmitter", 2, h_m="91"),
        "T filter": radio("transmitter", 3, fit="band_pass-2"),
        "pair MHz": retuned("transmitter", 4, partner=document["receivers"][4]["id"]),
        "R MHz": retuned("receiver", 5),
        "R height": radio("receiver", 6, h_m="91"),
        "R filter": radio("receiver", 7, fit="band_pass-2"),
    }


def measure(documents: list[Document]) -> None:
    from django.test import Client

    from assessments import snapshots
    from assessments.actions.jobs import runs
    from assessments.what_if import actions
    from compute.assessment import METHODS, assess
    from core.accounts.models import User
    from core.jobs.worker import work_until_idle

    # However busy the machine is, no request may go to a worker.
    actions.MOST_SECONDS = math.inf
    user = User.objects.create_user("benchmark", role="planner")
    client = Client(headers={"Host": "localhost", "HX-Request": "true"})
    client.force_login(user)

    def ask(run_id: int, change: Change) -> None:
        page = client.post(f"/assessments/{run_id}/what-if/", change)
        assert b"After the change" in page.content

    print(f"{'':28}{'new run':>9}{'first':>9}", *(f"{name:>8}" for name in changes(documents[0])))
    for document in documents:
        for method in METHODS:
            run = runs.start_run(user, cast(SiteDocument, document), method)
            asked = list(changes(document).values())
            work_until_idle()
            # As in a web process that did not compute the run itself.
            snapshots._cache.clear()
            assert client.get(f"/assessments/{run.pk}/").status_code == 200
            first_s = processor_s(partial(ask, run.pk, asked[0] | {"h_m": "90"}))
            times_s = [processor_s(partial(ask, run.pk, change)) for change in asked]
            whole_s = processor_s(partial(assess, snapshots.stored_site(run), method))
            figures = (f"{time_s:8.2f}" for time_s in (whole_s, first_s, *times_s))
            ratio = median(times_s) / whole_s
            print(f"{document['name'][:20]:21}{method:7}", *figures, f" ×{ratio:.1f} of a run")


def main(given: list[str]) -> None:
    documents = [json.loads(Path(name).read_bytes()) for name in given]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(EMCSITE_DATA_DIR=folder, DATABASE_URL="", CELERY_BROKER_URL="")
        open_database()
        logging.disable(logging.INFO)
        measure(documents or [synthetic_site(mix, STATIONS) for mix in ("mixed", "vhf")])


if __name__ == "__main__":
    main(sys.argv[1:])
