"""Tables of ТТД cards. A card is a flat dict whose technical keys are the site file's."""

from collections.abc import Iterable
from typing import TypedDict

from compute import limits
from compute.messages import Message, Translate, quoted
from compute.messages import gettext_noop as _
from compute.sitefile.fields import MODEL_OF_KIND, smallest_entry
from compute.sitefile.installed import Installed
from compute.sitefile.models import Transmitter
from core.tables import cells
from core.tables import fields as shared
from core.tables.export import Rows, export_rows
from core.tables.fields import MEGAHERTZ, Field, Fields
from core.tables.mapping import MappedTable, Question, TableMapping
from core.tables.preview import TablePreview, previews_of
from core.tables.records import (
    ColumnLayout,
    ReadRow,
    Remark,
    Remarks,
    Values,
    layout_of,
    read_records,
)
from core.tables.table import as_uploads, read_tables
from core.tables.words import terms_and_unit
from core.uploads import Upload, check_sizes, naming
from equipment.generic import GENERIC_CARDS
from equipment.importing import columns
from equipment.importing.levels import LEVEL_FIELDS, convert_levels

MAX_CARDS = 10_000
_KIND = cells.choice(transmitter="t|tx", receiver="r|rx", antenna="a")
# fmt: off
_OWN_FIELDS = (
    Field("kind", _("Kind"), _KIND, "type, type radio"),
    Field("name", _("Name"), cells.TEXT, "name, name radio, radio"),
    Field("maker", _("Maker"), cells.TEXT, "maker"),
    Field("model", _("Model"), cells.TEXT, "model"),
    Field("tuning_low_mhz", _("Lowest frequency"), MEGAHERTZ,
          "tuning low, low frequency, tuning low frequency, range low"),
    Field("tuning_high_mhz", _("Highest frequency"), MEGAHERTZ,
          "tuning high, high frequency, tuning high frequency, range high"),
    Field("tuning_step_mhz", _("Tuning step"), MEGAHERTZ, "tuning step, step, step frequency"),
    Field("tuning_range_mhz", _("Frequency range"), cells.BAND,
          "tuning range, frequency range, range"),
    Field("emission_classes", _("Emission classes"), cells.TEXT, "emission classes, classes"),
    Field("notes", _("Notes"), cells.LINES, "notes"),
)
# fmt: on
CARD_FIELDS = Fields(
    *_OWN_FIELDS,
    *columns.of_cards(*MODEL_OF_KIND),
    # No card holds it, but a saved mapping may name it.
    *columns.named("lo_mhz"),
    *LEVEL_FIELDS,
    shared.DETAILS,
)
_OWN_KEYS = {field.key for field in _OWN_FIELDS}
_KEYS_OF_KIND = {
    kind: _OWN_KEYS | {column.key for column in columns.of_cards(kind)} for kind in MODEL_OF_KIND
}
_NOT_IN_TEMPLATE = ("tuning_range_mhz", "sensitivity_uv", "lo_mhz")
_TELLING_KEYS = {"power_dbw": "transmitter", "gain_dbi": "antenna"} | dict.fromkeys(
    ("sensitivity_dbw", "sensitivity_uv"), "receiver"
)


class CardImport(TypedDict):
    """`cards` is empty while there is a question or an error: all or nothing."""

    cards: list[Values]
    questions: list[Question]
    errors: list[Remark]
    warnings: list[Remark]
    tables: list[TablePreview]


def read_cards(
    source: list[Upload] | str, mapping: TableMapping | None = None, translate: Translate = str
) -> ColumnLayout:
    """Raises InputError for a file that is no table."""
    return layout_of(_tables(source, mapping), translate)


def convert_cards(
    source: list[Upload] | str, mapping: TableMapping | None = None, translate: Translate = str
) -> CardImport:
    tables, remarks = _tables(source, mapping), Remarks(translate)
    questions = layout_of(tables, translate)["questions"]
    cards: dict[tuple[str, str], Values] = {}
    if sum(len(table.table.rows) for table in tables) > MAX_CARDS:
        remarks.error(Message("a table may hold at most %(limit)s cards", limit=MAX_CARDS))
    elif not questions:
        for table in tables:
            for record in read_records(table, table.table.rows, remarks):
                for card in _cards(record, remarks):
                    if cards.setdefault((card["kind"], card["name"]), card) != card:
                        message = Message("%(name)s stands twice", name=quoted(card["name"]))
                        remarks.error(message, record, "name")
        if not cards and not remarks.errors:
            remarks.error(Message("there are no rows under the header"))
    return CardImport(
        cards=[] if remarks.errors else list(cards.values()),
        questions=questions,
        errors=remarks.errors,
        warnings=remarks.warnings,
        tables=previews_of(tables, remarks),
    )


def export_cards(cards: Iterable[Values]) -> tuple[list[str], Rows]:
    return export_rows(cards, CARD_FIELDS, always=("kind", "name"))


def card_template() -> tuple[list[str], Rows]:
    """Every common column, with a card of each kind as an example."""
    examples = {card.kind: card for card in reversed(GENERIC_CARDS)}
    return export_rows(
        (
            {"kind": kind, "name": f"Example {kind}", **examples[kind].values}
            for kind in MODEL_OF_KIND
        ),
        CARD_FIELDS,
        always=[key for key in CARD_FIELDS if key not in _NOT_IN_TEMPLATE],
    )


def _tables(source: list[Upload] | str, mapping: TableMapping | None) -> list[MappedTable]:
    check_sizes(files := as_uploads(source))
    tables = []
    for name, content in files:
        with naming(name):
            tables += read_tables(name, content, CARD_FIELDS)
    return [MappedTable(table, CARD_FIELDS, mapping) for table in tables]


def _cards(record: ReadRow, remarks: Remarks) -> list[Values]:
    """A row without a kind gives a card for each part that it describes, as of a transceiver."""
    convert_levels(record, remarks)
    values = dict(record.values)
    details = values.pop("details", {})
    for key in details.keys() & _OWN_KEYS - {"emission_classes"}:
        message = Message("%(value)s is not a key of this record", value=quoted(key))
        remarks.error(message, record, "details")
        return []
    values.setdefault("name", " ".join(values[k] for k in ("maker", "model") if k in values))
    of_sheet = terms_and_unit(record.table.table.sheet)[0]
    kinds = (
        [values["kind"]]
        if "kind" in values
        else [
            k
            for k, term in zip(MODEL_OF_KIND, ("tx", "rx", "antenna"), strict=True)
            if of_sheet == {term}
        ]
        or list(dict.fromkeys(kind for key, kind in _TELLING_KEYS.items() if key in values))
    )
    if not kinds:
        remarks.error(Message("is required but missing"), record, "kind")
    _check_own(values, record, remarks)
    known = _OWN_KEYS.union(*(_KEYS_OF_KIND[kind] for kind in kinds))
    for key in sorted(values.keys() - known):
        remarks.warn(Message("a record of this kind has no such value; left out"), record, key)
    cards = []
    for kind in kinds:
        card = details | {k: v for k, v in values.items() if k in _KEYS_OF_KIND[kind]}
        if band := card.pop("tuning_range_mhz", None):
            edges = dict(zip(("tuning_low_mhz", "tuning_high_mhz"), band, strict=False))
            card = ({"band_mhz": band} if kind == "antenna" else edges) | card
        technical = {key: value for key, value in card.items() if key not in _OWN_KEYS}
        remarks.check(MODEL_OF_KIND[kind], smallest_entry(kind) | technical, record)
        cards.append(card | {"kind": kind})
    return [] if record.is_faulty else cards


def _check_own(values: Values, record: ReadRow, remarks: Remarks) -> None:
    if not values["name"]:
        remarks.error(Message("is required but missing"), record, "name")
    for key in ("name", "maker", "model", "emission_classes"):
        remarks.check(
            Installed, {"id": "-", "external_id": values.get(key)}, record, {"external_id": key}
        )
    for key in ("tuning_low_mhz", "tuning_high_mhz", "tuning_step_mhz"):
        radio = smallest_entry("transmitter") | {"frequency_mhz": values.get(key, 1)}
        remarks.check(Transmitter, radio, record, {"frequency_mhz": key})
    low_mhz, high_mhz = values.get("tuning_range_mhz") or (
        values.get("tuning_low_mhz", 0),
        values.get("tuning_high_mhz", limits.MAX_FREQUENCY_MHZ),
    )
    if low_mhz > high_mhz:
        remarks.error(Message("the low edge must come first"), record, "tuning_low_mhz")
    if "sensitivity_dbw" in values and "sensitivity_uv" in values:
        message = Message("give sensitivity_dbw or sensitivity_uv, not both")
        remarks.error(message, record, "sensitivity_uv")
