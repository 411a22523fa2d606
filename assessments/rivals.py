"""The other submitted applications around a site, and whether each conflicts with a given one.

A request only reads the stored answers and queues the missing ones. `rival_tasks` computes them.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from django.db.models import QuerySet

from assessments.actions.amendments import amend_document
from assessments.actions.applications import latest_runs
from assessments.area import distant_applications
from assessments.models import Application, RivalCheck, Run
from assessments.packing import fingerprint
from assessments.reserved import counted_applications, meets_declared, reserving_applications
from assessments.reserved_records import OtherApplications, records_added_by
from assessments.snapshots import is_current
from compute import ENGINE_VERSION
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.jobs import queue
from core.jobs.sharing import AFTER_ALL_OTHERS
from core.records.log import writing
from core.records.write_lock import unless_busy
from sites.exporting.neighbours import Grouping, neighbours
from sites.exporting.site_file import export_site

Answer = RivalCheck.Answer
TASK_KIND = "rivalcheck"
# Each costs an assessment by each method.
MOST_LISTED = 20
_GRAVEST_FIRST = (
    *(Answer.CONFLICT, Answer.PENDING, Answer.NOT_COMPUTED, Answer.UNKNOWN),
    *(Answer.WITH_RESERVATIONS, Answer.NO_CONFLICT),
)


class Rival(NamedTuple):
    """`checks` has one for each method, or none if the application has no current assessment.

    One that `is_counted` takes part in the application's own verdict.
    """

    application: Application
    distance_m: float
    is_reserved: bool
    checks: list[RivalCheck]
    is_counted: bool

    @property
    def distance_km(self) -> float:
        return self.distance_m / 1000

    @property
    def answer(self) -> RivalCheck.Answer:
        given = {check.answer for check in self.checks}
        return next((each for each in _GRAVEST_FIRST if each in given), Answer.NOT_COMPUTED)


class Rivals(NamedTuple):
    """`more` counts those past the limit, which are neither listed nor computed."""

    listed: list[Rival]
    more: int
    is_first_come_first_served: bool = False

    @property
    def is_pending(self) -> bool:
        return any(c.answer == Answer.PENDING for rival in self.listed for c in rival.checks)


def rivals_of(user: User, application: Application) -> Rivals:
    """The nearest and oldest first. Only a submitted application has any."""
    require(user, Action.REVIEW)
    if application.state != Application.State.SUBMITTED:
        return Rivals([], 0)
    submitted = Application.objects.filter(state=application.state).exclude(pk=application.pk)
    distance_m = _distances_m(application, submitted)
    ids = sorted(distance_m, key=lambda pk: (distance_m[pk], pk))
    if not ids:
        return Rivals([], 0)
    found = submitted.select_related("site").in_bulk(ids[:MOST_LISTED])
    reserved = set(reserving_applications().filter(pk__in=found).values_list("pk", flat=True))
    counted = counted_applications(application).filter(pk__in=found)
    counted_ids = set(counted.values_list("pk", flat=True))
    runs = latest_runs(application)
    if len(runs) != len(application.methods) or not all(map(is_current, runs)):
        runs = []
    listed = [
        Rival(
            rival,
            distance_m[rival.pk],
            rival.pk in reserved,
            list(_checks(runs, rival)),
            rival.pk in counted_ids,
        )
        for rival in (found[pk] for pk in ids if pk in found)
    ]
    _queue([check for rival in listed for check in rival.checks if check.pk is None])
    return Rivals(listed, len(ids[MOST_LISTED:]), meets_declared(application))


def rival_fingerprint(rival: Application) -> str:
    """It changes with whatever of the rival could change an answer, its place included."""
    place = rival.site.site_file_header().get("location", {})
    return fingerprint({**records_added_by(rival), "location": place, "name": ENGINE_VERSION})


def _distances_m(application: Application, submitted: QuerySet[Application]) -> dict[int, float]:
    """By their ids: those at its site and the neighbours, and distant ones on its channels."""
    site = application.site
    document = export_site(site, application.proposals.all())
    around = neighbours(site, document, OtherApplications(submitted))
    of_site = {site.pk: 0.0} | {neighbour.site.pk: neighbour.distance_m for neighbour in around}
    places = submitted.filter(site__in=of_site).values_list("pk", "site")
    # An amendment whose record is gone is reported with the assessment.
    with suppress(ConflictError):
        amend_document(application.edits, document)
    alone = Grouping(document, frozenset(of_site), frozenset())
    distant = distant_applications(application, alone, submitted)
    return distant | {pk: of_site[site_id] for pk, site_id in places}


def _checks(runs: list[Run], rival: Application) -> Iterator[RivalCheck]:
    """The stored one for each run, or else a pending one that is not saved yet."""
    mark = rival_fingerprint(rival) if runs else ""
    for run in runs:
        check = RivalCheck.objects.filter(run=run, rival=rival, fingerprint=mark).first()
        check = check or RivalCheck(rival=rival, fingerprint=mark)
        check.run = run
        yield check


def _queue(checks: list[RivalCheck]) -> None:
    """A reader does not wait for a writer: what is not queued now is queued at the next look."""
    if not checks:
        return
    with unless_busy(), writing():
        for check in checks:
            pair = RivalCheck.objects.filter(run=check.run, rival=check.rival)
            if not pair.filter(fingerprint=check.fingerprint).exists():
                pair.delete()
                check.save()
                queue.enqueue(TASK_KIND, check.pk, [AFTER_ALL_OTHERS])
