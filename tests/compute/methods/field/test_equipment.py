"""Typical equipment behaves as its standard or its manual says. The figures are worked by hand."""

import math
import random

import numpy as np
import pytest

from compute import parse_site
from compute.typical import cellular, emissions, ranges
from compute.typical.bands import CELLULAR_BANDS, station_bands
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.field_sites import QUIET, estimate
from tests.support.tables import imported

UNKNOWN = dict.fromkeys(("if_mhz", "lo_side", "if_response", "preselector", *ranges.RANGES))
HARDY = dict.fromkeys(ranges.RANGES, 200) | {"if_mhz": None, "lo_side": None}
LTE = {"necessary_bandwidth_mhz": 10, "sensitivity_dbw": -131.5, "protection_ratio_db": 3}
TABLE = "Name,Tx frequency (MHz),Rx frequency (MHz),Emission,Power (W),Antenna,Owner\n"


def heard(sender, victim, isolation_db):
    return estimate(site([sender], [victim], isolation_db))["receivers"][0]


def blocked(frequency_mhz, level_dbm, victim):
    return heard(transmitter("T", frequency_mhz, noise_floor=QUIET), victim, 40 - level_dbm)


def loss_db(above_noise_db):
    return pytest.approx(10 * math.log10(1 + 10 ** (above_noise_db / 10)), abs=0.1)


def codes(result):
    return [note["code"] for note in result["notes"]]


def from_table(rows, isolation_db, method="field"):
    document = imported(TABLE + rows, assume=True)
    names = [antenna["id"] for antenna in document["antennas"]]
    pairs = [[a, b] for a in names for b in names if a < b]
    document["isolations"] = [{"antennas": pair, "isolation_db": isolation_db} for pair in pairs]
    for radio in document["transmitters"] + document["receivers"]:
        radio.pop("unknown", None)
        if "simplex_group" in radio:
            # As on a form, each station has its own. An import joins those of one owner.
            radio["simplex_group"] = radio["id"]
    return result_of(document, method)


@pytest.mark.parametrize(("frequency_mhz", "level_dbm"), [(1780, -43), (1690, -15), (400, -15)])
def test_lte_loses_6_db_at_worst_at_its_standards_blocking_levels(frequency_mhz, level_dbm):
    result = blocked(frequency_mhz, level_dbm, receiver("R", 1750, **UNKNOWN, **LTE))
    assert result["loss_db"]["worst"] == pytest.approx(6, abs=0.1)


def test_lte_typically_bears_a_neighbours_downlink_at_16_dbm_and_is_not_damaged():
    result = blocked(2140, 16, receiver("R", 1750, **UNKNOWN, **LTE))
    assert not result["fails_typically"]
    assert result["loss_db"]["worst"] == loss_db(16 - 28 + 47.7)


def test_a_real_preselector_stands_for_the_band_filter():
    wide_open = {"response": [{"down_db": 3, "width_mhz": 2000}]}
    result = blocked(2140, -30, receiver("R", 1750, **UNKNOWN | {"preselector": wide_open}, **LTE))
    assert result["loss_db"]["typical"] == loss_db(-30 + 47.7 - 11)


@pytest.mark.parametrize(
    ("offset_khz", "limit_dbm"), [(80, -40), (150, -35), (300, -30), (900, -25)]
)
def test_tetra_is_blocked_at_worst_as_its_manual_says(offset_khz, limit_dbm):
    tetra = {"emission": "18K0G7W", "necessary_bandwidth_mhz": None, "sensitivity_dbw": -145}
    result = blocked(412 + offset_khz / 1000, limit_dbm, receiver("R", 412, **UNKNOWN, **tetra))
    assert result["loss_db"]["worst"] == loss_db(0)


@pytest.mark.parametrize(("offset_mhz", "credit_db"), [(4.9, 0), (5.05, 0.26), (50, 60), (900, 80)])
def test_a_preselector_earns_more_against_blocking_the_farther_the_carrier(offset_mhz, credit_db):
    sharp = {"response": [{"down_db": 3, "width_mhz": 2}, {"down_db": 80, "width_mhz": 10}]}
    victim = receiver("R", 150, **HARDY | {"blocking_range_db": 20, "preselector": sharp})
    result = blocked(150 + offset_mhz, -90 + credit_db, victim)
    assert result["loss_db"]["typical"] == loss_db(0)


@pytest.mark.parametrize(("frequency_mhz", "burns"), [(152, True), (460, False)])
def test_damage_is_judged_behind_the_input_filter(frequency_mhz, burns):
    result = blocked(frequency_mhz, 20, receiver("R", 150, **UNKNOWN))
    assert ("damage" in [finding["mechanism"] for finding in result["findings"]]) is burns


@pytest.mark.parametrize(("order", "weaker_db"), [(7, 0), (13, 2.28), (40, 12.04)])
def test_harmonics_reach_any_receiver_and_weaken_above_the_tenth(order, weaker_db):
    victim = receiver("R", 120 * order, **HARDY, necessary_bandwidth_mhz=0.5)
    [found] = heard(transmitter("T", 120, noise_floor=QUIET), victim, 50)["findings"]
    assert (found["mechanism"], found["order"]) == ("harmonic", order)
    assert found["level_dbw"] == pytest.approx(10 - 70 - 50 - weaker_db, abs=0.02)


def test_a_base_stations_noise_is_within_its_mask_at_worst():
    """−14 dBm/100 kHz is −124 dBW in 10 kHz behind 70 dB, and N is −150 dBW."""
    sender = transmitter("T", 1830, power_dbw=25, necessary_bandwidth_mhz=10, mask=None)
    victim = receiver("R", 1842, **HARDY, iip3_dbm=60)
    assert heard(sender, victim, 70)["loss_db"]["worst"] == loss_db(26)


def test_a_wide_analogue_carrier_has_the_noise_of_a_narrow_one():
    senders = [
        transmitter(emission, 1250, emission=emission, necessary_bandwidth_mhz=None)
        for emission in ("16M0F3F", "11K0F3E", "16M0G7W")
    ]
    video, voice, digital = map(
        emissions.typical_noise_floor, parse_site(site(senders, [receiver("R", 1316)])).transmitters
    )
    assert video == voice != digital


def test_an_hf_transmitters_noise_spans_the_measured_ones():
    """10 dBW + 40 dB of bandwidth − 70 dB, against N = −150 dBW."""
    result = heard(transmitter("T", 14.1), receiver("R", 7.15, **HARDY), 70)
    assert list(result["loss_db"].values()) == [loss_db(130 + dbc) for dbc in (-160, -120, -110)]


def test_a_receiver_that_no_card_fits_has_a_wide_span_and_a_note():
    victim = receiver("R", 160, **UNKNOWN, necessary_bandwidth_mhz=0.1)
    [record] = parse_site(site([], [victim])).receivers
    assert ranges.range_db(record, "blocking_range_db").ravel().tolist() == [115, 95, 59]
    assert "no_card_fits" in codes(blocked(165, -50, victim))
    assert "no_card_fits" not in codes(blocked(165, -50, receiver("R", 160, **UNKNOWN)))


@pytest.mark.parametrize("method", ["field", "gost"])
def test_three_sectors_from_a_table_need_no_listed_filters(method):
    rows = "".join(f"{name},806,847,20M0W7D,40,{name},One\n" for name in "ABC")
    for result in from_table(rows, 35, method)["receivers"]:
        assert not result["findings"]


@pytest.mark.parametrize(("owner", "may_slip"), [("One", False), ("Two", True), ("", True)])
def test_tdd_is_in_step_at_worst_only_within_one_network(owner, may_slip):
    rows = f"A,3550,3550,100MW7D,200,A,One\nB,3650,3650,100MW7D,200,B,{owner}\n"
    for result in from_table(rows, 45)["receivers"]:
        assert result["loss_db"]["typical"] == 0
        assert (result["loss_db"]["worst"] > 20) is may_slip
        assert ("tdd_may_slip" in codes(result)) is may_slip
        assert "tdd_in_step" in [note["code"] for note in result["assumptions"]]


@pytest.mark.parametrize("is_receiver", [False, True])
def test_every_band_filter_is_continuous_and_keeps_the_cases_in_order(is_receiver):
    for band in CELLULAR_BANDS:
        tuned_hz = 5e5 * sum(band.uplink_mhz if is_receiver else band.downlink_mhz)
        bands = station_bands(np.array([tuned_hz]), is_receiver)
        at_hz = tuned_hz * np.linspace(0.7, 1.3, 30_001)
        loss_db = cellular.band_filter_db(bands, at_hz, is_receiver)
        assert (np.diff(loss_db, axis=0) <= 0).all()
        assert np.abs(np.diff(loss_db)).max() < 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("edge_mhz", [0.03, 0.1, 1])
def test_no_loss_jumps_as_a_width_crosses_the_edge_of_a_class(seed, edge_mhz):
    rng = random.Random(seed)
    sent_mhz, isolation_db = 300 + rng.uniform(4, 40), rng.uniform(30, 80)
    below, above = (
        heard(
            transmitter("T", sent_mhz, necessary_bandwidth_mhz=width_mhz, mask=None),
            receiver("R", 300, **UNKNOWN, necessary_bandwidth_mhz=width_mhz),
            isolation_db,
        )["loss_db"]
        for width_mhz in (0.999 * edge_mhz, 1.001 * edge_mhz)
    )
    assert below == pytest.approx(above, abs=0.3)
