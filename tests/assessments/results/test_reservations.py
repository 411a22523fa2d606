"""Reservations stand wherever the verdict does, and decide the outcome by default."""

import json

import pytest
from django.utils import timezone

from assessments.actions import applications
from assessments.actions.jobs import runs
from assessments.conclusions.keys import signing_key
from assessments.conclusions.pdf.document import FirstPage, conclusion_pdf
from assessments.models import Issuer, Run
from assessments.packing import pack
from assessments.snapshots import stored_assessment, stored_result
from compute import ENGINE_VERSION
from core.jobs import queue
from emcsite.cli import main
from sites.actions.register import import_site_file
from tests.support.builders import receiver, site, transmitter
from tests.support.pdf.poppler import poppler, text_of

QUIET = site([transmitter("T", 437.125)], [receiver("R", 150)])
# The oscillator of a receiver on 150 MHz with an IF of 21.4 MHz cannot be on 160 MHz.
DOUBTED = site([transmitter("T", 437.125)], [receiver("R", 150, lo_mhz=160)])


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def issue(api_of, work, tmp_path):
    def issued(run, **terms):
        api = api_of("reviewer")
        asked = api.post(f"/api/v1/assessments/{run.pk}/conclusion/", terms).json()
        work()
        path = tmp_path / f"{asked['id']}.pdf"
        path.write_bytes(api.get(f"{asked['url']}pdf/").content)
        return api.get(asked["url"]).json(), first_page(path)

    return issued


def first_page(path):
    return " ".join(poppler("pdftotext", path, "-l", "1", "-").split())


def made_up(count, text="Doubt"):
    return [
        {"code": "made_up", "text": f"{text} number {n}.", "values": {"receivers": [f"R{n}"]}}
        for n in range(count)
    ]


def written(run, path, page=None, **changes):
    page = page or FirstPage(Issuer(), "en", timezone.now(), "positive")
    result = {**stored_result(run), **changes}
    path.write_bytes(conclusion_pdf(stored_assessment(run), result, page, signing_key()))
    return path


def test_a_reservation_is_shown_with_the_verdict(assessed, browser_of, api_of):
    run, browser = assessed(DOUBTED), browser_of("reviewer")
    [reservation] = stored_result(run)["reservations"]
    resource = api_of("viewer").get(f"/api/v1/assessments/{run.pk}/").json()
    assert (resource["verdict"], resource["reservations"]) == ("compatible", [reservation])
    page = browser.get(run.get_absolute_url())
    assert page.context["headline"].reservations == [reservation["text"]]
    assert not any("oscillator" in line for line in page.context["headline"].remarks)
    assert "Reservations: 1" in page.text
    assert "every check" not in page.text
    assert "Reservations: 1" in browser.get("/assessments/").text
    form = browser.get(f"/assessments/{run.pk}/conclusion/").context["form"]
    assert form["outcome"].value() == "field_tests"


def test_the_outcome_is_field_tests_unless_the_issuer_chooses_otherwise(assessed, issue):
    run = assessed(DOUBTED)
    for terms, outcome in (({}, "field_tests"), ({"outcome": "positive"}, "positive")):
        conclusion, page = issue(run, **terms)
        assert (conclusion["outcome"], len(conclusion["reservations"])) == (outcome, 1)
        assert "Reservations: 1" in page
        assert "oscillator" in page
        assert "from an uploaded file" in page


def test_a_registered_site_without_reservations_gets_a_plain_positive(users, work, issue):
    run = runs.assess_site(users.planner, import_site_file(users.planner, QUIET), "gost")
    work()
    conclusion, page = issue(run)
    assert (conclusion["outcome"], conclusion["reservations"]) == ("positive", [])
    assert "Reservations" not in page
    assert "The data come from the register." in page


def test_the_command_prints_them_and_keeps_its_exit_code(db, tmp_path, capsys):
    (source := tmp_path / "site.json").write_text(json.dumps(DOUBTED))
    assert main(["assess", str(source), "--method", "gost", "--pdf", str(tmp_path / "c.pdf")]) == 0
    _title, verdict, count, line, *_ = capsys.readouterr().out.splitlines()
    assert verdict.startswith("Verdict: compatible.")
    assert (count, "oscillator" in line) == ("Reservations: 1", True)
    assert "Positive, subject to field tests" in first_page(tmp_path / "c.pdf")


def test_a_further_check_over_its_limit_is_not_called_a_pass(users, work, issue):
    # −100 dBc/Hz of 10 dBW, in 10 kHz and through 50 dB, is −100 dBW: 40 dB over the sensitivity.
    noise = [{"offset_mhz": 1, "dbc_per_hz": -100}]
    noisy = site([transmitter("T", 437.125, noise_floor=noise)], [receiver("R", 150)])
    run = runs.start_run(users.planner, noisy, "gost", {"extended": True})
    work()
    conclusion, page = issue(run)
    assert conclusion["outcome"] == "field_tests"
    assert "a further check is over its limit" in page
    assert "every check" not in page


@pytest.mark.slow
def test_many_are_cut_with_an_exact_count_and_all_follow(assessed, tmp_path):
    issuer = Issuer(name="Office " * 28, address="Street " * 28)
    long = {"applicant": "Applicant " * 20, "reason": "Why " * 250, "conditions": "If " * 600}
    page = FirstPage(issuer, "en", timezone.now(), "field_tests", **long)
    many = made_up(60, "A doubt that takes some room to state, " * 4)
    planned = [
        transmitter(f"{n} {'long name ' * 7}TX", 437 + n, antenna="A", status="planned")
        for n in range(12)
    ]
    run = assessed(site(planned, [receiver("R", 150)], isolation_db=150))
    path = written(run, tmp_path / "c.pdf", page, reservations=many)
    text = first_page(path)
    shown = text.count(" number ")
    assert shown >= 3
    assert "Reservations: 60" in text
    assert f"Not shown here: {60 - shown} more." in text
    whole = text_of(path)
    assert all(f"number {n}." in whole for n in range(60))


@pytest.fixture
def by_two_methods(users, roof, work):
    proposal = roof.proposals.get()
    proposal.frequency_mhz = 151.0
    applications.save_proposal(users.planner, proposal)
    roof.methods = ["gost", "group"]
    applications.submit(users.planner, applications.save_application(users.planner, roof))
    work()
    return roof


def test_another_methods_result_counts_as_well(by_two_methods, api_of):
    address = f"/api/v1/assessments/{by_two_methods.runs.get(method='group').pk}/conclusion/"
    Run.objects.update(reservations=[])
    Run.objects.filter(method="gost").update(reservations=made_up(1))
    asked = api_of("reviewer").post(address, {}).json()
    assert (asked["outcome"], asked["reservations"][0]["method"]) == ("field_tests", "gost")
    Run.objects.filter(method="gost").update(engine="1.0", reservations=None)
    assert api_of("reviewer").post(address, {"outcome": "positive"}).status_code == 409


@pytest.mark.usefixtures("blank_pages")
@pytest.mark.parametrize(
    ("changes", "exit_code", "words"),
    [
        ({"engine": "1.0", "notes": made_up(2)}, 0, "Result: repeats"),
        ({"engine": "1.0", "reservations": []}, 0, "New reservation: "),
        ({"engine": "1.0", "verdict": "incomplete"}, 0, "Verdict: was incomplete"),
        ({"reservations": []}, 1, "NOT verified"),
        ({"engine": "99.0", "verdict": "incomplete"}, 1, "NOT verified"),
    ],
)
def test_only_an_earlier_engines_result_may_differ(
    assessed, tmp_path, capsys, changes, exit_code, words
):
    path = written(assessed(DOUBTED), tmp_path / "c.pdf", **changes)
    assert main(["verify", str(path)]) == exit_code
    assert words in capsys.readouterr().out


def test_a_conclusion_is_listed_for_recall_until_it_is_revoked(assessed, issue, work, browser_of):
    run, browser = assessed(DOUBTED), browser_of("administrator")
    conclusion, _page = issue(run)
    earlier = {**stored_result(run), "engine": "1.0"}
    del earlier["reservations"]
    run.store(engine="1.0", reservations=None, result=pack(earlier), finished=timezone.now())
    assert "still to be computed again: 1." in browser.get("/conclusions/recalls/").text
    work()
    page = browser.get("/conclusions/recalls/").text
    assert ("Conclusion No. 1" in page, "oscillator" in page) == (True, True)
    browser.post(f"/conclusions/{conclusion['id']}/revoke/", {"reason": "A doubtful oscillator"})
    assert "No conclusion in force would differ." in browser.get("/conclusions/recalls/").text


def test_a_half_done_run_keeps_no_part_of_the_earlier_engine(users, work):
    many = site([transmitter("T", 437.125)], [receiver(f"R{n}", 150 + n) for n in range(20)])
    run = runs.start_run(users.planner, many, "gost")
    queue.tasks_of("run", run.pk).filter(part=0).delete()
    run.parts.create(number=0, receivers=pack([{"id": "left by the earlier engine"}]))
    run.store(engine="1.0", steps_done=16)
    work()
    run.refresh_from_db()
    assert (run.state, run.engine, run.steps_done) == ("done", ENGINE_VERSION, 20)
