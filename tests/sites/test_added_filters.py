"""A filter that is added by hand to a receiver that is already in the register."""

import pytest

from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.forms import as_posted

CAVITY = {"kind": "measured", "points": [[100, 60], [150, 1], [500, 60]]}
PAD = {"kind": "measured", "points": [[1, 9], [3000, 9]]}


@pytest.mark.parametrize("is_new", [True, False])
def test_a_pad_beside_real_filters_is_charged_unless_it_was_always_there(users, browser_of, is_new):
    document = site([transmitter("T", 437.125)], [receiver("R", 150, filters=[CAVITY])])
    tower = import_site_file(users.planner, document)
    pad = Card.objects.create(kind="filter", name="Pad", filter=PAD)
    planner = browser_of("planner")
    address = f"/assignments/{tower.assignment_set.get(name='R').pk}/edit/"
    values = as_posted(planner.get(address).context["form"]) | {"added_filter": pad.pk}
    if not is_new:
        del values["added_filter_is_new"]
    assert planner.post(address, values).status_code == 302
    verdict = result_of(export_site(tower), "field")["verdict"]
    assert (verdict == "incompatible") == is_new
