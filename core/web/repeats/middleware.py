"""Answers a repeated form in place of its view."""

import time
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.records.log import starting_writes_with
from core.web.middleware import Handler, refusal
from core.web.repeats.submissions import RepeatedFormError, Submission, sender_of

_POLL_S = 0.05


class FormsOnce:
    """Stands outside the messages' middleware, so that a kept answer holds its messages."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.submission, session_key = None, request.session.session_key
        with ExitStack() as request.while_submitting:
            response = self.get_response(request)
        submission: Submission | None = request.submission
        if submission is None:
            return response
        if not submission.has_taken_effect():
            # A twin may have got ahead, and made the view fail on a name taken or a record gone.
            return _earlier_answer(request, submission) or response
        # A refusal may be tried again. And a new session is never handed to a second request.
        is_refusal = response.status_code >= 400 and response.status_code != 500
        if is_refusal or request.session.session_key != session_key:
            submission.drop_receipt()
        else:
            submission.keep_answer(_already_sent(request) if response.streaming else response)
        return response

    def process_view(self, request: Any, *_view: object) -> HttpResponse | None:
        """By now the CSRF token and the session have been checked."""
        if request.method != "POST" or request.path.startswith("/api/") or not sender_of(request):
            return None
        submission = Submission(request)
        if answer := _earlier_answer(request, submission):
            return answer
        request.submission = submission
        request.while_submitting.enter_context(starting_writes_with(submission.save_receipt))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _already_sent(request) if isinstance(error, RepeatedFormError) else None


def _earlier_answer(request: HttpRequest, submission: Submission) -> HttpResponse | None:
    """The answer to the request that this one repeats, once it is ready. None if it is new."""
    deadline = time.monotonic() + settings.WRITE_WAIT_S
    while receipt := submission.earlier_receipt():
        if answer := submission.answer_in(receipt):
            if submission.is_long_after(receipt) and "Location" in answer:
                messages.info(request, _already_sent_text())
            return answer
        if time.monotonic() > deadline:
            return _already_sent(request)
        time.sleep(_POLL_S)
    return None


def _already_sent(request: HttpRequest) -> HttpResponse:
    return refusal(request, 409, "conflict", _already_sent_text())


def _already_sent_text() -> str:
    return _("This form had already been sent, so nothing was done a second time.")
