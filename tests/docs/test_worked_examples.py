"""The figures that the manual works by hand are those that the product gives."""

import json
import math
import re

import pytest

from compute import assess, parse_site
from compute.planning import TOOLS, apply_changes
from tests.support.builders import ROOT


def text_of(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8").replace("−", "-")


def prose_of(page):
    return " ".join(text_of(page).split())


def json_on(page):
    return json.loads(re.search(r"```json\n(.*?)```", text_of(page), re.DOTALL)[1])


def rows_of(page, first_heading):
    text = text_of(page)
    table = text[text.index(f"\n| {first_heading} |") :].split("\n\n")[0].strip()
    lines = table.splitlines()[2:]
    assert lines
    return [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in lines]


def mast(transmitter=(), receiver=()):
    document = json_on("field-estimate")
    document["transmitters"][0].update(transmitter)
    document["receivers"][0].update(receiver)
    return parse_site(document)


def base_rx(site, method="field"):
    [receiver] = assess(site, method)["receivers"]
    return receiver


def run(tool, **request):
    return TOOLS[tool].run(mast(), "field", None, TOOLS[tool].parse(request))


def shown(cell):
    """A figure that the page has rounded to a tenth."""
    return pytest.approx(float(cell.split()[0]), abs=0.051)


def by_hand_db(times_noise):
    """The loss from a cell such as "1.25 + 0.50", whose terms are rounded."""
    return pytest.approx(10 * math.log10(1 + sum(map(float, times_noise.split("+")))), abs=0.04)


def test_the_steps_of_the_field_estimate():
    steps = {step: shown(figure) for step, _, figure in rows_of("field-estimate", "step")}
    receiver = base_rx(mast())
    assert receiver["noise_dbw"] == steps["the receiver's noise N"]
    assert {f["mechanism"]: f["level_dbw"] for f in receiver["findings"]} == {
        "transmitter_noise": steps["transmitter noise"],
        "blocking": steps["blocking"],
    }
    assert receiver["loss_db"]["typical"] == steps["the loss"]


def test_the_three_cases_and_what_to_measure():
    receiver = base_rx(mast())
    for case, _, times_noise, loss in rows_of("field-estimate", "case"):
        assert receiver["loss_db"][case] == shown(loss)
        assert receiver["loss_db"][case] == by_hand_db(times_noise)
    assert f"The answer is `{receiver['verdict']}`" in prose_of("field-estimate")
    [noise] = receiver["to_measure"]
    assert f"the need is {noise['needed']:g} dBc/Hz" in prose_of("field-estimate")


def test_the_first_four_remedies():
    remedies, rows = run("remedies")["remedies"][:4], rows_of("remedies", "rank")
    words = ["notch", "band-pass", "6 dB", "6 dB"]
    for remedy, word, (_, change, times_noise, loss, verdict) in zip(
        remedies, words, rows, strict=True
    ):
        assert word in change
        assert word in remedy["note"]["text"]
        assert remedy["losses"][0]["total_db"] == shown(loss)
        assert remedy["losses"][0]["total_db"] == by_hand_db(times_noise)
        assert remedy["verdict"] == verdict
    assert [remedy["kind"] for remedy in remedies] == ["filter", "filter", "power", "isolation"]
    worst_db = base_rx(apply_changes(mast(), remedies[2]["changes"]))["loss_db"]["worst"]
    assert f"would still lose {worst_db:.1f} dB" in prose_of("remedies")


def test_the_steps_of_lower_power():
    def loss_db(lowered_db):
        return base_rx(mast({"power_dbw": 17 - lowered_db}))["loss_db"]["typical"]

    for lowered, times_noise, loss, raised, _ in rows_of("remedies", "power lowered by, dB"):
        assert loss_db(int(lowered)) == shown(loss)
        assert loss_db(int(lowered)) == by_hand_db(times_noise)
        assert loss_db(int(lowered) - 3) == shown(raised)


def test_the_channels_of_the_search():
    found = run("search", transmitter="Paging TX", from_mhz=150, to_mhz=160, step_khz=2000)
    rows = rows_of("planning", "channel, MHz")
    for channel, (mhz, _, typical, worst, answer, rank) in zip(
        found["channels"], rows, strict=True
    ):
        assert (channel["frequency_mhz"], channel["rank"]) == (int(mhz), int(rank))
        assert (channel["answer"], channel["loss_db"]["typical"]) == (answer, shown(typical))
        assert base_rx(mast({"frequency_mhz": int(mhz)}))["loss_db"]["worst"] == shown(worst)
    assert f"a margin of {found['channels'][-1]['margin_db']:.1f} dB" in prose_of("planning")
    assert found["best"][0]["changes"] == [json_on("planning")]


def test_the_power_limit():
    [limit] = run("powers")["transmitters"]
    said = f"`highest_dbw` of {limit['highest_dbw']}, `limited_by` {limit['limited_by']}"
    assert said in prose_of("planning")


def test_gost_passes_the_mast_with_one_reservation():
    result = assess(mast(), "gost")
    [reservation] = result["reservations"]
    said = f"`{result['verdict']}`, with one reservation: `{reservation['code']}`"
    assert said in prose_of("reservations")


def test_an_assumed_range_is_doubted_only_where_it_decides():
    for lower, margin, then, outcome in rows_of("reservations", "Paging TX turned down by, dB"):
        weaker = {"power_dbw": mast().transmitters[0].power_dbw - int(lower)}
        site = mast(weaker, {"assumed": ["blocking_range_db"]})
        result = assess(site, "gost")
        assert result["receivers"][0]["margins"]["blocking"]["margin_db"] == shown(margin)
        codes = [reservation["code"] for reservation in result["reservations"]]
        assert ("assumed_decides" in codes) == (outcome == "raised")
        worse = base_rx(mast(weaker, {"blocking_range_db": 84}), "gost")
        assert worse["pair_margins_db"]["Paging TX"] == shown(then)
