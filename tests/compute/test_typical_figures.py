"""The cards, the field estimate and the reservations read one table of typical figures."""

import pytest

from compute import parse_site
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.typical import ranges
from compute.typical.classes import CLASSES
from compute.typical.classifying import class_of_receiver
from equipment.generic import GENERIC_CARDS
from tests.support.builders import ROOT, first_receiver, receiver, result_of, site, transmitter
from tests.support.tables import imported

TUNED_MHZ = {
    "analogue_land_mobile": 150,
    "digital_land_mobile": 450,
    "tetra": 392,
    "air_band": 124,
    "fm_broadcast": 100,
    "tv_broadcast": 618,
    "gnss": 1575.42,
    "gsm": 900,
    "dcs": 1750,
    "umts": 1950,
    "lte": 1750,
    "nr": 3500,
    "radio_relay": 7500,
    "satellite": 3900,
    "lora": 868.1,
}
RECEIVER_CARDS = {card.family: card for card in GENERIC_CARDS if card.kind == "receiver"}


@pytest.mark.parametrize("key", RECEIVER_CARDS)
def test_a_missing_range_is_spanned_from_the_figure_on_the_receivers_card(key):
    values = RECEIVER_CARDS[key].values | dict.fromkeys(ranges.RANGES)
    radio = receiver("R", TUNED_MHZ[key], necessary_bandwidth_mhz=None, **values)
    [lacking] = parse_site(site([], [radio])).receivers
    assert class_of_receiver(lacking).key == key
    for field in ranges.RANGES:
        spread_db = (16, 11, 0) if field == "blocking_range_db" else (10, 5, -6)
        if field == "intermod_range_db" and key in ("umts", "lte", "nr"):
            spread_db = (10, 5, 0)
        expected_db = [RECEIVER_CARDS[key].values[field] + db for db in spread_db]
        assert ranges.range_db(lacking, field).ravel().tolist() == pytest.approx(expected_db)


def test_an_imported_receiver_stays_in_the_class_that_its_antenna_gave_it():
    text = "ID,Rx MHz,Antenna\nA,1750,Panel\nB,1750,Dish\nC,3500,Sector\nD,1575.42,Whip\n"
    receivers = parse_site(imported(text, assume=True)).receivers
    assert [class_of_receiver(r).key for r in receivers] == ["lte", "radio_relay", "nr", "gnss"]


def lte_beside(carrier_dbm, **of_receiver):
    """TS 36.104: a sensitivity of −101.5 dBm, and 6 dB of loss at −43 dBm, so 3 dB at −47.7."""
    quiet = [{"offset_mhz": 0.1, "dbc_per_hz": -200}, {"offset_mhz": 10, "dbc_per_hz": -200}]
    lte = {"necessary_bandwidth_mhz": 5, "sensitivity_dbw": -131.5, "protection_ratio_db": 3}
    victim = receiver("R", 1750, **lte, **of_receiver)
    return site([transmitter("T", 1771, noise_floor=quiet)], [victim], 40 - carrier_dbm)


def reservations(document):
    return {reservation["code"] for reservation in result_of(document, "course")["reservations"]}


@pytest.mark.parametrize(("carrier_dbm", "is_blocked"), [(-49, False), (-47, True)])
def test_a_skipped_lte_blocking_check_is_doubted_from_the_standards_level(carrier_dbm, is_blocked):
    document = lte_beside(carrier_dbm, blocking_range_db=None)
    assert (first_receiver(document, "field")["loss_db"]["worst"] > 3) is is_blocked
    assert ("check_skipped" in reservations(document)) is is_blocked


@pytest.mark.parametrize(("carrier_dbm", "is_blocked"), [(-49, False), (-47, True)])
def test_a_hopeful_assumed_range_is_doubted_down_to_the_worst_case(carrier_dbm, is_blocked):
    document = lte_beside(carrier_dbm, blocking_range_db=86, assumed=["blocking_range_db"])
    assert ("assumed_decides" in reservations(document)) is is_blocked


@pytest.mark.parametrize("equipment", CLASSES, ids=lambda equipment: equipment.key)
def test_the_manual_gives_each_class_as_the_table_has_it(equipment):
    manual, of_class = (ROOT / "docs/typical-cards.md").read_text("utf-8"), equipment.receiver
    columns = ("sensitivity_dbw", "protection_ratio_db", *ranges.RANGES)
    width_khz = necessary_bandwidth_hz(equipment.emission) / 1000
    cells = [f"{width_khz:g}", *(f"{getattr(of_class, key):g}" for key in columns)]
    row = f"| {equipment.name} | {' | '.join(cells)} |"
    assert row in manual.replace("−", "-").replace("*", "")
