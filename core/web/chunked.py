"""Request bodies that come in chunks, which Django would take for empty."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

_BLOCK_BYTES = 64 * 1024


def with_content_length(application: WSGIApplication) -> WSGIApplication:
    """Read a body of unknown length first, and pass it on with its Content-Length.

    Gunicorn needs this; Waitress does it by itself. A body that cannot be read gets no length,
    and one that is too large gets a length past the limit. `bounded_request` refuses both.
    """

    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "HTTP_TRANSFER_ENCODING" in environ and not environ.get("CONTENT_LENGTH")
        # Without this mark the server has not decoded the chunks, and reading would never end.
        if not (is_chunked and environ.get("wsgi.input_terminated")):
            return application(environ, start_response)
        with SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            if _copy_body(environ["wsgi.input"], body):
                environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
                body.seek(0)
            return application(environ, start_response)

    return measured


def _copy_body(source: InputStream, body: IO[bytes]) -> bool:
    """Copy to the end, or to just past the limit. False if the chunks are broken or cut short."""
    while body.tell() <= settings.MAX_REQUEST_BYTES:
        try:
            block = source.read(_BLOCK_BYTES)
        except Exception:  # Each server has errors of its own for this.
            return False
        if not block:
            break
        body.write(block)
    return True
