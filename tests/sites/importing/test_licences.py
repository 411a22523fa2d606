"""Imports keep licence numbers and dates, and no date takes a radio out of an assessment."""

import json

import pytest

from assessments.actions.applications import delete_application, save_application
from assessments.models import Application
from assessments.snapshots import site_snapshot
from compute import InputError, parse_site
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.exporting.table import site_table
from sites.importing import convert
from sites.importing.fields import ASSIGNMENT_FIELDS
from sites.models import Assignment
from tests.support.builders import example, shared_path
from tests.support.tables import by_id, imported, saved

KEYS = ("licence_number", "valid_from", "valid_until")


def licence(radio):
    return tuple(radio.get(key) for key in KEYS)


def table(*days):
    rows = "".join(f"T{n};tx;{150 + n};{day}\n" for n, day in enumerate(days))
    return f"Name;Kind;Frequency, MHz;Valid until\n{rows}"


def registry_files(folder, *names):
    paths = sorted(shared_path(f"real/registries/{folder}").iterdir())
    return [(path.name, path.read_bytes()) for path in paths if not names or path.name in names]


def first_site(files):
    site = convert(files)["sites"][0]["name"] if len(convert(files)["sites"]) > 1 else None
    document = imported(files, site=site)
    return document["transmitters"] + document["receivers"]


@pytest.mark.parametrize(
    ("key", "headers"),
    {
        "licence_number": "Licence No.|License number|Licence|Номер дозволу|№ ліцензії"
        "|Номер разрешения",
        "valid_from": "Valid from|Date of issue|Grant date|Дата видачі|Діє з|Действует с",
        "valid_until": "Valid to|Expiry date|Expires|Діє до|Чинне до|Термін дії"
        "|Дата закінчення дії|Действует до|Срок действия",
    }.items(),
)
def test_the_columns_have_headers_in_three_languages(key, headers):
    for header in headers.split("|"):
        assert ASSIGNMENT_FIELDS.recognise(header).field.key == key, header


def test_a_day_is_read_however_it_is_written():
    spellings = [
        *("2047-02-01", "2047/2/1", "20470201", "2047-02-01T00:00:00+13:00", "01.02.2047"),
        *("1.2.2047 р.", "01-Feb-2047", "1 February 2047", "Feb 1, 2047", "1 лютого 2047 року"),
    ]
    radios = imported(table(*spellings))["transmitters"]
    assert [radio["valid_until"] for radio in radios] == ["2047-02-01"] * len(spellings)


@pytest.mark.parametrize(
    ("other", "day"), [("25/03/2047", "2047-02-01"), ("03/25/2047", "2047-01-02")]
)
def test_the_column_shows_whether_the_day_or_the_month_is_first(other, day):
    radios = imported(table("01/02/2047", other))["transmitters"]
    assert [radio["valid_until"] for radio in radios] == [day, "2047-03-25"]


def test_a_date_that_cannot_be_read_is_left_out_with_a_warning():
    conversion = convert(table("01/02/2047", "2047-02-30", "perpetual"))
    assert [licence(radio) for radio in conversion["document"]["transmitters"]] == [(None,) * 3] * 3
    doubted = [w["row"] for w in conversion["warnings"] if "this date is left out" in w["text"]]
    assert doubted == [2, 3]


def test_an_old_extract_keeps_its_radios_in_assessments_and_says_so(users):
    conversion = convert(table("2001-05-06"))
    assert any("still count" in warning["text"] for warning in conversion["warnings"])
    site = import_site_file(users.planner, conversion["document"])
    [assessed] = site_snapshot(site, "gost")["transmitters"]
    assert (assessed["id"], licence(assessed)) == ("T0", (None,) * 3)
    assert str(Assignment.objects.get().valid_until) == "2001-05-06"


def test_licences_survive_exports_and_an_own_term_stays_binding(users):
    document = example("roof") | {"external_id": "roof"}
    given = ("007/1", "2020-01-31", "2047-02-01")
    document["transmitters"][0] |= dict(zip(KEYS, given, strict=True))
    site = import_site_file(users.planner, document)
    Assignment.objects.update(lapses_at_term=True)
    for form in ("csv", "xlsx"):
        again = imported(saved(*site_table(export_site(site)), form))
        assert licence(by_id(again, "transmitters")["Ambulance TX"]) == given
    import_site_file(users.planner, again)
    import_site_file(users.planner, example("roof") | {"external_id": "roof"})
    kept = Assignment.objects.get(name="Ambulance TX")
    assert (licence(kept.licence_entry()), kept.lapses_at_term) == (given, True)


def test_a_planned_radio_keeps_its_licence_on_its_way_through_an_application(users):
    document = example("roof")
    by_id(document, "transmitters")["Paging TX"] |= {
        "licence_number": "P-1",
        "valid_until": "2047-02-01",
    }
    draft = Application(site=import_site_file(users.planner, document), title="P", methods=["gost"])
    delete_application(users.planner, save_application(users.planner, draft, take_planned=True))
    back = Assignment.objects.get(name="Paging TX")
    assert licence(back.licence_entry()) == ("P-1", None, "2047-02-01")


def test_a_site_file_with_an_impossible_day_is_refused():
    document = example("roof")
    document["receivers"][0]["valid_until"] = "2047-02-30"
    with pytest.raises(InputError, match=r"valid_until.*is not a date"):
        parse_site(document)


def test_an_acma_sheet_gives_the_licence_and_the_day_of_authorisation():
    radios = first_site(registry_files("au_acma_sites", "stockrington.xlsx"))
    assert [licence(r) for r in radios if r["id"] == "9049910"] == [
        ("10143136", "2010-12-06", None)
    ]


def test_acma_licences_are_joined_to_their_devices():
    devices = "SDD_ID,LICENCE_NO,AUTHORISATION_DATE,FREQUENCY,DEVICE_TYPE,SITE_ID\n"
    devices += "1,77/1,2017-09-15,150000000,T,5\n2,78/1,2018-01-02,151000000,T,5\n"
    licences = "LICENCE_NO,CLIENT_NO,DATE_OF_EFFECT,DATE_OF_EXPIRY\n77/1,9,2024-06-13,2046-06-12\n"
    files = [("device_details.csv", devices.encode()), ("licence.csv", licences.encode())]
    assert list(map(licence, first_site(files))) == [
        *(("77/1", "2024-06-13", "2046-06-12"), ("78/1", "2018-01-02", None))
    ]


def test_a_new_zealand_licence_keeps_its_number():
    item = {"licenceID": 5, "licenceNumber": 413560, "txrx": "TX", "frequency": 150.5}
    [radio] = first_site([("rsm.json", json.dumps([item]).encode())])
    assert licence(radio) == ("413560", None, None)


def test_the_fcc_header_file_dates_each_call_sign():
    files = registry_files("us_fcc_uls_mw_mon")
    records = [line.split("|") for line in dict(files)["FR.dat"].decode().splitlines() if line]
    signs = {cells[1]: cells[4] for cells in records}
    header = "".join(f"HD|{n}|||{sign}|A|MG|01/02/2019|01/02/2049|\n" for n, sign in signs.items())
    radios = first_site([*files, ("HD.dat", header.encode())])
    assert {licence(radio)[1:] for radio in radios} == {("2019-01-02", "2049-01-02")}
    assert all(radio["id"].startswith(radio["licence_number"]) for radio in radios)
