"""An edit does the same to a parsed site, a site file, the register and an application."""

from copy import deepcopy

import pytest

from assessments.actions import applications
from assessments.actions.applying import apply_steps
from assessments.actions.jobs.runs import assess_site
from assessments.models import Application
from assessments.presenting.requested_changes import changes_of
from assessments.reserved_records import records_added_by
from assessments.snapshots import application_snapshot
from compute import InputError, parse_site
from compute.planning import apply_changes
from compute.planning.changes import read_edit, write_edit
from compute.planning.remedies.applied import is_in_force
from compute.results.notes import note
from compute.sitefile.editing import DocumentStore, apply_edit
from core.errors import ConflictError
from core.records.log import writing
from sites.actions.editing import RegisterStore
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from tests.support.builders import receiver, site, transmitter

NOTE = note("set_power", radio="T", new="0")


def tower(planned=()):
    """R wants T, and knows its selectivity against T and U."""
    names = {"wanted": {"transmitter": "T"}, "selectivity_db_by_transmitter": {"T": 80, "U": 90}}
    transmitters = [transmitter("T", 150), transmitter("U", 160, assumed=["power_dbw"])]
    document = site(transmitters, [receiver("R", 150, **names), receiver("S", 140)], 90)
    for radio in document["transmitters"] + document["receivers"]:
        if radio["id"] in planned:
            radio["status"] = "planned"
    return document | {"location": {"latitude_deg": 50, "longitude_deg": 30}}


def removal(list_name, name):
    return {"list": list_name, "id": name, "set": {}, "action": "remove"}


def without_t():
    document = tower()
    del document["transmitters"][0], document["receivers"][0]["wanted"]
    document["receivers"][0]["selectivity_db_by_transmitter"] = {"U": 90}
    document["antennas"] = [a for a in document["antennas"] if a["id"] != "T antenna"]
    document["isolations"] = [i for i in document["isolations"] if "T antenna" not in i["antennas"]]
    return [removal("transmitters", "T"), removal("antennas", "T antenna")], document


def without_an_isolation():
    document = tower()
    return [removal("isolations", document["isolations"].pop(0)["antennas"][::-1])], document


def with_new_records():
    document, mast = tower(), {"x_m": 90, "y_m": 0, "h_m": 12, "gain_dbi": 3}
    radio = transmitter("V", 170) | {"antenna": "Mast"}
    document["antennas"].append({"id": "Mast", **mast})
    document["transmitters"].append(radio)
    values = {key: value for key, value in radio.items() if key != "id"}
    return [
        {"list": "antennas", "id": "Mast", "set": mast, "action": "add"},
        {"list": "transmitters", "id": "V", "set": values, "action": "add"},
    ], document


def with_a_real_power_and_no_mask():
    document = tower()
    document["transmitters"][1]["power_dbw"] = 2
    del document["transmitters"][1]["assumed"], document["transmitters"][1]["mask"]
    return [{"list": "transmitters", "id": "U", "set": {"power_dbw": 2, "mask": None}}], document


def equipment(given):
    parsed = parse_site(given) if isinstance(given, dict) else given
    radios = {radio.id: radio.model_dump(exclude={"status"}) for radio in parsed.radios}
    return (
        parsed.antennas,
        radios,
        {frozenset(i.antennas): i.isolation_db for i in parsed.isolations},
    )


@pytest.fixture
def drafted(users, work):
    def draft(document, changes):
        run = assess_site(users.planner, import_site_file(users.planner, document), "gost")
        work()
        steps = [{"changes": changes, "note": NOTE}]
        return apply_steps(users.planner, run, steps, are_remedies=False)

    return draft


def approve(users, work, application):
    applications.submit(users.planner, application)
    work()
    applications.decide(users.reviewer, application, "approve", "As asked.")


CASES = [without_t(), without_an_isolation(), with_new_records(), with_a_real_power_and_no_mask()]


@pytest.mark.parametrize(("changes", "expected"), CASES)
def test_a_file_and_the_register_take_an_edit_alike(users, changes, expected):
    changed = apply_changes(parse_site(tower()), changes)
    assert equipment(changed) == equipment(expected)
    assert (is_in_force(parse_site(tower()), changes), is_in_force(changed, changes)) == (0, 1)
    document, place = tower(), import_site_file(users.planner, tower())
    for change in changes:
        edit = read_edit(change)
        assert write_edit(edit) == change
        apply_edit(DocumentStore(document), edit)
        with writing():
            apply_edit(RegisterStore(users.planner, place), edit)
    assert equipment(document) == equipment(export_site(place)) == equipment(expected)


@pytest.mark.parametrize(("changes", "expected"), CASES)
def test_an_edit_reaches_the_register_only_on_approval(users, work, drafted, changes, expected):
    draft = drafted(tower(), changes)
    assert equipment(application_snapshot(draft, "gost")) == equipment(expected)
    assert equipment(export_site(draft.site)) == equipment(tower())
    approve(users, work, draft)
    assert equipment(export_site(draft.site)) == equipment(expected)


def test_an_antenna_with_a_radio_stays(drafted):
    changes = [removal("antennas", "T antenna")]
    with pytest.raises(InputError, match="still in use"):
        apply_changes(parse_site(tower()), changes)
    with pytest.raises(ConflictError, match="still in use"):
        drafted(tower(), changes)
    assert not Application.objects.exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (removal("receivers", "T"), "no such record"),
        (removal("feeders", "T"), "list: a change cannot have"),
        (removal("receivers", "R") | {"action": "delete"}, "action: a change cannot have"),
    ],
)
def test_a_bad_change_says_what_is_wrong(change, words):
    with pytest.raises(InputError, match=words):
        apply_changes(parse_site(tower()), [change])


def test_distant_radios_forget_a_removed_transmitter():
    far = receiver("Far", 150, wanted={"transmitter": "T"})
    mast = {"id": far["antenna"], "x_m": 9_000, "y_m": 0, "h_m": 20, "gain_dbi": 0}
    area = {"searched_km": 20, "antennas": [mast], "receivers": [far]}
    document = tower() | {"area": area | {"one_network": [["T", "Far"], ["U", "Far"]]}}
    changes = [removal("transmitters", "T")]
    in_site = apply_changes(parse_site(deepcopy(document)).with_distant(), changes)
    apply_edit(DocumentStore(document), read_edit(changes[0]))
    for left in (in_site.area, parse_site(document).area):
        assert (left.one_network, left.receivers[0].wanted) == ((("U", "Far"),), None)


@pytest.mark.slow
@pytest.mark.parametrize("planned", [("R",), ("R", "T")])
def test_a_proposal_forgets_a_removed_transmitter(users, work, browser_of, planned):
    place = import_site_file(users.planner, tower(planned))
    draft = Application(site=place, title="Off the air", methods=["gost"])
    applications.save_application(users.planner, draft, take_planned=True)
    [run] = applications.assess_application(users.planner, draft)
    changes, expected = without_t()
    apply_steps(users.planner, run, [{"changes": changes, "note": NOTE}], are_remedies=False)
    waiting = ["T antenna"] if "T" in planned else ["T", "T antenna"]
    assert changes_of(draft).removed == waiting
    assert [r["frequency_mhz"] for r in records_added_by(draft)["receivers"]] == [150]
    approve(users, work, draft)
    assert equipment(export_site(place)) == equipment(expected)
