"""Every tool moves the same things with a retuned radio."""

import pytest

from compute import parse_site
from compute.planning import apply_changes
from tests.compute.planning.test_frequency_search import run
from tests.support.builders import receiver, site, transmitter

ONE_CHANNEL = {"from_mhz": 152, "to_mhz": 152, "step_khz": 25}


def simplex(received_mhz=150):
    own = {"simplex_group": "Base", "status": "planned"}
    return site(
        [transmitter("TX", 150, **own)],
        [receiver("RX", received_mhz, lo_mhz=received_mhz + 21.4, lo_side=None, **own)],
    )


def tuning(document, changes):
    changed = apply_changes(parse_site(document), changes)
    return [radio.frequency_mhz for radio in changed.radios] + [changed.receivers[0].lo_mhz]


@pytest.mark.parametrize("method", ["gost", "field"])
@pytest.mark.parametrize("named", [{"transmitter": "TX"}, {"receiver": "RX"}])
def test_the_search_and_the_what_if_move_a_simplex_radio_as_a_whole(method, named):
    [best] = run("search", simplex(), method, **ONE_CHANNEL, **named)["best"]
    [step] = run("what_if", simplex(), method, frequency_mhz=152, **named)["steps"]
    for proposal in (best, step):
        assert tuning(simplex(), proposal["changes"]) == [152, 152, 173.4]


def test_the_receiver_of_two_frequency_simplex_stays():
    [best] = run("search", simplex(140), "gost", **ONE_CHANNEL, transmitter="TX")["best"]
    assert tuning(simplex(140), best["changes"]) == [152, 140, 161.4]


def test_the_search_sees_what_the_simplex_receiver_would_hear():
    document = simplex()
    document = site([*document["transmitters"], transmitter("Low", 76)], document["receivers"])
    [channel] = run("search", document, "course", **ONE_CHANNEL, transmitter="TX")["channels"]
    assert channel["answer"] == "no"
    assert (channel["reason"]["receiver"], channel["reason"]["finding"]["mechanism"]) == (
        "RX",
        "harmonic",
    )


def test_each_channel_of_a_simplex_set_has_its_receiver():
    band = {"from_mhz": 152, "to_mhz": 158, "step_khz": 1000}
    found = run("channel_set", simplex(), "gost", **band, transmitter="TX", count=2)["proposal"]
    changed = apply_changes(parse_site(simplex()), found["changes"])
    sent, received = (
        {radio.simplex_group: radio.frequency_mhz for radio in radios}
        for radios in (changed.transmitters, changed.receivers)
    )
    assert sent == received
    assert sorted(sent.values()) == sorted(found["frequencies_mhz"])
