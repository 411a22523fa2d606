"""The forms of a table import, and of supplying what it lacked."""

from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute import limits
from core.tables.mapping import TableMapping
from core.tables.records import ColumnLayout
from core.uploads import Upload
from core.web.pages import Sections, upload_bytes
from core.web.writing import figure_text
from equipment.forms.encodings import encoding_field
from equipment.forms.fields import FilesField, quantity_field, typed_formfield
from equipment.models import NAMING_COLUMNS, Card
from sites.actions.gaps import GapGroup
from sites.actions.tables import FIELDS_OF_KIND
from sites.importing import DEFAULT_ISOLATION_DB
from sites.importing.steps import SiteFound
from sites.models import SavedMapping, Site

_UNDECIDED = "?"
_OF_A_SITE = ["site", "into", "name", "assume", "filters_listed", "isolation_db"]


class SourceForm(forms.Form):
    tables = FilesField(
        label=_("Files"),
        required=False,
        help_text=_(
            "CSV, XLSX, XLS or ODS; or extracts of the ACMA, FCC ULS or New Zealand registers."
        ),
    )
    text = forms.CharField(
        label=_("Or cells pasted from a spreadsheet, with their header"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5}),
    )

    def uploads(self) -> list[Upload]:
        given = self.cleaned_data["tables"]
        if files := [(str(f.name), upload_bytes(f, limits.MAX_FILE_BYTES)) for f in given]:
            return files
        if not self.cleaned_data["text"].strip():
            raise forms.ValidationError(_("Choose a file, or paste cells."))
        return []


class ImportChoices(Sections, forms.Form):
    site = forms.ChoiceField(label=_("Site in the file"), required=False)
    into = forms.ModelChoiceField(
        Site.objects.only("name"),
        label=_("Into the site"),
        required=False,
        empty_label=_("A new one, or the one of the same name"),
    )
    name = forms.CharField(label=_("Name of a new site"), required=False, max_length=200)
    assume = forms.BooleanField(
        label=_("Fill the gaps with typical values, marked as assumed"), required=False
    )
    filters_listed = forms.BooleanField(
        label=_("These radios have no filters beside those that are listed"),
        required=False,
        help_text=_("Otherwise the filters of each new radio are marked as unknown."),
    )
    isolation_db = quantity_field(
        "isolation_db", label=_("Isolation to assume where coupling is unknown"), required=False
    )
    load = forms.ModelChoiceField(
        SavedMapping.objects, label=_("Use a saved mapping"), required=False
    )
    save_as = forms.CharField(label=_("Save this mapping as"), required=False, max_length=80)
    sections = [(_("Choices"), ["encoding", *_OF_A_SITE, "load", "save_as"])]

    def __init__(self, data: Any, kind: str, sites: list[SiteFound], files: list[Upload]) -> None:
        super().__init__(data)
        if encoding := encoding_field(files):
            self.fields["encoding"] = encoding
        self.fields["load"].queryset = SavedMapping.objects.filter(kind=kind)  # type: ignore[attr-defined]
        self.fields["isolation_db"].widget.attrs["placeholder"] = figure_text(
            str(DEFAULT_ISOLATION_DB)
        )
        found = [(site["name"], f"{site['name']} ({site['rows']})") for site in sites]
        self.fields["site"].choices = [("", "–"), *found]  # type: ignore[attr-defined]
        unused = _OF_A_SITE if kind == "cards" else []
        for name in unused or (["site"] if len(sites) < 2 else []):
            del self.fields[name]

    def choices(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in _OF_A_SITE}
        return {name: value for name, value in given.items() if value not in (None, "")}


class EncodingForm(forms.Form):
    """Asked alone, since nothing can be read without the answer."""

    def __init__(self, data: Any, files: list[Upload]) -> None:
        super().__init__(data)
        if encoding := encoding_field(files):
            self.fields["encoding"] = encoding


def posted_mapping(data: Any) -> TableMapping:
    """The mapping as the page's table of columns sends it."""
    columns = zip(*map(data.getlist, ("header", "field", "unit", "decimal")), strict=False)
    return {
        header: {"field": None if field == _UNDECIDED else field, "unit": unit, "decimal": decimal}
        for header, field, unit, decimal in columns
    }


def column_rows(kind: str, layout: ColumnLayout) -> list[dict[str, Any]]:
    """What the page offers over each column of the file."""
    choices = FIELDS_OF_KIND[kind].choices(gettext)
    units = {choice["key"]: choice["units"] for choice in choices}
    fields = [
        ("", gettext("Leave out")),
        *sorted(((c["key"], c["label"]) for c in choices), key=lambda c: c[1]),
    ]
    rows = []
    for column in layout["columns"]:
        mapped = layout["mapping"][column["header"]]
        undecided = [(_UNDECIDED, gettext("Choose…"))] if mapped["field"] is None else []
        offered = [*units.get(mapped["field"] or "", ()), mapped.get("unit")]
        questions = [q for q in layout["questions"] if q["column"] == column["header"]]
        is_decimal_asked = any(question["ask"] == "decimal" for question in questions)
        rows.append(
            {
                **column,
                **mapped,
                "field": _UNDECIDED if undecided else mapped["field"],
                "fields": undecided + fields,
                "units": list(dict.fromkeys(filter(None, offered))),
                "questions": questions,
                "has_decimal_choice": is_decimal_asked or bool(mapped.get("decimal")),
            }
        )
    return rows


class SupplyForm(forms.Form):
    """One real value, or a card, for the ticked records."""

    def __init__(self, data: Any, group: GapGroup) -> None:
        super().__init__(data)
        self.group, field = group, group.field
        is_curve = field.name in ("mask", "if_response", "rf_response")
        if is_curve or not isinstance(field, models.JSONField):
            self.fields["value"] = typed_formfield(field)
        self.fields["card"] = forms.ModelChoiceField(
            Card.offered().filter(kind=group.kind).only(*NAMING_COLUMNS),
            label=_("Or take every assumed value from a card"),
            required=False,
        )
        self.fields["records"] = forms.TypedMultipleChoiceField(
            label=_("For these"),
            choices=[(record.pk, record.name) for record in group.records],
            initial=[record.pk for record in group.records],
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
        )

    def clean(self) -> dict[str, Any]:
        has_value = self.cleaned_data.get("value") not in (None, "")
        if not self.errors and has_value == bool(self.cleaned_data["card"]):
            raise forms.ValidationError(_("Give either a value or a card."))
        return self.cleaned_data

    def chosen(self) -> list[Any]:
        ticked = set(self.cleaned_data["records"])
        return [record for record in self.group.records if record.pk in ticked]
