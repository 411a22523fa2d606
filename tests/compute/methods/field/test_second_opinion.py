"""The field estimate beside another method's result."""

import pytest

from compute import parse_site
from compute.reservations.gathering import is_large
from tests.support.builders import ROOT, found, receiver, result_of, site, transmitter, trial
from tests.support.field_sites import estimate
from tests.support.references.plain_formulas import ways_db

WRONG_PASSES = sorted(
    path.name.split(".")[0] for path in (ROOT / "tests" / "trials" / "wrong-passes").glob("*.json")
)


def codes(result):
    return [reservation["code"] for reservation in result["reservations"]]


def noisy(dbc_per_hz):
    """GOST has no check of noise. At −150 dBc/Hz this equals the receiver's own."""
    floor = [{"offset_mhz": 1, "dbc_per_hz": dbc_per_hz}]
    return site(
        [transmitter("T", 155, noise_floor=floor)], [receiver("R", 150, blocking_range_db=150)]
    )


@pytest.mark.parametrize("method", ["gost", "course", "group"])
@pytest.mark.parametrize(("dbc_per_hz", "loss_db"), [(-140, 10.41), (-160, 0.41)])
def test_a_pass_has_a_reservation_where_the_estimate_fails(method, dbc_per_hz, loss_db):
    result = result_of(noisy(dbc_per_hz), method)
    assert result["verdict"] == "compatible"
    assert result["receivers"][0]["second_opinion"]["loss_db"] == pytest.approx(loss_db, abs=0.01)
    assert ("field_estimate_fails" in codes(result)) == (loss_db > 3)


def test_a_large_site_keeps_the_reservation():
    document = noisy(-140)
    faint = {"antenna": "T antenna", "power_dbw": -90}
    document["transmitters"] += [transmitter(f"F{n}", 700 + n, **faint) for n in range(120)]
    document["receivers"] += [document["receivers"][0] | {"id": f"R{n}"} for n in range(40)]
    assert is_large(parse_site(document))
    result = result_of(document, "group")
    assert result["verdict"] == "compatible"
    assert "field_estimate_fails" in codes(result)


def test_products_are_formal_only_where_h_is_below_zero():
    marks = set()
    for isolation_db in (55, 64, 76):
        for frequencies_mhz in (
            (151, 152),
            (152, 153),
            (153, 154),
            (154, 155),
            (151, 153.7, 154.7),
        ):
            sources = [transmitter(f"T{f}", f) for f in frequencies_mhz]
            [result] = result_of(site(sources, [receiver("R", 150)], isolation_db))["receivers"]
            for finding in found(result, "intermod"):
                h_db = finding["excess_db"] - (finding["order"] - 3) * (70 / 2 + 4)
                h_db += ways_db(finding["coefficients"]) - ways_db((2, 1))
                assert finding["audibility"] == ("formal_only" if h_db < 0 else "may_be_heard")
                marks.add(finding["audibility"])
    assert len(marks) == 2


def test_the_clean_site_passes_both_without_a_reservation():
    document, method = trial("clean")
    for result in (result_of(document, method), estimate(document)):
        assert not any(r.get("second_opinion", r)["fails_typically"] for r in result["receivers"])
        assert codes(result) == []


@pytest.mark.parametrize("name", [name for name in WRONG_PASSES if name != "clean"])
def test_no_wrong_pass_of_another_method_is_a_plain_pass_here(name):
    result = estimate(trial(name)[0])
    assert result["verdict"] != "compatible" or codes(result)
