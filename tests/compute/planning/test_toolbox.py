"""Changes of the toolbox that the reported sites do not call for, each where it belongs."""

import json

from compute import assess, parse_site
from compute.planning import TOOLS, apply_changes
from emcsite.cli import main
from tests.support.field_sites import clean_transmitter as sender
from tests.support.field_sites import hardy_receiver, isolated_site


def cures_by_kind(document):
    tool, site = TOOLS["remedies"], parse_site(document)
    remedies = tool.run(site, "field", {}, tool.parse({"proposals": 50}))["remedies"]
    cures = {remedy["kind"]: remedy["changes"] for remedy in reversed(remedies) if remedy["cured"]}
    for changes in cures.values():
        [receiver] = assess(apply_changes(site, changes), "field")["receivers"]
        assert receiver["loss_db"]["typical"] <= 3
    return cures


def mixing_in_an_output_stage():
    """2×A − B is made in A at 10 − 50 − 10 − 85 − 4.8 dBW, 10 dB above the noise."""
    return isolated_site([sender("A", 151), sender("B", 152)], [hardy_receiver()], 85, 50)


def test_an_isolator_goes_on_the_transmitter_in_which_the_product_is_made():
    [change] = cures_by_kind(mixing_in_an_output_stage())["isolator"]
    assert (change["id"], change["set"]["isolator_db"]) == ("A", 30)


def test_a_directional_antenna_is_turned_tilted_or_crossed():
    """Two panels 300 m apart, each with the other on the flank of its beam, on one channel."""
    document = isolated_site([sender("T", 900, power_dbw=-87)], [hardy_receiver(900)], None)
    panel = {"gain_dbi": 17, "beamwidth_h_deg": 30, "beamwidth_v_deg": 8, "elevation_deg": -4}
    own, other = document["antennas"]
    own |= {**panel, "azimuth_deg": 75, "polarization": "vertical"}
    other |= {**panel, "azimuth_deg": 255, "polarization": "vertical", "x_m": 300}
    # Each gives 17 − 3 − 3 dBi, so −87 + 22 − 81 dBW is 4 dB above N. Land may take 10 dB more.
    [receiver] = assess(parse_site(document), "field")["receivers"]
    assert (receiver["verdict"], receiver["fails_typically"]) == ("incomplete", True)
    cures = cures_by_kind(document)
    for kind, key in (("turn", "azimuth_deg"), ("tilt", "elevation_deg"), ("polarization",) * 2):
        assert [list(change["set"]) for change in cures[kind]] == [[key]]


def test_the_command_prints_a_site_with_the_remedy_applied(tmp_path, capsys):
    path = tmp_path / "site.json"
    path.write_text(json.dumps(mixing_in_an_output_stage()))
    assert main(["assess", str(path), "--method", "field"]) == 1
    capsys.readouterr()
    assert main(["remedies", str(path), "--method", "field", "--apply", "1"]) == 0
    cured = parse_site(json.loads(capsys.readouterr().out))
    assert assess(cured, "field")["verdict"] == "compatible"
