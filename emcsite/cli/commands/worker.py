"""`emcsite worker`."""

from argparse import ArgumentParser, Namespace

from emcsite.cli.instance import has_database, open_database, require_broker, start_django


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=int,
        choices=range(1, 257),
        metavar="N",
        help="tasks at once, beside the spare threads; by default one more than the cores",
    )
    parser.add_argument(
        "--check", action="store_true", help="exit 0 if a worker on this host is reporting in"
    )


def run(arguments: Namespace) -> int:
    start_django()
    require_broker()
    from core.jobs.worker import DEFAULT_THREADS, is_alive_on_this_host, run_worker

    if arguments.check:
        return 0 if has_database() and is_alive_on_this_host() else 1
    from emcsite.kernels import preparing_kernels

    with preparing_kernels():
        open_database()
    run_worker(arguments.threads or DEFAULT_THREADS)
    return 0
