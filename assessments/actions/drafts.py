"""The new draft that takes a proposal made for a registered site, or for an uploaded file."""

from django.utils.translation import gettext as _

from assessments.actions import applications
from assessments.fingerprints import technical_fingerprint
from assessments.models import Application, Proposal, Run
from assessments.snapshots import stored_site
from compute.sitefile.document import LIST_OF_KIND, RADIO_LISTS
from core.accounts.models import User
from core.errors import ConflictError
from core.records.actions import save_records
from sites.actions.register import import_site_file, registered_as
from sites.actions.storing import adopt_cards, fill_radio
from sites.exporting.site_file import export_site
from sites.models import Assignment, Site


def new_draft(user: User, run: Run) -> Application:
    """Inside `writing`. A file's site is registered once, however many drafts come of the file.

    Raises ConflictError if the register has the file's site, and it may differ from the file.
    """
    draft = Application(title=run.title, methods=[run.method], options={run.method: run.options})
    if run.site:
        draft.site = run.site
        return applications.save_application(user, draft)
    earlier = Run.objects.filter(fingerprint=run.fingerprint, registered_site__isnull=False).first()
    if earlier and earlier.registered_site:
        draft.site = earlier.registered_site
    elif known := registered_as(run.site_file):
        raise _already_registered(known)
    else:
        draft.site = import_site_file(user, run.site_file)
    applications.save_application(user, draft, take_planned=not _planned_must_stay(run))
    if earlier:
        _propose_taken_radios(user, run, draft)
    today = _fingerprint_with_proposals(draft)
    if earlier and earlier.registered_fingerprint != today:
        raise _already_registered(draft.site)
    run.store(registered_site=draft.site, registered_fingerprint=today)
    return draft


def _planned_must_stay(run: Run) -> bool:
    """A planned transmitter cannot leave the register while an existing receiver names it."""
    site = stored_site(run)
    existing = [receiver for receiver in site.receivers if not receiver.is_planned]
    named = {name for r in existing for name in (r.correspondent, *r.selectivity_db_by_transmitter)}
    return any(t.is_planned and t.id in named for t in site.transmitters)


def _propose_taken_radios(user: User, run: Run, draft: Application) -> None:
    """The file's planned radios that an earlier draft has taken from the site."""
    document = run.site_file
    lists = (draft.site.assignment_set, draft.proposals)
    present = {radio for radios in lists for radio in radios.values_list("kind", "name")}
    antennas = {antenna.name: antenna for antenna in draft.site.antenna_set.all()}
    cards, proposals = adopt_cards(user, document), []
    for kind, list_name in LIST_OF_KIND.items():
        for entry in document[list_name]:
            if entry.get("status") != "planned" or (kind, entry["id"]) in present:
                continue
            if entry["antenna"] not in antennas:
                raise _already_registered(draft.site)
            radio = Assignment(site=draft.site, kind=kind)
            fill_radio(radio, entry, cards, antennas[entry["antenna"]])
            proposals.append(proposal := applications.proposal_taking(radio, draft))
            if Proposal.objects.filter(external_id=proposal.external_id).exists():
                proposal.external_id = ""
    save_records(user, proposals)


def _fingerprint_with_proposals(draft: Application) -> str:
    document = export_site(draft.site, draft.proposals.all())
    for list_name in RADIO_LISTS:
        document[list_name].sort(key=lambda entry: entry["id"])
    return technical_fingerprint(document)


def _already_registered(site: Site) -> ConflictError:
    message = _("This file is of the registered site “%(site)s”. Assess that site instead.")
    return ConflictError(message % {"site": site})
