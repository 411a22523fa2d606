from typing import Any, cast

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.actions.conclusions import outcomes_of
from assessments.conclusions.outcomes import RETURN
from assessments.forms.deciding import OnSeenResults
from assessments.forms.methods import SHARED_OPTIONS, OptionFields, method_choices
from assessments.models import Application, Outcome, Proposal, Run
from assessments.presenting.wanted import note_of_return
from assessments.reserved import concluded_planned
from compute.messages import some_of
from core.records.forms import RecordForm
from equipment.forms.cards import TypedForm
from sites.forms.register import RADIO_FIELDS, RadioForm
from sites.models import Assignment


class ApplicationForm(OptionFields, RecordForm):
    methods = forms.MultipleChoiceField(
        label=_("Method"),
        choices=method_choices,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick more than one to see them side by side."),
    )
    take_planned = forms.BooleanField(
        label=_("Move the site's planned assignments into this application"), required=False
    )
    sections = [
        (
            "",
            [
                "title",
                "applicant",
                "organisation",
                "methods",
                *SHARED_OPTIONS,
                "external_id",
                "take_planned",
            ],
        )
    ]

    class Meta:
        model = Application
        fields = ["title", "applicant", "organisation", "methods", "external_id"]

    def __init__(self, *arguments: Any, by_applicant: bool = False, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.add_option_fields(self.instance.options)
        planned = self.instance.site.assignment_set.filter(status=Assignment.Status.PLANNED)
        if self.instance.pk or by_applicant:
            del self.fields["organisation"]
        if self.instance.pk or by_applicant or not planned.exists():
            del self.fields["take_planned"]
        else:
            names = some_of(
                [f"{radio} ({radio.owner})" if radio.owner else radio.name for radio in planned]
            )
            self.fields["take_planned"].help_text = gettext(
                "Planned here: %(names)s. Those that another organisation holds, or that use its "
                "cards, stay in the register."
            ) % {"names": names}
            if concluded := concluded_planned(self.instance.site):
                self.fields["take_planned"].help_text += " " + gettext(
                    "These stay too, as a conclusion in force covers them: %(names)s."
                ) % {"names": some_of([radio.name for radio in concluded])}

    def record(self) -> Any:
        options = {method: self.options_of(method) for method in self.instance.methods}
        self.instance.options = {method: given for method, given in options.items() if given}
        return super().record()


class ProposalForm(RadioForm):
    class Meta(TypedForm.Meta):
        model = Proposal
        fields = RADIO_FIELDS

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        if self.instance.is_change:
            self.fields["name"].disabled = True


class DecisionForm(OnSeenResults):
    decision = forms.ChoiceField(
        label=_("Decision"),
        widget=forms.RadioSelect,
        choices=[
            ("approve", _("Approve, and put the assignments in the register")),
            ("return", _("Return to the author")),
            ("reject", _("Reject")),
        ],
    )
    note = forms.CharField(
        label=_("Note"), required=False, max_length=2_000, widget=forms.Textarea(attrs={"rows": 3})
    )
    field_order = ["decision", "note"]

    def __init__(self, *arguments: Any, runs: list[Run], **named: Any) -> None:
        super().__init__(*arguments, runs=runs, **named)
        is_ready = runs and all(run.state == Run.State.DONE for run in runs)
        outcomes = outcomes_of(runs[0]) if is_ready else None
        self.advice = gettext(outcomes.reason) if outcomes and outcomes.reason else ""
        self.advises_approval = outcomes and outcomes.default not in (RETURN, Outcome.NEGATIVE)
        if self.bar_to_approval:
            self.advice, decision = self.bar_to_approval, cast(Any, self.fields["decision"])
            decision.choices = [choice for choice in decision.choices if choice[0] != "approve"]
        if outcomes and outcomes.default == RETURN:
            self.initial = {**self.initial, "decision": "return", "note": note_of_return(runs)}
            self.fields["note"].widget.attrs["rows"] = 8

    def approves(self) -> bool:
        return self.cleaned_data.get("decision") == "approve"
