"""What release 1.1 stored opens whole. Only commands and routes are used, as a user's would be."""

import base64
import copy
import gzip
import hashlib
import json
import shutil
from pathlib import Path

import pytest

from tests.support.builders import ROOT
from tests.support.instance import Instance
from tests.upgrade.reading import (
    assert_answers_as_before,
    assert_in_use_and_as_they_stood,
    pdf_of,
    signed_in,
    verification,
)

pytestmark = pytest.mark.slow

FIXTURES = Path(__file__).parent / "release-1.1"
MADE = json.loads(gzip.decompress((FIXTURES / "made.json.gz").read_bytes()))
APPLICATIONS, CONCLUSIONS = MADE["applications"], MADE["conclusions"]


def opened(instance):
    instance.token = MADE["token"]
    instance.serve()
    return instance


def as_applicant(instance):
    applicant = copy.copy(instance)
    applicant.token = MADE["applicant_token"]
    return applicant


def assert_reads_as_released(instance):
    assert_answers_as_before(instance, MADE["answers"])
    assert_answers_as_before(as_applicant(instance), MADE["applicant_answers"])
    assert_in_use_and_as_they_stood(instance, MADE)
    for conclusion in CONCLUSIONS.values():
        issued_as = MADE["answers"][f"conclusions/{conclusion}/"]["sha256"]
        assert hashlib.sha256(pdf_of(instance, conclusion).read_bytes()).hexdigest() == issued_as


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """The tests that share it only read."""
    with Instance(tmp_path_factory.mktemp("upgraded")) as instance:
        shutil.unpack_archive(FIXTURES / "data.zip", instance.folder / "data")
        yield opened(instance)


def test_every_record_of_the_data_folder_reads_as_the_release_gave_it(upgraded):
    states = {entry["state"] for entry in MADE["applicant_answers"]["applications/"]["results"]}
    assert states == {"draft", "submitted", "returned", "rejected", "approved"}
    assert_reads_as_released(upgraded)


def test_a_backup_is_restored_whole_and_work_on_it_goes_on(tmp_path):
    with Instance(tmp_path) as instance:
        restore = instance.run("restore", FIXTURES / "backup.zip")
        assert restore.returncode == 0, restore.stderr
        assert_reads_as_released(opened(instance))

        draft = f"applications/{APPLICATIONS['draft']}/"
        as_applicant(instance).api(f"{draft}submit/", {})
        for run in instance.api(f"assessments/?application={APPLICATIONS['draft']}")["results"]:
            instance.result(run["id"])
        ordered = instance.api(f"{draft}approve-and-issue/", {"note": "As discussed."})
        conclusion = instance.finished(f"conclusions/{ordered['id']}/")
        assert (conclusion["state"], conclusion["number"]) == ("issued", "4")
        assert instance.api(draft)["state"] == "approved"
        assert_the_simplex_mark_is_inferred_again(instance)


def assert_the_standard_repeats(report):
    """The field estimate is not that of 1.1, so the second opinion alone may differ."""
    assert "\nResult: " in report
    assert "\nVerified" in report
    differences = [line for line in report.splitlines() if line.startswith("  ")]
    assert [line for line in differences if ".second_opinion." not in line] == []


def test_its_conclusions_verify(upgraded):
    for name in ("gost", "application"):
        report = verification(upgraded, pdf_of(upgraded, CONCLUSIONS[name]))
        assert_the_standard_repeats(report)
        assert "Register: valid\n" in report
    assert_the_standard_repeats(verification(upgraded, FIXTURES / "by-command.pdf"))
    revoked = upgraded.run("verify", pdf_of(upgraded, CONCLUSIONS["field"]))
    assert "Signature: intact" in revoked.stdout
    assert "Register: revoked" in revoked.stdout


def test_a_user_signs_in_and_opens_the_old_pages(upgraded):
    page = signed_in(upgraded, "reviewer", MADE["password"])
    assert "Pump 422" in page(f"/sites/{MADE['site']}/")
    for state in APPLICATIONS.keys() - {"draft"}:
        assert f"Telemetry, {state}" in page(f"/applications/{APPLICATIONS[state]}/")
    for name, run in MADE["runs"].items():
        assert ("Water tower" if name == "application" else "clean") in page(f"/assessments/{run}/")
    for conclusion in CONCLUSIONS.values():
        assert f"/conclusions/{conclusion}/pdf" in page(f"/conclusions/{conclusion}/")


def test_a_queued_run_is_done(upgraded):
    assert upgraded.result(MADE["queued_run"])["verdict"] == "compatible"


def assert_the_simplex_mark_is_inferred_again(instance):
    site = MADE["imported_site"]
    [before] = MADE["answers"][f"sites/{site}/site-file/"]["receivers"]
    assert before["simplex_group"] == "B"
    content = base64.b64encode((ROOT / "tests/trials/tables/corrected-2.csv").read_bytes())
    files = [{"name": "corrected.csv", "content": content.decode()}]
    instance.api("imports/table/", {"files": files, "into": site, "assume": True})
    run = instance.api("assessments/", {"method": "gost", "site": site})
    assert instance.result(run["id"])["verdict"] == "incompatible"
