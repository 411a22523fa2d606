"""New editions of the typical cards, and the choice of a card by an import."""

import json
from pathlib import Path

import pytest
from django.apps import apps
from django.urls import reverse

from compute.typical.classifying import class_of
from equipment.apps import add_generic_cards
from equipment.generic import GENERIC_CARDS
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.forms.register import AssignmentForm
from sites.importing.assuming import traits_of_entry
from sites.models import Assignment
from tests.support.forms import as_posted
from tests.support.tables import imported

NAME = "Analogue land mobile"
FIRST = {"kind": "receiver", "name": NAME, "is_typical": True, "blocking_range_db": 90}


def test_a_released_edition_is_exactly_as_it_was_released():
    """The file holds the cards of release 1.1. A card may differ only under a higher edition."""
    released = json.loads(Path(__file__).with_name("released_cards.json").read_text("utf-8"))
    current = {(card.kind, card.name): card for card in GENERIC_CARDS}
    for old in released:
        card = current[old["kind"], old["name"]]
        if card.edition <= old["edition"]:
            assert json.dumps(card._asdict()) == json.dumps(old)


def site_on_first_edition():
    card = f"receiver: {NAME}"
    radio = {"id": "R", "antenna": "A", "frequency_mhz": 150, "card": card}
    return {
        "format": "emcsite/1",
        "antennas": [{"id": "A", "x_m": 0, "y_m": 0, "h_m": 9, "gain_dbi": 0}],
        "transmitters": [],
        "receivers": [radio | {"blocking_range_db": 90, "assumed": ["blocking_range_db"]}],
        "cards": [{"id": card, "fields": FIRST}],
    }


def test_an_upgrade_adds_the_new_editions_beside_old_and_own_cards(browser_of):
    Card.objects.filter(edition=2).delete()
    old = Card.objects.create(**FIRST)
    own = Card.objects.create(kind="receiver", name="TETRA base station")
    add_generic_cards(apps.get_app_config("equipment"))
    stored = Card.objects.filter(kind="receiver", name=NAME)
    assert dict(stored.values_list("edition", "blocking_range_db")) == {1: 90, 2: 84}
    assert old not in Card.offered()
    assert Card.offered().filter(kind="receiver", name=own.name).count() == 2
    planner, address = browser_of("planner"), f"/equipment/{own.pk}/edit/"
    edited = as_posted(planner.get(address).context["form"]) | {"maker": "Ours"}
    assert planner.post(address, edited).status_code == 302


def test_a_site_keeps_its_edition_which_nothing_else_is_offered(users, api_of, browser_of):
    place = import_site_file(users.planner, site_on_first_edition())
    radio = Assignment.objects.get()
    old, new = Card.objects.filter(kind="receiver", name=NAME).order_by("edition")
    assert radio.card == old
    assert export_site(place)["cards"] == site_on_first_edition()["cards"]

    def offered_to(record):
        return {*AssignmentForm(instance=record, site_id=place.pk).fields["card"].queryset}

    assert offered_to(radio) >= {old, new}
    assert offered_to(Assignment(kind="receiver")) & {old, new} == {new}
    planner = browser_of("planner")
    assert f'"{old.get_absolute_url()}"' not in planner.get("/equipment/?q=analogue").text
    assert f'"{new.get_absolute_url()}"' in planner.get(old.get_absolute_url()).text

    def found(query):
        answer = api_of("planner").get(f"/api/v1/equipment/?kind=receiver&{query}")
        return [card["id"] for card in answer.json()["results"]]

    assert found("is_typical=true&name__icontains=analogue") == [new.pk]
    assert found(f"name={NAME}&edition=1") == [old.pk]


def test_both_editions_travel_in_one_site_file(users):
    place = import_site_file(users.planner, site_on_first_edition())
    new, antenna = Card.offered().get(kind="receiver", name=NAME), place.antenna_set.get()
    place.assignment_set.create(
        kind="receiver", name="S", antenna=antenna, frequency_mhz=151, card=new
    )
    document, count = export_site(place), Card.objects.count()
    copy = import_site_file(users.planner, document | {"name": "Copy"})
    assert [radio.card.edition for radio in copy.assignment_set.all()] == [1, 2]
    assert Card.objects.count() == count


def test_every_typical_card_says_which_figures_are_estimates(browser_of):
    planner = browser_of("planner")
    for card in Card.objects.all():
        assert "is an estimate" in planner.get(card.get_absolute_url()).text


@pytest.mark.parametrize(
    ("frequency_mhz", "emission", "family"),
    [
        (392.5, "21K0D1W", "tetra"),
        (425, "18K0G7W", "tetra"),
        (425, "16K0F3E", "analogue_land_mobile"),
        (425, "7K60FXW", "digital_land_mobile"),
        (100.1, "256KF8E", "fm_broadcast"),
        (124.5, "6K00A3E", "air_band"),
        (191.5, "6M70V7W", "tv_broadcast"),
        (618, "7M61X7F", "tv_broadcast"),
        (634.5, "5M00W7D", "lte"),
        (1575.42, "", "gnss"),
        (1296, "16K0F3E", "analogue_land_mobile"),
        (900, "271KG7W", "gsm"),
        (1750, "271KG7W", "dcs"),
        (1750, "20M0W7D", "lte"),
        (2600, "60M0W7D", "nr"),
        (3500, "20M0W7D", "nr"),
        (7500, "28M0D7W", "radio_relay"),
        (1950, "5M00F9W", "umts"),
        (847, "180KG7W", "gsm"),
        (868.1, "125KF1D", "lora"),
        (904.6, "500KF1D", "lora"),
        (3900, "36M0G7W", "satellite"),
        (11_200, "40M0D7W", "radio_relay"),
        (160, "120KF3E", "analogue_land_mobile"),
    ],
)
def test_the_card_for_a_receiver(frequency_mhz, emission, family):
    radio = {"frequency_mhz": frequency_mhz, "emission": emission}
    assert class_of(traits_of_entry(radio, "receivers")).key == family


def test_assumed_figures_follow_the_power_and_the_service():
    text = "ID,Tx MHz,Rx MHz,Emission,Power W\nFM,100.1,,256KF8E,100\nL1,,1575.42,,\n"
    site = imported(text, assume=True)
    # 47 CFR 73.317: 43 + 10 lg 100.
    assert site["transmitters"][0]["spurious_attenuation_db"] == 63
    assert site["receivers"][0]["allowed_loss_db"] == 1
    assert "allowed_loss_db" in site["receivers"][0]["assumed"]


def test_a_base_stations_form_is_offered_its_band_filter(browser_of):
    """Band 20 receives in 30 MHz, and the filter's skirts are 1.2 % of 847 MHz each."""
    typed = {"frequency_mhz": "847", "emission": "10M0W7D"}
    answer = browser_of("planner").post(reverse("typical-values", args=["receiver"]), typed).json()
    assert "LTE base station" in answer["message"]
    assert "50.3" in str(answer["values"]["rf_response"])
