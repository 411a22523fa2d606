"""One sending of a form: what makes it the same as another, and its receipt."""

import hashlib
import json
import uuid
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Max, Q
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.utils import timezone
from django.utils.crypto import salted_hmac

from core.accounts.models import FormReceipt, User
from core.errors import BusyError
from core.records.models import Change
from core.records.write_lock import waiting_at_most
from core.web.repeats.answers import decrypt_answer, encrypt_answer

DOUBLE_CLICK = timedelta(seconds=10)
KEPT_FOR = timedelta(minutes=10)


class RepeatedFormError(Exception):
    """Stops a view at its first write, because the same form has taken effect meanwhile."""


class Submission:
    def __init__(self, request: HttpRequest) -> None:
        field = request.POST.get("csrfmiddlewaretoken", "")
        # A script sends the cookie's unmasked token, or a header, and the same one every time.
        self.is_from_page = len(field) == CSRF_TOKEN_LENGTH
        self.sender = _keyed_hash("sender", sender_of(request))
        self.page = _keyed_hash("page", field if self.is_from_page else "")
        content = [self.sender, *_content_of(request)]
        self.digest = _keyed_hash("digest", content)
        # The CSRF token is stored nowhere, so not even a backup gives this key.
        self._answer_key = bytes.fromhex(_keyed_hash("answer", content))
        self._attempt, self._arrived = uuid.uuid4(), timezone.now()
        self._own_receipt = FormReceipt.objects.filter(pk=self.digest, attempt=self._attempt)
        self._has_begun_writing = False

    def earlier_receipt(self) -> FormReceipt | None:
        """The receipt of the request that this one repeats, if there is one."""
        recent = FormReceipt.objects.filter(pk=self.digest, at__gt=self._arrived - KEPT_FOR)
        receipt = recent.exclude(attempt=self._attempt).first()
        if receipt is None or self.is_from_page:
            return receipt
        if receipt.encrypted_answer is None or receipt.at >= self._arrived:
            return receipt
        # A script may mean to do the same again, later or after a change.
        is_unchanged = receipt.last_change_id == _last_change_id()
        return receipt if is_unchanged and not self.is_long_after(receipt) else None

    def is_long_after(self, receipt: FormReceipt) -> bool:
        return self._arrived - receipt.at > DOUBLE_CLICK

    def save_receipt(self) -> None:
        """Inside `writing`. Raises RepeatedFormError if this request is a repeat."""
        if self._has_begun_writing and self._own_receipt.exists():
            return
        if self.earlier_receipt():
            raise RepeatedFormError
        self._has_begun_writing, now = True, timezone.now()
        # Who has gone on to another form may mean to send an earlier one again, as to undo it.
        is_left_behind = Q(sender=self.sender, encrypted_answer__isnull=False) & (
            Q(page=self.page) | Q(at__lt=now - DOUBLE_CLICK)
        )
        FormReceipt.objects.filter(
            Q(pk=self.digest) | Q(at__lt=now - KEPT_FOR) | is_left_behind
        ).delete()
        FormReceipt.objects.create(
            digest=self.digest, sender=self.sender, page=self.page, attempt=self._attempt
        )

    def has_taken_effect(self) -> bool:
        return self._has_begun_writing and self._own_receipt.exists()

    def keep_answer(self, response: HttpResponse) -> None:
        """Behind a long write the answer is not kept. The receipt alone still stops a repeat."""
        with suppress(BusyError), waiting_at_most(settings.WRITE_WAIT_S):
            self._own_receipt.update(
                encrypted_answer=encrypt_answer(response, self._answer_key),
                last_change_id=_last_change_id(),
                at=timezone.now(),
            )

    def drop_receipt(self) -> None:
        self._own_receipt.delete()

    def answer_in(self, receipt: FormReceipt) -> HttpResponse | None:
        if receipt.encrypted_answer is None:
            return None
        return decrypt_answer(bytes(receipt.encrypted_answer), self._answer_key)


def sender_of(request: HttpRequest) -> str:
    """The user or, before signing in, the browser. Empty if neither is known."""
    if isinstance(request.user, User):
        return f"{request.user.pk} {request.user.get_session_auth_hash()}"
    return request.COOKIES.get(settings.CSRF_COOKIE_NAME, "")


def _content_of(request: HttpRequest) -> list[Any]:
    """From the parsed form, since a browser divides each upload by another boundary."""
    files = []
    for field, uploads in request.FILES.lists():
        for upload in uploads:
            digest = hashlib.sha256()
            for chunk in upload.chunks():
                digest.update(chunk)
            upload.seek(0)
            files.append([field, upload.name, digest.hexdigest()])
    is_form = request.content_type in ("multipart/form-data", "application/x-www-form-urlencoded")
    fields = list(request.POST.lists()) if is_form else hashlib.sha256(request.body).hexdigest()
    headers = [request.headers.get(name) for name in ("X-CSRFToken", "HX-Request")]
    return [request.get_full_path(), headers, fields, files]


def _keyed_hash(purpose: str, value: object) -> str:
    return salted_hmac(f"form {purpose}", json.dumps(value), algorithm="sha256").hexdigest()


def _last_change_id() -> int:
    return Change.objects.aggregate(last=Max("id"))["last"] or 0
