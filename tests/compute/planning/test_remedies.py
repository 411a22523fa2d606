from copy import deepcopy

import pytest

from compute import InputError, assess, parse_site
from compute.assessment import Assessment
from compute.listing import Selection, all_findings
from compute.planning import apply_changes
from compute.planning.remedies import RemediesRequest, find_remedies
from compute.results.notes import TEXTS
from tests.support.builders import example, receiver, site, transmitter
from tests.support.random_sites import random_site


def remedies_of(document, method="gost", **request):
    request = RemediesRequest(**{"proposals": 50, **request})
    return find_remedies(parse_site(document), method, {}, request)


def every_conflict(checked, method):
    """From the complete list: each failure, and each receiver whose sum fails."""
    assessment = Assessment(checked, method)
    receivers = assessment.run()["receivers"]
    conflicts = {(r["id"], "sum") for r in receivers if (r.get("q_db") or 0) < 0}
    for name, _, f in all_findings(assessment, receivers, Selection()):
        if "excess_db" in f:
            conflicts.add((name, f["mechanism"], *f["transmitters"], *f.get("coefficients", [])))
    return conflicts, receivers


def check_claims(document, method):
    found, before = remedies_of(document, method, effort="quick", proposals=6), parse_site(document)
    old_conflicts, old_receivers = every_conflict(before, method)
    proposals = [*found["remedies"], *filter(None, [found["combination"]])]
    for proposal in proposals:
        conflicts, receivers = every_conflict(apply_changes(before, proposal["changes"]), method)
        assert conflicts <= old_conflicts, proposal
        assert set() < set(proposal["cured"]) <= set(found["failing"])
        assert proposal["note"]["code"] in TEXTS
        for old, new in zip(old_receivers, receivers, strict=True):
            judged = new["application"] if found["scope"] == "application" else new
            if new["id"] in found["failing"]:
                assert (judged["verdict"] != "incompatible") == (new["id"] in proposal["cured"])
            assert old["verdict"] != "compatible" or new["verdict"] == "compatible"
    counts = [len(remedy["cured"]) for remedy in found["remedies"]]
    assert counts == sorted(counts, reverse=True)
    return len(proposals)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "channels"), [("gost", 24), ("course", 5), ("group", 1)])
def test_each_remedy_cures_what_it_claims_and_makes_no_new_conflict(method, channels):
    assert sum(check_claims(random_site(seed, (), channels), method) for seed in range(25)) >= 20


def blocked_site():
    """T arrives at −40 dBW against a limit of −52.3: 12.3 dB too strong."""
    return site([transmitter("T", 155)], [receiver("R", 150, blocking_range_db=87.7)])


def test_amounts_are_the_least_that_leave_3_db_of_margin():
    notes = {
        r["note"]["code"]: r["note"]["values"] for r in remedies_of(blocked_site())["remedies"]
    }
    assert notes["lower_power"] == {"radio": "T", "amount": 16, "new": "-6"}
    assert (notes["more_isolation"]["amount"], notes["more_isolation"]["new"]) == ("16", 66)
    notch = {"radio": "R", "amount": 25, "frequency": "155.000", "sections": 1}
    assert notes["fit_notch"] == notch


def test_an_antenna_moves_as_far_as_free_space_asks():
    """At 100 m the level is −46.26 dBW. 1 dB less takes 112.2 m, and no step gives a margin."""
    document = site([transmitter("T", 155)], [receiver("R", 150, blocking_range_db=92.74)], None)
    moves = [r for r in remedies_of(document)["remedies"] if r["kind"] == "move"]
    assert [{"list": "antennas", "id": "T antenna", "set": {"x_m": 115, "y_m": 0}}] in [
        m["changes"] for m in moves
    ]


def test_a_harmonic_is_cured_at_the_transmitter_and_not_by_the_receivers_filter():
    document = site([transmitter("T", 150)], [receiver("R", 300, if_mhz=45)])
    filters = [r for r in remedies_of(document)["remedies"] if r["kind"] == "filter"]
    assert {r["changes"][0]["id"] for r in filters} == {"T"}
    assert "fit_low_pass" in [r["note"]["code"] for r in filters]


def test_lowering_a_power_is_not_proposed_where_it_breaks_a_link():
    document = blocked_site()
    far = receiver("Far", 155, wanted={"transmitter": "T"}, sensitivity_dbw=-45)
    linked = site(document["transmitters"], [*document["receivers"], far])
    assert "power" in {r["kind"] for r in remedies_of(document, "course")["remedies"]}
    assert "power" not in {r["kind"] for r in remedies_of(linked, "course")["remedies"]}


def test_separate_conflicts_get_a_combination():
    document = site(
        [transmitter("A", 150), transmitter("B", 437)],
        [receiver("RA", 150), receiver("RB", 437)],
    )
    found = remedies_of(document, "group")
    assert max(len(remedy["cured"]) for remedy in found["remedies"]) == 1
    assert (found["combination"]["cured"], len(found["combination"]["steps"])) == (["RA", "RB"], 2)
    changed = apply_changes(parse_site(document), found["combination"]["changes"])
    assert assess(changed, "group")["verdict"] == "compatible"


def test_the_roof_names_its_culprit_and_is_cured_by_retuning_it():
    found = remedies_of(example("roof"), effort="quick", proposals=3)
    culprit = {
        "transmitter": "Paging TX",
        "receivers": ["Ambulance RX", "Utility RX"],
        "conflicts": 3,
    }
    assert found["culprits"][0] == culprit
    assert (found["remedies"][0]["kind"], found["remedies"][0]["verdict"]) == (
        "retune",
        "compatible",
    )


def test_retuning_half_of_a_repeater_says_that_its_spacing_changes():
    """T is on the channel of Victim, and its own receiver listens 4.6 MHz below it."""
    document = site([transmitter("T", 155)], [receiver("Own", 150.4), receiver("Victim", 155)], 110)
    document["receivers"][0]["antenna"] = "T antenna"
    document["antennas"] = [a | {"port_isolation_db": 110} for a in document["antennas"]]
    retunings = {
        r["changes"][0]["id"]: r for r in remedies_of(document)["remedies"] if r["kind"] == "retune"
    }
    new_mhz = retunings["T"]["changes"][0]["set"]["frequency_mhz"]
    [warning] = retunings["T"]["side_effects"]
    assert (warning["values"]["other"], warning["values"]["old"]) == ("Own", "4.600")
    assert float(warning["values"]["new"]) == pytest.approx(abs(new_mhz - 150.4))
    assert retunings["Victim"]["side_effects"] == []


@pytest.mark.slow
def test_a_search_that_was_cut_short_says_so_and_repeats_itself():
    radios = [transmitter(f"T{i}", 150 + i) for i in range(25)]
    document = site(radios, [receiver(f"R{i}", 150 + i) for i in range(25)])
    found = remedies_of(document, "group", effort="quick")
    assert not found["complete"]
    assert "remedies_untried" in [note["code"] for note in found["notes"]]
    assert found == remedies_of(deepcopy(document), "group", effort="quick")


def test_a_compatible_site_has_nothing_to_cure():
    found = remedies_of(example("roof"), "group")
    assert (found["remedies"], found["notes"][0]["code"]) == ([], "nothing_to_cure")


def test_changes_replace_an_isolation_in_either_order_and_refuse_what_is_gone():
    before = parse_site(blocked_site())
    change = {"list": "isolations", "id": ["T antenna", "R antenna"], "set": {"isolation_db": 70}}
    assert [i.isolation_db for i in apply_changes(before, [change]).isolations] == [70]
    with pytest.raises(InputError, match="no such record: “Gone”"):
        apply_changes(before, [{"list": "receivers", "id": "Gone", "set": {}}])
