"""The conclusion that `emcsite assess --pdf` writes: signed, but in no register."""

from pathlib import Path

from compute.assessment import Assessment
from compute.results.result import Result
from emcsite.cli.errors import CommandError
from emcsite.cli.files import replacing
from emcsite.cli.instance import has_database, start_django


def require_signing_key() -> None:
    """Refuse a key that cannot sign, before the assessment has taken its time."""
    start_django()
    from assessments.conclusions.keys import SigningError, signing_key
    from assessments.conclusions.signature import try_out

    try:
        try_out(signing_key())
    except SigningError as error:
        raise CommandError(str(error)) from None


def write_conclusion(assessment: Assessment, result: Result, language: str, path: Path) -> None:
    start_django()
    from django.utils import timezone, translation

    from assessments.conclusions.keys import SigningError, signing_key
    from assessments.conclusions.outcomes import outcomes_for
    from assessments.conclusions.pdf.document import FirstPage, conclusion_pdf
    from assessments.models import Issuer

    outcomes = outcomes_for([result])
    with translation.override(language):
        reason = translation.gettext(outcomes.reason) if outcomes.reason else ""
    page = FirstPage(
        issuer=Issuer.current() if has_database() else Issuer(),
        language=language,
        issued=timezone.now(),
        outcome=outcomes.default,
        reason=reason,
    )
    try:
        with replacing(path) as file:
            file.write(conclusion_pdf(assessment, result, page, signing_key()))
    except SigningError as error:
        raise CommandError(str(error)) from None
