"""A site's assumed and missing values, and supplying them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.pages import form_page
from sites.actions import gaps
from sites.forms import imports as import_forms
from sites.models import Site


@needs(Action.READ)
def gap_list(request: SignedInRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    return render(request, "sites/gaps.html", {"parent": site, "groups": gaps.gap_groups(site)})


@needs(Action.PLAN)
def supply(request: SignedInRequest, pk: int, kind: str, column: str) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    group = next((g for g in gaps.gap_groups(site) if g[:2] == (kind, column)), None)
    if group is None:
        return redirect("site-gaps", pk)
    form = import_forms.SupplyForm(request.POST or None, group)

    def act() -> str:
        if card := form.cleaned_data["card"]:
            gaps.supply_card(request.user, form.chosen(), card)
        else:
            gaps.supply_value(request.user, form.chosen(), column, form.cleaned_data["value"])
        return reverse("site-gaps", args=[pk])

    return form_page(request, form, act, title=group.field.verbose_name, parent=site)
