"""The outcome that is offered must be one that a reviewer could sign unread."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from assessments.actions import applications
from assessments.conclusions.outcomes import RETURN, outcomes_for
from assessments.conclusions.pdf import document
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.competing import CLEAR_MHZ, concluded, ordered, registered_site, submitted


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


def pair(frequency_mhz=437.125, isolation_db=90, **changes):
    sender = transmitter("T", frequency_mhz, status="planned", **changes)
    return site([sender], [receiver("R", 150)], isolation_db)


def test_a_gap_that_the_estimate_passes_over_asks_for_field_tests():
    result = result_of(pair(spurious_attenuation_db=None, frequency_mhz=75, isolation_db=130))
    assert result["application_verdict"] == "incomplete"
    assert outcomes_for([result], can_return=True).default == "field_tests"


def test_an_unknown_power_sends_an_application_back():
    result = result_of(pair(power_dbw=None, unknown=["power_dbw"]))
    outcomes = outcomes_for([result], can_return=True)
    assert outcomes.default == RETURN
    assert "positive" not in outcomes.allowed


def test_an_incompatible_estimate_beside_a_pass_makes_it_negative():
    passing, failing = result_of(pair()), result_of(pair(150, 50), "field")
    assert outcomes_for([passing]).default == "positive"
    assert outcomes_for([passing], failing).default == "negative"


def test_the_reviewer_is_offered_the_return_with_what_is_wanted(users, browser_of):
    application = submitted(
        users.planner, registered_site(users), "transmitter", CLEAR_MHZ, power_dbw=None
    )
    page = browser_of("reviewer").get(reverse("application-decide", args=[application.pk]))
    offered = page.context["decision"].initial
    assert offered["decision"] == "return"
    assert "New: Power" in offered["note"]
    with pytest.raises(ValidationError, match="Return the application"):
        ordered(users, application)


def test_a_negative_conclusion_prints_the_reason_for_the_rejection(users, blank_pages, monkeypatch):
    pages, render = [], document._render
    monkeypatch.setattr(document, "_render", lambda html, e: pages.append(html) or render(html, e))
    application = submitted(users.planner, registered_site(users), "transmitter", CLEAR_MHZ)
    applications.decide(users.reviewer, application, "reject", "The mast is full.")
    assert concluded(users, application).outcome == "negative"
    assert "The mast is full." in pages[-1]
