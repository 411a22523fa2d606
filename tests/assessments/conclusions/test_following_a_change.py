"""A conclusion on a change that is not yet approved rests on the radio that it would change."""

import pytest

from assessments.actions import applications
from assessments.conclusions.status import status_of_token
from assessments.models import Application, Proposal
from core.records.actions import delete_record, save_record
from sites.models import Assignment
from tests.support.competing import concluded, registered_site

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture
def conclusion(users, work, settings, tmp_path):
    """It lets T, of 10 dBW, move to 438 MHz."""
    settings.DATA_DIR = tmp_path / "data"
    application = Application(site=registered_site(users), title="Move", methods=["gost"])
    applications.save_application(users.planner, application)
    change = Proposal.replacing(Assignment.objects.get(name="T"), application)
    change.take({"frequency_mhz": 438})
    applications.save_proposal(users.planner, change)
    applications.submit(users.planner, application)
    work()
    return concluded(users, application)


def standing(conclusion):
    found = status_of_token(conclusion.token)
    return found.status, found.cause


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"power_dbw": 30}, ("revoked", "changed")),
        ({"name": "Renamed", "owner": "North"}, ("valid", None)),
        ({"frequency_mhz": 438}, ("valid", None)),
    ],
)
def test_it_falls_if_the_change_would_now_give_another_radio(users, conclusion, values, expected):
    (radio := Assignment.objects.get(name="T")).take(values)
    save_record(users.planner, radio)
    assert standing(conclusion) == expected


def test_it_falls_if_nothing_is_left_to_change(users, conclusion):
    delete_record(users.planner, Assignment.objects.get(name="T"))
    assert standing(conclusion) == ("revoked", "deleted")
