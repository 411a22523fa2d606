"""Putting a site into the archive, and taking it out."""

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from core.accounts.permissions import Action, SignedInRequest, needs
from core.records.actions import save_record
from core.web.pages import bound, form_page, visible
from sites.models import Site


class ArchiveForm(forms.Form):
    """Says which way to go, so that sending it twice does not undo it."""

    is_archived = forms.BooleanField(widget=forms.HiddenInput, required=False)


@needs(Action.PLAN)
def archive_site(request: SignedInRequest, pk: int) -> HttpResponse:
    site = visible(request, Site, pk)
    form = bound(ArchiveForm, request, initial={"is_archived": not site.is_archived})

    def act() -> Site:
        site.is_archived = form.cleaned_data["is_archived"]
        return save_record(request.user, site)

    title = _("Take it out of the archive") if site.is_archived else _("Archive the site")
    warnings = [] if site.is_archived else _consequences(site)
    return form_page(
        request,
        form,
        act,
        title=title,
        button=title,
        parent=site,
        warnings=warnings,
        touching=None if site.is_archived else site,
    )


def _consequences(site: Site) -> list[str]:
    lines = [_("It leaves the list of sites, and takes no applications. Its history stays.")]
    if count := site.assignment_set.count():
        still_counted = _(
            "Its assignments (%(count)s) still count in its neighbours' assessments. "
            "End those that are off the air."
        )
        lines.append(still_counted % {"count": count})
    return lines
