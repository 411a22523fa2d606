"""Copying and deleting cards, and carrying them in site files."""

from itertools import count

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compute.sitefile.document import RecordEntry
from core.accounts.models import User
from core.errors import ConflictError
from core.records.actions import delete_record, save_record
from equipment.generic import CURRENT_EDITIONS
from equipment.models import DESCRIPTION, EVERY_VALUE, Card
from equipment.models.technical import given_values
from equipment.validation import EMPTY, ColumnValues

CARD_FIELDS = ("kind", "name", *DESCRIPTION, *EVERY_VALUE, "assumed")


def copy_of(card: Card) -> Card:
    """An unsaved copy. A typical card's copy is the user's own data from then on."""
    name = _(card.name) if card.is_typical else card.name
    texts = {"name": free_name(card.kind, name), "notes": card.shown_notes}
    return Card(**given_values(card, CARD_FIELDS) | texts, organisation_id=card.organisation_id)


def free_name(kind: str, name: str) -> str:
    taken = set(Card.objects.filter(kind=kind).values_list("name", flat=True))
    numbered = (f"{name[:52]} ({number})" for number in count(2))
    return name if name not in taken else next(n for n in numbered if n not in taken)


def delete_card(user: User, card: Card) -> None:
    if card.is_typical and card.edition == CURRENT_EDITIONS.get((card.kind, card.name)):
        raise ConflictError(_("A typical card cannot be deleted."))
    delete_record(user, card)


def card_copy_entry(card: Card) -> RecordEntry:
    """The card as a site file carries it."""
    typical: RecordEntry = {"is_typical": True} if card.is_typical else {}
    if card.edition > 1:
        typical["edition"] = card.edition
    return {"id": card.site_file_id, "fields": given_values(card, CARD_FIELDS) | typical}


def card_from_fields(fields: ColumnValues) -> Card:
    """An unsaved, checked card from outside data."""
    if unknown := sorted(fields.keys() - {*CARD_FIELDS, "is_typical", "edition"}):
        raise ValidationError(_("A card has no field %(names)s.") % {"names": ", ".join(unknown)})
    card = Card(**{name: value for name, value in fields.items() if value not in EMPTY})
    try:
        card.clean_fields()
        card.clean()
    except TypeError:
        raise ValidationError(_("The data has errors.")) from None
    return card


def adopt_card(user: User, card: Card) -> Card:
    """The catalogue's equal card, else this one saved, under another name if its own is taken."""
    data = given_values(card, CARD_FIELDS[2:])
    for known in Card.objects.filter(kind=card.kind, name__startswith=card.name[:52]):
        is_same_name = known.name == card.name or known.name.startswith(f"{card.name[:52]} (")
        is_same_data = given_values(known, CARD_FIELDS[2:]) == data
        if is_same_name and is_same_data and card.is_typical == known.is_typical:
            return known
    # An earlier edition keeps its name, by which it is known as one and is not offered.
    stored = Card.objects.filter(kind=card.kind, name=card.name, edition=card.edition)
    if not card.is_superseded or stored.exists():
        card.name, card.edition = free_name(card.kind, card.name), 1
    return save_record(user, card)
