"""The PAdES signature: making it, and checking it."""

from io import BytesIO
from typing import Any, NamedTuple

from asn1crypto import keys as asn1_keys
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.conf import settings
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko.sign import fields, signers, timestamps, validation
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.registry import SimpleCertificateStore

from assessments.conclusions.keys import (
    SigningError,
    SigningKey,
    holder_of,
    trust,
    trusted_certificates,
)

Box = tuple[int, int, int, int]
_FIELD = "Conclusion"
_TIME_STAMP_TIMEOUT_S = 10


class SignatureCheck(NamedTuple):
    holder: str
    is_intact: bool
    is_trusted: bool
    has_time_stamp: bool


def sign(pdf: bytes, key: SigningKey, box: Box, reason: str) -> bytes:
    """Sign the whole file, with the visible field framing `box` on the first page.

    What is returned has been verified. Otherwise `SigningError` names the key or the time stamp.
    """
    try:
        signed = _signed(pdf, key, box, reason, settings.TIME_STAMP_URL)
    except Exception as error:  # A reply that is no time stamp can make the parser raise anything.
        try_out(key)
        if not settings.TIME_STAMP_URL:
            raise
        message = _("The time stamp service gave no valid answer: %(cause)s")
        raise SigningError(message % {"cause": error}) from None
    if not _verifies(signed):
        try_out(key)
        if settings.TIME_STAMP_URL:
            raise SigningError(
                _("The time stamp does not verify. Check the service in EMCSITE_TIME_STAMP_URL.")
            )
        raise SigningError(_("The signed file does not verify, so it was not kept."))
    trust(key.certificate)
    return signed


def try_out(key: SigningKey) -> None:
    """Sign a blank page with no time stamp, and raise `SigningError` unless it verifies."""
    writer, blank, box = PdfFileWriter(), BytesIO(), (0, 0, 100, 100)
    writer.insert_page(PageObject(writer.add_object(StreamObject(stream_data=b"")), box))
    writer.write(blank)
    try:
        is_usable = _verifies(_signed(blank.getvalue(), key, box, "", time_stamp_url=""))
    except Exception:  # Each unsupported curve or extension fails in a way of its own.
        is_usable = False
    if not is_usable:
        raise SigningError(
            _(
                "Signatures by this signing key do not verify. Use an RSA key, or an ECDSA key "
                "on P-256, P-384 or P-521, with a certificate for signing documents."
            )
        )


def _verifies(pdf: bytes) -> bool:
    check = _check(pdf, trusted=[])
    return check is not None and check.is_intact


def _signed(pdf: bytes, key: SigningKey, box: Box, reason: str, time_stamp_url: str) -> bytes:
    private_der = key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    signer = signers.SimpleSigner(
        _asn1(key.certificate),
        asn1_keys.PrivateKeyInfo.load(private_der),
        SimpleCertificateStore.from_certs(map(_asn1, key.chain)),
    )
    stamper = None
    if time_stamp_url:
        stamper = timestamps.HTTPTimeStamper(time_stamp_url, timeout=_TIME_STAMP_TIMEOUT_S)
    pdf_signer = signers.PdfSigner(
        signers.PdfSignatureMetadata(
            field_name=_FIELD, reason=reason, subfilter=fields.SigSeedSubFilter.PADES
        ),
        signer,
        timestamper=stamper,
        # The page itself prints the signer: a stamp's text would need a font that PDF/A forbids.
        stamp_style=StaticStampStyle(border_width=1),
        new_field_spec=fields.SigFieldSpec(_FIELD, on_page=0, box=box),
    )
    return bytes(pdf_signer.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf))).getvalue())


def check_signature(pdf: bytes) -> SignatureCheck | None:
    """None if the file has no signature that can be read."""
    return _check(pdf, list(trusted_certificates()))


def _check(pdf: bytes, trusted: list[x509.Certificate]) -> SignatureCheck | None:
    try:
        [signature, *others] = PdfFileReader(BytesIO(pdf)).embedded_signatures
        # Trust is decided below, by the very certificate. The moment keeps old conclusions
        # valid after their certificate has expired.
        context = ValidationContext(
            trust_roots=[signature.signer_cert], moment=signature.self_reported_timestamp
        )
        status = validation.validate_pdf_signature(
            signature,
            context,
            key_usage_settings=KeyUsageConstraints(key_usage=set()),
        )
        certificate = x509.load_der_x509_certificate(signature.signer_cert.dump())
        covers_all = status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE
        stamp = status.timestamp_validity
        is_intact = (
            # `bottom_line` would also ask that we trust the time stamp's authority.
            (
                status.bottom_line
                if stamp is None
                else _holds(status) and stamp.intact and stamp.valid
            )
            and covers_all
            and not others
            and _padding_is_blank(pdf, signature)
        )
    except Exception:  # A damaged PDF can make the parser raise anything.
        return None
    return SignatureCheck(holder_of(certificate), is_intact, certificate in trusted, bool(stamp))


def attachments(pdf: bytes) -> dict[str, bytes]:
    """Read only from a file whose signature has been checked."""
    names = PdfFileReader(BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    specifications = (entry.get_object() for entry in list(names)[1::2])
    return {str(entry["/UF"]): entry["/EF"]["/F"].data for entry in specifications}


def _holds(status: Any) -> bool:
    return bool(status.intact and status.valid and status.trusted)


def _padding_is_blank(pdf: bytes, signature: Any) -> bool:
    """The signature cannot cover its own slot, so a change in its spare room is checked here."""
    _start, slot_start, slot_end, _length = signature.byte_range
    written = signature.signed_data.dump().hex().encode()
    slot = pdf[slot_start:slot_end].lower()
    return written in slot and not slot.partition(written)[2].strip(b"0>")


def _asn1(certificate: x509.Certificate) -> Any:
    return asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))
