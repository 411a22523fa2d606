"""Ukrainian and Russian are complete."""

import ast
import re
from functools import cache

import pytest
from babel.messages.pofile import read_po
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.translation import templatize

from tests.support.builders import ROOT, example

MARKERS = {"_", "gettext", "gettext_lazy", "gettext_noop", "Message"}


@cache
def marked_texts():
    return set(texts_in_sources())


def texts_in_sources():
    for package in ("assessments", "compute", "core", "emcsite", "equipment", "sites"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text())):
                is_marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS
                if is_marked and isinstance(node.args[0], ast.Constant):
                    yield node.args[0].value
    for path in (ROOT / "templates").rglob("*.html"):
        literals = r"""(?:gettext|_)\(u?('(?:[^'\\]|\\.)*'|"[^"]*")\)"""
        yield from map(ast.literal_eval, re.findall(literals, templatize(path.read_text())))


@pytest.mark.parametrize("language", ["uk", "ru"])
def test_every_text_is_translated_with_its_placeholders(language):
    with (ROOT / f"locale/{language}/LC_MESSAGES/django.po").open("rb") as file:
        catalogue = {m.id: m.string for m in read_po(file) if m.id and m.string and not m.fuzzy}
    texts = marked_texts()
    assert len(texts) > 900
    assert texts - catalogue.keys() == set()
    for text, translation in catalogue.items():
        assert set(re.findall(r"%\(\w+\)s", text)) == set(re.findall(r"%\(\w+\)s", translation))


@pytest.mark.parametrize(("language", "words"), [("uk", "має бути"), ("ru", "должн")])
def test_the_switch_translates_results_and_errors(browser_of, assessed, language, words):
    planner, run = browser_of("planner"), assessed(example("roof"))
    planner.post("/language/", {"language": language})
    page = planner.get(run.get_absolute_url()).text
    assert ("МГц" in page, "The planned radios" in page, "wavelengths" in page) == (
        True,
        False,
        False,
    )
    upload = SimpleUploadedFile("site.json", b'{"name": 5}')
    assert words in planner.post("/", {"site_file": upload, "method": "gost"}).text
