"""Each variable is read as typed, or refused by its name. An empty one counts as not set."""

import os
import re
from collections.abc import Callable
from email.utils import parseaddr
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from kombu.connection import Connection

Value = TypeVar("Value")
Figure = TypeVar("Figure", int, float)
HOST = r"[a-z0-9.-]+|\[[0-9a-f:.]+\]"
_SWITCH = {
    **dict.fromkeys(("true", "yes", "y", "on", "ok", "1"), True),
    **dict.fromkeys(("false", "no", "n", "off", "0"), False),
}
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class MailServer(NamedTuple):
    scheme: str = "smtp"
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = ""


def setting(name: str, default: Value, read: Callable[[str], Value], expected: str) -> Value:
    """The refusal never quotes the value, which may hold a password."""
    text = os.environ.get(name, "")
    try:
        return read(text) if text.strip() else default
    except (LookupError, OSError, ValueError):
        raise ImproperlyConfigured(f"{name} must be {expected}") from None


def switch(name: str) -> bool:
    return setting(name, False, lambda text: _SWITCH[text.strip().lower()], "true or false")


def number(name: str, default: Figure, kind: type[Figure], least: int, most: int) -> Figure:
    def read(text: str) -> Figure:
        _require(least <= kind(text) <= most)
        return kind(text)

    whole = "whole " if kind is int else ""
    return setting(name, default, read, f"a {whole}number from {least} to {most}, with no unit")


def hosts(name: str, pattern: str, example: str) -> list[str]:
    def read(text: str) -> list[str]:
        entries = text.lower().replace(",", " ").split()
        _require(all(re.fullmatch(pattern, entry) for entry in entries))
        return entries

    return setting(name, [], read, f"a list such as {example}")


def web_address(text: str) -> str:
    parts = urlsplit(text)
    _require(re.fullmatch(r"https?://[^\s#]+", text, re.I) and parts.hostname and parts.port != 0)
    return text


def public_address(text: str) -> str:
    _require("?" not in text and "@" not in text)
    return web_address(text).rstrip("/")


def broker_address(text: str) -> str:
    _require(re.fullmatch(r"(rediss?|redis\+socket)://[^\s#]+", text))
    _require(text.startswith("redis+") or re.fullmatch("/?[0-9]*", urlsplit(text).path))
    Connection(text, ssl=True)  # Reads the port and the options, without connecting.
    return text


def database(text: str) -> dict[str, Any]:
    _require(re.fullmatch(r"(postgres|postgresql|psql|pgsql|sqlite)://.*\S", text))
    config = environ.Env.db_url_config(text)
    # A bare slash in a password pushes the rest of it into the database's name.
    _require(text.startswith("sqlite") or "@" not in config["NAME"])
    return config


def mail_server(text: str) -> MailServer:
    _require(re.fullmatch(r"[a-z+]+://[^\s/?#]+/?", text) and text.isascii())
    parts = urlsplit(text)
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    _require(parts.hostname and parts.port != 0 and bool(user) == bool(password))
    usual_port = _MAIL_PORTS[parts.scheme]
    return MailServer(parts.scheme, parts.hostname or "", parts.port or usual_port, user, password)


def full_host_name(text: str) -> str:
    _require(re.fullmatch(r"[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})+", name := text.strip().lower()))
    return name


def mail_sender(text: str) -> str:
    _require(text.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(text)[1]))
    return text.strip()


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
