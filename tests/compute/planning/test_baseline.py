"""A what-if that takes over earlier work gives just what a new assessment does."""

import random

import pytest

from compute import InputError, parse_site
from compute.assessment import METHODS, Assessment
from compute.physics.geometry import Geometry
from compute.planning.baseline import Baseline
from compute.planning.what_if import WhatIfRequest, try_change, try_on
from compute.reservations import gathering
from tests.support.builders import receiver, site, transmitter
from tests.support.field_sites import random_field_site
from tests.support.random_sites import FILTERS, random_site

OPTIONS = [{}, {}, {"coupling": "mutual"}, {"coupling": "close_antennas"}, {"extended": True}]


def varied_site(seed, rng):
    """With and without planned radios, and with some antennas on a neighbouring site."""
    document = rng.choice([random_field_site, random_field_site, random_site])(seed)
    if seed % 2:
        for radio in (*document["transmitters"], *document["receivers"]):
            radio.pop("status", None)
    for antenna in document["antennas"]:
        if rng.random() < 0.2:
            antenna["site_centre_m"] = [0, 900]
        if rng.random() < 0.3:
            antenna["band_mhz"] = [140, 155]
        if antenna.get("x_m") is not None and rng.random() < 0.3:
            antenna |= {"x_m": None, "unknown": [*antenna.get("unknown", ()), "x_m"]}
    return parse_site(document)


def random_request(place, rng):
    sender, hearer = rng.choice(place.transmitters), rng.choice(place.receivers)
    named = rng.choice(
        [
            *[{"receiver": hearer.id}] * 3,
            {"transmitter": sender.id},
            {"transmitter": sender.id, "receiver": hearer.id},
        ]
    )
    near_mhz = rng.choice(place.transmitters).frequency_mhz + rng.choice([0, 0.0125, 0.3, 20])
    values = {
        "frequency_mhz": round(near_mhz, 6),
        "h_m": rng.randint(5, 90),
        "fit": rng.choice(FILTERS),
    }
    if "transmitter" in named:
        values["power_dbw"] = rng.randint(-20, 25)
    if WhatIfRequest(**named).radio(place).filters:
        values["take_out"] = 1
    chosen = rng.sample(sorted(values), rng.choice([1, 1, 2]))
    return WhatIfRequest.model_validate(named | {key: values[key] for key in chosen})


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(8))
def test_each_of_many_tries_equals_a_new_assessment(monkeypatch, method, seed):
    rng = random.Random(f"{method} {seed}")
    place, options = varied_site(seed, rng), rng.choice(OPTIONS)
    if seed % 4 > 1:
        monkeypatch.setattr(gathering, "_SMALL_UP_TO", 0)
    baseline, compared = Baseline(Assessment(place, method, options)), 0
    while compared < 5:
        request = random_request(place, rng)
        try:
            expected = try_change(place, method, options, request)
        except InputError:
            continue
        assert try_on(baseline, request) == expected, request
        compared += 1


def three_receivers(**first):
    receivers = [receiver("R1", 150, **first), receiver("R2", 151), receiver("R3", 152)]
    return site([transmitter("T1", 160), transmitter("T2", 170)], receivers)


@pytest.mark.parametrize("method", METHODS)
def test_only_a_changed_receiver_is_studied_again(monkeypatch, method):
    baseline = Baseline(Assessment(parse_site(three_receivers()), method))
    try_on(baseline, WhatIfRequest(receiver="R1", frequency_mhz=149))
    studied, study = [], Assessment.study
    monkeypatch.setattr(Assessment, "study", lambda a, name: studied.append(name) or study(a, name))
    try_on(baseline, WhatIfRequest(receiver="R1", h_m=77))
    assert studied == ["R1"]


def test_only_the_paths_of_a_changed_transmitter_are_computed_again(monkeypatch):
    baseline = Baseline(Assessment(parse_site(three_receivers()), "field"))
    try_on(baseline, WhatIfRequest(transmitter="T1", power_dbw=0))
    computed_hz, lay_out = set(), Geometry.__init__

    def watched(geometry, scene, rules, ends, frequency_hz):
        computed_hz.update(zip(ends[0].tolist(), frequency_hz.tolist(), strict=True))
        lay_out(geometry, scene, rules, ends, frequency_hz)

    monkeypatch.setattr(Geometry, "__init__", watched)
    try_on(baseline, WhatIfRequest(transmitter="T2", frequency_mhz=171))
    senders = {antenna for antenna, _ in computed_hz}
    assert senders == {baseline.assessment.scene.antenna[1]}


def test_a_receiver_that_ends_a_stations_time_division_touches_its_neighbours():
    """T1 is silent for R2 only while R1 shares its frequency."""
    wide = {"necessary_bandwidth_mhz": 5, "mask": None, "owner": "One"}
    heard = {"necessary_bandwidth_mhz": 5, "if_response": None, "owner": "One"}
    document = site(
        [transmitter("T1", 2600, **wide), transmitter("T2", 2610, **wide)],
        [receiver("R1", 2600, **heard), receiver("R2", 2610, **heard), receiver("R3", 150)],
    )
    for place, antenna in enumerate(document["antennas"]):
        antenna |= {"x_m": 3 * place, "y_m": 0}
    place = parse_site(document)
    baseline = Baseline(Assessment(place, "field"))
    in_step = try_on(baseline, WhatIfRequest(receiver="R3", frequency_mhz=149))
    request = WhatIfRequest(receiver="R1", frequency_mhz=2500)
    apart = try_on(baseline, request)
    assert in_step["result"]["receivers"][1]["not_heard"] == ["T1", "T2"]
    assert apart["result"]["receivers"][1]["not_heard"] == ["T2"]
    assert apart == try_change(place, "field", None, request)
