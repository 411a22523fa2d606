"""The desk and the mail tell holders of terms, ends, revocations and comments."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.colleagues import add_comment
from assessments.actions.conclusions import request_conclusion, revoke
from assessments.models import Conclusion
from core.jobs.duties import do_duties
from sites.actions.register import import_site_file
from sites.actions.stages import end_assignments, renew_assignments
from sites.models import Assignment
from tests.support.builders import example


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


@pytest.fixture
def letters(rivals, mailbox, work):
    def sent():
        do_duties()
        work()
        return {letter.recipients[0].split("@")[0]: letter for letter in mailbox.take()}

    return sent


@pytest.fixture
def held(rivals):
    site = import_site_file(rivals.planner, example("roof"))
    radios = site.assignment_set.filter(name__startswith="GSM")
    radios.update(organisation=rivals.north.organisation, valid_until=day(31))
    return radios


def news(browser):
    lists = browser.get(reverse("home")).context["news"]
    return {found.title: [item.name for item in found.items] for found in lists}


def test_a_holder_is_warned_once_of_each_last_day(rivals, letters, held, browser_of):
    assert letters() == news(browser_of("north")) == {}
    held.update(valid_until=day(30))
    warned = letters()
    assert warned.keys() == {"north", "north_colleague"}
    assert sum(line.endswith(str(day(30))) for line in warned["north"].lines) == 2
    assert letters() == {}
    assert news(browser_of("north")) == {"Lapsing within 30 days": ["GSM TX", "GSM RX"]}
    assert news(browser_of("south")) == {}
    renew_assignments(rivals.planner, list(held), day(29))
    assert letters().keys() == warned.keys()


def test_reviewers_hear_of_a_lapse_that_has_no_holder_to_tell(letters, held):
    held.update(organisation=None, valid_until=day(-1))
    told = letters()
    assert told.keys() == {"reviewer", "administrator"}
    assert told["reviewer"]["Subject"] == "EMCSite: Assignments have lapsed"


def test_a_copied_date_is_shown_to_planners_and_mailed_to_nobody(letters, held, browser_of):
    held.update(lapses_at_term=False, valid_until=day(-1))
    assert letters() == {}
    assert list(news(browser_of("planner")).values()) == [["GSM TX", "GSM RX"]]


def test_a_holder_is_told_why_its_assignment_was_ended(rivals, letters, held, browser_of):
    end_assignments(rivals.planner, [Assignment.objects.get(name="GSM TX")], "Fee unpaid")
    assert "> Fee unpaid" in letters()["north"].lines
    assert news(browser_of("north")) == {"Lately lapsed or ended": ["GSM TX"]}


def test_a_comment_reaches_the_others_who_take_part(rivals, letters, roof, browser_of):
    applications.submit(rivals.planner, roof)
    letters()
    add_comment(rivals.reviewer, roof, "Which filter?")
    told = letters()
    assert told.keys() == {"planner"}
    assert "> Which filter?" in told["planner"].lines
    assert news(browser_of("planner")) == {"Latest comments": [roof.title]}
    add_comment(rivals.planner, roof, "A cavity.")
    assert letters().keys() == {"reviewer"}


@pytest.mark.usefixtures("blank_pages")
def test_the_author_is_told_of_a_revocation(rivals, letters, roof, browser_of, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    applications.submit(rivals.planner, roof)
    letters()
    asked = Conclusion(run=roof.runs.get(), language="en", base_url="https://emc.test")
    request_conclusion(rivals.reviewer, asked)
    letters()
    revoke(rivals.reviewer, conclusion := Conclusion.objects.get(), "Wrong site")
    assert "> Wrong site" in letters()["planner"].lines
    assert news(browser_of("planner")) == {"Lately revoked": [str(conclusion)]}
