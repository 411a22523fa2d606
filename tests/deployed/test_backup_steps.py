"""The manual's steps for the compose deployment, with local processes for its containers."""

import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.deployed.conftest import COMPOSE, postgres_program
from tests.support.builders import ROOT, example
from tests.support.instance import wait_for

IN_A_CONTAINER = re.compile(r"docker compose (?:exec -T|run --rm -T --no-deps) (\w+) (.+)")


def steps_under(heading):
    section = (ROOT / "docs/deployment.md").read_text().split(f"### {heading}\n")[1]
    return section.split("```")[1].strip().splitlines()


def follow(steps, deployed):
    address = urlsplit(deployed.environment["DATABASE_URL"])
    environment = deployed.environment | {"PGHOST": address.hostname, "PGPORT": str(address.port)}
    environment["PATH"] += f":{postgres_program('initdb').parent}"
    for step in steps:
        if step == "docker compose stop web worker":
            for process in set(deployed.processes) - {deployed.redis_process}:
                deployed.kill(process)
        elif step == "docker compose up --detach":
            assert deployed.start("migrate").wait() == 0
            deployed.started(deployed.start("web"))
            deployed.start("worker")
        elif step != "docker compose up --detach --wait postgres":
            if inside := IN_A_CONTAINER.fullmatch(step):
                assert inside[1] in COMPOSE
                step = inside[2].replace(" /data ", f" {environment['EMCSITE_DATA_DIR']} ")
            assert "docker" not in step
            # Each test has a database of its own.
            step = re.sub(r"(?<!--username) emcsite(?= [<>]|$)", f" {address.path[1:]}", step)
            done = subprocess.run(
                step, shell=True, env=environment, cwd=deployed.folder, capture_output=True
            )
            assert done.returncode == 0, (step, done.stderr)


def issue(deployed):
    run_id = deployed.submit(example("roof"))
    deployed.result(run_id)
    order = deployed.api(f"assessments/{run_id}/conclusion/", {})
    return deployed.finished(f"conclusions/{order['id']}/")


def cursor_after_adding(deployed, *names):
    for name in names:
        deployed.api("sites/", {"name": name})
    return deployed.api("changes/")["cursor"]


def test_the_manuals_steps_bring_back_conclusions_and_keys_and_end_later_cursors(deployed):
    deployed.start("worker")
    conclusion = issue(deployed)
    pdf = deployed.api(f"conclusions/{conclusion['id']}/pdf/")
    kept = cursor_after_adding(deployed, "Kept")
    data = Path(deployed.environment["EMCSITE_DATA_DIR"])
    keys = {path: path.read_bytes() for path in [data / "secret", *data.glob("keys/**/*.*")]}
    assert len(keys) > 1
    follow(steps_under("Back up the compose deployment"), deployed)
    lost = cursor_after_adding(deployed, "Lost")

    shutil.rmtree(data)
    data.mkdir()
    restore = steps_under("Restore the compose deployment")
    follow(restore, deployed)
    wait_for(lambda: deployed.answers("/readyz"), "the restored instance")
    assert {path: path.read_bytes() for path in keys} == keys
    assert deployed.api(f"conclusions/{conclusion['id']}/pdf/") == pdf
    assert [site["name"] for site in deployed.api("sites/")["results"]] == ["Kept"]
    lost_again = cursor_after_adding(deployed, "New 1", "New 2")
    deployed.api(f"changes/?after={lost}", expected=[410])
    since = deployed.api(f"changes/?after={kept}")["results"]
    assert [change["label"] for change in since] == ["New 1", "New 2"]

    # Whoever leaves out the marking is safe as well.
    follow([step for step in restore if "mark_restored" not in step], deployed)
    cursor_after_adding(deployed, "Newer 1", "Newer 2", "Newer 3")
    for cursor in (lost, lost_again):
        deployed.api(f"changes/?after={cursor}", expected=[410])


def test_the_manuals_steps_drop_no_database_that_is_still_in_use(deployed):
    cursor_after_adding(deployed, "Kept")
    [drop] = [step for step in steps_under("Restore the compose deployment") if "dropdb" in step]
    with pytest.raises(AssertionError, match="is being accessed by other users"):
        follow([drop], deployed)
    assert [site["name"] for site in deployed.api("sites/")["results"]] == ["Kept"]


def test_an_embedded_restore_ends_the_cursors_that_came_after_the_backup(embedded):
    kept = cursor_after_adding(embedded, "Kept")
    assert embedded.run("backup", embedded.folder / "backup.zip").returncode == 0
    lost = cursor_after_adding(embedded, "Lost")
    embedded.kill(embedded.server)
    shutil.rmtree(embedded.folder / "data")
    assert embedded.run("restore", embedded.folder / "backup.zip").returncode == 0
    embedded.serve()
    embedded.api(f"changes/?after={lost}", expected=[410])
    latest = cursor_after_adding(embedded, "New 1", "New 2")
    assert embedded.api(f"changes/?after={lost}", expected=[410])["restart_cursor"] == latest
    since = embedded.api(f"changes/?after={kept}")["results"]
    assert [change["label"] for change in since] == ["New 1", "New 2"]
