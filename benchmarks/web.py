"""Pages, bulk upsert and conclusions on a full register, in a data folder that is thrown away.

python -m benchmarks.web
"""

import json
import logging
import os
import tempfile
from functools import partial
from typing import Any, cast

from benchmarks.synthetic import synthetic_site
from benchmarks.timing import best_s
from compute.sitefile.document import SiteDocument
from emcsite.cli.instance import open_database

SITES, RADIOS_AT_A_SITE = 100, 50
LISTS = ("sites", "assignments", "equipment", "applications", "assessments", "changes", "sites/1")


def assignments(kind: str, card_id: int, owner: str) -> list[dict[str, Any]]:
    return [
        {
            "external_id": f"{kind}-{site}-{number}",
            "site": {"external_id": f"S{site}"},
            "antenna": {"external_id": f"S{site}"},
            "card": card_id,
            "kind": kind,
            "name": f"Radio {number}",
            "frequency_mhz": 150 + number / 80,
            "owner": owner,
        }
        for site in range(SITES)
        for number in range(RADIOS_AT_A_SITE)
    ]


def measure() -> None:
    from django.test import Client

    from assessments import snapshots
    from assessments.actions.examples import example_file
    from assessments.actions.jobs import runs
    from core.accounts.models import User
    from core.accounts.tokens import create_token
    from core.jobs.worker import work_until_idle
    from equipment.models import Card

    user = User.objects.create_user("benchmark", role="reviewer")
    headers = {"Authorization": f"Bearer {create_token(user, 'benchmark')[1]}", "Host": "localhost"}
    client = Client(headers=headers)
    client.force_login(user)

    def post(path: str, body: object) -> None:
        assert client.post(f"/api/v1/{path}/", body, "application/json").status_code < 300

    def get(path: str) -> None:
        snapshots._cache.clear()
        assert client.get(f"/{path}/").status_code == 200

    def issue(run_id: int) -> None:
        post(f"assessments/{run_id}/conclusion", {})
        work_until_idle()

    names = [{"external_id": f"S{site}", "name": f"S{site}"} for site in range(SITES)]
    post("sites/bulk", names)
    post("antennas/bulk", [{**name, "site": {"external_id": name["name"]}} for name in names])
    empty_s = {path: best_s(partial(get, path)) for path in LISTS}
    for kind, owner in (("transmitter", "A"), ("receiver", "A"), ("receiver", "B")):
        rows = assignments(
            kind, Card.offered().get(kind=kind, name="Digital land mobile").pk, owner
        )
        time_s = best_s(partial(post, "assignments/bulk", rows), repeats=1)
        print(f"{'update' if owner == 'B' else 'create'} {len(rows)} {kind}s: {time_s:.1f} s")
    for path in LISTS:
        time_s = best_s(partial(get, path))
        print(
            f"/{path}/: {1000 * time_s:.0f} ms, ×{time_s / empty_s[path]:.1f} of an empty register"
        )
    for document, method in (
        (json.loads(example_file("course-example")), "course"),
        (synthetic_site("mixed", 300), "gost"),
        (synthetic_site("vhf", 300), "gost"),
    ):
        run = runs.start_run(user, cast(SiteDocument, document), method)
        work_until_idle()
        page_s = best_s(partial(get, f"assessments/{run.pk}"))
        conclusion_s = best_s(partial(issue, run.pk), repeats=1)
        print(f"{run.title}: result page {1000 * page_s:.0f} ms, conclusion {conclusion_s:.1f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(EMCSITE_DATA_DIR=folder, DATABASE_URL="", CELERY_BROKER_URL="")
        open_database()
        logging.disable(logging.INFO)
        measure()


if __name__ == "__main__":
    main()
