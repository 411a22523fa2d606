"""The conditions that PostgreSQL gets in words of its own, against plain Python."""

import json

from tests.deployed.conftest import Deployed, new_database

NAMES = ["Київ 12", "ЇЖАК", "Mast 1_2", "5% Road", "a\\b", "Hill-7"]
WORDS = ["ї", "кИ", "12", "1_", "%", "\\", "L-7", "MAST", "road 5", "їж 12"]
SEARCH = f"""
import json
from core.organisations.models import Organisation
from core.web.pages import matching
from sites.models import Antenna, Assignment, Site, Station

own, rival = (Organisation.objects.create(name=name) for name in ("Own", "Rival"))
for name in {NAMES!r}:
    site = Site.objects.create(name=name)
    radio = dict(site=site, kind="receiver", frequency_mhz=150)
    radio["antenna"] = Antenna.objects.create(site=site, name="A")
    Assignment.objects.create(name="x", **radio)
for holder in (own, rival, None):
    station = Station.objects.create(site=site, name=str(holder), organisation=holder)
    for given in (own, rival, None):
        name = f"{{given}} in {{holder}}"
        Assignment.objects.create(name=name, station=station, organisation=given, **radio)
Assignment.objects.create(name="Own alone", organisation=own, **radio)

def names(records, column="name"):
    return list(records.order_by("id").values_list(column, flat=True))

plain = Assignment.objects.filter(name="x")
print(json.dumps([
    [names(Site.objects.filter(matching(words, "name"))) for words in {WORDS!r}],
    [names(plain.filter(matching(w, "name", site=Site.objects)), "site__name") for w in {WORDS!r}],
    names(Assignment.held_by(own.pk)),
]))
"""


def test_words_are_found_and_radios_held_as_on_sqlite(tmp_path, postgres, deployed_original):
    instance = Deployed(tmp_path, f"{postgres}/{new_database(postgres, deployed_original[0])}")
    searched = instance.run("manage", "shell", "-v0", "-c", SEARCH)
    assert searched.returncode == 0, searched.stderr
    sites, radios_by_site, held = json.loads(searched.stdout)
    expected = [
        [name for name in NAMES if all(word in name.lower() for word in words.lower().split())]
        for words in WORDS
    ]
    assert sites == radios_by_site == expected
    assert held == ["Own in Own", "Rival in Own", "None in Own", "Own in None", "Own alone"]
