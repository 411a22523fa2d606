"""The body that issues conclusions, and its logo."""

from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image

from assessments.models import Issuer
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.records.log import log_change, writing

MAX_LOGO_BYTES = 2 * 1024 * 1024
_MAX_LOGO_PIXELS = 16_000_000
_LOGO_SIDE_PX = 600
_LOGGED_TEXTS = ("name", "address", "number_prefix", "procedure")


def save_issuer(user: User, issuer: Issuer, logo: bytes | None = None) -> None:
    """`logo` replaces the stored one; empty bytes remove it."""
    require(user, Action.ADMINISTER)
    if logo is not None:
        issuer.logo = _plain_png(logo) if logo else None

    def values(body: Issuer) -> dict[str, Any]:
        texts = {name: getattr(body, name) for name in _LOGGED_TEXTS}
        size = f"{len(body.logo or b'')} B"
        return {**texts, "logo": size, "needs_second_person": body.needs_second_person}

    with writing():
        before = values(Issuer.current())
        issuer.save()
        log_change(user, issuer, before, values(issuer))


def _plain_png(content: bytes) -> bytes:
    """Redrawn, so that the conclusion embeds nothing but pixels."""
    refusal = ValidationError({"logo": _("The logo must be a PNG or JPEG of at most 2 MB.")})
    try:
        image = Image.open(BytesIO(content), formats=["PNG", "JPEG"])
        if len(content) > MAX_LOGO_BYTES or image.width * image.height > _MAX_LOGO_PIXELS:
            raise refusal
        plain = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal from None
    plain.thumbnail((_LOGO_SIDE_PX, _LOGO_SIDE_PX))
    plain.info.clear()
    plain.save(written := BytesIO(), "PNG")
    return written.getvalue()
