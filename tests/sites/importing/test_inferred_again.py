"""A corrected table gives what it would give alone, and what a user set by hand stays."""

import json

import pytest

from compute import assess, parse_site
from core.records.actions import save_record
from core.records.models import Change
from emcsite.cli import main
from sites.actions.tables import TableImport
from sites.exporting.site_file import export_site
from sites.models import Antenna, Assignment, InferredValues, Site
from tests.support.builders import ROOT
from tests.support.tables import imported, stations

TRIALS = ROOT / "tests/trials/tables"
MISTYPED, CORRECTED = ((TRIALS / f"corrected-{n}.csv").read_text() for n in (1, 2))
PAIR = "Name;Tx frequency, MHz;Rx frequency, MHz"


@pytest.fixture
def load(users):
    """Imports a table into the one site, and returns its warnings as one text."""
    site = save_record(users.planner, Site(name="Hill"))

    def load(text, assume=False):
        outcome = TableImport("assignments", text, into=site, assume=assume).store(users.planner)
        assert outcome["is_ready"], outcome
        return " ".join(warning["text"] for warning in outcome["warnings"])

    return load


@pytest.fixture
def by_hand(users):
    def change(records, **values):
        for record in records:
            record.take(values)
            save_record(users.planner, record)

    return change


def named(name):
    return Assignment.objects.filter(name=name)


def groups():
    return [radio.simplex_group for radio in named("B")]


def registered():
    return export_site(Site.objects.get())


def as_released():
    """Releases up to 1.1 kept no record of what they inferred."""
    InferredValues.objects.all().delete()


@pytest.mark.parametrize("history", ["kept", "released", "pruned"])
def test_a_corrected_frequency_ends_the_simplex_mark_and_the_pass(load, history):
    load(MISTYPED, assume=True)
    assert assess(parse_site(registered()), "gost")["verdict"] == "compatible"
    if history != "kept":
        as_released()
    if history == "pruned":
        Change.objects.all().delete()
    assert "leave the simplex group “B”" in load(CORRECTED, assume=True)
    assert groups() == ["", ""]
    alone = assess(parse_site(imported(CORRECTED, assume=True)), "gost")
    now = assess(parse_site(registered()), "gost")
    assert (now["verdict"], now["receivers"]) == ("incompatible", alone["receivers"])


def test_a_mark_that_a_release_already_left_stale_goes_too(load, by_hand):
    load(MISTYPED)
    by_hand(named("B").filter(kind="receiver"), frequency_mhz=158.6)
    as_released()
    load(CORRECTED)
    assert groups() == ["", ""]


def test_the_command_infers_it_again_in_a_site_file(tmp_path):
    first, second = str(tmp_path / "first.json"), tmp_path / "second.json"
    assert main(["import", str(TRIALS / "corrected-1.csv"), "--assume", "-o", first]) == 0
    corrected = str(TRIALS / "corrected-2.csv")
    assert main(["import", corrected, "--assume", "--into", first, "-o", str(second)]) == 0
    assert "simplex_group" not in json.loads(second.read_text())["receivers"][0]
    assert main(["assess", str(second), "--method", "gost"]) == 1


@pytest.mark.parametrize("is_released", [False, True])
@pytest.mark.parametrize(("first", "group"), [(MISTYPED, "Network"), (CORRECTED, "B")])
def test_a_group_set_by_hand_stays_and_is_pointed_out(load, by_hand, first, group, is_released):
    load(first)
    by_hand(named("B"), simplex_group=group)
    if is_released:
        as_released()
    load(MISTYPED)
    assert f"stay in the site's simplex group “{group}”" in load(CORRECTED)
    assert groups() == [group, group]


def test_a_group_cleared_by_hand_stays_cleared(load, by_hand):
    load(MISTYPED)
    by_hand(named("B"), simplex_group="")
    load(MISTYPED)
    assert groups() == ["", ""]


@pytest.mark.parametrize(
    ("first", "second", "group"),
    [
        (f"{PAIR}\nB;160;160", "Name;Tx frequency, MHz;Power, W\nB;160;10", "B"),
        (f"{PAIR}\nB;160;160", "Name;Rx frequency, MHz\nB;155", ""),
        (f"{PAIR}\nB;160;160", f"{PAIR}\nB;161;161", "B"),
        (f"{PAIR};Mode\nB;160;155;simplex", f"{PAIR}\nB;160;155", "B"),
        (f"{PAIR};Mode\nB;160;155;simplex", f"{PAIR};Mode\nB;160;155;duplex", ""),
    ],
)
def test_a_group_lasts_as_long_as_its_reason(load, first, second, group):
    load(first)
    load(second)
    assert groups() == [group, group]


def test_the_record_outlives_a_rename(load, by_hand):
    load(MISTYPED)
    by_hand(named("B"), name="Base")
    load(CORRECTED.replace("\nB,", "\nBase,"))
    assert [radio.simplex_group for radio in named("Base")] == ["", ""]


def test_a_width_from_a_range_gives_way_to_a_designator(load):
    load("Name;Tx frequency, MHz\nB;160-161")
    assert named("B").get().necessary_bandwidth_mhz == 1
    load("Name;Tx frequency, MHz;Emission\nB;160.5;11K0F3E")
    assert named("B").get().necessary_bandwidth_mhz is None


def test_a_power_from_eirp_follows_a_corrected_gain_unless_it_was_retyped(load, by_hand):
    load("Name;Tx frequency, MHz;EIRP, dBW;Gain, dBi\nB;160;20;15\nC;170;20;15")
    by_hand(named("C"), power_dbw=7)
    load("Name;Tx frequency, MHz;EIRP, dBW;Gain, dBi\nC;170;20;15")
    load("Name;Tx frequency, MHz;Gain, dBi\nB;160;5\nC;170;5")
    assert [radio["power_dbw"] for radio in registered()["transmitters"]] == [15, 7]


def test_an_attenuation_from_a_level_follows_a_corrected_power(load):
    load("Name;Tx frequency, MHz;Power, dBW;Spurious emissions, dBm\nB;160;20;-36")
    load("Name;Tx frequency, MHz;Power, dBW\nB;160;10")
    assert named("B").get().spurious_attenuation_db == 10 + 30 + 36


def test_positions_from_coordinates_go_when_those_are_corrected(load, by_hand):
    table = "Name;Tx frequency, MHz;Latitude;Longitude\nB;160;50;30\nC;170;{};30"
    load(table.format("50.005"))
    load("Name;Tx frequency, MHz;Latitude;Longitude\nC;170;50.005;30")
    assert [round(antenna.y_m) for antenna in Antenna.objects.all()] == [0, 556]
    by_hand(Antenna.objects.filter(name="B antenna"), x_m=3)
    load(table.format("50.005"))
    load(table.format("50"))
    assert [(a.x_m, a.y_m) for a in Antenna.objects.all()] == [(3, 0), (None, None)]


@pytest.mark.parametrize("corrected", ["B;3500;3400;25", "B;160;155;0.1"])
def test_typical_values_are_chosen_again_for_the_corrected_radio(load, corrected):
    load(f"{PAIR};Power, W\nB;160;155;25", assume=True)
    before = stations(registered())
    load(text := f"{PAIR};Power, W\n{corrected}", assume=True)
    alone = stations(imported(text, assume=True))
    for [now], [expected] in zip(stations(registered()), alone, strict=True):
        assert sorted(now["assumed"]) == sorted(expected["assumed"])
        assert all(now[key] == expected[key] for key in ("gain_dbi", *expected["assumed"]))
    assert any(before[0][0][key] != alone[0][0][key] for key in alone[0][0]["assumed"])
