"""Creating and changing users."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models.signals import pre_save
from django.dispatch import receiver
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from core.accounts.models import Role, User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.records.log import log_change, writing
from core.records.write_lock import unless_busy

_LOGGED_FIELDS = (
    "username",
    "first_name",
    "last_name",
    "email",
    "role",
    "organisation_id",
    "is_active",
    "needs_second_factor",
)


def needs_first_administrator() -> bool:
    """True until some administrator can sign in; one made for an API token has no password."""
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    return not administrators.exclude(password__startswith="!").exists()


def setup_code() -> str:
    """Proves that a first visitor from another machine can read the server's log."""
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:12]


def create_first_administrator(user: User) -> User:
    with writing():
        if not needs_first_administrator():
            raise PermissionDenied(_("This instance already has an administrator."))
        user.role = Role.ADMINISTRATOR
        return store_user(user, user)


def save_user(administrator: User, user: User) -> User:
    require(administrator, Action.ADMINISTER)
    with writing():
        had_administrator = not needs_first_administrator()
        stored = User.objects.filter(pk=user.pk)
        if stored.exclude(password=user.password, is_active=user.is_active).exists():
            end_tokens(administrator, user)
        store_user(administrator, user)
        if had_administrator and needs_first_administrator():
            raise ConflictError(_("The last administrator cannot be demoted or switched off."))
    return user


def end_tokens(actor: User | None, user: User) -> None:
    """Inside `writing`. Sessions end by themselves, with the password or the access version."""
    for token in user.tokens.filter(revoked=None):
        token.revoked = timezone.now()
        token.save(update_fields=["revoked"])
        log_change(actor, token, {}, {"revoked": token.revoked}, administrators_only=True)


@receiver(pre_save, sender=User)
def _end_access_when_switched(instance: User, update_fields: Any, **_signal: object) -> None:
    """Switching a user off ends their tokens, sessions and password links, whoever saves it.

    Switching on does the same, for a user who was switched off directly in the database.
    """
    if instance.pk is None or (update_fields is not None and "is_active" not in update_fields):
        return
    with writing():
        rows = User.objects.filter(pk=instance.pk)
        if (stored := rows.first()) is None:
            return
        instance.access_version = stored.access_version
        if stored.is_active != instance.is_active:
            instance.access_version += 1
            rows.update(access_version=instance.access_version)
            end_tokens(None, instance)


def remember_language(user: User, language: str) -> None:
    if language != user.language:
        with unless_busy(), writing():
            User.objects.filter(pk=user.pk).update(language=language)


def store_user(actor: User | None, user: User) -> User:
    """Save and log, for callers that have settled who may."""
    with writing():
        before = User.objects.filter(pk=user.pk).values(*_LOGGED_FIELDS, "password").first()
        user.validate_unique()
        if user.is_applicant and user.organisation_id is None:
            raise ValidationError({"organisation": _("An applicant needs an organisation.")})
        user.save()
        after = {field: getattr(user, field) for field in _LOGGED_FIELDS}
        old = {field: before[field] for field in _LOGGED_FIELDS} if before else None
        if before and before["password"] != user.password:
            after["password"] = "changed"
        log_change(actor, user, old, after, administrators_only=True)
    return user
