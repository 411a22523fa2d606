"""Every page of a filled register, as it is sent to a browser.

A route is visited by itself if it has no arguments, or only the key of a record that
`Register.records` lists under its top folder. Other routes and states go in `_further_visits`.
"""

from base64 import b32decode
from dataclasses import dataclass
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import get_resolver, reverse
from django_otp.oath import totp

from assessments.actions import applications
from assessments.actions.conclusions import request_conclusion
from assessments.actions.examples import open_example_application
from assessments.actions.jobs import runs
from assessments.actions.jobs.tools import start_tool
from assessments.models import Application, Conclusion, Ending, Renewal
from core.accounts.models import Role, User
from core.jobs.worker import work_until_idle
from core.organisations.models import Organisation
from core.webhooks.models import Webhook
from equipment.models import Card
from sites.actions.gaps import gap_groups
from sites.actions.register import import_site_file
from sites.models import Antenna, FrequencyRange, Station
from tests.support.builders import example
from tests.support.forms import as_posted

PASSWORD = "tower-and-roof-1"
BAND = {"transmitter": "Paging TX", "from_mhz": 161, "to_mhz": 169, "step_khz": 250}
TOOL_REQUESTS = {
    "search": BAND,
    "channel_set": BAND | {"count": 2},
    "powers": {"transmitter": "Paging TX"},
    "remedies": {},
    "suspects": {"receiver": "Ambulance RX"},
}
TABLE = "Name;Kind;Frequency, MHz;Power, W;Height, m\nBase;transmitter;150,2;25;30\n"


@dataclass(frozen=True)
class Visit:
    name: str
    response: object

    @property
    def is_page(self):
        return "text/html" in self.response.get("Content-Type", "") and (
            b"<html" in self.response.content
        )


def routes(patterns=None, prefix=""):
    """The name, top folder and arguments of each route but the API's resources."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(pattern.pattern)
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, path)
        elif not hasattr(pattern.callback, "actions"):
            yield pattern.name, path.split("/")[0], set(pattern.pattern.regex.groupindex)


def _unsurveyed_mast():
    """Nobody knows the isolation of its antennas, so the estimate asks for measurements."""
    common = {"emission": "11K0F3E"}
    sender = {"id": "T", "antenna": "A", "frequency_mhz": 155, "power_dbw": 17}
    victim = {"id": "R", "antenna": "B", "frequency_mhz": 150, "sensitivity_dbw": -147}
    return {
        "format": "emcsite/1",
        "name": "Unsurveyed mast",
        "antennas": [{"id": name, "unknown": ["x_m", "y_m", "h_m", "gain_dbi"]} for name in "AB"],
        "transmitters": [sender | common],
        "receivers": [victim | common | {"protection_ratio_db": 12}],
    }


class Register:
    """The example roof with a draft, a submitted application, results and a conclusion."""

    def __init__(self, user):
        self.draft = open_example_application(user)
        self.site = self.draft.site
        FrequencyRange.objects.create(site=self.site, kind="preferred", band_mhz=[146, 174])
        self.station = Station.objects.create(site=self.site, name="Ambulance", mode="duplex")
        self.site.assignment_set.filter(name__startswith="Ambulance").update(station=self.station)
        self.submitted = open_example_application(user)
        applications.assess_application(user, self.draft)
        applications.submit(user, self.submitted)
        self.course = runs.start_run(user, example("course-example"), "course")
        self.sparse = import_site_file(user, _unsurveyed_mast())
        self.estimate = runs.start_run(user, _unsurveyed_mast(), "field")
        work_until_idle()
        self.run = self.draft.runs.get()
        self.tools = {
            name: start_tool(user, name, self.run, request)
            for name, request in TOOL_REQUESTS.items()
        }
        self.conclusion = Conclusion(run=self.course, language="en", base_url="https://emc.test")
        request_conclusion(user, self.conclusion)
        work_until_idle()
        self.conclusion = Conclusion.objects.get()
        self.records = self._records(user)

    def _records(self, user):
        own_card = Card.objects.create(kind="transmitter", name="Base 25", power_dbw=14)
        leaving = Application.objects.create(
            site=self.site, title="Leaving", methods=["gost"], author=user
        )
        asked = {"application": leaving, "assignment": self.station.radios[0], "name": "Ambulance"}
        return {
            "sites": self.site,
            "antennas": self.site.antenna_set.first(),
            "proposed-antennas": Antenna.objects.create(
                site=self.site, application=self.draft, name="New whip", x_m=0, y_m=0, h_m=40
            ),
            "assignments": self.site.assignment_set.first(),
            "isolations": self.site.isolation_set.first(),
            "frequency-ranges": self.site.frequencyrange_set.first(),
            "stations": self.station,
            "equipment": own_card,
            "applications": self.draft,
            "proposals": self.draft.proposals.first(),
            "renewals": Renewal.objects.create(**asked),
            "endings": Ending.objects.create(**asked, reason="The service has moved"),
            "assessments": self.run,
            "tools": self.tools["search"],
            "conclusions": self.conclusion,
            "users": user,
            "organisations": Organisation.objects.create(name="City ambulance"),
            "webhooks": Webhook.objects.create(url="https://crm.test/emc", events=[]),
        }


def take_tour(language):
    """Starts on an empty database, for the first-run page and the empty lists."""
    headers = {"Accept-Language": language}
    stranger, browser = Client(headers=headers), Client(headers=headers)
    visits = [Visit("set-up", stranger.get(reverse("set-up")))]
    user = User.objects.create_user("olha", password=PASSWORD, role=Role.ADMINISTRATOR)
    browser.force_login(user)
    visits += [Visit(f"{name}-empty", browser.get(reverse(name))) for name in ("home", "sites")]
    register = Register(user)
    visits += _further_visits(register, browser, user)
    visits += _strangers_visits(register, stranger)
    visits += _newcomers_visits(browser, Client(headers=headers))
    visited = {visit.name for visit in visits}
    for name, folder, arguments in routes():
        if name in visited:
            continue
        if not arguments:
            visits.append(Visit(name, browser.get(reverse(name))))
        elif arguments == {"pk"} and folder in register.records:
            address = reverse(name, args=[register.records[folder].pk])
            visits.append(Visit(name, browser.get(address)))
    return visits


def _further_visits(register, browser, user):
    def get(name, route, *arguments, **query):
        return Visit(name, browser.get(f"{reverse(route, args=arguments)}?{urlencode(query)}"))

    site, run, course = register.site.pk, register.run.pk, register.course.pk
    pair = {"receiver": "Ambulance RX", "transmitter": "Paging TX"}
    yield get("run-course", "run", course)
    yield get("run-field", "run", register.estimate.pk)
    yield get("run-receiver", "run-receiver", run, receiver=pair["receiver"])
    course_receiver = example("course-example")["receivers"][0]["id"]
    yield get("run-receiver-course", "run-receiver", course, receiver=course_receiver)
    yield get("run-budget", "run-budget", run, **pair)
    yield get("run-compare", "run-compare", run, **{"with": register.estimate.pk})
    yield get("run-measure", "run-measure", register.estimate.pk, 1)
    for name, job in register.tools.items():
        yield get(f"tool-new-{name}", "tool-new", run, name)
        yield get(f"tool-{name}", "tool", job.pk)
    change = {"radio": "transmitter:Paging TX", "power_dbw": "1 W"}
    yield Visit("what-if-tried", browser.post(reverse("run-what-if", args=[run]), change))
    queued = start_tool(user, "what_if", register.run, {"transmitter": "Paging TX", "power_dbw": 0})
    yield get("what-if-answer", "what-if-answer", queued.pk)
    yield get("application-submitted", "application", register.submitted.pk)
    yield get("proposal-new", "proposal-new", register.draft.pk, "transmitter")
    yield get("assignment-new", "assignment-new", site, "receiver")
    for kind in Card.Kind.values:
        yield get(f"card-new-{kind}", "card-new", kind)
    yield get("typical-values", "typical-values", "receiver")
    yield get("cards-no-match", "cards", q="no such card")
    yield get("site-gaps", "site-gaps", register.sparse.pk)
    yield get("site-supply", "site-supply", register.sparse.pk, *gap_groups(register.sparse)[0][:2])
    yield get("import", "import", "assignments")
    pasted = browser.post(reverse("import", args=["assignments"]), {"text": TABLE})
    yield Visit("import-mapping", browser.get(pasted.url))
    table = SimpleUploadedFile("stations.csv", TABLE.encode())
    dropped = browser.post(reverse("start-application"), {"tables": table})
    yield Visit("application-import", browser.get(dropped.url))
    yield get("application-decide", "application-decide", register.submitted.pk)
    yield Visit("form-with-errors", browser.post(reverse("site-new"), {"latitude_deg": "north"}))
    yield Visit("refusal", browser.post(reverse("run-cancel", args=[run])))
    yield get("not-found", "site", 999_999)

    cards = {f"{c.kind}_card": c.pk for c in Card.objects.filter(name="Analogue land mobile")}
    typed = as_posted(browser.get(reverse("separation")).context["form"]) | cards
    typed |= {"transmitter_height_m": 20, "receiver_height_m": 20, "frequency_mhz": 152}
    started = browser.post(reverse("separation"), typed)
    work_until_idle()
    yield Visit("tool-separation", browser.get(started.url))
    yield get("run-queued", "run", runs.start_run(user, example("roof"), "gost").pk)


def _strangers_visits(register, stranger):
    conclusion = register.conclusion
    altered = SimpleUploadedFile("conclusion.pdf", bytes(conclusion.pdf) + b"\n% altered")
    yield Visit("sign-in", stranger.get(reverse("sign-in")))
    yield Visit("verify-link", stranger.get(reverse("verify-link", args=[conclusion.token])))
    yield Visit("verify-altered", stranger.post(reverse("verify"), {"file": altered}))


def _newcomers_visits(administrator, newcomer):
    """From an invitation to signing in with a second factor."""
    user = User.objects.create_user("taras", role=Role.REVIEWER)
    invitation = administrator.post(reverse("user-invite", args=[user.pk]))
    yield Visit("invitation", invitation)
    yield Visit("password-choose", newcomer.get(invitation.context["link"], follow=True))
    user.set_password(PASSWORD)
    user.save()
    signing_in = {"username": user.username, "password": PASSWORD}
    newcomer.post(reverse("sign-in"), signing_in, follow=True)
    enrolment = newcomer.get(own_page := reverse("second-factor"))
    yield Visit("enrolment", enrolment)
    code = totp(b32decode(enrolment.context["key"].replace(" ", "")))
    typed = {"password": PASSWORD, "code": f"{code:06}"}
    yield Visit("recovery-codes", newcomer.post(own_page, typed))
    yield Visit("second-factor", newcomer.get(own_page))
    newcomer.post(reverse("sign-out"))
    yield Visit("second-step", newcomer.post(reverse("sign-in"), signing_in, follow=True))
