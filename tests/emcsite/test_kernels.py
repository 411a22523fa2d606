import subprocess
import sys
import threading

import pytest

from compute.products import compiler
from emcsite import kernels
from tests.support.builders import ROOT

# Every kind of work that reaches a kernel, after the preparation of a server's start.
AFTER_THE_START = """
from numba.core import event

from benchmarks.synthetic import registry_site, synthetic_site
from compute import assess, parse_site
from compute.assessment import METHODS
from compute.planning.search import SearchRequest, search_frequencies
from compute.products.compiler import KERNELS
from emcsite.kernels import compile_missing, load_after

load_after(compile_missing())
assert all(len(kernel.compiled.signatures) == 1 for kernel in KERNELS.values())
assert not any(kernel.awaits_caching for kernel in KERNELS.values())

with event.install_recorder("numba:compile") as compilations:
    for document in (synthetic_site("vhf", 8), registry_site(8)):
        document["transmitters"][0]["status"] = document["receivers"][0]["status"] = "planned"
        document["receivers"][1]["iip3_dbm"] = -5
        site, low_mhz = parse_site(document), document["transmitters"][0]["frequency_mhz"]
        band = {"from_mhz": low_mhz, "to_mhz": low_mhz + 0.1, "step_khz": 12.5, "proposals": 1}
        for method in METHODS:
            assess(site, method, {} if method == "field" else {"extended": True})
            for radios in ({"transmitter": "T1"}, {"transmitter": "T1", "receiver": "R1"}):
                search_frequencies(site, method, {}, SearchRequest(**band, **radios))
assert not compilations.buffer
assert all(len(kernel.compiled.signatures) == 1 for kernel in KERNELS.values())
"""


@pytest.mark.slow
def test_no_work_compiles_anything_once_the_kernels_are_prepared():
    done = subprocess.run([sys.executable, "-c", AFTER_THE_START], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_a_start_waits_for_the_kernels_but_not_for_ever(monkeypatch):
    may_finish, loaded = threading.Event(), []
    monkeypatch.setattr(kernels, "compile_missing", list)
    monkeypatch.setattr(kernels, "load_after", lambda _: loaded.append(may_finish.wait(30)))
    with monkeypatch.context() as slow_machine:
        slow_machine.setattr(kernels, "LONGEST_WAIT_S", 0.01)
        with kernels.preparing_kernels():
            pass
        assert not loaded
    threading.Timer(0.05, may_finish.set).start()
    with kernels.preparing_kernels():
        pass
    assert any(loaded)


def test_a_change_in_any_source_of_a_kernel_gives_it_another_cache(tmp_path, monkeypatch):
    inner = tmp_path / "products/kernel/grids.py"
    inner.parent.mkdir(parents=True)
    sources = (inner, tmp_path / "units.py", tmp_path / "products/sum_shapes.py")
    for source in sources:
        source.touch()
    monkeypatch.setattr(compiler, "__file__", str(tmp_path / "products/compiler.py"))
    fingerprints = set()
    for source in sources:
        for text in ("BUCKETS = 16", "BUCKETS = 32"):
            source.write_text(text)
            fingerprints.add(compiler._fingerprint.__wrapped__())
    assert len(fingerprints) == 6
