"""A result as readable text."""

from collections.abc import Iterator, Sequence

from compute import Site
from compute.assessment import METHODS
from compute.messages import some_of
from compute.reservations.filter_notes import FAILURE_CODES
from compute.results.budget import Budget
from compute.results.extended import Extended
from compute.results.groups import listed_findings
from compute.results.mechanisms import mechanism_of
from compute.results.notes import conditions_in
from compute.results.result import (
    Finding,
    Powers,
    ReceiverResult,
    Result,
    ServiceArea,
    Tables,
    is_product,
)
from compute.results.wording import extended_tables as further
from compute.results.wording import losses, sentences
from emcsite.cli.columns import Columns, columns_of, figure


def report_lines(site: Site, result: Result) -> Iterator[str]:
    wording, columns = METHODS[result["method"]].wording, columns_of(result["method"])
    yield f"{site.name or 'Site'}, by {METHODS[result['method']].title}"
    yield f"Verdict: {result['verdict']}. {wording.site_sentence(result)}"
    if application := wording.application_sentence(result):
        yield f"Application: {result['application_verdict']}. {application}"
        yield str(sentences.earlier_conflicts_sentence(result))
    if reservations := result.get("reservations"):
        yield f"Reservations: {len(reservations)}"
        yield from (f"  - {reservation['text']}" for reservation in reservations)
    if conditions := conditions_in(result.get("reservations", [])):
        yield "Conditions on the filters:"
        yield from (f"  - {condition['text']}" for condition in conditions)
    yield from (stated["text"] for stated in result["notes"] if stated["code"] in FAILURE_CODES)
    yield _area_line(result)
    if groups := result.get("incompatible_groups"):
        yield f"Incompatible groups (table 10.1): {groups:,}"
    yield ""
    yield from table_lines(columns.receiver_rows(site, result))
    if any("second_opinion" in receiver for receiver in result["receivers"]):
        yield "The second opinion is the typical loss by EMCSite's own field estimate; ! fails."
    yield from _measuring_lines(result)
    if "service_areas" in result:
        yield from _service_area_lines(result["service_areas"])
    if "powers" in result:
        yield from _power_lines(result["powers"])
    for receiver in result["receivers"]:
        if details := list(_receiver_lines(receiver, columns)):
            yield from ("", f"{receiver['id']}: {receiver['verdict']}")
            yield from (f"  {line}" for line in details)
    if "extended" in result:
        yield from _extended_lines(result["extended"])
    further_notes = [stated for stated in result["notes"] if stated["code"] not in FAILURE_CODES]
    for title, notes in (("Assumptions", result["assumptions"]), ("Notes", further_notes)):
        if notes:
            yield from ("", title, *(f"  {note['text']}" for note in notes))


def table_lines(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _area_line(result: Result) -> str:
    if (area := result.get("area")) is None:
        return "Area: not screened. The file does not say who else works on these channels."
    return (
        f"Area: searched to {area['searched_km']:.1f} km. Distant radios on the same or an "
        f"adjacent channel: {len(area['transmitters'])} transmitting, "
        f"{len(area['receivers'])} receiving."
    )


def _measuring_lines(result: Result) -> Iterator[str]:
    if not result.get("to_measure"):
        return
    conditions = "Conditions for the planned radios: measure these first"
    yield from ("", conditions if losses.states_conditions(result) else "Measure these first")
    for number, wanted in enumerate(result["to_measure"], start=1):
        yield f"  {number}. {losses.need_sentence(wanted)}"
        yield f"     {losses.typical_sentence(wanted)} Bears on: {some_of(wanted['receivers'])}."
    if more := result["more_to_measure"]:
        yield f"  … and {more:,} more"
    yield f"  {losses.MEASURING_CAVEAT}"


def _service_area_lines(areas: Sequence[ServiceArea]) -> Iterator[str]:
    rows = [
        ["Service area", "Effective height, m", "EIRP, dBW", "Range, km", "Least, km", "Area, km²"]
    ]
    for area in areas:
        reach = (area["greatest_range_km"], area["least_range_km"], area["area_km2"])
        cells = (area["transmitter"], area["effective_height_m"], area["eirp_dbw"], *reach)
        rows.append([*map(figure, cells)])
    yield from ("", *table_lines(rows))


def _power_lines(powers: Powers) -> Iterator[str]:
    rows = [["Transmitter", "Power, dBW", "Highest, dBW", "Limited by", "Serving all, dBW"]]
    for t in powers["transmitters"]:
        unbounded = "none helps" if t["limited_by"] else "any" if powers["complete"] else "-"
        highest = unbounded if t["highest_dbw"] is None else t["highest_dbw"]
        cells = (t["id"], t["power_dbw"], highest, t["limited_by"], t["serving_dbw"])
        rows.append([*map(figure, cells)])
    yield from ("", *table_lines(rows))
    rows = [["Link to", "From", "Power, dBW", "Lowest, dBW", "Lowest wanted level, dBW"]]
    for link in powers["links"]:
        levels = (link["power_dbw"], link["lowest_dbw"], link["lowest_wanted_dbw"])
        rows.append([*map(figure, (link["receiver"], link["transmitter"], *levels))])
    yield from ("", *table_lines(rows), "", str(sentences.powers_sentence(powers)))


def _extended_lines(extended: Extended) -> Iterator[str]:
    yield from ("", f"{further.TITLE}. {further.SCOPE}")
    for table in further.extended_tables(extended, with_keys=True):
        yield from ("", table.title, f"  {table.summary}")
        if table.rows:
            rows = [table.headings, *([*map(figure, row.cells)] for row in table.rows)]
            yield from (f"  {line}" for line in table_lines(rows))
        yield from (f"  {line}" for line in table.not_assessed)


def _receiver_lines(receiver: ReceiverResult, columns: Columns) -> Iterator[str]:
    findings = listed_findings(receiver)
    yield from columns.share_lines(receiver)
    if findings:
        header = [
            "Mechanism",
            "Source",
            "Order",
            "Level, dBW",
            "Excess, dB",
            "Cure, dB",
            "Second opinion",
        ]
        cells = zip(header, *map(_finding_cells, findings), strict=True)
        filled = (column for column in cells if set(column[1:]) != {"-"})
        lines = table_lines(list(zip(*filled, strict=True)))
        yield next(lines)
        for line, finding in zip(lines, findings, strict=True):
            yield line
            yield from (f"    {text}" for text in _budget_lines(finding.get("budget", [])))
    listed = sum(is_product(finding) for finding in findings)
    if (unlisted := receiver["intermod"]["products"] - listed) > 0:
        yield f"… and {unlisted:,} more products; `emcsite findings` lists them all"
    for gap in receiver["not_assessed"]:
        yield f"Not assessed. {sentences.gap_sentence(gap, with_key=True)}"
    yield from (note["text"] for note in receiver["assumptions"] + receiver["notes"])
    if findings and receiver["near_field"]:
        yield f"Near-field estimates: {some_of(receiver['near_field'])}"
    if "tables" in receiver:
        yield from _course_table_lines(receiver["tables"])


def _finding_cells(finding: Finding) -> list[str]:
    return [
        mechanism_of(finding).name,
        sentences.source_text(finding),
        str(finding.get("order", "-")),
        *map(figure, (finding.get("level_dbw"), finding.get("excess_db"), finding.get("cure_db"))),
        losses.AUDIBILITY.get(finding.get("audibility", ""), "-"),
    ]


def _budget_lines(budget: Budget) -> Iterator[str]:
    for section in budget:
        yield f"{section['title']} {section['transmitter'] or ''}".rstrip()
        for row in section["rows"]:
            mark = "=" if row["kind"] == "sum" else " "
            label = f"{row['label']} {row.get('detail', '')}".rstrip()
            formula = f" ({row['formula']})" if row["formula"] else ""
            yield f"  {mark} {row['value']:+9.2f} {row['unit']:<3}  {label}{formula}"


def _course_table_lines(tables: Tables) -> Iterator[str]:
    names = tables["transmitters"]
    for title, rows in (("Table 8", tables["table_8"]), ("Table 6", tables["table_6"])):
        cells = [[title, "", "Receiver", *names]]
        for row in rows:
            values = [row["receiver"], *(row["transmitters"] or [None] * len(names))]
            shown = [f"{v:.7g}" if isinstance(v, float) else v or "" for v in values]
            cells.append([row["number"], row["label"], *shown])
            if "receiver_w" in row:
                watts = [row["receiver_w"], *(row["transmitters_w"] or [None] * len(names))]
                cells.append(["", "The same, W", *(f"{w:.2e}" if w else "" for w in watts)])
        yield from ("", *table_lines(cells))
