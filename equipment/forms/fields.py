"""Form fields that take what engineers type."""

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext as _

from compute.messages import Refusal
from compute.sitefile.designators import by_class
from core import quantities
from core.coordinates import parse_coordinate
from core.web.typed_figures import check_figures, for_typing
from equipment.presenting.display import (
    band_text,
    frequency_text,
    noise_text,
    number_text,
    quantity_text,
    ratios_text,
    spurs_text,
    unit_of,
)

# Engineers give these in several units, so a bare number could be off by 30 dB or a factor of 1000.
_NEEDS_ITS_UNIT = re.compile(r"_dbw$|(width|step|offset)_mhz$")
_RANGE = re.compile(r"(?<=[^\s\-eE])\s*(?:[-–—…]|\.{2,3})\s*")


class TypedField(forms.CharField):
    """Text that `read` turns into a value and `write` shows again.

    Its figures must have one reading. Without `checks_figures`, that is left to the two functions.
    """

    def __init__(
        self,
        read: Callable[[str], Any],
        write: Callable[[Any], str],
        checks_figures: bool = True,
        **named: Any,
    ) -> None:
        super().__init__(**named)
        self.read, self.write, self.checks_figures = read, write, checks_figures

    def prepare_value(self, value: Any) -> Any:
        if value is None or isinstance(value, str):
            return value
        return for_typing(self.write(value)) if self.checks_figures else self.write(value)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        if text and "\0" in text:
            raise forms.ValidationError(_("must be one line of text, without control characters"))
        if text and self.checks_figures:
            check_figures(text)
        return _refusing(self.read, text) if text else None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or "").split() != (data or "").split()


def _refusing(read: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return read(*arguments)
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message.render(_)) from None


def quantity_field(name: str, **named: Any) -> TypedField:
    """The quantity and its default unit follow from the name's ending."""
    quantity = quantities.quantity_of(name)
    default_unit = None if _NEEDS_ITS_UNIT.search(name) else unit_of(name)
    is_coordinate = name.endswith(("latitude_deg", "longitude_deg"))

    def read(text: str) -> float:
        if is_coordinate:
            return parse_coordinate(text, "latitude" if "latitude" in name else "longitude")
        return quantity.parse(text, default_unit)

    field = TypedField(read, lambda value: quantity_text(name, value), not is_coordinate, **named)
    field.unit = default_unit  # type: ignore[attr-defined]
    return field


def microvolts_in(text: str) -> float | None:
    """The voltage, if a sensitivity was typed in microvolts; it is then stored as typed."""
    match = re.fullmatch(r"(.+?)\s*(?:[uµμ]v|мкв)", text.strip().lower())
    if not match or match[1].endswith(("db", "дб")):
        return None
    return float(_refusing(quantities.parse_number, match[1]))


def read_band(text: str) -> list[float]:
    edges = _RANGE.split(text)
    if len(edges) != 2:
        raise forms.ValidationError(_("Give both edges, such as 146 – 174 MHz."))
    unit = re.sub(r"^[0-9.,\s]+", "", edges[1]) or "MHz"
    return [quantities.FREQUENCY_MHZ.parse(edge, unit) for edge in edges]


def read_pairs(text: str) -> list[tuple[str, str]]:
    """Lines of a name or an angle, and then a figure in dB."""
    pairs = []
    for number, line in enumerate(text.splitlines(), start=1):
        if match := re.fullmatch(
            r"(.*[^\s:;])[\s:;]+([-−+]?[0-9.,]+ ?\D{0,3})", line.strip()[:200]
        ):
            pairs.append((match[1].removesuffix(","), match[2]))
        elif line.strip():
            raise forms.ValidationError(_("Line %(line)s needs two values.") % {"line": number})
    return pairs


def read_noise(text: str) -> list[dict[str, float]]:
    return quantities.noise_points(read_pairs(text))


def read_spurs(text: str) -> list[dict[str, float]]:
    return quantities.spur_points(read_pairs(text.replace(";", "\n")), "MHz")


def read_ratios_by_class(text: str) -> dict[str, float]:
    pairs = read_pairs(text.replace(";", "\n"))
    return by_class((symbols, quantities.RATIO_DB.parse(ratio, "dB")) for symbols, ratio in pairs)


def ratios_by_name_field(**named: Any) -> TypedField:
    """Lines of a name and a figure in dB. Digits in a name are no figure."""

    def read(text: str) -> dict[str, float]:
        pairs = read_pairs(text)
        check_figures("\n".join(ratio for _name, ratio in pairs))
        return {name: quantities.RATIO_DB.parse(ratio, "dB") for name, ratio in pairs}

    def write(by_name: dict[str, float]) -> str:
        return "\n".join(f"{name}: {for_typing(number_text(db))}" for name, db in by_name.items())

    return TypedField(read, write, checks_figures=False, **named)


def cut_field(label: Any, help_text: Any) -> TypedField:
    """One cut of a radiation pattern."""
    return TypedField(
        lambda text: [
            [quantities.ANGLE_DEG.parse(angle, "°"), quantities.RATIO_DB.parse(down, "dB")]
            for angle, down in read_pairs(text)
        ],
        lambda cut: "\n".join(f"{number_text(angle)} {number_text(down)}" for angle, down in cut),
        label=label,
        help_text=help_text,
        required=False,
        widget=forms.Textarea(attrs={"rows": 4}),
    )


class FilesField(forms.FileField):
    """Several files at once; cleans to a list."""

    class Chooser(forms.FileInput):
        allow_multiple_selected = True

    widget = Chooser

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [forms.FileField(allow_empty_file=True).clean(upload) for upload in data or ()]


class CurveWidget(forms.Widget):
    """Rows of attenuation and width, always with one to spare."""

    template_name = "widgets/curve.html"
    use_fieldset = True

    def format_value(self, value: Any) -> Any:
        rows = list(value or [("3", ""), ("30", ""), ("", "")])
        return rows if rows[-1] == ("", "") else [*rows, ("", "")]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        columns = data.getlist(f"{name}_down"), data.getlist(f"{name}_width")
        rows = list(zip_longest(*columns, fillvalue=""))
        # Without a width there is no curve, and its folded section need not open.
        return rows if any(width.strip() for _down, width in rows) else []

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return f"{name}_width" not in data


class CurveField(forms.Field):
    widget = CurveWidget

    def prepare_value(self, value: Any) -> Any:
        if value and isinstance(value[0], dict):
            rows = ((number_text(p["down_db"]), frequency_text(p["width_mhz"])) for p in value)
            return [(for_typing(down), for_typing(width)) for down, width in rows]
        return value

    def to_python(self, value: Any) -> Any:
        rows = [(down, width) for down, width in value or [] if width.strip()]
        check_figures("\n".join(cell for row in rows for cell in row))
        return _refusing(quantities.curve_points, rows) or None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or []) != [row for row in data or [] if row[1].strip()]


def typed_formfield(field: Any, **named: Any) -> Any:
    """The form field for a column of the register."""
    common = {
        "label": field.verbose_name,
        "help_text": field.help_text,
        "required": not field.blank,
    }
    if isinstance(field, models.FloatField):
        return quantity_field(field.name, **common)
    if isinstance(field, models.JSONField):
        if field.name.endswith("_mhz"):
            return TypedField(read_band, band_text, **common)
        if field.name == "noise_floor":
            return TypedField(read_noise, noise_text, widget=forms.Textarea({"rows": 3}), **common)
        if field.name == "spurs":
            return TypedField(read_spurs, spurs_text, widget=forms.Textarea({"rows": 3}), **common)
        if field.name == "protection_ratio_db_by_class":
            lines = forms.Textarea({"rows": 3})
            return TypedField(read_ratios_by_class, ratios_text, widget=lines, **common)
        return CurveField(**common)
    if isinstance(field, models.TextField):
        named["widget"] = forms.Textarea(attrs={"rows": 3})
    return field.formfield(**named)
