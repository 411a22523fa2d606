"""Keeping an outside registry in step: many records at once, by its own ids."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from core.api.errors import detail_of
from core.api.fields import Strict
from core.api.schema import Schema
from core.api.views import Records
from core.records.actions import BatchError, save_records
from core.records.log import writing

MOST_IN_A_BATCH = 20_000


class BulkQuery(Strict):
    dry_run = serializers.BooleanField(default=False)


class BulkRow(serializers.Serializer):
    external_id = serializers.CharField()
    id = serializers.IntegerField(allow_null=True, help_text="Null for a new record in a dry run.")
    outcome = serializers.ChoiceField(["created", "updated", "unchanged"])


class BulkAnswer(serializers.Serializer):
    dry_run = serializers.BooleanField()
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    records = BulkRow(many=True)


class _Batch(Schema):
    view: Any

    def get_request_serializer(self) -> Any:
        return self.view.serializer_class(many=True)


class RegisterRecords(Records):
    """Records that an outside registry keeps in step by its own ids."""

    save_all: Any = staticmethod(save_records)

    @extend_schema(responses=BulkAnswer, parameters=[OpenApiParameter("dry_run", bool)])
    @action(["post"], detail=False, pagination_class=None, filter_backends=[], schema=_Batch())
    def bulk(self, request: Any) -> Response:
        """Create or update by `external_id`, all or none. Keys left out keep their values."""
        dry_run = self.checked(BulkQuery, request.query_params)["dry_run"]
        rows = request.data
        if not isinstance(rows, list) or len(rows) > MOST_IN_A_BATCH:
            message = _("Give a list of at most %(limit)s records.")
            raise serializers.ValidationError(message % {"limit": MOST_IN_A_BATCH})
        with writing():
            records, errors = self._records_of(rows)
            is_new = [record.pk is None for record in records.values()]
            try:
                changed = {id(r) for r in self.save_all(request.user, list(records.values()))}
            except BatchError as error:
                positions = list(records)
                errors |= {positions[at]: detail_of(e) for at, e in error.by_position.items()}
            if errors:
                raise serializers.ValidationError(dict(sorted(errors.items())))
            transaction.set_rollback(dry_run)
        listed = []
        for record, new in zip(records.values(), is_new, strict=True):
            outcome = "created" if new else "updated" if id(record) in changed else "unchanged"
            pk = None if new and dry_run else record.pk
            listed.append({"external_id": record.external_id, "id": pk, "outcome": outcome})
        outcomes = [row["outcome"] for row in listed]
        counts = {name: outcomes.count(name) for name in ("created", "updated", "unchanged")}
        return Response({"dry_run": dry_run, **counts, "records": listed})

    def _records_of(self, rows: list[Any]) -> tuple[dict[int, Any], dict[Any, Any]]:
        """The records that the rows describe, and the errors of the others, both by position."""
        context, names = self.get_serializer_context(), [_external_id(row) for row in rows]
        model = self.get_queryset().model
        stored: dict[str, Any] = {}
        for start in range(0, len(names), 900):
            found = self.get_queryset().filter(external_id__in=names[start : start + 900])
            stored |= {record.external_id: record for record in found.exclude(external_id="")}
        serializer_class: Any = self.serializer_class
        readers = [
            serializer_class(context=context, partial=is_known) for is_known in (False, True)
        ]
        records, errors, seen = {}, {}, set()
        for position, (row, name) in enumerate(zip(rows, names, strict=True)):
            try:
                if not name or name in seen:
                    message = _("Each record needs an external_id of its own.")
                    raise serializers.ValidationError({"external_id": message})
                seen.add(name)
                values = readers[name in stored].run_validation(row)
                records[position] = stored.get(name) or model()
                records[position].take(values)
            except serializers.ValidationError as error:
                errors[position] = error.detail
        return records, errors


def _external_id(row: Any) -> str:
    name = row.get("external_id") if isinstance(row, dict) else None
    return name.strip() if isinstance(name, str) and name.isprintable() else ""
