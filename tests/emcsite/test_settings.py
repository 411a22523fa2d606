"""A setting is read as typed, or refused at start with its name."""

import runpy
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.support.builders import ROOT
from tests.support.instance import Instance


@pytest.fixture
def settings_with(monkeypatch):
    def read(name, text):
        monkeypatch.setenv(name, text)
        return runpy.run_module("emcsite.settings")

    return read


pytestmark = pytest.mark.filterwarnings("ignore:'emcsite.settings' found in sys.modules")
LOOPBACK = ["localhost", "127.0.0.1", "[::1]"]


@pytest.mark.parametrize(
    ("name", "text", "key", "value"),
    [
        ("EMCSITE_SECRET_KEY", "$HOME \\$ #x", "SECRET_KEY", "$HOME \\$ #x"),
        ("EMCSITE_SIGNING_PASSWORD", "$ecret ", "SIGNING_KEY_PASSWORD", "$ecret "),
        ("EMCSITE_ALLOWED_HOSTS", " a.x , B.x c,", "ALLOWED_HOSTS", [*LOOPBACK, "a.x", "b.x", "c"]),
        ("EMCSITE_WEBHOOK_HOSTS", "Crm, [::1]:81", "WEBHOOK_HOSTS", ["crm", "[::1]:81"]),
        ("EMCSITE_BEHIND_PROXY", "True ", "BEHIND_PROXY", True),
        ("EMCSITE_BEHIND_PROXY", "off", "BEHIND_PROXY", False),
        ("EMCSITE_WORKER_TIMEOUT_S", "2.5", "WORKER_TIMEOUT_S", 2.5),
        ("EMCSITE_WORKER_TIMEOUT_S", "", "WORKER_TIMEOUT_S", 15),
        ("EMCSITE_TIME_ZONE", "Europe/Kyiv", "TIME_ZONE", "Europe/Kyiv"),
        ("EMCSITE_PUBLIC_URL", "https://emc.example/", "PUBLIC_URL", "https://emc.example"),
        ("EMCSITE_TIME_STAMP_URL", "http://u:$p@t/?a", "TIME_STAMP_URL", "http://u:$p@t/?a"),
        ("CELERY_BROKER_URL", "rediss://:$p@h/0", "BROKER_URL", "rediss://:$p@h/0"),
    ],
)
def test_a_setting_is_read_as_typed(settings_with, name, text, key, value):
    assert settings_with(name, text)[key] == value


@pytest.mark.parametrize(
    ("typed", "password"),
    [("$a$b", "$a$b"), ("a+b", "a+b"), ("a@b", "a@b"), ("a#b", "a#b"), ("a%2Fb", "a/b")],
)
def test_a_database_password_is_read_as_typed(settings_with, typed, password):
    read = settings_with("DATABASE_URL", f"postgres://u:{typed}@db/emc")["DATABASES"]["default"]
    assert (read["PASSWORD"], read["HOST"], read["NAME"]) == (password, "db", "emc")


WRONG = {
    "EMCSITE_WORKER_TIMEOUT_S": ["2m", "1,5", "0", "-3", "nan", "inf"],
    "EMCSITE_API_REQUESTS_PER_MINUTE": ["2m", "1.5", "0"],
    "EMCSITE_BEHIND_PROXY": ["ture", "enabled"],
    "EMCSITE_TIME_ZONE": ["Kyiv", "Europe", "../x", "UTC+2"],
    "EMCSITE_LOG_LEVEL": ["loud"],
    "EMCSITE_ALLOWED_HOSTS": ["a;b", "https://a", "a:8000"],
    "EMCSITE_WEBHOOK_HOSTS": ["https://a", "*"],
    "EMCSITE_PUBLIC_URL": ["emc.example", "https://", "https://a:b", "https://a b", "http://a?b"],
    "EMCSITE_MAIL_URL": [
        "mail.example",
        "http://a",
        "smtp://a:b",
        "smtp://u:hunter/2@a",
        "smtp://u@a",
    ],
    "EMCSITE_MAIL_FROM": ["emc", "a@b\nBcc: c@d"],
    "EMCSITE_TIME_STAMP_URL": ["tsa.example", "$TSA"],
    "DATABASE_URL": ["db/emc", "postgress://db/emc", "postgres://u:12/hunter@db/emc"],
    "CELERY_BROKER_URL": [
        *("h:6379", "redis://h:port/0", "redis://h/zero", "redis://:hunter#2@h/0"),
        *("rediss://h/0?ssl_cert_reqs=yes", "redis://:hunter;2@h/0"),
    ],
}


@pytest.mark.parametrize(("name", "text"), [(n, text) for n in WRONG for text in WRONG[n]])
def test_a_wrong_setting_is_refused_by_name(settings_with, name, text):
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must be") as refusal:
        settings_with(name, text)
    assert "hunter" not in str(refusal.value)


def test_mail_needs_the_public_url(settings_with):
    with pytest.raises(ImproperlyConfigured, match="EMCSITE_PUBLIC_URL must be set"):
        settings_with("EMCSITE_MAIL_URL", "smtps://mail.example")
    read = settings_with("EMCSITE_PUBLIC_URL", "https://emc.example")
    assert (read["EMAIL_PORT"], read["EMAIL_USE_SSL"], read["EMAIL_USE_TLS"]) == (465, True, False)


def test_a_data_folder_that_cannot_be_made_is_refused_by_name(settings_with):
    with pytest.raises(OSError, match="EMCSITE_DATA_DIR"):
        settings_with("EMCSITE_DATA_DIR", f"{__file__}/data")


@pytest.mark.slow
@pytest.mark.parametrize(
    "entry",
    ["-m emcsite serve", "manage.py check", "-m emcsite.wsgi", "-m celery -A emcsite worker"],
)
def test_every_entry_point_refuses(tmp_path, entry):
    ended = Instance(tmp_path, [sys.executable], EMCSITE_WORKER_TIMEOUT_S="2m").run(
        *entry.split(), timeout=60
    )
    assert ended.returncode != 0
    assert "EMCSITE_WORKER_TIMEOUT_S must be a number" in ended.stderr


@pytest.mark.slow
def test_the_released_import_paths_stay_and_every_package_logs(tmp_path):
    script = """
import logging
from compute import ENGINE_VERSION, InputError, Site, assess, explain, parse_site, read_site
from compute.planning import TOOLS, Tool, apply_changes
from equipment.touchstone import read_touchstone
from emcsite.settings import INSTALLED_APPS
from emcsite.wsgi import application
from emcsite.records.log import writing
from emcsite.celery import app

with writing():
    for package in ("emcsite", "core", "assessments"):
        logging.getLogger(f"{package}.module").info(package)
"""
    environment = Instance(tmp_path).environment
    ended = subprocess.run(
        [sys.executable, "-c", script], env=environment, cwd=ROOT, capture_output=True, text=True
    )
    lines = [line.split(" ", 2)[-1] for line in ended.stderr.splitlines()]
    assert lines == ["INFO [-] emcsite", "INFO [-] core", "INFO [-] assessments"]
