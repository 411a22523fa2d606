"""The card of a filter: parameters, or points measured and read from a Touchstone file."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from compute.sitefile.filters import KEYS_OF_KIND
from core import quantities
from equipment.forms.cards import TypedForm
from equipment.forms.fields import TypedField, quantity_field, read_pairs
from equipment.models import Card
from equipment.presenting.display import FILTER_KINDS, FILTER_LABELS, number_text

_HELP = {
    "centre_mhz": _("Band-pass. If empty, it is tuned to the radio's own frequency."),
    "reject_mhz": _("Notch or duplexer branch."),
    "cutoff_mhz": _("Low-pass or high-pass."),
    "bandwidth_mhz": _("At −3 dB, with its unit."),
    "valid_to_mhz": _("Above it the filter earns no credit."),
}
_TYPED = [key for key in FILTER_LABELS if key not in ("sections", "points")]


class FilterCardForm(TypedForm):
    filter_kind = forms.ChoiceField(label=_("Kind"), choices=FILTER_KINDS)
    sections_count = forms.IntegerField(label=FILTER_LABELS["sections"], required=False)
    points = TypedField(
        lambda text: [
            [quantities.FREQUENCY_MHZ.parse(at, "MHz"), quantities.RATIO_DB.parse(loss, "dB")]
            for at, loss in read_pairs(text)
        ],
        lambda points: "\n".join(f"{number_text(mhz)} {number_text(db)}" for mhz, db in points),
        label=FILTER_LABELS["points"],
        help_text=_("A line for each point: MHz, then dB of loss."),
        required=False,
        widget=forms.Textarea(attrs={"rows": 4}),
    )
    touchstone = forms.FileField(label=_("Touchstone file (.s2p)"), required=False)
    sections = [
        (_("Equipment"), ["name", "maker", "model", "filter_kind"]),
        (_("Given by parameters"), [*_TYPED, "sections_count"]),
        (_("Or measured"), ["touchstone", "encoding", "points"]),
        (_("Notes"), ["notes", "organisation", "external_id"]),
    ]

    class Meta(TypedForm.Meta):
        model = Card
        fields = ["name", "maker", "model", "notes", "organisation", "external_id"]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for key in _TYPED:
            self.fields[key] = quantity_field(
                key, label=FILTER_LABELS[key], help_text=_HELP.get(key, ""), required=False
            )
        stored = self.instance.filter or {}
        self.initial |= {key: stored.get(key) for key in (*_TYPED, "points")}
        self.initial |= {
            "filter_kind": stored.get("kind"),
            "sections_count": stored.get("sections"),
        }

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors:
            return data
        given = {key: data[key] for key in (*_TYPED, "points")} | {
            "sections": data["sections_count"]
        }
        given = {key: value for key, value in given.items() if value is not None}
        required, optional = KEYS_OF_KIND[data["filter_kind"]]
        for key in set(required) - given.keys():
            self.add_error(key, _("A filter of this kind needs this value."))
        for key in given.keys() - {*required, *optional}:
            shown_in = "sections_count" if key == "sections" else key
            self.add_error(shown_in, _("A record of this kind has no such value."))
        self.instance.filter = {"kind": data["filter_kind"], **given}
        return data
