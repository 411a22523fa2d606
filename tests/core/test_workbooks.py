"""One sheet in three formats. The XLS files beside this module were written with xlwt."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from compute import InputError
from compute.messages import Refusal
from core.tables.workbook import read_workbook
from core.tables.workbook.shown import cell_text
from sites.importing import convert
from tests.support.tables import imported

WORKBOOKS = Path(__file__).parent / "workbooks"
TRIALS = Path(__file__).parents[1] / "trials" / "tables"
HEADERS = ["Name", "Tx MHz", "Rx MHz", "Power", "Antenna", "Load", "Since", "Azimuth"]
SHOWN = [
    (2, ["", "Site list"]),
    (3, ["", *HEADERS]),
    (4, ["", "Водоканал", "154.2525", "150.775", "0.1 kW", "A1", "7%", "2024-05-12", "#REF!"]),
    (5, ["", "Taxi", "160", "160", "25 W", "A1", "100%", "", "120"]),
]


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def as_xlsx():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Радіо"
    since = datetime.date(2024, 5, 12)
    for row in (
        [],
        ["Site list"],
        HEADERS,
        ["Водоканал", 154.2525, 150.775, 0.1, "A1", 0.07, since, "#REF!"],
        ["Taxi", 160, None, 25, None, 1, None, 120],
    ):
        sheet.append([None, *row])
    formats = {"C4": "0.00", "E4": '0.0" kW"', "E5": r"0\ \W", "G4": "0%", "G5": "0.0%"}
    for cell, number_format in formats.items():
        sheet[cell].number_format = number_format
    for cells in ("B2:F2", "F4:F5", "C5:D5"):
        sheet.merge_cells(cells)
    book.create_sheet("Old").append(["x"])
    book["Old"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods_cell(shown, value=None, kind="float", more=""):
    typed = f'"{kind}" office:value="{value}"' if value else '"string"'
    return (
        f"<table:table-cell office:value-type={typed} {more}>"
        f"<text:p>{shown}</text:p></table:table-cell>"
    )


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">'
        f"<table:table-cell/>{''.join(cells)}</table:table-row>"
    )


def ods_of(*rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="Радіо">{"".join(rows)}</table:table>'
        f'<table:table table:name="Old" table:style-name="hidden">{ods_row(ods_cell("x"))}'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    media_type = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": media_type, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def as_ods():
    covered = "<table:covered-table-cell/>"
    comment = "<office:annotation><text:p>Ask the owner</text:p></office:annotation>"
    return ods_of(
        ods_row(),
        ods_row(ods_cell("Site list", more='table:number-columns-spanned="5"'), covered * 4),
        ods_row(*map(ods_cell, HEADERS)),
        ods_row(
            ods_cell("Водоканал").replace("<text:p>", comment + "<text:p>"),
            ods_cell("154,25", 154.2525),
            ods_cell("150,775", 150.775),
            ods_cell("0,1 kW", 0.1),
            ods_cell("A1", more='table:number-rows-spanned="2"'),
            ods_cell("7%", 0.07, "percentage"),
            '<table:table-cell office:value-type="date" office:date-value="2024-05-12"/>',
            ods_cell("#REF!", more='table:formula="of:=#REF!" office:string-value=""'),
        ),
        ods_row(
            ods_cell("Taxi"),
            ods_cell("160", 160, more='table:number-columns-spanned="2"') + covered,
            ods_cell("25 W", 25) + covered,
            ods_cell("100,0%", 1, "percentage") + "<table:table-cell/>",
            ods_cell("120", 120),
        ),
        # LibreOffice pads a formatted sheet to its full size.
        ods_row('<table:table-cell table:number-columns-repeated="16383"/>', times=1_048_571),
    )


@pytest.mark.parametrize("content", [as_xlsx, as_ods, (WORKBOOKS / "shown.xls").read_bytes])
def test_visible_sheets_are_read_as_shown_with_merged_cells_filled(content):
    [sheet] = read_workbook(content())
    assert (sheet.name, sheet.rows) == ("Радіо", SHOWN)


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (154_250_000, '0.000,," MHz"', "154.25 MHz"),
        (1250, "#,##0.00_);[Red](#,##0.00)", "1250"),
        (-3, 'General" dB"', "-3 dB"),
        (120, "0°", "120°"),
        (0.5, "0.00E+00", "0.5"),
        (5, r"_-* #,##0\ _₽_-;\-* #,##0\ _₽_-", "5"),
    ],
)
def test_a_number_keeps_the_unit_of_its_format(value, number_format, text):
    assert cell_text(value, number_format) == text


@pytest.mark.parametrize("name", ["table.xls", "table.ods"])
def test_the_trial_workbooks_import(name):
    site = imported([(name, (TRIALS / name).read_bytes())])
    [transmitter], [receiver] = site["transmitters"], site["receivers"]
    assert (transmitter["frequency_mhz"], transmitter["power_dbw"]) == (154.25, 20)
    assert receiver["frequency_mhz"] == 150.775


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((WORKBOOKS / "corners.xls").read_bytes(), "past the limit"),
        (ods_of(ods_row(ods_cell("x"), times=10**9)), "past the limit"),
        (ods_of(ods_row(ods_cell("x", more='table:number-columns-repeated="300"'))), "past the"),
        (ods_of(" " * 41 * 2**20), "unpacks past the limit"),
        (ods_of("<table:table-row>"), "not a readable ODS"),
        ((WORKBOOKS / "shown.xls").read_bytes()[:2000], "not a readable XLS "),
    ],
    ids=range(6),
)
def test_a_workbook_that_is_too_large_or_damaged_is_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_workbook(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3", "PDF format.*save the table as XLSX or CSV"),
        (b"<html>\n<table><tr><td>Tx MHz", "HTML format"),
        (b'<?xml version="1.0"?><a xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "2003"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "DOCX"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}), "XLSB"),
        (zipped({"radios.csv": ""}), "ZIP format.*unpack it"),
        (b"\x7fELF\xfe\x80\0", "neither a text table nor"),
    ],
    ids=range(7),
)
def test_a_known_format_is_refused_by_its_name(content, cause):
    with pytest.raises(InputError, match=cause):
        convert([("radios.xls", content)])
