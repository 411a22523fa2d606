"""The rejection that a planned radio's unlisted filters need is a condition of its conclusion."""

import json

import pytest

from emcsite.cli import main
from tests.support.filter_sites import BLOCKED, PLANNED, pair
from tests.support.pdf.poppler import text_of

ASKED = "The transmit filters of T must reject at least 20 dB at 160 MHz"


@pytest.mark.slow
def test_the_pages_the_pdf_and_the_api_state_it(
    assessed, api_of, browser_of, work, settings, tmp_path
):
    settings.DATA_DIR = tmp_path / "data"
    run, api, browser = assessed(pair(PLANNED)), api_of("reviewer"), browser_of("reviewer")
    ordered = api.post(f"/api/v1/assessments/{run.pk}/conclusion/", {"language": "en"}).json()
    work()
    issued = api.get(f"/api/v1/conclusions/{ordered['id']}/").json()
    assert (run.verdict, issued["outcome"]) == ("compatible", "field_tests")
    assert [one["text"][: len(ASKED)] for one in issued["filter_conditions"]] == [ASKED]
    for address in (run.get_absolute_url(), f"/conclusions/{issued['id']}/"):
        assert ASKED in browser.get(address).content.decode()
    pdf = tmp_path / "conclusion.pdf"
    pdf.write_bytes(api.get(f"/api/v1/conclusions/{issued['id']}/pdf/").getvalue())
    assert ASKED in " ".join(text_of(pdf).split())


@pytest.mark.parametrize(
    ("document", "said"),
    [
        (pair(PLANNED), ASKED),
        (
            pair(victim=BLOCKED | {"unknown": ["filters"]}),
            "The failure of R rests on filters that nobody has listed",
        ),
    ],
)
def test_the_command_and_the_results_page_speak_of_filters(
    document, said, assessed, browser_of, tmp_path, capsys
):
    (path := tmp_path / "site.json").write_text(json.dumps(document))
    main(["assess", str(path), "--method", "gost"])
    assert capsys.readouterr().out.count(said) == 1
    assert said in browser_of("planner").get(assessed(document).get_absolute_url()).content.decode()
