"""Invitations, resets and delivery, against a real SMTP server."""

import logging
import shutil
import ssl
import subprocess
from datetime import datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.contrib.auth.tokens import default_token_generator
from django.core.management import call_command
from django.db.models.functions import Now
from django.test import Client

from core.accounts.models import User
from core.jobs.models import Task
from core.mail.models import Letter
from tests.support.builders import require
from tests.support.instance import Instance, free_port, wait_for
from tests.support.mail import Mailbox, choose_password, path_in

NEW = {"username": "olha", "email": "olha@example.org", "role": "planner", "is_active": "on"}
PASSWORD = "mast-guy-wire-7"


def ask_reset(address="planner@example.org", **request):
    return Client().post("/password/forgotten/", {"email": address}, follow=True, **request)


def test_an_invitation_is_mailed_and_works_once(mailbox, browser_of, work, client, caplog):
    caplog.set_level(logging.INFO, "emcsite.requests")
    browser_of("administrator").post("/users/new/", NEW)
    assert not mailbox.letters
    work()
    [letter] = mailbox.take()
    path = path_in(letter.get_content())
    assert letter.recipients == ["olha@example.org"]
    choose_password(client, path, PASSWORD)
    assert client.get("/sites/").status_code == 302
    assert "has been used" in choose_password(Client(), path, "another-mast-8").text
    assert client.login(username="olha", password=PASSWORD)
    assert "/password/choose/" in caplog.text
    assert path.split("/")[-2] not in caplog.text


def test_a_letter_is_in_its_readers_language(mailbox, browser_of, work):
    browser_of("planner").post("/language/", {"language": "uk"})
    ask_reset(HTTP_ACCEPT_LANGUAGE="ru")
    work()
    assert mailbox.take()[0]["Subject"] == "EMCSite: Новий пароль"


def test_without_mail_the_administrator_gets_the_link(browser_of, api_of, client):
    first = path_in(browser_of("administrator").post("/users/new/", NEW).text)
    address = f"/api/v1/users/{User.objects.get(username='olha').pk}/invite/"
    second = api_of("administrator").post(address).json()
    assert (second["is_mailed"], Task.objects.count()) == (False, 0)
    assert "has been used" in client.get(first).text
    choose_password(client, path_in(second["link"]), PASSWORD)
    assert client.login(username="olha", password=PASSWORD)
    assert api_of("administrator").post(address).status_code == 409
    assert "sends no mail" in ask_reset().text


def test_a_link_ends_after_three_days_or_with_its_account(browser_of, client, monkeypatch):
    path = path_in(browser_of("administrator").post("/users/new/", NEW).text)
    for hours, status in ((73, 200), (71, 302)):
        later = datetime.now() + timedelta(hours=hours)
        monkeypatch.setattr(default_token_generator, "_now", lambda later=later: later)
        assert client.get(path).status_code == status
    User.objects.filter(username="olha").update(is_active=False)
    assert "has been used" in client.get(path).text


def test_a_reset_links_to_the_public_url_and_ends_other_access(mailbox, work, browser_of, api_of):
    session, token = browser_of("planner"), api_of("planner")
    ask_reset("Planner@Example.org", HTTP_HOST="localhost:9")
    work()
    [letter] = mailbox.take()
    assert letter.lines[-1].startswith("http://emc.example.org/password/choose/")
    choose_password(Client(), path_in(letter.lines[-1]), PASSWORD)
    assert Client().login(username="planner", password=PASSWORD)
    assert session.get("/sites/").status_code == 302
    assert token.get("/api/v1/sites/").status_code == 401


def test_a_reset_does_the_same_for_any_address(mailbox, work):
    User.objects.filter(username="viewer").update(is_active=False)
    for count, name in enumerate(("planner", "nobody", "viewer"), start=1):
        assert "If an account has this address" in ask_reset(f"{name}@example.org").text
        assert Task.objects.count() == count
    work()
    assert [letter.recipients for letter in mailbox.take()] == [["planner@example.org"]]


def test_resets_are_limited_by_mailbox_and_by_caller(mailbox, work):
    assert [ask_reset().status_code for _ in range(11)] == [200] * 10 + [429]
    work()
    assert len(mailbox.take()) == 3


def test_a_letter_outwaits_a_dead_and_a_busy_server(mailbox, work, settings):
    ask_reset()
    for port, refusal in ((free_port(), None), (mailbox.port, "451 later"), (mailbox.port, None)):
        assert not mailbox.letters
        assert Task.objects.update(not_before=Now()) == 1
        settings.EMAIL_PORT, mailbox.refusal = port, refusal
        work()
    assert (len(mailbox.take()), Letter.objects.count(), Task.objects.count()) == (1, 0, 0)


@pytest.mark.parametrize(("refusal", "attempts"), [("550 no such user", 1), ("451 later", 8)])
def test_a_hopeless_letter_is_given_up(mailbox, work, caplog, refusal, attempts):
    mailbox.refusal = refusal
    ask_reset()
    for _ in range(attempts):
        assert Task.objects.update(not_before=Now()) == 1
        work()
    assert (Letter.objects.count(), Task.objects.count()) == (0, 0)
    assert "given up" in caplog.text


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_an_administrators_reset_ends_tokens_and_sessions(
    users, browser_of, api_of, monkeypatch, way
):
    session, token, others = browser_of("planner"), api_of("planner"), api_of("viewer")
    form = {"username": "planner", "role": "planner", "is_active": "on"}
    address = f"/users/{users.planner.pk}/"
    assert browser_of("administrator").post(address, form).status_code == 302
    assert token.get("/api/v1/sites/").status_code == session.get("/sites/").status_code == 200
    if way == "page":
        browser_of("administrator").post(address, form | {"new_password": PASSWORD})
    elif way == "api":
        api_of("administrator").patch(f"/api/v1{address}", {"password": PASSWORD})
    else:
        monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
        call_command("changepassword", "planner")
    assert session.get("/sites/").status_code == 302
    assert token.get("/api/v1/sites/").status_code == 401
    assert others.get("/api/v1/sites/").status_code == 200
    assert Client().login(username="planner", password=PASSWORD)


@pytest.mark.slow
def test_a_real_instance_mails_over_tls_with_a_password(tmp_path, migrated_folder):
    require(shutil.which("openssl"), "OpenSSL is not installed")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=mail"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    server = Mailbox(
        tls_context=context,
        require_starttls=True,
        auth_required=True,
        authenticator=lambda *given: AuthResult(success=given[-1] == (b"emc@a.test", b"$e/cret")),
    )
    variables = {
        "EMCSITE_MAIL_URL": f"smtp+tls://emc%40a.test:$e%2Fcret@127.0.0.1:{server.port}",
        "EMCSITE_MAIL_FROM": "Частоти <emc@example.org>",
        "EMCSITE_PUBLIC_URL": "http://emc.example.org",
        "SSL_CERT_FILE": str(certificate),
    }
    with server, Instance(migrated_folder, **variables) as instance:
        instance.serve()
        instance.sign_in()
        user = instance.api("users/", NEW | {"is_active": True})
        instance.api(f"users/{user['id']}/invite/", {})
        wait_for(lambda: server.letters, "the letter", 20)
    assert server.letters[0].greeting == "emc.example.org"
    assert server.letters[0]["From"] == "Частоти <emc@example.org>"
    assert server.letters[0].lines[-1].startswith("http://emc.example.org/password/choose/")
