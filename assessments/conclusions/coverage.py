"""Which radios a positive conclusion covers: its application's, or else all those of its site."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any

from django.db import connection
from django.db.models import F
from django.utils.translation import gettext as _

from assessments.conclusions.facts import PresentFacts, contradicted, facts_of_entries
from assessments.models import Application, Conclusion, Coverage, Outcome, Run
from assessments.snapshots import is_current
from compute.sitefile.document import LIST_OF_KIND, RecordEntry
from core.accounts.models import User
from core.records.log import change_entry, writing
from core.records.models import Change
from sites.exporting.neighbours import without_site_name
from sites.models import Assignment, Site


def cover(conclusion: Conclusion) -> None:
    """Inside the transaction that issues it."""
    run = conclusion.run
    if conclusion.outcome == Outcome.NEGATIVE or run.site_id is None:
        return
    rows = _saved(_approved_rows(run) if run.is_approved else _present_rows(run), conclusion)
    _name_in_assignments(conclusion.author, conclusion, rows)
    if run.application:
        _follow_up(conclusion, rows)


def release_for_approval(application: Application) -> list[Conclusion]:
    """Its conclusions in force, which the approval's own edits must not overtake."""
    holding = Coverage.holding().filter(conclusion__run__application=application)
    conclusions = list(Conclusion.objects.filter(pk__in=holding.values("conclusion")))
    holding.delete()
    return conclusions


def record_approval(user: User, run: Run, conclusions: Iterable[Conclusion]) -> None:
    """Once the application of this run is in the register. `conclusions` were issued before."""
    rows = _present_rows(run, is_registered=True)
    _saved(rows, application=run.application)
    for conclusion in sorted(conclusions, key=lambda each: each.pk):
        _name_in_assignments(user, conclusion, _saved(rows, conclusion))
        _follow_up(conclusion, rows)


def obstacles_to_positive(run: Run) -> list[str]:
    """What in today's register contradicts a positive conclusion from a run that is in date."""
    if run.site_id and Site.objects.filter(pk=run.site_id, is_archived=True).exists():
        return [_("The site was archived.")]
    found = contradicted(_approved_rows(run)) if run.is_approved else []
    return [f"{row.name}: {cause.label}" for row, cause in found]


def cover_earlier_conclusions(**_signal: Any) -> None:
    """After each migration. Those of releases that kept no coverage follow from now on."""
    if Coverage._meta.db_table not in connection.introspection.table_names():
        return
    earlier = Conclusion.objects.filter(
        state=Conclusion.State.ISSUED, run__site__isnull=False, coverage=None
    )
    for conclusion in earlier.exclude(outcome=Outcome.NEGATIVE).order_by("id"):
        with writing():
            rows = _saved(_present_rows(conclusion.run), conclusion)
            Assignment.objects.filter(pk__in=_to_name(conclusion, rows)).update(
                conclusion=conclusion
            )


def _subjects(run: Run) -> list[tuple[str, RecordEntry]]:
    """The kinds and the snapshot's entries of the radios in question."""
    document = run.site_file
    radios = [(kind, entry) for kind, key in LIST_OF_KIND.items() for entry in document[key]]
    if run.application_id:
        return [(kind, entry) for kind, entry in radios if entry.get("status") == "planned"]
    return radios


def _present_rows(run: Run, is_registered: bool = False) -> list[Coverage]:
    """Unsaved, with the facts that the register holds now.

    In the conclusion of an earlier release, a radio that was renamed is known by its frequency.
    """
    subjects = _subjects(run)
    assignments = list(Assignment.objects.filter(site=run.site_id))
    by_name = {(radio.kind, radio.name): radio for radio in assignments}
    document = run.site_file
    listed = {(kind, entry["id"]) for kind, key in LIST_OF_KIND.items() for entry in document[key]}
    renamed = {(r.kind, r.frequency_mhz): r for r in assignments if (r.kind, r.name) not in listed}
    proposals = {}
    if run.application and not (is_registered or run.is_approved):
        proposals = {(each.kind, each.name): each for each in run.application.proposals.all()}
    rows = []
    for kind, entry in subjects:
        row = Coverage(site_id=run.site_id, kind=kind, name=entry["id"])
        row.proposal = proposals.get((kind, row.name))
        row.assignment = by_name.get((kind, row.name))
        is_a_neighbours = without_site_name(row.name) != row.name
        if row.radio is None and not is_a_neighbours:
            row.assignment = renamed.pop((kind, entry["frequency_mhz"]), None)
        # A site's snapshot also holds what stands nearby, and what others have reserved.
        if row.radio or run.application_id:
            rows.append(row)
    present = PresentFacts([row.radio for row in rows if row.radio])
    for row in rows:
        row.facts = present.of(row.radio) if row.radio else None
    return rows


def _approved_rows(run: Run) -> list[Coverage]:
    """As they were approved. Of an earlier release's approval, only the snapshot can tell."""
    if rows := list(Coverage.objects.filter(application=run.application_id)):
        return rows
    rows = _present_rows(run)
    if rows and not is_current(run):
        document = run.site_file
        antennas = {entry["id"]: entry for entry in document["antennas"]}
        for row, (_kind, entry) in zip(rows, _subjects(run), strict=True):
            row.facts = facts_of_entries(entry, antennas[entry["antenna"]], document)
    return rows


def _saved(
    patterns: Sequence[Coverage],
    conclusion: Conclusion | None = None,
    application: Application | None = None,
) -> list[Coverage]:
    rows = [copy(pattern) for pattern in patterns]
    for row in rows:
        row.pk, row.conclusion, row.application = None, conclusion, application
    return Coverage.objects.bulk_create(rows, 500)


def _to_name(conclusion: Conclusion, rows: Sequence[Coverage]) -> list[int]:
    """The assignments whose conclusion this is. One on a site leaves an application's in place."""
    covered = Assignment.objects.filter(pk__in=[row.assignment_id for row in rows])
    if conclusion.run.application_id is None:
        of_applications = Coverage.holding().filter(
            site=conclusion.run.site_id,
            conclusion__run__application__isnull=False,
            assignment__conclusion=F("conclusion"),
        )
        covered = covered.exclude(pk__in=of_applications.values("assignment"))
    elif not Application.objects.filter(runs=conclusion.run_id, state="approved").exists():
        return []
    return list(covered.values_list("pk", flat=True))


def _name_in_assignments(user: User, conclusion: Conclusion, rows: Sequence[Coverage]) -> None:
    named = Assignment.objects.filter(pk__in=_to_name(conclusion, rows))
    entries = []
    for radio in named:
        before = radio.logged_values()
        radio.conclusion = conclusion
        entries.append(change_entry(user, radio, before, radio.logged_values()))
    named.update(conclusion=conclusion, revision=F("revision") + 1)
    Change.objects.bulk_create(entries, 500)


def _follow_up(conclusion: Conclusion, rows: Sequence[Coverage]) -> None:
    """The same applicant's conclusions that a change has overtaken now point to this one."""
    Conclusion.objects.filter(
        coverage__assignment__in=[row.assignment_id for row in rows if row.assignment_id],
        state=Conclusion.State.SUPERSEDED,
        superseded_by=None,
        run__organisation=conclusion.run.organisation_id,
    ).exclude(pk__in=[conclusion.supersedes_id] if conclusion.supersedes_id else []).update(
        superseded_by=conclusion
    )
