import json

import pytest

from core.records.actions import save_record
from equipment.importing.cards import convert_cards
from equipment.importing.catalogue import card_table
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, Site


@pytest.fixture
def browser(browser_of):
    return browser_of("planner")


def entered(browser, kind, typed):
    response = browser.post(f"/equipment/new/{kind}/", {"name": "Sheet", **typed})
    assert response.status_code == 302, response.context["form"].errors
    return Card.objects.get(name="Sheet")


# 10 W is 40 dBm, 0.25 µW is −36.02 dBm, 4 nW is −53.98 dBm, and 1 µV in 50 Ω is −106.99 dBm.
@pytest.mark.parametrize(
    ("name", "text", "ratio_db"),
    [
        ("spurious_attenuation_db", "≤ −36 dBm", 76),
        ("spurious_attenuation_db", "0,25 мкВт", 76.02),
        ("spurious_attenuation_db", "<4 nW", 93.98),
        ("spurious_attenuation_db", "≥ 80 dB", 80),
        ("out_of_band_attenuation_db", "-60 dBc", 60),
        ("blocking_range_db", "−23 dBm", 83.99),
        ("spurious_range_db", "> 75", 75),
    ],
)
def test_a_sheets_figure_becomes_the_ratio(browser, name, text, ratio_db):
    kind = "transmitter" if "attenuation" in name else "receiver"
    card = entered(browser, kind, {"power_dbw": "10 W", "sensitivity_dbw": "≤1 µV", name: text})
    assert getattr(card, name) == pytest.approx(ratio_db)


def test_co_channel_rejection_is_the_protection_ratio(browser):
    assert entered(browser, "receiver", {"cochannel_rejection_db": "−8"}).protection_ratio_db == 8


@pytest.mark.parametrize(
    ("kind", "typed", "words"),
    [
        ("transmitter", {"spurious_attenuation_db": "-36 dBm"}, "needs the power"),
        ("transmitter", {"spurious_attenuation_db": "2 W", "power_dbw": "1 W"}, "above the"),
        ("receiver", {"blocking_range_db": "-23 dBm"}, "needs the sensitivity"),
        ("receiver", {"blocking_range_db": "84 dBµV", "sensitivity_dbw": "1 uV"}, "needs a unit"),
        ("receiver", {"cochannel_rejection_db": "8", "protection_ratio_db": "9"}, "not both"),
    ],
)
def test_what_cannot_be_converted_is_refused(browser, kind, typed, words):
    response = browser.post(f"/equipment/new/{kind}/", {"name": "Sheet", **typed})
    assert words in str(response.context["form"].errors)


def test_the_offer_leaves_what_the_sheet_has_and_suits_its_band(browser):
    typed = {"tuning_range_mhz": "118 - 136 MHz", "sensitivity_dbw": "1 µV"}
    answer = browser.post("/typical-values/receiver/", typed).json()
    assert "Air band" in answer["message"]
    assert "sensitivity_dbw" not in answer["values"]
    assert answer["values"]["if_response"][0] == ["3", "15 kHz"]
    assert "first" in browser.post("/typical-values/receiver/", {}).json()["message"]


@pytest.mark.parametrize(("emission", "width_mhz"), [("16K0F3E", None), ("F3E", 0.011)])
def test_an_offered_bandwidth_gives_way_to_a_typed_designator(browser, emission, width_mhz):
    offered = {"necessary_bandwidth_mhz": "11 kHz"}
    typed = offered | {"emission": emission, "offered": json.dumps(offered)}
    card = entered(browser, "receiver", typed)
    assert card.necessary_bandwidth_mhz == width_mhz
    assert card.assumed == (list(offered) if width_mhz else [])


def test_a_cards_assumed_values_stay_marked_wherever_they_go(browser, users):
    offered = {"if_mhz": "21.4 MHz", "selectivity_db": "60 dB"}
    typed = {"if_mhz": "21.4 MHz", "selectivity_db": "70", "offered": json.dumps(offered)}
    card = entered(browser, "receiver", typed)
    assert card.assumed == ["if_mhz"]

    site = save_record(users.planner, Site(name="Tower"))
    antenna = save_record(users.planner, Antenna(site=site, name="A"))
    radio = Assignment(site=site, kind="receiver", name="R", frequency_mhz=150)
    radio.card, radio.antenna = card, antenna
    save_record(users.planner, radio)
    document = export_site(site)
    assert document["receivers"][0]["assumed"] == ["if_mhz"]
    assert export_site(import_site_file(users.planner, document)) == document

    header, rows = card_table()
    table = "\n".join("\t".join(str(cell or "") for cell in row) for row in (header, *rows))
    assert convert_cards(table)["cards"][0]["assumed"] == ["if_mhz"]

    browser.post(f"/equipment/{card.pk}/edit/", {"name": "Sheet", "if_mhz": "45"})
    assert "assumed" not in export_site(site)["receivers"][0]
