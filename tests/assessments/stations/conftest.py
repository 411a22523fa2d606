import pytest

from assessments.actions.applications import save_application
from assessments.models import Application
from core.records.actions import save_record
from sites.models import Site


@pytest.fixture
def site(users):
    return save_record(users.planner, Site(name="Tower"))


@pytest.fixture
def draft(users, site):
    return save_application(users.planner, Application(site=site, title="New", methods=["gost"]))


@pytest.fixture
def api(api_of):
    return api_of("planner")


@pytest.fixture
def repeater(site):
    """The body of a request that makes one."""
    antenna = {"name": "Top", "x_m": 0, "y_m": 0, "h_m": 30, "gain_dbi": 5, "port_isolation_db": 80}
    return {
        "site": site.pk,
        "name": "Hill",
        "mode": "repeater",
        "owner": "Ambulance",
        "antennas": [antenna],
        "transmitters": [{"frequency_mhz": 165, "power_dbw": 14, "emission": "11K0F3E"}],
        "receivers": [{"frequency_mhz": 160, "sensitivity_uv": 0.3}],
    }
