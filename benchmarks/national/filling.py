"""Fills a register by copying, in SQL, the records of one application that ran its course."""

from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from assessments.actions import applications
from assessments.actions.conclusions import request_conclusion
from assessments.actions.examples import open_example_application
from assessments.actions.jobs.tools import start_tool
from assessments.models import Application, Comment, Conclusion, Proposal, Run, ToolRun
from core.accounts.models import Token, User
from core.accounts.tokens import create_token
from core.jobs.models import Task
from core.jobs.worker import work_until_idle
from core.organisations.models import Organisation
from core.records.models import Change
from core.webhooks.models import EVENTS, Delivery, Webhook
from equipment.models import Card
from sites.models import Antenna, Assignment, Site, Station

# Copy number n of any record has the id FIRST_ID + n.
FIRST_ID = 1_000
ORGANISATIONS = 200
WEBHOOKS = 3
PARTS_OF_A_RUN = 4
TOWNS = ("Київ", "Львів", "Одеса", "Харків", "Дніпро", "Poltava", "Sumy")


def fill(sites: int) -> None:
    """Each site has 5 antennas, 5 stations, 15 assignments, 2 applications and a conclusion."""
    _take_an_application_to_its_conclusion()
    with transaction.atomic():
        _copy_register(sites)
        _copy_applications(sites)
        _copy_users(sites)
        _copy_jobs(sites)
        _copy_deliveries(sites)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
        if connection.vendor == "postgresql" and not connection.in_atomic_block:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have


def _take_an_application_to_its_conclusion() -> None:
    clerk = User.objects.create_user("clerk", role="reviewer")
    application = open_example_application(clerk)
    applications.submit(clerk, application)
    work_until_idle()
    applications.decide(clerk, application, "reject", "It blocks the ambulance.")
    run = application.runs.get()
    request_conclusion(clerk, Conclusion(run=run, language="en", outcome="negative"))
    start_tool(clerk, "powers", run, {"transmitter": "Paging TX"})
    work_until_idle()
    Organisation.objects.create(name="Operator")
    Comment.objects.create(application=application, author=clerk, text="Please add a filter.")
    Station.objects.create(site=application.site, name="Base", mode="duplex")


def _copy_register(sites: int) -> None:
    _copy(Organisation.objects.all(), ORGANISATIONS, name="'Operator ' || n")
    cards = sites // 4
    kind = _one_of("n", "transmitter", "receiver")
    _copy(Card.objects.filter(kind="transmitter"), cards, name="'Type ' || n", kind=kind,
          is_typical="false", maker="'Maker ' || (n % 70)")  # fmt: skip
    _copy(
        Site.objects.all(),
        sites,
        name=f"{_one_of('n', *TOWNS)} || ' ' || n",
        address="'вулиця Шевченка, ' || (n % 300)",
        # A tenth of them crowd into one city, 25 km across.
        latitude_deg=_scattered(7_919, city=(50.33, 0.22), country=(45, 7)),
        longitude_deg=_scattered(104_729, city=(30.35, 0.35), country=(23, 16)),
    )
    of_a_site = {"site_id": _id("n / 5")}
    _copy(Antenna.objects.all(), 5 * sites, **of_a_site, name="'Antenna ' || (n % 5)",
          h_m="20 + n % 5 * 6 + n % 17 / 10.0")  # fmt: skip
    _copy(Station.objects.all(), 5 * sites, **of_a_site, name="'Base ' || n", **_held("n"))
    for first, step, kind in ((0, 2, "transmitter"), (1, 2, "receiver")):
        _copy(
            Assignment.objects.filter(kind=kind),
            15 * sites,
            only=f"n % {step} = {first}",
            site_id=_id("n / 15"),
            antenna_id=_id("n / 3"),
            station_id=f"CASE WHEN n % 3 < 2 THEN {_id('n / 3')} END",
            card_id=_id(f"n % {cards // 2 * 2}"),
            name=f"'{kind[0].upper()}X ' || (n * 7 % 100003)",
            frequency_mhz="146 + n * 37 % 2240 / 80.0",
            **_held("n / 3"),
        )


def _copy_applications(sites: int) -> None:
    of_an_operator = {"organisation_id": _operator("n")}
    states = ["approved"] * 7 + ["rejected", "submitted", "returned", "draft"]
    _copy(Application.objects.all(), 2 * sites, site_id=_id("n / 2"), **of_an_operator,
          title="'New base ' || n", state=_one_of("n", *states))  # fmt: skip
    of_an_application = {"application_id": _id("n")}
    _copy(Proposal.objects.all(), 2 * sites, **of_an_application, antenna_id=_id("n / 2 * 5"))
    _copy(Comment.objects.all(), 2 * sites, **of_an_application)
    _copy(Run.objects.all(), 2 * sites, **of_an_application, **of_an_operator,
          site_id=_id("n / 2"), title=f"{_one_of('n / 2', *TOWNS)} || ' ' || (n / 2)")  # fmt: skip
    # Only one in 20 keeps its file, or they would take gigabytes.
    _copy(Conclusion.objects.all(), sites, run_id=_id("n * 2"), serial="n + 2",
          number="'' || (n + 2)", token="'token' || n", sha256="'digest' || n",
          pdf="CASE WHEN n % 20 = 0 THEN pdf END")  # fmt: skip
    _copy(
        Change.objects.filter(record_type="assignment"),
        30 * sites,
        record_type=_one_of("n", *["assignment"] * 7, "antenna", "station", "application"),
        record_id=_id("n / 2"),
        label="'TX ' || (n * 7 % 100003)",
        scope=f"'site:' || ({_id('n / 30')})",
        organisation_id=f"CASE WHEN n % 10 = 9 THEN {_operator('n / 10')} END",
    )


def _copy_users(sites: int) -> None:
    """One for four sites, with two tokens each. Nine in ten are applicants."""
    users, clerk = sites // 4, User.objects.get(username="clerk")
    create_token(clerk, "Registry")
    _copy(User.objects.all(), users, username="'user' || n", last_name="'Koval ' || n",
          role=_one_of("n", "planner", *["applicant"] * 9),
          organisation_id=f"CASE WHEN n % 10 > 0 THEN {_operator('n')} END")  # fmt: skip
    _copy(Token.objects.all(), 2 * users, user_id=_id("n / 2"), digest="'digest' || n")


def _copy_jobs(sites: int) -> None:
    """Each run was followed by a tool. Ten users have each queued a run for one site in 40."""
    finished, queued = 2 * sites, sites // 4
    _copy(ToolRun.objects.all(), finished, run_id=_id("n"), author_id=_id(f"n % {sites // 4}"))
    _copy(Run.objects.all(), queued, id=_id(f"{finished} + n"), state="'queued'", result="NULL",
          verdict="''", application_verdict="''", application_id="NULL", site_id=_id("n * 4"),
          author_id=_id("n % 10"), organisation_id=_operator("n % 10"))  # fmt: skip
    original = Task.objects.create(kind="run", subject_id=0)
    job = f"n / {PARTS_OF_A_RUN}"
    _copy(Task.objects.all(), PARTS_OF_A_RUN * queued, kind="'run'", part=f"n % {PARTS_OF_A_RUN}",
          subject_id=_id(f"{finished} + {job}"), owner_id=_id(f"{job} % 10"))  # fmt: skip
    original.delete()


def _copy_deliveries(sites: int) -> None:
    """Each webhook was told of each run and each conclusion."""
    webhook = Webhook.objects.create(url="https://registry.example/emc", events=list(EVENTS))
    _copy(Webhook.objects.all(), WEBHOOKS)
    attempt = {"at": "2026-01-01T00:00:00+00:00", "status": 200, "error": ""}
    Delivery.objects.create(webhook=webhook, body=" " * 400, attempts=[attempt])
    events = ("assessment.finished", "assessment.finished", "conclusion.issued")
    _copy(Delivery.objects.all(), WEBHOOKS * 3 * sites, webhook_id=_id(f"n % {WEBHOOKS}"),
          event=_one_of(f"n / {WEBHOOKS}", *events),
          state="CASE WHEN n % 500 = 499 THEN 'failed' ELSE 'delivered' END")  # fmt: skip


def _id(number: str) -> str:
    return f"{FIRST_ID} + {number}"


def _operator(number: str) -> str:
    """The first operator holds a third of everything."""
    return _id(f"CASE WHEN ({number}) % 3 = 0 THEN 0 ELSE ({number}) % {ORGANISATIONS} END")


def _held(number: str) -> dict[str, str]:
    operator = _operator(number)
    return {"organisation_id": operator, "owner": f"'ТОВ Оператор ' || ({operator})"}


def _one_of(number: str, *texts: str) -> str:
    cases = " ".join(f"WHEN {index} THEN '{text}'" for index, text in enumerate(texts))
    return f"(CASE ({number}) % {len(texts)} {cases} END)"


def _scattered(prime: int, city: tuple[float, float], country: tuple[float, float]) -> str:
    """Degrees within a start and a span."""
    share = f"(n * n * {prime} % 100003 / 100003.0)"
    in_city, elsewhere = (f"{start} + {span} * {share}" for start, span in (city, country))
    return f"CASE WHEN n % 10 = 0 THEN {in_city} ELSE {elsewhere} END"


def _copy(originals: Any, count: int, only: str = "true", **sql_of_column: str) -> None:
    """Copies of the first original, with some columns computed from the copy's number n."""
    meta, original = originals.model._meta, originals.order_by("id")[0]
    computed = {"id": _id("n"), "external_id": "'UA-' || n", **sql_of_column}
    columns = {f'"{field.column}"': computed.get(field.column) for field in meta.concrete_fields}
    with connection.cursor() as cursor:
        cursor.execute(f"""
            WITH RECURSIVE numbers(n) AS (
                SELECT CAST(0 AS bigint) UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < {count}
            ), original AS MATERIALIZED (SELECT * FROM {meta.db_table} WHERE id = {original.pk})
            INSERT INTO {meta.db_table} ({", ".join(columns)})
            SELECT {", ".join(sql or column for column, sql in columns.items())}
            FROM numbers, original WHERE {only}
        """)
