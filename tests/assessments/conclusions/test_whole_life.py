"""Whatever happens in whatever order, a valid positive conclusion and the register agree."""

from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.conclusions.status import status_of_file
from tests.support.references.register_reference import radios_in_file
from tests.support.register_walk import WEIGHTS, RegisterWalk

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("blank_pages")]
SEED, STEPS = 1, 80


@pytest.fixture
def pass_days(monkeypatch):
    real_now, passed = timezone.now, []
    monkeypatch.setattr(timezone, "now", lambda: real_now() + timedelta(days=sum(passed)))
    return passed.append


@pytest.fixture
def walk_from(rivals, api_of, pass_days, settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    names = ("north", "south", "planner", "reviewer", "administrator")
    clients = {name: api_of(name, days=3650) for name in names}
    return lambda seed, procedure: RegisterWalk(seed, procedure, clients, pass_days)


class Auditor:
    """Holds each signed file, as its reader would, and verifies it again and again."""

    def __init__(self, walk):
        self.walk, self.files, self.lost, self.seen = walk, {}, set(), Counter()

    def read(self, conclusion):
        api = self.walk.clients["reviewer"]
        pdf = api.get(f"/api/v1/conclusions/{conclusion['id']}/pdf/").content
        run = api.get(f"/api/v1/assessments/{conclusion['assessment']}/").json()
        permitted = radios_in_file(pdf, is_of_application=bool(run["application"]))
        return pdf, (permitted, run["site"], run["application"])

    def check(self):
        for conclusion in self.walk.listed("conclusions"):
            if not conclusion["number"]:
                continue
            pk = conclusion["id"]
            if pk not in self.files:
                self.files[pk] = self.read(conclusion)
            pdf, subject = self.files[pk]
            standing, lacking = status_of_file(pdf), self.walk.register.lacks(*subject)
            story = "\n".join([f"conclusion {pk}, after:", *self.walk.requests[-25:]])
            if standing.status == "valid":
                assert not lacking, story
                assert pk not in self.lost, story
                self.seen["valid"] += 1
            elif pk not in self.lost:
                # Nor may the register take the force of one that it agrees with.
                assert lacking or standing.cause is None, f"{standing.cause}: {story}"
                self.lost.add(pk)
                self.seen[standing.cause or standing.status] += 1


@pytest.mark.parametrize("procedure", ["ukrainian_law", "direct"])
def test_no_valid_conclusion_contradicts_the_register(walk_from, procedure):
    walk = walk_from(SEED, procedure)
    auditor, done = Auditor(walk), Counter()
    for _ in range(STEPS):
        done[walk.step(is_anything_at_stake=len(auditor.files) > len(auditor.lost))] += 1
        auditor.check()
    # A walk in which everything is refused would prove nothing.
    assert len(done) > 0.7 * len(WEIGHTS), done
    assert auditor.seen["valid"] > STEPS / 2, auditor.seen
    assert auditor.seen["changed"], auditor.seen
