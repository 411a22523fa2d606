"""What the register says of a conclusion, to anyone who holds its link or its file."""

import hashlib
import re
from typing import Any, NamedTuple

from assessments.models import Conclusion
from core.accounts.rate_limits import RateLimit

VERIFICATIONS = RateLimit("verification", most_requests=30, window_s=60)
# Written twice in plain bytes into each conclusion, with its token, so that one edit leaves a copy.
TOKEN_MARK = "EMCSite"
_TOKEN = re.compile(TOKEN_MARK.encode() + rb"([0-9a-f]{32})")
_MOST_TOKENS = 20


class ConclusionStatus(NamedTuple):
    """`status` is valid, altered, revoked, expired or unknown."""

    status: str
    conclusion: Conclusion | None = None


def status_of_token(token: str) -> ConclusionStatus:
    return _status(_issued().filter(token=token).first())


def status_of_file(pdf: bytes) -> ConclusionStatus:
    """By the file's hash and the mark in its bytes, so that a stranger's PDF is never parsed."""
    if conclusion := _issued().filter(sha256=hashlib.sha256(pdf).hexdigest()).first():
        return _status(conclusion)
    tokens = [token.decode() for token in _TOKEN.findall(pdf)[:_MOST_TOKENS]]
    return ConclusionStatus("altered" if _issued().filter(token__in=tokens).exists() else "unknown")


def _issued() -> Any:
    return Conclusion.objects.exclude(serial=None)


def _status(conclusion: Conclusion | None) -> ConclusionStatus:
    if conclusion is None:
        return ConclusionStatus("unknown")
    if conclusion.state != Conclusion.State.ISSUED:
        return ConclusionStatus("revoked", conclusion)
    return ConclusionStatus("expired" if conclusion.is_expired else "valid", conclusion)
