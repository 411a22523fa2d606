"""Model-made masts, imported from plain tables, with every mechanism at work together."""

import math
import random
from copy import deepcopy

import pytest

from compute import parse_site
from compute.assessment import Assessment
from sites.importing import convert
from tests.support.builders import result_of
from tests.support.field_sites import (
    clean_transmitter,
    estimate,
    hardy_receiver,
    isolated_site,
    losses_db,
)
from tests.support.tables import imported

HEADER = (
    "Name,Tx frequency (MHz),Rx frequency (MHz),Emission,Power (W),"
    "Antenna,x (m),y (m),Height (m),Gain (dBi),Azimuth,Owner"
)
# Sent and received MHz, and the width in MHz.
EUROPEAN = [(763, 708, 10), (806, 847, 10), (947.5, 902.5, 5), (1815, 1720, 20), (2140, 1950, 20)]
AMERICAN = [(739, 709, 10), (763, 793, 10), (885, 840, 10), (2125, 1725, 20), (2355, 2310, 10)]
NEIGHBOURS = [
    "TETRA,391.2125,381.2125,18K0G7W,25,TETRA,0,0,56,7,,Police",
    "Paging,169.65,,12K5F1D,100,Pager,-1.5,0,26,3,,Pager",
    "FM,98.7,,300KF8E,1000,FM,0,1,20,3,,Radio",
    "GNSS,,1575.42,2M05G1D,,GNSS,2,2,4,3,,One",
    "Link,18765,17755,28M0D7W,0.1,Dish,0,-1,33,38,200,One",
]


def sectors(carriers, bearings_deg=(0, 120, 240), owner="One", height_m=40):
    for bearing in bearings_deg:
        x_m, y_m = (1.2 * side(math.radians(bearing)) for side in (math.sin, math.cos))
        panel = f"{owner} {bearing},{x_m:.2f},{y_m:.2f},{height_m},17,{bearing},{owner}"
        for sent, tuned, width in carriers:
            designator = f"{width}M000"[:4]
            yield f"{owner} {bearing} {sent},{sent},{tuned},{designator}W7D,40,{panel}"


def mast(*rows, **options):
    return imported("\n".join([HEADER, *rows]), assume=True, **options)


@pytest.mark.slow
@pytest.mark.parametrize("carriers", [EUROPEAN, AMERICAN], ids=["European", "American"])
def test_an_ordinary_mast_neither_fails_at_best_nor_passes_on_guesses(carriers):
    document = mast(
        *sectors(carriers), *sectors([(3550, 3550, 100)], owner="Two", height_m=44), *NEIGHBOURS
    )
    for receiver in estimate(document)["receivers"]:
        assert receiver["verdict"] == "incomplete", receiver["id"]
        if receiver["fails_typically"]:
            assert receiver["share_by_mechanism"]["passive_intermod"] > 0.9, receiver["id"]


@pytest.mark.parametrize("carrier", [(739, 709, 10), (763, 793, 10), (2355, 2310, 10)])
def test_a_station_is_of_the_band_whose_duplex_spacing_it_keeps(carrier):
    """Bands 12, 14 and 30 overlap 28 and 40, whose filters would let its own carrier in."""
    document = mast(*sectors([carrier], (0, 120)), filters_listed=True)
    document["isolations"] = [{"antennas": ["One 0", "One 120"], "isolation_db": 40}]
    for antenna in document["antennas"]:
        antenna["pim_dbc"] = -200
    assert all(cases["typical"] < 3 for cases in losses_db(document).values())
    assert all(abs(r["preselector"]["centre_mhz"] - carrier[1]) < 2 for r in document["receivers"])


@pytest.mark.parametrize(("bearing_deg", "off_beam_db"), [(90, 0), (45, 3), (180, 12), (0, 0)])
def test_a_panel_with_a_bearing_and_no_beamwidth_is_typically_a_wide_sector(
    bearing_deg, off_beam_db
):
    """The receiver is to the east, and 12·(θ/90°)² is lost. A bearing of 0 may be a missing one."""

    def losses(bearing):
        rows = f"T,900,,11K0F3E,25,A,0,0,30,17,{bearing},", "R,,900,11K0F3E,,B,80,0,30,2,,"
        return losses_db(mast(*rows))["R"]

    facing, turned = losses(90), losses(bearing_deg)
    gained_db = {case: facing[case] - turned[case] for case in facing}
    assert gained_db == pytest.approx({"best": 0, "typical": off_beam_db, "worst": 0}, abs=0.2)


@pytest.mark.parametrize("method", ["gost", "course"])
def test_one_owners_tdd_stations_do_not_hear_each_other_by_a_printed_method(method):
    own = list(sectors([(3450, 3450, 100), (3550, 3550, 100)]))
    assert result_of(mast(*own), method)["verdict"] != "incompatible"
    [warning] = convert("\n".join([HEADER, *own]))["warnings"]
    assert "in step" in str(warning)
    rival = sectors([(3550, 3550, 100)], [60], "Two", 43)
    assert result_of(mast(*own, *rival), method)["verdict"] == "incompatible"


def test_tdd_stations_of_other_bands_or_of_unknown_owners_keep_their_own_groups():
    rows = [*sectors([(2350, 2350, 20)], [0]), *sectors([(3550, 3550, 100)], [120])]
    rows += sectors([(3550, 3550, 100)], [60, 180], owner="")
    assert len({radio["simplex_group"] for radio in mast(*rows)["receivers"]}) == 4


def random_mast(seed):
    """Two owners' panels and their neighbours, with no filters outside the stations."""
    rng = random.Random(seed)
    carriers = rng.sample(AMERICAN if seed % 2 else EUROPEAN, 4)
    own = sectors(carriers[:3], [rng.randrange(360)])
    other = sectors(carriers[3:], [rng.randrange(360)], "Two", rng.choice([40, 43]))
    document = mast(*own, *other, *rng.sample(NEIGHBOURS, 2), filters_listed=True)
    for antenna in document["antennas"]:
        antenna["pim_dbc"] = -rng.randint(125, 150)
    return document


def with_carriers(document, *parts):
    """The first transmitter gives way to parts of (MHz, width in MHz, dBW)."""
    changed = deepcopy(document)
    whole, *others = changed["transmitters"]
    for key in ("emission", "mask"):
        whole.pop(key, None)
    whole["assumed"] = [key for key in whole["assumed"] if key in whole]
    keys = ("frequency_mhz", "necessary_bandwidth_mhz", "power_dbw")
    made = [
        whole | dict(zip(keys, part, strict=True)) | {"id": f"P{n}"} for n, part in enumerate(parts)
    ]
    return changed | {"transmitters": made + others}


def every_loss_db(document):
    return {
        (name, case): db
        for name, cases in losses_db(document).items()
        for case, db in cases.items()
    }


FOUR_SIGNALS = pytest.mark.xfail(strict=True, reason="products of four signals are left out")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(6), pytest.param(6, marks=FOUR_SIGNALS), 7])
def test_a_carrier_in_two_halves_costs_every_receiver_the_same(seed):
    """Short of overload, where each product is capped at its weakest signal, and so more are more.

    An isolator keeps out the carrier's own output stage, since two halves really have two.
    """
    document = random_mast(seed)
    document["transmitters"][0]["isolator_db"] = 200
    mhz = document["transmitters"][0]["frequency_mhz"]
    halves = (mhz - 1.25, 2.5, 12.99), (mhz + 1.25, 2.5, 12.99)
    whole, split = (
        {key: min(db, 60) for key, db in every_loss_db(with_carriers(document, *parts)).items()}
        for parts in ([(mhz, 5, 16)], halves)
    )
    assert any(3 < db < 60 for db in whole.values())
    assert split == pytest.approx(whole, abs=2)


def greatest_step_db(loss_at, low, high, halvings=7):
    """The change that is left when the steeper half is taken again and again: a jump stays."""
    ends = [(low, loss_at(low)), (high, loss_at(high))]

    def step_db(one, other):
        return max(abs(one[1][key] - other[1][key]) for key in one[1])

    for _ in range(halvings):
        middle = (ends[0][0] + ends[1][0]) / 2
        point = middle, loss_at(middle)
        ends = max([ends[0], point], [point, ends[1]], key=lambda half: step_db(*half))
    return step_db(*ends)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_loss_jumps_with_a_carriers_frequency_or_width(seed):
    document = random_mast(seed)
    mhz = document["transmitters"][0]["frequency_mhz"]

    def retuned(by_mhz):
        return every_loss_db(with_carriers(document, (round(mhz + by_mhz, 6), 5, 16)))

    def widened(decades):
        return every_loss_db(with_carriers(document, (mhz, round(10**decades, 6), 16)))

    assert greatest_step_db(retuned, -8, 8) < 2
    assert greatest_step_db(widened, -0.7, 1) < 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_sums_of_the_cases_are_in_order(seed):
    site = parse_site(random_mast(seed))
    assessment = Assessment(site, "field")
    for receiver in site.receivers:
        sums = assessment.study(receiver.id).estimate
        best, typical, worst = (sums.loss_db(sums.interference(c).total_w) for c in range(3))
        assert best - 0.01 <= typical <= worst + 0.01, receiver.id


def test_a_pass_that_rests_on_an_assumed_noise_figure_has_a_reservation():
    """N is −204 + 40 + 6 = −158 dBW, and 10 − 159 + 40 − 50 = −159 dBW arrive: 2.5 dB, or 4.1."""
    sender = clean_transmitter("T", 151, noise_floor=[{"offset_mhz": 1, "dbc_per_hz": -159}])
    for assumed, expected in (([], []), (["noise_figure_db"], ["assumed_decides"])):
        victim = hardy_receiver(noise_figure_db=6, necessary_bandwidth_mhz=0.01, assumed=assumed)
        result = estimate(isolated_site([sender], [victim]))
        assert result["receivers"][0]["loss_db"]["worst"] == pytest.approx(2.5, abs=0.1)
        assert [reservation["code"] for reservation in result["reservations"]] == expected
