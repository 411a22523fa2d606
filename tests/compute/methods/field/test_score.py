"""Every group of ../shared/score-field, by that script's own criteria."""

import json
from types import ModuleType

import pytest

from emcsite.cli import main
from tests.support.builders import shared_path

pytestmark = pytest.mark.slow
GROUPS = [
    *(f"trials/field/{name}.json" for name in ("masts", "reports", "front-end", "junction")),
    *("trials/coupling.csv", "real/licensed"),
]


@pytest.fixture
def script(tmp_path):
    """It starts the command anew for each table. Here the same command runs in this process."""

    def imported(*arguments):
        out = tmp_path / "site.json"
        out.unlink(missing_ok=True)
        assert main(["import", *map(str, arguments), "--assume", "-o", str(out)]) == 0
        return json.loads(out.read_text())

    module = ModuleType("score_field")
    path = shared_path("score-field")
    exec(compile(path.read_text(), path, "exec"), vars(module))
    module.imported = imported
    return module


@pytest.mark.parametrize("group", GROUPS)
def test_the_group_holds(script, group):
    assert {name.rpartition("/")[2] for name in GROUPS} == script.GROUPS.keys()
    path = shared_path(group)
    holds, figure, misses = script.GROUPS[path.name](path)
    assert holds, "\n".join([figure, *misses])
