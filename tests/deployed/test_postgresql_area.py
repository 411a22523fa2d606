"""The search for distant radios has SQL of its own, so its tests are run on PostgreSQL too."""

import os
import subprocess
import sys

import psycopg

from tests.deployed.conftest import new_database
from tests.support.builders import ROOT

TESTS = "tests/assessments/area/test_distant_radios.py"
# The others go on to pages, tools and conclusions, by the same queries.
OF_THE_QUERIES = "only_matching or wide_carrier or horizon or networks or concluded or many_radios"


def test_distant_radios_are_found_as_on_sqlite(postgres, deployed_original):
    # Django puts "test_" before the name, and --reuse-db takes that database as it is.
    name = new_database(postgres, deployed_original[0]).removeprefix("test_")
    ended = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--reuse-db", TESTS, "-k", OF_THE_QUERIES],
        env=os.environ | {"TESTS_DATABASE_URL": f"{postgres}/{name}"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 0, ended.stdout[-6000:]
    # A sequence is not rolled back, so it shows that the tests did write here.
    with psycopg.connect(f"{postgres}/test_{name}") as database:
        [(sites,)] = database.execute("SELECT nextval(pg_get_serial_sequence('sites_site', 'id'))")
    assert sites > 10
