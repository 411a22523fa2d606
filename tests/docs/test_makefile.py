"""The README's commands, on a machine that is not set up for them."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.builders import ROOT, require


def test_an_old_python_is_named_and_leaves_no_environment(tmp_path):
    require(shutil.which("make"), "make is not installed")
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 10, 13)")
    command = ["make", "-f", ROOT / "Makefile", "-o", "system-packages", ".venv/bin/python"]
    made = subprocess.run(
        [*command, f"PYTHON={sys.executable}"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert made.returncode != 0
    assert "needs Python 3.11 or later" in made.stderr
    assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(("target", "marks"), [("test", "not slow"), ("test-slow", "slow")])
def test_each_half_of_the_tests_installs_what_it_needs_and_is_run_by_ci(tmp_path, target, marks):
    require(shutil.which("make"), "make is not installed")
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    planned = subprocess.run(
        ["make", "--dry-run", target], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    steps = ("-m venv", "[dev]", "emcsite compile", f"-m '{marks}'")
    assert re.search(".*".join(map(re.escape, steps)), planned.stdout, re.DOTALL)
    assert f"\nmake {target} || status=$?\n" in (ROOT / ".ci/run").read_text()
