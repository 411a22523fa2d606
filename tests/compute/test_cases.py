"""Whole results against ones computed by exhaustive enumeration."""

import json
import subprocess
import sys

import pytest

from compute import assess, explain, read_site
from compute.results.result import product_formula
from tests.support.builders import ROOT, SHARED, shared_path

BUNDLED = sorted(p for p in (ROOT / "tests/cases").glob("*/*.json") if p.name != "site.json")
EVERY = [p for p in sorted((SHARED / "cases").rglob("*.json")) if p.name != "site.json"]
FIGURES = ("level_dbw", "limit_dbw", "excess_db", "fdr_db", "wanted_dbw", "total_dbw", "q_db")


def case_name(path):
    return f"{path.parent.name}-{path.stem}"


def assessed(expected_path):
    site = read_site((expected_path.parent / "site.json").read_bytes())
    return site, assess(site, expected_path.stem)


def figures(receiver):
    """Every figure of a receiver, keyed by what it belongs to."""
    flat = {key: receiver[key] for key in FIGURES if key in receiver}
    for f in receiver["findings"]:
        who = sorted(zip(f["transmitters"], f.get("coefficients", [1]), strict=True))
        centre = round(f["frequency_mhz"], 4) if f["mechanism"] == "spurious_channel" else None
        flat |= {(f["mechanism"], *who, f.get("order"), centre, k): f[k] for k in FIGURES if k in f}
    return flat


@pytest.mark.parametrize("path", BUNDLED, ids=case_name)
def test_bundled_cases_match(path):
    expected, (_, result) = json.loads(path.read_text()), assessed(path)
    assert result["verdict"] == expected["verdict"]
    assert result.get("application_verdict") == expected.get("application_verdict")
    for want, got in zip(expected["receivers"], result["receivers"], strict=True):
        assert (got["verdict"], got["intermod"]["by_order"]) == (
            want["verdict"],
            want["intermod"]["by_order"],
        )
        assert figures(got) == pytest.approx(figures(want), abs=0.02)


@pytest.mark.parametrize("path", BUNDLED, ids=case_name)
def test_every_budget_adds_up_to_its_finding(path):
    site, result = assessed(path)
    for receiver in result["receivers"]:
        for finding in receiver["findings"]:
            budget, sums = explain(site, result, receiver["id"], finding), {}
            assert budget[0]["rows"][0]["code"] == "power"
            for section in budget:
                running = 0
                for row in section["rows"]:
                    if row["kind"] == "term":
                        running += row["value"]
                    else:
                        assert row["value"] == pytest.approx(running, abs=2e-3), row
                        sums[row["code"]] = row["value"]
            if "excess_db" in finding:
                assert sums["excess"] == pytest.approx(finding["excess_db"], abs=1e-3)
            else:
                level = sums.get("level", sums.get("product_level"))
                assert level == pytest.approx(finding["level_dbw"], abs=1e-3)
                assert sums["q"] == receiver["q_db"]


def test_products_are_written_with_the_added_signals_first():
    assert product_formula(["T1", "T3", "T7"], [-1, 2, -3]) == "2×T3 − T1 − 3×T7"


@pytest.mark.slow
@pytest.mark.parametrize("path", EVERY or [SHARED / "cases/mixed-8/gost.json"], ids=case_name)
def test_shared_cases_match(path):
    comparison = subprocess.run(
        [sys.executable, shared_path("compare-result"), path],
        input=json.dumps(assessed(path)[1]),
        capture_output=True,
        text=True,
    )
    assert comparison.stdout.strip() == "0 differences"
