"""What both forms of the reviewer's page have."""

from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments import law
from assessments.models import Run
from assessments.seen import ids_of_results, require_seen
from core.errors import ConflictError
from core.web.pages import whole_number


class OnSeenResults(forms.Form):
    """Names the results that its page shows, and approves a failure only if that is ticked."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    overrides = forms.BooleanField(required=False)

    def __init__(self, *arguments: Any, runs: list[Run], **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.runs, self.bar_to_approval = runs, law.bar_to_approval(runs)
        self.seen_ids = [n for n in map(whole_number, self.data.get("seen", "").split(",")) if n]
        shown = ",".join(map(str, ids_of_results(runs)))
        self.initial = {**self.initial, "seen": shown}
        if self.is_bound and self.data.get("seen", "") != shown:
            # The refusal's page shows the present results, and a tick for others does not count.
            self.data = data = cast(Any, self.data).copy()
            data["seen"], data["overrides"] = shown, ""
        verdicts = {run.deciding_verdict for run in runs} - {"", "compatible"}
        if not verdicts or self.bar_to_approval:
            del self.fields["overrides"]
        elif "incompatible" in verdicts:
            self.fields["overrides"].label = _("Approve although it is incompatible")
        else:
            self.fields["overrides"].label = _("Approve although the assessment is incomplete")

    def approves(self) -> bool:
        return True

    def clean(self) -> dict[str, Any] | None:
        try:
            require_seen(self.runs, self.seen_ids)
        except ConflictError as error:
            raise forms.ValidationError([str(error), *error.details]) from None
        if "overrides" in self.fields and self.approves() and not self.cleaned_data["overrides"]:
            self.add_error("overrides", _("Tick this to approve against the computed verdict."))
        return super().clean()
