"""Refusals that the pages and the API both turn into an answer."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext

from compute import InputError
from compute.messages import Message
from compute.sitefile.fields import FIELD_LABELS

_RECORD_PLACE = re.compile(r"(antennas|transmitters|receivers|isolations)\[\d+\]")
# A key without an underscore is a plain word too.
_KEY = re.compile(r"\b(?:transmitter\.|receiver\.)?([a-z0-9]+(?:_[a-z0-9]+)+)\b")


class ConflictError(Exception):
    """The action does not fit the present state. `details` name what stands in its way."""

    def __init__(self, message: str, details: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.details = list(details)


class StaleRecordError(ConflictError):
    """The record changed after the caller read it."""


class CursorGoneError(Exception):
    """The feed cannot go on from this cursor without a gap."""

    def __init__(self, message: str, restart_cursor: int) -> None:
        super().__init__(message)
        self.restart_cursor = restart_cursor


class RateLimitError(Exception):
    def __init__(self, retry_after_s: int) -> None:
        super().__init__(
            gettext("Too many requests. Try again in %(seconds)s s.") % {"seconds": retry_after_s}
        )
        self.retry_after_s = retry_after_s


class QuotaError(RateLimitError):
    def __init__(self, most_jobs: int) -> None:
        super().__init__(retry_after_s=30)
        message = gettext(
            "You have reached your limit of unfinished jobs: %(limit)s. "
            "Wait for one to end, or cancel one."
        )
        self.args = (message % {"limit": most_jobs},)


class BusyError(Exception):
    """A write did not get its turn."""

    retry_after_s = 5

    def __str__(self) -> str:
        return gettext(
            "Another change is being saved, so yours was not. Send it again in a few seconds."
        )


def problem_lines(error: InputError) -> list[str]:
    """Each problem with its place, in the reader's language."""
    return [problem.render(gettext) for problem in error.problems]


def lines_for_page(error: InputError, is_of_upload: bool) -> list[str]:
    """Who gave no file knows a record by its name and a value by its label, not by their keys."""
    if is_of_upload:
        return problem_lines(error)
    lines = []
    for problem in error.problems:
        if _RECORD_PLACE.match(problem.place) and problem.record_id:
            key = problem.place.partition(".")[2].partition(".")[0].partition("[")[0]
            label = f", {gettext(FIELD_LABELS[key])}" if key in FIELD_LABELS else ""
            lines.append(f"{problem.record_id}{label}: {problem.message.render(gettext)}")
        else:
            lines.append(problem.render(gettext))
    return [_KEY.sub(_label_of, line) for line in lines]


def _label_of(found: re.Match[str]) -> str:
    if found[1] not in FIELD_LABELS:
        return found[0]
    return Message("“%(label)s”", label=Message(FIELD_LABELS[found[1]])).render(gettext)
