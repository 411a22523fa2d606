import logging
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django.views.i18n import set_language
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.accounts import actions, tokens
from core.accounts.forms import FirstAdministratorForm, TokenForm, UserForm
from core.accounts.models import NAME_COLUMNS, User
from core.accounts.passwords import links
from core.accounts.passwords.views import invitation_page
from core.accounts.permissions import Action, SignedInRequest, needs
from core.accounts.rate_limits import RateLimit, client_address
from core.accounts.second_factor import devices, sessions
from core.organisations.models import Organisation
from core.records.log import writing
from core.web.pages import bound, form_page, matching, page_of

logger = logging.getLogger(__name__)
TRIES_FOR_A_NAME = RateLimit("sign-in name", most_requests=5, window_s=300)
TRIES_FROM_AN_ADDRESS = RateLimit("sign-in address", most_requests=60, window_s=300)


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get(self, request: HttpRequest, *arguments: Any, **named: Any) -> HttpResponse:
        if actions.needs_first_administrator():
            return redirect("set-up")
        if sessions.half_signed_in(request):
            return self._to_second_step()
        return super().get(request, *arguments, **named)

    def post(self, request: HttpRequest, *arguments: Any, **named: Any) -> HttpResponse:
        address = client_address(request)
        # By name and address together, so that a stranger cannot lock a user out.
        caller = f"{address} {User.normalize_username(request.POST.get('username', '')).strip()}"
        TRIES_FROM_AN_ADDRESS.admit(address)
        TRIES_FOR_A_NAME.admit(caller)
        response = super().post(request, *arguments, **named)
        if response.status_code == 302:
            TRIES_FOR_A_NAME.forget(caller)
        return response

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        # Django would keep this user's earlier session, and so revive a copy of its cookie.
        self.request.session.flush()
        onward = super().form_valid(form)
        actions.remember_language(user, get_language() or user.language)
        has_second_step = devices.authenticator_of(user) or devices.is_required_of(user)
        return self._to_second_step() if has_second_step else onward

    def _to_second_step(self) -> HttpResponse:
        return redirect(f"{reverse('second-step')}?{urlencode({'next': self.get_success_url()})}")


@login_not_required
def choose_language(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language", "")
    if isinstance(request.user, User) and language in dict(settings.LANGUAGES):
        actions.remember_language(request.user, language)
    return set_language(request)


@login_not_required
def set_up(request: HttpRequest) -> HttpResponse:
    if not actions.needs_first_administrator():
        return redirect("sign-in")
    is_proxied = settings.BEHIND_PROXY or "X-Forwarded-For" in request.headers
    is_local = not is_proxied and client_address(request) in ("127.0.0.1", "::1")
    if not is_local:
        logger.warning("The set-up code for the first administrator is %s", actions.setup_code())
    if request.method == "POST":
        TRIES_FROM_AN_ADDRESS.admit(client_address(request))
    form = bound(FirstAdministratorForm, request, is_local=is_local)

    def create() -> str:
        form.instance.language = get_language() or settings.LANGUAGE_CODE
        login(request, actions.create_first_administrator(form.save(commit=False)))
        return "home"

    return form_page(request, form, create, "accounts/set_up.html")


@needs(Action.FOLLOW)
def change_password(request: SignedInRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST or None)
    form.fields["new_password1"].help_text = _("At least 8 characters, and not a common one.")

    def change() -> str:
        actions.store_user(request.user, form.save(commit=False))
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed."))
        return "home"

    return form_page(request, form, change, title=_("Change password"))


@needs(Action.ADMINISTER)
def user_list(request: SignedInRequest) -> HttpResponse:
    authenticator = TOTPDevice.objects.filter(user=OuterRef("pk"))
    words = matching(request.GET.get("q", ""), *NAME_COLUMNS, organisation=Organisation.objects)
    users = User.objects.filter(words).select_related("organisation")
    context = {
        "page": page_of(request, users.annotate(has_second_factor=Exists(authenticator))),
        "all_need_factor": settings.EVERYONE_NEEDS_SECOND_FACTOR,
    }
    return render(request, "accounts/users.html", context)


@needs(Action.ADMINISTER)
def edit_user(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    user = get_object_or_404(User, pk=pk) if pk else User()
    context = {
        "title": str(user) if pk else _("New user"),
        "account": user,
        "may_invite": pk and user.is_active and not user.has_usable_password(),
        "has_second_factor": pk and devices.authenticator_of(user),
    }
    form = bound(UserForm, request, instance=user)

    def save() -> HttpResponse | str:
        with writing():
            actions.save_user(request.user, user)
            if not pk and user.is_active and not user.has_usable_password():
                return invitation_page(request, user, links.invite(request.user, user))
        if user == request.user:
            update_session_auth_hash(request, user)
        return "users"

    return form_page(request, form, save, "accounts/user.html", **context)


@needs(Action.FOLLOW)
@never_cache
def token_list(request: SignedInRequest) -> HttpResponse:
    form, secret = bound(TokenForm, request), None
    if form.is_valid():
        _token, secret = tokens.create_token(request.user, **form.cleaned_data)
        form = TokenForm()
    page = page_of(request, tokens.tokens_for(request.user))
    return render(request, "accounts/tokens.html", {"form": form, "secret": secret, "page": page})


@needs(Action.FOLLOW)
@require_POST
def revoke_token(request: SignedInRequest, pk: int) -> HttpResponse:
    tokens.revoke_token(request.user, get_object_or_404(tokens.tokens_for(request.user), pk=pk))
    return redirect("tokens")
