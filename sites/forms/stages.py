"""Ending assignments, and the licence and term on an assignment's own form."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.web.writing import DayInput
from sites.actions.stages import LONGEST_REASON

TERM_FIELDS = ["licence_number", "valid_from", "valid_until", "outlasts_its_term"]


class EndForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REASON,
        help_text=_("It stays in the history, and the holder is told it."),
    )


class TermFields(forms.Form):
    """To be mixed into the form of an assignment."""

    instance: Any
    outlasts_its_term = forms.BooleanField(
        label=_("It still counts after that day"),
        help_text=_("For a date copied from another registry, where the licence may be renewed."),
        required=False,
    )

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.fields["outlasts_its_term"].initial = not self.instance.lapses_at_term
        for name in ("valid_from", "valid_until"):
            self.fields[name].widget = DayInput()

    def clean(self) -> dict[str, Any]:
        data = super().clean() or self.cleaned_data
        self.instance.lapses_at_term = not data.get("outlasts_its_term")
        # A slip in the year must not take a radio out of the register for good.
        last_day = data.get("valid_until")
        if last_day and last_day < timezone.localdate() and self.instance.lapses_at_term:
            self.add_error("valid_until", _("This day has passed."))
        return data
