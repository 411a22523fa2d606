"""Each row of the table of unknown values: what giving it does, and what `to_measure` asks."""

from copy import deepcopy
from typing import NamedTuple

import pytest

from tests.support.field_sites import clean_transmitter as sender
from tests.support.field_sites import estimate, hardy_receiver, isolated_site, losses_db, unplaced


class Row(NamedTuple):
    """A site that hangs on one unknown value, and that value's best, typical and worst figure."""

    document: dict
    list: str
    field: str
    figures: tuple


def lone(source, receiver, isolation_db=50):
    return isolated_site([source], [receiver], isolation_db)


def apart(frequency_mhz, blocking_range_db, gain_dbi=0, **changes):
    source = sender("A", frequency_mhz, power_dbw=0, **changes)
    document = unplaced(lone(source, hardy_receiver(blocking_range_db=blocking_range_db), None))
    document["antennas"][0]["gain_dbi"] = gain_dbi
    return document


def shared(transmitters, receiver, **antenna):
    document = isolated_site([t | {"antenna": "S"} for t in transmitters], [receiver], 50)
    document["antennas"][-1] |= antenna
    return document


def pair(**changes):
    changes["conversion_loss_db"] = 10
    return [sender("A", 151, **changes), sender("B", 152, isolator_db=200, **changes)]


def rows():
    on_it = hardy_receiver(antenna="S", blocking_range_db=70)
    duplexed = shared([sender("A", 155)], on_it, unknown=["port_isolation_db"])
    # At the power of the test, the junction's law adds no span of its own.
    pim = shared(pair(combiner_isolation_db=200, power_dbw=13.0103), on_it, port_isolation_db=150)
    stages = [pair()[0] | {"isolator_db": 30, "assumed": ["isolator_db"]}, pair()[1]]
    blocked = lone(sender("A", 155), hardy_receiver(blocking_range_db=None), 57.5)
    mixing = isolated_site(pair(), [hardy_receiver(intermod_range_db=None)], 76)
    image = lone(sender("A", 192.8), hardy_receiver(spurious_range_db=None), 77.5)
    adjacent = lone(sender("A", 150.025, mask=None), hardy_receiver(selectivity_db=None), 97.5)
    harmonic = lone(sender("A", 75, spurious_attenuation_db=None), hardy_receiver(), 100)
    combined = shared(pair(), hardy_receiver(), pim_dbc=-200)
    return {
        "isolation": Row(apart(155, 100), "isolations", "isolation_db", (70, 50, 25)),
        "dish": Row(apart(155, 70, 30), "isolations", "isolation_db", (95, 75, 50)),
        "other band": Row(apart(460, 80), "isolations", "isolation_db", (90, 65, 25)),
        "duplexer": Row(duplexed, "antennas", "port_isolation_db", (105, 90, 60)),
        "combiner": Row(combined, "transmitters", "combiner_isolation_db", (105, 90, 60)),
        "isolator": Row(
            isolated_site(stages, [hardy_receiver()], 50, 60),
            "transmitters",
            "isolator_db",
            (60, 30, 0),
        ),
        "conversion": Row(
            isolated_site([sender("A", 151), pair()[1]], [hardy_receiver()], 50, 96.5),
            "transmitters",
            "conversion_loss_db",
            (25, 10, 5),
        ),
        "blocking": Row(blocked, "receivers", "blocking_range_db", (100, 95, 84)),
        "intermod": Row(mixing, "receivers", "intermod_range_db", (80, 75, 64)),
        "spurious channel": Row(image, "receivers", "spurious_range_db", (80, 75, 64)),
        "selectivity": Row(adjacent, "receivers", "selectivity_db", (70, 65, 54)),
        "spurious emission": Row(harmonic, "transmitters", "spurious_attenuation_db", (73, 63, 43)),
        "passive": Row(pim, "antennas", "pim_dbc", (-165, -155, -130)),
        "noise": Row(
            lone(sender("A", 151, noise_floor=None), hardy_receiver(), 52.5),
            "transmitters",
            "noise_floor",
            (-160, -150, -140),
        ),
    }


ROWS = rows()


def given(row, value):
    document = deepcopy(row.document)
    if row.list == "isolations":
        names = [antenna["id"] for antenna in document["antennas"]]
        return document | {"isolations": [{"antennas": names, "isolation_db": value}]}
    record = document[row.list][-1 if row.list == "antennas" else 0]
    is_curve = row.field == "noise_floor"
    record[row.field] = [{"offset_mhz": 1, "dbc_per_hz": value}] if is_curve else value
    record["assumed"] = []
    record.pop("unknown", None)
    return document


@pytest.mark.parametrize("name", ROWS)
def test_a_value_inside_its_range_closes_the_bar_inside_the_old_one(name):
    row = ROWS[name]
    bar = losses_db(row.document)["R"]
    assert bar["worst"] - bar["best"] > 3
    for figure, loss_db in zip(row.figures, bar.values(), strict=True):
        closed = losses_db(given(row, figure))["R"]
        assert list(closed.values()) == pytest.approx([loss_db] * 3, abs=0.02)
    between = losses_db(given(row, sum(row.figures) / 3 + 1))["R"]
    assert bar["best"] <= between["best"] <= between["worst"] <= bar["worst"]


@pytest.mark.parametrize("name", ROWS)
def test_the_needed_figure_passes_and_one_decibel_less_does_not(name):
    row = ROWS[name]
    [asked] = estimate(row.document)["to_measure"]
    assert (asked["list"], asked["field"], asked["receivers"]) == (row.list, row.field, ["R"])
    assert asked["typical"] == row.figures[1]
    worse = asked["needed"] - (1 if asked["needed"] > 0 else -1)
    assert estimate(given(row, asked["needed"]))["verdict"] == "compatible"
    assert estimate(given(row, worse))["verdict"] == "incompatible"


@pytest.mark.parametrize("side", ["transmitters", "receivers"])
def test_the_unlisted_band_pass_is_that_of_the_table(side):
    floor = [{"offset_mhz": 1, "dbc_per_hz": -120 if side == "transmitters" else -250}]
    receiver = hardy_receiver(blocking_range_db=70 if side == "receivers" else 200)
    bare = lone(sender("A", 151, noise_floor=floor), receiver)

    def fitted(**keys):
        return losses_db(bare | {side: [bare[side][0] | keys]})["R"]

    band = {"kind": "band_pass", "bandwidth_mhz": 0.003 * bare[side][0]["frequency_mhz"]}
    expected = {
        "best": fitted(filters=[band | {"sections": 3, "rejection_db": 90}])["worst"],
        "typical": fitted(filters=[band | {"sections": 2, "rejection_db": 70}])["worst"],
        "worst": fitted()["best"],
    }
    assert fitted(unknown=["filters"]) == pytest.approx(expected, abs=0.01)
    assert expected["best"] + 1 < expected["typical"] < expected["worst"] - 1


def test_a_planned_radio_gets_the_condition_under_which_it_works():
    """0 dBW must come down to the blocking limit of −140 + 93.5."""
    document = apart(155, 93.5, status="planned")
    result = estimate(document)
    [condition] = result["to_measure"]
    assert result["application_verdict"] == "incomplete"
    assert (sorted(condition["record"]), condition["needed"]) == (["A antenna", "R antenna"], 47)
    row = ROWS["isolation"]._replace(document=document)
    assert estimate(given(row, 47))["application_verdict"] == "compatible"
    assert estimate(given(row, 46))["application_verdict"] == "incompatible"


def test_one_line_serves_all_the_receivers_that_a_value_decides():
    document = apart(155, 93.5)
    document["receivers"].append(hardy_receiver(149, blocking_range_db=85.5) | {"id": "R2"})
    [asked] = estimate(document)["to_measure"]
    assert (asked["needed"], asked["receivers"]) == (55, ["R", "R2"])


def test_a_very_sensitive_wide_receiver_stands_the_level_of_its_standard():
    """At worst it is blocked at −43 dBm, whatever its sensitivity. There I = N: 3 dB is lost."""
    victim = hardy_receiver(
        necessary_bandwidth_mhz=2, sensitivity_dbw=-160, blocking_range_db=None, if_response=None
    )
    document = isolated_site([sender("T", 159, power_dbw=-23)], [victim], 50)
    assert losses_db(document)["R"]["worst"] == pytest.approx(3.01, abs=0.01)
