"""`emcsite manage`."""

from argparse import ArgumentParser, Namespace

from emcsite.cli.instance import load_settings


def add_arguments(parser: ArgumentParser) -> None:
    parser.prefix_chars = "+"  # Leaves --help, --version and the like to Django.
    parser.add_argument("words", nargs="...", metavar="COMMAND …", help="such as: migrate")


def run(arguments: Namespace) -> int:
    load_settings()  # Django does the rest, so that its reloader outlives an error in the code.
    from django.core.management import execute_from_command_line

    execute_from_command_line(["emcsite manage", *arguments.words])
    return 0
