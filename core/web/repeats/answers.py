"""An answer as it is kept for a repeat: encrypted, since it may show a token or recovery codes."""

import json
import os
import zlib

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.http import HttpResponse, HttpResponseRedirect

_NONCE_BYTES = 12


def encrypt_answer(response: HttpResponse, key: bytes) -> bytes:
    cookies = [cookie.OutputString() for cookie in response.cookies.values()]
    head = json.dumps([response.status_code, dict(response.items()), cookies]).encode()
    nonce = os.urandom(_NONCE_BYTES)
    return nonce + AESGCM(key).encrypt(nonce, zlib.compress(head + b"\n" + response.content), None)


def decrypt_answer(encrypted: bytes, key: bytes) -> HttpResponse:
    packed = AESGCM(key).decrypt(encrypted[:_NONCE_BYTES], encrypted[_NONCE_BYTES:], None)
    head, content = zlib.decompress(packed).split(b"\n", 1)
    status, headers, cookies = json.loads(head)
    if location := headers.get("Location"):
        response: HttpResponse = HttpResponseRedirect(location, status=status, headers=headers)
    else:
        response = HttpResponse(content, status=status, headers=headers)
    for cookie in cookies:
        response.cookies.load(cookie)
    return response
