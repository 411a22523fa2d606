"""`emcsite search`."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import groupby

from compute import Site
from compute.messages import quoted
from compute.methods.options import parse_record
from compute.planning.confirming import reserve_proposals
from compute.planning.search import (
    RatedChannel,
    SearchRequest,
    SearchResult,
    answer_counts,
    answer_of,
    own_rating,
    search_frequencies,
)
from compute.results.wording import sentences
from compute.sitefile.values import tidy_text
from emcsite.cli.columns import Columns, columns_of, figure
from emcsite.cli.errors import CommandError
from emcsite.cli.progress import ProgressLine
from emcsite.cli.report import table_lines
from emcsite.cli.site_arguments import add_site_arguments, assessment_of, refusing


def add_arguments(parser: ArgumentParser) -> None:
    add_site_arguments(parser)
    parser.add_argument("--radio", required=True, metavar="ID", help="the radio to retune")
    parser.add_argument(
        "--receiver", metavar="ID", help="a receiver that moves along with that transmitter"
    )
    parser.add_argument("--from", dest="from_mhz", required=True, type=float, metavar="MHZ")
    parser.add_argument("--to", dest="to_mhz", required=True, type=float, metavar="MHZ")
    parser.add_argument("--step", dest="step_khz", required=True, type=float, metavar="KHZ")
    parser.add_argument("--json", action="store_true", help="print the verdicts alone, as JSON")
    parser.add_argument("--full", action="store_true", help="print the whole result as JSON")


def run(arguments: Namespace) -> int:
    assessment = assessment_of(arguments)
    site, options = assessment.site, assessment.options.model_dump()
    given = {name: getattr(arguments, name) for name in ("from_mhz", "to_mhz", "step_khz")}
    given |= _radios(site, tidy_text(arguments.radio), arguments.receiver)
    if arguments.json and not arguments.full:
        given["proposals"] = 0
    with refusing("the search"):
        request = parse_record(SearchRequest, given)
        found = search_frequencies(site, arguments.method, options, request, ProgressLine("steps"))
        reserve_proposals(site, arguments.method, options, found["best"])
    if arguments.full:
        print(json.dumps(found))
    elif arguments.json:
        verdicts = [
            {"frequency_mhz": c["frequency_mhz"], "verdict": c["verdict"]}
            for c in found["channels"]
        ]
        print(json.dumps({"channels": verdicts}))
    else:
        print(*_lines(found, columns_of(arguments.method)), sep="\n")
    return 0


def _radios(site: Site, name: str, receiver: str | None) -> dict[str, str | None]:
    """An id in both lists means the planned one of the two, or else both as a pair."""
    named = {
        kind: radio
        for kind, radios in (("transmitter", site.transmitters), ("receiver", site.receivers))
        for radio in radios
        if radio.id == name
    }
    if receiver and "transmitter" not in named:
        raise CommandError(f"the site has no transmitter {quoted(name)}")
    if not named:
        raise CommandError(f"the site has no radio {quoted(name)}")
    if receiver:
        return {"transmitter": name, "receiver": receiver}
    planned = [kind for kind, radio in named.items() if radio.is_planned]
    return dict.fromkeys(planned or named, name)


def _lines(found: SearchResult, columns: Columns) -> Iterator[str]:
    channels = found["channels"]
    radios = ", ".join(found["radios"])
    yield f"{radios}: {found['clear']:,} of {len(channels):,} channels are clear"
    counts = answer_counts(channels)
    said = ", ".join(f"{_words(answer)} on {count:,}" for answer, count in counts.items())
    yield f"Can it go there? {said.capitalize()}."
    yield from (note["text"] for note in found["notes"])
    if best := found["best"]:
        heads = columns.channel_heads
        rows = [["Best, MHz", "Can go", "Verdict", *heads, "Range", "Reservations", "Reason"]]
        for c in best:
            count = "-" if (reserved := c.get("reservations")) is None else str(len(reserved))
            figures = [
                *map(figure, (*columns.channel_figures_db(own_rating(c)), c["range"])),
                count,
            ]
            frequency = sentences.megahertz(c["frequency_mhz"])
            rows.append([frequency, _words(answer_of(c)), c["verdict"], *figures, _why(c)])
        yield from ("", *table_lines(rows), best[0]["note"]["text"])
        yield from (f"Reservation: {note['text']}" for note in best[0].get("reservations", []))
    rows = [["From, MHz", "To, MHz", "Can go", "Verdict", "Not usable", "Reason at the first"]]
    for words, alike in groupby(channels, lambda c: (answer_of(c), c["verdict"], c["obstacle"])):
        run_of = list(alike)
        ends = (sentences.megahertz(run_of[end]["frequency_mhz"]) for end in (0, -1))
        rows.append([*ends, *map(_words, words), _why(run_of[0])])
    yield from ("", *table_lines(rows))


def _words(code: str | None) -> str:
    return (code or "-").replace("_", " ")


def _why(channel: RatedChannel) -> str:
    if (reason := own_rating(channel)["reason"] or channel["reason"]) is None:
        return ""
    if "gap" in reason:
        return f"{reason['receiver']}: {sentences.gap_sentence(reason['gap'], with_key=True)}"
    return f"{reason['receiver']}: {sentences.conflict_text(reason['finding'])}"
