from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.forms import ChosenPasswordForm
from core.accounts.models import User
from core.accounts.passwords import links
from core.accounts.permissions import Action, SignedInRequest, needs
from core.accounts.rate_limits import RateLimit, client_address
from core.errors import RateLimitError
from core.web.pages import base_url, bound, form_page

RESETS_FROM_AN_ADDRESS = RateLimit("reset from", most_requests=10, window_s=3_600)
RESETS_FOR_A_MAILBOX = RateLimit("reset for", most_requests=3, window_s=3_600)


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    if not settings.SENDS_MAIL:
        return render(request, "accounts/forgotten.html")
    form = bound(PasswordResetForm, request)
    form.fields["email"].label = _("Email")

    def ask() -> str:
        address = form.cleaned_data["email"]
        RESETS_FROM_AN_ADDRESS.admit(client_address(request))
        # In silence, or a stranger would learn that others have asked for this address.
        with suppress(RateLimitError):
            RESETS_FOR_A_MAILBOX.admit(address.casefold())
            links.ask_for_reset(address)
        messages.success(request, _("If an account has this address, a link is on its way to it."))
        return "sign-in"

    return form_page(request, form, ask, "accounts/forgotten.html")


class ChoosePassword(PasswordResetConfirmView):
    form_class = ChosenPasswordForm
    token_generator = links.LINK_TOKENS
    template_name = "accounts/choose_password.html"

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        link_token = self.request.session.pop(INTERNAL_RESET_SESSION_TOKEN)
        links.choose_password(form.user, form.cleaned_data["new_password1"], link_token)
        messages.success(self.request, _("Your password is saved. Sign in with it."))
        return redirect("sign-in")


@needs(Action.ADMINISTER)
@require_POST
def invite(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    return invitation_page(request, user, links.invite(request.user, user))


def invitation_page(request: HttpRequest, user: User, invitation: links.Invitation) -> HttpResponse:
    link = base_url(request) + invitation.path
    context = {"account": user, "link": link, "is_mailed": invitation.is_mailed}
    response = render(request, "accounts/invitation.html", context)
    add_never_cache_headers(response)
    return response
