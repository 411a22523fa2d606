"""The README's first command, on a machine whose Python is too old."""

import os
import shutil
import subprocess
import sys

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
