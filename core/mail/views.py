from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.mail import actions
from core.web.pages import page_of, whole_number


@needs(Action.ADMINISTER)
def unsent_mail(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        if "discard" in request.POST:
            actions.discard(request.user, whole_number(request.POST["discard"]) or 0)
        else:
            actions.try_again_now(request.user)
            messages.success(request, _("The letters are being tried again. Reload in a moment."))
        return redirect("unsent-mail")
    page = page_of(request, actions.unsent_letters())
    readers = User.objects.in_bulk([letter.facts.get("reader_id", 0) for letter in page])
    addresses = {pk: reader.email for pk, reader in readers.items()}
    rows = [
        (letter, letter.facts.get("address") or addresses.get(letter.facts.get("reader_id")))
        for letter in page
    ]
    context = {"page": page, "rows": rows, "sends_mail": settings.SENDS_MAIL}
    return render(request, "mail/unsent.html", context)
