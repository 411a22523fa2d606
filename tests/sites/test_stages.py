"""An assignment ends, lapses, is renewed and is put in use."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from compute import parse_site
from core.errors import ConflictError
from core.records.actions import save_record
from core.records.models import Change
from sites.actions import stages
from sites.actions.register import delete_site, import_site_file
from sites.exporting.site_file import export_site
from sites.models import Assignment, Site, Station
from sites.signals import stage_changed
from tests.support.builders import example


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


@pytest.fixture
def site(users):
    return import_site_file(users.planner, example("roof") | {"external_id": "roof"})


def radio(name, **values):
    Assignment.with_past.filter(name=name).update(**values)
    return Assignment.with_past.get(name=name)


def transmitters(site):
    return [entry["id"] for entry in export_site(site)["transmitters"]]


def test_an_ended_assignment_leaves_its_site_and_stays_as_history(users, site):
    stages.end_assignments(users.planner, [radio("GSM TX")], " Dismantled ")
    assert "GSM TX" not in transmitters(site)
    [past] = Assignment.past_visible_to(users.viewer)
    assert (past.stage, past.ended_on, past.end_reason) == ("ended", day(0), "Dismantled")
    told = Change.objects.order_by("id").filter(record_id=past.pk, record_type__endswith="ment")
    assert [(c.record_type, c.action) for c in told] == [
        *(("assignment", "created"), ("assignment", "deleted"), ("pastassignment", "created"))
    ]
    with pytest.raises(ConflictError):
        stages.renew_assignments(users.planner, [past], day(30))
    past.stage = "in_use"
    with pytest.raises(ValidationError, match="cannot be changed"):
        save_record(users.planner, past)
    delete_site(users.planner, site, with_assignments=True)
    assert not Site.objects.exists()


def test_a_past_station_frees_its_names_and_outside_ids(users, site):
    def station():
        new = Station(site=site, name="Base", mode="transmit_only", external_id="s1")
        return save_record(users.planner, new)

    old = radio("GSM TX", station=station(), external_id="a1")
    stages.end_assignments(users.planner, [old], "Sold")
    assert not site.station_set.exists()
    again = Assignment(site=site, kind="transmitter", name="GSM TX", external_id="a1")
    again.take({"antenna": old.antenna, "frequency_mhz": 950, "station": station()})
    assert save_record(users.planner, again).pk != old.pk


def test_a_term_counts_through_its_last_day_and_not_after_even_if_nobody_looked(site):
    radio("GSM TX", valid_until=day(0))
    radio("Utility TX", valid_until=day(-3))
    radio("Security TX", valid_until=day(-3), lapses_at_term=False)
    assert {"GSM TX", "Utility TX", "Security TX"} - set(transmitters(site)) == {"Utility TX"}
    assert radio("Utility TX").present_stage == "lapsed"
    stages.lapse_due()
    recorded = Assignment.with_past.filter(stage="lapsed").values_list("name", "ended_on")
    assert list(recorded) == [("Utility TX", day(-2))]


def test_receivers_forget_a_transmitter_that_has_gone(users, site):
    measured = {"GSM TX": 70, "Utility TX": 60}
    radio("GSM RX", wanted={"transmitter": "GSM TX"}, selectivity_db_by_transmitter=measured)
    stages.end_assignments(users.planner, [radio("GSM TX")], "Dismantled")
    parse_site(export_site(site))
    assert radio("GSM RX").selectivity_db_by_transmitter == {"Utility TX": 60}


def test_a_planned_assignment_is_extended_and_put_in_use_by_its_holder(rivals, site):
    events = []

    def note(event, **_rest):
        events.append(event)

    stage_changed.connect(note)
    planned = radio("Paging TX", organisation=rivals.north.organisation, valid_until=day(5))
    assert planned.stage == "planned"
    with pytest.raises(ValidationError, match="has passed"):
        stages.renew_assignments(rivals.planner, [planned], day(-1))
    stages.renew_assignments(rivals.planner, [planned], day(50))
    assert (planned.valid_until, planned.is_extended) == (day(50), True)
    with pytest.raises(PermissionDenied):
        stages.put_in_use(rivals.south, [planned])
    with pytest.raises(PermissionDenied):
        stages.end_assignments(rivals.north, [planned], "Not needed")
    stages.put_in_use(rivals.north, [planned])
    used = radio("Paging TX")
    assert (used.stage, used.status, used.valid_until) == ("in_use", "existing", None)
    assert events == ["renewed", "put_in_use"]


def test_the_stage_follows_a_changed_status(users, site):
    planned = radio("Paging TX")
    planned.status = "existing"
    assert save_record(users.planner, planned).stage == "in_use"
