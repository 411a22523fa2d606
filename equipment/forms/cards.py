from collections.abc import Sequence
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from compute.sitefile.fields import superseded
from core.records.forms import RecordForm
from core.web.typed_figures import for_typing
from equipment.forms import sheets
from equipment.forms.fields import (
    FilesField,
    TypedField,
    cut_field,
    microvolts_in,
    quantity_field,
    typed_formfield,
)
from equipment.models import DESCRIPTION, EVERY_VALUE, Card
from equipment.models.technical import columns_of, inherited_values
from equipment.presenting.display import quantity_text
from equipment.validation import EMPTY, ColumnValues, column_of, site_file_key

# Shown through other fields: the sensitivity takes either unit, and the rest have parts.
_WITHOUT_A_FIELD = (
    "sensitivity_uv",
    "pattern",
    "filter",
    "filters",
    "wanted",
    "selectivity_db_by_transmitter",
)
_PATTERN_FIELDS = [
    *("pattern_horizontal", "pattern_vertical", "pattern_files", "encoding"),
    *("dish_frequency_mhz", "dish_diameter_m"),
]


RARE = _("Curves and rarer values")
Section = tuple[Any, list[str]]


def typed_values(*names: str) -> list[str]:
    return [name for name in names if name not in _WITHOUT_A_FIELD]


class TypedForm(RecordForm):
    """A value that was not retyped keeps all its stored digits."""

    class Meta:
        formfield_callback = typed_formfield

    def clean(self) -> dict[str, Any]:
        for name, field in self.fields.items():
            if isinstance(field, TypedField) and name in self.cleaned_data:
                initial = self.initial.get(name)
                if not isinstance(initial, str) and name not in self.changed_data:
                    self.cleaned_data[name] = initial
        return self.cleaned_data


class TechnicalForm(TypedForm):
    """The technical values of one kind of equipment, on a card or as overrides."""

    # The card beneath the typed values, for a form that has no field to choose it.
    chosen_card: Card | None = None

    pattern_horizontal = cut_field(
        _("Horizontal pattern"), _("A line for each point: degrees clockwise, then dB down.")
    )
    pattern_vertical = cut_field(
        _("Vertical pattern"),
        _(
            "A line for each point: degrees upward, from −180 to 180 (beyond ±90 is the rear), "
            "then dB down."
        ),
    )
    pattern_files = FilesField(
        label=_("Or read the pattern from a file"),
        required=False,
        help_text=_("MSI/Planet, NSMA .adf, Atoll text, Radio Mobile .ant, or SPLAT .az with .el."),
    )
    dish_frequency_mhz = quantity_field(
        "frequency_mhz",
        label=_("Or take a dish's ITU-R F.699 envelope at"),
        required=False,
        help_text=_("Uses the gain above."),
    )
    dish_diameter_m = quantity_field("diameter_m", label=_("Diameter of the dish"), required=False)

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for plane, cut in (getattr(self.instance, "pattern", None) or {}).items():
            self.initial[f"pattern_{plane}"] = cut
        if (voltage_uv := getattr(self.instance, "sensitivity_uv", None)) is not None:
            self.initial["sensitivity_dbw"] = for_typing(
                quantity_text("sensitivity_uv", voltage_uv)
            )
        self._before = copy(self.instance)
        if self.instance.kind in sheets.SHEET_FIELDS:
            sheets.speak_as_a_sheet(self.fields, self.instance.kind)
        if note := getattr(self.instance, "unused_pattern_note", ""):
            for name in ("beamwidth_h_deg", "beamwidth_v_deg"):
                if getattr(self.instance, name) is not None:
                    self.fields[name].help_text = note
        for key in self.instance.assumed:
            shown_in = "sensitivity_dbw" if key == "sensitivity_uv" else column_of(key)
            if field := self.fields.get(shown_in):
                field.help_text = _("Assumed. Type the real value to replace it.")

    @staticmethod
    def technical_fields(kind: str) -> list[str]:
        """Those that a data sheet has."""
        if kind in sheets.SHEET_FIELDS:
            return [*sheets.SHEET_FIELDS[kind], "offered"]
        return typed_values(*columns_of(kind, "card")) + _PATTERN_FIELDS

    def arrange(self, *sections: Section, folded: Sequence[Section] = ()) -> None:
        """Show these sections, fold the rarer values below them, and drop every other field."""
        folded = [
            *folded,
            (_("For the further checks"), list(columns_of(self.instance.kind, "further"))),
            (_("For the field estimate"), self.estimate_fields()),
        ]
        self.sections, self.folded_sections = sections, folded
        self.keep_only({name for _title, names in (*sections, *folded) for name in names})

    def estimate_fields(self) -> list[str]:
        return list(columns_of(self.instance.kind, "estimate"))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        self._take_cochannel_rejection(data)
        self._drop_offered_bandwidth(data)
        # What a retyped value supersedes goes, unless it was retyped too.
        retyped = {name: data[name] for name in self.changed_data if data.get(name) not in EMPTY}
        for name in superseded(self.instance.technical_values, retyped) & data.keys():
            data[name] = self.instance._meta.get_field(name).get_default()
        if "sensitivity_dbw" in data:
            typed = sheets.without_bound(self["sensitivity_dbw"].data or "")
            self.instance.sensitivity_uv = microvolts_in(typed)
            if self.instance.sensitivity_uv is not None:
                data["sensitivity_dbw"] = None
        if "pattern_horizontal" in data and "pattern_vertical" in data:
            cuts = {plane: data[f"pattern_{plane}"] for plane in ("horizontal", "vertical")}
            self.instance.pattern = cuts if all(cuts.values()) else None
            if any(cuts.values()) and not self.instance.pattern:
                self.add_error("pattern_vertical", _("Give both cuts of the pattern, or neither."))
        self._turn_levels_into_ratios(data)
        return data

    def _post_clean(self) -> None:
        super()._post_clean()
        for name in sheets.still_offered(self, self.cleaned_data.get("offered", {})):
            self.instance.assume(site_file_key(name))
        self.instance.unmark_replaced(self._before)

    def _take_cochannel_rejection(self, data: dict[str, Any]) -> None:
        if (rejection_db := data.get("cochannel_rejection_db")) is None:
            return
        offered = data.get("offered", {})
        is_typed = "protection_ratio_db" not in sheets.still_offered(self, offered)
        if is_typed and "protection_ratio_db" in self.changed_data:
            message = _("Give the protection ratio or the co-channel rejection, not both.")
            self.add_error("cochannel_rejection_db", message)
        offered.pop("protection_ratio_db", None)
        data["protection_ratio_db"] = abs(rejection_db)

    def _drop_offered_bandwidth(self, data: dict[str, Any]) -> None:
        """It gives way to a designator that was typed after the offer."""
        name, offered = "necessary_bandwidth_mhz", data.get("offered", {})
        is_offered = name in sheets.still_offered(self, offered)
        typed = {"emission": data["emission"]} if data.get("emission") else {}
        if is_offered and superseded({"emission": "", name: data.get(name)}, typed):
            data[name] = None
            del offered[name]

    def _turn_levels_into_ratios(self, data: dict[str, Any]) -> None:
        own = {"sensitivity_uv": getattr(self.instance, "sensitivity_uv", None), **data}
        values: ColumnValues = {name: value for name, value in own.items() if value not in EMPTY}
        if card := data.get("card") or self.chosen_card:
            values |= inherited_values(values, card.technical_values)
        for name, level in list(data.items()):
            try:
                if isinstance(level, sheets.Level):
                    data[name] = sheets.ratio_of(level, self.instance.kind, values)
            except ValidationError as error:
                self.add_error(name, error)


class CardForm(TechnicalForm):
    class Meta(TypedForm.Meta):
        model = Card
        fields = ["name", *DESCRIPTION, "organisation", "external_id", *typed_values(*EVERY_VALUE)]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        kind = self.instance.kind
        is_radio = kind in sheets.SHEET_FIELDS
        tuning = ["tuning_range_mhz"] if is_radio else []
        rare = (
            [*sheets.rare_fields(kind), "tuning_step_mhz", "emission_classes"] if is_radio else []
        )
        self.arrange(
            (_("Equipment"), ["name", "maker", "model", *tuning]),
            (_("From the data sheet"), self.technical_fields(kind)),
            folded=[(RARE, rare), (_("Notes"), ["notes", "organisation", "external_id"])],
        )
