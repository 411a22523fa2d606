import csv
import io
import json
import shutil
import subprocess
import sys

import pytest

from emcsite.cli import main
from tests.support.builders import ROOT, receiver, site, transmitter
from tests.support.instance import Instance, wait_for
from tests.support.pdf.poppler import is_validly_signed

ROOF = str(ROOT / "examples/sites/roof.json")
SMALLEST_KERNEL = "lib/compute/products/__pycache__/sweep_kernel.*.nb[ci]"


@pytest.fixture
def written(tmp_path):
    def write(document):
        (tmp_path / "site.json").write_text(json.dumps(document))
        return str(tmp_path / "site.json")

    return write


@pytest.mark.parametrize(
    ("frequency_mhz", "changes", "status", "verdict"),
    [
        (437.1, {}, 0, "compatible"),
        (150, {}, 1, "incompatible"),
        (437.1, {"mask": None}, 1, "incomplete"),
    ],
)
def test_the_exit_status_follows_the_verdict(
    written, capsys, frequency_mhz, changes, status, verdict
):
    path = written(site([transmitter("T", frequency_mhz, **changes)], [receiver("R", 150)]))
    assert main(["assess", path, "--method", "gost", "--json"]) == status
    assert json.loads(capsys.readouterr().out)["verdict"] == verdict


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["assess", "nowhere.json", "--method", "gost"], "cannot read nowhere.json"),
        (["assess", __file__, "--method", "gost"], "line 1, column 1"),
        (["assess", ROOF, "--method", "course", "--max-order", "14"], "at most 13"),
        (["assess", ROOF, "--method", "course", "--z-as-printed"], "not an option of course"),
        (["assess", ROOF, "--method", "gost", "--pdf", "/nowhere/a.pdf"], "cannot write"),
        (["findings", ROOF, "--method", "gost", "--receiver", "X"], "no receiver “X”"),
        (["verify", ROOF], "is not a PDF"),
    ],
)
def test_bad_input_exits_2_with_the_cause(db, capsys, arguments, cause):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert (printed.out, cause in printed.err) == ("", True)


def test_the_table_explains_each_finding_and_progress_goes_to_stderr(capsys):
    main(["assess", ROOF, "--method", "gost", "--explain", "--progress"])
    printed = capsys.readouterr()
    assert "2×Paging TX − Utility TX = 163.850 MHz" in printed.out
    assert "Free-space loss (5.3)" in printed.out
    assert "6 of 6 receivers" in printed.err


def test_findings_are_csv_whose_text_stays_text(written, capsys):
    sources = [transmitter("=A1", 150.1), transmitter("B", 150.2)]
    path = written(site(sources, [receiver("@R", 150)]))
    main(["findings", path, "--method", "gost", "--order", "3", "--limit", "5"])
    [row] = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (row["receiver"], row["transmitters"], row["order"]) == ("'@R", "2×=A1 − B", "3")


def test_a_small_site_loads_neither_numba_nor_django():
    script = (
        "import sys; from emcsite.cli import main;"
        "main(['assess', 'examples/sites/course-example.json', '--method', 'course']);"
        "sys.exit(bool({'numba', 'django'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True).returncode
        == 0
    )


def lend_compiled_kernels(library):
    for cached in ROOT.glob("compute/**/__pycache__/*.nb[ci]"):
        (folder := library / cached.parent.relative_to(ROOT)).mkdir(parents=True, exist_ok=True)
        shutil.copy(cached, folder)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(tmp_path, source):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        # The install from git fetches the build's own requirements, so this one need not.
        options = ["--no-deps", "--no-build-isolation", "-w", tmp_path]
        subprocess.run([*pip, "wheel", *options, ROOT], check=True)
        [target] = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--target", tmp_path / "lib", target], check=True)
    lend_compiled_kernels(tmp_path / "lib")
    if source == "wheel":
        # Compiling takes long, and one kernel shows that a copy compiles and caches its own.
        for cached in list(tmp_path.glob(SMALLEST_KERNEL)):
            cached.unlink()
    program = [sys.executable, str(tmp_path / "lib/bin/emcsite")]
    with Instance(tmp_path, program, cwd=tmp_path, PYTHONPATH=str(tmp_path / "lib")) as copy:
        where = copy.run("manage", "shell", "-c", "from core.paths import BUNDLE; print(BUNDLE)")
        assert str(tmp_path / "lib/core/bundled") in where.stdout
        example = tmp_path / "lib/core/bundled/examples/sites/course-example.json"
        made = copy.run("assess", example, "--method", "course", "--pdf", "out.pdf")
        assert (made.returncode, made.stderr) == (1, "")
        assert is_validly_signed(tmp_path / "out.pdf")
        copy.serve()
        wait_for(lambda: any(tmp_path.glob(SMALLEST_KERNEL)), "the kernel's cache")
        assert copy.answers("/static/vendor/htmx/htmx.min.js")
        status, page = copy.request("GET", "/set-up/", **{"Accept-Language": "uk"})
        assert (status, "адміністратора" in page.decode()) == (200, True)


def test_an_empty_list_of_findings_says_what_was_not_assessed(written, capsys):
    path = written(site([transmitter("T", 437.1)], [receiver("R", 150, blocking_range_db=None)]))
    main(["findings", path, "--method", "gost"])
    printed = capsys.readouterr()
    assert len(printed.out.splitlines()) == 1
    assert "R: not assessed" in printed.err
    assert "blocking_range_db" in printed.err
