"""The signing key, and the certificates that this instance trusts."""

import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.utils.translation import gettext as _

from core.errors import ConflictError
from core.paths import created_once
from core.web.writing import date_text

_OWN_CERTIFICATE_YEARS = 20
# Validators, ours too, take the signature of a shorter key for invalid.
_LEAST_RSA_BITS = 2048


class SigningError(ConflictError):
    """Nothing can be signed until the administrator mends this."""


class SigningKey(NamedTuple):
    private_key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    chain: list[x509.Certificate]

    @property
    def is_self_signed(self) -> bool:
        return self.certificate.issuer == self.certificate.subject


def holder_of(certificate: x509.Certificate) -> str:
    names = certificate.subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(names[0].value) if names else certificate.subject.rfc4514_string()


def certificate_fingerprint(certificate: x509.Certificate) -> str:
    return hashlib.sha256(certificate.public_bytes(serialization.Encoding.DER)).hexdigest()


def signing_key() -> SigningKey:
    """The organisation's key if one is configured, else the instance's own."""
    if settings.SIGNING_KEY_FILE:
        key = _load(_configured_file(), settings.SIGNING_KEY_PASSWORD)
    else:
        key = _load(created_once(settings.DATA_DIR / "keys" / "own.p12", _new_key), "")
    start, end = key.certificate.not_valid_before_utc, key.certificate.not_valid_after_utc
    if datetime.now(UTC) > end:
        message = _("The signing certificate expired on %(date)s.")
        raise SigningError(message % {"date": date_text(end.date())})
    if datetime.now(UTC) < start:
        message = _("The signing certificate is not valid before %(date)s.")
        raise SigningError(message % {"date": date_text(start.date())})
    return key


def trust(certificate: x509.Certificate) -> None:
    """Remember a certificate that signs here, so that its conclusions outlive a change of key."""
    path = _trusted_folder() / f"{certificate_fingerprint(certificate)}.pem"
    created_once(path, lambda: certificate.public_bytes(serialization.Encoding.PEM))


def trusted_certificates() -> Iterator[x509.Certificate]:
    for path in sorted(_trusted_folder().glob("*.pem")):
        try:
            yield from x509.load_pem_x509_certificates(path.read_bytes())
        except ValueError:
            message = _("%(file)s is not a PEM certificate.")
            raise SigningError(message % {"file": path}) from None


def _trusted_folder() -> Path:
    return settings.DATA_DIR / "keys" / "trusted"


def _configured_file() -> bytes:
    try:
        return Path(settings.SIGNING_KEY_FILE).read_bytes()
    except OSError as error:
        message = _("The signing key (EMCSITE_SIGNING_KEY) cannot be read: %(cause)s.")
        raise SigningError(message % {"cause": error.strerror}) from None


def _load(content: bytes, password: str) -> SigningKey:
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(
            content, password.encode() or None
        )
    except ValueError:
        raise SigningError(
            _("The signing key cannot be opened: the password is wrong, or it is not PKCS#12.")
        ) from None
    except UnsupportedAlgorithm:
        key, certificate, chain = None, None, []
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise SigningError(_("The signing key must be RSA or ECDSA, with its certificate."))
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size < _LEAST_RSA_BITS:
        message = _(
            "The signing key is too short to be verified: it is RSA-%(bits)s, "
            "and RSA-%(least)s is the least."
        )
        raise SigningError(message % {"bits": key.key_size, "least": _LEAST_RSA_BITS})
    return SigningKey(key, certificate, chain)


def _new_key() -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "EMCSite (self-signed)")])
    now = datetime.now(UTC)
    signing_only = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=365 * _OWN_CERTIFICATE_YEARS))
        .add_extension(signing_only, critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(
        b"emcsite", key, certificate, None, serialization.NoEncryption()
    )
