"""Codes are worked out here by RFC 6238, from the key that the page shows."""

import base64
import hmac
import re
import time

import pytest
from django.core.management import call_command
from django.test import Client

from core.accounts.models import User
from tests.support.mail import choose_password, path_in

PASSWORD = "tower-and-roof-1"
OWN, STEP = "/account/second-factor/", "/sign-in/code/"


@pytest.fixture(autouse=True)
def no_pauses(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0


def code_of(key, steps_ahead=0):
    counter = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(key, counter.to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"


def key_on(page):
    return base64.b32decode(re.search(r"(?:[A-Z2-7]{4} ){7}[A-Z2-7]{4}", page)[0].replace(" ", ""))


def recovery_codes_on(page):
    return re.findall(r"<code>(\w{4}-\w{4})</code>", page)


def after_password(password=PASSWORD):
    client = Client()
    client.post("/sign-in/", {"username": "planner", "password": password})
    return client


def is_in(client):
    return client.get("/sites/").status_code == 200


def passes(code):
    client = after_password()
    client.post(STEP, {"code": code})
    return is_in(client)


@pytest.fixture
def enrolled(users):
    client = after_password()
    client.key = key_on(client.get(OWN).text)
    client.first_code = code_of(client.key)
    page = client.post(OWN, {"code": client.first_code, "password": PASSWORD}).text
    client.recovery_codes = recovery_codes_on(page)
    assert is_in(client)
    return client


def test_setting_up_needs_the_right_code_and_password_and_ends_other_sessions(users):
    client, other = after_password(), after_password()
    key = key_on(client.get(OWN).text)
    assert key != key_on(other.get(OWN).text)
    client.post(OWN, {"code": code_of(key, 5), "password": PASSWORD})
    client.post(OWN, {"code": code_of(key), "password": "wrong"})
    assert is_in(other)
    page = client.post(OWN, {"code": code_of(key), "password": PASSWORD}).text
    assert (len(recovery_codes_on(page)), is_in(client), is_in(other)) == (10, True, False)


def test_each_code_works_once(enrolled):
    assert not passes(enrolled.first_code)
    for code in (code_of(enrolled.key, 1), enrolled.recovery_codes[0].upper()):
        assert passes(f" {code[:3]} {code[3:]}")
        assert not passes(code)


def test_a_wrong_code_forces_a_pause_in_every_session(enrolled, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 60
    assert not passes(code_of(enrolled.key, 5))
    assert "Try again in" in after_password().post(STEP, {"code": code_of(enrolled.key, 1)}).text


def test_a_half_signed_in_session_is_a_strangers(enrolled):
    client = after_password()
    for path in ("/", OWN, "/account/tokens/", "/account/password/"):
        for response in (client.get(path), client.post(path, {"name": "mine", "days": 1})):
            assert response["Location"].startswith("/sign-in/?next")
    assert "QR code" not in client.get(STEP).text
    assert client.get("/api/v1/sites/").status_code == 401
    client.post("/sign-out/")
    assert client.get(STEP)["Location"].startswith("/sign-in/?next")


def test_the_second_step_lapses(enrolled, monkeypatch):
    client, later = after_password(), time.time() + 16 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    client.post(STEP, {"code": enrolled.recovery_codes[0]})
    assert not is_in(client)


@pytest.mark.parametrize(("asked", "given"), [("/sites/", "/sites/"), ("//a.test/", "/")])
def test_signing_in_leads_on_within_the_instance(enrolled, asked, given):
    response = after_password().post(f"{STEP}?next={asked}", {"code": enrolled.recovery_codes[0]})
    assert response["Location"] == given


def test_a_reset_leaves_the_factor_in_place(mailbox, enrolled, work, client):
    client.post("/password/forgotten/", {"email": "planner@example.org"})
    work()
    choose_password(client, path_in(mailbox.take()[0].get_content()), "mast-guy-wire-7")
    again = after_password("mast-guy-wire-7")
    assert (is_in(client), is_in(again)) == (False, False)
    again.post(STEP, {"code": enrolled.recovery_codes[0]})
    assert is_in(again)


@pytest.mark.parametrize("of_everyone", [False, True])
def test_a_required_factor_is_set_up_before_anything_else(users, api_of, settings, of_everyone):
    earlier, token = after_password(), api_of("planner")
    if of_everyone:
        settings.EVERYONE_NEEDS_SECOND_FACTOR = True
    else:
        change = {"needs_second_factor": True}
        api_of("administrator").patch(f"/api/v1/users/{users.planner.pk}/", change)
    client = after_password()
    assert (is_in(earlier), is_in(client)) == (False, False)
    page = client.post(STEP, {"code": code_of(key_on(client.get(STEP).text))}).text
    assert is_in(client)
    assert token.get("/api/v1/sites/").status_code == 200
    moving = client.post(OWN, {"code": recovery_codes_on(page)[0], "remove": ""}, follow=True)
    assert ("QR code" in moving.text, is_in(client)) == (True, False)


def test_its_owner_renews_the_codes_and_removes_it_with_a_code(enrolled):
    old = enrolled.recovery_codes
    new = recovery_codes_on(enrolled.post(OWN, {"code": old[0]}).text)
    enrolled.post(OWN, {"code": old[1], "remove": ""})
    assert not is_in(after_password())
    enrolled.post(OWN, {"code": new[0], "remove": ""})
    assert (is_in(enrolled), is_in(after_password())) == (True, True)


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_clearing_a_lost_factor_ends_its_sessions(enrolled, browser_of, api_of, way):
    pk = User.objects.get(username="planner").pk
    if way == "page":
        browser_of("administrator").post(f"/users/{pk}/clear-second-factor/")
    elif way == "api":
        api_of("administrator").delete(f"/api/v1/users/{pk}/second-factor/")
    else:
        call_command("clear_second_factor", "planner")
    assert (is_in(enrolled), is_in(after_password())) == (False, True)


@pytest.mark.parametrize("role", ["viewer", "administrator"])
def test_the_menu_leads_to_it(browser_of, role):
    assert f'href="{OWN}"' in browser_of(role).get("/sites/").text
