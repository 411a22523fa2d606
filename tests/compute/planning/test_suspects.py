import random

import numpy as np
import pytest

from compute import parse_site
from compute.methods.field import estimate
from compute.methods.field.mechanisms.carriers import single_contributions
from compute.methods.field.mechanisms.contributions import Contributions
from compute.planning import TOOLS
from tests.support.builders import example, receiver, site, transmitter
from tests.support.references import enumeration


def who_is_it(document, **request):
    tool = TOOLS["suspects"]
    return tool.run(parse_site(document), "gost", {}, tool.parse(request))


@pytest.mark.parametrize("seed", range(5))
def test_the_products_are_those_of_plain_enumeration(seed):
    khz = random.Random(seed).sample(range(150_025, 150_400, 25), 5)
    document = site(
        [transmitter(f"T{i}", f / 1e3) for i, f in enumerate(khz)], [receiver("R", 160)]
    )
    suspects = who_is_it(document, frequency_mhz=150, most=500)["suspects"]
    signals = {f"T{i}": (f * 1000, 16_000, 0) for i, f in enumerate(khz)}
    expected = enumeration.course_levels(signals, 150_000_000, 12_500, 5)
    assert expected
    assert {enumeration.identity(suspect) for suspect in suspects} == set(expected)
    assert [s["order"] for s in suspects] == sorted(s["order"] for s in suspects)


def test_the_lowest_order_comes_first_and_then_the_strongest():
    radios = [
        transmitter("Weak", 75, power_dbw=0),
        transmitter("Strong", 75.001),
        transmitter("Third", 50, power_dbw=30),
        transmitter("Mirror", 192.8),
    ]
    found = who_is_it(site(radios, [receiver("R", 140)]), frequency_mhz=150, receiver="R")
    singles = [s for s in found["suspects"] if s["mechanism"] != "intermod"]
    assert [
        (*s["transmitters"], s["mechanism"], s["offset_khz"], s["signals_dbw"]) for s in singles
    ] == [
        ("Mirror", "image", 0, -40),
        ("Strong", "harmonic", 2, -40),
        ("Weak", "harmonic", 0, -50),
        ("Third", "harmonic", 0, -20),
    ]


def test_the_roofs_product_is_the_first_suspect():
    first = who_is_it(example("roof"), frequency_mhz=163.85, receiver="Ambulance RX")["suspects"][0]
    assert enumeration.identity(first) == (("Paging TX", 2), ("Utility TX", -1))


def test_where_one_stranger_would_explain_it():
    found = who_is_it(site([transmitter("T", 152)], [receiver("R", 160)]), frequency_mhz=150)
    assert found["suspects"] == []
    assert [(s["formula"], s["frequency_mhz"]) for s in found["strangers"][:7]] == [
        ("X", 150),
        ("2×X", 75),
        ("3×X", 50),
        ("2×T − X", 154),
        ("2×X − T", 151),
        ("T − X", 2),
        ("X − T", 302),
    ]


def test_a_site_without_transmitters_has_only_strangers():
    found = who_is_it(site([], [receiver("R", 160)]), frequency_mhz=150)
    assert (found["found"], len(found["strangers"])) == (0, 3)


SPUR = [{"frequency_mhz": 150.002, "attenuation_db": 60}]


def sources(found):
    return [(s["mechanism"], *s["transmitters"], s["offset_khz"]) for s in found["suspects"]]


@pytest.mark.parametrize(
    "asked", [{"receiver": "R"}, {"frequency_mhz": 150}, {"receiver": "R", "frequency_mhz": 150}]
)
def test_a_measured_spur_is_found_however_it_is_asked_for(asked):
    found = who_is_it(site([transmitter("T", 163, spurs=SPUR)], [receiver("R", 150)]), **asked)
    assert (found["found"], sources(found)) == (1, [("spur", "T", 2)])
    if "receiver" in asked:
        assert found["explanations"][0]["mechanism"] == "spur"


def test_the_half_if_channel_is_a_source_only_for_its_receiver():
    # 2 × 160.7 − 2 × 171.4 = −21.4 MHz.
    document = site([transmitter("T", 160.7)], [receiver("R", 150)])
    assert sources(who_is_it(document, receiver="R")) == [("spurious_channel", "T", 0)]
    assert who_is_it(document, frequency_mhz=150)["found"] == 0


def test_a_carrier_counts_by_its_skirts_and_without_a_known_power():
    # The masks are 16 kHz wide at −30 dB, so they touch 12.5 kHz from within 14.25 kHz.
    unknown = {"power_dbw": None, "unknown": ["power_dbw"]}
    radios = [transmitter("Near", 150.014, **unknown), transmitter("Next", 149.985)]
    found = who_is_it(site(radios, [receiver("R", 160)]), frequency_mhz=150, max_order=2)
    assert sources(found) == [("main", "Near", 14)]


@pytest.mark.parametrize("asked", [{"receiver": "R"}, {"frequency_mhz": 150}])
def test_a_mechanism_added_to_the_estimate_is_found_too(monkeypatch, asked):
    def with_subharmonic(victim):
        yield from single_contributions(victim)
        details = {"order": [2], "frequency_mhz": [150.0]}
        yield Contributions("subharmonic", np.array([[0]]), victim.carrier[np.array([0])], details)

    monkeypatch.setattr(estimate, "single_contributions", with_subharmonic)
    found = who_is_it(site([transmitter("T", 300)], [receiver("R", 150)]), **asked)
    assert sources(found) == [("subharmonic", "T", 0)]
    if "receiver" in asked:
        assert found["explanations"][0]["mechanism"] == "subharmonic"
