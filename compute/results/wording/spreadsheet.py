"""Findings as spreadsheet rows, for the command and the pages alike."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from compute.results.result import Finding, ReceiverResult, Result, formula_of, is_product

FINDING_COLUMNS = (
    "receiver",
    "mechanism",
    "transmitters",
    "order",
    "frequency_mhz",
    "level_dbw",
    "limit_dbw",
    "excess_db",
    "cure_db",
    "mixes_in",
    "audibility",
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def finding_row(receiver_id: str, finding: Finding) -> list[object]:
    names = finding["transmitters"]
    source = formula_of(finding) if is_product(finding) else " + ".join(names)
    return [receiver_id, finding["mechanism"], source, *map(finding.get, FINDING_COLUMNS[3:])]


def receiver_table(
    result: Result, figure_cells: Callable[[ReceiverResult], dict[str, object]]
) -> list[list[object]]:
    """A header and a row for each receiver. `figure_cells` gives the method's own columns."""
    rows = [_receiver_cells(receiver) | figure_cells(receiver) for receiver in result["receivers"]]
    header = list(dict.fromkeys(column for row in rows for column in row))
    return [[*header], *([row.get(column) for column in header] for row in rows)]


def share_table(result: Result) -> list[list[object]]:
    """What each typical loss is made of, as shares of the interfering power."""
    rows: list[list[object]] = [["receiver", "by", "name", "share"]]
    for receiver in result["receivers"]:
        for by, shares in (
            ("mechanism", receiver["share_by_mechanism"]),
            ("transmitter", receiver["share_by_transmitter"]),
        ):
            rows += [[receiver["id"], by, name, share] for name, share in shares.items()]
    return rows


def _receiver_cells(receiver: ReceiverResult) -> dict[str, object]:
    return {
        "receiver": receiver["id"],
        "verdict": receiver["verdict"],
        "products": receiver["intermod"]["products"],
        "lowest_order": receiver["intermod"]["lowest_order"],
    }


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """CSV text in pieces of bounded size. Text that would run as a formula gets an apostrophe."""
    remaining = iter(rows)
    batch: list[Sequence[object]] = [header]
    while batch:
        text = io.StringIO()
        csv.writer(text).writerows(
            [f"'{c}" if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row]
            for row in batch
        )
        yield text.getvalue()
        batch = list(islice(remaining, 2_000))
