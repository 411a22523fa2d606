"""The general rules that keep an applicant to its organisation, beside each `visible_to`."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.accounts.permissions import Action, is_applicant, require


class ClosedToApplicants(MiddlewareMixin):
    """A page that does not say whom it serves refuses applicants."""

    def process_view(self, request: HttpRequest, view: Any, *_arguments: object) -> None:
        is_guarded = hasattr(view, "needed_action") or not getattr(view, "login_required", True)
        if not is_guarded and is_applicant(request.user):
            require(request.user, Action.READ)


def seen_by(user: User, records: "models.QuerySet[Any]") -> "models.QuerySet[Any]":
    """Of a model that has no `visible_to`, an applicant sees nothing."""
    if not user.is_applicant:
        return records
    visible_to = getattr(records.model, "visible_to", None)
    return records.filter(pk__in=visible_to(user).values("pk")) if visible_to else records.none()


def limit_choices(form: forms.BaseForm, user: object) -> None:
    """An applicant's menus offer, and accept, only the records that it sees."""
    if isinstance(user, User) and user.is_applicant:
        for field in form.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = seen_by(user, field.queryset)


def require_writer(user: User, records: Iterable[Any]) -> None:
    """A planner writes the register; an applicant only what is part of its own applications."""
    require(user, Action.APPLY if user.is_applicant else Action.PLAN)
    if user.is_applicant and any(
        r.applying_organisation_id != user.organisation_id for r in records
    ):
        raise PermissionDenied(_("An applicant cannot change the register."))


def refuse_unseen_references(user: User, record: Any, stored: Any) -> None:
    """Else an applicant could read a rival's card through a proposal that names it."""
    for field in record._meta.concrete_fields if user.is_applicant else ():
        target = getattr(record, field.attname) if field.is_relation else None
        if target is None or target == getattr(stored, field.attname, None):
            continue
        named = field.related_model._base_manager.filter(pk=target)
        if field.related_model is not User and not seen_by(user, named).exists():
            raise ValidationError({field.name: _("There is no such record.")})
