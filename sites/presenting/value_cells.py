"""The figures in a site's tables, and what the page's scripts need in order to change them."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from compute.units import to_watts
from core.web.filters import megahertz, number
from core.web.typed_figures import for_typing
from equipment.presenting.display import quantity_text
from equipment.validation import site_file_key
from sites.actions.values import Part
from sites.forms.values import EDITED_IN_PLACE

register = template.Library()


@register.inclusion_tag("sites/parts/value.html", takes_context=True)
def value_cell(context: template.Context, record: Part, name: str) -> dict[str, Any]:
    """The value in force. Where `edits_in_place` is set, it links to its field on the form."""
    if name not in EDITED_IN_PLACE[record.kind]:
        return {}
    value = record.technical_values.get(name)
    cell = {"shown": _shown(name, value), "is_assumed": site_file_key(name) in record.assumed_keys}
    if not context.get("edits_in_place"):
        return cell
    return cell | {
        "name": name,
        "label": f"{record}, {_label(record, name)}",
        "typed": for_typing(_typed(name, value)),
        "form_address": _address(record, "edit"),
        "save_address": _address(record, "values"),
        "revision": str(record.revision),
    }


def drag_handle(antenna: Part) -> dict[str, object]:
    """The attributes of an antenna's marker in a picture."""
    return {"data_save": _address(antenna, "values"), "data_revision": antenna.revision}


def spoken_value(record: Part, name: str) -> str:
    typed = _typed(name, record.technical_values.get(name)) or _("not given")
    return f"{_label(record, name)}: {typed}"


def _address(record: Part, verb: str) -> str:
    return reverse(f"{record._meta.model_name}-{verb}", args=[record.pk])


def _label(record: Any, name: str) -> str:
    return str(record._meta.get_field(name).verbose_name)


def _typed(name: str, value: float | None) -> str:
    """With its unit, as the form's field reads it. A power is in watts, as on a data sheet."""
    if value is None:
        return ""
    if name == "power_dbw" and (watts := float(f"{to_watts(value):.3g}")) >= 0.001:
        return quantity_text("power_w", watts)
    return quantity_text(name, value)


def _shown(name: str, value: float | None) -> str:
    """A power shows its unit, since it must be typed with one. The rest have it in the heading."""
    if name == "power_dbw" and value is not None:
        return _typed(name, value)
    return megahertz(value) if name == "frequency_mhz" else number(value)
