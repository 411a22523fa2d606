"""Who may do what. Pages, the API and the actions themselves all ask here."""

from collections.abc import Callable
from enum import Enum
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.accounts.models import Role, User

_LADDER = (Role.VIEWER, Role.PLANNER, Role.REVIEWER, Role.ADMINISTRATOR)


class Action(Enum):
    """The lowest role that may act, and whether an applicant may too.

    What serves applicants must take its records from their model's `visible_to`.
    """

    FOLLOW = Role.VIEWER, True
    READ = Role.VIEWER, False
    APPLY = Role.PLANNER, True
    PLAN = Role.PLANNER, False
    REVIEW = Role.REVIEWER, False
    ADMINISTER = Role.ADMINISTRATOR, False

    def __init__(self, lowest_role: Role, serves_applicants: bool) -> None:
        self.lowest_role, self.serves_applicants = lowest_role, serves_applicants


class SignedInRequest(HttpRequest):
    user: User


def is_applicant(user: object) -> bool:
    return isinstance(user, User) and user.is_applicant


def may(user: object, action: Action) -> bool:
    if not isinstance(user, User) or not user.is_active:
        return False
    if user.is_applicant:
        return action.serves_applicants and user.organisation_id is not None
    return _LADDER.index(Role(user.role)) >= _LADDER.index(action.lowest_role)


def require(user: object, action: Action) -> None:
    if may(user, action):
        return
    if is_applicant(user):
        raise PermissionDenied(_("This is not open to applicants."))
    raise PermissionDenied(
        _("This needs the role “%(role)s” or a higher one.") % {"role": action.lowest_role.label}
    )


def action_on_work_of(user: User, author_id: int | None) -> Action:
    """A planner or an applicant may act on their own work; acting on another's takes a reviewer."""
    return Action.APPLY if user.pk == author_id else Action.REVIEW


def needs(action: Action) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Guard a page."""

    def decorate(view: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(view)
        def guarded(request: HttpRequest, *arguments: Any, **named: Any) -> Any:
            require(request.user, action)
            return view(request, *arguments, **named)

        guarded.needed_action = action  # type: ignore[attr-defined]
        return guarded

    return decorate


def allowed_actions(request: HttpRequest) -> dict[str, dict[str, bool]]:
    """Lets a template write `{% if may.plan %}`."""
    user = getattr(request, "user", None)
    return {"may": {action.name.lower(): may(user, action) for action in Action}}
