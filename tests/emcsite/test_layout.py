"""The limits that keep the tree readable."""

from tests.support.builders import ROOT

FOLDERS = ("assessments", "benchmarks", "compute", "core", "emcsite", "equipment", "sites", "tests")
MOST_LINES = 350


def modules():
    paths = [path.relative_to(ROOT) for name in FOLDERS for path in (ROOT / name).rglob("*.py")]
    assert paths
    return [path for path in paths if "migrations" not in path.parts]


def test_no_module_is_longer_than_350_lines():
    lengths = {path: len((ROOT / path).read_bytes().splitlines()) for path in modules()}
    assert {path: length for path, length in lengths.items() if length > MOST_LINES} == {}
