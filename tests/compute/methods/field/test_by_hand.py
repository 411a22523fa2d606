"""Each mechanism against a sum by hand.

Unless a test says otherwise, 10 dBW arrive at −40 dBW, channels are 10 kHz wide, the sensitivity
is −140 dBW and N is −150 dBW. Of a third-order product two thirds lie in the channel:
−1.76 dB, and of a second-order one three quarters: −1.25 dB.
"""

import pytest

from tests.support.builders import curve, found
from tests.support.field_sites import clean_transmitter as sender
from tests.support.field_sites import estimate, hardy_receiver, isolated_site, unplaced


def heard(transmitters, receiver, *isolations_db):
    return estimate(isolated_site(transmitters, [receiver], *isolations_db))["receivers"][0]


def levels_dbw(result, mechanism):
    return pytest.approx([f["level_dbw"] for f in found(result, mechanism)], abs=0.01)


def cases_db(result):
    return pytest.approx(list(result["loss_db"].values()), abs=0.01)


def test_half_of_an_emission_in_the_channel():
    result = heard([sender("A", 150.005, mask=None)], hardy_receiver())
    assert levels_dbw(result, "in_channel") == [-43.01]


@pytest.mark.parametrize(("singly", "level_dbw"), [({}, -110), ({"A": 45}, -85)])
def test_selectivity_stands_in_for_a_missing_curve(singly, level_dbw):
    receiver = hardy_receiver(if_response=None, selectivity_db_by_transmitter=singly)
    assert levels_dbw(heard([sender("A", 150.025)], receiver), "in_channel") == [level_dbw]
    assert heard([sender("A", 150.05)], receiver)["findings"] == []


@pytest.mark.parametrize("short", ["mask", "if_response"])
def test_selectivity_stands_in_beyond_a_curve_that_ends_at_30_db(short):
    source, receiver = sender("A", 150.025), hardy_receiver()
    (source if short == "mask" else receiver)[short] = curve((3, 0.01), (30, 0.016))
    assert levels_dbw(heard([source], receiver), "in_channel") == [-110]


def test_typical_noise_of_a_narrow_carrier():
    """−40 − 150 + 40 is N itself, and the other cases lie 10 dB to each side."""
    result = heard([sender("A", 151, noise_floor=None)], hardy_receiver())
    assert cases_db(result) == [0.41, 3.01, 10.41]


def test_typical_noise_of_a_wide_carrier():
    """At 2.5 widths, −65 dBc in 10 MHz, of which the channel takes −30 dB. No cellular band."""
    wide = sender("A", 1125, noise_floor=None, mask=None, necessary_bandwidth_mhz=10)
    assert levels_dbw(heard([wide], hardy_receiver(1100)), "transmitter_noise") == [-135]


def test_harmonics_weaken_from_the_tenth():
    assert levels_dbw(heard([sender("A", 100)], hardy_receiver(1000)), "harmonic") == [-120]
    # 20 lg 1.1, and the channel takes as much as of the tenth but for 10 lg 1.1.
    assert levels_dbw(heard([sender("A", 100)], hardy_receiver(1100)), "harmonic") == [-121.24]


def test_a_measured_spur():
    spurs = [{"frequency_mhz": 150, "attenuation_db": 85}]
    assert levels_dbw(heard([sender("A", 100, spurs=spurs)], hardy_receiver()), "spur") == [-125]


def test_mixing_in_output_stages():
    """E = −20. In A: E − 10 − 50 − 1.76. In B a further E − P = −30."""
    result = heard([sender("A", 151), sender("B", 152)], hardy_receiver(), 50, 30)
    assert levels_dbw(result, "transmitter_intermod") == [-81.76, -111.76]
    assert [f["mixes_in"] for f in found(result, "transmitter_intermod")] == ["A", "B"]


def on_one_antenna(receiver, *isolations_db, combiner_isolation_db=200, **antenna):
    shared = {"antenna": "shared", "power_dbw": 13.0103}
    shared["combiner_isolation_db"] = combiner_isolation_db
    pair = [sender("A", 151, **shared), sender("B", 152, **shared)]
    document = isolated_site(pair, [receiver], *isolations_db)
    document["antennas"][-1] |= antenna
    return estimate(document)["receivers"][0]


def test_a_low_port_isolation_bounds_an_unknown_combiner():
    """A hybrid: 13.01 − 25 − 10 − 90 − 1.76, where the table's 60 dB would pass."""
    result = on_one_antenna(hardy_receiver(), 90, combiner_isolation_db=None, port_isolation_db=25)
    assert found(result, "transmitter_intermod")[0]["level_dbw"] == pytest.approx(-113.75, abs=0.01)
    assert result["verdict"] == "incompatible"


def test_passive_intermodulation_passes_the_duplexer():
    """2 × 20 W give 13.01 − 140 − 1.76."""
    result = on_one_antenna(hardy_receiver(antenna="shared"), port_isolation_db=120, pim_dbc=-140)
    assert levels_dbw(result, "passive_intermod") == [-128.75]


@pytest.mark.parametrize(
    ("frequencies_mhz", "data", "level_dbw"),
    [
        ((151, 152), {"intermod_range_db": 100}, -150 - 1.76),
        ((151, 152), {"iip3_dbm": 20}, -120 + 20 - 1.76),
        ((151, 153.7, 154.7), {"iip3_dbm": 20}, -120 + 20 + 6.02 - 1.76),
        ((410, 560), {"iip2_dbm": 60}, -80 - 30 - 1.25),
        # 3·f1 − 2·f2, 30 dB above the range: 150 − 2·39 + 20 lg(10/3), and 11/20 of it.
        ((152, 153), {"intermod_range_db": 70}, -150 + 150 - 78 + 10.46 - 2.60),
        # No product is stronger than its weakest signal.
        ((151, 152), {"intermod_range_db": 40}, -40 - 1.76),
    ],
)
def test_mixing_in_the_receiver(frequencies_mhz, data, level_dbw):
    result = heard([sender(f"T{f}", f) for f in frequencies_mhz], hardy_receiver(**data))
    assert levels_dbw(result, "receiver_intermod") == [level_dbw]


@pytest.mark.parametrize(("frequency_mhz", "level_dbw"), [(154, -130), (160, -148.06)])
def test_against_blocking_the_preselector_earns_only_far_off(frequency_mhz, level_dbw):
    """At 10 MHz it earns 60 lg(10/5)."""
    preselector = {"response": [{"down_db": 3, "width_mhz": 1}, {"down_db": 60, "width_mhz": 5}]}
    receiver = hardy_receiver(blocking_range_db=80, preselector=preselector)
    assert levels_dbw(heard([sender("A", frequency_mhz)], receiver), "blocking") == [level_dbw]


@pytest.mark.parametrize("frequency_mhz", [192.8, 21.4], ids=["image", "feed-through"])
def test_spurious_channels_of_a_real_if(frequency_mhz):
    real, source = hardy_receiver(spurious_range_db=80), [sender("A", frequency_mhz)]
    assert levels_dbw(heard(source, real), "spurious_channel") == [-130]
    assert heard(source, real | {"assumed": ["if_mhz"]})["findings"] == []


@pytest.mark.parametrize(("frequency_mhz", "lacking"), [(192.8, 1), (107.2, 1), (155, 0)])
def test_a_carrier_on_a_possible_image_asks_for_the_oscillator_side(frequency_mhz, lacking):
    result = heard([sender("A", frequency_mhz)], hardy_receiver(spurious_range_db=80, lo_side=None))
    assert [gap["field"] for gap in result["not_assessed"]] == ["lo_side"] * lacking
    assert result["verdict"] == ("incomplete" if lacking else "compatible")


def test_carriers_damage_a_receiver_together():
    pair = [sender("A", 155), sender("B", 157.3)]
    assert heard(pair[:1], hardy_receiver(), 32)["verdict"] == "compatible"
    result = heard(pair, hardy_receiver(), 32)
    assert levels_dbw(result, "damage") == [-18.99]
    assert result["verdict"] == "incompatible"
    assert result["loss_db"]["worst"] < 0.01


def test_an_application_that_brings_damage_fails_though_older_interference_hides_its_loss():
    old, new = sender("A", 150), sender("B", 157.3, status="planned")
    assert heard([old, new], hardy_receiver(), 32)["application"]["verdict"] == "incompatible"
    assert heard([old, new], hardy_receiver(), 34)["application"]["verdict"] == "compatible"


@pytest.mark.parametrize(
    ("data", "noise_dbw"),
    [
        ({"noise_figure_db": 7}, -157),
        ({"sensitivity_dbw": -170}, -162),
        ({"ambient_noise_db": 17, "feeder_loss_db": 3}, -146.99),
    ],
)
def test_noise(data, noise_dbw):
    result = heard([sender("A", 155)], hardy_receiver(**data))
    assert result["noise_dbw"] == pytest.approx(noise_dbw, abs=0.03)


def test_an_unknown_isolation_takes_70_50_and_25_db():
    """At 50 dB the carrier stands at the blocking limit."""
    receiver = hardy_receiver(blocking_range_db=100)
    result = estimate(unplaced(isolated_site([sender("A", 155)], [receiver], None)))
    assert cases_db(result["receivers"][0]) == [0.04, 3.01, 25.01]


def test_a_filter_that_rejects_its_own_channel_earns_nothing():
    mistuned = {"kind": "band_pass", "centre_mhz": 140, "bandwidth_mhz": 0.5, "rejection_db": 60}
    receiver = hardy_receiver(blocking_range_db=90, filters=[mistuned])
    assert levels_dbw(heard([sender("A", 155)], receiver), "blocking") == [-140]
