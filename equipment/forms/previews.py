"""Pattern and Touchstone files: read into a form and drawn, before anything is saved."""

from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from compute import InputError, limits
from core.errors import problem_lines
from core.uploads import Upload, naming
from core.web.pages import form_page, upload_bytes
from equipment.forms.encodings import encoding_field
from equipment.importing.patterns import dish_pattern, read_pattern
from equipment.presenting.pictures import technical_pictures
from equipment.touchstone import read_touchstone

_SAME_GAIN_DB = 0.005


def form_with_preview(
    request: HttpRequest, form: BaseForm, save: Any, **context: Any
) -> HttpResponse:
    """As `form_page`. A chosen file or dish first fills the form, which is shown again."""
    if not (request.FILES or request.POST.get("dish_frequency_mhz") or "preview" in request.POST):
        return form_page(request, form, save, **context)
    data: Any = form.data
    form.data = data = data.copy()
    try:
        files = _uploads(request)
        if field := encoding_field(files):
            form.fields["encoding"] = field
            field.help_text = _("To read the file in another encoding, choose the file again too.")
        values, warnings = _read(files, form)
    except (InputError, ValidationError) as error:
        lines = problem_lines(error) if isinstance(error, InputError) else error.messages
        return render(request, "form.html", {"form": form, "warnings": lines, **context})
    warnings += _unused_gain(values, form)
    for name, value in values.items():
        is_curve = name.startswith(("pattern_", "points", "filter_kind"))
        if name in form.fields and (is_curve or not data.get(name)):
            data[name] = form.fields[name].prepare_value(value)
    data["dish_frequency_mhz"] = data["dish_diameter_m"] = ""
    warnings.append(_("Nothing is saved yet. Check the picture and the values, then save."))
    preview = {"pictures": technical_pictures(values), "warnings": warnings}
    return render(request, "form.html", {"form": form, **preview, **context})


def _unused_gain(values: dict[str, Any], form: BaseForm) -> list[str]:
    """A warning, if the form keeps a gain of its own that is not the file's."""
    typed, field = form.data.get("gain_dbi"), form.fields.get("gain_dbi")
    if "gain_dbi" not in values or not typed or not field:
        return []
    with suppress(ValidationError):
        if abs(field.clean(typed) - values["gain_dbi"]) < _SAME_GAIN_DB:
            return []
    message = _(
        "The file gives a gain of %(gain)s, but the form's %(typed)s is kept. "
        "Type the file's gain if it is the right one."
    )
    return [message % {"gain": field.prepare_value(values["gain_dbi"]), "typed": typed}]


def _uploads(request: HttpRequest) -> list[Upload]:
    return [
        (str(upload.name), upload_bytes(upload, limits.MAX_FILE_BYTES))
        for name in ("pattern_files", "touchstone")
        for upload in request.FILES.getlist(name)
    ]


def _read(files: list[Upload], form: BaseForm) -> tuple[dict[str, Any], list[str]]:
    encoding = form.data.get("encoding")
    if files and "touchstone" in form.fields:
        with naming(files[0][0]):
            points = read_touchstone(files[0][1], encoding)
        measured = {"kind": "measured", "points": points}
        return {"filter": measured, "filter_kind": "measured", "points": points}, []
    if not files and not form.data.get("dish_frequency_mhz"):
        raise ValidationError(_("Choose a file to read."))
    values: dict[str, Any] = dict(read_pattern(files, _, encoding)) if files else _dish(form)
    values |= {f"pattern_{plane}": cut for plane, cut in values["pattern"].items()}
    return values, list(values.pop("warnings", ()))


def _dish(form: BaseForm) -> dict[str, Any]:
    names = ("dish_frequency_mhz", "gain_dbi", "dish_diameter_m")
    given = [form.fields[n].clean(form.data.get(n)) if n in form.fields else None for n in names]
    if given[0] is None or given[1] is None:
        raise ValidationError(_("The envelope needs the dish's gain and frequency."))
    return {"pattern": dish_pattern(given[0], given[1], given[2])}
