"""`emcsite remedies`."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from compute import limits
from compute.messages import some_of
from compute.methods.options import parse_record
from compute.planning import apply_changes
from compute.planning.confirming import reserve_proposals
from compute.planning.remedies import RemediesRequest, RemediesResult, find_remedies
from compute.planning.remedies.outcomes import RemedyOutcome, offered_in
from compute.sitefile.reading import site_document
from emcsite.cli.errors import CommandError
from emcsite.cli.files import read_file
from emcsite.cli.progress import ProgressLine
from emcsite.cli.site_arguments import add_site_arguments, assessment_of, refusing


def add_arguments(parser: ArgumentParser) -> None:
    add_site_arguments(parser)
    parser.add_argument("--effort", choices=["quick", "thorough"], default="thorough")
    parser.add_argument(
        "--scope", choices=["application", "site"], help="the application if it fails, by default"
    )
    parser.add_argument("--proposals", type=int, default=10, metavar="N", help="at most so many")
    parser.add_argument("--filters", metavar="FILE.json", help="a list of your own filters to try")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the answer as JSON")
    output.add_argument(
        "--apply", type=int, metavar="N", help="print the site file with proposal N applied"
    )


def run(arguments: Namespace) -> int:
    assessment = assessment_of(arguments)
    site, options = assessment.site, assessment.options.model_dump()
    given = {name: getattr(arguments, name) for name in ("effort", "scope", "proposals")}
    with refusing("the request"):
        request = parse_record(
            RemediesRequest, given | {"filters": _own_filters(arguments.filters)}
        )
        plain = options | {"extended": False}
        found = find_remedies(site, arguments.method, plain, request, ProgressLine("steps"))
        if arguments.apply is None:
            reserve_proposals(site, arguments.method, options, offered_in(found))
    if arguments.apply is not None:
        offered = offered_in(found)
        if not 1 <= arguments.apply <= len(offered):
            raise CommandError(f"there is no proposal {arguments.apply}; found: {len(offered)}")
        changed = apply_changes(site, offered[arguments.apply - 1]["changes"])
        print(json.dumps(site_document(changed), indent=2))
    elif arguments.json:
        print(json.dumps(found))
    else:
        print(*_lines(found), sep="\n")
    return 0


def _own_filters(path: str | None) -> Any:
    try:
        return json.loads(read_file(path, limits.MAX_FILE_BYTES)) if path else []
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{path} is not JSON: {error}") from None


def _lines(found: RemediesResult) -> Iterator[str]:
    if found["failing"]:
        yield f"Receivers to cure: {some_of(found['failing'], 30)}"
    yield from (note["text"] for note in found["notes"])
    for number, remedy in enumerate(found["remedies"], start=1):
        yield from ("", f"{number}. {remedy['note']['text']}", *_outcome_lines(remedy))
    if combination := found["combination"]:
        yield from ("", f"{len(found['remedies']) + 1}. {combination['note']['text']}")
        yield from (f"   - {step['note']['text']}" for step in combination["steps"])
        yield from _outcome_lines(combination)


def _outcome_lines(outcome: RemedyOutcome) -> Iterator[str]:
    yield from (f"   {effect['text']}" for effect in outcome["side_effects"])
    margin = "with" if outcome["has_margin"] else "with less than"
    if outcome["cured"]:
        yield f"   Cures {some_of(outcome['cured'], 30)}, {margin} 3 dB of margin."
    for loss in outcome["losses"]:
        if abs(loss["total_db"] - loss["before_db"]) >= 0.05:
            parts = (
                f", {loss['insertion_db']:.1f} of it in new parts" if loss["insertion_db"] else ""
            )
            figures = f"{loss['before_db']:.1f} -> {loss['total_db']:.1f} dB"
            yield f"   {loss['receiver']} loses {figures}{parts}."
    draft = f" As an application: {outcome['draft_verdict']}." if outcome["draft_verdict"] else ""
    left = len(outcome["still_failing"])
    yield f"   Still failing: {left}. The site: {outcome['verdict']}.{draft}"
    yield from (f"   Reservation: {note['text']}" for note in outcome.get("reservations", []))
