"""The further checks and the field estimate give one level for one transmitter or product."""

import math
import random

import pytest

from compute import parse_site
from compute.assessment import Assessment
from compute.methods.field.level_budget import LevelBudget
from compute.methods.field.mechanisms import intermod
from compute.methods.field.victim import VictimReceiver
from compute.results.wording.extended_tables import extended_tables
from compute.typical import figures
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.field_sites import random_field_site, unplaced

FLOOR = [{"offset_mhz": 0.1, "dbc_per_hz": -144}]


def near(expected):
    return pytest.approx(expected, abs=2e-3)


def extended(document, method="field"):
    return result_of(document, method, extended=True)["extended"]


def lacking(found, check):
    gaps = (gap for gap in found["not_assessed"] if gap["check"] == check)
    return [(gap["field"], gap["transmitters"]) for gap in gaps]


def noisy_site(**victim):
    """T's noise arrives at 10 − 144 + 40 − 50 = −144 dBW."""
    victim = {"blocking_range_db": 200, **victim}
    return site([transmitter("T", 151, noise_floor=FLOOR)], [receiver("R", 150, **victim)])


def mixing_site(b=None, **victim):
    """2×A − B lands on R. A and B stand 100 m apart."""
    data = {"conversion_loss_db": 6, "noise_floor": FLOOR}
    radios = [transmitter("A", 151, **data), transmitter("B", 152, **data, **(b or {}))]
    return site(radios, [receiver("R", 150, **{"iip2_dbm": 50, "iip3_dbm": 10, **victim})])


@pytest.mark.parametrize("method", ["gost", "course", "group", "field"])
def test_ambient_noise_lessens_the_loss_in_both(method):
    # N = −150 dBW and −163.98 + 26 dBW together, −137.71 dBW, so 10 lg(1 + 10^−0.629) is lost.
    result = result_of(noisy_site(ambient_noise_db=26), method, extended=True)
    [row], [victim] = result["extended"]["checks"]["transmitter_noise"]["rows"], result["receivers"]
    by_field_db = (
        victim["loss_db"]["typical"] if method == "field" else victim["second_opinion"]["loss_db"]
    )
    assert (row["sensitivity_loss_db"], by_field_db) == (near(0.917), near(0.917))
    assert row["excess_db"] < 0
    assert result["reservations"] == []


@pytest.mark.parametrize("method", ["gost", "field"])
def test_an_unknown_combiner_is_not_read_as_50_db(method):
    document = mixing_site({"antenna": "A antenna"}) | {"default_isolation_db": 50}
    found = extended(document, method)
    assert found["checks"]["transmitter_intermod"]["rows"] == []
    assert lacking(found, "transmitter_intermod") == [("combiner_isolation_db", ["A", "B"])]


@pytest.mark.parametrize("method", ["gost", "field"])
def test_nothing_is_assessed_over_paths_that_are_not_known(method):
    document = unplaced(mixing_site()) | {"isolations": [], "default_isolation_db": 50}
    found = extended(document, method)
    for name, check in found["checks"].items():
        assert check == {"receivers_assessed": 0, "over_limit": 0, "rows": []}
        assert lacking(found, name) == [("isolation_db", ["A", "B"])]


def test_filters_that_are_not_known_are_asked_for():
    found = extended(mixing_site({"unknown": ["filters"]}))
    [row] = found["checks"]["transmitter_noise"]["rows"]
    assert (row["level_dbw"], row["complete"]) == (near(-144), False)
    assert lacking(found, "transmitter_noise") == [("filters", ["B"])]
    assert lacking(found, "transmitter_intermod") == [("filters", ["B"]), ("isolator_db", ["B"])]


def test_a_missing_preselector_is_asked_for_only_where_it_would_matter():
    document = mixing_site(preselector=None)
    assert lacking(extended(document), "receiver_intermod") == []
    document["transmitters"].append(transmitter("Far", 301, antenna="B antenna"))
    found = extended(document)
    assert lacking(found, "receiver_intermod") == [("preselector", [])]
    assert [r["transmitters"] for r in found["checks"]["receiver_intermod"]["rows"]] == [["A", "B"]]


def test_an_assumed_intercept_point_is_called_assumed_and_not_missing():
    found = extended(mixing_site(assumed=["iip3_dbm"]))
    assert found["checks"]["receiver_intermod"]["rows"] == []
    [said] = extended_tables(found)[2].not_assessed
    assert said.endswith("IIP3” of R is only assumed.")


def test_a_carrier_that_is_only_guessed_to_be_tdd_is_not_passed_in_silence():
    wide = {"necessary_bandwidth_mhz": 10}
    document = site(
        [transmitter("T", 2600, mask=None, **wide)], [receiver("R", 2600, if_response=None, **wide)]
    )
    document["antennas"][1]["x_m"] = 10
    assert lacking(extended(document), "carrier_isolation") == [("simplex_group", ["T"])]


def test_the_checks_follow_a_change_in_the_estimates_physics(monkeypatch):
    def levels_dbw():
        checks = extended(mixing_site(), "gost")["checks"]
        names = "transmitter_noise", "transmitter_intermod", "receiver_intermod"
        return [checks[n]["rows"][0]["excess_db"] for n in names]

    before = levels_dbw()
    monkeypatch.setattr(VictimReceiver, "_filters", lambda *_: LevelBudget.loss("filter", 2))
    monkeypatch.setattr(intermod, "channel_shares_db", lambda *_: 0.0)
    gained_db = [new - old for new, old in zip(levels_dbw(), before, strict=True)]
    assert gained_db == near([-2, -2 + 1.761, -6 + 1.761])


def well_known_site(seed):
    """A random site, with enough of its data filled in to give each check some rows."""
    document, rng = random_field_site(seed), random.Random(seed)
    for radio in document["receivers"]:
        radio.setdefault("iip2_dbm", rng.randint(20, 60))
        radio.setdefault("iip3_dbm", rng.randint(-15, 15))
    return document | {"default_isolation_db": 50}


def compare(document, method):
    """Assert that each row has the estimate's level. Returns the checks that had rows."""
    field = Assessment(parse_site(document), "field")
    checks = extended(document, method)["checks"]
    for name in ("transmitter_intermod", "receiver_intermod"):
        for row in checks[name]["rows"]:
            members = [field.scene.index[sender] for sender in row["transmitters"]]
            taken = row["coefficients"], row.get("self_mixing", ())
            findings = field.study(row["receiver"]).product_findings(members, *taken)
            [same] = [
                f
                for f in findings
                if (f["mechanism"], f.get("mixes_in")) == (name, row.get("mixes_in"))
            ]
            assert row["in_channel_dbw"] == near(same["level_dbw"])
    for total in checks["transmitter_noise"]["rows"]:
        study, noise_w = field.study(total["receiver"]), 0
        result = study.result()
        for row in checks["noise_isolation"]["rows"]:
            if row["receiver"] == total["receiver"]:
                findings = study.pair_findings(row["transmitters"][0])
                [same] = [f for f in findings if f["mechanism"] == "transmitter_noise"]
                assert row["excess_db"] == near(same["level_dbw"] - result["noise_dbw"] + 6)
                noise_w += 10 ** (same["level_dbw"] / 10)
        assert total["level_dbw"] == near(10 * math.log10(noise_w))
        loss_db = 10 * math.log10(1 + noise_w / 10 ** (result["noise_dbw"] / 10))
        assert total["sensitivity_loss_db"] == near(loss_db + result.get("insertion_db", 0))
    for row in checks["carrier_isolation"]["rows"]:
        study = field.study(row["receiver"])
        above_noise_db = [
            f["level_dbw"] - study.result()["noise_dbw"] + 6 * (f["mechanism"] == "in_channel")
            for f in study.pair_findings(row["transmitters"][0])
            if f["mechanism"] in ("blocking", "in_channel")
        ]
        assert row["excess_db"] == near(max(above_noise_db))
    return {name for name, check in checks.items() if check["rows"]}


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize("method", ["gost", "course", "group", "field"])
def test_each_row_has_the_level_of_the_field_estimate(method):
    compared = set().union(*(compare(well_known_site(seed), method) for seed in range(12)))
    assert len(compared) == 5


@pytest.mark.parametrize("seed", range(12))
def test_no_row_moves_with_a_stand_in(seed, monkeypatch):
    document = well_known_site(seed)
    before = extended(document)
    for name in ("ISOLATION_DB", "DISH_ISOLATION_DB", "ISOLATOR_DB", "CONVERSION_LOSS_DB"):
        monkeypatch.setattr(figures, name, getattr(figures, name) + 7)
    monkeypatch.setattr(figures, "SHARED_ANTENNA_DB", figures.SHARED_ANTENNA_DB - 7)
    assert extended(document | {"default_isolation_db": 80}) == before
