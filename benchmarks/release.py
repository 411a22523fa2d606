"""Release 1.1, unpacked from the history, so that one run can time it beside today's code."""

import inspect
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

COMMIT = "98db2ec"
TODAY = Path(__file__).parents[1]


@cache
def released_tree() -> Path:
    """Kept between runs, so that its kernels are compiled once."""
    tree = user_cache_path("emcsite", ensure_exists=True) / f"release-{COMMIT}"
    if not tree.exists():
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=TODAY)
        unpacked = tempfile.mkdtemp(dir=tree.parent)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(unpacked, filter="data")
        Path(unpacked).rename(tree)
    return tree


def environment_of(tree: Path) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(tree)}


def call_in(tree: Path, function: Callable[..., Any], *arguments: object) -> Any:
    """Call a function in a new process, which imports the product from `tree`.

    The function makes its own imports, and its arguments and result travel as JSON.
    """
    script = (
        f"from __future__ import annotations\nimport json, sys\n{inspect.getsource(function)}\n"
        f"print(json.dumps({function.__name__}(*json.load(sys.stdin))))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script],
        input=json.dumps(arguments).encode(),
        cwd=tree,
        env=environment_of(tree),
    )
    return json.loads(printed)
