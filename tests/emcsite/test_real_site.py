"""The command on a real, crowded site, from its site file to a conclusion that verifies."""

import pytest

from tests.support.builders import shared_path
from tests.support.instance import Instance
from tests.support.pdf.poppler import is_validly_signed

pytestmark = pytest.mark.slow


def test_assessing_narrandera_ends_in_a_signed_conclusion(tmp_path):
    site_file, pdf = shared_path("cases/narrandera/site.json"), tmp_path / "conclusion.pdf"
    with Instance(tmp_path) as instance:
        assessed = instance.run("assess", site_file, "--method", "gost", "--pdf", pdf)
        assert (assessed.returncode, assessed.stderr) == (1, "")
        assert "incompatible" in assessed.stdout.lower()
        verified = instance.run("verify", pdf)
    assert verified.returncode == 0, verified.stdout
    assert "Signature: intact" in verified.stdout
    assert "Result: repeats" in verified.stdout
    assert is_validly_signed(pdf)
