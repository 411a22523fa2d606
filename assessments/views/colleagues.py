"""Commenting on an application, and handing applications over."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assessments.actions import colleagues
from assessments.actions.colleagues import add_comment
from assessments.forms.colleagues import CommentForm, HandoverForm, successors_of
from assessments.models import Application
from core.accounts.models import NAME_COLUMNS, User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.menus import menu_options
from core.web.pages import bound, form_page, matching, visible


@needs(Action.APPLY)
def comment(request: SignedInRequest, pk: int) -> HttpResponse:
    application, form = visible(request, Application, pk), bound(CommentForm, request)
    return form_page(
        request,
        form,
        lambda: add_comment(request.user, application, form.cleaned_data["text"]),
        title=_("Comment"),
        parent=application,
        button=_("Add the comment"),
    )


@needs(Action.ADMINISTER)
def hand_over(request: SignedInRequest, pk: int) -> HttpResponse:
    leaver = get_object_or_404(User, pk=pk)
    if "menu" in request.GET:
        words = matching(request.GET.get("q", ""), *NAME_COLUMNS)
        return menu_options(request, successors_of(leaver).filter(words))
    form = bound(HandoverForm, request, leaver=leaver)

    def act() -> str:
        successor = form.cleaned_data["successor"]
        count = colleagues.hand_over(request.user, leaver, successor)
        message = _("Applications handed to %(user)s: %(count)s.")
        messages.success(request, message % {"user": successor, "count": count})
        return "users"

    waiting = _("Drafts and other undecided applications that will change hands: %(count)s.")
    return form_page(
        request,
        form,
        act,
        title=_("Hand over the applications of %(user)s") % {"user": leaver},
        warnings=[waiting % {"count": colleagues.open_applications(leaver).count()}],
        button=_("Hand over"),
    )
