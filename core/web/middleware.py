"""Request ids, the content security policy, limits of size and waiting, and refusal pages."""

import logging
import re
import time
import uuid
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from compute import InputError
from core.errors import BusyError, ConflictError, RateLimitError, lines_for_page
from core.logs import current_request_id
from core.records.write_lock import waiting_at_most

Handler = Callable[[HttpRequest], HttpResponse]
logger = logging.getLogger("emcsite.requests")

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
_QUIET_PATHS = ("/healthz", "/readyz", "/static/")
_SECRET_IN_PATH = re.compile(r"(?<=^/verify/)[^/]+|(?<=^/password/choose/).+")


def request_id(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        identifier = given if re.fullmatch(r"[A-Za-z0-9._-]{1,64}", given) else uuid.uuid4().hex
        current_request_id.set(identifier)
        started = time.monotonic()
        response = get_response(request)
        response["X-Request-ID"] = identifier
        if not request.path.startswith(_QUIET_PATHS):
            path = _SECRET_IN_PATH.sub("…", request.path)
            elapsed_ms = 1000 * (time.monotonic() - started)
            logger.info("%s %r %s %.0f ms", request.method, path, response.status_code, elapsed_ms)
        return response

    return middleware


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def bounded_request(get_response: Handler) -> Handler:
    """Refuse, before anything reads it, a body past the limit or of unknown length, or a NUL."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length[:18]) > settings.MAX_REQUEST_BYTES:
            message = _("The request is larger than the limit of %(limit)s MB.")
            limit = {"limit": settings.MAX_REQUEST_BYTES // 2**20}
            return refusal(request, 413, "too_large", message % limit)
        if not length and "Transfer-Encoding" in request.headers:
            message = _("The request's body could not be read. Send it with a Content-Length.")
            return refusal(request, 411, "length_required", message)
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return refusal(request, 400, "invalid", _("The address holds a NUL character."))
        return get_response(request)

    return middleware


class LimitedWaiting:
    """A view waits only so long for its turn to write.

    The limit starts with the view, since only a view's errors reach `RefusalPages`.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        with ExitStack() as request.until_answered:
            return self.get_response(request)

    def process_view(self, request: Any, *_view: object) -> None:
        request.until_answered.enter_context(waiting_at_most(settings.WRITE_WAIT_S))


def refusal(
    request: HttpRequest, status: int, code: str, message: str, details: Iterable[str] = ()
) -> HttpResponse:
    if request.path.startswith("/api/"):
        errors = [{"path": "", "message": detail} for detail in details]
        return JsonResponse({"code": code, "message": message, "errors": errors}, status=status)
    context = {"message": message, "details": details}
    return render(request, "refusal.html", context, status=status)


class RefusalPages(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, ConflictError):
            return refusal(request, 409, "conflict", str(error), error.details)
        if isinstance(error, InputError):
            lines = lines_for_page(error, bool(request.FILES))
            return refusal(request, 400, "invalid", _("The data has errors."), lines)
        if isinstance(error, ValidationError):
            return refusal(request, 400, "invalid", _("The data has errors."), error.messages)
        if isinstance(error, RateLimitError | BusyError):
            status, code = (503, "busy") if isinstance(error, BusyError) else (429, "rate_limited")
            response = refusal(request, status, code, str(error))
            response["Retry-After"] = str(error.retry_after_s)
            return response
        return None
