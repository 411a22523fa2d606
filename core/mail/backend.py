"""Django's SMTP backend, greeting the server by a name that it will accept."""

from collections.abc import Callable
from ipaddress import ip_address
from smtplib import SMTP
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail.backends import smtp
from django.utils.encoding import punycode


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> Callable[..., SMTP]:  # type: ignore[override]
        connect: Callable[..., SMTP] = super().connection_class

        def greeting_properly(*address: Any, **options: Any) -> SMTP:
            # Django gives the machine's name, which in a container is one bare word.
            return connect(*address, **options | {"local_hostname": _greeting_name()})

        return greeting_properly


def _greeting_name() -> str | None:
    """A full domain name or an address in brackets, as RFC 5321 asks.

    With None, smtplib takes the machine's name if it is a full one, and else its address.
    """
    host = settings.MAIL_HELO or urlsplit(settings.PUBLIC_URL).hostname or ""
    try:
        address = ip_address(host)
    except ValueError:
        name = host.rstrip(".")
        return punycode(name) if "." in name else None
    return f"[IPv6:{address}]" if address.version == 6 else f"[{address}]"
