"""Making, checking and revoking API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from core.accounts.models import Token, User
from core.accounts.permissions import Action, may, require
from core.records.log import log_change, writing
from core.records.write_lock import unless_busy

DEFAULT_DAYS, MOST_DAYS = 365, 3_650
_NOTE_USE_EVERY = timedelta(minutes=5)


def create_token(
    user: User,
    name: str,
    days: int = DEFAULT_DAYS,
    is_read_only: bool = False,
    made_with: Token | None = None,
) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again. None outlives the one that made it."""
    require(user, Action.FOLLOW)
    secret = f"emc_{secrets.token_urlsafe(32)}"
    expires = timezone.now() + timedelta(days=days)
    with writing():
        token = Token.objects.create(
            user=user,
            name=name,
            digest=_digest(secret),
            is_read_only=is_read_only,
            expires=min(expires, made_with.expires) if made_with else expires,
        )
        made = {"name": name, "is_read_only": is_read_only, "expires": token.expires}
        log_change(user, token, None, made, administrators_only=True)
    return token, secret


def tokens_for(user: User) -> QuerySet[Token]:
    """An administrator sees everyone's, to be able to revoke them."""
    every = Token.objects.select_related("user")
    return every if may(user, Action.ADMINISTER) else every.filter(user=user)


def revoke_token(user: User, token: Token) -> None:
    require(user, Action.FOLLOW if token.user_id == user.pk else Action.ADMINISTER)
    with writing():
        if Token.objects.filter(pk=token.pk, revoked=None).update(revoked=(now := timezone.now())):
            log_change(user, token, {}, {"revoked": now}, administrators_only=True)


def token_in_force(secret: str) -> Token | None:
    token = Token.objects.select_related("user").filter(digest=_digest(secret)).first()
    if token is None or not token.is_in_force or not token.user.is_active:
        return None
    if token.last_used is None or timezone.now() - token.last_used > _NOTE_USE_EVERY:
        with unless_busy(), writing():
            Token.objects.filter(pk=token.pk).update(last_used=timezone.now())
    return token


def _digest(secret: str) -> str:
    """A plain hash is enough: the secret has 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
