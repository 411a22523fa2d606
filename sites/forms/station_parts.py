"""The forms that together make a station's form."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute.sitefile.filters import Filter
from core.records.forms import RecordForm
from equipment.forms.cards import RARE, TypedForm
from equipment.forms.fields import quantity_field
from equipment.forms.sheets import rare_fields
from equipment.models.technical import columns_of
from equipment.presenting.display import FILTER_LABELS
from equipment.validation import validate_as
from sites.forms.register import RADIO_FIELDS, WANTED_FIELDS, AntennaForm, RadioForm
from sites.models import POSITION_COLUMNS, Assignment, Station
from sites.models.stations import KINDS_OF_MODE

MODE_HELP = {
    "simplex": _("Never transmits and receives at once."),
    "duplex": _("Transmits and receives at once, on two frequencies."),
    "repeater": _("Sends on one frequency what it hears on another."),
    "transmit_only": _("Broadcasting, paging or a beacon."),
    "receive_only": _("Monitoring, timing or a remote receiver."),
}
FREQUENCY_OF_KIND = {"transmitter": "transmit_mhz", "receiver": "receive_mhz"}
_BAND_PASS_KEYS = ("bandwidth_mhz", "rejection_db", "insertion_loss_db")
_CORE_OF_AN_ANTENNA = ("x_m", "y_m", "h_m", "gain_dbi", "azimuth_deg", "port_isolation_db")


class MainForm(RecordForm):
    seen_version = forms.CharField(widget=forms.HiddenInput, required=False)
    mode = forms.ChoiceField(label=_("Mode"), choices=Station.Mode, widget=forms.RadioSelect)
    status = forms.ChoiceField(label=_("Status"), choices=Assignment.Status)

    class Meta:
        model = Station
        fields = ["name", "mode", "owner", "organisation", "external_id"]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        if self.instance.application_id:
            del self.fields["status"], self.fields["organisation"]
        elif not self.fields["organisation"].queryset.exists():  # type: ignore[attr-defined]
            del self.fields["organisation"]

    def modes(self) -> list[tuple[Any, Any]]:
        return [(radio, MODE_HELP[radio.data["value"]]) for radio in self["mode"].subwidgets]


class ChannelForm(forms.Form):
    """Without a mode, it leaves open which of the two frequencies are needed."""

    transmit_mhz = quantity_field("frequency_mhz", label=_("Transmits on"), required=False)
    receive_mhz = quantity_field("frequency_mhz", label=_("Receives on"), required=False)

    def __init__(self, *arguments: Any, mode: str | None = None, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for kind, name in FREQUENCY_OF_KIND.items() if mode else ():
            if kind not in KINDS_OF_MODE[str(mode)]:
                del self.fields[name]
            elif (mode, kind) == (Station.Mode.SIMPLEX, "receiver"):
                self.fields[name].help_text = _("If empty, the same frequency.")
            else:
                self.fields[name].required = True

    def frequency_mhz(self, kind: str) -> float | None:
        """One that was not retyped keeps all its stored digits."""
        name = FREQUENCY_OF_KIND[kind]
        is_retyped = name in self.changed_data
        return self.cleaned_data.get(name) if is_retyped else self.initial.get(name)


class MountForm(forms.Form):
    """Which antenna the radios use, and through what feeder."""

    use = forms.ChoiceField(label=_("Antenna"))
    feeder_loss_db = quantity_field("feeder_loss_db", label=_("Feeder loss"), required=False)

    def __init__(self, *arguments: Any, choices: list[tuple[str, Any]], **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.fields["use"].choices = choices  # type: ignore[attr-defined]


class StationAntennaForm(AntennaForm):
    """A pattern comes with the antenna's card, or is read on the antenna's own page."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.fields["name"].required = False
        self.fields["name"].help_text = _("If empty, the station's.")
        self.fields["port_isolation_db"].label = _("Duplexer's isolation")
        every = (*POSITION_COLUMNS, *columns_of("antenna", "card"))
        rare = [name for name in every if name not in _CORE_OF_AN_ANTENNA]
        self.arrange(
            ("", ["card", *_CORE_OF_AN_ANTENNA]),
            folded=[(_("Name, tilt, beamwidths and band"), ["name", *rare])],
        )


class StationRadioForm(RadioForm):
    """The equipment of a station's transmitters, or of its receivers."""

    class Meta(TypedForm.Meta):
        model = Assignment
        fields = RADIO_FIELDS

    def arrange_fields(self) -> None:
        kind = self.instance.kind
        for key in _BAND_PASS_KEYS:
            self.fields[f"band_pass_{key}"] = quantity_field(
                key, label=FILTER_LABELS[key], required=False
            )
        self.fields["band_pass_bandwidth_mhz"].label = _("Or add a band-pass: bandwidth")
        self.fields["card"].help_text = _("Optional. What you type here overrides it.")
        filters = self.filter_fields()
        filters[1:1] = [f"band_pass_{key}" for key in _BAND_PASS_KEYS]
        folded = [(_("Filters"), filters)]
        rare = [*rare_fields(kind), "tuning_range_mhz"]
        if kind == "receiver":
            folded.append((_("Wanted signal"), WANTED_FIELDS))
            rare += ["preselector_centre_mhz", "selectivities"]
        self.arrange(
            ("", ["card", *self.technical_fields(kind)]),
            folded=[*folded, (RARE, rare)],
        )

    def estimate_fields(self) -> list[str]:
        return list(columns_of(self.instance.kind, "estimate"))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        typed = {key: data.get(f"band_pass_{key}") for key in _BAND_PASS_KEYS}
        given = {key: value for key, value in typed.items() if value is not None}
        if not given or self.errors:
            return data
        for key in set(_BAND_PASS_KEYS[:2]) - given.keys():
            self.add_error(f"band_pass_{key}", gettext("A filter of this kind needs this value."))
        if not self.errors:
            self._fit({"kind": "band_pass", **given})
        return data

    def _fit(self, link: dict[str, Any]) -> None:
        try:
            validate_as(Filter, link)
        except ValidationError as error:
            for key, messages in error.message_dict.items():
                self.add_error(f"band_pass_{key}" if key in link else None, messages[0])
        self.add_filter(link)
