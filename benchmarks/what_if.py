"""A what-if on a site of 100 transmitters: the whole request, beside a whole new run.

python -m benchmarks.what_if [SITE.json …]

The times are processor time, through Django's test client, in a data folder that is thrown away.
"""

import html
import json
import logging
import math
import os
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import cast

from benchmarks.synthetic import Document, synthetic_site
from compute import assess, parse_site
from compute.assessment import METHODS
from compute.planning.what_if import WhatIfRequest, try_change
from compute.sitefile.document import SiteDocument
from emcsite.cli.instance import open_database

STATIONS = 100
Change = dict[str, str]


def changes(document: Document) -> dict[str, Change]:
    """Every kind of change, as the page's form sends it."""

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
        "R again": radio("receiver", 7, fit="band_pass-3"),
    }


def measure(documents: list[Document]) -> None:
    from django.test import Client

    from assessments import snapshots
    from assessments.actions import what_if
    from assessments.actions.jobs import runs
    from assessments.models import Run
    from core.accounts.models import User
    from core.jobs.worker import work_until_idle

    # However busy the machine is, no request may go to a worker.
    what_if.MOST_SECONDS = math.inf
    user = User.objects.create_user("benchmark", role="planner")
    client = Client(headers={"Host": "localhost", "HX-Request": "true"})
    client.force_login(user)

    def ask(run: Run, change: Change) -> tuple[float, float]:
        """The request, and then a whole new run of the same change without any page."""
        started_s = time.process_time()
        page = client.post(f"/assessments/{run.pk}/what-if/", change)
        page_s = time.process_time() - started_s
        [answered] = re.findall(r'name="change" value="(.*?)"', page.content.decode())
        request = WhatIfRequest.model_validate_json(html.unescape(answered))
        started_s = time.process_time()
        try_change(snapshots.stored_site(run), run.method, run.options, request)
        return page_s, time.process_time() - started_s

    # A server has its kernels loaded before anyone asks.
    assess(parse_site(documents[0]), "field")
    print(f"{'':37}", *(f"{name:>8}" for name in changes(documents[0])))
    for document in documents:
        for method in METHODS:
            run = runs.start_run(user, cast(SiteDocument, document), method)
            work_until_idle()
            # As in a web process that did not compute the run itself: the first try starts cold.
            snapshots._cache.clear()
            assert client.get(f"/assessments/{run.pk}/").status_code == 200
            columns = [ask(run, change) for change in changes(document).values()]
            for name, row_s in zip(("what-if", "new run"), zip(*columns, strict=True), strict=True):
                figures = (f"{time_s:8.2f}" for time_s in row_s)
                print(f"{document['name'][:20]:21}{method:8}{name:8}", *figures)


def main(given: list[str]) -> None:
    documents = [json.loads(Path(name).read_bytes()) for name in given]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(EMCSITE_DATA_DIR=folder, DATABASE_URL="", CELERY_BROKER_URL="")
        open_database()
        logging.disable(logging.INFO)
        measure(documents or [synthetic_site(mix, STATIONS) for mix in ("mixed", "vhf")])


if __name__ == "__main__":
    main(sys.argv[1:])
