import base64
import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.snapshots import site_snapshot
from core.records.models import Change
from equipment.importing.patterns import dish_pattern
from equipment.models import Card
from sites.actions.register import import_site_file
from sites.exporting.site_file import export_site
from sites.models import Assignment, Site
from tests.support.builders import example, result_of, shared_path
from tests.support.forms import as_posted

TABLE = (
    "Назва;Частота передачі, МГц;Частота прийому, МГц;Потужність;Клас випромінювання\n"
    "База;168,45;163,85;25;11K0F3E\n"
    "Охорона;463,225;453,225;10;7K60FXW\n"
)


class Wizard:
    def __init__(self, client, name, content, kind="assignments"):
        self.client = client
        self.url = client.post(
            f"/import/new/{kind}/", {"tables": SimpleUploadedFile(name, content)}
        ).url
        self.page = client.get(self.url)

    def send(self, units=None, **choices):
        """Post the page as it stands, with some units chosen."""
        columns = self.page.context["columns"]
        mapping = {
            "header": [c["header"] for c in columns],
            "field": ["?" if c["field"] is None else c["field"] for c in columns],
            "unit": [(units or {}).get(c["header"], c.get("unit", "")) for c in columns],
            "decimal": [c.get("decimal", "") for c in columns],
        }
        self.page = self.client.post(self.url, mapping | choices)
        return self.page


@pytest.fixture
def planner(browser_of):
    return browser_of("planner")


def imported(planner, **choices):
    wizard = Wizard(planner, "Дах.csv", TABLE.encode("cp1251"))
    wizard.send({"Потужність": "W"}, store="", **choices)
    return Site.objects.get()


def test_a_unit_is_asked_for_and_nothing_is_saved_until_then(planner):
    wizard = Wizard(planner, "Дах.csv", TABLE.encode("cp1251"))
    assert [q["column"] for q in wizard.page.context["outcome"]["questions"]] == ["Потужність"]
    assert wizard.send(store="").status_code == 200
    assert not Site.objects.exists()
    assert "What must be supplied" in wizard.send({"Потужність": "W"}, save_as="Ours").text
    assert wizard.send(store="").status_code == 302
    base = Assignment.objects.get(name="База", kind="transmitter")
    assert (base.site.name, base.frequency_mhz, round(base.power_dbw, 2)) == ("Дах", 168.45, 13.98)

    again = Wizard(planner, "Дах.csv", TABLE.replace("168,45", "168,5").encode())
    saved = again.page.context["form"].fields["load"].queryset.get()
    assert again.send(load=saved.pk).context["outcome"]["is_ready"]
    again.send(store="")
    base.refresh_from_db()
    assert (Assignment.objects.count(), base.frequency_mhz) == (4, 168.5)


def test_a_bad_cell_is_shown_by_row_and_column_and_nothing_is_saved(planner):
    wizard = Wizard(planner, "a.csv", TABLE.replace("463,225", "many").encode())
    [error] = wizard.send({"Потужність": "W"}, store="").context["outcome"]["errors"]
    assert (error["row"], error["column"], Site.objects.count()) == (3, "Частота передачі, МГц", 0)


def test_gaps_stay_gaps_unless_assumed(planner):
    verdicts = {
        r["verdict"] for r in result_of(site_snapshot(imported(planner), "gost"))["receivers"]
    }
    assert verdicts == {"incomplete"}
    result = result_of(site_snapshot(imported(planner, assume="on"), "gost"))
    assert not any(receiver["not_assessed"] for receiver in result["receivers"])
    assert {"assumed_values", "default_isolation"} <= {
        note["code"] for note in result["assumptions"]
    }


@pytest.mark.slow
def test_assumed_values_are_replaced_in_bulk_and_then_never_overwritten(planner):
    place = imported(planner, assume="on")
    receivers = Assignment.objects.filter(kind="receiver")
    address = f"/sites/{place.pk}/gaps/receiver/sensitivity_dbw/"
    links = re.findall(r'href="([^"]*/gaps/[^"]+)"', planner.get(f"/sites/{place.pk}/gaps/").text)
    assert address in links
    assert {planner.get(html.unescape(link)).status_code for link in links} == {200}
    ticked = {"records": [radio.pk for radio in receivers]}
    planner.post(address, {"value": "-116 dBm", **ticked})
    planner.post(
        "/equipment/new/receiver/", {"name": "Real", "sensitivity_dbw": "1 µV", "if_mhz": "10.7"}
    )
    card = Card.objects.get(name="Real")
    planner.post(f"/sites/{place.pk}/gaps/receiver/if_mhz/", {"card": card.pk, **ticked})
    for entry in export_site(imported(planner, assume="on"))["receivers"]:
        assert (entry["sensitivity_dbw"], entry["if_mhz"]) == (-146, 10.7)
        assert not {"sensitivity_dbw", "if_mhz"} & set(entry["assumed"])


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_exported_tables_import_back_unchanged(users, planner, extension):
    place = import_site_file(users.planner, example("roof"))
    for card in Card.objects.filter(name__in=["Air band", "Yagi"]):
        form = planner.get(f"/equipment/{card.pk}/copy/").context["form"]
        planner.post(f"/equipment/{card.pk}/copy/", as_posted(form))
    logged = Change.objects.count()
    for kind, path in (("assignments", f"/sites/{place.pk}/table"), ("cards", "/tables/cards")):
        content = planner.get(f"{path}.{extension}").getvalue()
        assert (
            Wizard(planner, f"t.{extension}", content, kind)
            .send(store="", into=place.pk)
            .status_code
            == 302
        )
    assert Change.objects.count() == logged


def test_the_templates_import(planner):
    for kind in ("assignments", "cards"):
        content = planner.get(f"/tables/{kind}-template.xlsx").content
        assert Wizard(planner, "t.xlsx", content, kind).send(store="").status_code == 302
    assert Card.objects.filter(is_typical=False).count() == 3
    assert Assignment.objects.exists()


def test_the_user_picks_one_of_several_sites(planner):
    path = shared_path("real/registries/us_amateur/wwara_top3_sites.csv")
    wizard = Wizard(planner, path.name, path.read_bytes())
    first, *others = wizard.page.context["outcome"]["sites"]
    assert (len(others), wizard.page.context["outcome"]["is_ready"]) == (2, False)
    wizard.send(site=first["name"], store="")
    assert Site.objects.get().name == first["name"]


def test_a_table_through_the_api(api_of):
    api = api_of("planner")
    order = {"files": [{"name": "Roof.csv", "content": base64.b64encode(TABLE.encode()).decode()}]}
    asked = api.post("/api/v1/imports/table/", order).json()
    assert (asked["imported"], asked["questions"][0]["ask"]) == (False, "unit")
    asked["mapping"]["Потужність"]["unit"] = "W"
    done = api.post("/api/v1/imports/table/", order | {"mapping": asked["mapping"]}).json()
    assert (done["imported"], done["into"]) == (True, Site.objects.get().pk)
    assert "База" in api.get(f"/api/v1/imports/table/?site={done['into']}").getvalue().decode()


def test_the_api_names_what_an_import_did_not_use(api_of):
    text = "Name,Tx MHz,Rx MHz,Power W,Line\nA,160.5,155.9,25*,3"
    files = [{"name": "Roof.csv", "content": base64.b64encode(text.encode()).decode()}]
    done = api_of("planner").post("/api/v1/imports/table/", {"files": files}).json()
    assert [(warning["row"], warning["text"]) for warning in done["warnings"]] == [
        (None, "columns left out: Line"),
        (2, "“25*” is read without “*”"),
    ]
    [table] = done["tables"]
    assert [column["unit"] for column in table["columns"]] == ["", "MHz", "MHz", "W", ""]


def previewed_and_saved(planner, kind, **given):
    preview = planner.post(f"/equipment/new/{kind}/", {"name": "New", **given})
    assert ("<svg" in preview.text, Card.objects.filter(name="New").exists()) == (True, False)
    data = preview.context["form"].data.copy()
    data.pop("touchstone", None)
    assert planner.post(f"/equipment/new/{kind}/", dict(data.lists())).status_code == 302
    return Card.objects.get(name="New")


def test_a_pattern_file_is_previewed_before_it_is_saved(planner):
    cut = "".join(f"{angle} {min(angle, 360 - angle) / 10}\n" for angle in range(360))
    content = f"NAME Panel\nGAIN 10 dBd\nHORIZONTAL 360\n{cut}VERTICAL 360\n{cut}"
    card = previewed_and_saved(
        planner, "antenna", pattern_files=SimpleUploadedFile("a.msi", content.encode())
    )
    assert (card.gain_dbi, dict(map(tuple, card.pattern["horizontal"]))[90]) == (12.15, 9)
    assert dict(map(tuple, card.pattern["vertical"]))[-150] == 15


def test_a_dish_takes_the_f699_envelope(planner):
    card = previewed_and_saved(planner, "antenna", gain_dbi="37", dish_frequency_mhz="7.4 GHz")
    assert card.pattern == dish_pattern(7_400, 37)


def test_a_measured_filter_is_fitted_acts_and_is_then_protected(users, planner):
    content = b"# MHZ S DB R 50\n" + b"".join(
        b"%d 0 0 -%d 0 0 0 0 0\n" % p for p in ((100, 1), (200, 21))
    )
    card = previewed_and_saved(planner, "filter", touchstone=SimpleUploadedFile("f.s2p", content))
    assert card.filter == {"kind": "measured", "points": [[100, 1], [200, 21]]}
    place = import_site_file(users.planner, example("roof"))

    def blocking_dbw():
        return result_of(export_site(place))["receivers"][1]["findings"][0]["level_dbw"]

    before, address = (
        blocking_dbw(),
        f"{Assignment.objects.get(name='Paging TX').get_absolute_url()}edit/",
    )
    planner.post(
        address, as_posted(planner.get(address).context["form"]) | {"added_filter": card.pk}
    )
    assert before - blocking_dbw() == pytest.approx(1 + 20 * 0.6505, abs=0.01)
    assert "<svg" in planner.get(address.removesuffix("edit/")).text
    assert "Assignment: Paging TX" in planner.post(f"/equipment/{card.pk}/delete/").text
    assert [entry["id"] for entry in export_site(place)["cards"]] == ["filter: New"]


def test_a_filter_by_parameters_names_what_its_kind_lacks(planner):
    notch = {"name": "N", "filter_kind": "notch", "bandwidth_mhz": "200 kHz", "rejection_db": "30"}
    assert list(planner.post("/equipment/new/filter/", notch).context["form"].errors) == [
        "reject_mhz"
    ]
    saved = planner.post("/equipment/new/filter/", notch | {"reject_mhz": "165,05"}, follow=True)
    assert "Rejected frequency: 165.05 MHz" in saved.text


def test_two_files_of_one_name_can_become_two_sites(browser_of):
    for name in ("", "North mast", "North mast"):
        wizard = Wizard(browser_of("planner"), "radios.csv", TABLE.encode())
        assert wizard.send({"Потужність": "W"}, name=name, store="").status_code == 302
    assert sorted(Site.objects.values_list("name", flat=True)) == ["North mast", "radios"]


@pytest.mark.parametrize("word", ["НС", "НН", "ND"])
def test_an_antenna_may_be_called_non_directional_in_short(browser_of, word):
    table = f"Назва;Частота, МГц;Потужність, Вт;Азимут, град\nБаза;168,45;25;{word}\n"
    page = Wizard(browser_of("planner"), "radios.csv", table.encode()).page
    [antenna] = page.context["outcome"]["document"]["antennas"]
    assert "azimuth_deg" not in antenna
