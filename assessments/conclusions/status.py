"""What the register says of a conclusion, to anyone who holds its link or its file."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.utils import timezone

from assessments.models import Cause, Conclusion, Coverage
from core.accounts.rate_limits import RateLimit
from sites.models.equipped import Radio

VERIFICATIONS = RateLimit("verification", most_requests=30, window_s=60)
# Written twice in plain bytes into each conclusion, with its token, so that one edit leaves a copy.
TOKEN_MARK = "EMCSite"
_TOKEN = re.compile(TOKEN_MARK.encode() + rb"([0-9a-f]{32})")
_MOST_TOKENS = 20


class CoveredRadio(NamedTuple):
    """No more than the PDF says of it, and since when and why the conclusion does not hold."""

    kind: str
    name: str
    holds: bool
    cause: Cause | None
    since: date | None

    @property
    def kind_label(self) -> str:
        return str(Radio.Kind(self.kind).label)


class ConclusionStatus(NamedTuple):
    """`status` is valid, altered, revoked, expired or unknown.

    It is valid only while the conclusion holds for all its `assignments`.
    """

    status: str
    conclusion: Conclusion | None = None
    assignments: Sequence[CoveredRadio] = ()

    @property
    def cause(self) -> Cause | None:
        """What first happened in the register, or None if nothing there took its force."""
        return self._first.cause if self._first else None

    @property
    def since(self) -> date | None:
        if self._first:
            return self._first.since
        withdrawn = self.conclusion.withdrawn if self.conclusion else None
        return timezone.localdate(withdrawn) if withdrawn else None

    @property
    def assignment_entries(self) -> list[dict[str, Any]]:
        return [radio._asdict() for radio in self.assignments]

    @property
    def holds_in_part(self) -> bool:
        return self.status == "revoked" and any(radio.holds for radio in self.assignments)

    @property
    def _first(self) -> CoveredRadio | None:
        overtaken = [r for r in self.assignments if r.cause not in (None, Cause.WITHDRAWN)]
        if self.status != "revoked" or not overtaken:
            return None
        return min(overtaken, key=lambda radio: radio.since or date.max)


def status_of_token(token: str) -> ConclusionStatus:
    return status_of(_issued().filter(token=token).first())


def status_of_file(pdf: bytes) -> ConclusionStatus:
    """By the file's hash and the mark in its bytes, so that a stranger's PDF is never parsed."""
    if conclusion := _issued().filter(sha256=hashlib.sha256(pdf).hexdigest()).first():
        return status_of(conclusion)
    tokens = [token.decode() for token in _TOKEN.findall(pdf)[:_MOST_TOKENS]]
    return ConclusionStatus("altered" if _issued().filter(token__in=tokens).exists() else "unknown")


def _issued() -> Any:
    return Conclusion.objects.exclude(serial=None)


def status_of(conclusion: Conclusion | None) -> ConclusionStatus:
    if conclusion is None or conclusion.serial is None:
        return ConclusionStatus("unknown")
    rows = conclusion.coverage.prefetch_related("assignment")
    radios = [_covered(row, conclusion) for row in rows]
    if conclusion.state != Conclusion.State.ISSUED:
        return ConclusionStatus("revoked", conclusion, radios)
    if conclusion.is_expired:
        return ConclusionStatus("expired", conclusion, radios)
    is_whole = all(radio.holds for radio in radios)
    return ConclusionStatus("valid" if is_whole else "revoked", conclusion, radios)


def _covered(row: Coverage, conclusion: Conclusion) -> CoveredRadio:
    cause, since, radio = Cause(row.cause) if row.cause else None, row.since, row.assignment
    # A term counts from the day that it passes, even if nothing has recorded the lapse yet.
    if not cause and radio and radio.is_past and radio.valid_until:
        cause, since = Cause.LAPSED, radio.valid_until + timedelta(days=1)
    return CoveredRadio(row.kind, row.name, not (cause or conclusion.is_expired), cause, since)
