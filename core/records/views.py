"""The change log's page, and the page that confirms a deletion."""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django import forms
from django.apps import apps
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.records.actions import delete_record
from core.records.log import changes_for
from core.records.models import Change, RegisterRecord
from core.web.pages import bound, form_page, matching, page_of
from core.web.writing import figure_text


class Difference(NamedTuple):
    field: str
    before: str
    after: str


class HistoryRow(NamedTuple):
    change: Change
    action: str
    kind: str
    differences: list[Difference]


@needs(Action.FOLLOW)
def change_log(request: SignedInRequest) -> HttpResponse:
    changes = changes_for(request.user).filter(matching(request.GET.get("q", ""), "label"))
    if scope := request.GET.get("scope"):
        changes = changes.filter(_history(scope))
    page = page_of(request, changes)
    models = {str(model._meta.model_name): model._meta for model in apps.get_models()}
    moved = _moves(list(page), models)
    rows = [_row(change, models[change.record_type], change.pk in moved) for change in page]
    return render(request, "records/changes.html", {"page": page, "rows": rows})


def deletion_page(
    request: SignedInRequest,
    record: Any,
    afterwards: Any,
    delete: Callable[..., None] = delete_record,
    form_class: type[forms.Form] = forms.Form,
    warnings: Sequence[str] = (),
) -> HttpResponse:
    form = bound(form_class, request)

    def act() -> Any:
        delete(request.user, record, **form.cleaned_data)
        return afterwards

    title = _("Delete “%(record)s”?") % {"record": record}
    return form_page(
        request,
        form,
        act,
        title=title,
        button=_("Delete"),
        danger=True,
        warnings=warnings,
        touching=record,
        parent=record if hasattr(record, "get_absolute_url") else None,
    )


def _history(scope: str) -> Q:
    name = scope.partition(":")[0]
    for model in apps.get_models():
        if model._meta.model_name == name and issubclass(model, RegisterRecord):
            return model.history_of(scope)
    return Q(scope=scope)


def _moves(changes: list[Change], models: dict[str, Any]) -> set[int]:
    """The ids of those deletions that only moved a record: into the register, or its history.

    The feed tells such a move as a deletion, and then a creation under the same id.
    """
    deletions = [change for change in changes if change.after is None]
    created = Change.objects.filter(
        action=Change.Kind.CREATED, record_id__in={change.record_id for change in deletions}
    )
    found = created.order_by("id").values_list("record_type", "record_id", "id")
    last_created = {(models[name].concrete_model, record_id): pk for name, record_id, pk in found}
    return {
        change.pk
        for change in deletions
        for record in [(models[change.record_type].concrete_model, change.record_id)]
        if last_created.get(record, 0) > change.pk
    }


def _row(change: Change, meta: Any, is_move: bool) -> HistoryRow:
    before, after, action = change.before or {}, change.after or {}, change.get_action_display()
    if is_move and "application" in before:
        values = {name: value for name, value in before.items() if name != "application"}
        before, after, action = {}, values, _("Entered in the register")
    elif is_move:
        before, action = {}, _("Moved to the history")
    return HistoryRow(change, action, meta.verbose_name, _differences(before, after, meta))


def _differences(before: dict[str, Any], after: dict[str, Any], meta: Any) -> list[Difference]:
    fields = {field.name: field for field in meta.concrete_fields}
    return [
        Difference(
            fields[name].verbose_name if name in fields else name,
            *(_shown(fields.get(name), side.get(name)) for side in (before, after)),
        )
        for name in {**before, **after}
        if before.get(name) != after.get(name)
    ]


def _shown(field: Any, value: Any) -> str:
    if value is None:
        return "–"
    if field and field.related_model is User:
        return str(User.objects.filter(pk=value).first() or value)
    if field and field.choices:
        return str(dict(field.choices).get(value, value))
    if field and isinstance(value, list | dict) and issubclass(field.model, RegisterRecord):
        return field.model.structure_text(field, value)
    if isinstance(value, float):
        return figure_text(str(value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
