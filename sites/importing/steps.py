"""The two steps of an import. Both take the files anew, so nothing is kept between them."""

from collections import Counter
from typing import TypedDict

from compute import limits
from compute.messages import Message, Refusal, Translate, quoted
from compute.sitefile.document import SiteDocument
from compute.units import natural_order
from core.tables.grid import Row
from core.tables.mapping import MappedTable, Question, TableMapping
from core.tables.preview import TablePreview, previews_of
from core.tables.records import (
    ColumnLayout,
    ReadRow,
    Remark,
    Remarks,
    cell_text,
    is_caption,
    is_export,
    layout_of,
    read_records,
)
from core.tables.words import folded
from core.uploads import Upload
from sites.importing.antennas import ANTENNA_KEYS
from sites.importing.building import SiteBuilder
from sites.importing.fields import ASSIGNMENT_FIELDS, FREQUENCY_COLUMNS, FREQUENCY_KEYS
from sites.importing.gaps import MissingValue, needs_of
from sites.importing.inferences.simplex import groups_like_imported
from sites.importing.inferences.tracker import Inferences
from sites.importing.places import chosen_site
from sites.importing.registries import acma
from sites.importing.sources import source_tables

_MOST_ROWS = limits.MAX_TRANSMITTERS + limits.MAX_RECEIVERS + limits.MAX_ANTENNAS
_OF_ANTENNA_TABLES = {"id", "antenna", "antenna_model", "site", "owner", "downtilt_deg"}
_OF_ANTENNA_TABLES |= {"latitude_deg", "longitude_deg", "assumed", *ANTENNA_KEYS}


class SiteFound(TypedDict):
    name: str
    rows: int


class SourceContents(ColumnLayout):
    formats: list[str]
    sites: list[SiteFound]


class Conversion(TypedDict):
    """`document` is None while there is a question or an error: all or nothing."""

    document: SiteDocument | None
    questions: list[Question]
    sites: list[SiteFound]
    errors: list[Remark]
    warnings: list[Remark]
    needs: list[MissingValue]
    tables: list[TablePreview]
    inferences: Inferences


def read(
    source: list[Upload] | str, mapping: TableMapping | None = None, translate: Translate = str
) -> SourceContents:
    """What the files or the pasted text hold. Raises InputError for what is no table."""
    return _Source(source, mapping).reading(translate)


def convert(
    source: list[Upload] | str,
    mapping: TableMapping | None = None,
    *,
    site: str | None = None,
    assume: bool = False,
    isolation_db: float | None = None,
    filters_listed: bool = False,
    existing: SiteDocument | None = None,
    inferences: Inferences | None = None,
    translate: Translate = str,
) -> Conversion:
    """The site file of one site, merged into `existing` before anything is assumed.

    `filters_listed` says that the radios have no filters beside those that are listed.
    `inferences` is what earlier imports inferred in `existing`. Without it, only their
    simplex groups and typical values are known.
    """
    inferences = groups_like_imported(existing or {}) if inferences is None else inferences
    tables, remarks = _Source(source, mapping), Remarks(translate)
    reading, document = tables.reading(translate), None
    if not reading["questions"]:
        try:
            name = chosen_site([found["name"] for found in reading["sites"]], site)
        except Refusal as refusal:
            remarks.error(refusal.message)
        else:
            records = tables.records(name, remarks)
            name = name or tables.fallback_name
            builder = SiteBuilder(remarks, inferences)
            document = builder.build(
                records, name, existing or {}, assume, isolation_db, filters_listed
            )
            inferences = builder.inferences
    return Conversion(
        document=document,
        questions=reading["questions"],
        sites=reading["sites"],
        errors=sorted(remarks.errors, key=lambda e: (e["file"], e["sheet"], e["row"] or 0)),
        warnings=remarks.warnings,
        needs=needs_of(document, translate) if document else [],
        tables=previews_of(tables.tables, remarks),
        inferences=inferences,
    )


class _Source:
    def __init__(self, source: list[Upload] | str, mapping: TableMapping | None) -> None:
        self.tables = [MappedTable(t, ASSIGNMENT_FIELDS, mapping) for t in source_tables(source)]
        self.used = [t for t in self.tables if t.keys & FREQUENCY_COLUMNS or _lists_antennas(t)]
        # A single site sheet may go under any name; of several, one is chosen.
        sheets = list(dict.fromkeys(filter(None, (acma.site_name(t.table) for t in self.used))))
        self.fallback_name = sheets[0] if len(sheets) == 1 else ""
        self._by_file_name = len(sheets) > 1

    def reading(self, translate: Translate) -> SourceContents:
        layout = layout_of(self.tables, translate)
        with_radios = {table.table.file for table in self.used if table.keys & FREQUENCY_COLUMNS}
        with_data = {table.table.file for table in self.used}
        # A workbook's other sheets, such as notes, raise no questions unless they may hold radios.
        asked = [
            t
            for t in self.tables
            if t in self.used
            or t.table.file not in with_radios
            or any(column.undecided for column in t.columns)
        ]
        layout["questions"] = layout_of(asked, translate)["questions"]
        # A question about a column of frequencies says it better.
        is_asked = any(FREQUENCY_COLUMNS & {*q["choices"]} for q in layout["questions"])
        is_lacking = not with_radios or any(t.table.file not in with_data for t in self.tables)
        if is_lacking and not is_asked:
            text = Message("which column gives the frequency?").render(translate)
            question = Question(column="", ask="field", choices=sorted(FREQUENCY_KEYS), text=text)
            layout["questions"].append(question)
        spellings: dict[str, str] = {}
        counts = Counter(
            spellings.setdefault(folded(name), name)
            for table in self.used
            for _, name in self._sites(table)
            if name
        )
        return SourceContents(
            formats=list(dict.fromkeys(table.table.format for table in self.tables)),
            sites=[SiteFound(name=n, rows=counts[n]) for n in sorted(counts, key=natural_order)],
            **layout,
        )

    def records(self, site: str, remarks: Remarks) -> list[ReadRow]:
        records: list[ReadRow] = []
        for table in self.tables:
            if table not in self.used:
                message = Message(
                    "sheet %(name)s has no frequencies and is left out",
                    name=quoted(table.table.sheet),
                )
                if any(_share_a_sheet(table, other) for other in self.used):
                    message = Message(
                        "the table of %(names)s has no frequencies and is left out",
                        names="; ".join(table.table.headers),
                    )
                remarks.warn(message, ReadRow(table, 0))
                continue
            named = self._sites(table)
            if len({folded(name) for _, name in named if name}) > 1:
                for row in (r for r, name in named if not name and not is_caption(table, r)):
                    message = Message("is required but missing")
                    remarks.error(message, ReadRow(table, row.number), "site")
            rows = [row for row, name in named if folded(name) in ("", folded(site))]
            most = _MOST_ROWS + (limits.MAX_ISOLATIONS if is_export(table) else 0)
            if len(records) + len(rows) > most:
                message = Message(
                    "%(count)s records are more than the limit of %(limit)s",
                    count=len(records) + len(rows),
                    limit=most,
                )
                remarks.error(message, ReadRow(table, 0))
                return []
            if rows:
                found = read_records(table, rows, remarks)
                if _lists_antennas(table):
                    for record in found:
                        record.values["kind"] = "antenna"
                records += found
        if not records and not remarks.errors:
            remarks.error(Message("there are no rows under the header"))
        return records

    def _sites(self, table: MappedTable) -> list[tuple[Row, str]]:
        column = next((column for column, field in table.used if field.key == "site"), None)
        if column is None:
            name = acma.site_name(table.table) if self._by_file_name else ""
            return [(row, name) for row in table.table.rows]
        return [
            (row, "" if is_caption(table, row) else " ".join(cell_text(table, row, column).split()))
            for row in table.table.rows
        ]


def _share_a_sheet(first: MappedTable, second: MappedTable) -> bool:
    return (first.table.file, first.table.sheet) == (second.table.file, second.table.sheet)


def _lists_antennas(table: MappedTable) -> bool:
    keys = table.keys
    return keys <= _OF_ANTENNA_TABLES and bool(keys & {"id", "antenna"} and keys & {*ANTENNA_KEYS})
