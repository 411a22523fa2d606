"""Form fields from a JSON Schema, so that a bound stated in `compute` is not stated again."""

from typing import Any

from django import forms
from django.utils.formats import get_format

from core.web.typed_figures import FigureField
from core.web.writing import figure_text


def field_for(schema: dict[str, Any], label: Any) -> forms.Field:
    """An optional field for a flag or a number."""
    if schema.get("type") == "boolean":
        return forms.BooleanField(label=label, required=False, initial=schema.get("default"))
    number = forms.IntegerField if schema["type"] == "integer" else FigureField
    field = number(
        min_value=schema.get("minimum"),
        max_value=schema.get("maximum"),
        label=label,
        required=False,
        # A browser's own number box may drop a typed comma, and so turn 1,5 into 15.
        localize=number is FigureField and get_format("DECIMAL_SEPARATOR") != ".",
    )
    if schema.get("default") is not None:
        field.widget.attrs["placeholder"] = figure_text(f"{schema['default']:.4g}")
    return field
