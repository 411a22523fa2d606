"""`emcsite compile`."""

from argparse import ArgumentParser, Namespace

from emcsite.kernels import compile_missing, load_after


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> int:
    load_after(compile_missing())
    return 0
