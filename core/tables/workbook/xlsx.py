"""XLSX, through openpyxl: it reads row by row, and shows errors and number formats."""

import io
import re
from collections.abc import Iterator
from typing import Any

from core.tables.grid import Allowance, Merged, Sheet, fill_merged, filled_rows, too_large
from core.tables.workbook.shown import cell_text

MAX_UNPACKED_BYTES = 40 * 2**20
_LAST_ROW = 2**20
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_NEVER_COMPUTED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def sheets(content: bytes) -> Iterator[Sheet]:
    unpacked_bytes = 0
    allowance = Allowance()
    for sheet in _opened(content, computed=True).worksheets:
        if sheet.sheet_state != "visible":
            continue
        with sheet._get_source() as source:
            xml = source.read(MAX_UNPACKED_BYTES)
        # Several sheets may name one part.
        if (unpacked_bytes := unpacked_bytes + len(xml)) > MAX_UNPACKED_BYTES:
            raise too_large()
        values = _values(sheet, allowance)
        if _NEVER_COMPUTED.search(xml):
            # Shown as typed, such a formula is refused instead of passing for an empty cell.
            typed = _values(_opened(content, computed=False)[sheet.title], allowance)
            values = (
                [value or formula for value, formula in zip(*rows, strict=True)]
                for rows in zip(values, typed, strict=True)
            )
        rows = filled_rows(values)
        fill_merged(rows, _merged_ranges(xml), allowance)
        yield Sheet(sheet.title, rows)


def _opened(content: bytes, computed: bool) -> Any:
    import openpyxl  # type: ignore[import-untyped, unused-ignore]

    return openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=computed, keep_links=False
    )


def _values(sheet: Any, allowance: Allowance) -> Iterator[list[str]]:
    # Writers often declare a wrong size, which would cut rows off.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows()):
        if number > _LAST_ROW:
            raise too_large()
        allowance.spend(len(row) + 1)
        yield ["" if cell.value is None else cell_text(cell.value, _format(cell)) for cell in row]


def _format(cell: Any) -> str:
    try:
        return str(cell.number_format)
    except IndexError:  # Some writers name styles that they leave out.
        return ""


def _merged_ranges(xml: bytes) -> Iterator[Merged]:
    from openpyxl.utils import range_boundaries  # type: ignore[import-untyped, unused-ignore]

    for found in _MERGED.finditer(xml):
        left, top, right, bottom = range_boundaries(found[1].decode())
        yield Merged(top, bottom, left - 1, right - 1)
