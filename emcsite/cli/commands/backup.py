"""`emcsite backup`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.paths import data_dir
from emcsite.backups import write_backup
from emcsite.cli.errors import CommandError
from emcsite.cli.files import replacing


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="it holds keys: keep it private")


def run(arguments: Namespace) -> int:
    try:
        folder = data_dir()
    except OSError as error:
        raise CommandError(f"cannot use {error.filename}: {error.strerror}") from None
    with replacing(arguments.file, mode=0o600) as file:
        write_backup(folder, file)
    print(f"Saved {folder} to {arguments.file}")
    return 0
