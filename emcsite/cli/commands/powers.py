"""`emcsite powers`."""

import json
from argparse import ArgumentParser, Namespace

from compute.methods.options import parse_record
from compute.planning.powers import PowerLimit, PowersRequest, find_power_limits
from emcsite.cli.columns import figure
from emcsite.cli.progress import ProgressLine
from emcsite.cli.report import table_lines
from emcsite.cli.site_arguments import refusing, site_in


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE.json", help="a site file, or - for standard input")
    parser.add_argument("--radio", metavar="ID", help="one transmitter, in place of all")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: Namespace) -> int:
    site = site_in(arguments.site)
    with refusing(arguments.site):
        request = parse_record(PowersRequest, {"transmitter": arguments.radio})
        found = find_power_limits(site, "field", None, request, ProgressLine("steps"))
    if arguments.json:
        print(json.dumps(found))
        return 0
    rows = [["Transmitter", "Power, dBW", "Highest, dBW", "Limited by"]]
    for limit in found["transmitters"]:
        power = f"{limit['power_dbw']:.1f}"
        rows.append([limit["id"], power, _highest(limit), figure(limit["limited_by"])])
    print(*(note["text"] for note in found["notes"]), "", *table_lines(rows), sep="\n")
    return 0


def _highest(limit: PowerLimit) -> str:
    if limit["highest_dbw"] is not None:
        return f"{limit['highest_dbw']:.1f}"
    return "none is low enough" if limit["limited_by"] else "no limit found"
