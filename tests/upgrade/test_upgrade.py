"""What release 1.0 stored opens whole. Only commands and routes are used, as a user's would be."""

import base64
import gzip
import hashlib
import json
import shutil
import urllib.parse
from pathlib import Path

import pytest

from tests.support.instance import Instance, wait_for
from tests.upgrade.reading import (
    assert_answers_as_before,
    assert_holds,
    assert_in_use_and_as_they_stood,
    pdf_of,
    signed_in,
    verification,
)

pytestmark = pytest.mark.slow

FIXTURES = Path(__file__).parent / "release-1.0"
MADE = json.loads(gzip.decompress((FIXTURES / "made.json.gz").read_bytes()))
RUNS, CONCLUSIONS, QUEUED = MADE["runs"], MADE["conclusions"], MADE["queued"]
NOW_FAILS, NOW_DOUBTED = "duplexer-twice", "tx-filter-rejects-own-carrier"


def opened(instance):
    instance.token = MADE["token"]
    instance.serve()
    return instance


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with Instance(tmp_path_factory.mktemp("upgraded")) as instance:
        shutil.unpack_archive(FIXTURES / "data.zip", instance.folder / "data")
        yield opened(instance)


@pytest.fixture
def restored(tmp_path):
    with Instance(tmp_path) as instance:
        restore = instance.run("restore", FIXTURES / "backup.zip")
        assert restore.returncode == 0, restore.stderr
        yield opened(instance)


def rechecked(instance):
    wait_for(lambda: instance.api("recalls/progress/")["unchecked"] == 0, "the rechecks")
    return {entry["conclusion"]: entry for entry in instance.api("recalls/")["results"]}


@pytest.mark.parametrize("source", ["upgraded", "restored"])
def test_every_record_reads_as_the_release_gave_it(request, source):
    instance = request.getfixturevalue(source)
    assert_answers_as_before(instance, MADE["answers"])
    assert_in_use_and_as_they_stood(instance, MADE)
    for kind in ("transmitter", "receiver"):
        [card] = instance.api(f"equipment/?kind={kind}&name__icontains=analogue")["results"]
        assert card["edition"] == 2
    for conclusion in CONCLUSIONS.values():
        issued_as = MADE["answers"][f"conclusions/{conclusion}/"]["sha256"]
        assert hashlib.sha256(pdf_of(instance, conclusion).read_bytes()).hexdigest() == issued_as
    report = verification(instance, pdf_of(instance, CONCLUSIONS["clean"]))
    assert "Result: repeats (made by engine 1.0" in report
    assert report.endswith("Register: valid\nVerified.\n")


def test_a_user_signs_in_and_opens_the_old_pages(upgraded):
    page = signed_in(upgraded, "reviewer", MADE["password"])
    assert "Telemetry TX" in page(f"/sites/{MADE['site']}/")
    assert "looked for no reservations" in page("/applications/1/")
    assert "reservations not looked for" in page("/assessments/")
    assert "417.850" in page("/tools/1/")
    for run in RUNS.values():
        text = page(f"/assessments/{run}/")
        assert "An earlier version computed this result" in text
        assert "The site has changed" not in text
    rechecked(upgraded)
    assert "Incompatible" in page(f"/conclusions/{CONCLUSIONS[NOW_FAILS]}/")


def test_a_conclusion_whose_result_now_differs_verifies_and_shows_how(upgraded):
    report = verification(upgraded, FIXTURES / "by-command.pdf")
    assert "Verdict: was compatible, and is now incompatible" in report
    assert "R: new finding: Blocking, T" in report
    assert "today's engine computes another result" in report
    report = verification(upgraded, pdf_of(upgraded, CONCLUSIONS[NOW_DOUBTED]))
    assert "New reservation: " in report
    assert "Verdict:" not in report


def test_the_conclusions_to_recall_are_listed(upgraded):
    listed = rechecked(upgraded)
    assert CONCLUSIONS["clean"] not in listed
    [failing], [doubted] = (listed[CONCLUSIONS[n]]["changes"] for n in (NOW_FAILS, NOW_DOUBTED))
    assert failing["before"]["verdict"] == "compatible"
    assert failing["now"]["verdict"] == "incompatible"
    assert doubted["now"]["verdict"] == "compatible"
    assert doubted["new_reservations"]


def test_the_public_is_told_of_a_difference_but_not_what_it_is(upgraded):
    rechecked(upgraded)
    for name, differs in (("clean", False), (NOW_FAILS, True), (NOW_DOUBTED, True)):
        pdf = base64.b64encode(pdf_of(upgraded, CONCLUSIONS[name]).read_bytes()).decode()
        _, standing = upgraded.request("POST", "/api/v1/verification/", {"pdf": pdf})
        assert (standing["status"], standing["result_differs"]) == ("valid", differs)
        link = MADE["answers"][f"conclusions/{CONCLUSIONS[name]}/"]["verification_url"]
        page = upgraded.request("GET", urllib.parse.urlsplit(link).path)[1].decode()
        assert ("ask the issuing body" in page) == differs
        assert not any(word in page for word in (name, "MHz", " dB", "Incompatible", "filter"))


def test_nothing_is_issued_on_a_result_that_nobody_searched_for_reservations(upgraded):
    run = f"assessments/{RUNS[NOW_DOUBTED]}/"
    assert upgraded.api(run)["reservations"] is None
    for terms in ({}, {"outcome": "positive"}):
        refusal = upgraded.api(f"{run}conclusion/", terms, expected=[409])
        assert "Assess the site again" in refusal["message"]


def test_queued_jobs_are_done_by_the_present_engine(upgraded):
    result = upgraded.result(QUEUED["run"])
    assert (result["engine"] != "1.0", result["verdict"]) == (True, "incompatible")
    assert upgraded.finished(f"tools/{QUEUED['search']}/")["state"] == "done"
    ended = {n: upgraded.finished(f"conclusions/{pk}/") for n, pk in QUEUED["conclusions"].items()}
    clean = ended.pop("clean")
    assert (clean["state"], clean["number"], clean["reservations"]) == ("issued", "5", [])
    for refused in ended.values():
        assert (refused["state"], refused["number"]) == ("failed", "")
        assert "Assess the site again" in refused["error"]


def test_a_stored_pattern_gives_the_levels_that_it_gave(upgraded):
    [before] = MADE["answers"][f"assessments/{RUNS['application']}/result/"]["receivers"]
    run = upgraded.api("assessments/", {"method": "gost", "site": MADE["site"]})
    [now] = upgraded.result(run["id"])["receivers"]
    assert "Telemetry TX" in {margin["transmitter"] for margin in before["margins"].values()}
    assert_holds(now["margins"], before["margins"], "margins")
