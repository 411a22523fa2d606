import base64
import json
import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from emcsite.cli import main
from sites.models import Assignment
from tests.equipment.test_pattern_formats import NSMA
from tests.sites.importing.test_import_pages import Wizard
from tests.support.tables import imported

TRIALS = Path(__file__).parents[2] / "trials" / "tables"
UNCLEAR = "Name,Tx MHz,Rx MHz\nРРЛ,150,155\n".encode("koi8-u")


@pytest.fixture
def planner(browser_of):
    return browser_of("planner")


def words_of(page):
    return " ".join(re.sub(r"<[^>]+>", " ", page.text).split())


def test_the_table_is_shown_under_its_readings_with_faults_in_words(planner):
    table = b"Name,Tx MHz,Azimuth\n<i>Fire,150,north-ish\nTaxi,160,20\n"
    page = Wizard(planner, "a.csv", table).page
    [shown] = page.context["tables"]
    readings = [(c["choice"]["field"], c["choice"]["unit"]) for c in shown["columns"]]
    assert readings[:2] == [("id", ""), ("tx_frequency_mhz", "MHz")]
    assert "2 &lt;i&gt;Fire 150 north-ish ✕ Error:" in words_of(page)
    assert words_of(page).count("✕") == 1


def test_a_column_is_reassigned_over_the_table(planner):
    wizard = Wizard(planner, "a.csv", b"Name,Tx MHz\nFire,150\n")
    wizard.send(field=["id", "rx_frequency_mhz"], store="")
    assert Assignment.objects.get().kind == "receiver"


def test_a_header_of_two_tables_gets_one_choice_even_when_the_form_has_a_fault(planner):
    files = [SimpleUploadedFile(f"{n}.csv", b"Name,Tx MHz\nA%d,150\n" % n) for n in (1, 2)]
    url = planner.post("/import/new/assignments/", {"tables": files}).url
    for page in (planner.get(url), planner.post(url, {"isolation_db": "much"})):
        assert re.findall(r'name="header" value="([^"]*)"', page.text) == ["Name", "Tx MHz"]


def test_the_page_asks_for_a_code_page_that_cannot_be_told(planner):
    wizard = Wizard(planner, "a.csv", UNCLEAR)
    assert "KOI8-U: “РРЛ”" in wizard.page.text
    assert "not one of the encodings" in planner.post(wizard.url, {"encoding": "x"}).text
    wizard.page = planner.post(wizard.url, {"encoding": "koi8-u"})
    assert wizard.page.context["form"]["encoding"].value() == "koi8-u"
    wizard.send(encoding="koi8-u", store="")
    assert {radio.name for radio in Assignment.objects.all()} == {"РРЛ"}


def test_a_card_form_asks_for_a_patterns_code_page(planner):
    def sent(**more):
        file = SimpleUploadedFile("a.adf", NSMA.replace("Panel", "РРЛ").encode("koi8-u"))
        return planner.post("/equipment/new/antenna/", {"pattern_files": file, **more})

    assert "KOI8-U: “РРЛ”" in sent().text
    assert sent(encoding="koi8-u").context["form"].data["name"] == "РРЛ"


def test_the_api_takes_an_encoding(api_of):
    api = api_of("planner")
    order = {"files": [{"name": "a.csv", "content": base64.b64encode(UNCLEAR).decode()}]}
    assert "cannot be told" in api.post("/api/v1/imports/table/", order).text
    assert api.post("/api/v1/imports/table/", order | {"encoding": "koi8-u"}).json()["imported"]
    assert Assignment.objects.first().name == "РРЛ"


def test_the_command_takes_an_encoding(tmp_path):
    (table := tmp_path / "a.csv").write_bytes(UNCLEAR)
    command = ["import", str(table), "-o", str(site := tmp_path / "site.json")]
    assert (main(command), main([*command, "--encoding", "koi8-u"])) == (2, 0)
    assert json.loads(site.read_bytes())["transmitters"][0]["id"] == "РРЛ"


@pytest.mark.parametrize(("name", "radio"), [("cp1252", "Café"), ("koi8u-names", "Водоканал")])
def test_the_trial_code_pages_are_told(name, radio):
    site = imported([(name, (TRIALS / f"{name}.csv").read_bytes())])
    assert site["transmitters"][0]["id"] == radio
