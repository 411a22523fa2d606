"""A release's conclusion stands as it stood, and follows the register from the upgrade on."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.instance import Instance
from tests.upgrade.reading import assert_in_use_and_as_they_stood, standing_of

pytestmark = pytest.mark.slow

# The release let staff do all this, and went on calling the conclusion valid.
EARLIER_EDITS = {
    "1.0": [
        "UPDATE sites_assignment SET power_dbw = 13 WHERE name = 'T'",
        "UPDATE sites_assignment SET name = 'Renamed' WHERE name = 'Telemetry TX'",
    ],
    "1.1": [
        "UPDATE sites_site SET latitude_deg = 50.001 WHERE name = 'Water tower'",
        "UPDATE sites_assignment SET name = 'Renamed', power_dbw = 3 WHERE name = 'Pump 422'",
    ],
}


def edit_before_the_upgrade(data, statements):
    [database] = data.glob("*.sqlite3")
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        for statement in statements:
            assert connection.execute(statement).rowcount == 1, statement


def raise_power(instance, name):
    [radio] = instance.api(f"assignments/?name={name}")["results"]
    path = f"/api/v1/assignments/{radio['id']}/"
    status, answer = instance.request("PATCH", path, {"power_dbw": 30}, instance.token)
    assert status == 200, answer
    return radio


@pytest.mark.parametrize("release", EARLIER_EDITS)
def test_one_whose_site_had_changed_stands_until_its_radio_changes_again(tmp_path, release):
    fixtures = Path(__file__).parent / f"release-{release}"
    made = json.loads(gzip.decompress((fixtures / "made.json.gz").read_bytes()))
    conclusion = made["conclusions"]["application"]
    with Instance(tmp_path) as instance:
        shutil.unpack_archive(fixtures / "data.zip", tmp_path / "data")
        edit_before_the_upgrade(tmp_path / "data", EARLIER_EDITS[release])
        instance.token = made["token"]
        instance.serve()
        assert_in_use_and_as_they_stood(instance, made)

        raise_power(instance, "T")
        assert standing_of(instance, conclusion) == ("valid", None)
        radio = raise_power(instance, "Renamed")
        assert standing_of(instance, conclusion) == ("revoked", "changed")
        assert radio["conclusion"] == conclusion
