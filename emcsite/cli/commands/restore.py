"""`emcsite restore`."""

import sqlite3
from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.paths import data_dir
from emcsite.backups import restore_backup
from emcsite.cli.errors import CommandError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--replace", action="store_true", help="set aside what the data folder holds now"
    )


def run(arguments: Namespace) -> int:
    try:
        aside = restore_backup(arguments.file, data_dir(), arguments.replace)
    except OSError as error:
        place = error.filename or "the data folder"
        raise CommandError(f"nothing was restored: cannot use {place}: {error.strerror}") from None
    except sqlite3.Error as error:
        raise CommandError(f"nothing was restored: cannot lock the data folder: {error}") from None
    print(f"Restored into {data_dir()}" + (f"; the former state is in {aside}" if aside else ""))
    return 0
