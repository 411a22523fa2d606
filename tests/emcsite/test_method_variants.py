"""No caller asks which method it has: the variants answer the same calls."""

import ast
import re
from typing import get_args

import pytest

from assessments.presenting.presenters import PRESENTERS
from compute.assessment import METHODS
from compute.methods.study import Criterion
from compute.planning.channel_rating import RATERS
from compute.planning.remedies.strategies import STRATEGIES
from emcsite.cli.columns import COLUMNS
from tests.support.source_code import ROOT, product_modules

METHOD_CODES = "|".join(METHODS)
STUDY_NAMES = "|".join(["SummingStudy", *(study.__name__ for study in METHODS.values())])
ASKING = re.compile(
    rf"""'(loss_db|q_db|loss_before_db)'\ (not\ )?in\b
    | \.get\('(loss_db|q_db)'\)
    | method\S*\ (==|!=|in|not\ in)\ [(\[{{]?'({METHOD_CODES})'
    | (\ is\ (not\ )?|(isinstance|issubclass)\(.*)({STUDY_NAMES})
    | \.criterion\ (==|!=|in|not\ in)\ | by_loss\b | gives_losses""",
    re.VERBOSE,
)
ASKING_IN_A_PAGE = re.compile(
    rf"""{{%\ (el)?if\ [^%]*(\b(loss_db|q_db|by_loss|criterion)\b|method\ [=!]=\ "({METHOD_CODES})")
    | {{%\ (el)?if\ [^%]*not\ estimate\b
    | ^(?P<indent>\ *){{%\ if\ estimate\ %}}\n((?P=indent)\ .*\n)*(?P=indent){{%\ el""",
    re.VERBOSE | re.MULTILINE,
)
# The field estimate's own package declines to make a second field study beside a first.
KNOWS_ITSELF = {"compute/methods/field/companion.py": {"isinstance(study, FieldStudy)"}}
# It adds a line for a figure that a proposal may have, and shows nothing else in its place.
SHOWS_AN_OPTIONAL_FIGURE = {"planning/channel_set.html"}


def questions(tree):
    """The comparisons and conditions of a module that ask for the method."""
    asked = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare):
            asked.append(node)
        elif isinstance(node, ast.If | ast.IfExp | ast.While):
            asked.append(node.test)
    return {text for text in map(ast.unparse, asked) if ASKING.search(text)}


@pytest.mark.parametrize(
    "line",
    [
        'x = "loss_db" not in receiver',
        'if loss := rating.get("loss_db"): pass',
        'x = options if method == "field" else None',
        "x = study_class is FieldStudy",
        "if not isinstance(study, FieldStudy): pass",
        'x = study.criterion == "loss"',
        "if self.criterion.by_loss: pass",
    ],
)
def test_the_guard_knows_each_way_of_asking(line):
    assert questions(ast.parse(line))


def test_no_module_asks_which_method_it_has():
    modules = product_modules(rf'loss_\w*db"|"q_db"|"({METHOD_CODES})"|Study|criterion|_loss')
    found = {path: questions(tree) for path, tree in modules.items()}
    assert {path: asked for path, asked in found.items() if asked} == KNOWS_ITSELF


def test_no_template_asks_which_method_it_has():
    folder = ROOT / "templates"
    asking = {
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*.html")
        if ASKING_IN_A_PAGE.search(path.read_text(encoding="utf-8"))
    }
    assert asking == SHOWS_AN_OPTIONAL_FIGURE


@pytest.mark.parametrize("variants", [STRATEGIES, RATERS, PRESENTERS, COLUMNS])
def test_each_criterion_has_its_variant_of_each_tool(variants):
    assert set(variants) == set(get_args(Criterion))


def test_each_presenter_has_the_same_template_parts():
    folders = {ROOT / "templates" / presenter.templates for presenter in PRESENTERS.values()}
    [names] = {frozenset(path.name for path in folder.iterdir()) for folder in folders}
    assert "receiver_cells.html" in names
