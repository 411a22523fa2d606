from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.accounts.models import User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.organisations import actions
from core.organisations.models import Organisation
from core.records.forms import RecordForm
from core.records.views import deletion_page
from core.web.menus import menu_options
from core.web.pages import bound, form_page, matching, page_of, visible


class OrganisationForm(RecordForm):
    sections = [("", ["name", "external_id"])]

    class Meta:
        model = Organisation
        fields = ["name", "external_id"]


@needs(Action.ADMINISTER)
def organisation_list(request: SignedInRequest) -> HttpResponse:
    found = Organisation.objects.filter(matching(request.GET.get("q", ""), "name", "external_id"))
    return render(request, "organisations/organisations.html", {"page": page_of(request, found)})


@needs(Action.READ)
def organisation_menu(request: SignedInRequest) -> HttpResponse:
    words = matching(request.GET.get("q", ""), "name", "external_id")
    return menu_options(request, Organisation.objects.filter(words))


@needs(Action.ADMINISTER)
def organisation_page(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = visible(request, Organisation, pk)
    members = page_of(request, User.objects.filter(organisation=organisation))
    context = {"organisation": organisation, "page": members}
    return render(request, "organisations/organisation.html", context)


@needs(Action.ADMINISTER)
def edit_organisation(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    organisation = visible(request, Organisation, pk) if pk else Organisation()
    form = bound(OrganisationForm, request, instance=organisation)
    return form_page(
        request,
        form,
        lambda: actions.save_organisation(request.user, form.record()),
        title=str(organisation) if pk else _("New organisation"),
    )


@needs(Action.ADMINISTER)
def delete_organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = visible(request, Organisation, pk)
    return deletion_page(request, organisation, "organisations", actions.delete_organisation)
