import json
from copy import deepcopy
from itertools import combinations, permutations

import pytest

from compute import InputError, assess, parse_site
from compute.assessment import Assessment
from compute.planning import TOOLS, apply_changes
from emcsite.cli import main
from tests.support.builders import ROOT, example, receiver, site, transmitter
from tests.support.random_sites import random_site

SETTINGS = [
    ("gost", {}),
    ("gost", {"max_order": 3, "z_as_printed": True}),
    ("course", {}),
    ("course", {"max_order": 7, "max_harmonic": 5}),
    ("group", {}),
    ("gost", {"coupling": "close_antennas", "max_order": 5}),
    ("course", {"coupling": "close_antennas"}),
    ("group", {"coupling": "close_antennas"}),
]
RADIOS = [{"transmitter": "T0"}, {"receiver": "R0"}, {"transmitter": "T0", "receiver": "R0"}]
PAGING = {"transmitter": "Paging TX", "from_mhz": 160, "to_mhz": 170, "step_khz": 25}


def run(tool, document, method="gost", options=None, progress=None, **request):
    found = TOOLS[tool].run(
        parse_site(document), method, options, TOOLS[tool].parse(request), progress
    )
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    return found


def retuned(document, radios, frequency_mhz):
    document = deepcopy(document)
    moved = [document[f"{kind}s"][0] for kind in radios]
    shift_mhz = frequency_mhz - moved[0]["frequency_mhz"]
    for radio in moved:
        radio["frequency_mhz"] = round(radio["frequency_mhz"] + shift_mhz, 6)
    return document


def on_two_masts(document):
    """Steps of λ at 150.1 MHz, masts 10 λ apart at 150.2: the model's limits lie in the band."""
    document["isolations"] = []
    for number, antenna in enumerate(document["antennas"]):
        antenna |= {"x_m": 19.96 * (number % 3 == 2), "h_m": 20 + 1.9973 * number, "unknown": []}
    for radio in document["transmitters"]:
        radio["power_dbw"] -= 25


def verdicts_of(changed, method, options=None):
    """A full assessment but for its reservations, which change no verdict and take most time."""
    return Assessment(changed, method, options, looks_for_doubts=False).run()


def compare_with_full_assessments(seed, method, options, radios):
    document = random_site(seed, planned=radios.values())
    if "coupling" in options:
        on_two_masts(document)
    if len(radios) == 2:
        document["receivers"][0]["frequency_mhz"] = (
            document["transmitters"][0]["frequency_mhz"] + 0.3
        )
    step_mhz = 0.0125 * (1 + seed % 3)
    start_mhz = 150 + 0.1 * (seed % 4)
    band = {"from_mhz": start_mhz, "to_mhz": start_mhz + 12 * step_mhz, "step_khz": 1e3 * step_mhz}
    channels = run("search", document, method, options, proposals=0, **radios, **band)["channels"]
    assert len(channels) == 13
    candidate = TOOLS["search"].parse(radios | band).candidate(parse_site(document))
    for channel in channels:
        changes = candidate.assigned(round(channel["frequency_mhz"] * 1e6))
        result = verdicts_of(apply_changes(parse_site(document), changes), method, options)
        assert channel["verdict"] == result["application_verdict"], (seed, channel)
        if channel["reason"]:
            at = next(r for r in result["receivers"] if r["id"] == channel["reason"]["receiver"])
            assert at["application"]["verdict"] == channel["verdict"], (seed, channel)
    return {channel["verdict"] for channel in channels}


@pytest.mark.parametrize(
    ("method", "options"),
    [SETTINGS[0], *(pytest.param(*each, marks=pytest.mark.slow) for each in SETTINGS[1:])],
)
def test_each_verdict_is_that_of_a_full_assessment(method, options):
    seen = [
        compare_with_full_assessments(seed, method, options, RADIOS[seed // 9])
        for seed in range(27)
    ]
    assert set().union(*seen) == {"compatible", "incomplete", "incompatible"}


def two_tone_site(**changes):
    """2×New − Old lands on R when New is on 151 MHz. Each signal is 30 dB over the limit."""
    radios = [transmitter("Old", 152), transmitter("New", 160, status="planned", **changes)]
    return site(radios, [receiver("R", 150)])


def test_a_failing_channel_names_its_product_and_the_attenuation_that_cures_it():
    request = {"transmitter": "New", "from_mhz": 151, "to_mhz": 151, "step_khz": 25}
    found = run("search", two_tone_site(), options={"max_order": 3}, **request)
    [channel] = found["channels"]
    finding = channel["reason"]["finding"]
    assert dict(zip(finding["transmitters"], finding["coefficients"], strict=True)) == {
        "New": 2,
        "Old": -1,
    }
    # The product is 48 kHz wide against 16: k = 4.771 dB.
    assert (channel["lowest_order"], channel["cure_db"]) == (
        3,
        pytest.approx((90 - 4.771) / 3, abs=1e-3),
    )
    assert [note["code"] for note in found["notes"]] == ["no_clear_channel"]


@pytest.mark.parametrize("seed", range(12))
def test_margin_and_cure_are_where_the_full_verdict_changes(seed):
    document = random_site(seed, planned=["T0"])
    request = {"transmitter": "T0", "from_mhz": 150.05, "to_mhz": 151, "step_khz": 175}
    for channel in run("search", document, proposals=0, **request)["channels"]:
        edge_db = -channel["cure_db"] if channel["margin_db"] is None else channel["margin_db"]
        for gain_db, fails in ((edge_db - 0.01, False), (edge_db + 0.01, True))[
            : 1 + (edge_db < 20)
        ]:
            louder = retuned(document, ["transmitter"], channel["frequency_mhz"])
            for radio in louder["transmitters"]:
                radio["power_dbw"] += gain_db
            verdict = verdicts_of(parse_site(louder), "gost")["application_verdict"]
            assert (verdict == "incompatible") == fails


def test_failing_channels_rank_by_order_then_by_cure():
    request = {"transmitter": "New", "from_mhz": 150, "to_mhz": 151.4, "step_khz": 100}
    channels = run("search", two_tone_site(), **request)["channels"]
    failing = sorted((c for c in channels if c["lowest_order"]), key=lambda c: c["rank"])
    merits = [(-c["lowest_order"], c["cure_db"]) for c in failing]
    assert merits == sorted(merits)
    assert [c["frequency_mhz"] for c in failing[-2:]] == [151, 150]


@pytest.mark.parametrize("method", ["gost", "course"])
def test_the_roof_gets_a_clear_channel(method):
    document = example("roof")
    best = run("search", document, method, **PAGING)["best"]
    assert len(best) == 5
    assert [c["margin_db"] for c in best] == sorted((c["margin_db"] for c in best), reverse=True)
    for channel in best:
        changed = apply_changes(parse_site(document), channel["changes"])
        assert assess(changed, method)["verdict"] == "compatible"


def test_ranges_of_the_site_order_the_channels_and_leave_the_verdicts():
    document = example("roof")
    plain = run("search", document, **PAGING)["channels"]
    document["frequency_ranges"] = [
        {"kind": "preferred", "band_mhz": [161, 161.1]},
        {"kind": "forbidden", "band_mhz": [161.045, 161.2]},
        {"kind": "coordinate", "band_mhz": [160, 160.9]},
    ]
    found = run("search", document, **PAGING)
    assert [c["verdict"] for c in found["channels"]] == [c["verdict"] for c in plain]
    at = {c["frequency_mhz"]: c for c in found["channels"]}
    assert found["best"][0]["frequency_mhz"] == 161.025
    assert (at[161.05]["obstacle"], at[161.05]["rank"]) == ("forbidden", None)
    assert at[160.0]["rank"] > at[168.3]["rank"]
    assert at[168.45]["obstacle"] == "taken"


def test_a_channel_that_is_clear_only_because_the_radio_is_choked_is_not_proposed():
    notch = {"kind": "notch", "reject_mhz": 161.2, "bandwidth_mhz": 1, "rejection_db": 90}
    request = {"transmitter": "New", "from_mhz": 160, "to_mhz": 162.4, "step_khz": 400}
    channels = run("search", two_tone_site(filters=[notch]), **request)["channels"]
    assert [c["frequency_mhz"] for c in channels if not c["rank"]] == [160.8, 161.2, 161.6]


def test_an_existing_receiver_is_judged_as_planned_and_takes_its_oscillator_along():
    document = site([transmitter("T", 170)], [receiver("R", 150, lo_mhz=171.4)])
    found = run("search", document, receiver="R", from_mhz=151, to_mhz=151, step_khz=25)
    assert found["best"][0]["changes"][0]["set"] == {
        "frequency_mhz": 151,
        "lo_mhz": 172.4,
        "status": "planned",
    }
    assert found["notes"][0]["code"] == "taken_as_planned"


def test_a_band_longer_than_one_batch_gives_the_verdicts_of_its_halves():
    def verdicts(from_mhz, to_mhz):
        band = {"from_mhz": from_mhz, "to_mhz": to_mhz, "step_khz": 5, "proposals": 0}
        return [c["verdict"] for c in run("search", example("roof"), **PAGING | band)["channels"]]

    assert verdicts(150, 165) == verdicts(150, 157) + verdicts(157.005, 165)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"step_khz": 0.001}, "more than the limit of 20001"),
        ({"step_khz": 0}, "step_khz: must be at least"),
        ({"to_mhz": 100}, "low edge"),
        ({"transmitter": None}, "name a transmitter"),
        ({"transmitter": "Nobody"}, "transmitter: the site has no such record"),
        ({"receiver": "Ambulance RX", "from_mhz": 1}, "impossible frequency"),
    ],
)
def test_bad_requests_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        run("search", example("roof"), **PAGING | change)


@pytest.mark.parametrize(
    ("tool", "fields"),
    [
        ("search", PAGING),
        ("channel_set", {**PAGING, "count": 2}),
        ("remedies", {"effort": "quick"}),
    ],
)
def test_progress_ends_complete_and_can_cancel(tool, fields):
    calls = []
    run(tool, example("roof"), progress=lambda *call: calls.append(call), **fields)
    assert [done for done, _ in calls] == sorted(done for done, _ in calls)
    assert calls[-1][0] == calls[-1][1]

    def cancel(done, total):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        run(tool, example("roof"), progress=cancel, **fields)


def test_a_set_is_compatible_and_free_of_its_own_third_order_products():
    document = example("roof")
    proposal = run("channel_set", document, count=4, spacing_khz=50, **PAGING)["proposal"]
    changed = apply_changes(parse_site(document), proposal["changes"])
    khz = [round(t.frequency_mhz * 1e3) for t in changed.transmitters if t.is_planned]
    assert khz == [round(mhz * 1e3) for mhz in proposal["frequencies_mhz"]]
    assert len(khz) == 4
    assert assess(changed, "gost")["verdict"] == "compatible"
    assert all(abs(a - b) >= 50 for a, b in combinations(khz, 2))
    assert not {2 * a - b for a, b in permutations(khz, 2)} & set(khz)
    assert not {a + b - c for a, b, c in permutations(khz, 3)} & set(khz)


def test_copies_of_a_simplex_station_hear_each_other():
    station = {"status": "planned", "simplex_group": "S"}
    document = site([transmitter("T", 150, **station)], [receiver("R", 150, **station)])
    request = {"transmitter": "T", "receiver": "R", "from_mhz": 150, "step_khz": 12.5, "count": 2}
    none = run("channel_set", document, to_mhz=150.0125, **request)
    assert (none["proposal"], none["largest"], none["notes"][0]["code"]) == (
        None,
        1,
        "no_channel_set",
    )
    assert run("channel_set", document, to_mhz=151, **request)["largest"] == 2


def test_the_command_prints_the_verdicts(capsys):
    command = ["search", str(ROOT / "examples/sites/roof.json"), "--method", "gost"]
    band = ["--from", "160.05", "--to", "165.05", "--step", "5000"]
    assert main([*command, "--radio", "Paging TX", *band, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "channels": [
            {"frequency_mhz": 160.05, "verdict": "compatible"},
            {"frequency_mhz": 165.05, "verdict": "incompatible"},
        ]
    }
    assert main([*command, "--radio", "Paging TX", *band]) == 0
    assert "Blocking, Paging TX" in capsys.readouterr().out
    assert main([*command, "--radio", "Nobody", *band]) == 2
    assert "no radio “Nobody”" in capsys.readouterr().err


def test_no_tool_proposes_a_frequency_that_the_radio_cannot_tune_to():
    document = example("roof")
    [paging] = (radio for radio in document["transmitters"] if radio["id"] == "Paging TX")
    low_mhz, high_mhz = 160.5, 165
    paging["tuning_range_mhz"] = [low_mhz, high_mhz]
    offers = [
        run("search", document, **PAGING)["best"],
        [run("channel_set", document, **PAGING, count=2)["proposal"]],
        run("remedies", document, proposals=50)["remedies"],
    ]
    for proposals in offers:
        changes = [c for p in proposals for c in p["changes"] if "Paging TX" in c["id"]]
        tuned_mhz = [c["set"]["frequency_mhz"] for c in changes if "frequency_mhz" in c["set"]]
        assert low_mhz <= min(tuned_mhz) <= max(tuned_mhz) <= high_mhz
