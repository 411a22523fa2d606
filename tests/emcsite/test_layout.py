"""The limits that keep the tree readable."""

from collections import Counter

from tests.support.builders import ROOT

FOLDERS = ("assessments", "benchmarks", "compute", "core", "emcsite", "equipment", "sites", "tests")
MOST_MODULES = 12
MOST_LINES = 350


def modules():
    paths = [path.relative_to(ROOT) for name in FOLDERS for path in (ROOT / name).rglob("*.py")]
    assert paths
    return [path for path in paths if "migrations" not in path.parts]


def test_no_folder_holds_more_than_twelve_modules():
    counts = Counter(path.parent for path in modules() if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > MOST_MODULES} == {}


def test_no_module_is_longer_than_350_lines():
    lengths = {path: len((ROOT / path).read_bytes().splitlines()) for path in modules()}
    assert {path: length for path, length in lengths.items() if length > MOST_LINES} == {}
