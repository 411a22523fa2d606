"""Template filters for figures, dates and controls. Figures take the reader's decimal mark."""

from typing import Any

from django import template
from django.forms import BoundField, CheckboxInput, RadioSelect, Select
from django.utils.html import format_html
from django.utils.translation import gettext

from compute.results.wording import losses, sentences
from core.web.menus import is_searchable, searchable_menu
from core.web.writing import date_text, figure_text, numbered

register = template.Library()
# It takes the place of Django's own, so that no page can forget the reader's order.
register.filter("date", date_text, expects_localtime=True)
register.filter("numbered", numbered)
NO_VALUE = "–"
_TONES = {
    "pass": ("approved", "valid", "no_conflict"),
    "caution": ("returned", "expired", "superseded", "with_reservations"),
    "fail": ("rejected", "failed", "revoked", "altered", "conflict"),
    "unknown": ("unknown", "not_computed"),
    "active": ("planned", "submitted", "queued", "running", "pending"),
}


@register.filter
def decibels(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or NO_VALUE
    return figure_text(f"{value:.2f}".replace("-", "−"))


@register.filter
def signed(value: float) -> str:
    return figure_text(f"{value:+.2f}".replace("-", "−"))


@register.filter
def megahertz(value: float | str | None) -> str:
    return figure_text(sentences.megahertz(value)) if isinstance(value, int | float) else NO_VALUE


@register.filter
def loss(loss_db: float) -> str:
    return figure_text(losses.loss_text(loss_db))


@register.filter
def number(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or NO_VALUE
    return figure_text(f"{round(value, 6):.10g}".replace("-", "−"))


@register.filter
def power_of_ten(value: float | None) -> str:
    if value is None:
        return NO_VALUE
    digits, exponent = figure_text(f"{value:.2e}").split("e")
    return format_html("{}×10<sup>{}</sup>", digits, str(int(exponent)).replace("-", "−"))


@register.filter
def count(value: int) -> str:
    return f"{value:,}".replace(",", "\u202f")


@register.filter
def translated(text: str) -> str:
    """For labels that `compute` marks but cannot translate."""
    return gettext(text)


@register.filter
def tone(state: str) -> str:
    """The class that colours a record's state. Ordinary states have none."""
    return next((name for name, states in _TONES.items() if state in states), "")


@register.filter
def styled(field: BoundField) -> Any:
    """A form control with Bootstrap's classes."""
    widget = field.field.widget
    if isinstance(widget, RadioSelect):
        return field.as_widget()
    if isinstance(widget, CheckboxInput):
        style = "form-check-input"
    else:
        style = "form-select" if isinstance(widget, Select) else "form-control"
    attributes: dict[str, Any] = {"class": f"{style} is-invalid" if field.errors else style}
    if is_searchable(field):
        return searchable_menu(field, attributes)
    return field.as_widget(attrs=attributes)
