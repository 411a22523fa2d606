"""Making and mailing the links. None signs anyone in, so none passes the second factor."""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from core.accounts import actions
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.errors import ConflictError
from core.mail.letters import Facts, LetterKind, Wording
from core.records.log import log_change, writing


class _LinkTokens:
    """Django's tokens, which also end when their user is switched off."""

    def make_token(self, user: User) -> str:
        return default_token_generator.make_token(self._as_signed(user))

    def check_token(self, user: User, token: str | None) -> bool:
        return default_token_generator.check_token(self._as_signed(user), token)

    def _as_signed(self, user: User) -> User:
        """Django signs the password's hash, so the access version is joined to a copy of that."""
        signed = copy(user)
        if user.access_version:
            signed.password += f" {user.access_version}"
        return signed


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
