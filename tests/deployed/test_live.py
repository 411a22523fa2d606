"""Many clients at once, on both set-ups; backups; the schema; the example client."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.builders import ROOT, example, receiver, site, transmitter
from tests.support.instance import Instance
from tests.support.pdf.poppler import is_validly_signed


@pytest.fixture(params=["embedded", "deployed"])
def either(request):
    instance = request.getfixturevalue(request.param)
    if request.param == "deployed":
        instance.worker(threads=2), instance.worker(threads=2)
    return instance


def at_once(action, items, clients=20):
    with ThreadPoolExecutor(clients) as pool:
        return list(pool.map(action, items))


def test_concurrent_clients_lose_and_double_nothing(either):
    def numbered(number):
        return site([transmitter("T", 160, power_dbw=number / 100)], [receiver("R", 150)])

    run_ids = at_once(lambda number: either.submit(numbered(number)), range(200))
    margins = [either.result(run_id)["receivers"][0]["margins"] for run_id in run_ids]
    assert [m["blocking"]["margin_db"] for m in margins] == pytest.approx(
        [20 - n / 100 for n in range(200)]
    )
    assert either.api("assessments/")["count"] == len(set(run_ids)) == 200

    key = {"Idempotency-Key": "once"}
    assert (
        len(
            {
                s["id"]
                for s in at_once(lambda _: either.api("sites/", {"name": "x"}, **key), range(8))
            }
        )
        == 1
    )

    orders = at_once(
        lambda run_id: either.api(f"assessments/{run_id}/conclusion/", {}), run_ids[:4]
    )
    numbers = [either.finished(f"conclusions/{order['id']}/")["number"] for order in orders]
    assert sorted(numbers) == ["1", "2", "3", "4"]

    seen, cursor = [], 0
    with ThreadPoolExecutor(8) as pool:
        batches = [
            [{"external_id": f"{b}-{n}", "name": "S"} for n in range(b % 7 * 9 + 1)]
            for b in range(40)
        ]
        writes = [pool.submit(either.api, "sites/bulk/", batch) for batch in batches]
        has_more = True
        while has_more:
            is_writing = not all(write.done() for write in writes)
            feed = either.api(f"changes/?after={cursor}&record_type=site")
            seen += [change["external_id"] for change in feed["results"] if change["external_id"]]
            cursor, has_more = feed["cursor"], feed["has_more"] or is_writing
    assert sorted(seen) == sorted(row["external_id"] for batch in batches for row in batch)

    place = either.api("sites/import/", example("roof") | {"external_id": "roof"})["id"]
    antenna = either.api(f"antennas/?site={place}&name=Paging+omni")["results"][0]["id"]

    def submitted(name):
        application = either.api(
            "applications/", {"site": place, "title": name, "methods": ["gost"]}
        )["id"]
        radio = {"kind": "transmitter", "name": name, "antenna": antenna, "frequency_mhz": 151}
        either.api("proposals/", {"application": application, **radio})
        either.result(either.api(f"applications/{application}/assess/", {})[0]["id"])
        return either.api(f"applications/{application}/submit/", {})["id"]

    approval = {"decision": "approve", "note": "Data will follow"}
    answers = at_once(
        lambda pk: either.api(f"applications/{pk}/decide/", approval, expected=(200, 409)),
        [submitted(name) for name in "ABC"],
    )
    assert [answer.get("state") for answer in answers].count("approved") == 1
    assert "Traceback" not in either.log


def test_the_example_client_works_and_a_restored_backup_verifies_its_conclusion(embedded, tmp_path):
    pdf, backup = tmp_path / "conclusion.pdf", tmp_path / "backup.zip"
    client = subprocess.run(
        [sys.executable, ROOT / "examples/registry_client.py", embedded.url, pdf],
        env={"EMCSITE_TOKEN": embedded.token},
        capture_output=True,
        text=True,
    )
    # Its radios have nothing but the values of typical cards.
    assert "conclusion: 1 field_tests" in client.stdout, client.stderr
    assert "reservation: L-200 passes on values that are only assumed" in client.stdout
    assert "change: created assignment L-200" in client.stdout
    assert is_validly_signed(pdf)

    assert embedded.run("backup", backup).returncode == 0
    assert "running" in embedded.run("restore", backup, "--replace").stderr
    with Instance(tmp_path / "restored") as restored:
        assert "not an EMCSite backup" in restored.run("restore", pdf).stderr
        assert restored.run("restore", backup).returncode == 0
        assert "--replace" in restored.run("restore", backup).stderr
        assert restored.run("restore", backup, "--replace").returncode == 0
        assert "Register: valid\nVerified." in restored.run("verify", pdf).stdout
        restored.serve()
        restored.token = embedded.token
        assert restored.api("conclusions/1/pdf/") == pdf.read_bytes()


def test_a_request_id_reaches_the_log(embedded):
    embedded.api("sites/", **{"X-Request-ID": "registry-42"})
    assert "[registry-42] GET '/api/v1/sites/' 200" in embedded.log


CHECKS = (
    "not_a_server_error,status_code_conformance,"
    "content_type_conformance,response_schema_conformance"
)


def test_schemathesis_finds_no_5xx_and_no_departure_from_the_schema(embedded, tmp_path):
    embedded.api("sites/import/", example("roof"))
    embedded.result(run_id := embedded.submit(example("roof")))
    embedded.finished(f"conclusions/{embedded.api(f'assessments/{run_id}/conclusion/', {})['id']}/")
    embedded.api("applications/", {"site": 1, "title": "Draft", "methods": ["gost"]})
    run = subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{embedded.url}/api/schema/"),
            *("--header", f"Authorization: Bearer {embedded.token}", "--checks", CHECKS),
            *("--phases", "fuzzing", "--max-examples", "6", "--seed", "1", "--no-shrink"),
            *("--generation-database", "none", "--suppress-health-check", "all"),
            # These would take away the very token that the rest is tested with.
            *("--exclude-operation-id-regex", "tokens_destroy|users_partial_update"),
        ],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-6000:]
    assert "Traceback" not in embedded.log
