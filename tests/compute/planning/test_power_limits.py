import json
import math
from copy import deepcopy

import pytest

from emcsite.cli import main
from tests.compute.planning.test_field_search import engineered
from tests.compute.planning.test_frequency_search import run
from tests.support.builders import ROOT, receiver, result_of, site, transmitter


def harmed(document, name, power_dbw):
    document = deepcopy(document)
    for radio in document["transmitters"] + document["receivers"]:
        radio["status"] = "existing"
        if radio["id"] == name:
            radio |= {"status": "planned", "power_dbw": power_dbw}
    receivers = result_of(document, "field")["receivers"]
    return {r["id"] for r in receivers if r["application"]["fails_typically"]}


@pytest.mark.slow
def test_an_assessment_passes_at_the_limit_and_fails_just_above_it():
    limited = 0
    for seed in range(8):
        document = engineered(seed, {})
        for limit in run("powers", document, "field")["transmitters"]:
            if (highest_dbw := limit["highest_dbw"]) is not None:
                limited += 1
                assert not harmed(document, limit["id"], highest_dbw)
                assert limit["limited_by"] in harmed(document, limit["id"], highest_dbw + 0.1)
    assert limited > 5


def test_noise_alone_may_equal_the_receivers_own():
    floor = [{"offset_mhz": 1, "dbc_per_hz": -150}]
    document = site(
        [transmitter("T", 157, noise_floor=floor)],
        [receiver("R", 150, noise_figure_db=10, blocking_range_db=150)],
    )
    [limit] = run("powers", document)["transmitters"]
    # P − 150 dBc/Hz − 50 dB against −204 + 10 dBW/Hz.
    expected_dbw = 6 + 10 * math.log10(10**0.3 - 1)
    assert limit["highest_dbw"] == pytest.approx(expected_dbw, abs=0.11)
    assert limit["limited_by"] == "R"


def test_the_command(capsys):
    command = ["powers", str(ROOT / "examples/sites/roof.json"), "--radio"]
    assert main([*command, "Paging TX", "--json"]) == 0
    assert [t["id"] for t in json.loads(capsys.readouterr().out)["transmitters"]] == ["Paging TX"]
    assert main([*command, "Paging TX"]) == 0
    assert "Limited by" in capsys.readouterr().out
    assert main([*command, "Nobody"]) == 2
