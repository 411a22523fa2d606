"""A form takes effect once, and its repeat gets the first answer."""

import json
import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client

from assessments.models import Comment, Conclusion, Run
from core.accounts.models import FormReceipt, Token
from core.web.repeats.submissions import Submission
from sites.models import Antenna, PendingImport, Site
from tests.support.builders import example, receiver, site, transmitter

pytestmark = pytest.mark.usefixtures("blank_pages")

QUIET = site([transmitter("T", 437.125)], [receiver("R", 150)])
TOKENS, NEW_TOKEN = "/account/tokens/", {"name": "Registry", "days": 30}
ALREADY_SENT = "This form had already been sent"


def shown(browser, address):
    """The hidden field of a page that has just been opened."""
    name = "csrfmiddlewaretoken"
    return {name: re.search(rf'name="{name}" value="(\w+)"', browser.get(address).text)[1]}


def secret_in(page):
    return re.search(r"emc_[\w-]{40,}", page.text)[0]


def let_pass(**time):
    FormReceipt.objects.update(at=F("at") - timedelta(**time))


@pytest.fixture
def browser(users):
    client = Client(enforce_csrf_checks=True)
    client.force_login(users.reviewer)
    return client


@pytest.fixture
def comment(browser, roof, users):
    browser.force_login(users.planner)

    def send(page, text):
        return browser.post(f"/applications/{roof.pk}/comment/", page | {"text": text})

    return send


def test_a_site_is_saved_once_and_both_clicks_land_on_it(browser):
    form = shown(browser, "/sites/new/") | {"name": "Hill"}
    first, second = (browser.post("/sites/new/", form) for _ in range(2))
    assert first["Location"] == second["Location"] == Site.objects.get().get_absolute_url()
    assert ALREADY_SENT not in browser.get(second["Location"]).text


def test_a_late_repeat_says_that_nothing_was_done(browser):
    form = shown(browser, "/sites/new/") | {"name": "Hill"}
    browser.post("/sites/new/", form)
    let_pass(minutes=2)
    assert ALREADY_SENT in browser.post("/sites/new/", form, follow=True).text
    assert Site.objects.count() == 1


def test_a_conclusion_takes_one_number_though_it_is_issued_between_clicks(browser, assessed, work):
    address = f"/assessments/{assessed(QUIET).pk}/conclusion/"
    form = shown(browser, address) | {"language": "en", "outcome": "field_tests"}
    first = browser.post(address, form)
    work()
    assert browser.post(address, form)["Location"] == first["Location"]
    assert Conclusion.objects.get().serial == 1


def test_a_repeated_api_request_joins_the_conclusion_being_prepared(api_of, assessed):
    api, address = api_of("reviewer"), f"/api/v1/assessments/{assessed(QUIET).pk}/conclusion/"
    first, second, other = (api.post(address, {"language": code}) for code in ("en", "en", "uk"))
    assert (second.status_code, second.json()) == (202, first.json())
    assert [first.json()["id"], other.json()["id"]] == sorted(
        Conclusion.objects.values_list("pk", flat=True)
    )


def test_both_clicks_show_the_one_token_and_the_database_does_not(browser):
    form = shown(browser, TOKENS) | NEW_TOKEN
    first, second = (browser.post(TOKENS, form) for _ in range(2))
    assert (secret_in(second), Token.objects.count()) == (secret_in(first), 1)
    assert "no-store" in second["Cache-Control"]
    assert secret_in(first) not in str(list(FormReceipt.objects.values()))
    assert secret_in(first) not in browser.get(TOKENS).text


def test_another_user_never_gets_the_answer(browser_of):
    mine, theirs = (browser_of(name).post(TOKENS, NEW_TOKEN) for name in ("planner", "colleague"))
    assert secret_in(mine) != secret_in(theirs)


def test_a_form_changed_after_back_or_opened_anew_takes_effect(browser, comment):
    page = shown(browser, "/")
    for text in ("Yes", "Yes", "No", "No", "Yes"):
        comment(page, text)
    comment(shown(browser, "/"), "Yes")
    texts = Comment.objects.order_by("pk").values_list("text", flat=True)
    assert list(texts) == ["Yes", "No", "Yes", "Yes"]


def test_each_form_of_one_page_takes_effect(browser, comment, roof):
    page = shown(browser, roof.get_absolute_url())
    comment(page, "Assessing")
    for _ in range(2):
        browser.post(f"/applications/{roof.pk}/assess/", page)
    assert (Comment.objects.count(), Run.objects.count()) == (1, 1)


def test_a_refused_form_can_be_sent_again_unchanged(browser, assessed, api_of, work):
    asked = api_of("reviewer").post(f"/api/v1/assessments/{assessed(QUIET).pk}/conclusion/")
    address = f"/conclusions/{asked.json()['id']}/revoke/"
    form = shown(browser, address) | {"reason": "Issued in error"}
    assert "Only a conclusion in force" in browser.post(address, form).text
    work()
    assert browser.post(address, form).status_code == 302
    assert Conclusion.objects.get().state == "revoked"


def test_an_upload_is_told_by_its_content(browser):
    page = shown(browser, "/")

    def upload(frequency_mhz):
        table = f"Name,Tx frequency MHz,Power W\nPager,{frequency_mhz},25\n".encode()
        sent = page | {"tables": SimpleUploadedFile("roof.csv", table)}
        return browser.post("/start/site/", sent)["Location"]

    assert upload(150) == upload(150) != upload(160)
    assert PendingImport.objects.count() == 2


def test_an_uploaded_site_file_is_still_read_whole(browser):
    page, content = shown(browser, "/"), json.dumps(example("roof")).encode()
    for _ in range(2):
        sent = page | {"tables": SimpleUploadedFile("roof.json", content)}
        assert browser.post("/start/site/", sent)["Location"] == f"/sites/{Site.objects.get().pk}/"


def test_a_value_sent_twice_from_the_sites_table_is_no_conflict(browser, roof):
    antenna = Antenna.objects.first()
    header = {"X-CSRFToken": shown(browser, "/")["csrfmiddlewaretoken"]}
    values = {"h_m": "41", "seen_revision": antenna.revision}
    address = f"/antennas/{antenna.pk}/values/"
    first, second = (browser.post(address, values, headers=header) for _ in range(2))
    assert (second.status_code, second.json()) == (200, first.json())
    assert "undo" in second.json()


def test_a_script_may_repeat_itself_later_or_after_a_change(browser_of, api_of):
    script = browser_of("viewer")

    def tokens_after_post():
        script.post(TOKENS, NEW_TOKEN)
        return Token.objects.filter(name="Registry").count()

    assert [tokens_after_post(), tokens_after_post()] == [1, 1]
    let_pass(seconds=11)
    assert tokens_after_post() == 2
    api_of("planner").post("/api/v1/sites/", {"name": "Hill"})
    assert tokens_after_post() == 3


def test_a_twin_that_is_already_in_its_view_is_stopped_at_its_write(browser, monkeypatch):
    form = shown(browser, TOKENS) | NEW_TOKEN
    first, look = browser.post(TOKENS, form), Submission.earlier_receipt

    def too_early(_submission):
        monkeypatch.setattr(Submission, "earlier_receipt", look)

    monkeypatch.setattr(Submission, "earlier_receipt", too_early)
    assert secret_in(browser.post(TOKENS, form)) == secret_in(first)
    assert Token.objects.count() == 1


def test_a_form_whose_answer_was_lost_in_a_crash_is_not_done_again(browser, settings):
    form = shown(browser, TOKENS) | NEW_TOKEN
    browser.post(TOKENS, form)
    FormReceipt.objects.update(encrypted_answer=None)
    settings.WRITE_WAIT_S = 0.01
    again = browser.post(TOKENS, form)
    assert (again.status_code, ALREADY_SENT in again.text, Token.objects.count()) == (409, True, 1)


def test_old_receipts_are_deleted(browser, browser_of):
    browser.post(TOKENS, shown(browser, TOKENS) | NEW_TOKEN)
    let_pass(minutes=11)
    browser_of("viewer").post(TOKENS, NEW_TOKEN)
    assert FormReceipt.objects.count() == 1


def test_an_answer_with_a_new_session_is_not_kept(browser):
    form = shown(browser, "/account/password/") | {"old_password": "tower-and-roof-1"}
    form |= dict.fromkeys(("new_password1", "new_password2"), "mast-and-feeder-2")
    assert browser.post("/account/password/", form)["Location"] == "/"
    assert not FormReceipt.objects.exists()
