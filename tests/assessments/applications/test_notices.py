from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.jobs import runs
from assessments.models import Application, Run
from core.errors import ConflictError
from core.mail.models import Letter
from tests.support.builders import receiver, site, transmitter


def test_reviewers_hear_of_a_submission_and_the_author_of_the_decision(mailbox, users, roof, work):
    applications.submit(users.planner, roof)
    work()
    told = sorted(address for letter in mailbox.take() for address in letter.recipients)
    assert told == ["administrator@example.org", "reviewer@example.org"]
    applications.decide(users.reviewer, roof, "return", "Lower the power.\nThen apply again.")
    with pytest.raises(ConflictError):
        applications.decide(users.reviewer, roof, "reject", "Too late.")
    work()
    [letter] = mailbox.take()
    assert letter.recipients == ["planner@example.org"]
    assert letter["Subject"].endswith("is returned for changes")
    assert letter.lines[-4:] == [
        "> Lower the power.",
        "> Then apply again.",
        "",
        f"http://emc.example.org/applications/{roof.pk}/",
    ]


def test_a_title_stays_text(mailbox, users, roof, work):
    title = "<b>&\r\nBcc: spy@example.org \u202e =?utf-8?b?4oCu?="
    Application.objects.update(title=title, state="submitted")
    applications.decide(users.reviewer, roof, "reject", "No\u202e")
    work()
    [letter] = mailbox.take()
    assert (letter.recipients, letter["Bcc"]) == (["planner@example.org"], None)
    assert letter.get_content_type() == "text/plain"
    for text in (letter["Subject"], letter.get_content()):
        assert "<b>& Bcc: spy@example.org [U+202E]" in text
        assert "\u202e" not in text


@pytest.mark.parametrize(
    ("age_s", "state", "endings"),
    [
        (0, "done", []),
        (61, "done", ["finished"]),
        (61, "failed", ["failed"]),
        (61, "cancelled", []),
    ],
)
def test_only_a_long_run_is_mailed(mailbox, users, work, age_s, state, endings):
    run = runs.start_run(users.planner, site([transmitter("T", 150)], [receiver("R", 160)]), "gost")
    run.store(created=timezone.now() - timedelta(seconds=age_s))
    if state != Run.State.DONE:
        runs.end(run, state)
    work()
    assert [letter["Subject"].split()[-1] for letter in mailbox.take()] == endings


def test_without_mail_nothing_is_queued(mailbox, settings, users, roof):
    settings.SENDS_MAIL = False
    applications.submit(users.planner, roof)
    assert (roof.state, Letter.objects.count()) == ("submitted", 0)
