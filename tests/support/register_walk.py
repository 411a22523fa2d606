"""Two operators, the staff and the calendar, each doing through the API what chance picks.

A step is a method. It raises `RefusedError` if it has nothing to act on, or the product refuses.
"""

import random
from datetime import timedelta
from itertools import count

from django.utils import timezone

from core.jobs.worker import work_until_idle
from equipment.validation import column_values
from tests.support.builders import receiver, transmitter
from tests.support.references.register_reference import Register

WEIGHTS = {
    **{"apply_for_station": 4, "apply_to_change": 7, "apply_to_renew": 3, "apply_to_end": 2},
    **{"apply_for_all": 2, "submit_again": 2, "withdraw": 2, "send_back": 2, "reject": 2},
    **{"approve": 4, "approve_and_issue": 6, "issue": 11, "issue_on_site": 2, "give_notice": 5},
    **{"revoke": 2, "supersede": 3, "work": 6, "wait": 3},
    **{"edit_radio": 4, "edit_antenna": 2, "edit_card": 2, "edit_site": 1, "rename": 2},
    **{"end": 2, "delete": 2, "import_site": 1},
}
OPENINGS = ("apply_for_station", "approve_and_issue", "approve_and_issue", "issue", "work")
POSITIVE = {"outcome": "field_tests", "reason": "To be measured."}


class RefusedError(Exception):
    pass


class RegisterWalk:
    """`clients` are API clients by user. `pass_days` moves the product's clock."""

    def __init__(self, seed, procedure, clients, pass_days):
        self.chance, self.clients, self.pass_days = random.Random(seed), clients, pass_days
        self.numbers, self.requests, self.authors = count(1), [], {}
        # The values of each card, and those that each change asks for.
        self.cards, self.asked = {}, {}
        self.procedure, self.turns = procedure, []
        self.send("administrator", "issuer/current/", {"procedure": procedure}, "patch")
        self.radio_card = self.new_card("transmitter", spurious_attenuation_db=70)
        self.antenna_card = self.new_card("antenna", gain_dbi=0)
        # Too far apart to be neighbours.
        for name, latitude_deg in (("Hill", 46), ("Roof", 52)):
            place = {"name": name, "latitude_deg": latitude_deg, "longitude_deg": 30}
            site = self.send("planner", "sites/", place)["id"]
            self.send("planner", "stations/", self.station(site))
        self.read_register()

    def step(self, is_anything_at_stake):
        """Returns the name of what was done, or None if it was refused.

        Each kind comes up in its turn. While no conclusion is valid, one is worked towards.
        """
        sent = len(self.requests)
        while len(self.requests) == sent:
            name = self.next_in_turn() if is_anything_at_stake else self.chance.choice(OPENINGS)
            try:
                getattr(self, name)()
            except RefusedError:
                name = None
        self.read_register()
        return name

    def next_in_turn(self):
        if not self.turns:
            self.turns = [name for name, weight in WEIGHTS.items() for _ in range(weight)]
            self.chance.shuffle(self.turns)
        return self.turns.pop()

    def read_register(self):
        self.register = Register(self.listed, self.cards, self.asked, timezone.localdate())

    def listed(self, name, query=""):
        answer = self.clients["reviewer"].get(f"/api/v1/{name}/?page_size=1000&{query}")
        return answer.json()["results"]

    def send(self, who, path, body=None, method="post"):
        answer = getattr(self.clients[who], method)(f"/api/v1/{path}", body or {})
        refusal = answer.content[:200] if answer.status_code >= 400 else ""
        self.requests.append(f"{who} {method} {path} {str(body)[:120]} {refusal}")
        if answer.status_code in (400, 409):
            raise RefusedError(self.requests[-1])
        assert answer.status_code < 300, self.requests[-1]
        return answer.json() if answer.content else None

    def any_of(self, records, **wanted):
        records = records.values() if isinstance(records, dict) else records
        if found := [r for r in records if all(r[key] == value for key, value in wanted.items())]:
            return self.chance.choice(found)
        raise RefusedError

    def fresh(self, base):
        """A value that nothing has had yet."""
        return round(base + 0.0125 * next(self.numbers), 4)

    def day(self):
        return str(timezone.localdate() + timedelta(days=self.chance.choice((20, 100, 300))))

    def new_card(self, kind, **values):
        card = self.send("planner", "equipment/", {"kind": kind, "name": kind, **values})["id"]
        self.cards[card] = values
        return card

    def station(self, site):
        number = next(self.numbers)
        sending = column_values(transmitter("", 430 + 0.1 * number, spurious_attenuation_db=None))
        hearing = column_values(receiver("", 150 + 0.1 * number))
        for radio in (sending, hearing):
            del radio["id"], radio["antenna"]
        place = {"y_m": 0, "h_m": 20, "card": self.antenna_card, "port_isolation_db": 90}
        return {
            "site": site,
            "name": self.chance.choice(("Base station", f"Station {number}", f"Link {number}")),
            "mode": "duplex",
            "antennas": [{"x_m": 10 * number, **place}],
            "transmitters": [sending | {"card": self.radio_card}],
            "receivers": [hearing],
        }

    def new_values(self, radio):
        level = ("power_dbw", 5) if radio["kind"] == "transmitter" else ("sensitivity_dbw", -140)
        key, base = self.chance.choice((level, ("frequency_mhz", radio["frequency_mhz"])))
        return {key: self.fresh(base)}

    # The operators

    def apply(self, who, site, *parts):
        order = {"site": site, "title": "Plan", "methods": ["gost"]}
        application = self.send(who, "applications/", order)["id"]
        self.authors[application] = who
        for path, body in parts:
            made = self.send(who, path, body | {"application": application})
            if "replaces" in body:
                self.asked[made["id"]] = body
        self.send(who, f"applications/{application}/submit/")
        if self.chance.random() < 0.8:
            work_until_idle()

    def holding(self):
        """An operator, and one of the assignments that it sees as its own."""
        application = self.any_of(self.register.applications, state="approved")
        radio = self.any_of(self.register.assignments, organisation=application["organisation"])
        return self.authors[application["id"]], radio

    def apply_for_station(self):
        who, site = self.chance.choice(("north", "south")), self.any_of(self.register.sites)["id"]
        self.apply(who, site, ("stations/", self.station(site)))

    def change_of(self, radio):
        return "proposals/", {"replaces": radio["id"], **self.new_values(radio)}

    def apply_to_change(self):
        who, radio = self.holding()
        self.apply(who, radio["site"], self.change_of(radio))

    def apply_to_renew(self):
        who, radio = self.holding()
        renewal = {"assignment": radio["id"], "valid_until": self.day()}
        self.apply(who, radio["site"], ("renewals/", renewal))

    def apply_to_end(self):
        who, radio = self.holding()
        self.apply(who, radio["site"], ("endings/", {"assignment": radio["id"], "reason": "Sold"}))

    def apply_for_all(self):
        who, radio = self.holding()
        site = radio["site"]
        other = self.any_of(self.register.assignments, site=site, station=radio["station"])
        renewal = ("renewals/", {"assignment": other["id"], "valid_until": self.day()})
        self.apply(who, site, ("stations/", self.station(site)), self.change_of(radio), renewal)

    def submit_again(self):
        pk = self.any_of(self.register.applications, state="returned")["id"]
        proposal = self.any_of(self.register.proposals, application=pk)
        path = f"proposals/{proposal['id']}/"
        self.send(self.authors[pk], path, values := self.new_values(proposal), "patch")
        self.asked.get(proposal["id"], {}).update(values)
        self.send(self.authors[pk], f"applications/{pk}/submit/")

    def withdraw(self):
        pk = self.submitted()
        self.send(self.authors[pk], f"applications/{pk}/withdraw/")

    def give_notice(self):
        in_force = {each["id"] for each in self.listed("conclusions", "state=issued")}
        radios = [r for r in self.register.assignments.values() if r["conclusion"] in in_force]
        radio = self.any_of(radios, stage="planned")
        path = f"conclusions/{radio['conclusion']}/"
        for test in self.send("reviewer", path, method="get")["required_tests"]:
            self.send("reviewer", f"{path}tests/", {"test": test, "passed": True})
        holder = self.any_of(self.register.applications, organisation=radio["organisation"])
        self.send(self.authors[holder["id"]], f"{path}notice/", {"valid_until": self.day()})

    # The reviewer

    def submitted(self):
        return self.any_of(self.register.applications, state="submitted")["id"]

    def assessed_again(self, application):
        """Mostly, since the site seldom stands still. Otherwise an outdated result is tried."""
        if self.chance.random() < 0.8:
            self.send("reviewer", f"applications/{application}/assess/")
            work_until_idle()
        return application

    def decide(self, application, decision):
        body = {"decision": decision, "note": "As discussed."}
        self.send("reviewer", f"applications/{application}/decide/", body)

    def send_back(self):
        self.decide(self.submitted(), "return")

    def reject(self):
        self.decide(self.submitted(), "reject")

    def approve(self):
        self.decide(self.assessed_again(self.submitted()), "approve")

    def order(self, path, **terms):
        """Half of the orders are left waiting in the queue."""
        term = {"valid_until": self.day()} if self.chance.random() < 0.2 else {}
        self.send("reviewer", path, POSITIVE | term | terms)
        if self.chance.random() < 0.5:
            work_until_idle()

    def approve_and_issue(self):
        self.order(f"applications/{self.assessed_again(self.submitted())}/approve-and-issue/")

    def issue(self):
        """The law refuses one before the approval, so that is tried less often there."""
        is_early = self.chance.random() < (0.75 if self.procedure == "direct" else 0.15)
        state = "submitted" if is_early else "approved"
        application = self.any_of(self.register.applications, state=state)["id"]
        if state == "submitted":
            self.assessed_again(application)
        runs = self.listed("assessments", f"application={application}")
        runs.sort(key=lambda run: run["id"])
        run = self.any_of(runs[-1:] if self.chance.random() < 0.8 else runs)
        self.order(f"assessments/{run['id']}/conclusion/")

    def issue_on_site(self):
        site = self.any_of(self.register.sites)["id"]
        run = self.send("planner", "assessments/", {"site": site, "method": "gost"})
        work_until_idle()
        self.order(f"assessments/{run['id']}/conclusion/")

    def revoke(self):
        conclusion = self.any_of(self.listed("conclusions"), state="issued")
        self.send("reviewer", f"conclusions/{conclusion['id']}/revoke/", {"reason": "In error."})

    def supersede(self):
        old = self.any_of(self.listed("conclusions"))
        terms = {"supersedes": old["id"], "superseding_reason": "A misprint."}
        self.order(f"assessments/{old['assessment']}/conclusion/", **terms)

    # The planner, the worker and the calendar

    def edit(self, name, record, values):
        self.send("planner", f"{name}/{record['id']}/", values, "patch")

    def any_radio(self):
        """Often one that an undecided application would change, since two edits meet there."""
        waiting = {pk for pk, a in self.register.applications.items() if a["state"] == "submitted"}
        proposals = self.register.proposals.values()
        named = {each["replaces"] for each in proposals if each["application"] in waiting}
        contested = [radio for pk, radio in self.register.assignments.items() if pk in named]
        is_contested = contested and self.chance.random() < 0.5
        return self.any_of(contested if is_contested else self.register.assignments)

    def edit_radio(self):
        radio = self.any_radio()
        self.edit("assignments", radio, self.new_values(radio))

    def edit_antenna(self):
        self.edit("antennas", {"id": self.any_radio()["antenna"]}, {"h_m": self.fresh(20)})

    def edit_card(self):
        card = self.chance.choice(list(self.cards))
        values = {key: self.fresh(value) for key, value in self.cards[card].items()}
        self.edit("equipment", {"id": card}, values)
        self.cards[card] = values

    def edit_site(self):
        site = self.any_of(self.register.sites)
        self.edit("sites", site, {"latitude_deg": site["latitude_deg"] + 0.001})

    def rename(self):
        self.edit("assignments", self.any_radio(), {"name": f"Renamed {next(self.numbers)}"})

    def end(self):
        self.send("planner", f"assignments/{self.any_radio()['id']}/end/", {"reason": "Unused"})

    def delete(self):
        self.send("planner", f"assignments/{self.any_radio()['id']}/", method="delete")

    def import_site(self):
        site = self.any_of(self.register.sites)["id"]
        document = self.send("planner", f"sites/{site}/site-file/", method="get")
        self.any_of(document["transmitters"])["power_dbw"] = self.fresh(5)
        self.send("planner", "sites/import/", document)

    def work(self):
        if not self.listed("jobs"):
            raise RefusedError
        self.requests.append("the worker empties the queue")
        work_until_idle()

    def wait(self):
        self.pass_days(days := self.chance.choice((1, 30, 120)))
        self.requests.append(f"{days} days pass")
