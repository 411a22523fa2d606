from typing import Any

from django.conf import settings
from django.contrib.staticfiles.management.commands import runserver

from core.jobs.worker import start_embedded_worker
from emcsite.cli.instance import create_missing_database
from emcsite.kernels import preparing_kernels


class Command(runserver.Command):
    """Django's server, with the worker of `emcsite serve`."""

    def check_migrations(self) -> None:
        with preparing_kernels():
            create_missing_database()
        super().check_migrations()

    def on_bind(self, server_port: int) -> None:
        """Called in the process that serves, and never in the reloader's own."""
        start_embedded_worker()
        super().on_bind(server_port)

    def run(self, **options: Any) -> None:
        settings.WHITENOISE_AUTOREFRESH = True
        super().run(**options)
