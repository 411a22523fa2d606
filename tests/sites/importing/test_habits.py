"""Tables as site engineers write them, each against a plain table that says the same."""

import pytest

from core.tables.workbook import xlsx_bytes
from equipment.importing.cards import convert_cards
from sites.importing import convert, read
from tests.support.tables import imported, stations

PAIR = "Name,Tx MHz,Rx MHz,Power W\nA,160.5,155.9,25\n"
APART = "Name,Tx MHz,Rx MHz,Power W\nA,160.5,,25\nB,,155.9,\n"


def with_columns(headers, cells):
    header, row = PAIR.splitlines()
    return f"{header},{headers}\n{row},{cells}\n"


@pytest.mark.parametrize(
    "text",
    [
        "Name,Frequency Tx/Rx (MHz),Power W\nA,160.5/155.9,25",
        "Назва;Частота прм/прд, МГц;Потужність, Вт\nA;155,9 / 160,5;25",
        "Name,Frequency MHz,Power W\nA,Rx 155.9 Tx 160.5,25",
        "Name,Frequency MHz,Shift,Offset (kHz),Power W\nA,160.5,-,4600,25",
        "Название;Частота передачи, МГц;Дуплексный разнос, МГц;Мощность, Вт\nA;160,5;−4,6;до 25",
        "Name,Tx MHz,Rx MHz,Power W\nA,160.5,-4.6,25¹\n¹ measured, at the output",
        "Name,Tx MHz,Rx MHz,Power,Unit\nA,160.5*,155.9 (main),25,W\nChief engineer,,Smith",
        "Name,Frequency,,Power\n,Tx,Rx,\n,(MHz),(MHz),(W)\nA,160.5,155.9,25",
        "Назва;Передавач;Передавач;Приймач\nНазва;частота, МГц;потужність, Вт;частота, МГц\n"
        "A;160,5;25;155,9",
        "№;Параметр;Од. вим.;A\n1;Частота передачі;МГц;160,5\n2;Частота прийому;МГц;155,9\n"
        "3;Потужність;Вт;25",
        "Parameter,Value\nName,A\nTransmitter\nFrequency,160.5 MHz\nPower,25 W\nReceiver\n"
        "Frequency,155.9 MHz",
    ],
)
def test_one_station_however_it_is_written(text):
    assert imported(text) == imported(PAIR)


@pytest.mark.parametrize(
    "text",
    [
        "Transmitters\nName,Frequency MHz,Power W\nA,160.5,25\n\nReceivers\nName,F kHz\nB,155900",
        "Назва;Частота, МГц;Потужність, Вт\n1. Передавачі\nA;160,5;25\n2. Приймачі\nB;155,9",
        "Transmitters,,,,Receivers,\nName,Freq MHz,Power W,,Name,Freq MHz\nA,160.5,25,,B,155.9",
        "Parameter,Transmitter,Receiver\nName,A,B\nFrequency MHz,160.5,155.9\nPower W,25,-",
    ],
)
def test_transmitters_and_receivers_in_tables_of_their_own(text):
    assert imported(text) == imported(APART)


@pytest.mark.parametrize(
    ("key", "headers"),
    {
        "tx_frequency_mhz": "Номінали частот передавання, МГц|Output (MHz)",
        "power_dbw": "Потужність передавача на виході, Вт|Мощность на выходе передатчика, Вт"
        "|Output (W)|5. RF power¹ (W)",
        "h_m": "Висота підвісу антени над поверхнею землі, м|Висота фазового центру антени, м"
        "|Высота подвеса антенны от уровня земли, м",
        "azimuth_deg": "Азимут головної пелюстки ДС, град|Азимут главного лепестка|Direction (°)",
        "elevation_deg": "Кут місця максимального випромінювання, град.|Elevation (deg)",
        "gain_dbi": "Коефіцієнт підсилення антени відносно ізотропного випромінювача, дБ",
        "beamwidth_h_deg": "Ширина діаграми спрямованості в горизонтальній площині за рівнем -3 дБ"
        "|Half-power beamwidth",
        "beamwidth_v_deg": "Ширина ДНА в вертикальной плоскости, град",
        "feeder_loss_db": "Втрати в антенно-фідерному тракті, дБ|Потери в АФТ"
        "|Line loss|Feeder (dB)",
        "rx_feeder_loss_db": "Втрати у фідері приймача, дБ",
        "sensitivity_dbw": "Чутливість приймача при співвідношенні сигнал/шум 12 дБ, мкВ"
        "|Sensitivity for 12 dB SINAD (µV)",
    }.items(),
)
def test_long_headers(key, headers):
    for header in headers.split("|"):
        assert read(f"Name\tRx MHz\t{header}\nA\t150\t12")["mapping"][header]["field"] == key, (
            header
        )


@pytest.mark.parametrize(
    ("header", "cell", "ask"),
    [
        ("Feeder", "45", "field"),
        ("Feeder loss", "45 m", "field"),
        ("Feeder loss (%)", "20", "field"),
        ("Loss (dB)", "4", "field"),
        ("Elevation (m)", "85", "field"),
        ("Height ASL (m)", "300", "field"),
        ("Spurious emission", "-36", "field"),
        ("Blocking range (dBm)", "-23", "field"),
        ("Selectivity (dBm)", "-40", "field"),
        ("Sensitivity (uV/m)", "3", "field"),
        ("Longitude (W)", "122.1", "field"),
        ("Antenna (m)", "1.2", "field"),
        ("Gain (dBi/dBd)", "6", "unit"),
        ("Gain (dBi)", "3 dBd", "unit"),
    ],
)
def test_a_doubtful_column_is_asked_about(header, cell, ask):
    questions = convert(with_columns(header, cell))["questions"]
    assert [(question["column"], question["ask"]) for question in questions] == [(header, ask)]


@pytest.mark.parametrize("cell", ["1,815", "1.815"])
def test_habit_alone_does_not_tell_a_short_wave_from_a_cellular_frequency(cell):
    [question] = convert(f"Назва;Частота передачі, МГц\nLTE;{cell}")["questions"]
    assert question["ask"] == "decimal"


def test_stations_may_bear_the_names_of_columns():
    site = imported("Name,Tx,Rx\nNorth,150 MHz,155 MHz\nEast,151 MHz,156 MHz")
    assert [radio["id"] for radio in site["receivers"]] == ["North", "East"]


def test_every_unused_column_is_named_and_changes_nothing():
    headers = ["Line", "Feeder loss (dB/100 m)", "Rx level (dBm)", "Tone (Hz)", "Tower height (m)"]
    headers += [f"Spare {letter}{letter}" for letter in "bcdefgijkq"]
    found = convert(with_columns(",".join(headers), ",".join("3" * len(headers))))
    assert found["document"] == imported(PAIR)
    assert found["warnings"][0]["text"] == f"columns left out: {'; '.join(headers)}"


@pytest.mark.parametrize(
    ("headers", "cells", "key", "sent", "received"),
    [
        ("Cable length (ft),Cable loss (dB/100 ft)", "150,2", "feeder_loss_db", 3, 3),
        ("Фідер (м),Загасання кабелю на 100 м (дБ)", "50,4", "feeder_loss_db", 2, 2),
        ("Длина фидера (м),Погонное затухание (дБ/м)", "40,0.05", "feeder_loss_db", 2, 2),
        ("Tx feeder loss", "2", "feeder_loss_db", 2, None),
        ("Feeder loss Rx/Tx", "3/2", "feeder_loss_db", 2, 3),
        ("Tx antenna gain (dBi)", "6", "gain_dbi", 6, 6),
        ("Antenna,Rx antenna", "Low,Top", "antenna", "Low", "Top"),
        ("Sensitivity (dBm),Blocking (dBm)", "-116,-23", "blocking_range_db", None, 93),
        ("Sensitivity (uV),Blocking (dBuV)", "1,90", "blocking_range_db", None, 90),
        # 25 W is 10⁸ times 0.25 µW.
        ("Spurious (µW)", "0.25", "spurious_attenuation_db", 80, None),
        ("Azimuth", "SW", "azimuth_deg", 225, 225),
        ("Mode", "simplex", "simplex_group", "A", "A"),
        ("Mode", "half-duplex", "simplex_group", None, None),
    ],
)
def test_what_a_column_gives_each_direction(headers, cells, key, sent, received):
    [transmitter], [receiver] = stations(imported(with_columns(headers, cells)))
    assert (transmitter.get(key), receiver.get(key)) == pytest.approx((sent, received))


def test_sectors_take_a_frequency_and_a_height_each():
    text = (
        'Name;Tx MHz;Power W;Azimuth;Height m\nA;"935,2; 937,4";20;0/120;30/35\nB;940;-"-;5,9,270;9'
    )
    assert [
        (radio["frequency_mhz"], radio["azimuth_deg"], radio["h_m"], round(radio["power_dbw"]))
        for radio in stations(imported(text))[0]
    ] == [
        (935.2, 0, 30, 13),
        (937.4, 120, 35, 13),
        (940, 5, 9, 13),
        (940, 9, 9, 13),
        (940, 270, 9, 13),
    ]


def test_channels_share_an_antenna_and_need_not_come_in_pairs():
    site = imported("Name,Tx 1 MHz,Tx 2 MHz,Rx MHz,Power W\nA,150,151,155,25")
    assert [len(site[kind]) for kind in ("transmitters", "receivers", "antennas")] == [2, 1, 1]


@pytest.mark.parametrize(
    ("header", "cell", "answer", "received_mhz"),
    [
        ("Duplex spacing MHz", "10", "rx_below_mhz", 450),
        ("Duplex spacing MHz", "10", "rx_offset_mhz", 470),
        ("Frequency MHz", "460 / 450", "tx_rx_frequency_mhz", 450),
        ("Frequency MHz", "460 / 450", "rx_tx_frequency_mhz", 460),
    ],
)
def test_a_direction_that_is_not_stated_is_asked_for(header, cell, answer, received_mhz):
    other = "Tx MHz" if "spacing" in header else "Power W"
    text = f"{header},{other}\n{cell},460"
    [question] = convert(text)["questions"]
    assert answer in question["choices"]
    [receiver] = imported(text, {header: {"field": answer}})["receivers"]
    assert receiver["frequency_mhz"] == received_mhz


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Tx MHz,Power W\n136-174,25", "wider than the emission"),
        ("Tx MHz,Emission\n935-940,200KG7W", "wider than the emission"),
        ("Tx MHz,Power W\n160.5-155.9,25", "low edge must come first"),
        ("Tx MHz,Power W\n150,25/50", "holds 2 values"),
        ("Tx MHz,Azimuth\n150/151,0/120/240", "holds 2 values"),
        ("Tx MHz,Power W\n150/151,2x40", "each channel or sector"),
        ("Tx MHz,Rx MHz,Offset MHz\n150,155,-0.6", "disagrees"),
        ("Tx MHz,Offset kHz\n535.25,+10", "too small"),
        ("Rx MHz,Offset MHz\n146.34,-0.6", "needs the transmit frequency"),
        ("Frequency MHz,Mode\n150,duplex", "two different frequencies"),
        ("Tx MHz,Power W,Spurious dBm\n150,1,60", "above the carrier"),
    ],
)
def test_a_row_that_reads_two_ways_is_refused(text, cause):
    [error] = convert(text)["errors"]
    assert cause in error["text"]


def test_a_fault_among_stations_in_columns_is_placed_on_the_users_sheet():
    rows = [["Parameter", "A", "B"], ["Tx MHz", 150, 151], ["Power W", 5, "x"]]
    found = convert([("t.xlsx", xlsx_bytes({"Radios": rows}))])
    assert [(error["row"], error["column"]) for error in found["errors"]] == [(3, "C")]
    [table] = found["tables"]
    assert [cell["text"] for row in table["rows"] for cell in row["cells"] if cell["is_error"]] == [
        "x"
    ]


def test_a_saved_mapping_is_obeyed_but_a_unit_against_the_header_is_reported():
    mapping = {"Feeder (m)": {"field": "feeder_loss_db", "unit": "dB", "decimal": ""}}
    found = convert(with_columns("Feeder (m)", "3"), mapping)
    assert found["document"]["transmitters"][0]["feeder_loss_db"] == 3
    assert [warning["column"] for warning in found["warnings"]] == ["Feeder (m)"]


def test_two_heights_part_the_antenna_that_a_station_had():
    text = with_columns("Tx height m,Rx height m", "30,45")
    [transmitter], [receiver] = stations(imported(text, existing=imported(PAIR)))
    assert (transmitter["h_m"], receiver["h_m"]) == (30, 45)


def test_a_data_sheet_of_cards_in_columns_with_levels():
    text = "Parameter,R1,R2\nPower (dBm),44,40\nSpurious emission (dBm),-36,-36"
    cards = convert_cards(text)["cards"]
    assert [(c["name"], c["spurious_attenuation_db"]) for c in cards] == [("R1", 80), ("R2", 76)]
