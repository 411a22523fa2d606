import io
import zipfile
from contextlib import suppress

import openpyxl
import pytest

from compute import InputError
from core.tables.workbook import xlsx_bytes
from equipment.generic import GENERIC_CARDS
from equipment.importing.cards import card_template, convert_cards, export_cards, read_cards
from tests.support.tables import damaged, saved


def repacked(content, change):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return output.getvalue()


def test_text_in_a_workbook_never_becomes_a_formula():
    row = ["=1+1", "+1", "-1", "@SUM(A1)", "#N/A", -1, 0.1 + 0.2]
    cells = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"a/b": [row]}))).active[1]
    assert [cell.value for cell in cells] == row
    assert "".join(cell.data_type for cell in cells) == "sssssnn"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 41 * 2**20, "unpacks past the limit"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "not a readable XLSX"),
        (lambda xml: xml[:-40], "not a readable XLSX"),
        (lambda xml: xml.replace(b'r="B2"', b'r="XFD2"'), "past the limit"),
        (lambda xml: xml.replace(b'row r="2"', b'row r="99999999999"'), "past the limit"),
    ],
)
def test_a_hostile_workbook_is_refused(change, cause):
    content = xlsx_bytes({"Cards": [["kind", "name"], ["antenna", "A"]]})
    with pytest.raises(InputError, match=f"book.xlsx: .*{cause}"):
        read_cards([("book.xlsx", repacked(content, change))])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a" * (20 * 2**20 + 1), "larger than the limit"),
        (b"a," * 300 + b"a\n1", "past the limit"),
        (b"\xd0\xcf\x11\xe0", "save it again as XLSX, without a password"),
        (b'kind,name\nantenna,"A\nantenna,B\n', "row 2: a quotation mark"),
        (b"kind,name\n", "no rows"),
        (b" \n", "empty"),
    ],
    ids=range(6),
)
def test_what_is_no_table_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_cards([("file", content)])


def test_a_row_of_a_transceiver_gives_two_cards():
    text = (
        "Виробник\tМодель\tДіапазон частот, МГц\tКрок, кГц\tПотужність, Вт\tЧутливість, дБм\t"
        "ПЧ, МГц\tМаска, кГц\nACME\tR1\t136-174\t12,5\t10\t-116\t21,4\t3:11; -60:33\n"
    )
    both = {"name": "ACME R1", "maker": "ACME", "model": "R1", "tuning_step_mhz": 0.0125}
    both |= {"tuning_low_mhz": 136, "tuning_high_mhz": 174}
    mask = [{"down_db": 3, "width_mhz": 0.011}, {"down_db": 60, "width_mhz": 0.033}]
    assert convert_cards(text)["cards"] == [
        both | {"kind": "transmitter", "power_dbw": 10, "mask": mask},
        both | {"kind": "receiver", "sensitivity_dbw": -146, "if_mhz": 21.4},
    ]


def test_one_bad_card_stops_them_all():
    found = convert_cards("kind,name,gain_dbi\nantenna,A,3\nantenna,B,300\nantenna,A,4\n")
    assert found["cards"] == []
    assert [(e["row"], e["column"]) for e in found["errors"]] == [(3, "gain_dbi"), (4, "name")]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_exported_cards_import_back_unchanged(form):
    cards = [{"kind": card.kind, "name": card.name, **card.values} for card in GENERIC_CARDS]
    cards[0] |= {"name": "=A1", "notes": "two\nlines", "emission_classes": "F3E, G3E"}
    cards[0] |= {"tuning_low_mhz": 136.125, "tuning_high_mhz": 174, "maker": "-"}
    cards[-1] |= {
        "band_mhz": [1, 2.5],
        "pattern": {"horizontal": [[0, 0]], "vertical": [[0, 1], [180, 9]]},
    }
    assert convert_cards(saved(*export_cards(cards), form))["cards"] == cards
    assert len(convert_cards(saved(*card_template(), form))["cards"]) == 3


@pytest.mark.slow
def test_damaged_card_tables_give_cards_or_causes():
    [(_, text)], [(_, book)] = (saved(*card_template(), form) for form in ("csv", "xlsx"))
    books = [repacked(book, lambda xml, n=n: next(damaged(xml, n, 1))) for n in range(20)]
    for content in (*damaged(text, 2, 150), *damaged(book, 3, 20), *books):
        with suppress(InputError):
            found = convert_cards([("file", content)])
            assert bool(found["cards"]) != bool(found["errors"] or found["questions"])


def test_details_cannot_slip_in_a_value_that_has_its_own_column():
    [error] = convert_cards('kind;name;details\nantenna;A;{"tuning_range_mhz":5}')["errors"]
    assert error["column"] == "details"
