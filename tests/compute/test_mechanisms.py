"""Each mechanism is described once, and the tools know it by that description alone."""

import ast
import json
from pathlib import Path

import numpy as np
import pytest

from assessments.presenting import advice
from compute import assess, parse_site
from compute.assessment import METHODS, Assessment
from compute.methods.gost.study import GostStudy
from compute.methods.pairs import Limit, PairLevels, worst_margins_db
from compute.methods.study import Study
from compute.planning import TOOLS
from compute.planning.remedies.toolbox.measures import Toolbox
from compute.planning.remedies.toolbox.offers import PARTS
from compute.results.mechanisms import MECHANISMS, Mechanism, width_multiples
from compute.results.wording.sentences import conflict_text
from tests.support.builders import receiver, site, transmitter
from tests.support.source_code import ROOT, compared_texts, product_modules

REPORTERS = ("compute/methods/", "compute/products/", "compute/planning/suspects/")
# These show one check on purpose: the names of the blockers, and the line of the blocking limit.
SHOW_BLOCKING = {"assessments/presenting/details.py", "assessments/presenting/spectrum.py"}


def parameters_by_function(trees):
    """For each function or data class with a mechanism's code among its parameters: its places."""
    places = {}
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.FunctionDef):
            names = [a.arg for a in node.args.args if a.arg not in ("self", "cls")]
        elif isinstance(node, ast.ClassDef):
            names = [line.target.id for line in node.body if isinstance(line, ast.AnnAssign)]
        else:
            continue
        found = {place for place, name in enumerate(names) if name in ("mechanism", "check")}
        places.setdefault(node.name, set()).update(found)
    return places


def codes_given(tree, places):
    """The texts that a module gives as a mechanism: as an argument, a key or an attribute."""
    constants, values = {}, []
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign):
            name = ast.unparse(node.targets[0])
            constants[name] = node.value
            values += [node.value] if name == "mechanism" else []
        elif isinstance(node, ast.Dict):
            pairs = zip(node.keys, node.values, strict=True)
            values += [value for key, value in pairs if getattr(key, "value", "") == "mechanism"]
        elif isinstance(node, ast.Call):
            own = places.get(ast.unparse(node.func).rpartition(".")[2], ())
            values += [argument for place, argument in enumerate(node.args) if place in own]
            values += [given.value for given in node.keywords if given.arg == "mechanism"]
    values = [constants.get(ast.unparse(value), value) for value in values]
    return {v.value for v in values if isinstance(v, ast.Constant) and isinstance(v.value, str)}


def test_every_mechanism_that_the_code_can_report_is_described_and_no_other():
    modules = product_modules("mechanism|check|CHECK|PairLevels|gaps")
    trees = [tree for path, tree in modules.items() if path.startswith(REPORTERS)]
    places = parameters_by_function(trees)
    assert set().union(*(codes_given(tree, places) for tree in trees)) == set(MECHANISMS)


def test_every_mechanism_in_the_results_of_the_recorded_cases_is_described():
    reported = set()
    for path in Path(ROOT, "tests/cases").glob("*/*.json"):
        for own in json.loads(path.read_text()).get("receivers", []):
            reported |= {finding["mechanism"] for finding in own.get("findings", [])}
    assert {"blocking", "harmonic", "intermod"} <= reported <= set(MECHANISMS)


def test_only_the_methods_tell_mechanisms_by_their_codes():
    sorting = {
        (path, code)
        for path, tree in product_modules("mechanism").items()
        if not path.startswith("compute/methods/")
        for code in compared_texts(tree, with_name="mechanism") & set(MECHANISMS)
    }
    assert sorting == {(path, "blocking") for path in SHOW_BLOCKING}


class HumStudy(Study):
    """Whatever reaches the receiver above −47 dBW makes it hum."""

    title = "Hum"
    coupling_rules = GostStudy.coupling_rules

    def _make_checks(self):
        limit = Limit(-47, {"sensitivity": -47}, "", "")
        return [
            PairLevels(self.exposure, "hum", np.flatnonzero(self.exposure.heard), [], "", limit)
        ]

    def result(self):
        failures = [finding for check in self.checks for finding in check.findings(check.fails)]
        margins_db = worst_margins_db(self.exposure, self.checks)
        result = self._common_result(bool(failures), failures, margins_db)
        if self.scene.has_planned:
            result["application"] = self._application(bool(failures), False, False)
        return result


@pytest.fixture
def describe_hum(monkeypatch):
    monkeypatch.setitem(METHODS, "hum", HumStudy)
    return lambda mechanism: monkeypatch.setitem(MECHANISMS, "hum", mechanism)


HUMMING = parse_site(site([transmitter("T", 156)], [receiver("R", 150)]))


@pytest.mark.parametrize(
    ("arises_in", "helped_by", "first_try", "parts", "advised"),
    [
        ("receiver", ("receive_filter",), "receive_band_pass", {("filter", "R")}, "in front of R"),
        (
            "transmitter",
            ("transmit_filter",),
            "low_pass",
            {("filter", "T")},
            "low-pass filter to T",
        ),
        ("transmitter", ("isolator",), "isolator", {("isolator", "T")}, "isolator to T"),
        ("overlap", (), "isolation", set(), "more isolation between T and R"),
    ],
)
def test_an_invented_mechanism_is_met_with_the_parts_and_advice_of_its_description(
    describe_hum, arises_in, helped_by, first_try, parts, advised
):
    describe_hum(Mechanism("Hum", arises_in, helped_by, first_try))
    assessment = Assessment(HUMMING, "hum")
    [own] = assessment.run()["receivers"]
    measures = Toolbox(assessment, []).for_receiver(own, own["findings"], ["T"])
    fitted = {(m.kind, m.offers[0]().changes[0]["id"]) for m in measures if m.kind in PARTS}
    assert fitted == parts
    assert advised in advice.for_finding(HUMMING, HUMMING.receivers[0], own["findings"][0]).sentence


def test_an_invented_mechanism_is_cured_by_the_part_that_it_names(describe_hum):
    describe_hum(Mechanism("Hum", "receiver", ("receive_filter",), "receive_band_pass"))
    tool = TOOLS["remedies"]
    remedies = tool.run(HUMMING, "hum", {}, tool.parse({"proposals": 20}))["remedies"]
    cures = [remedy for remedy in remedies if remedy["kind"] == "filter"]
    assert {(cure["changes"][0]["id"], cure["verdict"]) for cure in cures} == {("R", "compatible")}


def test_an_invented_mechanism_is_written_and_drawn_as_described(describe_hum):
    words = {"source_format": "{source} hums {order} times at", "width_exponent": 1}
    describe_hum(Mechanism("Mains hum", "transmitter", (), "isolation", **words))
    finding = {"mechanism": "hum", "transmitters": ["T"], "order": 3, "frequency_mhz": 150}
    assert conflict_text(finding) == "Mains hum, T hums 3 times at 150.000 MHz"
    assert width_multiples(finding) == [3]


def test_a_mechanism_without_a_description_stops_the_remedies_instead_of_losing_them(describe_hum):
    assert assess(HUMMING, "hum")["verdict"] == "incompatible"
    tool = TOOLS["remedies"]
    with pytest.raises(KeyError, match="hum"):
        tool.run(HUMMING, "hum", {}, tool.parse({}))
