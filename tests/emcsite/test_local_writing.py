"""Ukrainian and Russian write 20.12.2026, № 7 and 146,5, and programs still get the point."""

import re
from datetime import UTC, date, datetime

import pytest
from django import forms
from django.template import Context, Template
from django.utils import translation
from django.utils.translation import gettext

from assessments.forms.methods import MethodForm
from compute import InputError, read_site
from compute.messages import Message
from compute.results.notes import note, note_text
from core.web import svg
from core.web.writing import DayInput
from emcsite.cli import main
from equipment.forms.cards import CardForm
from equipment.models import Card
from sites.models import Antenna, Assignment
from tests.support.builders import ROOT, receiver, site, transmitter
from tests.support.forms import as_posted
from tests.support.pdf.poppler import text_of

BOTH = pytest.mark.parametrize("language", ["uk", "ru"])
WITH_COMMAS = "146,525 −3,50 0,25 1,3 · 20.12.2026 09:05 · №\u00a07"


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", "146.525 −3.50 0.25 1.3 · 2026-12-20 09:05 · #7"),
        ("uk", WITH_COMMAS),
        ("ru", WITH_COMMAS),
    ],
)
def test_filters_write_as_the_reader_does(language, expected):
    template = Template(
        "{{ 146.525|megahertz }} {{ -3.5|decibels }} {{ 0.25|number }} {{ 1.26|loss }} · "
        '{{ moment|date:"Y-m-d H:i" }} · {{ 7|numbered }}'
    )
    moment = datetime(2026, 12, 20, 9, 5, tzinfo=UTC)
    with translation.override(language):
        assert template.render(Context({"moment": moment})) == expected


@BOTH
def test_a_note_keeps_the_points_of_names_and_is_stored_with_points(language):
    stored = note("lower_power", radio="146.5", amount=2.5, new="-1.5")
    with translation.override(language):
        shown = note_text(stored, gettext)
    assert re.findall(r"\d+[.,]\d", shown) == ["146.5", "2,5", "1,5"]
    assert stored["text"] == "Lower the power of 146.5 by 2.5 dB, to -1.5 dBW."


@BOTH
def test_semicolons_part_a_list_of_figures(language):
    message = Message(
        "Put %(radios)s and its copies on %(frequencies)s MHz.",
        radios="1.1, 1.2",
        frequencies="146.100, 146.250 / 151.250",
    )
    with translation.override(language):
        shown = message.render(gettext)
    assert "1.1, 1.2" in shown
    assert "146,100; 146,250 / 151,250 МГц" in shown


def test_a_refusal_quotes_the_file_as_it_was_written():
    content = b'{"receivers": [{"id": "R", "frequency_mhz": -1.5}]}'
    with pytest.raises(InputError) as refused:
        read_site(content)
    with translation.override("uk"):
        assert "-1.5" in "".join(problem.render(gettext) for problem in refused.value.problems)


@BOTH
def test_a_picture_has_commas_in_its_labels_only(language):
    scale = svg.Scale(0, 1, 10.5, 150.5)
    with translation.override(language):
        drawn = "".join(svg.axes(scale, scale, "x", "y"))
    assert ">0,5<" in drawn
    assert 'x1="80.5"' in drawn
    assert not re.search(r'="[^"]*\d,\d', drawn)


@BOTH
def test_a_result_has_commas_for_people_and_points_for_programs(browser_of, assessed, language):
    run = assessed(site([transmitter("T 1.5", 150.0125)], [receiver("R", 150.0125)]))
    planner = browser_of("planner")
    planner.post("/language/", {"language": language})
    page = planner.get(run.get_absolute_url()).text
    words = re.sub(r"<[^>]*>", " ", page)
    assert "150,0125" in words
    assert "150.0125" not in words
    assert "T 1.5" in words
    assert "5.1" in words
    assert not re.search(r'\b(?:href|data-\w+|x|y|width)="[^"]*\d(?:,|%2C)\d', page)

    exports = set(re.findall(r'href="([^"]*\.(?:csv|json))[?"]', page))
    assert {address.rpartition(".")[2] for address in exports} == {"csv", "json"}
    for address in exports:
        content = planner.get(address).getvalue().decode()
        assert re.search(r"\d\.\d", content)
        assert "150,0125" not in content


@BOTH
def test_a_card_takes_commas_and_is_unchanged_by_an_untouched_form(browser_of, language):
    planner = browser_of("planner")
    planner.post("/language/", {"language": language})
    typed = {"gain_dbi": "2,15", "band_mhz": "146,025 – 174,5"}
    cuts = {"pattern_horizontal": "0 0\n22,5 3,5", "pattern_vertical": "0 0\n-7,5 1,25"}
    planner.post("/equipment/new/antenna/", {"name": "A 1.5", **typed, **cuts})
    card = Card.objects.get(name="A 1.5")
    assert (card.gain_dbi, card.band_mhz) == (2.15, [146.025, 174.5])
    assert card.pattern["horizontal"] == [[0, 0], [22.5, 3.5]]

    with translation.override(language):
        untouched = as_posted(CardForm(instance=card))
    assert untouched["band_mhz"] == "146,025 – 174,5 МГц"
    assert planner.post(f"/equipment/{card.pk}/edit/", untouched).status_code == 302
    assert Card.objects.get(pk=card.pk).revision == 1


def test_the_register_is_unchanged_by_untouched_ukrainian_forms(browser_of, roof):
    planner = browser_of("planner")
    planner.post("/language/", {"language": "uk"})
    registered = Assignment.objects.filter(site=roof.site, status="existing")
    records = [
        roof.site,
        Antenna.objects.filter(site=roof.site).first(),
        registered.filter(kind="transmitter").first(),
        registered.filter(kind="receiver").first(),
    ]
    for record in records:
        stored = type(record).objects.filter(pk=record.pk).values
        before, address = stored().get(), f"{record.get_absolute_url()}edit/"
        form = planner.get(address).context["form"]
        with translation.override("uk"):
            untouched = as_posted(form)
        assert planner.post(address, untouched).status_code == 302
        assert stored().get() == before


@BOTH
def test_a_methods_option_takes_a_comma(language):
    with translation.override(language):
        form = MethodForm({"method": "course", "course_harmonic_a_db": "-60,5"})
        assert 'type="text"' in str(form["course_harmonic_a_db"])
        assert form.is_valid()
    assert form.choice == ("course", {"harmonic_a_db": -60.5})


@pytest.mark.parametrize(
    ("language", "kind", "typed"),
    [("en", "date", "2027-02-01"), ("uk", "text", "01.02.2027"), ("ru", "text", "01.02.2027")],
)
def test_a_day_is_typed_in_the_readers_order(language, kind, typed):
    field, day = forms.DateField(widget=DayInput), date(2027, 2, 1)
    with translation.override(language):
        assert f'type="{kind}" name="day" value="{typed}"' in field.widget.render("day", day)
        assert field.clean(typed) == field.clean("2027-02-01") == day


def test_the_api_answers_alike_in_every_language(api_of, roof):
    api, address = api_of("planner"), "/api/v1/assignments/"
    in_english = api.get(address).json()
    assert in_english["results"]
    assert api.get(address, headers={"Accept-Language": "uk"}).json() == in_english


@pytest.mark.slow
def test_the_commands_conclusion_is_written_in_its_language(db, settings, tmp_path):
    settings.DATA_DIR, pdf = tmp_path, tmp_path / "conclusion.pdf"
    roof = str(ROOT / "examples/sites/roof.json")
    main(["assess", roof, "--method", "gost", "--pdf", str(pdf), "--language", "uk"])
    text = text_of(pdf)
    assert ("163,850" in text, "163.850" in text, "формулі 5.1" in text) == (True, False, True)
    assert re.search(r"\b\d\d\.\d\d\.20\d\d\b", text)
    assert not re.search(r"20\d\d-\d\d-\d\d", text)
