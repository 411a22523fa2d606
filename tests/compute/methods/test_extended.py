import json
import math
import random
from itertools import combinations, permutations, product

import pytest

from compute import InputError, parse_site
from compute.assessment import Assessment
from compute.results.wording.extended_tables import extended_tables
from emcsite.cli import main
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.random_sites import random_site
from tests.support.references.plain_formulas import convolved_share, width

# With the builders' receiver the noise is −150 dBW, and the limit −156 dBW.
LIMIT_DBW = -156


def floor(*points):
    return [{"offset_mhz": offset, "dbc_per_hz": level} for offset, level in points]


def notch(frequency_mhz, depth_db):
    shape = {"reject_mhz": frequency_mhz, "bandwidth_mhz": 0.2, "rejection_db": depth_db}
    return {"kind": "duplexer", **shape}


def extended(document, **options):
    return result_of(document, "group", extended=True, **options)["extended"]


def rows(document, check):
    return extended(document)["checks"][check]["rows"]


def gaps(document, check):
    return [
        (gap["field"], gap["reason"], gap["transmitters"])
        for gap in extended(document)["not_assessed"]
        if gap["check"] == check
    ]


def near(expected):
    return pytest.approx(expected, abs=2e-3)


def test_noise_is_summed_through_the_filters_into_a_loss_of_sensitivity():
    sloping = floor((10, -170), (0.1, -130))
    radios = [
        transmitter("Below", 149, noise_floor=sloping),
        transmitter("Far", 170, noise_floor=sloping, power_dbw=30, feeder_loss_db=3),
        transmitter("Filtered", 151, noise_floor=sloping, filters=[notch(150, 10), notch(151, 7)]),
    ]
    # 10 − 150 + 40 − 50; 30 − 170 + 40 − 53; and the first less 10 dB. The feeder takes 1 dB.
    total_w = sum(10 ** ((level_dbw - 1) / 10) for level_dbw in (-150, -153, -160))
    [row] = rows(site(radios, [receiver("R", 150, feeder_loss_db=1)]), "transmitter_noise")
    assert row["level_dbw"] == near(10 * math.log10(total_w))
    assert row["sensitivity_loss_db"] == near(10 * math.log10(1 + total_w / 1e-15))
    assert (row["transmitters"], row["complete"]) == (["Below"], True)


def test_noise_is_integrated_across_a_wide_channel():
    radio = transmitter("T", 156, noise_floor=floor((1, -120), (100, -160)))
    document = site([radio], [receiver("R", 150, necessary_bandwidth_mhz=8)])
    # 1e-12 / f² per hertz, from 2 to 10 MHz.
    expected_dbw = 10 + 10 * math.log10(1e-6 * (1 / 2 - 1 / 10)) - 50
    assert rows(document, "transmitter_noise")[0]["level_dbw"] == pytest.approx(
        expected_dbw, abs=0.05
    )


@pytest.mark.parametrize(("dbc_per_hz", "needed_db"), [(-110, 94), (-140, 64)])
def test_isolation_for_noise_is_that_of_the_published_table(dbc_per_hz, needed_db):
    radio = transmitter("T", 435, power_dbw=0, noise_floor=floor((0.5, dbc_per_hz)))
    victim = receiver("R", 434, necessary_bandwidth_mhz=0.125, noise_figure_db=6)
    [row] = rows(site([radio], [victim]), "noise_isolation")
    assert (row["needed_db"], row["available_db"]) == (pytest.approx(needed_db, abs=0.05), 50)


def test_noise_crosses_at_the_frequency_of_the_receiver():
    document = site(
        [transmitter("T", 1500, noise_floor=floor((1, -150)))], [receiver("R", 150)], None
    )
    unbanded = result_of(document, "field", extended=True, coupling="free_space")["extended"]
    assert "unknown_path" in str(unbanded)
    for antenna in document["antennas"]:
        antenna["band_mhz"] = [100, 2000]
    checks = result_of(document, "field", extended=True, coupling="free_space")["extended"][
        "checks"
    ]
    assert checks["noise_isolation"]["rows"][0]["available_db"] == near(-27.55 + 83.522)
    assert checks["carrier_isolation"]["rows"][0]["available_db"] == near(-27.55 + 103.522)


def test_isolation_for_a_carrier_is_set_by_blocking_or_by_the_channel():
    radios = [transmitter("Off", 155), transmitter("On", 150, mask=None)]
    document = site(radios, [receiver("R", 150, filters=[notch(155, 15)])])
    needed = {r["transmitters"][0]: r["needed_db"] for r in rows(document, "carrier_isolation")}
    assert needed == {"Off": 10 - 15 - (-140 + 110), "On": 10 - LIMIT_DBW}
    assert extended(document)["checks"]["carrier_isolation"]["over_limit"] == 1


def mixing_site(a=None, b=None):
    """2×A − B lands on R, two thirds of it inside the channel. The antennas are 30 dB apart."""
    radios = [
        transmitter("A", 151, **{"conversion_loss_db": 6, **(a or {})}),
        transmitter("B", 152, **{"conversion_loss_db": 15, "power_dbw": 13, **(b or {})}),
    ]
    document = site(radios, [receiver("R", 150)])
    document["isolations"].append({"antennas": ["A antenna", "B antenna"], "isolation_db": 30})
    return document


@pytest.mark.parametrize(
    ("a", "b", "less_in_a_db", "less_in_b_db"),
    [
        ({}, {}, 0, 0),
        ({"isolator_db": 25}, {}, 25, 0),
        ({}, {"isolator_db": 25}, 0, 50),
        ({"filters": [notch(152, 9)]}, {}, 9, 0),
        ({"filters": [notch(150, 9)]}, {}, 9, 0),
        ({"filters": [notch(151, 9)]}, {}, 0, 18),
        ({"feeder_loss_db": 2}, {}, 4, 4),
    ],
)
def test_transmitter_intermodulation_in_each_of_the_two(a, b, less_in_a_db, less_in_b_db):
    found = {row["mixes_in"]: row for row in rows(mixing_site(a, b), "transmitter_intermod")}
    assert found["A"]["level_dbw"] == near(13 - 30 - 6 - 50 - less_in_a_db)
    assert found["B"]["level_dbw"] == near(2 * (10 - 30) - 13 - 15 - 50 - less_in_b_db)
    for row in found.values():
        assert (row["transmitters"], row["coefficients"]) == (["A", "B"], [2, -1])
        assert row["excess_db"] == near(row["level_dbw"] - 1.761 - LIMIT_DBW)


def test_the_isolator_asked_for_brings_each_product_to_the_limit():
    found = rows(mixing_site(), "transmitter_intermod")
    fitted = {row["mixes_in"].lower(): {"isolator_db": row["isolator_needed_db"]} for row in found}
    assert [r["excess_db"] for r in rows(mixing_site(**fitted), "transmitter_intermod")] == near(
        [0, 0]
    )


def test_transmitters_on_one_antenna_need_the_isolation_of_their_combiner():
    document = mixing_site({"combiner_isolation_db": 40}, {"antenna": "A antenna"})
    document["isolations"].pop()
    document["antennas"][1]["port_isolation_db"] = 95
    [row] = rows(document, "transmitter_intermod")
    assert (row["mixes_in"], row["entering_dbw"]) == ("A", 13 - 40)
    assert gaps(document, "transmitter_intermod") == [("combiner_isolation_db", "missing", ["B"])]


def test_transmitting_antennas_at_one_point_have_no_known_coupling():
    document = mixing_site()
    document["isolations"].pop()
    document["antennas"][2]["x_m"] = document["antennas"][1]["x_m"]
    assert gaps(document, "transmitter_intermod") == [("isolation_db", "unknown_path", ["A", "B"])]
    assert extended(document)["checks"]["transmitter_intermod"]["receivers_assessed"] == 0


@pytest.mark.parametrize(
    ("frequencies_mhz", "level_dbm"),
    [((151, 152), -80), ((151, 154, 155), -73.979), ((400, 550), -90), ((60, 90), -90)],
)
def test_products_of_tones_of_minus_20_dbm(frequencies_mhz, level_dbm):
    radios = [transmitter(f"T{mhz}", mhz, power_dbw=0) for mhz in frequencies_mhz]
    [row] = rows(site(radios, [receiver("R", 150, iip2_dbm=50, iip3_dbm=10)]), "receiver_intermod")
    assert (row["level_dbw"] + 30, row["frequency_mhz"]) == (near(level_dbm), 150)


def enumerated_excesses_db(radios, tuned_hz, iip_dbw):
    """Every product of order 2 and 3, one at a time. The channel is 10 kHz wide."""
    shapes = [(pair, (1, 1)) for pair in combinations(radios, 2)]
    shapes += [(pair, (2, 1)) for pair in permutations(radios, 2)]
    shapes += [(triple, (1, 1, 1)) for triple in combinations(radios, 3)]
    for members, multiples in shapes:
        terms, order = list(zip(multiples, members, strict=True)), sum(multiples)
        bands_hz = [width(t) for m, t in terms for _ in range(m)]
        level_dbw = sum(m * (t["power_dbw"] - 50) for m, t in terms) - (order - 1) * iip_dbw[order]
        level_dbw += 20 * math.log10(len(members) - 1)
        level_dbw = min(level_dbw, *(t["power_dbw"] - 50 for t in members))
        for signs in product((1, -1), repeat=len(members)):
            hz = sum(
                s * m * round(t["frequency_mhz"] * 1e6)
                for s, (m, t) in zip(signs, terms, strict=True)
            )
            if share := convolved_share(hz - tuned_hz, bands_hz, 10_000):
                yield level_dbw + 10 * math.log10(share) - LIMIT_DBW


@pytest.mark.slow_unless(seed=range(2))
@pytest.mark.parametrize("seed", range(6))
def test_counts_and_rows_are_those_of_an_enumeration(seed):
    rng = random.Random(seed)
    radios = [
        transmitter(
            f"T{number}",
            round(rng.choice([50, 75, 150, 150, 300, 450]) + 0.0125 * rng.randint(-8, 8), 6),
            power_dbw=rng.uniform(-35, 5),
            necessary_bandwidth_mhz=rng.choice([0.005, 0.01, 0.2]),
            mask=None,
        )
        for number in range(14)
    ]
    victims = [receiver(f"R{n}", 150, iip2_dbm=60, iip3_dbm=5) for n in range(1 + seed % 2 * 99)]
    check = extended(site(radios, victims))["checks"]["receiver_intermod"]
    expected = sorted(enumerated_excesses_db(radios, 150_000_000, {2: 30, 3: -25}), reverse=True)
    assert 0 < check["over_limit"] == len(victims) * sum(excess > 0 for excess in expected)
    listed = [row["excess_db"] for row in check["rows"] if row["receiver"] == "R0"]
    close = [excess for excess in expected if excess > -20][: 1_000 // len(victims)]
    assert listed[: len(close)] == near(close)
    assert len(check["rows"]) <= 1_000


def test_a_check_without_its_data_is_not_assessed():
    document = mixing_site(
        {"noise_floor": floor((1.5, -150))}, {"conversion_loss_db": None, "power_dbw": 0}
    )
    expected = [("noise_floor", "missing", ["B"]), ("noise_floor", "too_near", ["A"])]
    assert gaps(document, "transmitter_noise") == gaps(document, "noise_isolation") == expected
    assert gaps(document, "transmitter_intermod") == [("conversion_loss_db", "missing", ["B"])]
    assert [gap[0] for gap in gaps(document, "receiver_intermod")] == ["iip2_dbm", "iip3_dbm"]
    document["transmitters"][1]["noise_floor"] = floor((1, -150))
    assert rows(document, "transmitter_noise")[0]["complete"] is False
    del document["receivers"][0]["sensitivity_dbw"]
    for name, check in extended(document)["checks"].items():
        assert check == {"receivers_assessed": 0, "over_limit": 0, "rows": []}
        assert gaps(document, name).count(("sensitivity_dbw", "missing", [])) == 1


@pytest.mark.slow_unless(seed=range(4))
@pytest.mark.parametrize("method", ["gost", "course", "group"])
@pytest.mark.parametrize("seed", range(12))
def test_nothing_but_the_reservations_changes_in_the_result(method, seed):
    def by_the_method_alone():
        return Assessment(parse_site(document), method, looks_for_doubts=False).run()

    document = random_site(seed)
    plain = by_the_method_alone()
    for radio in document["transmitters"]:
        radio |= {"noise_floor": floor((0.02, -110), (1, -150)), "conversion_loss_db": 10}
    for radio in document["receivers"]:
        radio |= {"iip2_dbm": 40, "iip3_dbm": 0}
    assert by_the_method_alone() == plain
    assessment = Assessment(parse_site(document), method, {"extended": True})
    # As workers do it: each receiver alone, through JSON.
    parts = [assessment.studied(radio["id"])[1] for radio in document["receivers"]]
    result = assessment.combine(json.loads(json.dumps(parts, allow_nan=False)))
    document["transmitters"].reverse()
    document["receivers"].reverse()
    assert result.pop("extended") == result_of(document, method, extended=True)["extended"]
    assert result["options"].pop("extended") is True
    assert result == plain


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([], "must not be empty"),
        (floor((1, 150)), r"dbc_per_hz.*must be at most 0"),
        (floor((1, -150), (1, -140)), "the offset 1 MHz has two values"),
        ([{"offset": 1, "dbc_per_hz": -150}], "the nearest known one is “offset_mhz”"),
    ],
)
def test_a_bad_noise_floor_is_refused(points, message):
    with pytest.raises(InputError, match=message):
        parse_site(mixing_site({"noise_floor": points}))


def test_tables_are_translated_and_say_what_was_not_assessed():
    tables = extended_tables(extended(mixing_site()), lambda text: f"<{text}>", most_rows=1)
    noise, mixing = tables[:2]
    assert (noise.summary, noise.rows) == ("<Not assessed.>", [])
    assert noise.not_assessed == [
        "<Not assessed for R: <“<Noise floor by offset>”> of A, B is missing.>"
    ]
    assert mixing.summary == "<Over the limit: 2. Worst rows shown: 1.>"
    [row] = mixing.rows
    cells = dict(zip(mixing.headings, row.cells, strict=True))
    assert (cells["<Product>"], cells["<Mixes in>"], row.is_over_limit) == ("2×A − B", "A", True)


def test_the_command_prints_them_apart_and_keeps_its_status(tmp_path, capsys):
    path = tmp_path / "site.json"
    path.write_text(json.dumps(mixing_site({"noise_floor": floor((0.5, -120))})))
    flags = ["--method", "group", "--extended", "--coupling", "close_antennas"]
    assert main(["assess", str(path), *flags]) == 0
    further = capsys.readouterr().out.partition("Further checks")[2]
    for text in ("2×A − B", "Loss of sensitivity", "30.00", "(iip3_dbm) is missing", "M.2244"):
        assert text in further
