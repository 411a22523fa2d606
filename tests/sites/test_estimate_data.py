"""The values that only the field estimate reads, and the mark of unknown filters."""

import pytest

from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.exporting.table import site_table
from sites.importing.fields import ASSIGNMENT_FIELDS
from sites.models import Assignment
from tests.support.forms import as_posted
from tests.support.tables import imported, saved

SPURS = [{"frequency_mhz": 151.2, "attenuation_db": 75}]
LOW_PASS = {"kind": "low_pass", "cutoff_mhz": 200, "sections": 3, "rejection_db": 60}
REGISTRY = "FC_RECORD_ID,OUTPUT_FREQ,INPUT_FREQ,CITY\n1,146.96,146.36,Hill\n"


def mast():
    def radio(name, frequency_mhz, antenna):
        return {"id": name, "antenna": antenna, "frequency_mhz": frequency_mhz}

    antenna = {"x_m": 0, "y_m": 0, "gain_dbi": 0}
    sent = {"power_dbw": 10, "spurs": SPURS, "filters": [LOW_PASS], "unknown": ["filters"]}
    heard = {"ambient_noise_db": 12, "allowed_loss_db": 1, "unknown": ["filters"]}
    return {
        "format": "emcsite/1",
        "name": "Mast",
        "external_id": "mast",
        "location": {"surroundings": "suburban"},
        "antennas": [
            antenna | {"id": "A", "h_m": 9, "pim_dbc": -150},
            antenna | {"id": "B", "h_m": 20},
        ],
        "transmitters": [radio("T", 160, "A") | sent],
        "receivers": [radio("R", 100, "B") | heard],
    }


def equipment_of(document):
    return [document[key] for key in ("antennas", "transmitters", "receivers")]


def marks_of(document):
    radios = document["transmitters"] + document["receivers"]
    return ["filters" in radio.get("unknown", ()) for radio in radios]


def edit(planner, name, **typed):
    address = f"/assignments/{Assignment.objects.get(name=name).pk}/edit/"
    return planner.post(address, as_posted(planner.get(address).context["form"]) | typed)


def test_they_survive_the_register_and_its_untouched_forms(users, browser_of):
    import_site_file(users.planner, mast())
    place = import_site_file(users.planner, mast())
    for name in "TR":
        assert edit(browser_of("planner"), name).status_code == 302
    assert equipment_of(export_site(place)) == equipment_of(mast())


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_they_survive_a_table(form):
    table = saved(*site_table(mast()), form)
    assert equipment_of(imported(table)) == equipment_of(mast())


@pytest.mark.parametrize(
    ("key", "headers"),
    {
        "pim_dbc": "PIM, dBc|Passive intermodulation|Пасивна інтермодуляція, дБн"
        "|Пассивная интермодуляция",
        "spurs": "Spurs|Measured spurs|Виміряні побічні випромінювання"
        "|Измеренные побочные излучения",
        "ambient_noise_db": "Ambient noise, dB|Зовнішній шум|Внешний шум, дБ",
        "allowed_loss_db": "Allowed loss of sensitivity|Допустима втрата чутливості"
        "|Допустимая потеря чувствительности",
    }.items(),
)
def test_their_headers(key, headers):
    assert {ASSIGNMENT_FIELDS.recognise(header)[1].key for header in headers.split("|")} == {key}


def test_spurs_are_typed_and_the_mark_is_seen_and_cleared(users, browser_of, api_of):
    place, planner = import_site_file(users.planner, mast()), browser_of("planner")
    assert planner.get(place.get_absolute_url()).text.count("filters unknown") == 2
    edit(planner, "T", spurs="453,6 MHz: 80 dB\n151.2 -75", filters_unknown="")
    receiver = Assignment.objects.get(name="R")
    api_of("planner").patch(f"/api/v1/assignments/{receiver.pk}/", {"filters_unknown": False})
    assert marks_of(export_site(place)) == [False, False]
    assert export_site(place)["transmitters"][0]["spurs"] == [
        {"frequency_mhz": 453.6, "attenuation_db": 80},
        {"frequency_mhz": 151.2, "attenuation_db": -75},
    ]


def test_man_made_noise_is_an_assumption_until_it_is_measured(users, browser_of):
    import_site_file(users.planner, mast())
    planner = browser_of("planner")

    def stored():
        return Assignment.objects.values_list("ambient_noise_db", "assumed").get(name="R")

    refused = edit(planner, "R", noise_environment="city", frequency_mhz="450")
    assert "250 MHz" in refused.context["form"].errors["noise_environment"][0]
    # At 100 MHz, ITU-R P.372 gives c − 2·27.7.
    for environment, noise_db in (("city", 21.4), ("residential", 17.1), ("rural", 11.8)):
        edit(planner, "R", noise_environment=environment)
        assert stored() == (noise_db, ["ambient_noise_db"])
    assert "Residential area (this site): 17.1 dB" in edit(planner, "R", frequency_mhz="").text
    edit(planner, "R", ambient_noise_db="25")
    assert stored() == (25, [])


@pytest.mark.parametrize("assume", [False, True])
def test_a_registry_marks_its_new_radios_only(assume):
    site = imported(REGISTRY, assume=assume)
    assert marks_of(site) == [True, True]
    assert marks_of(imported(REGISTRY, existing=site)) == [True, True]
    del site["receivers"][0]["unknown"]
    more = imported(REGISTRY + "2,147.1,147.7,Hill\n", existing=site, assume=assume)
    assert marks_of(more) == [True, True, False, True]


def test_an_own_table_changes_the_mark_only_where_it_speaks_of_it():
    plain, site = "ID,Tx MHz,Rx MHz\n1,146.96,146.36\n", imported(REGISTRY)
    assert marks_of(imported(plain)) == [True, True]
    listed = imported(plain, filters_listed=True)
    assert marks_of(listed) == marks_of(imported(plain, existing=listed)) == [False, False]
    assert marks_of(imported(plain, existing=site)) == [True, True]
    header, rows = site_table(site)
    rows[1][header.index("unknown")] = None
    assert marks_of(imported(saved(header, rows, "csv"), existing=site)) == [True, False]
