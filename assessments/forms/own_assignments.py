"""The forms by which a holder applies to change, to renew or to end its assignments."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.forms.methods import method_choices
from assessments.models import Application, Proposal
from core.records.actions import BatchError
from core.web.pages import Sections
from core.web.writing import DayInput
from equipment.forms.fields import quantity_field
from equipment.models import NAMING_COLUMNS, Card
from equipment.presenting.display import quantity_text
from sites.models import Antenna, Assignment

_CHANGED_HERE = ("frequency_mhz", "power_dbw", "antenna", "card")


class IntoApplicationForm(Sections, forms.Form):
    """Asks which application is to hold the request: a new one, or one of the user's `drafts`."""

    application = forms.ModelChoiceField(
        Application.objects.none(),
        label=_("Application"),
        required=False,
        empty_label=_("A new application"),
    )
    methods = forms.MultipleChoiceField(
        label=_("Method of a new application"),
        choices=method_choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        initial=["gost"],
    )

    def __init__(
        self, *arguments: Any, radios: Sequence[Assignment], drafts: Any, **named: Any
    ) -> None:
        super().__init__(*arguments, **named)
        self.radios = radios
        if drafts:
            self.fields["application"].queryset = drafts  # type: ignore[attr-defined]
        else:
            del self.fields["application"]
        self.sections = [*self.add_sections(), (_("Application"), ["application", "methods"])]

    def add_sections(self) -> list[tuple[Any, list[str]]]:
        """Add the request's own fields, and say under which headings they stand."""
        raise NotImplementedError


class ChangeForm(IntoApplicationForm):
    """The main values of each radio. The others are on the proposal's own form."""

    def add_sections(self) -> list[tuple[Any, list[str]]]:
        sections = []
        for radio in self.radios:
            fields = self._fields_of(radio)
            self.fields |= {f"{radio.pk}-{name}": field for name, field in fields.items()}
            heading = f"{radio.get_kind_display()} {radio}"
            sections.append((heading, [f"{radio.pk}-{name}" for name in fields]))
        return sections

    @staticmethod
    def _fields_of(radio: Assignment) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {}
        labels = {"frequency_mhz": _("Frequency"), "power_dbw": _("Power")}
        for name in labels if radio.kind == "transmitter" else ["frequency_mhz"]:
            now = radio.technical_values.get(name)
            fields[name] = quantity_field(
                name,
                label=labels[name],
                required=name == "frequency_mhz",
                initial=now,
                help_text=""
                if now is None
                else gettext("Now %(value)s.") % {"value": quantity_text(name, now)},
            )
        antennas = Antenna.objects.filter(site=radio.site_id).only("name", "site_id")
        fields["antenna"] = forms.ModelChoiceField(
            antennas, label=_("Antenna"), initial=radio.antenna_id, empty_label=None
        )
        cards = Card.offered().filter(kind=radio.kind)
        if radio.card_id:
            cards |= Card.objects.filter(pk=radio.card_id)
        fields["card"] = forms.ModelChoiceField(
            cards.only(*NAMING_COLUMNS),
            label=_("Equipment"),
            initial=radio.card_id,
            required=False,
            help_text=_("Another card replaces all figures but the power and the emission."),
        )
        return fields

    def values_for(self, radio: Assignment) -> dict[str, Any]:
        """Only what the user has changed."""
        keys = {name: f"{radio.pk}-{name}" for name in _CHANGED_HERE}
        values = {n: self.cleaned_data[key] for n, key in keys.items() if key in self.changed_data}
        if values.get("card"):
            values["card"] = Card.objects.get(pk=values["card"].pk)
        if "antenna" in values:
            values["antenna"] = Antenna.objects.get(pk=values["antenna"].pk)
        return values

    def at_fields(self, changes: Sequence[Proposal], error: BatchError) -> ValidationError:
        """The faults of these changes, under the names of this form's fields."""
        return ValidationError(
            {
                f"{changes[position].replaces_id}-{name}": messages
                for position, fault in error.by_position.items()
                for name, messages in fault.message_dict.items()
            }
        )


class _ChosenRadiosForm(IntoApplicationForm):
    asked: str

    def add_sections(self) -> list[tuple[Any, list[str]]]:
        self.fields["assignments"] = forms.TypedMultipleChoiceField(
            label=_("Assignments"),
            coerce=int,
            choices=[(radio.pk, _described(radio)) for radio in self.radios],
            initial=[radio.pk for radio in self.radios],
            widget=forms.CheckboxSelectMultiple,
        )
        return [("", ["assignments", self.asked])]

    @property
    def chosen(self) -> list[Assignment]:
        return [radio for radio in self.radios if radio.pk in self.cleaned_data["assignments"]]


class RenewalForm(_ChosenRadiosForm):
    asked = "valid_until"
    valid_until = forms.DateField(label=_("New last day"), widget=DayInput)


class EndingForm(_ChosenRadiosForm):
    asked = "reason"
    reason = forms.CharField(label=_("Reason"), max_length=500)


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), required=False, max_length=2_000, widget=forms.Textarea({"rows": 3})
    )


def _described(radio: Assignment) -> str:
    text = f"{radio}, {quantity_text('frequency_mhz', radio.frequency_mhz)}"
    if radio.valid_until:
        return f"{text} · {gettext('Valid until')} {radio.valid_until.isoformat()}"
    return text
