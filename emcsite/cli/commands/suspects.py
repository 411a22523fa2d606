"""`emcsite suspects`."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import cast

from compute.messages import quoted
from compute.planning import TOOLS
from compute.planning.suspects import SuspectsResult
from compute.planning.suspects.explanations import Explanation
from compute.results.mechanisms import MECHANISMS
from compute.results.wording.sentences import megahertz, source_text
from compute.units import DBM_PER_DBW
from emcsite.cli.errors import CommandError
from emcsite.cli.report import table_lines
from emcsite.cli.site_arguments import add_site_arguments, assessment_of, refusing

_MOST_PRINTED = 8
_PASSED_ON = ("receiver", "frequency_mhz", "bandwidth_khz", "width_khz", "most")


def add_arguments(parser: ArgumentParser) -> None:
    add_site_arguments(parser)
    add = parser.add_argument
    add("--receiver", metavar="ID", help="the receiver that hears it")
    add("--frequency", dest="frequency_mhz", type=float, metavar="MHZ", help="else the receiver's")
    add("--bandwidth", dest="bandwidth_khz", type=float, metavar="KHZ", help="to list sources in")
    add("--order", type=int, metavar="N", help="the highest of the products listed as sources (5)")
    add("--most", type=int, metavar="N", help=f"entries of a list ({_MOST_PRINTED}; 50 in JSON)")
    add("--json", action="store_true", help="print the result alone, as JSON")
    add = parser.add_argument_group("what was observed").add_argument
    add("--level-dbm", type=float, metavar="DBM", help="its level at the receiver's socket")
    add("--width", dest="width_khz", type=float, metavar="KHZ", help="its width")
    for flag, text in (("--heard", "it was heard"), ("--quiet", "it was not heard")):
        add(
            flag,
            action="append",
            nargs="+",
            default=[],
            metavar="ID=on|off",
            help=f"one occasion on which {text}",
        )
    add(
        "--attenuator",
        nargs=2,
        type=float,
        metavar=("DB", "DROP_DB"),
        help="an attenuator in front of the receiver, and how far the interference fell",
    )
    add("--filter-helped", choices=["yes", "no"], help="a band-pass in front of the receiver")
    add(
        "--isolator-helped",
        action="append",
        default=[],
        metavar="ID=yes|no",
        help="an isolator on that transmitter",
    )


def run(arguments: Namespace) -> int:
    assessment, tool = assessment_of(arguments), TOOLS["suspects"]
    with refusing("the request"):
        request = tool.parse(_request(arguments))
        found = tool.run(
            assessment.site, arguments.method, assessment.options.model_dump(), request
        )
    if arguments.json:
        print(json.dumps(found, ensure_ascii=False, allow_nan=False))
    else:
        print(*_lines(cast(SuspectsResult, found), arguments.most or _MOST_PRINTED), sep="\n")
    return 0


def _request(arguments: Namespace) -> dict[str, object]:
    given = {key: value for key in _PASSED_ON if (value := getattr(arguments, key)) is not None}
    if arguments.order is not None:
        given["max_order"] = arguments.order
    if arguments.level_dbm is not None:
        given["level_dbw"] = arguments.level_dbm - DBM_PER_DBW
    if arguments.attenuator:
        attenuation_db, drop_db = arguments.attenuator
        given["attenuator"] = {"attenuation_db": attenuation_db, "drop_db": drop_db}
    if arguments.filter_helped:
        given["filter_helped"] = arguments.filter_helped == "yes"
    given["occasions"] = [
        *(_occasion(states, heard=True) for states in arguments.heard),
        *(_occasion(states, heard=False) for states in arguments.quiet),
    ]
    trials = (_state(text, "yes", "no") for text in arguments.isolator_helped)
    given["isolators"] = [{"transmitter": name, "helped": helped} for name, helped in trials]
    return given


def _occasion(texts: list[str], heard: bool) -> dict[str, object]:
    states = [_state(text, "on", "off") for text in texts]
    return {
        "heard": heard,
        "on": [name for name, is_on in states if is_on],
        "off": [name for name, is_on in states if not is_on],
    }


def _state(text: str, true: str, false: str) -> tuple[str, bool]:
    name, _, word = text.rpartition("=")
    if not name or (word := word.strip().lower()) not in (true, false):
        raise CommandError(f"{quoted(text)} must be a transmitter's id with ={true} or ={false}")
    return name, word == true


def _lines(found: SuspectsResult, most: int) -> Iterator[str]:
    yield f"Heard on {megahertz(found['frequency_mhz'])} MHz"
    yield from (note["text"] for note in found["notes"])
    if explanations := found.get("explanations"):
        possible = [e for e in explanations if e["fit"] != "ruled_out"]
        for explanation in possible[:most] + explanations[len(possible) :][:most]:
            yield from _explanation_lines(explanation)
        yield from _test_lines(found)
        return
    yield from ("", f"Sources at this site that land there: {found['found']:,}")
    for suspect in found["suspects"][:most]:
        yield f"  {MECHANISMS[suspect['mechanism']].name}: {source_text(suspect)}"
    rows = [["Unknown X, MHz", "Mechanism", "Source"]]
    for s in found["strangers"][:most]:
        rows.append([megahertz(s["frequency_mhz"]), MECHANISMS[s["mechanism"]].name, s["formula"]])
    yield from ("", *table_lines(rows))


def _explanation_lines(explanation: Explanation) -> Iterator[str]:
    yield from ("", f"{_name(explanation)} ({explanation['fit'].replace('_', ' ')})")
    if "level_dbw" in explanation:
        level_dbm = explanation["level_dbw"] + DBM_PER_DBW
        yield f"   {level_dbm:.0f} dBm, {explanation['above_noise_db']:+.0f} dB against the noise"
    for reason in explanation["reasons"]:
        yield f"   {'+' if reason['fit'] == 'fits' else '-'} {reason['note']['text']}"


def _test_lines(found: SuspectsResult) -> Iterator[str]:
    if (test := found["next_test"]) is None:
        yield from ("", "No further test would tell the leading explanations apart.")
        return
    yield from ("", f"Next test: {test['action']['text']}")
    for outcome in test["outcomes"]:
        yield f"  {outcome['seen']['text']}:"
        yield from (f"    {_name(found['explanations'][rank - 1])}" for rank in outcome["ranks"])


def _name(explanation: Explanation) -> str:
    if stranger := explanation.get("stranger"):
        source = f"{stranger['formula']}, X unknown on {megahertz(stranger['frequency_mhz'])} MHz"
    else:
        source = source_text(explanation)
    return f"{explanation['rank']}. {MECHANISMS[explanation['mechanism']].name}: {source}"
