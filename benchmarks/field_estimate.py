"""The whole `emcsite assess --json` command by the field estimate, against GOST on the same site.

python -m benchmarks.field_estimate [SITE.json …]
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.command import run_once
from benchmarks.synthetic import Document, registry_site, synthetic_site

# The size of a large licensed site.
REGISTRY_STATIONS = 56
LARGE_STATIONS = 1_000
REPEATS = 3


def compare(site: Path, output: Path) -> None:
    """The best of a few runs, taken in turns. The first fills the cache of compiled kernels."""
    runs: dict[str, list[tuple[float, float]]] = {"gost": [], "field": []}
    for _ in range(REPEATS):
        for method, measured in runs.items():
            measured.append(run_once(site, method, output))
            # A command that refuses the site is quick, and must not count.
            assert json.loads(output.read_bytes())["method"] == method
    (gost_s, gost_mb), (field_s, field_mb) = map(min, runs.values())
    print(
        f"{site.stem[:28]:29}field {field_s:6.2f} s, ×{field_s / gost_s:.1f} of GOST; "
        f"{field_mb:4.0f} MB, ×{field_mb / gost_mb:.1f}"
    )


def time_alone(site: Path, output: Path) -> None:
    """GOST takes too long on some of the largest sites to be run beside it."""
    time_s, memory_mb = run_once(site, "field", output)
    assert json.loads(output.read_bytes())["method"] == "field"
    print(f"{site.stem[:28]:29}field {time_s:6.2f} s; {memory_mb:4.0f} MB")


def written(document: Document, folder: str) -> Path:
    path = Path(folder, f"{document['name']}.json")
    path.write_text(json.dumps(document))
    return path


def main(given: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "result")
        for name in given:
            compare(Path(name), output)
        if given:
            return
        for document in (registry_site(REGISTRY_STATIONS), synthetic_site("mixed", 300)):
            compare(written(document, folder), output)
        large = [synthetic_site(mix, LARGE_STATIONS) for mix in ("mixed", "vhf")]
        for document in (*large, registry_site(LARGE_STATIONS)):
            time_alone(written(document, folder), output)


if __name__ == "__main__":
    main(sys.argv[1:])
