"""The field estimate against its plain, slow reference, on random sites."""

from collections import Counter
from functools import cache

import pytest

from tests.support.field_sites import estimate, random_field_site
from tests.support.references.field_reference import CASES, Reference, verdict
from tests.support.references.plain_formulas import db

SEEDS = range(40)
# The reference integrates curves coarsely, and keeps the products that are too faint to count.
CLOSE_DB = 0.05


@cache
def both(seed):
    """For each receiver, the product's result and the reference in each case."""
    document = random_field_site(seed)
    results = estimate(document, coupling="free_space")["receivers"]
    return [
        (result, [Reference(document, rx, case) for case in CASES])
        for result, rx in zip(results, document["receivers"], strict=True)
    ]


def audible_parts(reference, within_db=10):
    return [p for p in reference.parts if p.level_dbw >= db(reference.noise_w) - within_db]


@pytest.mark.slow_unless(seed=range(10))
@pytest.mark.parametrize("seed", SEEDS)
def test_losses_and_verdicts_agree(seed):
    for result, cases in both(seed):
        expected = {name: case.loss_db() for name, case in zip(CASES, cases, strict=True)}
        assert result["loss_db"] == pytest.approx(expected, abs=CLOSE_DB), result["id"]
        if any(
            abs(loss_db - result["allowed_loss_db"]) < CLOSE_DB for loss_db in expected.values()
        ):
            continue  # The two may then fall on either side of the limit.
        assert result["verdict"] == verdict([case.fails() for case in cases])
        assert result["fails_typically"] == cases[1].fails()
        if "application" in result:
            expected = verdict([case.application_fails() for case in cases])
            assert result["application"]["verdict"] == expected, result["id"]


@pytest.mark.slow_unless(seed=range(10))
@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_findings_agree(seed):
    for result, (_, typical, _) in both(seed):
        listed = [f for f in result["findings"] if f["mechanism"] != "damage"]
        assert (len(listed) < len(result["findings"])) == typical.is_damaged()
        unmatched = audible_parts(typical, 10 + CLOSE_DB)
        for finding in listed:
            key = finding["mechanism"], frozenset(finding["transmitters"])
            alike = [part for part in unmatched if part[:2] == key]
            part = min(alike, key=lambda p: abs(p.level_dbw - finding["level_dbw"]))
            assert finding["level_dbw"] == pytest.approx(part.level_dbw, abs=CLOSE_DB), finding
            unmatched.remove(part)
        if "unlisted_findings" not in [note["code"] for note in result["notes"]]:
            least_dbw = max(result["noise_dbw"] - 10, result["total_dbw"] - 40) + CLOSE_DB
            assert [part for part in unmatched if part.level_dbw > least_dbw] == []


@pytest.mark.slow
def test_the_sites_exercise_every_mechanism_and_verdict():
    leading, verdicts, applications = Counter(), Counter(), Counter()
    for result, cases in (pair for seed in SEEDS for pair in both(seed)):
        verdicts[result["verdict"]] += 1
        applications[result.get("application", {}).get("verdict")] += 1
        for case in cases:
            leading["damage"] += case.is_damaged()
            if parts := audible_parts(case):
                leading[max(parts, key=lambda part: part.level_dbw).mechanism] += 1
    assert {name for name, count in leading.items() if count >= 3} == {
        *("in_channel", "transmitter_noise", "harmonic", "spur", "blocking", "spurious_channel"),
        *("transmitter_intermod", "passive_intermod", "receiver_intermod", "damage"),
    }
    for name in ("compatible", "incomplete", "incompatible"):
        assert min(verdicts[name], applications[name]) >= 3
