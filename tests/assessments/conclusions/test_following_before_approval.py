"""Staff edit a radio while an application to change or renew it waits for its approval."""

from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.own_assignments import ask_to_renew
from assessments.conclusions.status import status_of_token
from assessments.models import Application, Proposal
from core.errors import ConflictError
from core.records.actions import delete_record, save_record
from sites.actions.register import import_site_file
from sites.models import Assignment
from tests.support.builders import receiver, site, transmitter
from tests.support.competing import concluded, ordered, registered_site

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


def test_an_approval_that_needed_no_assessment_does_not_revive_an_outdated_one(users, work):
    place = import_site_file(users.planner, site([transmitter("T", 437)], [receiver("R", 150)]))
    application = Application(site=place, title="Renew", methods=["gost"])
    applications.save_application(users.planner, application)
    radio = Assignment.objects.get(name="T")
    ask_to_renew(users.planner, application, [radio], timezone.localdate() + timedelta(days=99))
    applications.submit(users.planner, application)
    work()
    delete_record(users.planner, Assignment.objects.get(name="R"))
    radio.take({"power_dbw": 30})
    save_record(users.planner, radio)
    applications.decide(users.reviewer, application, "approve")
    with pytest.raises(ConflictError, match="has changed"):
        ordered(users, application)
