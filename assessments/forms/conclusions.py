from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.actions.issuer import MAX_LOGO_BYTES
from assessments.conclusions.outcomes import RETURN
from assessments.conclusions.superseding import supersedable
from assessments.forms.deciding import OnSeenResults
from assessments.models import Conclusion, Issuer, Outcome, Run, SiteTest
from assessments.models.conclusions import TERMS
from core.web.pages import Sections, upload_bytes
from core.web.writing import DayInput


class ConclusionForm(Sections, forms.ModelForm):
    supersedes = forms.ModelChoiceField(
        Conclusion.objects.exclude(serial=None),
        to_field_name="number",
        label=_("Conclusion that this one supersedes"),
        help_text=_("It stops being valid once this one is issued."),
        required=False,
    )
    is_draft = forms.BooleanField(
        label=_("Only a draft: with a watermark, and no number or signature"), required=False
    )
    required_tests = forms.MultipleChoiceField(
        label=_("Required tests"),
        choices=SiteTest.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("The holder can give notice of operation only after they are passed."),
    )
    sections = [
        (
            "",
            [
                *("outcome", "required_tests", "language", "applicant", "valid_until"),
                *("conditions", "reason", "is_draft"),
            ],
        )
    ]
    folded_sections = [(_("Supersede an earlier conclusion"), ["supersedes", "superseding_reason"])]

    class Meta:
        model = Conclusion
        fields = TERMS
        widgets = {
            "conditions": forms.Textarea(attrs={"rows": 3}),
            "reason": forms.Textarea(attrs={"rows": 3}),
            "valid_until": DayInput,
        }

    def __init__(self, *arguments: Any, may_issue: bool, **named: Any) -> None:
        super().__init__(*arguments, **named)
        if not Issuer.follows_law():
            del self.fields["required_tests"]
        if not may_issue:
            self.initial["is_draft"], self.fields["is_draft"].disabled = True, True
            self.fields["is_draft"].help_text = _("A reviewer issues the signed conclusion.")
        if not self.instance.run_id:
            return
        run, fields = self.instance.run, cast(Any, self.fields)
        earlier = [(old.number, _described(old)) for old in supersedable(run)]
        fields["supersedes"].choices = [("", "–"), *earlier]


def _described(conclusion: Conclusion) -> str:
    parts = (conclusion.applicant, conclusion.run.title, conclusion.get_outcome_display())
    return " · ".join(filter(None, (conclusion.number, *parts)))


class ApprovalForm(OnSeenResults, ConclusionForm):
    """The terms of the conclusion that an approval brings."""

    is_draft = None  # type: ignore[assignment]
    assessment = forms.TypedChoiceField(
        label=_("Method that the conclusion sets out"),
        coerce=int,
        error_messages={
            "invalid_choice": _("It was assessed again meanwhile. Read this page again.")
        },
    )
    sections = [
        (
            "",
            [
                *("outcome", "required_tests", "conditions", "reason", "valid_until"),
                *("applicant", "language", "assessment", "overrides"),
            ],
        )
    ]

    class Meta(ConclusionForm.Meta):
        fields = [name for name in ConclusionForm.Meta.fields if name != "is_draft"]

    def __init__(self, *arguments: Any, runs: list[Run], **named: Any) -> None:
        super().__init__(*arguments, may_issue=True, runs=runs, **named)
        fields: Any = self.fields
        fields["assessment"].choices = [(run.pk, run.method_title) for run in runs]
        self.initial["assessment"] = runs[0].pk if runs else None
        fields["outcome"].choices = [c for c in Outcome.choices if c[0] != Outcome.NEGATIVE]
        if runs and self.instance.outcome in (RETURN, Outcome.NEGATIVE):
            self.initial["outcome"] = Outcome.FIELD_TESTS
            fields["reason"].required = True

    def conclusion(self) -> Conclusion:
        self.instance.run = next(r for r in self.runs if r.pk == self.cleaned_data["assessment"])
        return self.instance


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class DetachedSignatureForm(forms.Form):
    file = forms.FileField(
        label=_("Signature file"),
        help_text=_(
            "Sign the issued PDF with your own tool, and attach the result, such as a .p7s."
        ),
    )


class VerificationForm(forms.Form):
    file = forms.FileField(
        label=_("The conclusion's PDF"), widget=forms.FileInput(attrs={"accept": ".pdf"})
    )


class IssuerForm(forms.ModelForm):
    logo = forms.FileField(label=_("Logo"), required=False, help_text="PNG, JPEG")
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = Issuer
        fields = ["name", "address", "number_prefix", "procedure", "needs_second_person"]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        # A form that was written before there was a choice leaves the procedure as it is.
        self.fields["procedure"].required = False
        if not self.instance.logo:
            del self.fields["remove_logo"]

    def new_logo(self) -> bytes | None:
        if upload := self.cleaned_data["logo"]:
            return upload_bytes(upload, MAX_LOGO_BYTES)
        return b"" if self.cleaned_data.get("remove_logo") else None
