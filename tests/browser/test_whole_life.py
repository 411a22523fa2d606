"""One station from its application to its end, with an operator and the authority at the pages."""

from datetime import date, timedelta

import pytest

from tests.browser.conftest import PASSWORD, Planner
from tests.support.pdf.poppler import is_validly_signed, text_of

COLLINEAR, LAND_MOBILE = "Omnidirectional collinear (typical)", "Analogue land mobile (typical)"


def fill(person, part, **values):
    person.fill(**{f"{part}-{name}": value for name, value in values.items()})


def register_tower(authority):
    authority.open("/sites/")
    authority.click("New site")
    authority.fill(name="Water tower")
    authority.click("Save")
    authority.click("+ Station")
    authority.fill(name="Dispatch")
    authority.page.get_by_label("Receives only").check()
    fill(authority, "channel-0", receive_mhz="150.2")
    fill(authority, "antenna", card=COLLINEAR, x_m="0", y_m="0", h_m="42")
    fill(authority, "receiver", card=LAND_MOBILE)
    authority.click("Save")


def admit_operator(authority, name):
    """An applicant of a new organisation, signed in at a window of its own."""
    authority.open("/organisations/new/")
    authority.fill(name=name)
    authority.click("Save")
    authority.open("/users/new/")
    authority.fill(username=name, role="Applicant", organisation=name, new_password=PASSWORD)
    authority.click("Save")
    operator = Planner(authority.page.context.browser.new_page(locale="en"), authority.instance)
    operator.open("/")
    operator.fill(username=name, password=PASSWORD)
    operator.click("Sign in", role="button")
    return operator


def apply_for_station(operator, frequency_mhz):
    operator.open("/sites/1/apply/")
    operator.fill(title="Paging")
    operator.click("Save")
    operator.click("+ Station")
    operator.fill(name="Base station")
    operator.page.get_by_label("Transmits only").check()
    fill(operator, "channel-0", transmit_mhz=frequency_mhz)
    fill(operator, "antenna", card=COLLINEAR, x_m="3", y_m="0", h_m="20")
    fill(operator, "transmitter", card=LAND_MOBILE, power_dbw="10 W")
    operator.click("Save")


def ask_for_station(operator, link, **values):
    operator.open("/sites/1/")
    operator.click("Base station", role="link")
    operator.click(link)
    for label, value in values.items():
        operator.page.get_by_label(label.replace("_", " ")).first.fill(value)
    operator.click("Continue")


def grant(operator, authority, pdf):
    """The open draft is submitted and approved, and its author fetches the conclusion."""
    operator.click("Submit")
    operator.page.locator(".headline.compatible").first.wait_for()
    authority.page.goto(operator.page.url)
    authority.click("Decide")
    authority.click("Approve and issue")
    authority.sees("Download the PDF")
    operator.page.reload()
    assert is_validly_signed(operator.download("Download the PDF", pdf))
    return pdf


def verified(person, pdf):
    person.open("/verify/")
    person.page.set_input_files("[name=file]", pdf)
    person.click("Verify", role="button")
    return person.page.locator("#verification").inner_text()


@pytest.mark.slow
def test_a_station_is_applied_for_changed_renewed_and_ended(planner, tmp_path):
    register_tower(planner)
    operator = admit_operator(planner, "Courier")

    apply_for_station(operator, "163.5")
    first = grant(operator, planner, tmp_path / "first.pdf")
    assert "it is in force" in verified(operator, first)

    ask_for_station(operator, "Apply to change", Frequency="164.25")
    operator.inspect("application-to-change")
    changed = grant(operator, planner, tmp_path / "changed.pdf")
    assert "163.5" in text_of(changed)
    assert "164.25" in text_of(changed)
    assert "Superseded" in verified(operator, first)
    assert "it is in force" in verified(operator, changed)

    last_day = str(date.today() + timedelta(days=400))
    ask_for_station(operator, "Apply to renew", New_last_day=last_day)
    renewed = grant(operator, planner, tmp_path / "renewed.pdf")
    assert last_day in text_of(renewed)
    assert "No term is set" not in text_of(renewed)
    assert "it is in force" in verified(operator, renewed)

    ask_for_station(operator, "Apply to end", Reason="The pagers are retired")
    ended = grant(operator, planner, tmp_path / "ended.pdf")
    assert "The pagers are retired" in text_of(ended)
    operator.click("Open the result")
    operator.sees("The application only ends assignments")
    assert "it is in force" in verified(operator, ended)
    assert "it is in force" not in verified(operator, changed)
    assert "No longer in force" in verified(operator, renewed)
    operator.inspect("verify-ended")

    operator.open("/assignments/2/")
    operator.sees("The pagers are retired")
    operator.inspect("assignment-ended")
    assert not operator.faults
