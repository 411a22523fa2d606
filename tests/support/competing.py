"""Two operators who ask for one channel. Each is compatible until it meets the other."""

from assessments.actions import applications
from assessments.actions.conclusions import request_conclusion
from assessments.models import Application, Conclusion, Proposal
from core.jobs.worker import work_until_idle
from core.records.actions import save_record
from equipment.validation import column_values
from sites.actions.register import import_site_file
from sites.models import Antenna
from tests.support.builders import receiver, site, transmitter

# 10 dBW on a receiver's own channel, from 600 m or less, is some 80 dB over its limit.
CHANNEL_MHZ, CLEAR_MHZ = 172.0, 165.0


def registered_site(users, name="Tower", latitude_deg=50):
    document = site([transmitter("T", 437.125)], [receiver("R", 150)])
    place = {"latitude_deg": latitude_deg, "longitude_deg": 30}
    return import_site_file(users.planner, document | {"name": name, "location": place})


def submitted(user, place, kind, frequency_mhz=CHANNEL_MHZ, name="New", methods=("gost",), **more):
    """An application for one radio, on a new antenna that is called after it."""
    application = Application(site=place, title=f"{name} plan", methods=list(methods))
    applications.save_application(user, application)
    y_m = 200 + 50 * application.pk % 400
    antenna = Antenna(site=place, application=application, name=f"{name} mast")
    antenna.x_m, antenna.y_m, antenna.h_m, antenna.gain_dbi = 0, y_m, 20, 0
    save_record(user, antenna)
    build = transmitter if kind == "transmitter" else receiver
    values = column_values(build(name, frequency_mhz, **more))
    values |= {"name": values.pop("id"), "antenna": antenna}
    applications.save_proposal(user, Proposal(application=application, kind=kind, **values))
    applications.submit(user, application)
    work_until_idle()
    return application


def reassessed(users, application):
    run, *_others = applications.assess_application(users.reviewer, application)
    work_until_idle()
    run.refresh_from_db()
    return run


def ordered(users, application, **terms):
    """Its conclusion, left in the queue."""
    run = applications.latest_runs(application)[0]
    conclusion = Conclusion(run=run, language="en", base_url="https://emc.example.org", **terms)
    return request_conclusion(users.reviewer, conclusion)


def concluded(users, application, **terms):
    conclusion = ordered(users, application, **terms)
    work_until_idle()
    conclusion.refresh_from_db()
    assert conclusion.state == "issued", conclusion.error
    return conclusion
