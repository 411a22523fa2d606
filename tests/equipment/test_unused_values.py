"""A gain or a pattern that is not used is never left out in silence."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core.records.actions import save_record
from equipment.models import Card
from sites.models import Antenna, Site

CUT = "".join(f"{angle} {min(angle, 360 - angle) / 10}\n" for angle in range(360))
MSI = f"NAME Panel\nGAIN 15 dBd\nHORIZONTAL 360\n{CUT}VERTICAL 360\n{CUT}".encode()
NOTE = "pattern is not used, because this antenna has a beamwidth"


@pytest.mark.parametrize(
    ("typed", "kept", "is_told"),
    [("5", "5", True), ("15 dBd", "15 dBd", False), ("", "17.15 dBi", False)],
)
def test_the_form_says_when_its_gain_is_not_the_files(browser_of, typed, kept, is_told):
    sent = {"gain_dbi": typed, "pattern_files": SimpleUploadedFile("panel.msi", MSI)}
    page = browser_of("planner").post("/equipment/new/antenna/", sent)
    assert page.context["form"]["gain_dbi"].value() == kept
    assert ("The file gives a gain of 17.15 dBi" in page.text) == is_told


@pytest.mark.parametrize("beamwidth", ["beamwidth_h_deg", "beamwidth_v_deg", None])
def test_a_beamwidth_that_hides_the_cards_pattern_is_pointed_out(
    users, browser_of, api_of, beamwidth
):
    pattern = {"horizontal": [[0, 0], [180, 20]], "vertical": [[-90, 30], [0, 0], [90, 30]]}
    card = save_record(users.planner, Card(kind="antenna", name="P", gain_dbi=9, pattern=pattern))
    site, planner = save_record(users.planner, Site(name="Roof")), browser_of("planner")
    typed = {"name": "A", "card": card.pk, "azimuth_deg": "0"} | (
        {beamwidth: 65} if beamwidth else {}
    )
    saved = planner.post(reverse("antenna-new", args=[site.pk]), typed, follow=True)
    antenna = Antenna.objects.get()
    assert ("pattern" in antenna.site_file_entry()) == (not beamwidth)
    told = [
        " ".join(map(str, saved.context["messages"])),
        planner.get(site.get_absolute_url()).text,
        planner.get(antenna.get_absolute_url()).text,
        planner.get(f"/antennas/{antenna.pk}/edit/").text,
        api_of("planner").get(f"/api/v1/antennas/{antenna.pk}/").json()["unused_pattern_note"],
    ]
    assert [NOTE in text for text in told] == [bool(beamwidth)] * len(told)
