"""Makes `release-1.1/`, by driving a checkout of commit 98db2ec through its command and API.

Usage: python -m tests.upgrade.make_fixtures_1_1 RELEASE_CHECKOUT

What `make_fixtures.py` says of the certificate, the tokens and queued tasks holds here too.
"""

import base64
import copy
import gzip
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.support.builders import ROOT
from tests.support.instance import Instance, wait_for
from tests.upgrade.make_fixtures import (
    PASSWORD,
    REGISTERS,
    ask_for_search,
    free_from_the_calendar,
    stop,
    write_lasting_key,
)

FIXTURES = Path(__file__).resolve().parent / "release-1.1"
CLEAN = ROOT / "tests/trials/wrong-passes/clean.gost.json"
METHODS = ("gost", "course", "group", "field")
LISTS = (*REGISTERS, "organisations", "stations", "comments", "isolations", "frequency-ranges")
# In the order of their making, each with its channel and the decision on it.
APPLICATIONS = {
    "approved": (422.35, "approve"),
    "rejected": (423.35, "reject"),
    "returned": (424.35, "return"),
    "submitted": (425.35, None),
    "draft": (426.35, None),
}


def applicant_of(old):
    """The same instance, spoken to with an applicant's token."""
    made = old.run("token", "operator", "--role", "applicant", "--organisation", "Waterworks")
    applicant = copy.copy(old)
    [applicant.token] = made.stdout.split()
    [user] = old.api("users/?username=operator")["results"]
    assert user["organisation"]
    return applicant


def typical_card(old, kind):
    return old.api(f"equipment/?kind={kind}&name__icontains=analogue")["results"][0]["id"]


def registered_site(old, clean):
    place = {"name": "Water tower", "location": {"latitude_deg": 50, "longitude_deg": 30}}
    site = old.api("sites/import/", clean | place)["id"]
    station = {
        "site": site,
        "name": "Dispatch",
        "mode": "simplex",
        "owner": "Ambulance",
        "antennas": [{"name": "Whip", "x_m": 0, "y_m": 700, "h_m": 20, "gain_dbi": 0}],
        "transmitters": [{"frequency_mhz": 301.125, "card": typical_card(old, "transmitter")}],
        "receivers": [{"card": typical_card(old, "receiver")}],
    }
    old.api("stations/", station)
    return site


def imported_site(old):
    """Its radio B is simplex only because its two frequencies were typed alike."""
    content = base64.b64encode((ROOT / "tests/trials/tables/corrected-1.csv").read_bytes())
    files = [{"name": "Imported.csv", "content": content.decode()}]
    return old.api("imports/table/", {"files": files, "assume": True})["into"]


def application_in(state, old, applicant, site):
    frequency_mhz, decision = APPLICATIONS[state]
    order = {"site": site, "title": f"Telemetry, {state}", "methods": ["gost", "field"]}
    application = applicant.api("applications/", order)["id"]
    place = {"x_m": 600, "y_m": round(frequency_mhz - 420) * 50, "h_m": 25, "gain_dbi": 0}
    station = {
        "site": site,
        "application": application,
        "name": f"Pump {frequency_mhz:.0f}",
        "mode": "transmit_only",
        "antennas": [place],
        "transmitters": [
            {"frequency_mhz": frequency_mhz, "card": typical_card(old, "transmitter")}
        ],
    }
    applicant.api("stations/", station)
    if state == "draft":
        return application
    applicant.api(f"applications/{application}/submit/", {})
    for run in old.api(f"assessments/?application={application}")["results"]:
        old.result(run["id"])
    old.api("comments/", {"application": application, "text": "Received."})
    terms = {"note": "As discussed."}
    if decision:
        old.api(f"applications/{application}/decide/", {"decision": decision, **terms})
    return application


def issued(old, run):
    conclusion = old.finished(f"conclusions/{old.api(f'assessments/{run}/conclusion/', {})['id']}/")
    assert conclusion["state"] == "issued", conclusion
    return conclusion["id"]


def finished_work(old, applicant, clean):
    old.api("users/", {"username": "reviewer", "role": "reviewer", "password": PASSWORD})
    site, imported = registered_site(old, clean), imported_site(old)
    runs = {method: old.submit(clean, method) for method in METHODS}
    for run in runs.values():
        old.result(run)
    conclusions = {method: issued(old, runs[method]) for method in ("gost", "field")}
    applications = {}
    for state in APPLICATIONS:
        applications[state] = application_in(state, old, applicant, site)
        if state == "approved":
            listed = old.api(f"assessments/?application={applications[state]}&method=gost")
            runs["application"] = listed["results"][0]["id"]
            conclusions["application"] = issued(old, runs["application"])
    old.api(f"conclusions/{conclusions['field']}/revoke/", {"reason": "Issued twice."})
    search = ask_for_search(old, runs["gost"])
    assert old.finished(f"tools/{search}/")["state"] == "done"
    wait_for(lambda: not old.api("jobs/")["results"], "the queue")

    paths = [f"{name}/" for name in LISTS] + [f"tools/{search}/result/"]
    paths += [f"sites/{pk}/site-file/" for pk in (site, imported)]
    for run in old.api("assessments/")["results"]:
        paths += [f"assessments/{run['id']}/{part}" for part in ("", "result/", "site-file/")]
    paths += [f"conclusions/{conclusion}/" for conclusion in conclusions.values()]
    own = ("applications/", "proposals/", "stations/", f"sites/{site}/occupants/")
    return {
        "site": site,
        "imported_site": imported,
        "runs": runs,
        "applications": applications,
        "conclusions": conclusions,
        "answers": {path: old.api(path) for path in paths},
        "applicant_answers": {path: applicant.api(path) for path in own},
    }


def queued_run(old):
    """Ordered while no server runs, so that no worker takes it."""
    script = (
        "import json; from core.accounts.models import User;"
        "from assessments.actions.jobs.runs import start_run;"
        "user = User.objects.get(username='registry');"
        f"print(start_run(user, json.load(open({str(CLEAN)!r})), 'gost').pk)"
    )
    return int(old.run("manage", "shell", "-c", script, check=True).stdout.split()[-1])


def main(release):
    clean = json.loads(CLEAN.read_text())
    FIXTURES.mkdir(exist_ok=True)
    os.environ["DJANGO_SETTINGS_MODULE"] = ""
    settings = {"EMCSITE_PUBLIC_URL": "http://emc.example.org", "PYTHONPATH": str(release)}
    with (
        tempfile.TemporaryDirectory() as scratch,
        Instance(Path(scratch), cwd=release, **settings) as old,
    ):
        data = old.folder / "data"
        write_lasting_key(data / "keys" / "own.p12")
        old.sign_in()
        server = old.serve()
        applicant = applicant_of(old)
        made = finished_work(old, applicant, clean)
        stop(server)
        made["queued_run"] = queued_run(old)
        [database] = data.glob("*.sqlite3")
        free_from_the_calendar(database)
        old.run("assess", CLEAN, "--method", "gost", "--pdf", FIXTURES / "by-command.pdf")
        shutil.make_archive(str(FIXTURES / "data"), "zip", data)
        old.run("backup", FIXTURES / "backup.zip", check=True)
    made |= {"token": old.token, "applicant_token": applicant.token, "password": PASSWORD}
    (FIXTURES / "made.json.gz").write_bytes(gzip.compress(json.dumps(made).encode()))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
