"""What a search prunes, shares or keeps from channel to channel must change nothing."""

import numpy as np
import pytest

from benchmarks.frequency_search import with_repeater
from benchmarks.synthetic import registry_site, synthetic_site
from compute import assess, parse_site
from compute.assessment import Assessment
from compute.methods import tuning
from compute.methods.field.layout import FieldLayout
from compute.methods.field.study import FieldStudy
from compute.planning import TOOLS, apply_changes
from compute.planning.confirming import application_verdict
from compute.results.result import is_product
from tests.compute.planning.test_field_search import compare
from tests.compute.planning.test_frequency_search import run
from tests.support.builders import receiver, site, transmitter

BAND = {"from_mhz": 147, "to_mhz": 168, "step_khz": 3_500}


def on_channel(document, request, channel):
    site = parse_site(document)
    candidate = TOOLS["search"].parse(request).candidate(site)
    return apply_changes(site, candidate.assigned(round(channel["frequency_mhz"] * 1e6)))


def fails_by_gost(site, gain_db):
    louder = [t.model_copy(update={"power_dbw": t.power_dbw + gain_db}) for t in site.transmitters]
    result = assess(site.model_copy(update={"transmitters": tuple(louder)}), "gost")
    return result["application_verdict"] == "incompatible"


def conflicts(result):
    """The application's, each as its order, the decibels that cure it, and its receiver."""
    planned = set(result["planned_transmitters"])
    for at in result["receivers"]:
        is_planned = at["id"] in result["planned_receivers"]
        for finding in at["findings"] + at["application"]["intermod"]["worst"]:
            if is_planned or planned & set(finding["transmitters"]):
                cure_db = finding["cure_db" if is_product(finding) else "excess_db"]
                yield finding.get("order", 1), cure_db, at["id"]


@pytest.mark.slow
@pytest.mark.parametrize("halves", [["transmitter"], ["receiver"], ["transmitter", "receiver"]])
def test_among_many_failing_products_the_reason_and_the_cure_are_the_full_assessments(halves):
    document = synthetic_site("vhf", 14, seed=len(halves))
    for radio in document["receivers"]:
        radio |= {"blocking_range_db": 140, "intermod_range_db": 55}
    repeater = with_repeater(document, "none")
    request = {half: repeater[half] for half in halves} | BAND
    channels = run("search", document, proposals=0, **request)["channels"]
    for channel in (channel for channel in channels if channel["lowest_order"]):
        changed = on_channel(document, request, channel)
        order, cure_db, at = min(conflicts(assess(changed, "gost")), key=lambda c: (c[0], -c[1]))
        reason = channel["reason"]
        assert (channel["lowest_order"], reason["receiver"]) == (order, at)
        assert reason["finding"].get("cure_db", cure_db) == pytest.approx(cure_db, abs=2e-4)
        assert fails_by_gost(changed, 0.01 - channel["cure_db"])
        assert not fails_by_gost(changed, -0.01 - channel["cure_db"])
    assert len({channel["lowest_order"] for channel in channels} - {None, 1}) > 1


@pytest.mark.slow
@pytest.mark.parametrize("filters", ["repeater", "all"])
def test_a_repeater_with_filters_loses_what_a_full_estimate_says(filters):
    document = synthetic_site("vhf", 8)
    for radio in document["transmitters"][4:]:
        radio["antenna"] = "A1"
    compare(document, with_repeater(document, filters) | BAND)


@pytest.mark.parametrize("method", ["gost", "course", "field"])
def test_a_repeater_is_rated_alike_in_batches_of_any_size(method, monkeypatch):
    document = synthetic_site("vhf", 6)
    request = with_repeater(document, "all") | BAND
    at_once = run("search", document, method, proposals=0, **request)
    monkeypatch.setattr(tuning, "CHANNELS_AT_ONCE", 3)
    assert run("search", document, method, proposals=0, **request) == at_once


@pytest.mark.parametrize("has_heights", [False, True])
def test_each_channel_ranks_the_output_stages_as_its_own_site_does(has_heights, monkeypatch):
    """Without heights many gains are equal, and the band crosses over to the airband's side."""
    document, ranked = registry_site(12, seed=3), []
    for antenna in [] if has_heights else document["antennas"]:
        antenna |= {"h_m": None, "unknown": [*antenna["unknown"], "h_m"]}
    for radio in document["transmitters"]:
        radio |= {"power_dbw": 10, "feeder_loss_db": 1, "unknown": []}
    request = with_repeater(document, "none") | {"from_mhz": 130, "to_mhz": 190, "step_khz": 15e3}
    start = FieldStudy.__init__

    def rankings(scene, options):
        gains = FieldLayout.of(scene, FieldStudy.rules_for(options)).gains.in_output_stages
        return np.array([gains.ranked(case) for case in range(3)])

    def noting(study, scene, radio, options):
        start(study, scene, radio, options)
        if radio.id == request["receiver"]:
            ranked.append(rankings(scene, options))

    with monkeypatch.context() as patch:
        patch.setattr(FieldStudy, "__init__", noting)
        channels = run("search", document, "field", proposals=0, **request)["channels"]
    for channel, found in zip(channels, ranked, strict=True):
        full = Assessment(on_channel(document, request, channel), "field")
        np.testing.assert_allclose(found, rankings(full.scene, full.options), rtol=0, atol=1e-9)


@pytest.mark.parametrize("suspect", [None, "Open", "Deaf", "Fine"])
def test_a_confirmation_ends_at_the_first_failure_whoever_is_suspected(suspect):
    receivers = [
        receiver("Open", 430, blocking_range_db=None),
        receiver("Deaf", 150),
        receiver("Fine", 900),
    ]
    document = site([transmitter("T", 150, status="planned")], receivers, 90)
    studied = []
    assessment = Assessment(parse_site(document), "gost")
    assert application_verdict(assessment, suspect, lambda: studied.append(1)) == "incompatible"
    assert len(studied) == {"Deaf": 1, "Fine": 3}.get(suspect, 2)
