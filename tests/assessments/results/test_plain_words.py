"""Nobody who reads a page or a conclusion meets a key of the site file."""

import html
import re
from urllib.parse import urldefrag, urljoin, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import resolve
from django.utils.html import strip_tags

from assessments.actions import applications, conclusions
from assessments.actions.jobs import runs
from assessments.models import Application, Conclusion
from compute import Site
from compute.assessment import METHODS
from compute.results.notes import note, note_text
from compute.sitefile.fields import FIELDS
from sites.actions.register import import_site_file
from sites.models import Antenna, Assignment
from tests.support.builders import example
from tests.support.pdf.poppler import text_of

SCHEMA = Site.model_json_schema()
# A key without an underscore is also a plain word.
KEYS = {
    key
    for model in (SCHEMA, *SCHEMA["$defs"].values())
    for key in model.get("properties", ())
    if "_" in key
}
UNKNOWN = ("if_mhz", "lo_side", "blocking_range_db", "spurious_attenuation_db")
# They hold files, or change the session.
NOT_READ = {"run-export", "site-export", "site-table", "table", "conclusion-pdf", "api-docs"}


def keys_in(text):
    return KEYS.intersection(re.findall(r"[a-z0-9_]+", text))


def doubtful_roof():
    """Every other radio lacks data, and every value that is left is only assumed."""
    document = example("roof")
    for name in ("transmitters", "receivers", "antennas"):
        for number, record in enumerate(document[name]):
            for key in UNKNOWN if number % 2 else ():
                record.pop(key, None)
            record["assumed"] = [key for key in record if key in FIELDS]
    return document


def pages_from(client, start):
    """Follows links, to two pages of each route."""
    waiting, seen = [start], {}
    for address in waiting:
        route = resolve(urlsplit(address).path).url_name
        known = seen.setdefault(route, set())
        if route in NOT_READ or address in known or len(known) >= (5 if "run" in route else 2):
            continue
        known.add(address)
        page = client.get(address, follow=True)
        yield route, address, html.unescape(strip_tags(page.text))
        links = map(html.unescape, re.findall(r'<a [^>]*?href="([/?][^"]*)"', page.text))
        waiting += [urldefrag(urljoin(address, link)).url for link in links]


@pytest.fixture
def doubtful(users, settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    return import_site_file(users.planner, doubtful_roof())


@pytest.mark.slow
def test_no_page_shows_a_key(users, doubtful, work, browser_of):
    assert {"if_mhz", "lo_side", "x_m", "down_db"} <= KEYS
    draft = Application(site=doubtful, title="Paging", methods=list(METHODS))
    draft.options = {"gost": {"extended": True}}
    applications.save_application(users.planner, draft, take_planned=True)
    applications.submit(users.planner, draft)
    work()
    pages = list(pages_from(browser_of("reviewer"), "/"))
    assert {"run", "run-receiver", "site", "site-gaps", "application-decide", "changes"} <= {
        route for route, _address, _text in pages
    }
    assert any("“Oscillator side” of the receiver is missing" in text for *_, text in pages)
    assert not {address: keys for _route, address, text in pages if (keys := keys_in(text))}


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_no_conclusion_shows_a_key(users, doubtful, work, tmp_path, method):
    options = {"extended": True} if method == "gost" else {}
    run = runs.assess_site(users.planner, doubtful, method, options)
    work()
    conclusions.request_conclusion(users.reviewer, Conclusion(run=run, language="en"))
    work()
    (path := tmp_path / "c.pdf").write_bytes(Conclusion.objects.get().pdf)
    assert "Assumed, not real data: “" in (text := text_of(path))
    assert not keys_in(text)


def test_a_refusal_names_a_key_only_for_an_uploaded_file(users, roof, browser_of):
    Antenna.objects.update(port_isolation_db=None)
    Assignment.objects.update(antenna=Antenna.objects.first())
    client = browser_of("planner")
    for address in (f"/applications/{roof.pk}/assess/", f"/sites/{roof.site_id}/assess/"):
        text = strip_tags(client.post(address, {"method": "gost"}).text)
        assert "give its “Port isolation”" in text
        assert not keys_in(text)
    upload = SimpleUploadedFile("a.json", client.get(f"/sites/{roof.site_id}/site.json").content)
    assert "].port_isolation_db" in client.post("/", {"method": "gost", "site_file": upload}).text


def test_a_note_that_was_stored_with_keys_is_read_with_labels():
    values = {"fields": ["if_mhz", "lo_side"], "records": ["R"]}
    stored = {"code": "assumed_values", "text": "if_mhz, lo_side of R", "values": values}
    assert "“Intermediate frequency”, “Oscillator side” of R" in note_text(stored, str)
    separation = note("separation_not_counted", fields=["receiver.selectivity_db"])
    assert "“Receiver selectivity, S”" in separation["text"]
