"""A conclusion is valid PDF/A whatever users put into it, and says so when it cannot be made."""

import io
import json
import sys

import pytest
from django.core import checks
from PIL import Image

from assessments.actions import conclusions
from assessments.actions.issuer import save_issuer
from assessments.conclusions.pdf.lettering import spelled_out
from assessments.conclusions.signature import attachments
from assessments.models import Conclusion, Issuer
from emcsite.cli import main
from tests.support.builders import ROOT, example, receiver, site, transmitter
from tests.support.pdf.poppler import is_validly_signed, poppler, text_of
from tests.support.pdf.verapdf import pdfa_verdicts

QUIET = site([transmitter("T", 437.125)], [receiver("R", 150)])
# Han, Thai, emoji in and out of the font, private use, unassigned, and one that only its regular
# weight has. Then Arabic, a combining accent, a soft hyphen and a joiner.
STRANGE = "塔 ก 📡 ⚡ ☎\ufe0f \ue123 \u0378 \U0001d5a0 برج и\u0306 a\xadb a\u200db"
LOGOS = [
    *(("PNG", mode) for mode in ("RGBA", "LA", "P", "1", "I;16")),
    *(("JPEG", mode) for mode in ("RGB", "CMYK", "L")),
]
ADVICE = "apt-get install libpangoft2-1.0-0 libharfbuzz-subset0"


@pytest.fixture(autouse=True)
def own_keys(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"


@pytest.fixture
def made(users, work, tmp_path):
    def conclusion_file(name, run, language="en", **terms):
        conclusion = Conclusion(
            run=run, base_url="https://emc.example.org", language=language, **terms
        )
        conclusions.request_conclusion(users.reviewer, conclusion)
        work()
        (path := tmp_path / name).write_bytes(Conclusion.objects.get(pk=conclusion.pk).pdf)
        return path

    return conclusion_file


def logo(file_format, mode):
    gradient = Image.linear_gradient("L").resize((90, 40))
    image = gradient.convert(mode)
    if "A" in mode:
        image.putalpha(gradient)
    image.save(written := io.BytesIO(), file_format)
    return written.getvalue()


def roof_in_han():
    """Two transmitters whose names differ only in a character that the font lacks."""
    document = example("roof")
    text = json.dumps({**document, "name": STRANGE})
    for radio, name in zip(document["transmitters"], ("塔東", "塔西"), strict=False):
        text = text.replace(json.dumps(radio["id"]), json.dumps(name))
    return json.loads(text.replace(json.dumps(document["antennas"][0]["id"]), '"天线"'))


@pytest.mark.slow
def test_verapdf_accepts_conclusions_with_any_logo_and_any_text(users, assessed, made, tmp_path):
    quiet = assessed(QUIET)
    kept = "".join(c for c in map(chr, range(1, 0x20000)) if spelled_out(c) == c)
    words = " ".join(kept[start : start + 10] for start in range(0, len(kept), 10))
    paths = [made("plain", quiet), made("the whole font", quiet, conditions=words)]
    for number, kind in enumerate(LOGOS):
        save_issuer(users.administrator, Issuer(pk=1, name="Office"), logo(*kind))
        paths.append(made(" ".join(kind), quiet, is_draft=bool(number % 2)))

    typed = f"{STRANGE} \x01\x0b\x7f\x85\uffff"
    issuer = Issuer(pk=1, name=typed, address=typed, number_prefix="塔\x01-")
    save_issuer(users.administrator, issuer, logo("PNG", "RGBA"))
    users.reviewer.first_name = "王"
    users.reviewer.save()
    terms = {"outcome": "field_tests", "applicant": typed, "reason": typed, "conditions": typed}
    paths.append(made("text, signed", assessed(roof_in_han()), "uk", **terms))
    assert is_validly_signed(paths[-1])
    paths.append(made("text, draft", assessed(roof_in_han(), "course"), is_draft=True, **terms))

    # The judge must be able to say no: clause 6.2.8 forbids interpolation.
    spoiled = (
        (tmp_path / "JPEG RGB").read_bytes().replace(b"/Interpolate false", b"/Interpolate true ")
    )
    (tmp_path / "spoiled").write_bytes(spoiled)
    expected = {path.name: "valid" for path in paths} | {"spoiled": "invalid 6.2.8"}
    assert pdfa_verdicts([*paths, tmp_path / "spoiled"]) == expected


@pytest.mark.slow
def test_names_that_the_font_lacks_can_be_told_apart(assessed, made):
    path = made("han", assessed(roof_in_han()))
    text = text_of(path).replace("] [", "][")
    for name in ("[U+5854][U+6771]", "[U+5854][U+897F]", "(1) [U+5929][U+7EBF]", "Unicode number"):
        assert name in text.replace("\xa0", " ")
    fonts = poppler("pdffonts", path).splitlines()[2:]
    assert fonts
    assert all("DejaVu" in font for font in fonts)
    assert (
        json.loads(attachments(path.read_bytes())["site.json"])["transmitters"][0]["id"] == "塔東"
    )


def test_a_reordering_character_disguises_no_name(assessed, made):
    document = site([transmitter("T\u202e21", 437.125)], [receiver("R", 150)])
    path = made("reversed", assessed(document | {"name": "A\u202eB"}), applicant="Rival\u202e 01")
    text = text_of(path)
    for name in ("T[U+202E]21", "A[U+202E]B", "Rival[U+202E] 01"):
        assert name in text
    assert "\u202e" not in poppler("pdfinfo", path)


@pytest.mark.slow
def test_ordinary_text_is_printed_as_it_is(assessed, made):
    ordinary = "Ґанок «Їжак» № 5, Ёлка – Łódź, Ærø, İzmir, Hà Nội: −3 dB ± 2°, 50 Ω ★\r\n\t"
    assert spelled_out(ordinary) == ordinary
    for language in ("en", "uk", "ru"):
        assert "Unicode" not in text_of(made(language, assessed(QUIET), language))


@pytest.fixture
def no_pango(monkeypatch, tmp_path):
    """A stand-in for WeasyPrint, which fails as the real one does without the library."""
    (tmp_path / "weasyprint.py").write_text(
        "print('WeasyPrint could not import some external libraries.')\n"
        "raise OSError(\"cannot load library 'libpango-1.0-0'\")\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr("assessments.conclusions.checks.find_library", lambda name: None)


def test_without_pango_the_command_says_what_to_install(db, no_pango, tmp_path, capsys):
    (out := tmp_path / "out").mkdir()
    roof = str(ROOT / "examples/sites/roof.json")
    assert main(["assess", roof, "--method", "gost", "--pdf", str(out / "c.pdf")]) == 2
    printed = capsys.readouterr()
    assert ADVICE in printed.err
    assert (printed.out, list(out.iterdir())) == ("", [])
    assert [ADVICE in m.msg for m in checks.run_checks() if m.id == "emcsite.W002"] == [True]


@pytest.mark.parametrize("is_draft", [False, True])
def test_without_pango_the_page_says_what_to_install(
    no_pango, users, assessed, work, browser_of, is_draft
):
    conclusion = Conclusion(run=assessed(QUIET), language="en", is_draft=is_draft)
    conclusions.request_conclusion(users.reviewer, conclusion)
    work()
    conclusion.refresh_from_db()
    assert (conclusion.state, conclusion.serial, conclusion.pdf) == ("failed", None, None)
    assert ADVICE in browser_of("reviewer").get(conclusion.get_absolute_url()).text
