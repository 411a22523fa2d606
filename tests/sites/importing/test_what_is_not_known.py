"""An import admits unknown filters, and assumes bands that follow the radios."""

import json

import pytest

from compute import assess, parse_site
from compute.assessment import Assessment
from core.records.actions import save_record
from emcsite.cli import main
from sites.actions.tables import TableImport
from sites.exporting.site_file import export_site
from sites.exporting.table import site_table
from sites.importing import convert
from sites.models import Assignment

HEADER = "Name;Tx frequency, MHz;Rx frequency, MHz;Antenna\n"
ONE, TWO = HEADER + "A;160;155;Whip\n", HEADER + "A;160;155;Whip\nB;460;450;Yagi\n"


def site_of(text, **choices):
    conversion = convert(text, **choices)
    assert conversion["document"], conversion
    return conversion["document"]


def unlisted(site):
    radios = site["transmitters"] + site["receivers"]
    return sorted(radio["id"] for radio in radios if "filters" in radio.get("unknown", ()))


def bands(site):
    return {a["id"]: list(a["band_mhz"]) for a in site["antennas"] if "band_mhz" in a["assumed"]}


def test_only_new_radios_are_marked_and_the_user_can_clear_the_mark():
    listed = site_of(ONE, filters_listed=True)
    added = site_of(TWO, existing=listed)
    assert (unlisted(site_of(ONE)), unlisted(listed)) == (["A", "A"], [])
    assert unlisted(added) == unlisted(site_of(TWO, existing=added)) == ["B", "B"]
    assert unlisted(site_of(TWO, existing=added, filters_listed=True)) == []


@pytest.mark.parametrize("filters_listed", [False, True])
def test_an_export_comes_back_with_the_marks_that_it_had(filters_listed):
    site = site_of(TWO, assume=True, filters_listed=filters_listed)
    header, rows = site_table(site)
    lines = [
        "\t".join("" if cell is None else str(cell) for cell in row) for row in [header, *rows]
    ]
    assert parse_site(site_of("\n".join(lines))) == parse_site(site)


@pytest.mark.parametrize(("flags", "marked"), [([], ["A", "A"]), (["--filters-listed"], [])])
def test_the_command_has_a_flag(tmp_path, flags, marked):
    (table := tmp_path / "site.csv").write_text(ONE)
    assert main(["import", str(table), "-o", str(tmp_path / "site.json"), *flags]) == 0
    assert unlisted(json.loads((tmp_path / "site.json").read_text())) == marked


def test_a_band_is_assumed_again_after_a_correction():
    site = site_of(TWO, assume=True)
    assert bands(site) == {"Whip": [138, 174], "Yagi": [380, 470]}
    corrected = site_of(HEADER + "B;170;165;Yagi\n", existing=site, assume=True)
    assert bands(corrected)["Yagi"] == [138, 174]


def test_an_assumed_band_follows_a_radio_that_is_retuned_in_the_register(users):
    site = TableImport("assignments", ONE, assume=True).store(users.planner)["into"]
    sender = Assignment.objects.get(kind="transmitter")
    sender.frequency_mhz = 460
    save_record(users.planner, sender)
    assert bands(export_site(site)) == {"Whip": [138, 470]}


def test_an_assumed_band_follows_a_radio_that_is_retuned_in_a_site_file():
    site = site_of(TWO, assume=True)
    site["transmitters"][0]["frequency_mhz"] = 460
    assert Assessment(parse_site(site), "gost").site.antennas[0].band_mhz == (138, 470)


def test_the_estimate_is_the_same_with_an_assumed_band_as_with_none():
    placed = HEADER.strip() + ";X, m;Y, m;Height, m\nA;160;155;Whip;0;0;30\nB;460;450;Yagi;3;0;30"
    site = site_of(placed, assume=True)
    losses = [r["loss_db"] for r in assess(parse_site(site), "field")["receivers"]]
    for antenna in site["antennas"]:
        del antenna["band_mhz"]
        antenna["assumed"].remove("band_mhz")
    assert [r["loss_db"] for r in assess(parse_site(site), "field")["receivers"]] == losses


@pytest.mark.parametrize(
    ("name", "gain_dbi", "is_relay"),
    [
        ("Ericsson AIR 6468 B42 (Traffic) Cellular", 24, False),
        ("Huawei AAU5613", 24, False),
        ("Massive MIMO 64T64R", 24, False),
        ("Cellular", 17, False),
        ("Parabolic", 37, True),
    ],
)
def test_an_active_antenna_is_no_dish(name, gain_dbi, is_relay):
    site = site_of(f"{HEADER}A;3605;3605;{name}\n", assume=True)
    assert site["antennas"][0]["gain_dbi"] == gain_dbi
    assert (site["receivers"][0]["service"] == "relay") == is_relay
