"""The further checks as titled tables, for the command, the page and the conclusion alike."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from compute.messages import Message, Translate, some_of, with_decimal_mark
from compute.messages import gettext_noop as _
from compute.results.extended import Check, Extended, Omission
from compute.results.result import Cell, product_formula
from compute.results.wording.sentences import field_name, megahertz

TITLE = _("Further checks")
SCOPE = _("They go beyond the method and do not change its verdict.")

_RECEIVER = {"receiver": _("Receiver")}
_PRODUCT = {**_RECEIVER, "transmitters": _("Product"), "frequency_mhz": _("Frequency, MHz")}
_JUDGED = {"limit_dbw": _("Limit, dBW"), "excess_db": _("Excess, dB")}
_LEVELS = {"level_dbw": _("Level, dBW"), "in_channel_dbw": _("In the channel, dBW"), **_JUDGED}
_ISOLATION = {
    **_RECEIVER,
    "transmitters": _("Transmitter"),
    "needed_db": _("Needed, dB"),
    "available_db": _("Available, dB"),
    "excess_db": _("Shortfall, dB"),
}
_LAYOUTS = {
    "transmitter_noise": (
        _("Transmitter noise"),
        {
            **_RECEIVER,
            "transmitters": _("Strongest source"),
            "level_dbw": _("Level, dBW"),
            **_JUDGED,
            "sensitivity_loss_db": _("Loss of sensitivity, dB"),
            "complete": _("All transmitters counted"),
        },
    ),
    "transmitter_intermod": (
        _("Transmitter intermodulation"),
        {
            **_PRODUCT,
            "mixes_in": _("Mixes in"),
            **_LEVELS,
            "isolator_needed_db": _("Isolator to add there, dB"),
        },
    ),
    "receiver_intermod": (
        _("Receiver intermodulation from intercept points"),
        {**_PRODUCT, **_LEVELS},
    ),
    "carrier_isolation": (_("Isolation for the carrier"), _ISOLATION),
    "noise_isolation": (_("Isolation for noise"), _ISOLATION),
}
_REASONS = {
    "missing": _("Not assessed for %(receivers)s: %(field)s of %(transmitters)s is missing."),
    "unknown_path": _(
        "Not assessed for %(receivers)s: the coupling of %(transmitters)s is not known."
    ),
    "too_near": _(
        "Not assessed for %(receivers)s: %(field)s of %(transmitters)s has no point so near the "
        "carrier."
    ),
}


class ShownRow(NamedTuple):
    """A cell is text, or a figure in decibels for the caller to format."""

    cells: list[Cell]
    is_over_limit: bool


class ShownTable(NamedTuple):
    check: str
    title: str
    summary: str
    headings: list[str]
    rows: list[ShownRow]
    not_assessed: list[str]


def extended_tables(
    extended: Extended, translate: Translate = str, most_rows: int = 50, with_keys: bool = False
) -> list[ShownTable]:
    """A table for each check, worst rows first. All its text is translated, and none is markup."""
    tables = []
    for name, (title, columns) in _LAYOUTS.items():
        check = extended["checks"][name]
        rows = [
            ShownRow([_cell(row, key, translate) for key in columns], row["excess_db"] > 0)
            for row in check["rows"][:most_rows]
        ]
        gaps = [gap for gap in extended["not_assessed"] if gap["check"] == name]
        tables.append(
            ShownTable(
                check=name,
                title=translate(title),
                summary=_summary(check, len(rows), bool(gaps)).render(translate),
                headings=[translate(heading) for heading in columns.values()],
                rows=rows,
                not_assessed=[_omission(gap, with_keys).render(translate) for gap in gaps],
            )
        )
    return tables


def _cell(row: Mapping[str, Any], key: str, translate: Translate) -> Cell:
    value = row[key]
    if key == "transmitters":
        return product_formula(value, row.get("coefficients", [1]), row.get("self_mixing", ()))
    if key == "complete":
        return translate(_("yes") if value else _("no"))
    return with_decimal_mark(megahertz(value), translate) if key == "frequency_mhz" else value


def _summary(check: Check, shown: int, has_gaps: bool) -> Message:
    if not check["receivers_assessed"]:
        return Message("Not assessed.")
    counts = Message(
        "Over the limit: %(count)s. Worst rows shown: %(shown)s.",
        count=check["over_limit"],
        shown=shown,
    )
    return Message("Assessed only in part. %(counts)s", counts=counts) if has_gaps else counts


def _omission(gap: Omission, with_key: bool) -> Message:
    values = {"receivers": some_of(gap["receivers"]), "field": field_name(gap["field"], with_key)}
    if gap.get("assumed"):
        return Message(
            "Not assessed for %(receivers)s: %(field)s of %(radios)s is only assumed.",
            radios=some_of(gap["transmitters"] or gap["receivers"]),
            **values,
        )
    if not gap["transmitters"]:
        return Message("Not assessed for %(receivers)s: %(field)s is missing.", **values)
    return Message(_REASONS[gap["reason"]], transmitters=some_of(gap["transmitters"]), **values)
