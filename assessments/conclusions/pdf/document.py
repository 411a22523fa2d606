"""The conclusion as a PDF/A-3 file, with its evidence attached. It needs no database."""

import base64
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import segno
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from assessments.conclusions.keys import SigningKey, certificate_fingerprint, holder_of
from assessments.conclusions.pdf.content import body, first_of
from assessments.conclusions.pdf.lettering import FONTS, fit_to_font
from assessments.conclusions.pdf.pango import require_pango
from assessments.conclusions.signature import Box, sign
from assessments.conclusions.status import TOKEN_MARK
from assessments.models import Issuer, Outcome, Procedure, SiteTest
from assessments.models.conclusions import Reservation
from assessments.packing import json_bytes
from assessments.presenting.alterations import ChangedValue, deciding_headline, is_of_endings
from assessments.presenting.reservations import condition_lines
from compute.assessment import Assessment
from compute.results.result import Note, Result
from compute.sitefile.reading import site_document
from core.paths import BUNDLE

SITE_ATTACHMENT, RESULT_ATTACHMENT = "site.json", "result.json"
_POINTS_PER_PX = 0.75
_BUNDLED = "bundled:///"
# Pango's font maps are not safe to share between threads.
_rendering = threading.Lock()


@dataclass(frozen=True)
class FirstPage:
    """Without a `number` the conclusion is a draft, or was made outside the register.

    `reservations` are those of every method that the application was assessed by.
    """

    issuer: Issuer
    language: str
    issued: datetime
    outcome: str
    number: str = ""
    applicant: str = ""
    conditions: str = ""
    reason: str = ""
    valid_until: date | None = None
    signer: str = ""
    supersedes: str = ""
    token: str = ""
    verification_url: str = ""
    amendments: tuple[Note, ...] = ()
    other_verdicts: tuple[tuple[str, str], ...] = ()
    is_of_registered_site: bool = False
    reservations: tuple[Reservation, ...] = ()
    application_title: str = ""
    application_verdict: str = ""
    before_and_after: tuple[ChangedValue, ...] = ()
    rejection: str = ""
    # The day of the assessment, if the site has changed since its application was approved.
    as_of: datetime | None = None
    # Under the Ukrainian law: the codes of `SiteTest`, and the last day for the holder's notice.
    procedure: str = Procedure.DIRECT
    required_tests: tuple[str, ...] = ()
    planned_until: date | None = None


def conclusion_pdf(
    assessment: Assessment, result: Result, page: FirstPage, key: SigningKey | None
) -> bytes:
    """Signed with the key; without one, a draft with a watermark."""
    with _rendering:
        require_pango()
    with translation.override(page.language):
        context: dict[str, Any] = (
            body(assessment, result) | _heading(page, key) | _of_application(page, result)
        )
        reserved = [] if page.outcome == "negative" else context["shown_reservations"]
        context["filter_conditions"] = first_of(condition_lines(reserved))
        html = render_to_string("conclusion/document.html", context)
        evidence = {
            SITE_ATTACHMENT: (_("The site as it was assessed"), site_document(assessment.site)),
            RESULT_ATTACHMENT: (_("The complete result"), result),
        }
        with _rendering:
            pdf, box = _render(html, evidence)
    return sign(pdf, key, box, f"{TOKEN_MARK}{page.token}") if key else pdf


def _of_application(page: FirstPage, result: Result) -> dict[str, Any]:
    only_ends = is_of_endings(result, page.application_verdict)
    reservations = page.reservations or result.get("reservations", ())
    return {
        "shown_reservations": () if only_ends else reservations,
        "headline": deciding_headline(result, page.application_verdict),
        "only_ends": only_ends,
    }


def _heading(page: FirstPage, key: SigningKey | None) -> dict[str, object]:
    logo, title = page.issuer.logo, _("Conclusion on electromagnetic compatibility")
    outcome = str(Outcome(page.outcome).label)
    if page.procedure == Procedure.UKRAINIAN_LAW:
        title = _("Electromagnetic compatibility calculation")
        if page.outcome == Outcome.FIELD_TESTS:
            # The law's outcome also covers a trial operation and a test switch-on.
            outcome = _("Positive, subject to tests on the site")
    return {
        "page": page,
        "title": title,
        "site_tests": [(test.label, test in page.required_tests) for test in SiteTest],
        "outcome": outcome,
        "logo": logo and f"data:image/png;base64,{base64.b64encode(logo).decode()}",
        "qr_code": page.verification_url
        and segno.make(page.verification_url, error="m").svg_data_uri(border=0),
        "keywords": f"{TOKEN_MARK}{page.token}",
        "key": key,
        "holder": key and holder_of(key.certificate),
        "fingerprint": key and certificate_fingerprint(key.certificate),
        "has_time_stamp": bool(settings.TIME_STAMP_URL),
    }


def _render(html: str, evidence: Mapping[str, tuple[str, object]]) -> tuple[bytes, Box]:
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration

    files = [
        weasyprint.Attachment(
            string=json_bytes(data), name=name, description=description, relationship="Data"
        )
        for name, (description, data) in evidence.items()
    ]
    source = weasyprint.HTML(string=html, base_url=_BUNDLED, url_fetcher=_fetcher())
    fit_to_font(
        source.etree_element,
        _(
            "A character that is invisible, or that this document's font lacks, is printed as its "
            "Unicode number, in square brackets. The attached site.json has the site's names as "
            "they were typed."
        ),
    )
    document = source.render(font_config=FontConfiguration())
    first = document.pages[0]
    left, top, right, bottom = (px * _POINTS_PER_PX for px in first.anchors["signature"])
    height = first.height * _POINTS_PER_PX
    box = round(left), round(height - bottom), round(right), round(height - top)
    return document.write_pdf(pdf_variant="pdf/a-3b", attachments=files), box


def _fetcher() -> Any:
    """Serves our own style sheet, fonts and inline images, and nothing else."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    bundled = {"emcsite/conclusion.css": "text/css", **dict.fromkeys(FONTS, "font/ttf")}

    class BundleFetcher(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            name = url.removeprefix(_BUNDLED)
            if name not in bundled:
                return super().fetch(url, headers)
            content = (BUNDLE / "static" / name).read_bytes()
            return URLFetcherResponse(url, content, {"Content-Type": bundled[name]})

    return BundleFetcher(allowed_protocols=["data"])
