"""Tables written as XLSX."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from compute.messages import InputError, Message
from core.hidden_characters import NOT_IN_XML

_MAX_CELL_CHARACTERS = 32_767


def xlsx_bytes(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """A workbook in which text stays text, whatever it begins with. The first row is frozen."""
    import openpyxl  # type: ignore[import-untyped, unused-ignore]

    book = openpyxl.Workbook(write_only=True)
    try:
        for name, rows in sheets.items():
            sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", NOT_IN_XML.sub("", name))[:31])
            sheet.freeze_panes = "A2"
            remaining = iter(rows)
            header = next(remaining, ())
            for column, title in enumerate(header, start=1):
                letter = openpyxl.utils.get_column_letter(column)
                sheet.column_dimensions[letter].width = min(max(len(str(title)) + 3, 12), 40)
            for row in chain([header], remaining):
                sheet.append([_filled(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    finally:
        # Saving is also what removes openpyxl's temporary files.
        book.save(output := io.BytesIO())
    return output.getvalue()


def _filled(cell: Any, value: object) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        # openpyxl would write 16 digits, one too few to give every float back.
        cell.value, cell.data_type = repr(float(value)), "n"
    elif value is None or isinstance(value, int):
        cell.value = value
    elif len(text := NOT_IN_XML.sub("\ufffd", str(value))) > _MAX_CELL_CHARACTERS:
        raise InputError.of(Message("a value is too long for an XLSX cell; export as CSV"))
    else:
        cell.value, cell.data_type = text, "s"
        cell.quotePrefix = text.startswith(("=", "+", "-", "@"))
    return cell
