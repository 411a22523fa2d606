"""From the register to the site file that a run computes, and back from a stored run."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.actions.amendments import amend_document
from assessments.area import area_of
from assessments.fingerprints import fingerprint_without_empty_area, technical_fingerprint
from assessments.models import Application, Run
from assessments.ownership import own_places
from assessments.packing import fingerprint, unpack
from assessments.reserved import counted_applications
from assessments.reserved_records import OtherApplications
from assessments.standing import is_behind, require_standing, term_edits
from compute import ENGINE_VERSION, Site, parse_site
from compute.assessment import METHODS, Assessment
from compute.methods.options import parse_options
from compute.results.result import Result
from compute.sitefile.document import RADIO_LISTS, ListName, SiteDocument
from compute.sitefile.edits import RemoveRecord
from core.errors import ConflictError
from sites.disclosure import withhold
from sites.exporting.neighbours import grouping
from sites.models import Site as RegisteredSite

_MOST_CACHED = 6
_cache: OrderedDict[tuple[object, ...], Any] = OrderedDict()
_cache_lock = threading.Lock()


def site_snapshot(
    site: RegisteredSite, method: str, without: Application | None = None
) -> SiteDocument:
    """With the assignments that conclusions reserve, apart from those of `without`."""
    others = counted_applications(without)
    grouped = grouping(site, METHODS[method].counts_far_sites, (), OtherApplications(others))
    if area := area_of(site, grouped, others):
        grouped.document["area"] = area
    return grouped.document


def application_snapshot(
    application: Application, method: str, others: QuerySet[Application] | None = None
) -> SiteDocument:
    """Only the application's own radios count as planned, so that its verdict is its own.

    It meets the radios of `others`: by default, of the applications that hold a conclusion.
    """
    others = counted_applications(application) if others is None else others
    require_standing(application)
    proposals = list(application.proposals.all())
    site = RegisteredSite.objects.get(pk=application.site_id)
    grouped = grouping(site, METHODS[method].counts_far_sites, proposals, OtherApplications(others))
    document = grouped.document
    proposed = {(f"{proposal.kind}s", proposal.name) for proposal in proposals}
    for key in RADIO_LISTS:
        for entry in document[key]:
            if (key, entry["id"]) not in proposed:
                entry.pop("status", None)
    amend_document(application.edits, document)
    edits = term_edits(application)
    # An assessment needs a receiver, or else a transmitter, so the last ones stay in the file.
    needed: ListName = "receivers" if document["receivers"] else "transmitters"
    leaving = {e.id for e in edits if isinstance(e, RemoveRecord) and e.list_name == needed}
    if leaving.issuperset(radio["id"] for radio in document[needed]):
        edits = [edit for edit in edits if edit.list_name != needed]
    amend_document(edits, document)
    # After the amendments, which may retune a radio, and while the owners are still known.
    if area := area_of(site, grouped, others, application, proposed):
        document["area"] = area
    # Results, budgets, tools, exports and conclusions all come from this, and so cannot say more.
    if application.organisation_id:
        withhold(document, own_places(application))
    return document


def is_current(run: Run) -> bool:
    """Whether the run answers what the register would ask today. An uploaded file always does."""
    application = run.application
    if application and application.state != Application.State.APPROVED:
        return _answers(run, application)
    if not run.site_fingerprint:
        return application is None
    if run.site is None:
        return False
    today = site_snapshot(run.site, run.method)
    if application is None:
        return _has_same_technical_data(run, today)
    # An approval by release 1.0 kept the fingerprint of the whole file.
    whole = fingerprint_without_empty_area(today)
    return run.site_fingerprint in (technical_fingerprint(today), whole)


def _has_same_technical_data(run: Run, today: SiteDocument) -> bool:
    if run.fingerprint == fingerprint(today):
        return True
    return technical_fingerprint(run.site_file) == technical_fingerprint(today)


def _answers(run: Run, application: Application) -> bool:
    if run.method not in application.methods:
        return False
    # An earlier release stored no default for an option that it did not have.
    options = parse_options(METHODS[run.method].options_model, run.options).model_dump()
    if options != application.options_of(run.method):
        return False
    if application.is_decided:
        return run == application.runs.filter(method=run.method).first()
    return _has_present_snapshot(run, application)


def is_aside(run: Run) -> bool:
    """Whether it assesses an application by a method that has no part in the decision."""
    return run.application is not None and run.method not in run.application.methods


def speaks_for_today(run: Run) -> bool:
    """Like `is_current`, but a run aside counts too while its data are the register's."""
    if run.application and is_aside(run):
        return not run.application.is_decided and _has_present_snapshot(run, run.application)
    return is_current(run)


def _has_present_snapshot(run: Run, application: Application) -> bool:
    if is_behind(application):
        return False
    try:
        return _has_same_technical_data(run, application_snapshot(application, run.method))
    except ConflictError:
        return False


def stored_site(run: Run) -> Site:
    return stored_assessment(run).site


def stored_assessment(run: Run) -> Assessment:
    return _cached(
        ("assessment", run.fingerprint, run.method, str(run.options)),
        lambda: Assessment(parse_site(unpack(run.snapshot)), run.method, run.options),
    )


def stored_result(run: Run) -> Result:
    """Shared between requests: read it, and never change it."""
    if run.state != Run.State.DONE:
        raise ConflictError(_("This assessment has no result yet."))
    stored = Run.objects.filter(pk=run.pk).values_list("result", flat=True)
    return _cached(("result", run.pk, run.finished), lambda: unpack(stored.get() or b""))


def present_result(run: Run, check: Callable[[], object]) -> Result:
    """As the present engine has it. This may take long: for workers, whose `check` may raise."""
    if run.engine == ENGINE_VERSION:
        return stored_result(run)

    def progress(_done: int, _total: int) -> None:
        check()

    return stored_assessment(run).run(progress, threads=1)


def _cached(key: tuple[object, ...], load: Callable[[], Any]) -> Any:
    with _cache_lock:
        if key in _cache:
            _cache.move_to_end(key)
            return _cache[key]
    value = load()
    with _cache_lock:
        _cache[key] = value
        if len(_cache) > _MOST_CACHED:
            _cache.popitem(last=False)
    return value
