"""The marks of assumed values, from a what-if through approval into the register."""

import pytest

from assessments.actions import applications, what_if
from assessments.actions.jobs.runs import assess_site
from assessments.actions.measured_values import Measured, new_values
from assessments.snapshots import application_snapshot, stored_result
from sites.actions.register import import_site_file
from tests.support.fitting import CAVITY, USELESS, blocked, pad

pytestmark = pytest.mark.django_db


@pytest.fixture
def place(users):
    document = blocked(filters=[CAVITY], assumed=["filters", "preselector"], unknown=["filters"])
    return import_site_file(users.planner, document)


@pytest.fixture
def proposed(users, work, place):
    def draft(**change):
        run = assess_site(users.planner, place, "field")
        work()
        run.refresh_from_db()
        application = what_if.propose(users.planner, run, {"receiver": "R", **change})
        work()
        return application

    return draft


def radio_at(place):
    return place.assignment_set.get(name="R")


def approve(users, work, application):
    applications.submit(users.planner, application)
    work()
    application.refresh_from_db()
    applications.decide(users.reviewer, application, "approve", "The risk is accepted.")


@pytest.mark.parametrize(
    ("change", "verdict", "fitted"),
    [
        ({"fit": USELESS}, "incomplete", [False, True]),
        ({"fit": CAVITY}, "compatible", [False, True]),
        ({"fit": pad(9)}, "incompatible", [False, True]),
        ({"frequency_mhz": 150.5}, "incomplete", [False]),
    ],
)
def test_the_draft_and_the_register_keep_the_marks(
    users, work, place, proposed, change, verdict, fitted
):
    application = proposed(**change)
    assert stored_result(application.runs.latest("pk"))["application_verdict"] == verdict
    approve(users, work, application)
    radio = radio_at(place)
    assert (radio.assumed, radio.filters_unknown) == (["filters", "preselector"], True)
    assert [link.get("fitted", False) for link in radio.filters] == fitted
    run = assess_site(users.planner, place, "field")
    work()
    run.refresh_from_db()
    assert stored_result(run)["verdict"] == verdict


def test_an_amendment_saved_with_the_mark_struck_out_leaves_it(users, work, place, proposed):
    application = proposed(fit=USELESS)
    application.amendments[0]["changes"][0]["set"]["assumed"] = []
    application.save()
    [entry] = application_snapshot(application, "field")["receivers"]
    assert entry["assumed"] == ["filters", "preselector"]
    approve(users, work, application)
    assert radio_at(place).assumed == ["filters", "preselector"]


def test_a_sweep_replaces_the_assumed_filters_and_keeps_the_fitted_part():
    part, points = USELESS | {"fitted": True}, [[140, 30], [150, 1], [160, 30]]
    entry = {"filters": [CAVITY, part], "assumed": ["filters"]}
    values = new_values(Measured({"field": "filters"}, points), entry)
    assert values == {"filters": [part, {"kind": "measured", "points": points}]}


@pytest.mark.parametrize(
    ("values", "marks"),
    [
        ({"filters": [CAVITY, USELESS]}, ["filters", "preselector"]),
        ({"filters": [USELESS]}, ["preselector"]),
        ({"preselector_centre_mhz": 151}, ["filters", "preselector"]),
    ],
)
def test_an_edit_keeps_the_mark_while_an_assumed_part_is_left(users, place, api_of, values, marks):
    answer = api_of("planner").patch(
        f"/api/v1/assignments/{radio_at(place).pk}/", values, format="json"
    )
    assert (answer.status_code, radio_at(place).assumed) == (200, marks)


def test_a_filter_added_beside_assumed_ones_is_the_only_real_one(place):
    radio = radio_at(place)
    radio.add_filter(USELESS)
    assert radio.filters == [CAVITY, USELESS | {"fitted": True}]
