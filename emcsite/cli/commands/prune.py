"""`emcsite prune`."""

from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime, timedelta

from emcsite.cli.errors import CommandError
from emcsite.cli.instance import has_database, open_database, start_django

_MOST_DAYS = 36_500


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--older-than", type=int, default=365, metavar="DAYS", help="default: 365 days"
    )
    parser.add_argument("--dry-run", action="store_true", help="count, and delete nothing")


def run(arguments: Namespace) -> int:
    if not 0 <= arguments.older_than <= _MOST_DAYS:
        raise CommandError(f"--older-than must be from 0 to {_MOST_DAYS} days")
    start_django()
    if not has_database():
        raise CommandError("there is no database to prune")
    open_database()
    from assessments.actions.jobs.pruning import prune

    before = datetime.now(UTC) - timedelta(days=arguments.older_than)
    counts = prune(before, arguments.dry_run)
    verb = "Would delete" if arguments.dry_run else "Deleted"
    print(f"{verb}, from before {before:%Y-%m-%d %H:%M} UTC:")
    for name, count in counts.items():
        print(f"  {name}: {count}")
    return 0
