"""Entering one measured value. Where the value is a curve, one point would not do."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from assessments.actions.measured_values import Measured, asks_for_stop_band, needs_isolator
from compute import Site
from compute.results.result import ValueToMeasure
from core import quantities
from equipment.forms.fields import CurveField, TypedField, quantity_field, read_noise, read_pairs


class MeasurementForm(forms.Form):
    def __init__(self, *arguments: Any, site: Site, wanted: ValueToMeasure, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.wanted = wanted
        self.fields["value"] = _value_field(wanted["field"])
        if asks_for_stop_band(site, wanted):
            self.fields["value"].help_text = _(
                "A line for each point: MHz, then dB of loss through all the radio's filters "
                "together. The curve is used where the listed filters are not known."
            )
        if needs_isolator(site, wanted):
            self.fields["isolator_db"] = quantity_field(
                "isolator_db",
                label=_("Isolator's reverse isolation"),
                help_text=_("Give 0 if it has no isolator."),
            )

    def measured(self) -> Measured:
        given = self.cleaned_data
        return Measured(self.wanted, given["value"], given.get("isolator_db"))


def _value_field(field: str) -> forms.Field:
    lines = {"write": str, "label": _("Measured curve"), "widget": forms.Textarea({"rows": 8})}
    if field == "filters":
        help_text = _(
            "A line for each point: MHz, then dB of loss through all the filters that are not "
            "listed yet. The curve replaces the assumed band-pass, and is sure only between its "
            "ends, so sweep across every radio of the site."
        )
        return TypedField(_read_sweep, help_text=help_text, **lines)  # type: ignore[arg-type]
    if field == "noise_floor":
        help_text = _("A line for each point: the offset with its unit, then dBc/Hz.")
        return TypedField(read_noise, help_text=help_text, **lines)  # type: ignore[arg-type]
    if field == "preselector":
        return CurveField(
            label=_("Measured curve"), help_text=_("Full widths at −3, −30 and X dB.")
        )
    return quantity_field(field, label=_("Measured value"))


def _read_sweep(text: str) -> list[list[float]]:
    """An analyser shows a loss as a negative level."""
    return sorted(
        [quantities.FREQUENCY_MHZ.parse(at, "MHz"), abs(quantities.RATIO_DB.parse(loss, "dB"))]
        for at, loss in read_pairs(text)
    )
