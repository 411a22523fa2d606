"""Assessing a run's site again: by the field estimate, or with a measured value."""

from typing import Any

from django.utils.translation import gettext as _

from assessments.actions import applications
from assessments.actions.amendments import refusals_as_conflicts
from assessments.actions.application_store import ApplicationStore
from assessments.actions.jobs import runs
from assessments.actions.measured_values import Measured, enter_into, with_measured
from assessments.models import Run
from assessments.snapshots import application_snapshot, speaks_for_today, stored_result
from compute.results.result import ValueToMeasure
from core.accounts.models import User
from core.accounts.permissions import Action, action_on_work_of, may, require
from core.errors import ConflictError
from core.records.log import writing
from sites.actions.editing import RegisterStore

ESTIMATE = "field"


def may_assess_again(user: User, run: Run) -> bool:
    """An application is assessed by its author or a reviewer, until it is decided."""
    if (application := run.application) is None:
        return may(user, Action.APPLY)
    return may(user, action_on_work_of(user, application.author_id)) and not application.is_decided


def to_measure(run: Run, receiver_id: str | None = None) -> list[ValueToMeasure]:
    """The site's list, or one receiver's."""
    result = stored_result(run)
    if receiver_id is None:
        return result.get("to_measure", [])
    named = (receiver for receiver in result["receivers"] if receiver["id"] == receiver_id)
    return [wanted for receiver in named for wanted in receiver.get("to_measure", [])]


def wanted_as(run: Run, place: dict[str, Any]) -> ValueToMeasure:
    """The entry with this `list`, `record` and `field`, in the site's list or any receiver's."""
    of_receivers = (m for r in stored_result(run)["receivers"] for m in r.get("to_measure", []))
    for wanted in (*to_measure(run), *of_receivers):
        if all(wanted.get(key) == place[key] for key in ("list", "record", "field")):
            return wanted
    raise ConflictError(_("This result does not ask for that measurement."))


def assess_by_estimate(user: User, run: Run) -> Run:
    """An application keeps its methods, so the estimate may have no part in its decision."""
    _require_right(user, run)
    options = run.application.options.get(ESTIMATE) if run.application else None
    return _assess(user, run, ESTIMATE, options)


def enter_measurement(user: User, run: Run, measured: Measured) -> Run:
    """Store the value where the run's site is kept, and assess that again."""
    _require_right(user, run)
    document = with_measured(run.site_file, stored_result(run), measured)
    if not run.is_of_registered_site:
        return runs.start_run(user, document, run.method, run.options)
    with writing():
        if run.site is None or not speaks_for_today(run):
            raise ConflictError(_("The site has changed since this assessment. Assess it again."))
        # What is measured on registered equipment is a fact of the site, whoever applies.
        store = RegisterStore(user, run.site)
        if run.application:
            store = ApplicationStore(user, run.application)
        with refusals_as_conflicts():
            enter_into(store, measured)
        if run.application:
            for started in applications.assess_application(user, run.application):
                if started.method == run.method:
                    return started
        return _assess(user, run, run.method, run.options)


def _require_right(user: User, run: Run) -> None:
    require(user, Action.APPLY)
    if run.application:
        require(user, action_on_work_of(user, run.application.author_id))
        if run.application.is_decided:
            raise ConflictError(_("This application is already decided."))


def _assess(user: User, run: Run, method: str, options: runs.Options) -> Run:
    if application := run.application:
        document = application_snapshot(application, method)
        return runs.start_run(user, document, method, options, application.site, application)
    if run.site:
        return runs.assess_site(user, run.site, method, options)
    return runs.start_run(user, run.site_file, method, options)
