"""Deleting old runs, deliveries and feed entries. docs/deployment.md states the rule."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.db.models import CharField, Exists, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from assessments.models import Conclusion, Run, ToolRun
from core.records import history
from core.records.log import writing
from core.records.models import Change
from core.webhooks.models import Delivery

# Each batch is one short write, so that the instance can stay in use.
_BATCH = 500


def old_runs(before: datetime) -> QuerySet[Run]:
    """A conclusion on an application also rests on its runs by the other methods."""
    later = Run.objects.filter(method=OuterRef("method"), pk__gt=OuterRef("pk"))
    later_of_site = later.filter(site=OuterRef("site"), application=None, state=Run.State.DONE)
    is_replaced = (
        Q(site=None, application=None)
        | Exists(later.filter(application=OuterRef("application")))
        | Q(Exists(later_of_site), application=None)
        | Q(~Q(state=Run.State.DONE), application=None)
    )
    concluded = Conclusion.objects.filter(
        Q(run=OuterRef("pk")) | Q(run__application=OuterRef("application"))
    )
    tools_in_use = ToolRun.objects.filter(run=OuterRef("pk")).exclude(finished__lt=before)
    return Run.objects.filter(
        is_replaced, ~Exists(concluded), ~Exists(tools_in_use), finished__lt=before
    )


def old_tool_runs(before: datetime) -> QuerySet[ToolRun]:
    """Those of an assessment go only with it."""
    return ToolRun.objects.filter(Q(run=None) | Q(run__in=old_runs(before)), finished__lt=before)


def old_deliveries(before: datetime) -> QuerySet[Delivery]:
    return Delivery.objects.filter(created__lt=before).exclude(state=Delivery.State.PENDING)


def old_changes(before: datetime) -> QuerySet[Change]:
    concluded_scopes = Conclusion.objects.exclude(run__application=None).values(
        scope=Concat(Value("application:"), Cast("run__application_id", CharField()))
    )
    of_conclusions = Q(record_type__in=("conclusion", "issuer")) | Q(scope__in=concluded_scopes)
    return history.changes_before(before).exclude(of_conclusions)


RULES: dict[str, Callable[[datetime], QuerySet[Any]]] = {
    "runs of planning tools": old_tool_runs,
    "assessments": old_runs,
    "webhook deliveries": old_deliveries,
    "feed entries": old_changes,
}


def prune(before: datetime, dry_run: bool) -> dict[str, int]:
    """How many of each kind went, or would go."""
    return {
        name: rule(before).count() if dry_run else _delete(rule(before))
        for name, rule in RULES.items()
    }


def _delete(old: QuerySet[Any]) -> int:
    deleted, ids = 0, list(old.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), _BATCH):
        with writing():
            # The rule is asked again, since a conclusion may have been ordered meanwhile.
            batch = old.filter(pk__in=ids[start : start + _BATCH])
            if old.model is Change:
                history.note_pruning(batch)
            deleted += batch.delete()[1].get(old.model._meta.label, 0)
    return deleted
