"""Making and mailing the links. None signs anyone in, so none passes the second factor."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from core.accounts import actions
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.mail.letters import Facts, LetterKind, Wording
from core.records.log import log_change, writing


class _LinkTokens(PasswordResetTokenGenerator):
    """Django's tokens, which also end when their user is switched off."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        signed = super()._make_hash_value(user, timestamp)
        return f"{signed} {user.access_version}" if user.access_version else signed


LINK_TOKENS = _LinkTokens()


class Invitation(NamedTuple):
    path: str
    is_mailed: bool


def invite(administrator: User, user: User) -> Invitation:
    """For a user without a password. Their earlier invitations end."""
    require(administrator, Action.ADMINISTER)
    with writing():
        user.refresh_from_db()
        if user.has_usable_password() or not user.is_active:
            raise ConflictError(_("Only an active user without a password can be invited."))
        # A link is signed together with this value, which is random.
        user.set_unusable_password()
        user.save(update_fields=["password"])
        log_change(administrator, user, {}, {"password": "invited"}, administrators_only=True)
        return Invitation(_path_for(user), _INVITATION.post_to(user))


def ask_for_reset(address: str) -> None:
    """The worker looks the address up, so a request takes the same time whoever has it."""
    with writing():
        _RESET.post(address=address)


def choose_password(user: User, password: str, link_token: str) -> None:
    with writing():
        user.refresh_from_db()
        if not LINK_TOKENS.check_token(user, link_token):
            raise ConflictError(_("This link has been used, or has expired."))
        is_reset = user.has_usable_password()
        user.set_password(password)
        actions.store_user(user, user)
        if is_reset:
            actions.end_tokens(user, user)


def _path_for(user: User) -> str:
    key = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-choose", args=[key, LINK_TOKENS.make_token(user)])


def _word_invitation(reader: User, _facts: Facts) -> Wording | None:
    if reader.has_usable_password():
        return None
    paragraphs = [
        _("An account named “%(name)s” awaits you in EMCSite.") % {"name": reader.username},
        _("Choose your password by this link. It works once, within three days."),
    ]
    return Wording(_("Invitation"), paragraphs, _path_for(reader))


def _word_reset(reader: User, _facts: Facts) -> Wording:
    asked = _(
        "Somebody asked for a new password for the account “%(name)s”. "
        "If it was not you, do nothing, and your password stays."
    )
    paragraphs = [
        asked % {"name": reader.username},
        _("Choose your password by this link. It works once, within three days."),
    ]
    return Wording(_("New password"), paragraphs, _path_for(reader))


def _users_at(facts: Facts) -> Iterable[User]:
    users = PasswordResetForm().get_users(facts["address"])
    return [user for user in users if isinstance(user, User)]


_INVITATION = LetterKind("invitation", _word_invitation)
_RESET = LetterKind("reset", _word_reset, _users_at)
