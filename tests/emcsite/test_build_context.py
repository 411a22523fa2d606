"""Neither the image nor git takes a backup or a key that lies in the checkout."""

import re
import subprocess
import tomllib

import pytest

from hatch_build import BUNDLED
from tests.support.builders import ROOT, require

STRAYS = [
    *("emcsite.dump", "emcsite-data.tgz", "backup.zip", ".env", ".env.old", "office.p12"),
    *("data/secret", "data/keys/own.p12", "data/emcsite.sqlite3", "data/emcsite.sqlite3-wal"),
    *("emcsite/emcsite.dump", "static/backup.zip", "examples/sites/emcsite-data.tgz"),
]


def in_build_context(path):
    """By Docker's rules: a pattern matches a path or a folder above it, and the last one wins."""
    is_taken = True
    for line in (ROOT / ".dockerignore").read_text().splitlines():
        pattern = re.escape(line.removeprefix("!"))
        pattern = pattern.replace(r"\*\*/", "(.+/)?").replace(r"\*", "[^/]*")
        if re.fullmatch(f"{pattern}(/.+)?", path):
            is_taken = line.startswith("!")
    return is_taken


def git(*words):
    require((ROOT / ".git").exists(), "this is no git checkout")
    return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True).stdout.split()


@pytest.mark.parametrize("path", [*STRAYS, "monday", "core/key.pem", "examples/sites/ours.json"])
def test_the_image_takes_no_stray_file(path):
    assert not in_build_context(path)


def test_the_image_takes_all_that_the_wheel_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = git("ls-files", *packages, *BUNDLED)
    assert "emcsite/settings.py" in needed
    needed += ["pyproject.toml", "hatch_build.py", "constraints.txt", project["project"]["readme"]]
    assert [path for path in needed if not in_build_context(path)] == []


def test_git_ignores_backups_and_keys_and_nothing_of_the_project():
    assert git("check-ignore", *STRAYS) == STRAYS
    assert git("ls-files", "--cached", "--ignored", "--exclude-standard") == []
