"""Choosing a method and its options."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.actions.examples import EXAMPLES, example_file
from compute import read_site
from compute.assessment import METHODS
from compute.sitefile.document import SiteDocument
from compute.sitefile.reading import site_document
from core.web.pages import Sections
from core.web.schema_fields import field_for
from sites.forms.register import SiteFileField

SHARED_OPTIONS = ("coupling", "extended")


class OptionFields:
    """Adds a field for each option of each method, folded away until it is wanted."""

    fields: dict[str, forms.Field]
    cleaned_data: dict[str, Any]
    initial: Any
    folded_sections: Any

    def add_option_fields(self, chosen: dict[str, dict[str, Any]]) -> None:
        self.folded_sections = []
        for method, study in METHODS.items():
            described = study.options_model.described()
            for option, name in (names := _field_names(method)).items():
                self.fields[name] = _field(described[option])
                if option in chosen.get(method, {}):
                    self.initial[name] = chosen[method][option]
            own = [name for name in names.values() if name not in SHARED_OPTIONS]
            self.folded_sections.append((f"{gettext('Options')}: {gettext(study.title)}", own))

    def options_of(self, method: str) -> dict[str, Any]:
        defaults = METHODS[method].options_model.model_fields
        given = {
            option: self.cleaned_data.get(name) for option, name in _field_names(method).items()
        }
        return {
            o: value for o, value in given.items() if value not in (None, "", defaults[o].default)
        }


def _field(schema: dict[str, Any]) -> forms.Field:
    label = gettext(schema["title"])
    if "labels" not in schema:
        return field_for(schema, label)
    choices = [(value, gettext(text)) for value, text in schema["labels"].items()]
    own = ("", gettext("The method's own"))
    return forms.ChoiceField(label=label, choices=[own, *choices], required=False)


def _field_names(method: str) -> dict[str, str]:
    options = METHODS[method].options_model.model_fields
    return {o: o if o in SHARED_OPTIONS else f"{method}_{o}" for o in options}


def method_choices() -> list[tuple[str, str]]:
    return [(method, gettext(study.title)) for method, study in METHODS.items()]


class MethodForm(OptionFields, Sections, forms.Form):
    method = forms.ChoiceField(
        label=_("Method"), choices=method_choices, initial="gost", widget=forms.RadioSelect
    )
    sections = [("", ["example", "site_file", "method", *SHARED_OPTIONS])]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.add_option_fields({})

    @property
    def choice(self) -> tuple[str, dict[str, Any]]:
        return self.cleaned_data["method"], self.options_of(self.cleaned_data["method"])


class StartForm(MethodForm):
    example = forms.ChoiceField(label=_("A bundled example"), choices=EXAMPLES, required=False)
    site_file = SiteFileField(
        required=False, help_text=_("If you choose a file, it is assessed instead of the example.")
    )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("site_file") is None and not self.cleaned_data.get("example"):
            raise forms.ValidationError(_("Choose an example or a site file."))
        return self.cleaned_data

    def document(self) -> SiteDocument:
        content = self.cleaned_data["site_file"]
        if content is None:
            content = example_file(self.cleaned_data["example"])
        return site_document(read_site(content))
