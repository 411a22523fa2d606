"""System checks, so that what would stop the first conclusion shows at start-up."""

from ctypes.util import find_library
from typing import Any

from django.conf import settings
from django.core import checks


@checks.register()
def signing_key_opens(**_: Any) -> list[checks.CheckMessage]:
    if not settings.SIGNING_KEY_FILE:
        return []
    from assessments.conclusions.keys import SigningError, signing_key
    from assessments.conclusions.signature import try_out

    try:
        try_out(signing_key())
    except SigningError as error:
        return [checks.Warning(str(error), hint="No conclusion can be issued.", id="emcsite.W001")]
    return []


@checks.register()
def pango_loads(**_: Any) -> list[checks.CheckMessage]:
    # Loading it takes a second, so that is tried only where a quick look does not find it.
    if find_library("pangoft2-1.0"):
        return []
    from assessments.conclusions.keys import SigningError
    from assessments.conclusions.pdf.pango import require_pango

    try:
        require_pango()
    except SigningError as error:
        return [checks.Warning(str(error), id="emcsite.W002")]
    return []
