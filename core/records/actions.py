"""Saving and deleting records: validated, logged, and all or none."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import ProtectedError
from django.db.models.deletion import Collector
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.errors import ConflictError, StaleRecordError
from core.organisations.tenant_scope import refuse_unseen_references, require_writer
from core.records.log import change_entry, writing
from core.records.models import Change, RegisterRecord
from core.records.signals import records_changed

RecordT = TypeVar("RecordT", bound=RegisterRecord)
_MOST_USERS_NAMED = 30


class BatchError(ValidationError):
    """Errors of several records, by their positions in the batch."""

    def __init__(
        self, records: Sequence[RegisterRecord], by_position: dict[int, ValidationError]
    ) -> None:
        self.by_position = by_position
        super().__init__(
            [
                f"{records[position]}: {field}: {message}"
                for position, error in by_position.items()
                for field, messages in error.message_dict.items()
                for message in messages
            ]
        )


def save_record(user: User, record: RecordT) -> RecordT:
    """The record's `revision` must still be the stored one, so that no edit is lost."""
    try:
        save_records(user, [record])
    except BatchError as error:
        raise error.by_position[0] from None
    return record


def save_records(user: User, records: Sequence[RecordT]) -> list[RecordT]:
    """Save records of one model. Returns those that were new or really changed."""
    require_writer(user, records)
    if not records:
        return []
    model: Any = type(records[0])
    with writing():
        stored = model._base_manager.in_bulk([record.pk for record in records if record.pk])
        for record in records:
            if record.pk:
                _refuse_stale(record, stored.get(record.pk))
        require_writer(user, stored.values())
        before = {pk: record.logged_values() for pk, record in stored.items()}
        _validate(user, records, stored)
        changed = [r for r in records if r.logged_values() != before.get(r.pk)]
        for record in changed:
            record.revision += 1
        fields = [field.name for field in model._meta.concrete_fields if not field.primary_key]
        model._base_manager.bulk_create(
            changed, 500, update_conflicts=True, unique_fields=["id"], update_fields=fields
        )
        entries = [change_entry(user, r, before.get(r.pk), r.logged_values()) for r in changed]
        Change.objects.bulk_create(entries, 500)
        if edited := [record for record in changed if record.pk in stored]:
            records_changed.send(model, user=user, records=edited)
    return changed


def delete_record(user: User, record: RegisterRecord) -> None:
    """Refused while anything uses the record. Its own parts go with it, each logged."""
    with writing():
        _refuse_stale(record, type(record)._base_manager.filter(pk=record.pk).first())
        delete_records(user, [record])


def delete_records(user: User, records: Sequence[RegisterRecord]) -> None:
    require_writer(user, records)
    if not records:
        return
    with writing():
        for record in records:
            record.before_deletion()
        collector = Collector(using="default")
        users: list[models.Model] = [u for r in records for u in r.named_by() if u not in records]
        try:
            collector.collect(records)
        except ProtectedError as error:
            users += sorted(error.protected_objects, key=lambda user: user.pk)
        if users:
            raise ConflictError(_("It cannot be deleted, since it is in use:"), _names(user, users))
        going = [
            *(record for group in collector.data.values() for record in group),
            *(record for query in collector.fast_deletes for record in query.all()),
        ]
        Change.objects.bulk_create(
            change_entry(user, record, record.logged_values(), None)
            for record in reversed(going)
            if isinstance(record, RegisterRecord)
        )
        collector.delete()
        records_changed.send(type(records[0]), user=user, records=records)


def _refuse_stale(record: RegisterRecord, stored: RegisterRecord | None) -> None:
    if stored is None or stored.revision != record.revision:
        raise StaleRecordError(
            _("Someone changed or deleted “%(record)s” meanwhile. Open it again.")
            % {"record": record}
        )


def _validate(
    user: User, records: Sequence[RegisterRecord], stored: dict[int, RegisterRecord]
) -> None:
    errors: dict[int, ValidationError] = {}
    for position, record in enumerate(records):
        try:
            refuse_unseen_references(user, record, stored.get(record.pk))
            record.clean()
            if record.pk:
                record.check_change(stored[record.pk])
        except ValidationError as error:
            errors[position] = ValidationError(error.update_error_dict({}))
    errors = errors or records[0].batch_errors(records)
    for key in filter(None, (records[0].natural_key, ("external_id",))):
        for position in _repeats(records, key):
            message = _("Another record already has this value.")
            errors.setdefault(position, ValidationError({key[-1]: message}))
    if errors:
        raise BatchError(records, dict(sorted(errors.items())))


def _repeats(records: Sequence[RegisterRecord], key: tuple[str, ...]) -> Iterable[int]:
    """Positions of records whose key another record has, in the batch or in the database."""
    keys = [tuple(getattr(record, field) for field in key) for record in records]
    lasts = sorted({own[-1] for own in keys if own[-1]})
    owners: dict[tuple[Any, ...], Any] = {}
    for start in range(0, len(lasts), 900):
        rows = records[0].holding_keys().filter(**{f"{key[-1]}__in": lasts[start : start + 900]})
        owners |= {tuple(row[1:]): row[0] for row in rows.values_list("pk", *key)}
    for position, (record, own) in enumerate(zip(records, keys, strict=True)):
        identity = record.pk or ("new", position)
        if own[-1] and owners.setdefault(own, identity) != identity:
            yield position


def _names(reader: User, users: list[models.Model]) -> list[str]:
    names = [
        f"{record._meta.verbose_name}: {record}"
        if getattr(record, "private_to_id", None) in (None, reader.pk)
        else _("Another user's draft")
        for record in islice(users, _MOST_USERS_NAMED)
    ]
    if (rest := len(users) - len(names)) > 0:
        names.append(_("and %(count)s more") % {"count": rest})
    return names
