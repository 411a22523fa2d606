"""`emcsite token`."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from emcsite.cli.errors import CommandError
from emcsite.cli.instance import open_database

if TYPE_CHECKING:
    from core.accounts.models import User


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")
    parser.add_argument(
        "--role",
        choices=["viewer", "planner", "reviewer", "administrator", "applicant"],
        help="create the user with this role, if there is none of that name",
    )
    parser.add_argument(
        "--organisation",
        metavar="NAME",
        help="the new user's organisation, which is created if it is new; an applicant needs one",
    )
    parser.add_argument("--days", type=int, default=365, metavar="N", help="default: 365")
    parser.add_argument("--read-only", action="store_true")


def run(arguments: Namespace) -> int:
    open_database()
    from core.accounts.models import User
    from core.accounts.tokens import MOST_DAYS, create_token
    from core.organisations.models import Organisation
    from core.records.log import writing

    if not 1 <= arguments.days <= MOST_DAYS:
        raise CommandError(f"--days must be from 1 to {MOST_DAYS}")
    with writing():
        user = User.objects.filter(username=arguments.user).first() or _new_user(arguments)
        if arguments.organisation is not None and (
            user.organisation is None
            or user.organisation != Organisation.named(arguments.organisation)
        ):
            raise CommandError(
                f"{user.username} exists in {user.organisation or 'no organisation'}"
            )
        if not user.is_active:
            raise CommandError(f"{user.username} is switched off")
        if arguments.role not in (None, user.role):
            raise CommandError(f"{user.username} exists with the role {user.role}")
        _token, secret = create_token(user, "command line", arguments.days, arguments.read_only)
    print(secret)
    return 0


def _new_user(arguments: Namespace) -> "User":
    from django.core.exceptions import ValidationError

    from core.accounts.actions import store_user
    from core.accounts.models import User
    from core.organisations.actions import found_or_made

    if not arguments.role:
        raise CommandError(f"there is no user {arguments.user!r}; give --role to create one")
    user = User(username=arguments.user, role=arguments.role)
    if user.is_applicant and arguments.organisation is None:
        raise CommandError("an applicant needs --organisation")
    user.set_unusable_password()
    try:
        if arguments.organisation is not None:
            user.organisation = found_or_made(arguments.organisation)
        user.full_clean()
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from None
    return store_user(None, user)
