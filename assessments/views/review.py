"""The reviewer's one page: all that a decision rests on, and the decision itself."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.translation import gettext as _

from assessments.actions import applications, conclusions
from assessments.forms.applications import DecisionForm
from assessments.forms.conclusions import ApprovalForm
from assessments.models import Application, Run
from assessments.ownership import require_second_person
from assessments.presenting.effects import effects_of
from assessments.presenting.requested_changes import changes_of
from assessments.presenting.reservations import condition_lines, reservation_lines
from assessments.rivals import rivals_of
from assessments.standing import others_on_its_assignments
from assessments.views.conclusions import accepted_remedies, offered_conclusion
from compute import ENGINE_VERSION
from core.accounts.models import User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.errors import ConflictError
from core.web.pages import form_page, visible

_TEMPLATE = "assessments/review.html"


@needs(Action.REVIEW)
def decide(request: SignedInRequest, pk: int) -> HttpResponse:
    """Two forms post here. That which also issues the conclusion has the button `issue`."""
    application = visible(request, Application, pk)
    latest = applications.latest_runs(application)
    is_issuing = "issue" in request.POST
    decision = DecisionForm(
        request.POST if request.method == "POST" and not is_issuing else None,
        runs=latest,
        auto_id="id_decision_%s",
    )
    approval = ApprovalForm(
        request.POST if is_issuing else None,
        instance=offered_conclusion(request, latest[0]) if latest else None,
        runs=latest,
    )

    def act() -> Application:
        if is_issuing:
            conclusions.approve_and_issue(
                request.user, approval.conclusion(), seen=approval.seen_ids
            )
        else:
            choice, note = decision.cleaned_data["decision"], decision.cleaned_data["note"]
            applications.decide(request.user, application, choice, note, decision.seen_ids)
        return application

    return form_page(
        request,
        approval if is_issuing else decision,
        act,
        _TEMPLATE,
        approval=approval,
        decision=decision,
        rivals=rivals_of(request.user, application),
        also_applied_for=others_on_its_assignments(request.user, application),
        refusal=_refusal(request.user, application),
        **_grounds(application, latest),
    )


def _refusal(user: User, application: Application) -> str:
    try:
        require_second_person(user, application)
    except PermissionDenied as error:
        return str(error)
    return ""


def _grounds(application: Application, latest: list[Run]) -> dict[str, Any]:
    effects = [(run, effects_of(run)) for run in latest]
    is_submitted = application.state == Application.State.SUBMITTED
    is_assessed = is_submitted and applications.is_assessed(application)
    is_older = is_assessed and any(run.engine != ENGINE_VERSION for run in latest if run.verdict)
    reservations = conclusions.reservations_in_question(latest[0]) if latest else []
    # With several methods, each reservation names its own.
    unnamed_method = latest[0].method if len(latest) == 1 else ""
    changes, obstacle = None, ""
    if not is_submitted:
        obstacle = _("Only a submitted application can be decided.")
    else:
        try:
            changes = changes_of(application)
        except ConflictError as error:
            obstacle = " ".join([str(error), *error.details])
    return {
        "application": application,
        "parent": application,
        "proposals": application.proposals.filter(replaces=None).select_related("card", "antenna"),
        "range_conflicts": applications.range_conflicts(application),
        "changes": changes,
        "obstacle": obstacle,
        "latest": effects,
        "is_outdated": is_submitted and not is_assessed,
        "is_older": is_older,
        "is_ready": is_assessed and not any(run.is_active for run in latest),
        "is_compatible": all(run.deciding_verdict == "compatible" for run in latest),
        "reservations": reservation_lines(reservations, unnamed_method),
        "filter_conditions": condition_lines(reservations),
        "looked_for_reservations": latest and all(run.reservations is not None for run in latest),
        "remedies": accepted_remedies(latest[0]) if latest else [],
        "needs": [need for _run, found in effects if found for need in found.conditions],
    }
