"""Menus of records. A long one holds its first choices, and a search box fetches the others.

A model takes part by giving its records a `menu_address`, whose view answers with `menu_options`.
A field whose choices are its own may give the address instead.
"""

from typing import Any

from django.forms import BoundField, Select
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from core.web.pages import whole_number

MOST_CHOICES = 100


def is_searchable(field: BoundField) -> bool:
    model = getattr(getattr(field.field, "queryset", None), "model", None)
    has_address = hasattr(field.field, "menu_address") or hasattr(model, "menu_address")
    return type(field.field.widget) is Select and has_address


def searchable_menu(field: BoundField, attributes: dict[str, Any]) -> str:
    """The field still accepts every record of its queryset."""
    choice: Any = field.field
    records = list(choice.queryset[: MOST_CHOICES + 1])
    is_cut = len(records) > MOST_CHOICES
    if is_cut:
        chosen = choice.queryset.filter(pk=whole_number(str(field.value())))
        records = list(dict.fromkeys([*chosen, *records[:MOST_CHOICES]]))
    options = [] if choice.empty_label is None else [("", choice.empty_label)]
    options += [(record.pk, choice.label_from_instance(record)) for record in records]
    menu = field.as_widget(Select(choice.widget.attrs, options), attributes)
    if not is_cut:
        return menu
    address = getattr(choice, "menu_address", None) or records[-1].menu_address
    return render_to_string("widgets/menu.html", {"field": field, "menu": menu, "address": address})


def menu_options(request: HttpRequest, records: Any) -> HttpResponse:
    found = list(records[: MOST_CHOICES + 1])
    context = {"records": found[:MOST_CHOICES], "is_cut": len(found) > MOST_CHOICES}
    return render(request, "widgets/menu_options.html", context)
