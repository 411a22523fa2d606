"""No edit or import leaves the register saying something that nobody entered."""

import pytest
from django.core.exceptions import ValidationError

from assessments.actions import applications
from assessments.models import Proposal
from assessments.snapshots import site_snapshot
from core.errors import ConflictError
from core.records.actions import delete_record, save_record
from equipment.actions import delete_card
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.actions.tables import TableImport
from sites.exporting.site_file import export_site
from sites.models import Assignment, Site
from tests.support.builders import receiver, result_of, site, transmitter
from tests.support.forms import as_posted

LOCATION = {"latitude_deg": 50, "longitude_deg": 30}
CELLS = "id\tkind\tfrequency, MHz\tpower, W\nNew\ttransmitter\t160\t10\n"


def mast(**sender):
    return site([transmitter("T", 437.1, **sender)], [receiver("R", 150)]) | {"location": LOCATION}


def edited(users, name, **values):
    radio = Assignment.objects.get(name=name)
    for column, value in values.items():
        setattr(radio, column, value)
    return save_record(users.planner, radio)


def test_a_site_file_imported_again_keeps_what_was_really_measured(users):
    document = mast(power_dbw=0, assumed=["power_dbw"])
    import_site_file(users.planner, document)
    edited(users, "T", power_dbw=20, owner="Water board", external_id="7")
    document["transmitters"][0]["frequency_mhz"] = 438
    import_site_file(users.planner, document)
    radio = Assignment.objects.get(name="T")
    assert (radio.frequency_mhz, radio.power_dbw, radio.assumed) == (438, 20, [])
    assert (radio.owner, radio.external_id) == ("Water board", "7")


@pytest.mark.parametrize("source", [CELLS, [("my  site .csv", CELLS.encode())]])
def test_a_table_imported_twice_makes_one_site(users, source):
    for _ in range(2):
        assert TableImport("assignments", source).store(users.planner)["is_ready"]
    assert (Site.objects.count(), Assignment.objects.count()) == (1, 1)


def test_an_import_leaves_an_override_that_equals_the_card(users):
    place = import_site_file(users.planner, mast())
    card = save_record(users.planner, Card(kind="transmitter", name="Base", power_dbw=10))
    edited(users, "T", card=card)
    assert TableImport("assignments", CELLS, into=place).store(users.planner)["is_ready"]
    assert Assignment.objects.get(name="T").power_dbw == 10


def test_a_cards_tuning_range_cannot_leave_its_assignments_out(users):
    import_site_file(users.planner, mast())
    card = save_record(users.planner, Card(kind="transmitter", name="Base"))
    edited(users, "T", card=card)
    card.tuning_range_mhz = [400, 470]
    save_record(users.planner, card).tuning_range_mhz = [440, 470]
    with pytest.raises(ValidationError, match="outside this range"):
        save_record(users.planner, card)


@pytest.mark.parametrize(
    "naming", [{"wanted": {"transmitter": "X"}}, {"selectivity_db_by_transmitter": {"X": 60}}]
)
def test_a_receiver_cannot_name_a_transmitter_that_is_not_there(users, naming):
    import_site_file(users.planner, mast())
    with pytest.raises(ValidationError, match="no transmitter “X”"):
        edited(users, "R", **naming)


def test_a_transmitter_that_a_proposal_names_cannot_be_deleted(users, roof):
    own, registered = roof.proposals.get(), Assignment.objects.get(name="Utility TX")
    for sender in (own, registered):
        wanting = Proposal(
            application=roof,
            kind="receiver",
            name=f"For {sender.name}",
            antenna=own.antenna,
            frequency_mhz=sender.frequency_mhz,
            wanted={"transmitter": sender.name},
        )
        applications.save_proposal(users.planner, wanting)
        with pytest.raises(ConflictError, match="in use"):
            delete_record(users.planner, sender)


def test_deleting_a_draft_says_which_assignments_go(roof, browser_of):
    assert "Paging TX" in browser_of("planner").get(f"/applications/{roof.pk}/delete/").text


@pytest.mark.parametrize("values", [{"power_dbw": ""}, {"mask": []}, {"power_dbw": {}}])
def test_a_blank_value_of_a_carried_card_counts_as_left_out(api_of, values):
    card = {"id": "x", "fields": {"kind": "transmitter", "name": "Base", **values}}
    answer = api_of("planner").post("/api/v1/sites/import/", mast() | {"cards": [card]})
    assert (answer.status_code, Card.objects.get(name="Base").technical_values) == (201, {})


def test_a_typical_card_that_came_with_a_file_can_be_deleted(users):
    fields = {"kind": "transmitter", "name": "Theirs", "is_typical": True}
    import_site_file(users.planner, mast() | {"cards": [{"id": "x", "fields": fields}]})
    delete_card(users.planner, Card.objects.get(name="Theirs"))
    assert not Card.objects.filter(name="Theirs").exists()


def test_a_default_isolation_does_not_bring_a_neighbour_onto_the_mast(users):
    places = []
    for name, latitude_deg, radios in (
        ("Here", 50, site([transmitter("Own", 437.1)], [receiver("R", 150)], isolation_db=None)),
        ("Near", 50.008, site([transmitter("T", 450)], [])),
    ):
        for antenna in radios["antennas"]:
            antenna |= {"x_m": None, "y_m": None, "unknown": ["x_m", "y_m"]}
        radios |= {"name": name, "location": LOCATION | {"latitude_deg": latitude_deg}}
        places.append(import_site_file(users.planner, radios | {"default_isolation_db": 30}))
    snapshot = site_snapshot(places[0], "gost")
    [blocking] = result_of(snapshot)["receivers"][0]["findings"]
    assert (blocking["transmitters"], blocking["level_dbw"]) == (["Own"], -20)
    del snapshot["transmitters"][0]
    # 889.83 − 200 m at 450 MHz lose 82.29 dB, and blocking begins at −30 dBW.
    margins = result_of(snapshot)["receivers"][0]["margins"]
    assert margins["blocking"]["margin_db"] == pytest.approx(42.29, abs=0.02)


def test_a_tuning_range_binds_the_radio_and_survives_an_import(users):
    place = import_site_file(users.planner, mast(tuning_range_mhz=[430, 440]))
    assert export_site(place)["transmitters"][0]["tuning_range_mhz"] == [430, 440]
    with pytest.raises(ValidationError, match="430 – 440"):
        edited(users, "T", frequency_mhz=441)


def test_an_import_leaves_the_tuning_range_with_the_card(users):
    place = import_site_file(users.planner, mast())
    card = Card(kind="transmitter", name="Base", tuning_range_mhz=[400, 470])
    edited(users, "T", card=save_record(users.planner, card))
    import_site_file(users.planner, export_site(place))
    assert TableImport("assignments", CELLS, into=place).store(users.planner)["is_ready"]
    card.tuning_range_mhz = [420, 450]
    save_record(users.planner, card)
    assert export_site(place)["transmitters"][0]["tuning_range_mhz"] == [420, 450]


def test_an_antenna_of_a_neighbouring_site_stays_one(users, browser_of):
    document = mast()
    document["antennas"][1]["site_centre_m"] = [600, -20]
    place = import_site_file(users.planner, document)
    assert export_site(place)["antennas"] == document["antennas"]
    antenna = place.antenna_set.get(name="T antenna")
    assert "600 m; -20 m" in browser_of("planner").get(antenna.get_absolute_url()).text


def test_a_site_file_renames_records_by_their_external_ids(users):
    def named(name, **sender):
        document = site([transmitter(name, 437.1, external_id="7", **sender)], [receiver("R", 150)])
        document["antennas"][1]["external_id"] = "8"
        return document | {"location": LOCATION}

    import_site_file(users.planner, named("T", power_dbw=20))
    old = Assignment.objects.get(name="T")
    place = import_site_file(users.planner, named("U", assumed=["power_dbw"]))
    new = Assignment.objects.get(kind="transmitter")
    assert (new.pk, new.name, new.power_dbw) == (old.pk, "U", 20)
    assert (new.antenna_id, new.antenna.name) == (old.antenna_id, "U antenna")
    assert place.isolation_set.count() == 1


def test_a_row_with_two_radios_is_renamed_by_its_external_id(users):
    header = "id\texternal id\ttx frequency, MHz\trx frequency, MHz\n"
    for name in ("Old", "New"):
        cells = f"{header}{name}\tL-1\t160\t155\n"
        assert TableImport("assignments", cells).store(users.planner)["is_ready"]
    assert list(Assignment.objects.values_list("kind", "name", "external_id")) == [
        ("transmitter", "New", "L-1"),
        ("receiver", "New", "L-1 rx"),
    ]
    assert Site.objects.get().antenna_set.count() == 1


def test_a_half_given_wanted_signal_is_explained_beside_its_field(users, browser_of):
    import_site_file(users.planner, mast())
    path = f"/assignments/{Assignment.objects.get(name='R').pk}/edit/"
    planner = browser_of("planner")
    typed = {"wanted_level_dbw": "", "wanted_power_dbw": "5 W"}
    form = planner.post(path, as_posted(planner.get(path).context["form"]) | typed).context["form"]
    assert list(form.errors) == ["wanted_power_dbw"]
    assert "gain and distance" in form.errors["wanted_power_dbw"][0]
