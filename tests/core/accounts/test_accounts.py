import pytest
from django.core.management import call_command

from core.accounts.actions import save_user, setup_code
from core.accounts.models import User
from core.errors import ConflictError
from tests.support.instance import Instance

NEW = {"username": "first", "password1": "tower-and-roof-1", "password2": "tower-and-roof-1"}


def test_only_the_first_visitor_creates_an_administrator(db, client):
    client.post("/set-up/", NEW)
    client.post("/set-up/", NEW | {"username": "second"})
    assert list(User.objects.values_list("username", "role")) == [("first", "administrator")]


def test_from_another_machine_the_first_visitor_needs_the_code(db, client):
    client.post("/set-up/", NEW | {"code": "guess"}, REMOTE_ADDR="192.0.2.1")
    assert not User.objects.exists()
    client.post("/set-up/", NEW | {"code": setup_code()}, REMOTE_ADDR="192.0.2.1")
    assert User.objects.exists()


def test_sign_in_is_rate_limited_for_that_name_and_address(users, client):
    right = {"username": "planner", "password": "tower-and-roof-1"}
    for _ in range(5):
        assert client.post("/sign-in/", right | {"password": "wrong"}).status_code == 200
    refused = client.post("/sign-in/", right)
    assert (refused.status_code, int(refused["Retry-After"]) > 0) == (429, True)
    assert client.post("/sign-in/", right, REMOTE_ADDR="192.0.2.1").status_code == 302


def test_the_last_administrator_stays(users):
    users.administrator.role = "viewer"
    with pytest.raises(ConflictError):
        save_user(User.objects.get(role="administrator"), users.administrator)
    assert User.objects.filter(role="administrator").exists()


def test_an_administrator_adds_a_user_and_no_password_reaches_the_log(browser_of, client):
    administrator = browser_of("administrator")
    given = {
        "username": "new",
        "role": "planner",
        "is_active": "on",
        "new_password": "mast-guy-wire-7",
    }
    administrator.post("/users/new/", given)
    assert client.login(username="new", password="mast-guy-wire-7")
    assert "md5$" not in administrator.get("/changes/").text
    assert "<b>new</b>" in administrator.get("/changes/").text
    assert "<b>new</b>" not in client.get("/changes/").text


def test_a_token_made_in_the_browser_is_shown_once(browser_of):
    planner = browser_of("planner")
    assert "emc_" in planner.post("/account/tokens/", {"name": "mine", "days": 30}).text
    assert "emc_" not in planner.get("/account/tokens/").text


@pytest.mark.slow
def test_the_deployed_settings_pass_djangos_check(tmp_path):
    deployed = Instance(tmp_path, EMCSITE_PUBLIC_URL="https://emc.example.org")
    checked = deployed.run("manage", "check", "--deploy", "--fail-level", "WARNING")
    assert checked.returncode == 0, checked.stderr


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
