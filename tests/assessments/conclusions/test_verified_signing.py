"""No conclusion is stored or written that would verify as altered."""

import pytest
from django.core import checks

from assessments.actions.conclusions import request_conclusion
from assessments.conclusions.keys import SigningError, trusted_certificates
from assessments.models import Conclusion
from emcsite.cli import main
from tests.support.builders import ROOT, receiver, site, transmitter
from tests.support.certificates import time_stamp_responder, write_pkcs12

pytestmark = pytest.mark.usefixtures("blank_pages")

BAD_STAMPS = {
    # The request's digest starts after 24 bytes of headers.
    "of another file": {"mishear": lambda request: request[:30] + bytes(8) + request[38:]},
    "a false signature": {"spoil": lambda reply: reply[:-1] + bytes([reply[-1] ^ 1])},
    "no token": {"spoil": lambda reply: bytes.fromhex("30053003020100")},
    "a web page": {"spoil": lambda reply: b"<html>"},
}


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def ask(users, assessed):
    run = assessed(site([transmitter("T", 437.125)], [receiver("R", 150)]))
    terms = {"run": run, "language": "en", "base_url": "https://emc.example.org"}
    return lambda: request_conclusion(users.reviewer, Conclusion(**terms))


@pytest.fixture
def use_short_key(settings, tmp_path):
    def use():
        settings.SIGNING_KEY_FILE = write_pkcs12(tmp_path / "key.p12", "rsa-1024")
        settings.SIGNING_KEY_PASSWORD = "secret"

    return use


def command_refuses(folder):
    pdf = folder / "earlier.pdf"
    pdf.write_bytes(b"earlier")
    roof = str(ROOT / "examples/sites/roof.json")
    status = main(["assess", roof, "--method", "gost", "--pdf", str(pdf)])
    return (status, pdf.read_bytes()) == (2, b"earlier")


def start_up_warning():
    return " ".join(m.msg for m in checks.run_checks() if m.id == "emcsite.W001")


def test_a_short_key_is_refused_before_any_work(ask, use_short_key, tmp_path, capsys):
    use_short_key()
    with pytest.raises(SigningError, match="RSA-1024"):
        ask()
    assert not Conclusion.objects.exists()
    assert "RSA-1024" in start_up_warning()
    assert command_refuses(tmp_path)
    assert "RSA-1024" in capsys.readouterr().err


def test_a_key_whose_fault_is_not_foreseen_signs_nothing(ask, work, use_short_key, monkeypatch):
    monkeypatch.setattr("assessments.conclusions.keys._LEAST_RSA_BITS", 0)
    use_short_key()
    assert "do not verify" in start_up_warning()
    ask()
    work()
    failed = Conclusion.objects.get()
    assert (failed.state, failed.number, bool(failed.pdf)) == ("failed", "", False)
    assert "signing key do not verify" in failed.error
    assert not list(trusted_certificates())


@pytest.mark.parametrize("fault", BAD_STAMPS)
def test_a_bad_time_stamp_stores_nothing_and_takes_no_number(ask, work, settings, fault):
    with time_stamp_responder(**BAD_STAMPS[fault]) as (settings.TIME_STAMP_URL, _):
        ask()
        work()
    failed = Conclusion.objects.get()
    assert (failed.state, failed.number, bool(failed.pdf)) == ("failed", "", False)
    assert "time stamp" in failed.error
    settings.TIME_STAMP_URL = ""
    ask()
    work()
    assert Conclusion.objects.get(state="issued").number == "1"


def test_the_command_writes_nothing_with_a_bad_time_stamp(db, settings, tmp_path, capsys):
    with time_stamp_responder(**BAD_STAMPS["a false signature"]) as (settings.TIME_STAMP_URL, _):
        assert command_refuses(tmp_path)
    assert "time stamp does not verify" in capsys.readouterr().err
