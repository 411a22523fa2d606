from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.models import SiteTest
from core.web.writing import DayInput


class SiteTestForm(forms.Form):
    test = forms.ChoiceField(label=_("Test"))
    passed = forms.TypedChoiceField(
        label=_("How it went"),
        choices=[("", "–"), ("yes", _("Passed")), ("no", _("Not passed"))],
        coerce=lambda choice: choice == "yes",
    )
    note = forms.CharField(
        label=_("Report"),
        max_length=500,
        required=False,
        help_text=_("Such as the number and date of the test's protocol."),
    )

    def __init__(self, *arguments: Any, tests: Sequence[SiteTest], **named: Any) -> None:
        super().__init__(*arguments, **named)
        cast(Any, self.fields["test"]).choices = [(test.value, test.label) for test in tests]


class NoticeForm(forms.Form):
    valid_until = forms.DateField(
        label=_("Last day of the licence"),
        required=False,
        widget=DayInput,
        help_text=_("The assignments lapse after it. Leave it empty if the licence has no term."),
    )
