"""Ending an assignment or a station, and the page of one that is past."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.pages import bound, form_page, page_of, visible
from sites.actions.stages import end_assignments, radios_to_end
from sites.forms.stages import EndForm
from sites.models import Assignment, Station


@needs(Action.PLAN)
def end_assignment(request: SignedInRequest, pk: int) -> HttpResponse:
    radio = visible(request, Assignment, pk)
    return _end_page(request, radio, [radio])


@needs(Action.PLAN)
def end_station(request: SignedInRequest, pk: int) -> HttpResponse:
    station = visible(request, Station, pk)
    return _end_page(request, station, radios_to_end(station))


def past_page(request: SignedInRequest, **where: object) -> Any:
    """A page of the lapsed and ended assignments that this user sees, the latest first."""
    past = Assignment.past_visible_to(request.user).filter(**where)
    return page_of(request, past.order_by("-ended_on", "-id"), key="past")


def past_assignment_page(request: SignedInRequest, radio: Assignment) -> HttpResponse:
    """A page of its own, so that no control of a live one shows by mistake."""
    return render(request, "sites/past_assignment.html", {"radio": radio})


def _end_page(
    request: SignedInRequest, record: Assignment | Station, radios: Sequence[Assignment]
) -> HttpResponse:
    form = bound(EndForm, request)

    def act() -> object:
        end_assignments(request.user, radios, form.cleaned_data["reason"])
        messages.success(request, _("“%(record)s” has ended.") % {"record": record})
        return record.site

    consequence = _(
        "This ends %(names)s today, and cannot be undone. What has ended stays as history, and "
        "counts in no assessment."
    )
    warnings = [consequence % {"names": ", ".join(map(str, radios))}]
    if conclusions := dict.fromkeys(str(r.conclusion) for r in radios if r.conclusion):
        warnings.append(_("It touches: %(names)s.") % {"names": ", ".join(conclusions)})
    title = _("End “%(record)s”?") % {"record": record}
    context = {"title": title, "button": _("End it"), "danger": True, "parent": record}
    return form_page(request, form, act, "form.html", warnings=warnings, **context)
