import pytest

from compute import InputError, parse_site
from compute.planning import TOOLS
from tests.support.builders import receiver, result_of, site, transmitter

RATIOS = {"F3E": 6, "G7W": 15, "A3E": 30}


def hearing(*radios, wanted_dbw=-28, **changes):
    """A transmitter of 10 dBW arrives at −40 dBW. The general ratio is 10 dB."""
    own = {"wanted": {"level_dbw": wanted_dbw}, "protection_ratio_db_by_class": RATIOS}
    return site(list(radios), [receiver("R", 150, **own | changes)])


def judged(document):
    return result_of(document, "group")["receivers"][0]


def faint(emission, **changes):
    return transmitter("Faint", 150, power_dbw=-40, emission=emission, **changes)


@pytest.mark.parametrize(
    ("emission", "ratio_db"),
    [("F3E", 6), ("10K0G7WDT", 15), ("10К0А3Е", 30), ("10K0F1D", 10), ("10K0", 30), (None, 30)],
)
def test_the_ratio_follows_the_class(emission, ratio_db):
    found = judged(hearing(transmitter("T", 150, emission=emission)))
    assert (found["protection_ratio_db"], found["q_db"]) == pytest.approx((ratio_db, 12 - ratio_db))
    is_assumed = "group_class_unknown" in [note["code"] for note in found["assumptions"]]
    assert is_assumed == (emission in ("10K0", None))


def test_the_greatest_ratio_of_those_that_overlap_holds_for_the_sum():
    apart = transmitter("Apart", 151, emission="A3E")
    found = judged(hearing(transmitter("T", 150, emission="F3E"), faint("G7W"), apart))
    assert found["q_db"] == pytest.approx(12 - 15, abs=1e-3)
    assert [note["values"] for note in found["notes"] if note["code"] == "group_protection"] == [
        {"ratio": 15, "transmitters": ["Faint"]}
    ]


@pytest.mark.parametrize(("emission", "verdict"), [("F3E", "compatible"), ("F1D", "incomplete")])
def test_without_a_general_ratio_an_unlisted_class_is_not_assessed(emission, verdict):
    document = hearing(transmitter("T", 150, emission=emission), protection_ratio_db=None)
    assert judged(document)["verdict"] == verdict


@pytest.mark.parametrize(("wanted_dbw", "q_before_db"), [(-28, 6), (-36, -2)])
@pytest.mark.parametrize(("emission", "verdict"), [("F3E", "compatible"), ("G7W", "incompatible")])
def test_an_application_answers_for_raising_the_ratio(wanted_dbw, q_before_db, emission, verdict):
    radios = transmitter("T", 150, emission="F3E"), faint(emission, status="planned")
    application = judged(hearing(*radios, wanted_dbw=wanted_dbw))["application"]
    assert application["verdict"] == verdict
    assert application["q_before_db"] == pytest.approx(q_before_db)


@pytest.mark.parametrize("wanted_dbw", [-28, -36])
@pytest.mark.parametrize("status", ["existing", "planned"])
def test_a_search_counts_the_class_only_where_the_masks_overlap(status, wanted_dbw):
    other = transmitter("T", 150, emission="F3E", status=status)
    document = hearing(other, faint("G7W", status="planned"), wanted_dbw=wanted_dbw)
    tool = TOOLS["search"]
    request = {"transmitter": "Faint", "from_mhz": 150.005, "to_mhz": 150.025, "step_khz": 10}
    channels = tool.run(parse_site(document), "group", None, tool.parse(request))["channels"]
    apart = "incompatible" if (status, wanted_dbw) == ("planned", -36) else "compatible"
    assert [channel["verdict"] for channel in channels] == ["incompatible", apart, apart]


@pytest.mark.parametrize(
    ("ratios", "cause"),
    [({"FM": 8}, "not a class"), ({"16K0F3E": 8}, "not a class"), ({"F3E": 8, "f3e": 9}, "twice")],
)
def test_bad_classes_are_refused(ratios, cause):
    with pytest.raises(InputError, match=cause):
        parse_site(hearing(faint("F3E"), protection_ratio_db_by_class=ratios))
