"""A draft application, started from a table or a site file."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from assessments.actions.applications import save_application
from assessments.models import Application, Proposal
from compute.messages import some_of
from compute.sitefile.document import (
    LIST_OF_KIND,
    NAMED_LISTS,
    RecordEntry,
    SiteDocument,
    entry_name,
)
from compute.sitefile.radios import LICENCE_KEYS
from compute.sitefile.reading import unfinished_document
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.records.actions import save_records
from core.records.log import writing
from core.tables.records import Remark
from sites.actions.register import registered_as
from sites.actions.storing import adopt_cards, fill_antenna, fill_radio, store_site
from sites.actions.tables import Preview, TableImport
from sites.exporting.site_file import export_site
from sites.models import Antenna, Site

# They say nothing that an assessment of the application would read.
_LABELS = ("assumed", "unknown", "status", "card", "owner", "external_id", *LICENCE_KEYS)


class ApplicationImport(TableImport):
    """The same steps as a site's import, which end in a draft application."""

    def preview(self) -> Preview:
        outcome = super().preview()
        if not outcome["document"]:
            return outcome
        try:
            names = some_of(_applied_for(unfinished_document(outcome["document"]), outcome["into"]))
        except ValidationError as error:
            remark = Remark(file="", sheet="", row=None, column="", text=error.messages[0])
            outcome["errors"], outcome["is_ready"] = [*outcome["errors"], remark], False
            return outcome
        outcome["consequence"] = (
            _("This starts a draft application for %(names)s. The site changes only on approval.")
            if outcome["into"]
            else _("This registers a new site, and starts a draft application for %(names)s.")
        ) % {"names": names}
        return outcome

    def store(self, user: User) -> Preview:
        """`into` of the answer is the application."""
        with writing():
            outcome: Any = self.preview()
            if outcome["is_ready"] and outcome["document"]:
                outcome["into"] = _apply(
                    user, unfinished_document(outcome["document"]), outcome["into"]
                )
        return outcome


def apply_with_site_file(user: User, content: bytes) -> Application:
    document = unfinished_document(content)
    with writing():
        return _apply(user, document, registered_as(document))


def _apply(user: User, document: SiteDocument, site: Site | None) -> Application:
    """At a registered site, for what the file adds. At a new one, for its planned radios."""
    require(user, Action.PLAN)
    title = Truncator(some_of(_applied_for(document, site))).chars(200)
    application = Application(title=title, methods=["gost"])
    application.site = site or store_site(user, document)
    save_application(user, application, take_planned=site is None)
    if site:
        _propose(user, application, _additions(document, site), document)
    return application


def _applied_for(document: SiteDocument, site: Site | None) -> list[str]:
    """The radios' names. Raises ValidationError if the file makes no application."""
    if site:
        added = _additions(document, site)
        radios = added["transmitters"] + added["receivers"]
        advice = _("The site has every radio of this file already, so there is none to apply for.")
    else:
        radios = document["transmitters"] + document["receivers"]
        radios = [radio for radio in radios if radio.get("status") == "planned"]
        advice = _(
            "This site is not registered, and the file marks no radio as planned. Choose the site "
            "to apply at, or give the radios applied for the status “planned”."
        )
    if not radios:
        raise ValidationError(advice)
    return list(dict.fromkeys(radio["id"] for radio in radios))


def _additions(document: SiteDocument, site: Site) -> dict[str, list[RecordEntry]]:
    """The records that the site lacks. What an application cannot carry is refused, not lost."""
    registered = unfinished_document(export_site(site))
    added: dict[str, list[RecordEntry]] = {}
    differing = []
    for key in (*NAMED_LISTS, "isolations"):
        known = {entry_name(entry): entry for entry in registered.get(key, ())}
        added[key] = [entry for entry in document.get(key, ()) if entry_name(entry) not in known]
        differing += [
            entry_name(entry)
            for entry in document.get(key, ())
            if entry_name(entry) in known and _differs(entry, known[entry_name(entry)])
        ]
    differing += [entry_name(entry) for entry in added["isolations"] if not entry.get("assumed")]
    if differing:
        message = _(
            "An application from a file only adds radios and antennas, but the file also changes "
            "%(names)s. Give new records names of their own, or import the file into the site."
        )
        raise ValidationError(message % {"names": some_of(differing)})
    return added


def _propose(
    user: User,
    application: Application,
    added: dict[str, list[RecordEntry]],
    document: SiteDocument,
) -> None:
    cards, site = adopt_cards(user, document), application.site
    antennas = [Antenna(site=site, application=application) for _entry in added["antennas"]]
    for antenna, entry in zip(antennas, added["antennas"], strict=True):
        fill_antenna(antenna, entry, cards)
    save_records(user, antennas)
    available = {antenna.name: antenna for antenna in Antenna.available(site.pk, application.pk)}
    proposals = []
    for kind, key in LIST_OF_KIND.items():
        for entry in added[key]:
            proposal = Proposal(application=application, kind=kind)
            fill_radio(proposal, entry, cards, available[entry["antenna"]])
            proposals.append(proposal)
    save_records(user, proposals)


def _differs(entry: RecordEntry, registered: RecordEntry) -> bool:
    """A value that the file only assumes contradicts nothing."""
    stated = entry.keys() - {*_LABELS, *entry.get("assumed", ()), "antennas"}
    return any(entry[key] != registered.get(key) for key in stated)
