"""A radio's values in the terms and units of its data sheet."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute.messages import Refusal
from core import quantities
from equipment.forms.fields import CurveField, TypedField, quantity_field
from equipment.importing.levels import sensitivity_of
from equipment.models.technical import columns_of
from equipment.validation import ColumnValues

_BOUND = re.compile(r"^\s*(?:[<>]=?|[≤≥⩽⩾])\s*")
_BELOW_CARRIER = _("Below the carrier, such as 80 dB, or a level: −36 dBm, 0.25 µW.")
_ABOVE_SENSITIVITY = _("Above the sensitivity, such as 70 dB, or a level: −43 dBm.")

# What data sheets print, in their order. The other values of a card are folded away.
SHEET_FIELDS = {
    "transmitter": [
        *("power_dbw", "emission", "necessary_bandwidth_mhz"),
        *("out_of_band_attenuation_db", "spurious_attenuation_db"),
    ],
    "receiver": [
        *("sensitivity_dbw", "emission", "necessary_bandwidth_mhz", "channel_step_mhz"),
        *("selectivity_db", "intermod_range_db", "spurious_range_db", "blocking_range_db"),
        *("protection_ratio_db", "cochannel_rejection_db", "if_mhz", "lo_side"),
    ],
}
_TERMS = {
    "out_of_band_attenuation_db": (_("Adjacent channel power (M)"), _BELOW_CARRIER),
    "spurious_attenuation_db": (_("Spurious emissions"), _BELOW_CARRIER),
    "channel_step_mhz": (_("Channel spacing"), None),
    "selectivity_db": (_("Adjacent channel selectivity (S)"), None),
    "intermod_range_db": (_("Intermodulation rejection"), _ABOVE_SENSITIVITY),
    "spurious_range_db": (_("Spurious response rejection"), _ABOVE_SENSITIVITY),
    "blocking_range_db": (_("Blocking"), _ABOVE_SENSITIVITY),
}


class Level(NamedTuple):
    """Typed in place of a ratio, which it becomes once the power or the sensitivity is known."""

    dbw: float


def rare_fields(kind: str) -> list[str]:
    return [name for name in columns_of(kind, "card") if name not in SHEET_FIELDS.get(kind, ())]


def without_bound(text: str) -> str:
    """A sheet's "≥ 70 dB" guarantees 70 dB, and that is what counts."""
    return _BOUND.sub("", text)


def speak_as_a_sheet(fields: dict[str, Any], kind: str) -> None:
    """Give a radio's form the sheet's labels, and let it read what sheets print."""
    if kind == "receiver":
        fields["cochannel_rejection_db"] = quantity_field(
            "cochannel_rejection_db",
            label=_("Or co-channel rejection"),
            help_text=_("A sheet's −8 dB is a protection ratio of 8 dB."),
            required=False,
        )
    fields["offered"] = OfferField(kind)
    for name in SHEET_FIELDS[kind]:
        field = fields[name]
        label, help_text = _TERMS.get(name, (field.label, None))
        field.label, field.help_text = label, help_text or field.help_text
        if isinstance(field, TypedField):
            field.read = _sheet_reader(name, field.read, takes_levels=help_text is not None)


def _sheet_reader(name: str, read: Callable[[str], Any], takes_levels: bool) -> Any:
    # Sheets print an attenuation with either sign. The site file lets spurious ones keep theirs.
    is_a_size = name in _TERMS and name.endswith("_db") and name != "spurious_attenuation_db"

    def read_from_a_sheet(text: str) -> Any:
        text = without_bound(text)
        if takes_levels:
            with suppress(Refusal):
                return Level(quantities.EMITTED_DBW.parse(text))
        return abs(read(text)) if is_a_size else read(text)

    return read_from_a_sheet


def ratio_of(level: Level, kind: str, values: ColumnValues) -> float:
    """dB below the carrier, or above the sensitivity. `values` are those in force."""
    if kind == "transmitter":
        if "power_dbw" not in values:
            raise forms.ValidationError(gettext("A level needs the power. Give that too."))
        ratio_db = values["power_dbw"] - level.dbw
    elif (sensitivity_dbw := sensitivity_of(values)) is not None:
        ratio_db = level.dbw - sensitivity_dbw
    else:
        raise forms.ValidationError(gettext("A level needs the sensitivity. Give that too."))
    if ratio_db < 0:
        message = gettext("This level is above the carrier, or below the sensitivity.")
        raise forms.ValidationError(message)
    return round(float(ratio_db), 2)


class OfferWidget(forms.Widget):
    template_name = "widgets/offer.html"
    use_fieldset = True


class OfferField(forms.CharField):
    """The button that offers typical values. It keeps what was offered, as the form shows it."""

    def __init__(self, kind: str) -> None:
        super().__init__(
            label=_("What the sheet lacks"), required=False, widget=OfferWidget({"kind": kind})
        )

    def to_python(self, value: Any) -> Any:
        try:
            offered = json.loads(value or "{}")
        except (ValueError, RecursionError):
            offered = None
        if not isinstance(offered, dict):
            raise forms.ValidationError(gettext("The data has errors."))
        return offered

    def has_changed(self, initial: Any, data: Any) -> bool:
        return False


def as_shown(field: forms.Field, value: Any) -> Any:
    """A stored or a posted value as the form's controls hold it: a text, or a curve's rows."""
    shown = field.prepare_value(value)
    if isinstance(field, CurveField):
        return [list(row) for row in shown or () if row[1].strip()]
    return shown


def still_offered(form: forms.BaseForm, offered: Mapping[str, Any]) -> list[str]:
    """The fields that hold what was offered. The others were cleared or typed over."""
    return [
        name
        for name, shown in offered.items()
        if shown and name in form.fields and as_shown(form.fields[name], form[name].data) == shown
    ]
