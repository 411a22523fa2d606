"""The form of the separation tool."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.actions.jobs.tools import radio_of_card
from assessments.forms.tool_form import ToolForm
from core.web.typed_figures import FigureField
from equipment.forms.fields import quantity_field
from equipment.models import Card


class SeparationForm(ToolForm):
    transmitter_card = forms.ModelChoiceField(
        Card.offered().filter(kind="transmitter"), label=_("Card")
    )
    transmitter_height_m = quantity_field("h_m", label=_("Height above ground, h"), initial=30)
    transmitter_gain_dbi = quantity_field("gain_dbi", label=_("Gain"), initial=0)
    receiver_card = forms.ModelChoiceField(Card.offered().filter(kind="receiver"), label=_("Card"))
    receiver_height_m = quantity_field("h_m", label=_("Height above ground, h"), initial=30)
    receiver_gain_dbi = quantity_field("gain_dbi", label=_("Gain"), initial=0)
    frequency_mhz = quantity_field("frequency_mhz", label=_("Frequency"))
    wanted_dbw = quantity_field("level_dbw", label=_("Lowest wanted level"), required=False)
    ambient_noise_db = quantity_field(
        "ambient_noise_db",
        label=_("Industrial noise above thermal"),
        help_text=_("At the antenna. The wanted signal must exceed it by the protection ratio."),
        required=False,
    )
    squelch_uv = FigureField(label=_("Squelch threshold, µV"), initial=0.3, localize=True)
    probability_percent = FigureField(label=_("Probability, %"), initial=90, localize=True)
    max_offset_mhz = quantity_field("offset_mhz", label=_("Largest offset"), initial=0.5)
    step_mhz = quantity_field("step_mhz", label=_("Step"), initial=0.0125)
    distance_km = quantity_field(
        "distance_km", label=_("Find the offset for a distance"), required=False
    )
    sections = [
        (_("Transmitter"), ["transmitter_card", "transmitter_height_m", "transmitter_gain_dbi"]),
        (_("Receiver"), ["receiver_card", "receiver_height_m", "receiver_gain_dbi"]),
        (
            _("Conditions"),
            [
                "frequency_mhz",
                "wanted_dbw",
                "ambient_noise_db",
                "squelch_uv",
                "probability_percent",
            ],
        ),
        (_("Offset"), ["max_offset_mhz", "step_mhz", "distance_km"]),
    ]

    def request(self) -> dict[str, Any]:
        given = super().request()
        frequency_mhz = given.pop("frequency_mhz")
        for side in ("transmitter", "receiver"):
            given[side] = radio_of_card(given.pop(f"{side}_card"), frequency_mhz)
        if "ambient_noise_db" in given:
            given["receiver"]["ambient_noise_db"] = given.pop("ambient_noise_db")
        return given
