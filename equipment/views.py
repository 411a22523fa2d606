from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from compute.typical.sources import ALL_ESTIMATED
from core.accounts.permissions import Action, SignedInRequest, needs
from core.records.actions import save_record
from core.records.views import deletion_page
from core.web.menus import menu_options
from core.web.pages import bound, matching, page_of, visible
from equipment import actions
from equipment.forms.cards import CardForm
from equipment.forms.filters import FilterCardForm
from equipment.forms.previews import form_with_preview
from equipment.generic import GENERIC_CARDS
from equipment.models import DESCRIPTION, NAMING_COLUMNS, Card
from equipment.models.technical import given_values
from equipment.presenting.display import facts
from equipment.presenting.pictures import technical_pictures
from equipment.validation import site_file_key


@needs(Action.FOLLOW)
def card_list(request: SignedInRequest) -> HttpResponse:
    words = request.GET.get("q", "")
    cards = Card.offered().filter(matching(words, "name", "maker", "model", "emission", "notes"))
    # Typical cards are stored in English and shown translated.
    if named := [c.name for c in GENERIC_CARDS if words and words.lower() in _(c.name).lower()]:
        cards |= Card.offered().filter(is_typical=True, name__in=named)
    cards &= Card.visible_to(request.user)
    if kind := request.GET.get("kind"):
        cards = cards.filter(kind=kind)
    if "menu" in request.GET:
        return menu_options(request, cards.only(*NAMING_COLUMNS))
    context = {"page": page_of(request, cards.defer("pattern")), "kinds": Card.Kind.choices}
    return render(request, "equipment/cards.html", context)


@needs(Action.FOLLOW)
def card_page(request: SignedInRequest, pk: int) -> HttpResponse:
    card = visible(request, Card, pk)
    values = given_values(card, DESCRIPTION) | card.technical_values
    if card.is_typical:
        values["notes"] = card.shown_notes or _(ALL_ESTIMATED)
    current = Card.offered().filter(kind=card.kind, name=card.name, is_typical=True)
    context = {
        "card": card,
        "current_edition": current.first() if card.is_superseded else None,
        "facts": [
            facts(card, [item], _("assumed") if site_file_key(item[0]) in card.assumed else "")[0]
            for item in values.items()
        ],
        "pictures": technical_pictures(values),
    }
    return render(request, "equipment/card.html", context)


@needs(Action.PLAN)
def new_card(request: SignedInRequest, kind: str) -> HttpResponse:
    if kind not in Card.Kind.values:
        raise Http404
    return _card_form(request, Card(kind=kind), f"{_('New card')}: {Card.Kind(kind).label}")


@needs(Action.PLAN)
def edit_card(request: SignedInRequest, pk: int) -> HttpResponse:
    card = get_object_or_404(Card, pk=pk)
    return _card_form(request, card, str(card))


@needs(Action.PLAN)
def copy_card(request: SignedInRequest, pk: int) -> HttpResponse:
    return _card_form(request, actions.copy_of(get_object_or_404(Card, pk=pk)), _("New card"))


@needs(Action.PLAN)
def delete_card(request: SignedInRequest, pk: int) -> HttpResponse:
    return deletion_page(request, get_object_or_404(Card, pk=pk), "cards", actions.delete_card)


def _card_form(request: SignedInRequest, card: Card, title: str) -> HttpResponse:
    form = bound(FilterCardForm if card.kind == "filter" else CardForm, request, instance=card)
    return form_with_preview(
        request, form, lambda: save_record(request.user, form.record()), title=title
    )
