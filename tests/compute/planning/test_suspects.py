import random

import pytest

from compute import parse_site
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
