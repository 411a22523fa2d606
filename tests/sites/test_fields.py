"""Every field of the site file reaches the register, its forms, the API and the tables."""

import pytest
from django.http import QueryDict

from compute.sitefile.fields import FIELDS, MODEL_OF_KIND, ON_A_CARD, superseded
from equipment.api import CardSerializer
from equipment.forms.cards import CardForm
from equipment.importing.cards import card_template, convert_cards, export_cards
from equipment.importing.catalogue import store_cards
from equipment.importing.columns import COLUMNS
from equipment.models import Card
from equipment.presenting.display import facts
from sites.actions.gaps import supply_value
from sites.actions.register import import_site_file
from sites.api.register import AntennaSerializer, AssignmentSerializer
from sites.exporting.site_file import export_site
from sites.exporting.table import site_template
from sites.forms.register import AntennaForm, AssignmentForm
from sites.importing import merge
from sites.importing.fields import ASSIGNMENT_FIELDS
from sites.importing.merging import keep_real_values
from sites.models import Antenna, Assignment

NOT_TECHNICAL = {"id", "card", "external_id", "assumed", "unknown", "antenna", "status"}
NOT_TECHNICAL |= {"licence_number", "valid_from", "valid_until"}
# A table carries these under `details`.
WITHOUT_A_COLUMN = {"pattern", "site_centre_m", "tuning_range_mhz", "filters", "wanted"}
WITHOUT_A_COLUMN |= {"selectivity_db_by_transmitter", "protection_ratio_db_by_class", "hill_m"}
TYPED_IN = {
    "sensitivity_uv": "sensitivity_dbw",
    "pattern": "pattern_horizontal",
    "filters": "added_filter",
    "wanted": "wanted_level_dbw",
    "selectivity_db_by_transmitter": "selectivities",
    # Only the joining of neighbouring sites sets it.
    "site_centre_m": "x_m",
}
WIDE = {"emission": "16K0F3E", "necessary_bandwidth_mhz": 0.016}


def keys_of(kind):
    return MODEL_OF_KIND[kind].model_fields.keys() - NOT_TECHNICAL


def shown_in(form):
    return {name for _, names in (*form.sections, *form.folded_sections) for name in names}


def site_with(**receiver):
    return {
        "format": "emcsite/1",
        "antennas": [{"id": "A", "x_m": 0, "y_m": 0, "h_m": 9, "gain_dbi": 0}],
        "transmitters": [],
        "receivers": [{"id": "R", "antenna": "A", "frequency_mhz": 150, **receiver}],
    }


@pytest.mark.parametrize("kind", MODEL_OF_KIND)
def test_every_field_is_in_the_register_its_forms_and_the_api(db, kind):
    assert keys_of(kind) == {name for name, field in FIELDS.items() if kind in field.kinds}
    if kind == "antenna":
        form, serializer = AntennaForm(instance=Antenna()), AntennaSerializer()
    else:
        form = AssignmentForm(instance=Assignment(kind=kind), site_id=1)
        serializer = AssignmentSerializer()
    card_form = CardForm(instance=Card(kind=kind))
    for field in map(FIELDS.get, keys_of(kind)):
        on_a_card = [(card_form, CardSerializer())] if field.about.group in ON_A_CARD else []
        for page, api in [(form, serializer), *on_a_card]:
            assert TYPED_IN.get(field.name, field.column) in shown_in(page) & page.fields.keys()
            assert field.column in api.fields
        setattr(form.instance, field.column, "given")
        assert field.column in form.instance.own_values


def test_every_field_is_in_the_tables_and_their_templates():
    keys = set().union(*map(keys_of, MODEL_OF_KIND)) - WITHOUT_A_COLUMN
    assert keys == COLUMNS.keys() <= ASSIGNMENT_FIELDS.keys()
    in_template = {ASSIGNMENT_FIELDS.recognise(header)[1].key for header in site_template()[0]}
    assert keys - in_template == {"frequency_mhz", "sensitivity_uv"}
    of_cards = {key for key in keys if FIELDS[key].about.group in ON_A_CARD}
    assert of_cards - set(card_template()[0]) == {"sensitivity_uv"}


def test_every_number_is_shown_with_a_unit():
    for field in FIELDS.values():
        if field.is_number:
            record = Antenna() if "antenna" in field.kinds else Assignment()
            [fact] = facts(record, [(field.column, 2.0)])
            assert fact.text.removeprefix("2").strip()


@pytest.mark.parametrize(
    ("key", "headers"),
    {
        "noise_figure_db": "Noise figure, dB|NF|Коефіцієнт шуму, дБ|Коэффициент шума приёмника",
        "iip2_dbm": "Second-order intercept point, IIP2|Точка перетину другого порядку, IIP2"
        "|Точка пересечения второго порядка, дБм",
        "iip3_dbm": "IIP3 (dBm)|Third-order intercept point|Точка перетину 3-го порядку"
        "|Точка пересечения третьего порядка, IIP3",
        "conversion_loss_db": "Conversion loss|Втрати інтермодуляційного перетворення"
        "|Потери интермодуляционного преобразования",
        "isolator_db": "Isolator's reverse isolation|Зворотні втрати вентиля|Вентиль, дБ"
        "|Обратные потери вентиля",
        "combiner_isolation_db": "Combiner isolation|Развязка от других ПРД на его антенне"
        "|Розв’язка від інших передавачів на його антені",
        "noise_floor": "Noise floor by offset|Рівень шуму залежно від розлаштування"
        "|Уровень шума в зависимости от расстройки",
    }.items(),
)
def test_further_values_have_headers_in_three_languages(key, headers):
    for header in headers.split("|"):
        assert ASSIGNMENT_FIELDS.recognise(header).field.key == key, header


def test_a_noise_floor_is_read_from_a_cell_but_a_bare_level_is_not_taken_for_one():
    [card] = convert_cards("kind\tname\tNoise floor\ntx\tT\t100 kHz: -130 dBc/Hz")["cards"]
    assert card["noise_floor"] == [{"offset_mhz": 0.1, "dbc_per_hz": -130}]
    header, [row] = export_cards([card])
    assert row[header.index("noise_floor")] == "0.1 MHz: -130.0"
    [card] = convert_cards("kind\tname\tNoise floor\ntx\tT\t-120")["cards"]
    assert "noise_floor" not in card


@pytest.mark.parametrize(
    ("old", "new", "stale"),
    [
        (WIDE, {"emission": "11K0F3E"}, {"necessary_bandwidth_mhz"}),
        (WIDE, {"emission": "16K0F3E"}, set()),
        (WIDE, {"emission": "F3E"}, set()),
        (WIDE, WIDE | {"emission": "11K0F3E"}, set()),
        (WIDE, {"necessary_bandwidth_mhz": 0.011}, set()),
        ({"lo_mhz": 170}, {"lo_side": "low"}, {"lo_mhz"}),
        ({"sensitivity_uv": 1}, {"sensitivity_dbw": -140}, {"sensitivity_uv"}),
        ({"beamwidth_h_deg": 60, "pattern": {}}, {"beamwidth_h_deg": 65}, set()),
    ],
)
def test_what_a_new_value_supersedes(old, new, stale):
    assert superseded(old, new) == stale


def test_a_changed_emission_ends_the_old_bandwidth_in_imports():
    merged = merge(site_with(**WIDE), site_with(emission="11K0F3E"))
    assert "necessary_bandwidth_mhz" not in merged["receivers"][0]
    guess = {"necessary_bandwidth_mhz": 0.011, "assumed": ["necessary_bandwidth_mhz"]}
    kept = keep_real_values(site_with(**WIDE), site_with(emission="11K0F3E", **guess))
    assert kept["receivers"][0]["necessary_bandwidth_mhz"] == 0.011


@pytest.mark.parametrize("way", ["table", "form", "patch", "bulk"])
def test_a_changed_emission_ends_a_cards_bandwidth(users, api_of, way):
    planner, api = users.planner, api_of("planner")
    store_cards(planner, [{"kind": "receiver", "name": "R", **WIDE}])
    Card.objects.filter(name="R").update(external_id="r")
    card, new = Card.objects.get(name="R"), {"emission": "11K0F3E"}
    if way == "table":
        store_cards(planner, [{"kind": "receiver", "name": "R", **new}])
    elif way == "form":
        form = CardForm(
            QueryDict("name=R&emission=11K0F3E&necessary_bandwidth_mhz=16 kHz"), instance=card
        )
        assert form.is_valid()
        form.record().save()
    elif way == "patch":
        api.patch(f"/api/v1/equipment/{card.pk}/", new, format="json")
    else:
        api.post("/api/v1/equipment/bulk/", [{"external_id": "r", **new}], format="json")
    assert Card.objects.get(name="R").technical_values == new


def test_a_supplied_value_supersedes_and_an_own_oscillator_hides_the_cards_side(users):
    planner = users.planner
    site = import_site_file(planner, site_with(lo_mhz=128.6, **WIDE))
    Assignment.objects.update(card=Card.objects.filter(kind="receiver").first())
    assert "lo_side" not in export_site(site)["receivers"][0]
    supply_value(planner, list(Assignment.objects.all()), "emission", "11K0F3E")
    supply_value(planner, list(Assignment.objects.all()), "lo_side", "high")
    assert not {"lo_mhz", "necessary_bandwidth_mhz"} & export_site(site)["receivers"][0].keys()
