import math

import numpy as np
import pytest

from compute import InputError, explain, parse_site
from compute.physics.filters import Chains, attenuation_db, greatest_loss, least_loss
from compute.sitefile.filters import Filter
from tests.support.builders import first_receiver, found, receiver, result_of, site, transmitter
from tests.support.random_sites import FILTERS, random_site

CAVITY = {"kind": "band_pass", "centre_mhz": 150, "bandwidth_mhz": 1, "rejection_db": 60}
NOTCH = {"kind": "notch", "reject_mhz": 150, "bandwidth_mhz": 1, "rejection_db": 40}
DUPLEXER = {"kind": "duplexer", "reject_mhz": 155, "bandwidth_mhz": 0.2, "rejection_db": 75}
LOW_PASS = {"kind": "low_pass", "cutoff_mhz": 200, "sections": 3, "rejection_db": 50}
HALF_POWER_DB = 10 * math.log10(2)
UPPER_EDGE_MHZ = math.hypot(150, 0.5) + 0.5


def measured(*points):
    return {"kind": "measured", "points": points}


@pytest.mark.parametrize(
    ("link", "frequency_mhz", "loss_db"),
    [
        ({**CAVITY, "insertion_loss_db": 1}, 150, 1),
        (CAVITY, UPPER_EDGE_MHZ, HALF_POWER_DB),
        ({**CAVITY, "sections": 2}, 160, 10 * math.log10(1 + 19.375**4)),
        ({**CAVITY, "sections": 2}, 300, 60),
        (CAVITY, 450, 0),
        ({**CAVITY, "sections": 2, "valid_to_mhz": 500}, 450, 60),
        ({**CAVITY, "centre_mhz": None}, 140, 0),
        (NOTCH, 150, 40),
        (NOTCH, UPPER_EDGE_MHZ, HALF_POWER_DB),
        (LOW_PASS, 400, 10 * math.log10(65)),
        ({**LOW_PASS, "kind": "high_pass"}, 100, 10 * math.log10(65)),
        (DUPLEXER, 155.1, 75),
        (DUPLEXER, 155.2, 0),
        (measured([100, 10], [200, 30]), 125, 15),
        (measured([100, 10], [200, 30]), 200.001, 0),
    ],
)
def test_attenuation(link, frequency_mhz, loss_db):
    assert attenuation_db([Filter(**link)], [frequency_mhz], 140) == pytest.approx(
        loss_db, abs=1e-4
    )


@pytest.mark.parametrize("link", [*FILTERS, CAVITY, NOTCH, DUPLEXER])
def test_a_band_gets_the_extremes_of_its_frequencies(link):
    chain, rng = [Filter(**link)], np.random.default_rng(1)
    for low_khz, width_khz in rng.integers([149_800, 0], [150_600, 600], (40, 2)):
        band_khz = np.arange(low_khz, low_khz + width_khz + 1)
        each_db, edges_hz = attenuation_db(chain, band_khz / 1e3, 150), band_khz[[0, -1]] * 1e3
        assert least_loss(chain, *edges_hz, 150e6).loss_db == pytest.approx(each_db.min())
        assert greatest_loss(chain, *edges_hz, 150e6).loss_db == pytest.approx(each_db.max())


def level_dbw(method, mechanism, sent_mhz, tuned_mhz, sent=None, received=None, **changes):
    radios = [transmitter("T", sent_mhz, power_dbw=60, filters=sent)]
    result = first_receiver(
        site(radios, [receiver("R", tuned_mhz, filters=received, **changes)]), method
    )
    return found(result, mechanism)[0]["level_dbw"]


@pytest.mark.parametrize(
    ("method", "mechanism", "sent_mhz", "tuned_mhz", "passes_at"),
    [
        ("gost", "harmonic", 150, 300, "receiver"),
        ("gost", "blocking", 150, 300, "carrier"),
        ("gost", "spurious_channel", 192.8, 150, "carrier"),
        ("course", "harmonic", 150, 300, "receiver"),
        ("course", "subharmonic", 300, 150, "receiver"),
        ("course", "out_of_band", 150, 150.028, "receiver"),
        ("course", "adjacent", 150, 150.028, "carrier"),
        ("course", "image", 192.8, 150, "carrier"),
    ],
)
@pytest.mark.parametrize("end", ["sent", "received"])
def test_a_filter_acts_at_the_frequency_that_passes(
    method, mechanism, sent_mhz, tuned_mhz, passes_at, end
):
    """The filter takes 2 dB around the carrier and 17 dB around the receiver."""
    middle_mhz = (sent_mhz + tuned_mhz) / 2
    below_db, above_db = (2, 17) if sent_mhz < tuned_mhz else (17, 2)
    step = measured(
        [1, below_db], [middle_mhz, below_db], [middle_mhz + 1e-4, above_db], [999, above_db]
    )
    pair = (method, mechanism, sent_mhz, tuned_mhz)
    loss_db = level_dbw(*pair) - level_dbw(*pair, **{end: [step]})
    assert loss_db == pytest.approx(2 if passes_at == "carrier" else 17, abs=1e-3)


@pytest.mark.parametrize(
    ("method", "mechanism"), [("gost", "main_adjacent"), ("course", "main"), ("group", "main")]
)
def test_a_chain_adds_up_in_the_main_channel(method, mechanism):
    flat = [measured([1, 2], [999, 2]), measured([1, 3], [999, 3])]
    pair = (method, mechanism, 150, 150)
    assert level_dbw(*pair) - level_dbw(*pair, flat, flat) == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize(("mechanism", "sent_mhz"), [("main_adjacent", 300), ("harmonic", 150)])
def test_an_attenuator_cures_nothing_in_the_channel(mechanism, sent_mhz):
    def excess_db(filters):
        document = site([transmitter("T", sent_mhz)], [receiver("R", 300, filters=filters)])
        return found(first_receiver(document), mechanism)[0]["excess_db"]

    assert excess_db([measured([1, 60], [999, 60])]) == pytest.approx(excess_db(None), abs=1e-3)


def test_a_product_falls_by_its_coefficients():
    def excess_db(filters):
        radios = [transmitter("A", 151), transmitter("B", 152)]
        result = first_receiver(site(radios, [receiver("R", 150, filters=filters)]), max_order=3)
        return found(result, "intermod")[0]["excess_db"]

    notch = {**DUPLEXER, "reject_mhz": 151, "rejection_db": 10}
    assert excess_db(None) - excess_db([notch]) == pytest.approx(20, abs=1e-3)


def test_no_credit_beyond_the_measured_range_and_a_note_says_so():
    short = [measured([100, 0], [160, 0], [290, 70])]
    assert level_dbw("gost", "harmonic", 150, 300, short) == level_dbw("gost", "harmonic", 150, 300)
    result = first_receiver(site([transmitter("T", 150, filters=short)], [receiver("R", 300)]))
    assert [(n["code"], n["values"]) for n in result["notes"]] == [
        ("filter_range", {"transmitters": ["T"]})
    ]


@pytest.mark.parametrize("method", ["course", "group"])
def test_the_wanted_signal_pays_the_insertion_loss(method):
    def wanted(link, sent=None, **changes):
        radios = [transmitter("T", 150, filters=sent, simplex_group="S")]
        victim = receiver("R", 150, filters=[link], simplex_group="S", **changes)
        result = first_receiver(site(radios, [victim]), method)
        return result["wanted_dbw"], result["verdict"]

    flat = measured([1, 2], [999, 2])
    assert wanted(flat) == (-112, "compatible")
    assert wanted(flat, [flat], wanted={"transmitter": "T"}) == (-44, "compatible")
    assert wanted(measured([400, 2], [999, 2])) == (-110, "incomplete")


@pytest.mark.slow_unless(method=["gost"])
@pytest.mark.parametrize("method", ["gost", "course", "group"])
def test_budgets_show_the_filters_and_add_up(method):
    codes = set()
    for document in map(random_site, range(40)):
        checked, result = parse_site(document), result_of(document, method)
        for at in result["receivers"]:
            for finding in at["findings"][:4]:
                for section in explain(checked, result, at["id"], finding):
                    running = 0
                    for row in section["rows"]:
                        codes.add(row["code"])
                        running += row["value"] if row["kind"] == "term" else 0
                        assert row["kind"] == "term" or row["value"] == pytest.approx(
                            running, abs=5e-3
                        )
    assert {"transmit_filter", "receive_filter"} <= codes


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"kind": "notch", "rejection_db": 0}, "a notch filter needs reject_mhz, bandwidth_mhz$"),
        ({**LOW_PASS, "centre_mhz": 1}, "takes no centre_mhz"),
        ({**LOW_PASS, "section": 1}, "nearest known one is “sections”"),
        (measured([2, 1], [1, 1]), "point 2 does not"),
        (measured([2, 1]), "at least two points"),
    ],
)
def test_a_faulty_filter_is_named(link, cause):
    with pytest.raises(InputError, match=rf"transmitters\[0\].filters\[0\].*{cause}"):
        parse_site(site([transmitter("T", 150, filters=[link])], [receiver("R", 160)]))


def test_many_chains_at_once_lose_what_each_does_by_itself():
    links = [Filter.model_validate(link) for link in (*FILTERS, CAVITY, NOTCH, DUPLEXER, LOW_PASS)]
    rng = np.random.default_rng(1)
    chains = [[links[i] for i in rng.integers(len(links), size=n % 3 + 1)] for n in range(20)]
    chain = rng.integers(-1, len(chains), size=200)
    tuned_hz = rng.integers(149_000_000, 151_000_000, size=200)
    low_hz = tuned_hz * rng.choice([1, 1.002, 1.033, 3], size=200)
    shift_hz = rng.choice([0, 300_000], size=200)
    together = Chains(chains).least_loss(chain, (low_hz, low_hz + 5e4), tuned_hz, {0: shift_hz})
    for at, number in enumerate(chain):
        own = chains[number] if number >= 0 else []
        shifts_hz = [shift_hz[at] * (place == 0) for place in range(len(own))]
        alone = least_loss(own, low_hz[at], low_hz[at] + 5e4, tuned_hz[at], shifts_hz)
        assert together.loss_db[at] == pytest.approx(alone.loss_db.item(), abs=1e-9)
        assert together.unknown[at] == alone.unknown.item()
