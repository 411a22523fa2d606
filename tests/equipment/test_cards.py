import pytest

from equipment.forms.cards import CardForm
from equipment.generic import GENERIC_CARDS
from equipment.models import Card
from tests.support.forms import as_posted

RECEIVER = {
    "name": "Base receiver",
    "tuning_range_mhz": "146–174 МГц",
    "tuning_step_mhz": "12.5 kHz",
    "sensitivity_dbw": "0,35 мкВ",
    "if_mhz": "455 kHz",
    "if_response_down": ["-3", "30 dB", "70", ""],
    "if_response_width": ["11 kHz", "15,4 кГц", "0.025 MHz", ""],
}


def test_a_card_takes_what_engineers_type(browser_of):
    browser_of("planner").post("/equipment/new/receiver/", RECEIVER)
    card = Card.objects.get(name="Base receiver")
    assert (card.tuning_range_mhz, card.tuning_step_mhz) == ([146, 174], 0.0125)
    assert card.technical_values == {
        "sensitivity_uv": 0.35,
        "if_mhz": 0.455,
        "if_response": [
            {"down_db": 3, "width_mhz": 0.011},
            {"down_db": 30, "width_mhz": 0.0154},
            {"down_db": 70, "width_mhz": 0.025},
        ],
    }


@pytest.mark.parametrize(
    ("wrong", "field", "words"),
    [
        ({"sensitivity_dbw": "-116"}, "sensitivity_dbw", "needs a unit"),
        ({"if_response_width": ["11 kHz", "9 kHz"]}, "if_response", "must both rise"),
        ({"emission": "FM"}, "emission", "16K0F3E"),
        ({"name": "LTE base station"}, "name", "already has"),
        ({"tuning_range_mhz": "174-146"}, "tuning_range_mhz", "low edge"),
    ],
)
def test_a_wrong_value_is_shown_at_its_field(browser_of, wrong, field, words):
    response = browser_of("planner").post("/equipment/new/receiver/", RECEIVER | wrong)
    assert words in response.context["form"].errors[field][0]
    assert not Card.objects.filter(is_typical=False).exists()


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "uk", "ru"])
def test_every_typical_card_is_drawn_and_copied_whole(browser_of, language):
    planner = browser_of("planner")
    planner.cookies["django_language"] = language
    typical = list(Card.objects.all())
    assert len(typical) == len(GENERIC_CARDS)
    for card in typical:
        assert "<svg" in planner.get(card.get_absolute_url()).text
        form = planner.get(f"/equipment/{card.pk}/copy/").context["form"]
        planner.post(f"/equipment/{card.pk}/copy/", as_posted(form))
        copy = Card.objects.latest("id")
        assert (copy.is_typical, copy.technical_values) == (False, card.technical_values)


def test_saving_an_untouched_form_keeps_every_digit(browser_of):
    planner = browser_of("planner")
    planner.post("/equipment/new/transmitter/", {"name": "Base", "power_dbw": "25 W"})
    card = Card.objects.get(name="Base")
    planner.post(f"/equipment/{card.pk}/edit/", as_posted(CardForm(instance=card)))
    assert Card.objects.values_list("power_dbw", "revision").get(name="Base") == (card.power_dbw, 1)


def test_a_pattern_is_typed_as_lines_and_a_gain_in_dbd(browser_of):
    typed = {"pattern_horizontal": "0 0\n180; 20,5", "pattern_vertical": "-90\t30\n0, 0"}
    browser_of("planner").post(
        "/equipment/new/antenna/", {"name": "A", "gain_dbi": "3 dBd", **typed}
    )
    assert Card.objects.get(name="A").technical_values == {
        "gain_dbi": 5.15,
        "pattern": {"horizontal": [[0, 0], [180, 20.5]], "vertical": [[-90, 30], [0, 0]]},
    }


def test_search_ignores_case_in_cyrillic_too(browser_of):
    planner = browser_of("planner")
    planner.post("/equipment/new/antenna/", {"name": "Колінеарна", "maker": "Завод"})
    assert [card.name for card in planner.get("/equipment/?q=завод").context["page"]] == [
        "Колінеарна"
    ]
