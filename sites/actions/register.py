"""Importing and deleting whole sites."""

from django.utils.translation import gettext as _

from compute.sitefile.document import SiteDocument
from compute.sitefile.reading import unfinished_document
from core.accounts.models import User
from core.records.actions import delete_record, delete_records
from core.records.log import writing
from sites.actions.storing import store_site
from sites.exporting.site_file import export_site
from sites.importing.merging import keep_real_values
from sites.models import Assignment, Isolation, Site


def import_site_file(user: User, given: object) -> Site:
    """From bytes or parsed data: a new site, or the registered one that it speaks of, updated."""
    document = unfinished_document(given)
    with writing():
        if known := registered_as(document):
            document = keep_real_values(export_site(known), document)
        return store_site(user, document, known)


def registered_as(document: SiteDocument) -> Site | None:
    """The site with the file's outside id; without one, that of the same name and coordinates."""
    if external_id := document.get("external_id"):
        return Site.objects.filter(external_id=external_id).first()
    location = document.get("location") or {}
    point = {key: location.get(key) for key in ("latitude_deg", "longitude_deg")}
    if None in point.values():
        return None
    return Site.objects.filter(name=document.get("name") or _("Unnamed site"), **point).first()


def delete_site(user: User, site: Site, with_assignments: bool = False) -> None:
    with writing():
        if with_assignments:
            delete_records(user, list(Assignment.with_past.filter(site=site)))
        delete_records(user, list(Isolation.objects.filter(site=site)))
        delete_record(user, site)
