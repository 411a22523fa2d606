"""Pango, the system library that lays out a conclusion's text, and that pip cannot install."""

from contextlib import redirect_stdout
from importlib import import_module
from io import StringIO

from django.utils.translation import gettext as _

from assessments.conclusions.keys import SigningError


def require_pango() -> None:
    try:
        # WeasyPrint loads Pango on import, and prints its own advice to standard output.
        with redirect_stdout(StringIO()):
            import_module("weasyprint")
    except OSError:
        message = _(
            "No PDF can be made, because the Pango library is missing. Install it with "
            "“%(debian)s” on Debian or Ubuntu, “%(macos)s” on macOS, or “%(windows)s” in MSYS2 "
            "on Windows, and try again."
        )
        commands = {
            "debian": "apt-get install libpangoft2-1.0-0 libharfbuzz-subset0",
            "macos": "brew install pango",
            "windows": "pacman -S mingw-w64-ucrt-x86_64-pango",
        }
        raise SigningError(message % commands) from None
