import json
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.test import Client
from django.utils import timezone, translation
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SLOW_FOLDERS = [Path(__file__).with_name(name) for name in ("browser", "deployed")]


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to `make test-slow`")
    config.addinivalue_line(
        "markers", "slow_unless(name=values): slow, but for the cases with these parameters"
    )


def pytest_itemcollected(item):
    if any(map(item.path.is_relative_to, SLOW_FOLDERS)):
        item.add_marker("slow")
    for quick in item.iter_markers("slow_unless"):
        if any(item.callspec.params[name] not in values for name, values in quick.kwargs.items()):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def default_language():
    """A request leaves its language active, and the next test must not inherit it."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def duties_done_today():
    """Else the first request of a run would make more queries than the others."""
    from core.jobs import duties

    duties.last_done_on = timezone.localdate()


@pytest.fixture(scope="session")
def migrated_database(tmp_path_factory):
    from core.paths import DATABASE_FILE
    from tests.support.instance import Instance

    instance = Instance(tmp_path_factory.mktemp("migrated"))
    migrated = instance.run("manage", "migrate")
    assert migrated.returncode == 0, migrated.stderr
    return instance.folder / "data" / DATABASE_FILE


@pytest.fixture
def migrated_folder(tmp_path, migrated_database):
    """For an `Instance` that need not spend seconds on migrating an empty database."""
    from tests.support.instance import copy_database

    copy_database(migrated_database, tmp_path)
    return tmp_path


@pytest.fixture
def users(db):
    from core.accounts.models import Role, User

    roles = {role: role for role in Role.values} | {"colleague": Role.PLANNER}
    del roles[Role.APPLICANT]
    return SimpleNamespace(
        **{
            name: User.objects.create_user(name, password="tower-and-roof-1", role=role)
            for name, role in roles.items()
        }
    )


@pytest.fixture
def rivals(users):
    """Adds the applicants `north` and `north_colleague` of one operator, and `south` of another."""
    from core.accounts.models import Role, User
    from core.organisations.models import Organisation

    north, south = (Organisation.objects.create(name=n) for n in ("North Radio", "South Radio"))
    for name, organisation in {"north": north, "north_colleague": north, "south": south}.items():
        user = User.objects.create_user(name, role=Role.APPLICANT, organisation=organisation)
        setattr(users, name, user)
    return users


@pytest.fixture
def browser_of(users):
    def signed_in(role):
        client = Client()
        client.force_login(getattr(users, role))
        return client

    return signed_in


@pytest.fixture
def api_of(users):
    from rest_framework.test import APIClient

    from core.accounts.tokens import create_token

    def with_token(role, **token):
        _, secret = create_token(getattr(users, role), "test", **token)
        client = APIClient(headers={"Authorization": f"Bearer {secret}"})
        client.default_format = "json"
        return client

    return with_token


@pytest.fixture
def work(db):
    """Does every queued task in this thread, as a worker would."""
    from core.jobs.worker import work_until_idle

    return work_until_idle


@pytest.fixture
def blank_pages(monkeypatch):
    """Conclusions are composed, given their attachments and signed, but their text is not set.

    Setting it takes most of their time, so a test that does not read the pages asks for this.
    """
    from assessments.conclusions.pdf import document

    render = document._render

    def without_text(html, evidence):
        head = "".join(re.findall(r"<meta [^>]*>", html))
        box = '<div id="signature" style="width: 60mm; height: 20mm"></div>'
        return render(f'<html lang="en"><title>Blank</title>{head}{box}</html>', evidence)

    monkeypatch.setattr(document, "_render", without_text)


@pytest.fixture
def roof(users):
    """`example("roof")` in the register, with its planned transmitter as the planner's draft."""
    from assessments.actions.applications import save_application
    from assessments.models import Application
    from sites.actions.register import import_site_file
    from tests.support.builders import example

    site = import_site_file(users.planner, json.dumps(example("roof")).encode())
    draft = Application(site=site, title="Paging transmitter", methods=["gost"])
    return save_application(users.planner, draft, take_planned=True)


@pytest.fixture
def assessed(users, work):
    from assessments.actions.jobs.runs import start_run

    def finished(document, method="gost"):
        run = start_run(users.planner, document, method)
        work()
        run.refresh_from_db()
        return run

    return finished


@pytest.fixture
def mailbox(settings, users):
    """Mail is set up, and each user has the address NAME@example.org."""
    from tests.support.mail import Mailbox

    for user in vars(users).values():
        user.email = f"{user.username}@example.org"
        user.save()
    with Mailbox() as server:
        settings.EMAIL_BACKEND = "core.mail.backend.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        settings.SENDS_MAIL, settings.PUBLIC_URL = True, "http://emc.example.org"
        yield server
