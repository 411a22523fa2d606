"""What a pass or a failure owes to filters that are not listed, or not known far enough."""

import pytest

from tests.support.builders import result_of
from tests.support.filter_sites import BLOCKED, PLANNED, pair

CODE = "unlisted_filters_decide"


def conditions(result):
    found = [r["values"]["conditions"] for r in result["reservations"] if r["code"] == CODE]
    return [(c["code"], c["values"]) for listed in found for c in listed]


def notch(mhz, rejection_db):
    shape = {"bandwidth_mhz": 1, "sections": 4, "rejection_db": rejection_db}
    return [{"kind": "notch", "reject_mhz": mhz, **shape}]


def notes(result):
    return {n["code"]: n["values"] for n in result["notes"] if "fail" in n["code"]}


@pytest.mark.parametrize("method", ["gost", "course", "group", "field"])
def test_a_planned_transmitter_must_have_the_filter_that_its_pass_rests_on(method):
    # Its noise is 20 − 140 + 10 lg 11,000 − 60 = −139.6 dBW: 18.4 dB too much, so 20 are asked.
    result = result_of(pair(PLANNED), method)
    assert result["application_verdict"] != "incompatible"
    asked = {"radio": "T", "rejection": 20, "frequencies": ["160"], "receivers": ["R"]}
    assert conditions(result) == [("transmit_rejection", asked)]


@pytest.mark.parametrize(
    "document",
    [
        pair({"unknown": ["filters"]}),
        pair(PLANNED, noise_dbc_per_hz=-175),
        pair(PLANNED | {"filters": notch(160, 25)}),
    ],
    ids=["on the air", "quiet enough", "its listed filter is enough"],
)
def test_unlisted_filters_that_no_application_needs_raise_nothing(document):
    assert CODE not in [r["code"] for r in result_of(document, "gost")["reservations"]]


def test_a_planned_receiver_is_asked_for_the_least_rejection_that_will_do():
    def site(**victim):
        return pair(victim={"blocking_range_db": 70, **victim}, noise_dbc_per_hz=-190)

    [(code, asked)] = conditions(result_of(site(**PLANNED), "field"))
    assert (code, asked["radio"], asked["frequencies"]) == ("receive_rejection", "R", ["165"])
    met, missed = (
        result_of(site(filters=notch(165, asked["rejection"] - less_db)), "field")["receivers"][0]
        for less_db in (0, 5)
    )
    assert (met["fails_typically"], missed["fails_typically"]) == (False, True)


def test_a_failure_that_a_usual_band_pass_would_cure_says_so():
    result = result_of(pair(victim=BLOCKED | {"unknown": ["filters"]}), "gost")
    assert result["verdict"] == "incompatible"
    assert notes(result) == {"fails_without_filters": {"receivers": ["R"]}}


def test_a_failure_on_the_channel_is_not_blamed_on_filters():
    result = result_of(pair({"frequency_mhz": 160}, {"unknown": ["filters"]}), "gost")
    assert (result["verdict"], notes(result)) == ("incompatible", {})


@pytest.mark.parametrize(("last_db", "named"), [(40, {"receivers": ["R"]}), (5, None)])
def test_a_failure_beyond_a_sweep_says_so_if_the_last_loss_would_cure_it(last_db, named):
    sweep = [{"kind": "measured", "points": [[159, 0], [161, 0], [163, last_db]]}]
    result = result_of(pair(victim=BLOCKED | {"filters": sweep}), "gost")
    assert result["verdict"] == "incompatible"
    assert notes(result).get("fails_beyond_filter_range") == named
