"""Changing a few figures of an antenna or an assignment, and taking the change back."""

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.records.actions import BatchError, save_records
from core.records.log import writing
from equipment.validation import ColumnValues, site_file_key
from sites.actions.retuning import retuning_remark, save_radio
from sites.models import Antenna, Assignment, Site

Part = Antenna | Assignment


class Replaced(NamedTuple):
    """What a record held in the columns that a change touched, and its revision after it."""

    pk: int
    revision: int
    values: ColumnValues


class Saved(NamedTuple):
    """`remark` tells the user what has followed a new frequency."""

    replaced: list[Replaced]
    remark: str


def set_values(user: User, record: Part, values: ColumnValues) -> Saved:
    """The values count as real data, even where they equal what was assumed."""
    require(user, Action.PLAN)
    with writing():
        _refuse_archived(record)
        originals: dict[int, Any] = {record.pk: copy(record)}
        _take_as_real(record, values)
        if isinstance(record, Antenna):
            changed, remark = _save(user, [record]), ""
        else:
            changed = save_radio(user, record)
            remark = retuning_remark(record, changed)
            originals |= {r.pk: r.copied_from for r in changed if r != record}
        return Saved([_replaced(originals[part.pk], part) for part in changed], remark)


def restore_values(user: User, model: type[Part], replaced: Sequence[Replaced]) -> None:
    """With their marks of assumption. Refused if any of the records has changed since."""
    require(user, Action.PLAN)
    with writing():
        stored = model.objects.in_bulk([earlier.pk for earlier in replaced])
        if len(stored) < len(replaced):
            raise ConflictError(_("It has been deleted meanwhile."))
        for earlier in replaced:
            record = stored[earlier.pk]
            record.revision, record.marks_are_given = earlier.revision, True
            for name, value in earlier.values.items():
                setattr(record, name, value)
        _refuse_archived(stored[replaced[0].pk])
        _save(user, list(stored.values()))


def _take_as_real(record: Part, values: ColumnValues) -> None:
    before = copy(record)
    record.take(values)
    record.unmark_replaced(before)
    real = set(map(site_file_key, values))
    record.assumed = [key for key in record.assumed if key not in real]


def _refuse_archived(record: Part) -> None:
    if Site.objects.filter(pk=record.site_id, is_archived=True).exists():
        raise ConflictError(_("This site is archived. Its values are changed only on their forms."))


def _save(user: User, records: Sequence[Any]) -> list[Any]:
    try:
        return save_records(user, records)
    except BatchError as error:
        # A partner's fault keeps the partner's name in its message.
        raise error.by_position.get(0, error) from None


def _replaced(original: Part, saved: Part) -> Replaced:
    names = {*original.own_values, *saved.own_values, "assumed"}
    differing = (name for name in names if getattr(original, name) != getattr(saved, name))
    return Replaced(saved.pk, saved.revision, {n: getattr(original, n) for n in differing})
