"""Figures in forms: one that reads two ways is asked about, and none is shown so."""

from typing import Any

from django import forms
from django.utils.translation import gettext

from compute.messages import Refusal
from core.two_readings import refuse_two_readings, with_one_reading
from core.web.writing import figure_text


def _writes_commas() -> bool:
    return "," in figure_text("0.5")


def check_figures(text: str) -> None:
    """Raises ValidationError if a typed figure reads two ways in the user's language."""
    try:
        refuse_two_readings(text, _writes_commas())
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message.render(gettext)) from None


def for_typing(text: str) -> str:
    """Figures as a form shows them, so that they pass `check_figures` if left unchanged."""
    return with_one_reading(text, _writes_commas())


class FigureField(forms.FloatField):
    """A number without a unit."""

    def prepare_value(self, value: Any) -> Any:
        is_stored = isinstance(value, float) and self.localize
        return for_typing(figure_text(repr(value))) if is_stored else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            check_figures(value)
        return super().to_python(value)
