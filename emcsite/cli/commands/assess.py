"""`emcsite assess`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from compute.explanation import add_budgets
from emcsite.cli.conclusion import require_signing_key, write_conclusion
from emcsite.cli.errors import COMPATIBLE, NOT_SHOWN_COMPATIBLE
from emcsite.cli.progress import ProgressLine
from emcsite.cli.report import report_lines
from emcsite.cli.site_arguments import add_site_arguments, assessment_of


def add_arguments(parser: ArgumentParser) -> None:
    add_site_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the result alone, as JSON")
    parser.add_argument("--pdf", type=Path, metavar="OUT.pdf", help="write the signed conclusion")
    parser.add_argument(
        "--language", choices=["en", "uk", "ru"], default="en", help="of the conclusion"
    )
    parser.add_argument(
        "--explain", action="store_true", help="add each finding's budget and the course's tables"
    )
    parser.add_argument("--progress", action="store_true", help="show progress even in a pipe")


def run(arguments: Namespace) -> int:
    assessment = assessment_of(arguments)
    if arguments.pdf:
        require_signing_key()
    result = assessment.run(ProgressLine("receivers", forced=arguments.progress))
    if arguments.pdf:
        write_conclusion(assessment, result, arguments.language, arguments.pdf)
    if arguments.explain:
        add_budgets(assessment, result)
    if arguments.json:
        print(json.dumps(result, ensure_ascii=False, allow_nan=False))
    else:
        print(*report_lines(assessment.site, result), sep="\n")
    return COMPATIBLE if result["verdict"] == "compatible" else NOT_SHOWN_COMPATIBLE
