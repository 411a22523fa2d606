"""Starting, cancelling and retrying assessments."""

from collections.abc import Mapping
from math import ceil
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Application, Run
from assessments.models.runs import Job
from assessments.notices import tell_of_job
from assessments.ownership import refuse_joining_groups
from assessments.packing import fingerprint, pack
from assessments.snapshots import site_snapshot
from compute import ENGINE_VERSION, InputError, parse_site
from compute.assessment import Assessment
from compute.sitefile.document import SiteDocument
from compute.sitefile.reading import site_document
from core.accounts.models import User
from core.accounts.permissions import Action, action_on_work_of, may, require
from core.errors import ConflictError
from core.jobs import queue
from core.records.log import writing
from core.records.write_lock import unless_busy
from core.webhooks.actions import announce
from core.webhooks.events import AssessmentEvent
from sites.exporting.neighbours import naming_neighbours
from sites.models import Site

Options = Mapping[str, object] | None
# A receiver's work grows as the square of the transmitters; a part should take about a second.
_PAIRS_IN_A_PART = 16_000_000
_MOST_RECEIVERS_IN_A_PART = 16


def start_run(
    user: User,
    document: SiteDocument,
    method: str,
    options: Options = None,
    site: Site | None = None,
    application: Application | None = None,
) -> Run:
    """Check the site file and queue its assessment. Raises InputError if it cannot be done."""
    require(user, Action.PLAN if site and not application else Action.APPLY)
    try:
        assessment = Assessment(parse_site(document), method, options)
    except InputError as error:
        if site is None:
            raise
        raise naming_neighbours(error, site, document, not user.is_applicant) from None
    assessment.check_workload()
    if application:
        refuse_joining_groups(user, application, document)
    document = site_document(assessment.site) if site is None else document
    pairs = max(1, len(assessment.site.transmitters)) ** 2
    run = Run(
        author=user,
        title=application.title if application else assessment.site.name or _("Unnamed site"),
        site=site,
        application=application,
        method=method,
        options=assessment.options.model_dump(),
        engine=ENGINE_VERSION,
        snapshot=pack(document),
        fingerprint=fingerprint(document),
        steps=len(assessment.site.receivers),
        receivers_per_part=max(1, min(_MOST_RECEIVERS_IN_A_PART, _PAIRS_IN_A_PART // pairs)),
    )
    if application or user.is_applicant:
        run.organisation_id = (application or user).organisation_id
    if site and not application:
        run.site_fingerprint = run.fingerprint
    with writing():
        queue.require_quota(user.pk)
        run.save()
        _enqueue(run)
    return run


def assess_site(user: User, site: Site, method: str, options: Options = None) -> Run:
    return start_run(user, site_snapshot(site, method), method, options, site)


def may_cancel(user: User, job: Job) -> bool:
    return may(user, action_on_work_of(user, job.author_id))


def cancel(user: User, job: Job) -> None:
    require(user, action_on_work_of(user, job.author_id))
    with writing():
        job.refresh_from_db(fields=["state"])
        if not job.is_active:
            raise ConflictError(_("It has already ended."))
        end(job, Job.State.CANCELLED)


def retry_run(user: User, run: Run) -> None:
    """Compute a failed or cancelled run again from its snapshot."""
    require(user, action_on_work_of(user, run.author_id))
    with writing():
        run.refresh_from_db(fields=["state"])
        if run.state not in (Run.State.FAILED, Run.State.CANCELLED):
            raise ConflictError(_("Only a failed or cancelled assessment can be retried."))
        queue.require_quota(run.author_id)
        start_afresh(run)


def start_afresh(run: Run) -> None:
    """Inside `writing`: by the present engine, with no part that another one computed."""
    queue.tasks_of("run", run.pk).delete()
    run.parts.all().delete()
    fresh = {"steps_done": 0, "error": "", "started": None, "finished": None}
    run.store(state=Run.State.QUEUED, engine=ENGINE_VERSION, **fresh)
    _enqueue(run)


def end(job: Job, state: str, **values: Any) -> None:
    """Inside `writing`: the job's last change. Its remaining tasks go."""
    queue.tasks_of(str(job._meta.model_name), job.pk).delete()
    if isinstance(job, Run):
        job.parts.all().delete()
    job.store(state=state, finished=timezone.now(), **values)
    tell_of_job(job)
    if isinstance(job, Run) and not job.private_to_id:
        event = AssessmentEvent(
            id=job.pk,
            state=job.state,
            verdict=job.verdict or None,
            application_verdict=job.application_verdict or None,
            site_id=job.site_id,
            application_id=job.application_id,
            reservations=job.reservations,
        )
        announce("assessment.finished", event)


def mark_running(job: Job) -> None:
    waiting = type(job)._base_manager.filter(pk=job.pk, state=Job.State.QUEUED)
    if job.state == Job.State.QUEUED:
        waiting.update(state=Job.State.RUNNING, started=job.started or timezone.now())


def mark_waiting(model: type[Job], pk: int) -> None:
    """Back to queued, if no worker has any of the job's tasks."""
    if not queue.tasks_of(str(model._meta.model_name), pk).exclude(worker="").exists():
        model._base_manager.filter(pk=pk, state=Job.State.RUNNING).update(state=Job.State.QUEUED)


def refresh(job: Job) -> None:
    """For whoever watches a job: even with every worker dead, it does not stay "running"."""
    if job.state == Job.State.RUNNING:
        with unless_busy():
            queue.recover_abandoned()
        if not queue.live_workers().exists():
            with unless_busy(), writing():
                mark_waiting(type(job), job.pk)
        job.refresh_from_db()


def part_count(run: Run) -> int:
    """A site without receivers still needs the one that puts its result together."""
    return max(1, ceil(run.steps / run.receivers_per_part))


def _enqueue(run: Run) -> None:
    queue.enqueue("run", run.pk, range(part_count(run)), owner_id=run.author_id)
