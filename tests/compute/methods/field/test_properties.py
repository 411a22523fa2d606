"""What must hold of the field estimate on any site."""

import random
from collections import Counter
from copy import deepcopy

import pytest

from compute import explain, parse_site
from compute.assessment import Assessment
from compute.products import compiler
from tests.support.field_sites import estimate, losses_db, random_field_site

SEEDS = range(100, 106)
# Each sum drops its own faintest products.
DROPPED_DB = 0.01


def assert_no_more_loss(before, after):
    now = losses_db(after)
    for name, cases in losses_db(before).items():
        for case, loss_db in now[name].items():
            assert loss_db <= cases[case] + DROPPED_DB, (name, case)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_sums_of_the_cases_are_in_order(seed):
    """On the sums themselves, since the result puts its three figures in order anyway."""
    site = parse_site(random_field_site(seed))
    assessment = Assessment(site, "field")
    for receiver in site.receivers:
        sums = assessment.study(receiver.id).estimate
        best, typical, worst = (sums.loss_db(sums.interference(c).total_w) for c in range(3))
        assert best - DROPPED_DB <= typical <= worst + DROPPED_DB


@pytest.mark.parametrize("seed", SEEDS)
def test_more_isolation_never_adds_loss(seed):
    before = random_field_site(seed)
    after, rng = deepcopy(before), random.Random(seed)
    for isolation in after["isolations"]:
        isolation["isolation_db"] += rng.choice([0, 1, 20])
    assert_no_more_loss(before, after)


@pytest.mark.parametrize("all_alike", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_less_power_never_adds_loss(seed, all_alike):
    """But for one case, kept out by isolators: 2·other − own is 2E − P, which rises as P falls."""
    before = random_field_site(seed)
    for transmitter in before["transmitters"]:
        transmitter.setdefault("spurious_attenuation_db", 60)
        transmitter |= {} if all_alike else {"isolator_db": 300}
    after, rng = deepcopy(before), random.Random(seed)
    for transmitter in after["transmitters"]:
        transmitter["power_dbw"] -= 3 if all_alike else rng.choice([0, 1, 10])
    assert_no_more_loss(before, after)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_records_changes_nothing(seed):
    document = random_field_site(seed)
    lists = ("antennas", "isolations", "transmitters", "receivers")
    turned = estimate(document | {key: document[key][::-1] for key in lists})
    result = estimate(document)
    assert turned["receivers"][::-1] == result["receivers"]
    assert turned["to_measure"] == result["to_measure"]


def test_interpreted_and_compiled_kernels_agree(monkeypatch):
    results = []
    for kernel in (compiler.SUMMING.interpreted, compiler.SUMMING.compiled):
        monkeypatch.setattr(compiler.SUMMING, "for_steps", lambda _, chosen=kernel: chosen)
        results.append([estimate(random_field_site(seed))["receivers"] for seed in SEEDS])
    assert results[0] == results[1]
    assert any("coefficients" in f for site in results[0] for r in site for f in r["findings"])


def test_every_budget_adds_up_to_its_finding():
    explained = Counter()
    for seed in range(40):
        document, coupling = random_field_site(seed), "mutual" if seed < 3 else "free_space"
        site, result = parse_site(document), estimate(document, coupling=coupling)
        for receiver in result["receivers"]:
            for finding in receiver["findings"]:
                if explained[finding["mechanism"]] >= 5:
                    continue
                sums = checked_sums(explain(site, result, receiver["id"], finding))
                key, code = (
                    ("excess_db", "excess") if "excess_db" in finding else ("level_dbw", "level")
                )
                assert sums[code] == pytest.approx(finding[key], abs=0.001), finding
                explained[finding["mechanism"]] += 1
    assert len(explained) == 10


def checked_sums(budget):
    sums = {}
    for section in budget:
        running = 0
        for row in section["rows"]:
            if row["kind"] == "term":
                running += row["value"]
            else:
                assert row["value"] == pytest.approx(running, abs=0.01), section
                sums[row["code"]] = row["value"]
    return sums
