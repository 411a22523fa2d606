"""A tower that two rival operators share. Whatever North must not learn is spelled with SECRET."""

from types import SimpleNamespace

from assessments.actions import applications
from assessments.actions.colleagues import add_comment
from assessments.actions.conclusions import request_conclusion
from assessments.actions.jobs.runs import start_run
from assessments.actions.jobs.tools import start_tool
from assessments.actions.stations import save_station
from assessments.models import Application, Conclusion, DetachedSignature, Proposal
from core.accounts.tokens import create_token
from core.jobs.worker import work_until_idle
from core.records.actions import save_record
from equipment.models import Card
from equipment.validation import column_values
from sites.actions.register import import_site_file
from sites.actions.stations import StationParts
from sites.models import Antenna, Station
from tests.support.builders import receiver, site, transmitter

SECRET = "SECRET"
SEARCH = {"from_mhz": 170, "to_mhz": 170.05, "step_khz": 25}
_FILTER = {"kind": "measured", "name": f"{SECRET} cavity", "points": [[100, 1], [500, 1]]}


def shared_tower(users):
    """South's receiver R and transmitter T, North's receiver N, a free antenna, and a neighbour."""
    theirs = {"owner": f"{SECRET} owner", "filters": [_FILTER]}
    document = site(
        [transmitter("T", 437.125, external_id=f"{SECRET} T", **theirs)],
        [receiver("R", 150, simplex_group="pair", **theirs), receiver("N", 160, owner="North")],
    )
    document["antennas"][0]["external_id"] = f"{SECRET} antenna"
    document["antennas"].append({"id": "Free", "x_m": 0, "y_m": 30, "h_m": 20, "gain_dbi": 0})
    place = {"latitude_deg": 50, "longitude_deg": 30}
    tower = import_site_file(users.planner, document | {"location": place})
    beside = site([transmitter("Next", 446.5, external_id=f"{SECRET} next", **theirs)], [])
    beside |= {"name": "Beside", "location": place | {"latitude_deg": 50.005}}
    import_site_file(users.planner, beside)

    south = users.south.organisation
    card = Card(kind="receiver", name=f"{SECRET} card", organisation=south)
    measured = {"kind": "measured", "points": [[100, 60], [150, 1], [500, 60]]}
    cavity = Card(kind="filter", name=f"{SECRET} filter", organisation=south, filter=measured)
    station = Station(site=tower, name=f"{SECRET} station", mode="receive_only", organisation=south)
    ours = Station(
        site=tower, name="Ours", mode="receive_only", organisation=users.north.organisation
    )
    for record in (card, cavity, station, ours):
        save_record(users.planner, record)
    _change(users, tower, "R", card=card, station=station)
    _change(users, tower, "T", organisation=south)
    _change(users, tower, "N", station=ours)
    return tower


def draft(user, tower, name="New", frequency_mhz=172, **changes):
    """An application for one transmitter on the free antenna."""
    application = Application(site=tower, title=f"{name} plan", methods=["gost"])
    applications.save_application(user, application)
    values = column_values(transmitter(name, frequency_mhz, **changes))
    values |= {"name": values.pop("id"), "antenna": tower.antenna_set.get(name="Free")}
    proposal = Proposal(application=application, kind="transmitter", **values)
    applications.save_proposal(user, proposal)
    return application


def draft_of_a_station(user, tower, name):
    """Its transmitter is on a new antenna, and its receiver on the one of South's R."""
    application = Application(site=tower, title=f"{name} plan", methods=["gost"])
    applications.save_application(user, application)
    station = Station(site=tower, application=application, name=name, mode="duplex")
    antenna = Antenna(name=f"{name} mast", x_m=0, y_m=60, h_m=20, gain_dbi=0)
    sending = Proposal(application=application, kind="transmitter", frequency_mhz=165, power_dbw=10)
    hearing = Proposal(application=application, kind="receiver", frequency_mhz=161)
    sending.antenna, hearing.antenna = antenna, tower.antenna_set.get(name="R antenna")
    save_station(user, StationParts(station, [sending, hearing], [antenna]))
    return {
        "application": application,
        "station": station,
        "proposal": hearing,
        "proposed_antenna": antenna,
    }


def dealings(users, user, tower, name):
    """One record of each kind that an applicant can have. The conclusion is still queued."""
    application = draft(user, tower, name)
    applications.submit(user, application)
    uploaded = start_run(user, site([], [receiver(name, 150)]) | {"name": name}, "gost")
    work_until_idle()
    run = application.runs.get()
    tool = start_tool(user, "search", run, {"transmitter": name, **SEARCH})
    conclusion = Conclusion(run=run, language="en", base_url="https://emc.example.org")
    request_conclusion(users.reviewer, conclusion)
    held = tower.assignment_set.get(name="R" if user == users.south else "N")
    return SimpleNamespace(
        application=application,
        proposal=application.proposals.get(),
        run=run,
        uploaded=uploaded,
        tool=tool,
        conclusion=conclusion,
        signature=DetachedSignature.objects.create(
            conclusion=conclusion, author=users.reviewer, file_name=f"{name}.p7s", content=b"x"
        ),
        comment=add_comment(users.reviewer, application, f"About {name}"),
        token=create_token(user, name)[0],
        organisation=user.organisation,
        assignment=held,
        station=held.station,
        card=held.card or Card.objects.filter(is_typical=True).first(),
    )


def _change(users, tower, name, **values):
    radio = tower.assignment_set.get(name=name)
    for column, value in values.items():
        setattr(radio, column, value)
    save_record(users.planner, radio)
