"""`emcsite serve`."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace

from emcsite.cli.errors import CommandError
from emcsite.cli.instance import open_database
from emcsite.kernels import preparing_kernels

_WEB_THREADS = 16


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1")
    parser.add_argument("--port", default=8000, type=int, metavar="N", help="default: 8000")


def run(arguments: Namespace) -> int:
    if not 0 <= arguments.port <= 65_535:
        raise CommandError("the port must be from 0 to 65535")
    with preparing_kernels():
        open_database()
    from django.conf import settings
    from django.core.management import call_command
    from waitress import create_server

    from core.accounts.actions import needs_first_administrator
    from core.jobs.worker import sign_off, start_embedded_worker
    from emcsite.wsgi import application

    call_command("check", verbosity=0, stdout=sys.stderr)
    host = f"[{arguments.host}]" if ":" in arguments.host else arguments.host
    settings.ALLOWED_HOSTS.append(host)
    try:
        server = create_server(
            application,
            listen=f"{host}:{arguments.port}",
            threads=_WEB_THREADS,
            connection_limit=500,
            max_request_body_size=8 * settings.MAX_REQUEST_BYTES,
            clear_untrusted_proxy_headers=False,
            ident="EMCSite",
        )
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot listen on {host}:{arguments.port}: {error}") from None
    start_embedded_worker()
    port = getattr(server, "effective_port", arguments.port)
    print(f"EMCSite is at http://{host}:{port}/ and keeps its data in {settings.DATA_DIR}")
    if needs_first_administrator():
        print("Open it to create the administrator.")
    sys.stdout.flush()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server.run()
    sign_off()
    # Worker threads cannot be interrupted, and need not be: their tasks stay in the database.
    os._exit(0)
