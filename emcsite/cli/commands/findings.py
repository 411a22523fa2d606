"""`emcsite findings`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from itertools import islice

from compute.listing import Selection, all_findings
from compute.messages import quoted
from compute.results.result import ReceiverResult
from compute.results.wording.sentences import gap_sentence
from compute.results.wording.spreadsheet import FINDING_COLUMNS, csv_chunks, finding_row
from emcsite.cli.errors import CommandError
from emcsite.cli.site_arguments import add_site_arguments, assessment_of


def add_arguments(parser: ArgumentParser) -> None:
    add_site_arguments(parser)
    parser.add_argument("--receiver", metavar="ID", help="only this receiver")
    parser.add_argument("--transmitter", metavar="ID", help="only where this one takes part")
    parser.add_argument("--order", type=int, choices=range(2, 21), metavar="N", help="only order N")
    parser.add_argument("--offset", type=_count, default=0, metavar="N", help="skip N rows")
    parser.add_argument("--limit", type=_count, metavar="N", help="stop after N rows")


def run(arguments: Namespace) -> int:
    assessment = assessment_of(arguments)
    scene = assessment.scene
    for kind, known in (("receiver", scene.receivers), ("transmitter", scene.index)):
        if (name := getattr(arguments, kind)) is not None and name not in known:
            raise CommandError(f"the site has no {kind} {quoted(name)}")
    names = [arguments.receiver] if arguments.receiver else list(scene.receivers)
    selection = Selection(arguments.receiver, arguments.transmitter, arguments.order)
    results = map(_warn_of_gaps, assessment.receiver_results(names, threads=1))
    listed = all_findings(assessment, results, selection)
    stop = None if arguments.limit is None else arguments.offset + arguments.limit
    rows = (finding_row(i.receiver, i.finding) for i in islice(listed, arguments.offset, stop))
    for chunk in csv_chunks(FINDING_COLUMNS, rows):
        sys.stdout.buffer.write(chunk.encode())
    return 0


def _warn_of_gaps(receiver: ReceiverResult) -> ReceiverResult:
    """An empty list must not look like a clean site."""
    for gap in receiver["not_assessed"]:
        sentence = gap_sentence(gap, with_key=True)
        print(f"{receiver['id']}: not assessed. {sentence}", file=sys.stderr)
    return receiver


def _count(text: str) -> int:
    if not text.isdecimal() or len(text) > 15:
        raise ArgumentTypeError("must be a whole number, 0 or more")
    return int(text)
