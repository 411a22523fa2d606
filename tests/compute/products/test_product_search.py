import math
import random
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from benchmarks.synthetic import synthetic_site
from compute import InputError, parse_site
from compute.assessment import Assessment
from compute.listing import Selection, all_findings, count_findings
from compute.products import compiler
from tests.support.builders import (
    curve,
    first_receiver,
    found,
    receiver,
    result_of,
    site,
    transmitter,
)
from tests.support.references import enumeration

# A coarse raster makes equal frequencies, exact touches and sums of zero common.
FREQUENCIES = st.one_of(
    st.integers(1, 12).map(lambda n: n * 10_000),
    st.integers(0, 12).map(lambda n: 150_000_000 + n * 10_000),
    st.integers(1, 9).map(lambda n: n * 50_000_000),
)
WIDTHS = st.sampled_from([2_500, 10_000, 10_001, 20_000, 300_000, 20_000_000])
LEVELS = st.one_of(st.integers(-30, 20), st.floats(-40, 30))
SIGNALS = st.lists(st.tuples(FREQUENCIES, WIDTHS, LEVELS), min_size=2, max_size=5)


@pytest.fixture(params=["interpreted", "compiled"])
def either_kernel(request, monkeypatch):
    chosen = getattr(compiler.SEARCH, request.param)
    monkeypatch.setattr(compiler.SEARCH, "for_steps", lambda steps: chosen)


def assessed(document, method, **options):
    assessment = Assessment(parse_site(document), method, options)
    result = assessment.run()["receivers"]
    listed = [item.finding for item in all_findings(assessment, result, Selection())]
    return result[0], [finding for finding in listed if finding["mechanism"] == "intermod"]


def assert_same_products(result, listed, expected, figure):
    assert len(listed) == len(expected)
    actual = {enumeration.identity(finding): finding[figure] for finding in listed}
    assert actual == pytest.approx(expected, abs=1e-3)
    orders = Counter(str(sum(abs(c) for _, c in members)) for members in expected)
    assert result["intermod"]["by_order"] == orders
    assert result["intermod"]["by_transmitter"] == Counter(n for m in expected for n, _ in m)
    assert result["intermod"]["groups"] == len({tuple(n for n, _ in m) for m in expected})


@settings(max_examples=40)
@given(SIGNALS, FREQUENCIES, WIDTHS, st.sampled_from([18, 18, 2, 3, 7]))
@example([(10_000, 20_000, 9), (10_000, 20_000, 3), (20_000, 10_000, 0)], 10_000, 20_000, 18)
@example([(150_000_000, 10_000, 0), (150_100_000, 10_000, 0)], 150_200_000, 300_000, 18)
def test_gost_search_equals_enumeration(either_kernel, signals, centre, window, max_order):
    named = {f"T{index}": signal for index, signal in enumerate(signals)}
    transmitters = [
        # The limit is −140 + 70 dBW, behind 50 dB of isolation.
        transmitter(name, hz / 1e6, mask=curve((30, width / 1e6)), power_dbw=level - 20)
        for name, (hz, width, level) in named.items()
    ]
    victim = receiver("R", centre / 1e6, if_response=curve((30, window / 1e6)))
    result, listed = assessed(site(transmitters, [victim]), "gost", max_order=max_order)

    expected = enumeration.gost_failures(named, centre, window, max_order)
    assert_same_products(result, listed, expected, "excess_db")
    ranks = [(finding["order"], -finding["excess_db"]) for finding in listed]
    assert ranks == sorted(ranks)
    assert found(result, "intermod") == listed[:20]


@pytest.mark.slow
@settings(max_examples=30)
@given(SIGNALS, FREQUENCIES, WIDTHS, st.sampled_from([3, 5, 13]))
def test_course_search_equals_enumeration(either_kernel, signals, centre, bandwidth, max_order):
    transmitters = [
        transmitter(f"T{i}", hz / 1e6, necessary_bandwidth_mhz=width / 1e6, power_dbw=level)
        for i, (hz, width, level) in enumerate(signals)
    ]
    victim = receiver("R", centre / 1e6, necessary_bandwidth_mhz=bandwidth / 1e6)
    result, listed = assessed(site(transmitters, [victim]), "course", max_order=max_order)

    mixing = {
        f"T{i}": (5 * hz, 6 * width, level - 50 - 60 * math.log10(1 + ((hz - centre) / 1e9) ** 2))
        for i, (hz, width, level) in enumerate(signals)
        if 10 * abs(hz - centre) > 6 * (width + bandwidth)
    }
    expected = enumeration.course_levels(mixing, 5 * centre, 6 * bandwidth, max_order)
    assert_same_products(result, listed, expected, "level_dbw")
    strongest = sorted(expected.values(), reverse=True)[:20]
    assert [f["level_dbw"] for f in found(result, "intermod")] == pytest.approx(strongest, abs=1e-3)
    if expected:
        total_dbw = 10 * math.log10(sum(10 ** (level / 10) for level in expected.values()))
        assert result["intermod"]["level_dbw"] == pytest.approx(total_dbw, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_products_that_are_only_counted_are_counted_right(either_kernel, seed):
    """So many fail that most are never listed, at levels that put many near their limit."""
    rng = random.Random(seed)
    named = {
        f"T{index}": (
            150_000_000 + rng.randrange(12) * 12_500,
            rng.choice([9_000, 16_000, 250_000]),
            round(rng.uniform(-6, 7), 2),
        )
        for index in range(9)
    }
    transmitters = [
        transmitter(name, hz / 1e6, mask=curve((30, width / 1e6)), power_dbw=level - 20)
        for name, (hz, width, level) in named.items()
    ]
    victim = receiver("R", 150.05, if_response=curve((30, 0.016)))
    counts = first_receiver(site(transmitters, [victim]))["intermod"]

    expected = enumeration.gost_failures(named, 150_050_000, 16_000, 18)
    assert counts["products"] == len(expected) > 100
    assert counts["by_order"] == Counter(str(sum(abs(c) for _, c in m)) for m in expected)
    assert counts["by_transmitter"] == Counter(name for m in expected for name, _ in m)
    assert counts["groups"] == len({tuple(name for name, _ in m) for m in expected})


def test_a_product_that_only_touches_the_channel_does_not_fail_by_gost():
    transmitters = [transmitter("A", 150.1), transmitter("B", 150.0)]
    # 2A − B is 48 kHz wide and the channel 16 kHz, so they touch 32 kHz apart.
    touching = first_receiver(site(transmitters, [receiver("R", 150.232)]), max_order=3)
    inside = first_receiver(site(transmitters, [receiver("R", 150.231999)]), max_order=3)
    assert touching["intermod"]["products"] == 0
    assert found(inside, "intermod")[0]["excess_db"] == pytest.approx(
        90 - 10 * math.log10(48_000), abs=1e-3
    )


@pytest.mark.parametrize("method", ["gost", "course"])
@pytest.mark.parametrize(
    ("frequencies", "tuned", "coefficients"),
    [([146.94, 147.30, 147.90], 146.34, [1, 1, -1]), ([146.82, 155.565], 449.20, [2, 1])],
)
def test_cases_from_the_field_are_found(method, frequencies, tuned, coefficients):
    transmitters = [transmitter(f"T{i}", mhz, power_dbw=30) for i, mhz in enumerate(frequencies)]
    result = first_receiver(site(transmitters, [receiver("R", tuned)]), method)
    third_order = [f["coefficients"] for f in found(result, "intermod") if f["order"] == 3]
    assert third_order == [coefficients]
    assert result["intermod"]["lowest_order"] == 3


def test_a_transmitter_does_not_mix_with_itself():
    transmitters = [transmitter("A", 150), transmitter("B", 437.123)]
    assert first_receiver(site(transmitters, [receiver("R", 150)]))["intermod"]["products"] == 0


@pytest.mark.slow
@pytest.mark.parametrize("method", ["gost", "course"])
@pytest.mark.parametrize("mix", ["vhf", "mixed", "cellular"])
def test_the_order_of_records_changes_no_result(method, mix):
    document = synthetic_site(mix, 24)
    before = result_of(document, method)
    for kind in ("antennas", "transmitters", "receivers"):
        random.Random(5).shuffle(document[kind])
    after = result_of(document, method)
    for result in (before, after):
        result["receivers"].sort(key=lambda r: r["id"])
    assert after == before


@pytest.fixture(scope="module")
def crowded():
    assessment = Assessment(parse_site(synthetic_site("vhf", 30)), "gost")
    receivers = assessment.run()["receivers"]
    return assessment, receivers, list(all_findings(assessment, receivers, Selection()))


def test_pages_of_any_size_join_into_the_complete_list(crowded):
    assessment, receivers, whole = crowded
    assert len(whole) == count_findings(receivers, Selection()) > 500
    assert list(all_findings(assessment, receivers, Selection(), batch=7)) == whole
    for stop in (0, 3, 250, len(whole) - 1):
        after = whole[stop].receiver, whole[stop].cursor
        assert list(all_findings(assessment, receivers, Selection(), after)) == whole[stop + 1 :]


@pytest.mark.parametrize("name", [None, "R7"])
@pytest.mark.parametrize("member", [None, "T3"])
@pytest.mark.parametrize("order", [None, 7])
def test_the_list_filters_by_receiver_transmitter_and_order(crowded, name, member, order):
    assessment, receivers, whole = crowded
    selection = Selection(name, member, order)
    expected = [
        item
        for item in whole
        if name in (None, item.receiver)
        and (member is None or member in item.finding["transmitters"])
        and order in (None, item.finding.get("order"))
    ]
    assert list(all_findings(assessment, receivers, selection, batch=5)) == expected
    assert count_findings(receivers, selection) == (None if member and order else len(expected))


def test_incompatible_groups_are_the_distinct_sets_of_radios(crowded):
    _, receivers, whole = crowded
    groups = {(item.receiver, *item.finding["transmitters"]) for item in whole}
    assert sum(r["groups"] for r in receivers) == len(groups)


def test_a_search_of_days_is_refused_and_a_large_one_is_not():
    with pytest.raises(InputError, match="hours on two cores"):
        result_of(synthetic_site("cellular", 2000), "course", max_order=13)
    Assessment(parse_site(synthetic_site("mixed", 2000)), "gost").check_workload()
