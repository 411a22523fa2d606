"""The `data` of each event. docs/api.md promises these keys."""

from datetime import date
from typing import NotRequired, TypedDict

from compute.results.result import Note


class AssessmentEvent(TypedDict):
    id: int
    state: str
    verdict: str | None
    application_verdict: str | None
    site_id: int | None
    application_id: int | None
    reservations: list[Note] | None


class ConclusionEvent(TypedDict):
    id: int
    assessment_id: int
    state: str
    number: str
    outcome: str
    valid_until: NotRequired[date]
    sha256: str
    withdrawal_reason: NotRequired[str]
    cause: NotRequired[str]
