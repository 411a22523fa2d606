"""Switching a user off ends their access for good, even if they are switched on again."""

from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.tokens import default_token_generator
from django.test import Client

from core.accounts.models import Token, User
from core.accounts.passwords import links
from core.records.models import Change

CREDENTIALS = {"username": "planner", "password": "tower-and-roof-1"}


@pytest.fixture(params=["page", "api", "shell", "database, then page"])
def off_and_on(request, browser_of, api_of):
    def by_page(user, is_active):
        form = {"username": user.username, "role": user.role}
        form |= {"is_active": "on"} if is_active else {}
        form |= {"needs_second_factor": "on"} if user.needs_second_factor else {}
        assert browser_of("administrator").post(f"/users/{user.pk}/", form).status_code == 302

    def by_api(user, is_active):
        answer = api_of("administrator").patch(
            f"/api/v1/users/{user.pk}/", {"is_active": is_active}
        )
        assert answer.status_code == 200

    def by_shell(user, is_active):
        user.is_active = is_active
        user.save(update_fields=["is_active"])

    def in_database(user, is_active):
        User.objects.filter(pk=user.pk).update(is_active=is_active)

    off, on = {
        "page": (by_page, by_page),
        "api": (by_api, by_api),
        "shell": (by_shell, by_shell),
        "database, then page": (in_database, by_page),
    }[request.param]

    def switch(user):
        off(user, False)
        on(user, True)
        user.refresh_from_db()
        assert user.is_active

    return switch


def test_old_tokens_and_sessions_stay_ended(users, off_and_on, browser_of, api_of):
    browser, api, colleague = browser_of("planner"), api_of("planner"), api_of("colleague")
    off_and_on(users.planner)
    assert api.get("/api/v1/sites/").status_code == 401
    assert browser.get("/sites/").url.startswith("/sign-in/")
    assert colleague.get("/api/v1/sites/").status_code == 200
    browser.post("/sign-in/", CREDENTIALS)
    assert browser.get("/sites/").status_code == 200
    assert api_of("planner").get("/api/v1/sites/").status_code == 200


def test_an_old_invitation_stays_ended_and_a_new_one_works(users, off_and_on):
    invited = User.objects.create_user("olha")
    path = links.invite(users.administrator, invited).path
    opened = Client()
    form_path = opened.get(path).url
    off_and_on(invited)
    chosen = dict.fromkeys(("new_password1", "new_password2"), "mast-and-feeder-2")
    assert Client().get(path).context["validlink"] is False
    assert opened.post(form_path, chosen).context["validlink"] is False
    opened.get(links.invite(users.administrator, invited).path)
    assert opened.post(form_path, chosen).url == "/sign-in/"


def test_a_session_that_owed_its_second_factor_stays_ended(users, off_and_on, client):
    users.planner.needs_second_factor = True
    users.planner.save()
    client.post("/sign-in/", CREDENTIALS)
    assert client.get("/sign-in/code/").status_code == 200
    off_and_on(users.planner)
    assert client.get("/sign-in/code/").url.startswith("/sign-in/?")


def test_the_log_names_who_ended_the_tokens(users, api_of):
    api_of("planner")
    api_of("administrator").patch(f"/api/v1/users/{users.planner.pk}/", {"is_active": False})
    assert Change.objects.get(record_type="token", action="updated").user == users.administrator


def test_another_edit_ends_nothing(users, browser_of, api_of):
    browser, api = browser_of("planner"), api_of("planner")
    api_of("administrator").patch(f"/api/v1/users/{users.planner.pk}/", {"first_name": "Olha"})
    assert browser.get("/sites/").status_code == api.get("/api/v1/sites/").status_code == 200


def test_the_upgrade_ends_the_access_of_leavers_and_of_nobody_else(users, browser_of, api_of):
    stays = users.colleague
    # As the released versions signed them.
    link = default_token_generator.make_token(stays)
    session_hash = AbstractBaseUser._get_session_auth_hash(stays)
    browser = browser_of("planner")
    api_of("planner"), api_of("colleague")
    User.objects.filter(username="planner").update(is_active=False)
    migration = import_module("core.accounts.migrations.0004_access_version_and_form_receipts")
    migration.end_access_of_leavers(apps, None)
    User.objects.update(is_active=True)
    assert [token.user for token in Token.objects.filter(revoked=None)] == [stays]
    assert browser.get("/sites/").url.startswith("/sign-in/")
    stays.refresh_from_db()
    assert stays.get_session_auth_hash() == session_hash
    assert links.LINK_TOKENS.check_token(stays, link)
