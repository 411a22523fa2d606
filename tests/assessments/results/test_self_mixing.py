"""A carrier that mixes with itself, on the pages and in the API."""

import pytest

from assessments.snapshots import stored_result
from tests.assessments.results.test_damage import broken_links
from tests.compute.methods.field.test_wide_carriers import mast


@pytest.fixture
def run(assessed):
    return assessed(mast([(910, 10), (1300, 10, -3)], (900, 0.2), iip3_dbm=5), "field")


def test_the_pages_write_it_out_and_lead_to_its_budget(run, browser_of):
    planner = browser_of("planner")
    result = planner.get(run.get_absolute_url())
    receiver = planner.get(f"/assessments/{run.pk}/receiver/?receiver=R")
    for formula in ("2×A − A = 910.000 MHz (self-mixing)", "A + B − B = 910.000 MHz"):
        assert formula in receiver.text
    budget = planner.get(result.context["opening"].cases[0].cause_address)
    assert "A noise-like carrier mixes with itself" in budget.text
    assert broken_links(planner, [receiver]) == []


def test_the_api_gives_the_budget_of_each_with_or_without_its_self_mixing(run, api_of):
    api, address = api_of("planner"), f"/api/v1/assessments/{run.pk}/budget/"
    mixed = [f for f in stored_result(run)["receivers"][0]["findings"] if "self_mixing" in f]
    assert {finding["order"] for finding in mixed} >= {3, 5}
    for finding in mixed:
        query = {"receiver": "R", "transmitter": finding["transmitters"]}
        query["coefficient"] = finding["coefficients"]
        assert api.get(address, query).json()[0]["coefficients"] == finding["coefficients"]
        given = api.get(address, query | {"self_mixing": finding["self_mixing"]}).json()[0]
        assert given == finding | {"budget": given["budget"]}
    for wrong in ([0], [9], [1, 1]):
        query = {"receiver": "R", "transmitter": "A", "coefficient": 1, "self_mixing": wrong}
        assert api.get(address, query).status_code == 404
