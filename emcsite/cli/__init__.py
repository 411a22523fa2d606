"""The `emcsite` command. Each subcommand is a module, imported only when it is asked for."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from emcsite.cli.errors import BAD_INPUT, CommandError
from emcsite.interpreter import tune_interpreter

COMMANDS = {
    "assess": "assess a site file, and write its conclusion",
    "findings": "write the complete list of findings as CSV",
    "search": "find the channels on which a planned radio can work",
    "suspects": "find what a receiver is hearing, and the next test to make",
    "powers": "find the highest admissible power of each transmitter",
    "remedies": "find the changes that cure the failing receivers",
    "import": "make a site file from spreadsheets or registry extracts",
    "verify": "check a conclusion's signature, and compute its result again",
    "serve": "serve the web application",
    "worker": "compute runs from a Redis queue",
    "compile": "compile the search ahead of its first use",
    "token": "make an API token and print it",
    "backup": "save an embedded instance to one file",
    "restore": "bring an embedded instance back from a backup",
    "prune": "delete old runs, webhook deliveries and feed entries",
    "manage": "run a Django management command",
}


def command_module(name: str) -> ModuleType:
    return import_module(f"emcsite.cli.commands.{name}")


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="emcsite", description="Can the radios on one tower or roof work together?"
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in arguments[:1]:
            module = command_module(name)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    parsed = parser.parse_args(arguments)
    if parsed.version:
        from importlib.metadata import version

        print(f"emcsite {version('emcsite')}")
        return 0
    if not parsed.command:
        parser.error("give a command")
    try:
        return int(parsed.run(parsed))
    except CommandError as error:
        print(f"emcsite: {error}", file=sys.stderr)
        return BAD_INPUT


def run() -> None:
    tune_interpreter()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Spare the flush at exit the same error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    # Spares the collector a last walk over every object, a tenth of a short run.
    gc.freeze()
    sys.exit(status)
