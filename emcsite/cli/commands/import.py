"""`emcsite import`."""

# ruff: noqa: N999 - a command's module bears its name

import json
import sys
from argparse import ArgumentParser, Namespace
from itertools import permutations
from pathlib import Path
from typing import Any

from compute import limits, read_site
from compute.messages import quoted, some_of
from compute.sitefile.document import RADIO_LISTS, ListName, SiteDocument
from compute.sitefile.json_text import load_json
from compute.sitefile.reading import site_document
from compute.text import CODE_PAGES
from core.tables.mapping import Question
from core.tables.records import Remark
from core.tables.words import folded
from core.uploads import in_utf8
from emcsite.cli.errors import CommandError
from emcsite.cli.files import read_file, replacing
from emcsite.cli.site_arguments import refusing, site_in
from sites.importing import ASSIGNMENT_FIELDS, DEFAULT_ISOLATION_DB, convert, read
from sites.importing.gaps import has_unknown_filters
from sites.importing.steps import Conversion

_ANSWERS = {"field": "--map", "unit": "--unit", "decimal": "--decimal"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tables, or - for standard input")
    parser.add_argument(
        "-o", "--output", required=True, metavar="SITE.json", help="or - for standard output"
    )
    parser.add_argument("--site", metavar="NAME", help="the site to take, of several")
    parser.add_argument("--into", metavar="SITE.json", help="a site file to update and add to")
    parser.add_argument(
        "--encoding", metavar="NAME", help=f"of text that is not Unicode: {', '.join(CODE_PAGES)}"
    )
    parser.add_argument("--assume", action="store_true", help="fill gaps from the generic cards")
    parser.add_argument(
        "--filters-listed",
        action="store_true",
        help="the radios have no filters beside those listed (else they are marked as unknown)",
    )
    parser.add_argument(
        "--isolation",
        type=float,
        metavar="DB",
        help=f"isolation of pairs whose coupling is unknown (--assume: {DEFAULT_ISOLATION_DB:g})",
    )
    group = parser.add_argument_group(
        "answers about columns", f"The fields are: {', '.join(ASSIGNMENT_FIELDS)}."
    )
    for ask, summary in (
        ("field", "the field that a column gives; none leaves it out"),
        ("unit", "the unit of a column's bare numbers"),
        ("decimal", "a column's decimal mark"),
    ):
        metavar = f"COLUMN={ask.upper()}"
        group.add_argument(_ANSWERS[ask], dest=ask, action="append", metavar=metavar, help=summary)
    group.add_argument("--mapping", metavar="FILE", help="a saved mapping")
    group.add_argument("--save-mapping", metavar="FILE", help="write the mapping, to edit or reuse")


def run(arguments: Namespace) -> int:
    files = [(name, read_file(name, limits.MAX_FILE_BYTES)) for name in arguments.files]
    mapping, answered = _mapping(arguments)
    existing = site_document(site_in(arguments.into)) if arguments.into else None
    with refusing("the input"):
        files = in_utf8(files, arguments.encoding)
        if answered or arguments.save_mapping:
            found = read(files, mapping)["mapping"]
            for column in answered - {header.casefold() for header in found}:
                raise CommandError(
                    f"no column {quoted(column)}; there are: {_safe(', '.join(found))}"
                )
            if arguments.save_mapping:
                _write(arguments.save_mapping, _as_json(found))
        conversion = convert(
            files,
            mapping,
            site=arguments.site,
            assume=arguments.assume,
            isolation_db=arguments.isolation,
            filters_listed=arguments.filters_listed,
            existing=existing,
        )
    document = conversion["document"]
    if document is None:
        raise CommandError(
            "\n  ".join(map(_safe, ["nothing is imported:", *_obstacles(conversion)]))
        )
    # Without transmitters a site would pass as compatible.
    for given, missing in permutations(RADIO_LISTS):
        if not document[missing]:
            raise CommandError(
                f"the input gives {given} ({len(document[given])}) but no {missing}, so there is "
                f"nothing to assess: add a table of {missing}, or name a site file with --into"
            )
    content = _as_json(document)
    with refusing("the result"):
        read_site(content)
    _write(arguments.output, content)
    report = sys.stderr if arguments.output == "-" else sys.stdout
    print(*map(_safe, _summary(conversion, document)), sep="\n", file=report)
    return 0


def _mapping(arguments: Namespace) -> tuple[dict[str, Any], set[str]]:
    """The saved mapping with the answers laid over it, and the columns that were answered."""
    mapping: dict[str, Any] = {}
    if arguments.mapping:
        with refusing(arguments.mapping):
            saved = load_json(read_file(arguments.mapping, limits.MAX_FILE_BYTES))[0]
        if not isinstance(saved, dict) or not all(isinstance(v, dict) for v in saved.values()):
            raise CommandError(f"{arguments.mapping} is not a mapping")
        mapping = {header.casefold(): answer for header, answer in saved.items()}
    answered = set()
    for ask, option in _ANSWERS.items():
        for answer in getattr(arguments, ask) or ():
            column, equals, value = answer.rpartition("=")
            if not equals:
                raise CommandError(f"{option} takes COLUMN={ask.upper()}, not {quoted(answer)}")
            answered.add(column := folded(column))
            mapping.setdefault(column, {})[ask] = "" if value == "none" else value.strip()
    return mapping, answered


def _as_json(data: object) -> bytes:
    return json.dumps(data, ensure_ascii=False, indent=1).encode(errors="replace") + b"\n"


def _write(name: str, content: bytes) -> None:
    if name == "-":
        print(content.decode(), end="")
    else:
        with replacing(Path(name)) as file:
            file.write(content)


def _safe(line: str) -> str:
    return quoted(line, len(line))[1:-1]


def _obstacles(conversion: Conversion) -> list[str]:
    lines = [*map(_question_line, conversion["questions"]), *map(_line, conversion["errors"])]
    if conversion["sites"] and any(not error["file"] for error in conversion["errors"]):
        lines.append("the sites, for --site:")
        lines += [f"  {site['name']} (rows: {site['rows']})" for site in conversion["sites"]]
    return lines


def _question_line(question: Question) -> str:
    choices = " | ".join(question["choices"]) or "FIELD"
    if question["ask"] == "field" and question["column"]:
        choices += " | none"
    option, column = _ANSWERS[question["ask"]], question["column"] or "COLUMN"
    return f'{question["text"]} Answer with {option} "{column}=…": {choices}'


def _line(remark: Remark) -> str:
    row = f"row {remark['row']}" if remark["row"] else ""
    column = f"column {quoted(remark['column'])}" if remark["column"] else ""
    place = ", ".join(filter(None, (remark["file"], remark["sheet"], row, column)))
    return f"{place}: {remark['text']}" if place else remark["text"]


def _counted(count: int, plural: str) -> str:
    return f"{count} {plural.removesuffix('s') if count == 1 else plural}"


def _summary(conversion: Conversion, document: SiteDocument) -> list[str]:
    kinds: tuple[ListName, ...] = (*RADIO_LISTS, "antennas")
    counts = ", ".join(_counted(len(document[kind]), kind) for kind in kinds)
    lines = [f"{document.get('name') or 'Site'}: {counts}"]
    lines += [f"Warning: {_line(warning)}" for warning in conversion["warnings"]]
    if assumed := sum(bool(record.get("assumed")) for kind in kinds for record in document[kind]):
        lines.append(
            f"Assumed values are in {_counted(assumed, 'records')}, named under `assumed`."
        )
    if unlisted := sum(has_unknown_filters(r) for kind in RADIO_LISTS for r in document[kind]):
        lines.append(
            f"The filters of {_counted(unlisted, 'radios')} are marked as unknown. List them, "
            "or say with --filters-listed that there are no others."
        )
    if (isolation_db := document.get("default_isolation_db")) is not None:
        lines.append(f"Pairs whose coupling is unknown are assumed {isolation_db:g} dB apart.")
    if conversion["needs"]:
        lines.append("To be supplied:")
    return lines + [
        f"  {need['field']} of {_counted(len(need['ids']), need['records'])}:"
        f" {some_of(need['ids'], 3)}"
        for need in conversion["needs"]
    ]
