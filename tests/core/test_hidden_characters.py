import sys
import unicodedata

import pytest

from assessments.conclusions.pdf.lettering import spelled_out
from core.accounts.models import User
from core.hidden_characters import restored, revealed
from tests.support.builders import receiver, site, transmitter

# Unicode's explicit formatting characters and marks of direction, and three with no width.
KINDS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u200e\u200f\u061c\u200b\u200d\xad"


@pytest.mark.parametrize("character", KINDS, ids=ascii)
def test_a_hidden_character_is_shown_by_its_number(character):
    name, shown = f"Ки{character}їв", f"Ки[U+{ord(character):04X}]їв"
    assert revealed(name) == spelled_out(name) == shown
    assert restored(shown) == name


def test_no_character_that_unicode_classes_as_neutral_to_direction_is_missed():
    unseen = [chr(n) for n in range(1, sys.maxunicode) if unicodedata.bidirectional(chr(n)) == "BN"]
    assigned = [character for character in unseen if unicodedata.category(character) != "Cn"]
    assert len(assigned) > 100
    assert [c for c in assigned if c in revealed(f"a{c}")] == []


@pytest.mark.parametrize(
    "text",
    ["1\u202f000\xa0м", "и\u0306", "برج\u200cها", "☎\ufe0f", "👩\u200d🔧", "[U+0041] [U+0000]"],
)
def test_ordinary_text_is_left_alone(text):
    assert revealed(text) == restored(text) == text


def test_a_site_file_with_such_names_is_assessed_and_shown_plainly(assessed, browser_of):
    run = assessed(site([transmitter("T\u202e21", 150)], [receiver("R\u200b", 150)]))
    assert run.verdict == "incompatible"
    assert run.site_file["transmitters"][0]["id"] == "T\u202e21"
    page = browser_of("planner").get(run.get_absolute_url()).text
    assert "T[U+202E]21" in page[page.index("<svg") : page.rindex("</svg>")]
    assert not set(page) & set(KINDS)


def test_saving_a_form_as_it_was_shown_renames_nothing(users, browser_of):
    User.objects.filter(username="viewer").update(last_name="a\u202eb")
    administrator, address = browser_of("administrator"), f"/users/{users.viewer.pk}/"
    assert 'value="a[U+202E]b"' in administrator.get(address).text
    form = {"username": "viewer", "role": "planner", "last_name": "a[U+202E]b"}
    administrator.post(address, form | {"new_password": "mast[U+202E]7"})
    saved = User.objects.get(username="viewer")
    assert (saved.role, saved.last_name) == ("planner", "a\u202eb")
    assert saved.check_password("mast[U+202E]7")
