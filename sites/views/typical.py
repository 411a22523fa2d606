"""Typical values for what a radio's form lacks, by the rules that complete an imported table."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from compute.sitefile.document import LIST_OF_KIND, RecordEntry, SiteDocument
from compute.sitefile.fields import MODEL_OF_KIND, smallest_entry
from compute.typical.classifying import RadioTraits, class_of, misfit
from core.accounts.permissions import Action, SignedInRequest, needs
from core.tables.records import Remarks
from core.web.pages import bound, whole_number
from equipment.forms.cards import CardForm
from equipment.forms.fields import quantity_field
from equipment.forms.sheets import SHEET_FIELDS, as_shown
from equipment.models import Card
from equipment.models.technical import inherited_values
from equipment.validation import column_values, site_file_keys, validate_as
from sites.importing.assuming import assume_gaps, traits_of_entry

# Where the forms of a station and of an assignment hold the frequency, the surest first.
_FREQUENCY_INPUTS = {
    "transmitter": ("channel-0-transmit_mhz", "frequency_mhz"),
    "receiver": ("channel-0-receive_mhz", "channel-0-transmit_mhz", "frequency_mhz"),
}


@needs(Action.APPLY)
@require_POST
def offer(request: SignedInRequest, kind: str) -> HttpResponse:
    """Takes a whole unsaved form, and answers with the texts for its empty fields."""
    if kind not in SHEET_FIELDS:
        raise Http404
    form = _sheet(request, kind, request.POST.get("prefix", ""))
    try:
        radio = _radio_of(request, form, kind)
    except ValidationError as error:
        return JsonResponse({"values": {}, "message": " ".join(error.messages)})
    traits = traits_of_entry(radio, LIST_OF_KIND[kind])
    document = SiteDocument(antennas=[{"id": radio["antenna"]}], transmitters=[], receivers=[])
    document[LIST_OF_KIND[kind]] = [radio]
    assume_gaps(document, Remarks(_))
    lacking = column_values({key: radio[key] for key in radio.get("assumed", ())})
    # A card has no centre for it, so a band filter is offered around the tuned frequency.
    lacking.pop("preselector_centre_mhz", None)
    values = {name: as_shown(form.fields[name], value) for name, value in lacking.items()}
    return JsonResponse({"values": values, "message": _source(radio, traits)})


def _sheet(request: SignedInRequest, kind: str, prefix: str) -> CardForm:
    """Any radio's form, read as a card's: only the technical values count."""
    form = bound(CardForm, request, prefix=prefix or None, instance=Card(kind=kind))
    del form.fields["name"]
    chosen = whole_number(request.POST.get(form.add_prefix("card"))) or 0
    form.chosen_card = Card.visible_to(request.user).filter(pk=chosen, kind=kind).first()
    return form


def _typed_values(form: CardForm) -> dict[str, Any]:
    """With those of the card that the form has chosen."""
    if not form.is_valid():
        faults = [field for field in form if field.errors]
        raise ValidationError([f"{field.label}: {field.errors[0]}" for field in faults])
    own, card = form.instance.technical_values, form.chosen_card
    return own | inherited_values(own, card.technical_values if card else {})


def _radio_of(request: SignedInRequest, form: CardForm, kind: str) -> RecordEntry:
    values, keys = _typed_values(form), {"emission", "necessary_bandwidth_mhz"}
    is_of_a_pair = form.prefix and form.data.get("mode") != "receive_only"
    if kind == "receiver" and is_of_a_pair and keys.isdisjoint(values):
        sent = _typed_values(_sheet(request, "transmitter", "transmitter"))
        values |= {key: sent[key] for key in keys & sent.keys()}
    radio = smallest_entry(kind) | site_file_keys(values)
    radio["frequency_mhz"] = _frequency_mhz(form, kind)
    validate_as(MODEL_OF_KIND[kind], radio)
    return radio


def _frequency_mhz(form: CardForm, kind: str) -> float:
    for name in _FREQUENCY_INPUTS[kind]:
        if text := form.data.get(name, "").strip():
            return float(quantity_field("frequency_mhz").clean(text))
    if band_mhz := form.cleaned_data.get("tuning_range_mhz"):
        return round(float(sum(band_mhz)) / 2, 6)
    raise ValidationError(_("Give the frequency or the tuning range first."))


def _source(radio: RecordEntry, traits: RadioTraits) -> str:
    if not radio.get("assumed"):
        return _("Nothing is lacking.")
    message = _("From the typical card “%(card)s”. Type over a value, or clear it, to refuse it.")
    nearest = _("No typical card fits this radio well.") if misfit(traits) else ""
    return f"{message % {'card': _(class_of(traits).name)}} {nearest}".strip()
