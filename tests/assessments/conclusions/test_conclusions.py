import io
import json
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image
from pyhanko.pdf_utils.generic import TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from assessments.actions import applications, conclusions
from assessments.actions.issuer import save_issuer
from assessments.conclusions.keys import SigningError, signing_key
from assessments.conclusions.pdf.document import FirstPage, conclusion_pdf
from assessments.conclusions.signature import attachments
from assessments.models import Conclusion, Issuer
from assessments.snapshots import stored_assessment, stored_result
from benchmarks.synthetic import synthetic_site
from core.errors import ConflictError
from core.jobs import queue
from core.jobs.handlers import HANDLERS
from core.records.actions import save_record
from emcsite.cli import main
from tests.support.builders import example, receiver, site, transmitter
from tests.support.certificates import local_server, time_stamp_responder, write_pkcs12
from tests.support.pdf.poppler import is_validly_signed, poppler, text_of

QUIET = site([transmitter("Secret TX", 437.125)], [receiver("R", 150)])


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def issue(users, work, tmp_path):
    def issued(run, user=users.reviewer, **terms):
        conclusion = Conclusion(
            run=run, base_url="https://emc.example.org", **{"language": "en", **terms}
        )
        conclusions.request_conclusion(user, conclusion)
        work()
        conclusion = Conclusion.objects.get(pk=conclusion.pk)
        conclusion.path = tmp_path / f"{conclusion.pk}.pdf"
        conclusion.path.write_bytes(conclusion.pdf or b"")
        return conclusion

    return issued


def verifies(path):
    return main(["verify", str(path)]) == 0


def verified_status(client, content):
    page = client.post("/verify/", {"file": SimpleUploadedFile("c.pdf", content)})
    return page.context["verification"].status


def use_key(settings, path, **kind):
    settings.SIGNING_KEY_FILE, settings.SIGNING_KEY_PASSWORD = write_pkcs12(path, **kind), "secret"


def test_a_conclusion_has_its_first_page_body_and_evidence(users, assessed, issue):
    Image.new("RGB", (90, 40), "navy").save(logo := io.BytesIO(), "JPEG")
    issuer = Issuer(pk=1, name="Spectrum office", number_prefix="EMC-")
    save_issuer(users.administrator, issuer, logo.getvalue())
    run = assessed(example("roof"))
    conclusion = issue(
        run, outcome="field_tests", reason="Filters are on order.", applicant="Pagers Ltd"
    )
    assert is_validly_signed(conclusion.path)
    assert verifies(conclusion.path)
    first_page = " ".join(poppler("pdftotext", conclusion.path, "-l", "1", "-").split())
    for words in (
        *("Spectrum office", "No. EMC-1", "Pagers Ltd", "Paging TX: 165.050 MHz", "GOST R 55898"),
        *("Positive, subject to field tests", "Incompatible", "Filters are on order."),
        *("self-signed", f"/verify/{conclusion.token}/"),
    ):
        assert words in first_page
    assert "(table 10.1): 3" in text_of(conclusion.path)
    assert "A4" in poppler("pdfinfo", conclusion.path)
    assert 'part="3"' in poppler("pdfinfo", conclusion.path, "-meta")
    files = attachments(bytes(conclusion.pdf))
    assert json.loads(files["site.json"]) == example("roof")
    assert json.loads(files["result.json"]) == stored_result(run)


@pytest.mark.slow
def test_a_conclusion_by_the_course_has_service_areas_and_watts(assessed, issue):
    text = " ".join(text_of(issue(assessed(example("course-example"), "course")).path).split())
    for words in ("Service areas", "27.20", "A service area is where", "The same, W", "1.25×10"):
        assert words in text


def test_any_change_to_the_file_fails(assessed, issue, client, tmp_path):
    good = bytes(issue(assessed(QUIET)).pdf)
    editor = IncrementalPdfFileWriter(io.BytesIO(good))
    editor.root["/Lang"] = TextStringObject("de")
    editor.update_root()
    editor.write(appended := io.BytesIO())
    in_padding = good.rindex(b"0000000000>")
    flipped = [
        good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]
        for at in (*range(200, len(good), len(good) // 12), in_padding, good.rindex(b"EMCSite") + 9)
    ]
    assert verified_status(client, good) == "valid"
    for bad in (*flipped, appended.getvalue(), good + b"\n"):
        (tmp_path / "bad.pdf").write_bytes(bad)
        assert not verifies(tmp_path / "bad.pdf")
        assert verified_status(client, bad) == "altered"
    assert verified_status(client, b"%PDF-1.7 something else") == "unknown"


@pytest.mark.usefixtures("blank_pages")
def test_a_strangers_key_and_a_result_that_does_not_repeat_fail(
    assessed, settings, tmp_path, capsys
):
    run, page = assessed(example("roof")), FirstPage(Issuer(), "en", timezone.now(), "positive")
    forged = {**stored_result(run), "application_verdict": "compatible"}
    (tmp_path / "c.pdf").write_bytes(
        conclusion_pdf(stored_assessment(run), forged, page, signing_key())
    )
    assert not verifies(tmp_path / "c.pdf")
    assert "application_verdict was compatible" in capsys.readouterr().out
    settings.DATA_DIR = tmp_path / "another instance"
    assert not verifies(tmp_path / "c.pdf")
    assert "NOT trusted" in capsys.readouterr().out


@pytest.mark.slow
def test_old_conclusions_verify_after_the_key_is_changed(assessed, issue, settings, tmp_path):
    run, issued = assessed(QUIET), []
    for kind in ("rsa", "ecdsa"):
        use_key(settings, tmp_path / "key.p12", kind=kind)
        issued.append(issue(run))
    for conclusion in issued:
        assert is_validly_signed(conclusion.path)
        assert verifies(conclusion.path)
        assert "self-signed" not in text_of(conclusion.path)


def test_a_bad_key_stops_issuing_with_its_cause(assessed, issue, settings, tmp_path):
    run = assessed(QUIET)
    use_key(settings, tmp_path / "key.p12", days=-1)
    with pytest.raises(SigningError, match="expired on"):
        issue(run)
    settings.SIGNING_KEY_PASSWORD = "wrong"
    with pytest.raises(SigningError, match="password is wrong"):
        issue(run)
    assert not Conclusion.objects.exists()


@pytest.mark.usefixtures("blank_pages")
def test_a_time_stamp_is_embedded_and_its_failure_uses_no_number(assessed, issue, settings, capsys):
    run = assessed(QUIET)
    with local_server(lambda body: (500, {}, b"")) as (settings.TIME_STAMP_URL, _):
        failed = issue(run)
    assert (failed.state, failed.number, "time stamp" in failed.error) == ("failed", "", True)
    with time_stamp_responder() as (settings.TIME_STAMP_URL, _):
        stamped = issue(run)
    assert (stamped.number, is_validly_signed(stamped.path), verifies(stamped.path)) == (
        "1",
        True,
        True,
    )
    assert "with a time stamp" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"outcome": "positive", "reason": "Trust me"}, "outcome"),
        ({"outcome": "limited_term", "valid_until": date(2999, 1, 1), "reason": "x"}, "outcome"),
        ({"outcome": "field_tests", "reason": " "}, "reason"),
        ({"outcome": "special_conditions", "reason": "Because"}, "conditions"),
        ({"outcome": "negative", "valid_until": date(2001, 1, 1)}, "valid_until"),
    ],
)
@pytest.mark.parametrize("source", [transmitter("T", 150), transmitter("T", 437, mask=None)])
def test_a_run_that_fails_or_is_incomplete_limits_the_outcome(
    assessed, issue, source, terms, field
):
    with pytest.raises(ValidationError) as refusal:
        issue(assessed(site([source], [receiver("R", 150)])), **terms)
    assert list(refusal.value.message_dict) == [field]


def test_no_conclusion_rests_on_a_draft_or_an_outdated_run(users, roof, work, issue):
    [run] = applications.assess_application(users.planner, roof)
    work()
    with pytest.raises(ConflictError, match="Submit"):
        issue(run)
    applications.submit(users.planner, roof)
    antenna = roof.site.antenna_set.first()
    antenna.h_m += 1
    save_record(users.planner, antenna)
    with pytest.raises(ConflictError, match="has changed"):
        issue(run)


@pytest.mark.slow
def test_the_kinder_of_two_methods_does_not_pass_an_application(users, roof, work, issue):
    roof.methods = ["gost", "group"]
    applications.submit(users.planner, applications.save_application(users.planner, roof))
    work()
    kinder = roof.runs.get(method="group")
    assert kinder.application_verdict == "compatible"
    with pytest.raises(ValidationError, match="not compatible"):
        issue(kinder, outcome="positive")
    applications.decide(users.reviewer, roof, "reject", "It blocks two receivers")
    with pytest.raises(ValidationError, match="rejected"):
        issue(kinder, outcome="field_tests", reason="Perhaps")
    text = text_of(issue(kinder).path)
    assert "Outcome Negative" in text
    assert "GOST R 55898-2013: ✕ Incompatible" in text.replace("\xa0", " ")


def test_a_planner_gets_only_a_watermarked_draft(users, assessed, issue, browser_of):
    run = assessed(QUIET)
    with pytest.raises(PermissionDenied):
        issue(run, users.planner)
    draft = issue(run, users.planner, is_draft=True)
    assert (draft.state, draft.serial, verifies(draft.path)) == ("draft", None, False)
    assert "does not contain any signatures" in poppler("pdfsig", draft.path)
    assert "DRAFT" in poppler("pdftotext", draft.path, "-raw", "-f", "2", "-").replace("\n", "")
    assert browser_of("reviewer").get(f"/conclusions/{draft.pk}/pdf/").status_code == 404


@pytest.mark.usefixtures("blank_pages")
def test_two_conclusions_prepared_at_once_do_not_share_a_number(users, assessed, work, issue):
    run = assessed(QUIET)
    conclusions.request_conclusion(users.reviewer, Conclusion(run=run, language="en"))
    slow = queue.claim("w", "lease")
    prepared = HANDLERS["conclusion"].perform(slow)
    queue.release(slow)
    assert issue(run).serial == prepared.serial == 1
    HANDLERS["conclusion"].complete(slow, prepared)
    work()
    assert list(Conclusion.objects.values_list("serial", flat=True)) == [1, 2]


@pytest.mark.usefixtures("blank_pages")
def test_the_public_page_follows_the_register_and_shows_no_technical_data(
    users, assessed, issue, client, browser_of
):
    run, today = assessed(QUIET), timezone.localdate()
    first = issue(run, outcome="limited_term", valid_until=today)

    def status(conclusion):
        page = client.get(f"/verify/{conclusion.token}/")
        assert not any(secret in page.text for secret in ("Secret TX", "437.125", "Test site"))
        return page.context["verification"].status

    assert status(first) == "valid"
    Conclusion.objects.update(valid_until=today - timedelta(days=1))
    assert status(first) == "expired"
    second = issue(run, supersedes=first, superseding_reason="A longer term")
    assert (status(first), status(second)) == ("revoked", "valid")
    reviewer = browser_of("reviewer")
    reviewer.post(
        f"/conclusions/{second.pk}/signatures/", {"file": SimpleUploadedFile("a.p7s", b"CMS")}
    )
    assert "not verified here" in reviewer.get(second.get_absolute_url()).text
    reviewer.post(f"/conclusions/{second.pk}/revoke/", {"reason": "Issued in error"})
    assert (status(second), verifies(second.path)) == ("revoked", False)
    assert reviewer.get(f"/conclusions/{second.pk}/pdf/").content == second.path.read_bytes()


def test_the_public_page_is_rate_limited(db, client):
    statuses = [client.get(f"/verify/{number:032}/").status_code for number in range(31)]
    assert statuses == [200] * 30 + [429]


def test_markup_prints_as_text_and_fetches_nothing(users, assessed, issue):
    with local_server(lambda body: (200, {}, b"")) as (address, seen):
        markup = f'<img src="{address}/x">'
        save_issuer(users.administrator, Issuer(pk=1, name=markup))
        run = assessed(site([transmitter(markup, 150)], [receiver("R", 150)]) | {"name": markup})
        conclusion = issue(run, applicant=markup, conditions=f"<style>@import '{address}';</style>")
    assert seen == []
    assert text_of(conclusion.path).count("<img") >= 5
    assert "<style>@import" in text_of(conclusion.path)


@pytest.mark.slow
def test_long_lists_are_cut_with_an_exact_count(assessed, issue):
    run = assessed(synthetic_site("vhf", 47))
    text = text_of(issue(run).path).replace("\u202f", " ")
    assert "Not shown here: 7 more." in text
    groups = f"{stored_result(run)['incompatible_groups']:,}".replace(",", " ")
    assert f"(table 10.1): {groups}" in text
