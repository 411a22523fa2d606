"""A typed 1,000 may be one or a thousand. Forms ask where the importer does."""

import random
from urllib.parse import urlencode

import pytest
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import translation

from assessments.forms.separation import SeparationForm
from core.web.schema_fields import field_for
from equipment.forms.cards import CardForm
from equipment.forms.fields import CurveField, quantity_field, ratios_by_name_field, typed_formfield
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.importing import read
from sites.models import Assignment
from tests.support.builders import small_mast
from tests.support.forms import as_posted

HEADERS = {"en": "Name\tTx frequency, MHz", "uk": "Назва\tЧастота передачі, МГц"}
HEADERS["ru"] = "Название\tЧастота передачи, МГц"


def is_asked(field, typed):
    try:
        field.clean(typed)
    except ValidationError as error:
        return "1815 " in error.messages[0] or "154250 " in error.messages[0]
    return False


@pytest.mark.parametrize("language", HEADERS)
@pytest.mark.parametrize(
    ("figure", "asked_in"),
    [
        ("1,815", "en uk ru"),
        ("154,250", "en"),
        ("1.815", "uk ru"),
        *((figure, "") for figure in ("154.250", "0,815", "1,8150", "1,81", "1815", "1,815.5")),
    ],
)
def test_a_form_asks_where_the_importer_asks(language, figure, asked_in):
    questions = read(f"{HEADERS[language]}\nA\t{figure}")["questions"]
    assert any(question["ask"] == "decimal" for question in questions) == (language in asked_in)
    with translation.override(language):
        assert is_asked(quantity_field("frequency_mhz"), figure) == (language in asked_in)


@pytest.mark.parametrize("language", HEADERS)
def test_every_kind_of_field_asks(language):
    def column(name):
        return typed_formfield(Card._meta.get_field(name))

    with translation.override(language):
        for field, typed in (
            (column("power_dbw"), "1,815W"),
            (column("tuning_range_mhz"), "1,815..1900"),
            (column("spurs"), "900: 70\n1,815 MHz: 80"),
            (column("noise_floor"), "1,815 kHz: -150"),
            (CurveField(), [("3", "11 kHz"), ("60", "1,815 kHz")]),
            (ratios_by_name_field(), "T: 1,815"),
            (SeparationForm.base_fields["squelch_uv"], "1,815"),
            (field_for({"type": "number"}, ""), "1,815"),
        ):
            assert is_asked(field, typed), typed
        assert ratios_by_name_field().clean("T 1,815: 60") == {"T 1,815": 60}
        assert quantity_field("longitude_deg").clean("1,815") == 1.815


@pytest.mark.parametrize("language", HEADERS)
def test_whatever_a_form_shows_reads_back_without_a_question(language):
    chance = random.Random(1)
    with translation.override(language):
        for value in (round(10 ** chance.uniform(-1, 4), 3) for _ in range(200)):
            for field, stored in (
                (quantity_field("frequency_mhz"), value),
                (quantity_field("power_dbw"), value),
                (field_for({"type": "number"}, ""), value),
                (CurveField(), [{"down_db": value, "width_mhz": value}]),
            ):
                assert field.clean(field.prepare_value(stored)) == stored


def test_an_untouched_card_saves_in_ukrainian(db):
    values = {"sensitivity_uv": 1.125, "if_mhz": 1.815, "tuning_range_mhz": [1.815, 154.255]}
    card = Card(kind="receiver", name="Short wave", **values)
    with translation.override("uk"):
        form = CardForm(instance=card)
        data = as_posted(form)
        sent = QueryDict(urlencode(data, doseq=True))
        again = CardForm(sent, instance=card)
        assert again.is_valid(), again.errors
    assert {name: getattr(again.instance, name) for name in values} == values


def test_a_thousand_watts_are_not_saved_as_one(users, browser_of):
    planner, question = browser_of("planner"), "“1,000” reads two ways: type 1000 or 1"
    page = planner.post("/equipment/new/transmitter/", {"name": "Big", "power_dbw": "1,000 W"})
    assert page.context["form"].errors == {"power_dbw": [question]}

    import_site_file(users.planner, small_mast())
    radio = Assignment.objects.get(name="Base TX")
    typed = {"seen_revision": radio.revision, "power_dbw": "1,000 W"}
    answer = planner.post(f"/assignments/{radio.pk}/values/", typed)
    assert (answer.status_code, answer.json()["message"]) == (400, question)
    assert Assignment.objects.get(pk=radio.pk).power_dbw == radio.power_dbw
