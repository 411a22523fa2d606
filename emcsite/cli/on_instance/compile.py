"""`emcsite compile`."""

from argparse import ArgumentParser, Namespace

from emcsite.kernels import preparing_kernels


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> int:
    with preparing_kernels():
        return 0
