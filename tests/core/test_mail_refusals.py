"""A letter is lost only to a bad address. The replies are worded as common servers word them."""

import pytest
from aiosmtpd.smtp import AuthResult
from django.db.models.functions import Now
from django.test import Client

from core.jobs.models import Task
from core.mail.models import Letter
from tests.support.instance import free_port
from tests.support.mail import Mailbox

RELAY_DENIED = "554 5.7.1 <planner@example.org>: Relay access denied"
REFUSALS_OF_US = [
    RELAY_DENIED,
    "504 5.5.2 <3f2a9c>: Helo command rejected: need fully-qualified hostname",
    "454 4.7.1 <planner@example.org>: Relay access denied",
    "550 relay not permitted",
    "530 5.7.0 Authentication required",
    "553 5.7.1 <emc@a.test>: Sender address rejected: not owned by user emc",
    "550 5.1.0 <emc@a.test>: Sender address rejected: User unknown in virtual mailbox table",
    "550-Verification failed for <emc@a.test>\r\n550-Unknown user\r\n550 Sender verify failed",
    "554 5.7.1 Service unavailable; Client host blocked",
    "550 Administrative prohibition",
]
BAD_ADDRESSES = [
    "550 5.1.1 <sender@example.org>: Recipient address rejected: User unknown",
    "550 5.1.1 Recipient address rejected: User unknown in relay recipient table",
    "550 5.1.1 The email account that you tried to reach does not exist",
    "556 5.1.10 Domain does not accept mail",
    "550 Unknown user",
]


@pytest.fixture
def attempt(mailbox, work):
    """One letter waits, and each call tries it once."""
    Client().post("/password/forgotten/", {"email": "planner@example.org"})

    def tried():
        assert Task.objects.update(not_before=Now()) == 1
        work()

    return tried


@pytest.mark.parametrize("refusal", REFUSALS_OF_US)
def test_a_refusal_of_us_keeps_the_letter_until_it_is_mended(mailbox, attempt, refusal):
    mailbox.refusal = refusal
    for _ in range(9):
        attempt()
    assert Letter.objects.get().last_failure.endswith(refusal.splitlines()[-1][4:])
    mailbox.refusal = None
    attempt()
    assert (len(mailbox.take()), Letter.objects.count(), Task.objects.count()) == (1, 0, 0)


@pytest.mark.parametrize("refusal", BAD_ADDRESSES)
def test_a_bad_address_ends_the_letter_at_once(mailbox, attempt, refusal):
    mailbox.refusal = refusal
    attempt()
    assert (Letter.objects.count(), Task.objects.count()) == (0, 0)


@pytest.mark.filterwarnings("ignore:Requiring AUTH")
def test_a_dead_server_and_a_missing_or_wrong_password_keep_the_letter(attempt, settings):
    settings.EMAIL_PORT = free_port()
    for _ in range(8):
        attempt()
    assert "refused" in Letter.objects.get().last_failure
    nobody = {"authenticator": lambda *_: AuthResult(success=False, handled=False)}
    with Mailbox(auth_required=True, auth_require_tls=False, **nobody) as server:
        settings.EMAIL_PORT = server.port
        for password, reply in (("", "530 5.7.0"), ("wrong", "535 5.7.8")):
            settings.EMAIL_HOST_USER = settings.EMAIL_HOST_PASSWORD = password
            attempt()
            assert Letter.objects.get().last_failure.startswith(reply)


def test_the_administrator_sees_the_cause_and_tries_again(mailbox, attempt, browser_of, work):
    mailbox.refusal, browser = RELAY_DENIED, browser_of("administrator")
    attempt()
    page = browser.get("/mail/").text
    assert "<td>planner@example.org</td>" in page
    assert "554 5.7.1 &lt;planner@example.org&gt;: Relay access denied" in page
    mailbox.refusal = None
    work()
    assert not mailbox.letters
    browser.post("/mail/")
    work()
    assert len(mailbox.take()) == 1
    assert "Relay" not in browser.get("/mail/").text


def test_the_administrator_discards_a_letter(mailbox, attempt, browser_of):
    mailbox.refusal = RELAY_DENIED
    attempt()
    browser_of("administrator").post("/mail/", {"discard": Letter.objects.get().pk})
    assert (Letter.objects.count(), Task.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("public_url", "given", "greeting"),
    [
        ("https://emc.example.org:8443", "", "emc.example.org"),
        ("https://bücher.example", "", "xn--bcher-kva.example"),
        ("http://192.0.2.5:8000", "", "[192.0.2.5]"),
        ("http://[2001:db8::5]", "", "[IPv6:2001:db8::5]"),
        ("https://emc.example.org", "out.example.org", "out.example.org"),
        ("http://emc", "", "[192.0.2.9]"),
    ],
)
def test_the_greeting_is_a_full_name_or_an_address(
    mailbox, attempt, settings, monkeypatch, public_url, given, greeting
):
    monkeypatch.setattr("socket.getfqdn", lambda: "3f2a9c")
    monkeypatch.setattr("socket.gethostbyname", lambda name: "192.0.2.9")
    settings.PUBLIC_URL, settings.MAIL_HELO = public_url, given
    attempt()
    assert mailbox.take()[0].greeting == greeting
