import io
import json
import math
from contextlib import suppress

import openpyxl
import pytest

from compute import InputError, parse_site, read_site
from core.tables.workbook import xlsx_bytes
from emcsite.cli import main
from sites.exporting.table import site_table, site_template
from sites.importing import convert, merge, read
from tests.support.builders import ROOT, example, result_of
from tests.support.tables import by_id, damaged, imported, saved

PAIR = "ID,Tx MHz,Rx MHz,Power W\nA,160.5,155.9,10\n"
HEADERS = {
    "en": "Name;TX Frequency (MHz);rx freq, MHz;POWER [W];Antenna height, m;Gain dBd;Emission",
    "uk": "Назва РЕЗ;Частота передачі, МГц;Частота прийому, МГц;Потужність передавача, Вт;"
    "Висота підвісу антени, м;Коефіцієнт підсилення антени, дБд;Клас випромінювання",
    "ru": "НАИМЕНОВАНИЕ;ЧАСТОТА ПРД, МГЦ;Частота приёма, МГц;Мощность, Вт;Высота антенны, м;"
    "Усиление (дБд);Класс излучения",
}


@pytest.mark.parametrize("language", HEADERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("delimiter", ";\t")
def test_a_table_however_it_is_saved(language, encoding, delimiter):
    text = f"Звіт, 2025\r\n\r\n{HEADERS[language]}\r\n1;2;3;4;5;6;7\r\n;;\r\n"
    text += "Реле;160,125;155,9;100;30,5;3;16K0F3E\r\nРазом;1\r\n"
    site = imported([("t.csv", text.replace(";", delimiter).encode(encoding))])
    radio = {"id": "Реле", "antenna": "Реле antenna", "emission": "16K0F3E", "unknown": ["filters"]}
    assert site["transmitters"] == [radio | {"frequency_mhz": 160.125, "power_dbw": 20}]
    assert site["receivers"] == [radio | {"frequency_mhz": 155.9}]
    unknown = ["x_m", "y_m", "port_isolation_db"]
    assert site["antennas"] == [
        {"id": "Реле antenna", "h_m": 30.5, "gain_dbi": 5.15, "unknown": unknown}
    ]


def test_a_workbook_with_two_header_rows_merged_cells_and_several_sheets():
    book = openpyxl.Workbook()
    for row in (
        ["Антена", "Частота, МГц", None, "Потужність"],
        [None, "передачі", "прийому", "Вт"],
        ["A1", 150, 155, 10],
        [None, 151, 156, 1],
    ):
        book.active.append(row)
    for cells in ("A1:A2", "B1:C1", "A3:A4"):
        book.active.merge_cells(cells)
    for title, rows in {
        "Приймачі": [["id", "Частота, ГГц"], ["R", 1.2]],
        "Антени": [["Антена", "Висота, м"], ["A1", 30]],
        "Notes": [["Made by"], ["hand"]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    site = imported([("t.xlsx", content.getvalue())])
    assert [(r["antenna"], r["power_dbw"]) for r in site["transmitters"]] == [("A1", 10), ("A1", 0)]
    assert [r["frequency_mhz"] for r in site["receivers"]] == [155, 156, 1200]
    assert by_id(site, "antennas")["A1"]["h_m"] == 30


def test_a_formula_that_was_never_computed_is_not_an_empty_cell():
    book = openpyxl.Workbook()
    book.active.append(["Tx MHz", "Azimuth"])
    book.active.append([150, "=90+30"])
    book.save(content := io.BytesIO())
    [error] = convert([("t.xlsx", content.getvalue())])["errors"]
    assert (error["row"], error["column"]) == (2, "Azimuth")


@pytest.mark.parametrize(
    ("text", "column", "ask", "answer", "expected"),
    [
        ("Type,Frequency\nTx,150", "Frequency", "unit", "kHz", {"frequency_mhz": 0.15}),
        ("TX MHZ,POWER MW\n150,100", "POWER MW", "unit", "mW", {"power_dbw": -10}),
        ('ID,Tx MHz\nA,"1,296"', "Tx MHz", "decimal", ".", {"frequency_mhz": 1296}),
        ("Tx MHz;Power W\n1.296;2,5", "Tx MHz", "decimal", ",", {"frequency_mhz": 1296}),
        ("Tx MHz,Peak power W\n150,10", "Peak power W", "field", "power_dbw", {"power_dbw": 10}),
        ("Tx MHz,Power W,Power dBm\n150,10,7", "Power dBm", "field", "", {"power_dbw": 10}),
    ],
)
def test_what_cannot_be_told_is_asked(text, column, ask, answer, expected):
    reading = json.loads(json.dumps(read(text)))
    assert [(q["column"], q["ask"]) for q in reading["questions"]] == [(column, ask)]
    assert convert(text, reading["mapping"])["document"] is None
    reading["mapping"][column][ask] = answer
    assert imported(text, reading["mapping"])["transmitters"][0].items() >= expected.items()


def test_errors_come_by_row_and_column_and_nothing_is_imported():
    found = convert("Title\nID,Tx MHz,Emission,Azimuth\nA,x,,\n\nB,150,16Q,\nC,-1,,999\nD,,,5\n")
    assert found["document"] is None
    assert {(e["row"], e["column"]) for e in found["errors"]} == {
        (3, "Tx MHz"),
        (5, "Emission"),
        (6, "Tx MHz"),
        (6, "Azimuth"),
        (7, "Tx MHz"),
    }


@pytest.mark.parametrize(
    ("header", "cell", "power_dbw"),
    [("EIRP W", "100", 12), ("ERP W", "100", 14.15), ("Power", "100 W ERP", 14.15)],
)
def test_radiated_power_needs_the_gain(header, cell, power_dbw):
    text = f"Tx MHz,{header},Feeder loss,Gain dBi\n150,{cell},2,10\n151,{cell},2,\n"
    with_gain, without = imported(text)["transmitters"]
    assert with_gain["power_dbw"] == pytest.approx(power_dbw)
    assert (without["unknown"], "power_dbw" in without) == (["power_dbw", "filters"], False)
    with_gain, without = imported(text, assume=True)["transmitters"]
    assert without["power_dbw"] == pytest.approx(power_dbw + 10 - 5.15)
    assert ["power_dbw" in radio["assumed"] for radio in (with_gain, without)] == [False, True]


def test_coordinates_are_positions_only_where_they_differ():
    text = "ID;Tx MHz;Широта;Довгота\nA;150;50°00′00″N;30\nB;151;{};30\n"
    same = imported(text.format("50"))
    assert same["location"] == {"latitude_deg": 50, "longitude_deg": 30}
    assert all("x_m" in antenna["unknown"] for antenna in same["antennas"])
    # A second of latitude at 50° is 30.9 m.
    apart = imported(text.format("50 00 01"))
    assert [(a["x_m"], round(a["y_m"], 1)) for a in apart["antennas"]] == [(0, 0), (0, 30.9)]
    further = merge(apart, imported("ID;Tx MHz;Lat;Lon\nC;1;50 00 02;30\nD;2;50 00 03;30"))
    assert [round(a["y_m"], 1) for a in further["antennas"]] == [0, 30.9, 61.8, 92.7]


def test_doubtful_geometry_becomes_a_gap():
    site = imported(
        "ID,Type,f MHz,x m,y m,h m,Horizontal beamwidth\nA,T,150,0,0,9,30\nB,R,151,0,0,9,\n"
    )
    assert "beamwidth_h_deg" not in site["antennas"][0]
    assert "x_m" in site["antennas"][1]["unknown"]
    assert result_of(site)["verdict"] == "incomplete"


def test_ids_are_unique_and_survive_sorting():
    rows = ["A,150,1,X", "A,151,2,X", "A (2),152,3,Y", ",153,4,", ",153,5,"]
    first, second = (
        by_id(imported("\n".join(["ID,Tx MHz,Power W,Antenna", *order])), "transmitters")
        for order in (rows, rows[::-1])
    )
    assert len(first) == 5
    assert first == second


def test_assumed_curves_follow_the_real_bandwidth_and_real_values_stay():
    text = "ID,Tx MHz,Rx MHz,Emission,Sensitivity uV\nA,7500,7700,56M0D7W,10\n"
    site = imported(text, assume=True)
    [transmitter], [receiver] = site["transmitters"], site["receivers"]
    assert [point["width_mhz"] for point in transmitter["mask"]] == [50, 68, 140]
    assert receiver["preselector"]["response"][0]["width_mhz"] == 112
    assert receiver["sensitivity_dbw"] == pytest.approx(10 * math.log10(1e-10 / 50))
    plain = imported(text)["receivers"][0]
    assert set(receiver["assumed"]) == receiver.keys() - plain.keys() - {"assumed"}
    assert (receiver["service"], site["default_isolation_db"]) == ("relay", 30)


def test_importing_again_updates_and_real_values_win():
    assumed = imported(PAIR, assume=True)
    assert merge(assumed, assumed) == assumed
    real = imported("ID,Rx MHz,sensitivity_uv,Emission,Gain dBi,h m\nA,156,0.3,16K0F3E,8,20\n")
    for site in (merge(assumed, real), merge(real, assumed)):
        [receiver], [antenna] = site["receivers"], site["antennas"]
        assert receiver["sensitivity_uv"] == 0.3
        assert not {"sensitivity_dbw", "necessary_bandwidth_mhz"} & {
            *receiver,
            *receiver["assumed"],
        }
        assert (antenna["gain_dbi"], antenna["assumed"]) == (8, ["band_mhz"])
        assert antenna["unknown"] == ["x_m", "y_m", "port_isolation_db"]
        parse_site(site)


def test_a_row_without_an_antenna_leaves_the_radio_on_its_own():
    roof = example("roof")
    radio = roof["transmitters"][0]
    text = f"ID,Tx MHz,Power dBW\n{radio['id']},{radio['frequency_mhz']},3\n"
    site = imported(text, existing=roof)
    radio["power_dbw"] = 3
    assert site == roof


def _odd_site():
    site = imported(PAIR, assume=True, site="=Mast")
    site["location"] = {"latitude_deg": 50.1, "longitude_deg": 30.2, "address": "-"}
    site["antennas"][0] |= {"h_m": 0, "unknown": ["x_m", "y_m", "port_isolation_db"]}
    site["antennas"].append({"id": "-", "x_m": -1.125, "y_m": 1e-7, "h_m": 0, "gain_dbi": 0})
    site["antennas"][1] |= {"pattern": {"horizontal": [[0, 0]], "vertical": [[-9, 1], [170, 9]]}}
    site["isolations"] = [{"antennas": ["-", "A antenna"], "isolation_db": 5}]
    site["receivers"][0]["preselector"]["centre_mhz"] = 156
    for name in ("=1+1", "+A", "-A", "@A", "'=A", "N/A", "007", "Total", 'a;"b",  c'):
        site["transmitters"].append(site["transmitters"][0] | {"id": name, "card": "C"})
    site["transmitters"][1]["power_dbw"] = 10 * math.log10(50)
    return site


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged(form):
    paths = [*ROOT.glob("tests/cases/*/site.json"), *ROOT.glob("examples/sites/*.json")]
    for site in (_odd_site(), *(json.loads(path.read_text()) for path in paths)):
        files = saved(*site_table(site), form)
        expected = parse_site(site).model_dump()
        assert parse_site(imported(files)).model_dump() == expected
        assert parse_site(imported(files, existing=site)).model_dump() == expected


def test_the_template_imports_as_it_is():
    site = parse_site(imported(saved(*site_template(), "xlsx")))
    assert [radio.frequency_mhz for radio in site.transmitters] == [160.5, 433.9]
    assert (site.receivers[0].sensitivity_dbw, site.antennas[0].port_isolation_db) == (-146, 80)


@pytest.mark.slow
def test_damaged_tables_give_a_valid_site_or_causes():
    for table in (site_template(), site_table(_odd_site())):
        for content in damaged(saved(*table, "csv")[0][1], seed=4, count=120):
            with suppress(InputError):
                found = convert([("file", content)], assume=True)
                assert bool(found["document"]) != bool(found["errors"] or found["questions"])
                json.dumps(found, allow_nan=False)


def test_the_command_asks_and_takes_its_answers(tmp_path, capsys):
    table, output, mapping = (str(tmp_path / name) for name in ("t.xlsx", "s.json", "m.json"))
    rows = [["Site", "Out", "Rx"], ["North", 150, 155], ["South", 151, 156]]
    (tmp_path / "t.xlsx").write_bytes(xlsx_bytes({"Radios": rows}))
    command = ["import", table, "-o", output]
    assert main(command) == 2
    assert '--unit "Rx=' in capsys.readouterr().err
    answers = ["--unit", "rx=MHz", "--map", "Out=tx_frequency_mhz", "--unit", "Out=MHz"]
    assert main([*command, *answers, "--save-mapping", mapping]) == 2
    assert "South (rows: 1)" in capsys.readouterr().err
    assert not (tmp_path / "s.json").exists()
    command += ["--mapping", mapping]
    assert main([*command, "--site", "south", "--assume", "--isolation", "45"]) == 0
    assert main([*command, "--site", "north", "--into", output]) == 0
    site = read_site((tmp_path / "s.json").read_bytes())
    assert (site.name, site.default_isolation_db) == ("South", 45)
    assert [radio.frequency_mhz for radio in site.transmitters] == [151, 150]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Tx MHz,Power W\nA,1296.5,1000\nTotal,1296.5,1000\n",
        "ID,Tx MHz,Power W,\nA,1296.5,1000,a remark\n",
        "ID,Tx (M Hz),Power\n-,-,W\nA,1296.5,1000\n",
        "Transmitter,Frequency MHz,Power W\nA,1296.5,1000\n",
        "sep=;\nID;Tx MHz;Power W\nA;1.296,5;1 000\n",
    ],
)
def test_ordinary_habits_change_nothing(text):
    assert imported(text) == imported("ID,Tx MHz,Power W\nA,1296.5,1000")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ID,Tx MHz,Power W\nA,150,5,10", "more cells than the header"),
        ("Tx MHz,Lat,Lon\n150,47,121.8-", "not a coordinate"),
        pytest.param("Tx MHz,Power W\n1," + "0" * 100_000, "longer than", id="long cell"),
        pytest.param("Tx MHz,Power W" + "\n1,1" * 8_001, "limit of 8000", id="many rows"),
        ("ID,Frequency MHz\nA,150", "transmitter or a receiver"),
        ("Site,Tx MHz\nA,150\nB,151\n,152", "required but missing"),
    ],
)
def test_a_row_that_could_be_misread_is_an_error(text, cause):
    [error] = convert(text, site="A")["errors"]
    assert cause in error["text"]


def test_a_second_sheet_that_may_hold_radios_is_asked_about():
    book = xlsx_bytes({"A": [["ID", "Rx MHz"], ["R", 150]], "B": [["ID", "QRG MHz"], ["T", 151]]})
    assert [q["column"] for q in read([("t.xlsx", book)])["questions"]] == ["QRG MHz"]
