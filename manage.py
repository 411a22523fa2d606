#!/usr/bin/env python
"""Django's management commands; the same as `emcsite manage`."""

import sys

from emcsite.cli import main
from emcsite.interpreter import tune_interpreter

if __name__ == "__main__":
    tune_interpreter()
    sys.exit(main(["manage", *sys.argv[1:]]))
