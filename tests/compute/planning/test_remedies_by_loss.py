"""Remedies by the field estimate, on interference that engineers have reported."""

import json
from functools import cache

import pytest

from compute import assess, parse_site
from compute.planning import apply_changes
from compute.planning.remedies import RemediesRequest, find_remedies
from compute.planning.remedies.outcomes import offered_in
from tests.support.builders import ROOT, receiver, site, transmitter

CURES = {
    "fm-spurs-in-air-band": ("fit_", "LPFM"),
    "lte-passive-intermod": ("low_pim", "p"),
    "mix-in-a-portable": ("fit_", "Portable"),
    "tdd-out-of-step": ("synchronize", "B TX"),
    "three-repeaters": ("fit_", "R1 TX"),
    "three-signals": ("fit_", "In"),
    "tv-harmonic-on-gps": ("fit_low_pass", "TV"),
}


def remedies_of(document, **request):
    request = RemediesRequest.model_validate({"effort": "quick", **request})
    return find_remedies(parse_site(document), "field", {}, request)


@cache
def reported(name):
    document = json.loads((ROOT / "tests" / "trials" / "reports" / f"{name}.json").read_text())
    return parse_site(document), remedies_of(document)


def steps_of(outcome):
    return outcome.get("steps", [outcome])


@pytest.mark.slow
@pytest.mark.parametrize("name", CURES)
def test_a_reported_case_is_cured_where_it_arises(name):
    before, found = reported(name)
    best = found["combination"] or found["remedies"][0]
    after = assess(apply_changes(before, best["changes"]), "field")
    obtained_db = {r["id"]: r["loss_db"]["typical"] for r in after["receivers"]}
    assert best["cured"] == found["failing"] != []
    for loss in best["losses"]:
        assert loss["after_db"] <= obtained_db[loss["receiver"]] == loss["total_db"] <= 3
    code, place = CURES[name]
    assert any(
        step["note"]["code"].startswith(code) and step["changes"][0]["id"] == place
        for step in steps_of(best)
    )


def test_no_filter_is_offered_against_passive_intermodulation():
    _, found = reported("lte-passive-intermod")
    assert {"filter", "duplexer"}.isdisjoint(remedy["kind"] for remedy in found["remedies"])


def blocked_site(**of_receiver):
    """T arrives at −40 dBW, far above what blocks R, and its noise is of no account."""
    quiet = [{"offset_mhz": 0.1, "dbc_per_hz": -200}, {"offset_mhz": 10, "dbc_per_hz": -200}]
    victim = receiver("R", 150, blocking_range_db=87.7, **of_receiver)
    return site([transmitter("T", 155, noise_floor=quiet)], [victim])


def test_a_users_filter_is_offered_with_its_loss_and_an_attenuator_is_not():
    cavity = {
        "kind": "measured",
        "name": "Cavity",
        "points": [[149, 1.1], [151, 1.1], [154, 45], [160, 45]],
    }
    pad = {"kind": "measured", "name": "Pad", "points": [[1, 20], [1000, 20]]}
    found = remedies_of(blocked_site(), filters=[pad, cavity], proposals=50)
    [own] = [r for r in found["remedies"] if r["note"]["code"] == "fit_own_filter"]
    [loss] = own["losses"]
    assert (own["note"]["values"]["name"], loss["insertion_db"]) == ("Cavity", 1.1)
    assert loss["total_db"] == pytest.approx(loss["after_db"] + 1.1, abs=1e-3)


def test_a_part_that_takes_more_than_the_limit_is_no_cure():
    lossy = {
        "kind": "measured",
        "name": "Lossy",
        "points": [[149, 3.5], [151, 3.5], [154, 60], [160, 60]],
    }
    found = remedies_of(blocked_site(), filters=[lossy], proposals=50)
    assert found["remedies"]
    assert "Lossy" not in str([r["note"] for r in found["remedies"] if r["cured"]])


def test_a_part_joins_the_filters_that_are_not_listed():
    document = blocked_site(unknown=["filters"])
    document["transmitters"][0]["frequency_mhz"] = 150.2
    [fitted, *_] = [r for r in remedies_of(document)["remedies"] if r["kind"] == "filter"]
    [radio] = apply_changes(parse_site(document), fitted["changes"]).receivers
    assert (radio.unknown, len(radio.filters)) == (("filters",), 1)


def test_a_beam_is_turned_at_a_stated_cost():
    document = blocked_site() | {"isolations": []}
    own, other = sorted(document["antennas"], key=lambda antenna: antenna["id"])
    own |= {"x_m": 0, "y_m": 0}
    document["receivers"][0]["blocking_range_db"] = 89.7
    beam = {"gain_dbi": 10, "beamwidth_h_deg": 60, "beamwidth_v_deg": 60, "azimuth_deg": 230}
    other |= {"x_m": 200, "y_m": 0, **beam}
    found = remedies_of(document, proposals=50)
    [turned] = [r for r in found["remedies"] if r["kind"] == "turn"]
    by_deg = 230 - turned["changes"][0]["set"]["azimuth_deg"]
    assert by_deg > 0
    assert float(turned["side_effects"][0]["values"]["amount"]) == round(12 * (by_deg / 60) ** 2, 1)


def test_a_shared_channel_that_cannot_move_is_explained():
    fixed = {"tuning_range_mhz": [149.999, 150.001]}
    found = remedies_of(site([transmitter("T", 150, **fixed)], [receiver("R", 150, **fixed)]))
    assert not any(outcome["cured"] for outcome in offered_in(found))
    assert "uncured_too_near" in [note["code"] for note in found["notes"]]
