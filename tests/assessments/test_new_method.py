"""A method that is only a subclass of Study and an entry in METHODS works everywhere."""

import json
from typing import Annotated

import numpy as np
import pytest
from pydantic import Field

from assessments.forms.methods import MethodForm
from compute import assess, explain, parse_site
from compute.assessment import METHODS, Assessment
from compute.listing import Selection, all_findings
from compute.methods.gost.study import GostStudy
from compute.methods.options import Coupling, MethodOptions
from compute.methods.pairs import Limit, PairLevels, worst_margins_db
from compute.methods.study import Study
from compute.planning.search import SearchRequest, search_frequencies
from compute.products.search import Product
from compute.results.budget import section, term
from compute.results.mechanisms import MECHANISMS, Mechanism
from compute.results.notes import note
from emcsite.cli import main
from tests.support.builders import receiver, site, transmitter
from tests.support.pdf.poppler import text_of

# 10 dBW behind 50 dB of isolation arrives at −40 dBW, 7 dB above the ceiling. B is 13 dB below it.
SITE = site(
    [transmitter("A", 151, status="planned"), transmitter("B", 152, power_dbw=-10)],
    [receiver("R", 150)],
)


class ToyOptions(MethodOptions):
    coupling: Coupling = "close_antennas"
    ceiling_dbw: Annotated[float, Field(le=0, title="Ceiling of the toy, dBW")] = -47


class ToyStudy(Study[ToyOptions]):
    """No carrier may pass a ceiling, and 2·A − B always fails."""

    title = "Toy method"
    options_model = ToyOptions
    coupling_rules = GostStudy.coupling_rules
    figure_label = "Lost to the toy, dB"
    judges_by_figure = True
    note_texts = {"toy_scope": "The toy checks little."}
    budget_labels = {"toy_ceiling": "Ceiling of the toy"}
    departures = ("toy_scope",)

    def _make_checks(self):
        ceiling_dbw = self.options.ceiling_dbw
        limit = Limit(ceiling_dbw, {"toy_ceiling": ceiling_dbw}, "", "")
        heard = np.flatnonzero(self.exposure.heard)
        return [PairLevels(self.exposure, "toy_overload", heard, [], "", limit)]

    def unsearched_products(self):
        return [self.describe(Product((0, 0), (0, 1), (2, -1), 0)) | {"excess_db": 1.0}]

    def product_budget(self, members, coefficients):
        return [section("product", [term("excess", 1)])]

    def result(self):
        failures = [f for check in self.checks for f in check.findings(check.fails)]
        margins_db = worst_margins_db(self.exposure, self.checks)
        result = self._common_result(True, failures, margins_db)
        result["application"] = self._application(fails=True, has_gaps=False, failed_before=False)
        return result

    @classmethod
    def site_notes(cls, site, options):
        return [note("toy_scope")]

    @classmethod
    def figure_db(cls, receiver):
        return sum(finding["excess_db"] for finding in receiver["findings"]) + 0.25


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(METHODS, "toy", ToyStudy)
    overload = Mechanism("Overload by the toy", "receiver", ("receive_filter",), "isolation")
    monkeypatch.setitem(MECHANISMS, "toy_overload", overload)


@pytest.fixture
def site_file(tmp_path, settings):
    settings.DATA_DIR = tmp_path / "data"
    (path := tmp_path / "site.json").write_text(json.dumps(SITE))
    return str(path)


def test_its_findings_are_counted_listed_and_explained():
    toy = parse_site(SITE)
    result = assess(toy, "toy")
    [own] = result["receivers"]
    pair, product = own["findings"]
    assert (pair["transmitters"], pair["excess_db"], product["frequency_mhz"]) == (["A"], 7, 150)
    assert own["intermod"]["by_transmitter"] == {"A": 1, "B": 1}
    assert own["application"]["intermod"]["worst"] == [product]
    assert explain(toy, result, "R", pair)[1]["rows"][0]["label"] == "Ceiling of the toy"
    listed = all_findings(Assessment(toy, "toy"), [own], Selection())
    assert [item.finding for item in listed] == [pair, product]


@pytest.mark.parametrize("coupling", [None, "free_space", "close_antennas"])
def test_its_own_default_coupling_survives_storing(coupling):
    stored = assess(parse_site(SITE), "toy", {"coupling": coupling})["options"]
    assert ToyOptions(**stored).coupling == (coupling or "close_antennas")


def test_the_form_offers_its_options_and_leaves_the_coupling_to_it():
    form = MethodForm({"method": "toy", "toy_ceiling_dbw": "-45"})
    assert form.is_valid()
    assert form.fields["toy_ceiling_dbw"].label == "Ceiling of the toy, dBW"
    assert form.choice == ("toy", {"ceiling_dbw": -45})


def test_the_frequency_search_rates_channels_by_its_limits():
    request = SearchRequest(transmitter="A", from_mhz=153, to_mhz=154, step_khz=1000, proposals=0)
    found = search_frequencies(parse_site(SITE), "toy", None, request)
    assert [channel["cure_db"] for channel in found["channels"]] == [7, 7]


def test_the_command_has_a_flag_for_its_option_and_prints_its_figure(site_file, capsys):
    main(["assess", site_file, "--method", "toy", "--ceiling-dbw", "-45", "--explain"])
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("Lost to the toy, dB", "6.25", "Overload by the toy"))


def test_the_pages_show_its_words_and_its_figure(assessed, browser_of):
    folder, planner = assessed(SITE, "toy").get_absolute_url(), browser_of("planner")
    page = planner.get(folder).text
    expected = ["Lost to the toy, dB", "8.25", "The toy checks little.", "Ceiling of the toy, dBW"]
    assert [text for text in expected if text not in page] == []
    assert "Lost to the toy, dB: 8.25" in planner.get(f"{folder}receiver/?receiver=R").text


def test_a_conclusion_shows_them_too(site_file, tmp_path, db):
    main(["assess", site_file, "--method", "toy", "--pdf", str(path := tmp_path / "toy.pdf")])
    text = " ".join(text_of(path).split())
    expected = ["Toy method", "8.25", "The toy checks little.", "Overload by the toy"]
    assert [words for words in expected if words not in text] == []
