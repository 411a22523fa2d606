"""The records that other applications add to a snapshot, under names that disclose nothing.

Nobody knows yet whether such an application will be carried out, so the snapshot holds both
cases. The registered equipment stays as it is, and gets no credit for a filter that is only
promised, or for a removal. What the application adds, retunes or moves stands beside it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import count

from django.db.models import QuerySet

from assessments.actions.amendments import amend_document
from assessments.models import Application
from compute.sitefile.document import (
    NAMED_LISTS,
    RADIO_LISTS,
    RECORD_LISTS,
    ListName,
    RecordEntry,
    SiteDocument,
)
from compute.sitefile.edits import RemoveRecord
from core.errors import ConflictError
from sites.exporting.site_file import export_equipment
from sites.models import Antenna, Site
from sites.relocating import rename_records

# A change of these alone makes no new source or victim of interference.
_HARMLESS_KEYS = ("filters", "isolator_db", "assumed", "unknown", "status", "external_id", "owner")
# An antenna before and after its move is one antenna, so the two never couple.
_NEVER_COUPLED_DB = 300
_WORD_OF_LIST = {"antennas": "antenna", "transmitters": "TX", "receivers": "RX"}

Renaming = dict[tuple[ListName, str], str]


class OtherApplications:
    """Applications whose radios join a grouping, each at its own site."""

    def __init__(self, applications: QuerySet[Application]) -> None:
        self._applications = applications

    def antennas(self) -> QuerySet[Antenna]:
        return Antenna.with_proposed.filter(application__in=self._applications)

    def add_to(self, sites: Sequence[Site], documents: Sequence[SiteDocument]) -> None:
        """Extend each site's document, which is in that site's own names and coordinates."""
        document_of = {site.pk: document for site, document in zip(sites, documents, strict=True)}
        found = self._applications.filter(site__in=sites).select_related("site")
        for application in found.order_by("pk"):
            document = document_of[application.site_id]
            taken = {entry["id"] for key in NAMED_LISTS for entry in document[key]}
            added = records_added_by(application, taken)
            for key in RECORD_LISTS:
                if added[key]:
                    document.setdefault(key, []).extend(added[key])


def records_added_by(application: Application, taken_names: Iterable[str] = ()) -> SiteDocument:
    """Its proposals with their antennas, and a copy of each radio that it retunes or moves.

    The records are no longer planned, and refer to each other or to the site's registered ones.
    """
    [registered] = export_equipment([application.site])
    amended = _as_approved(application)
    namer = _Namer(application.pk, taken_names)
    added = SiteDocument(antennas=[], isolations=[], transmitters=[], receivers=[])
    isolations = amended.get("isolations", [])

    changed = {
        key: [
            entry
            for position, entry in enumerate(amended[key])
            if position >= len(registered[key]) or _may_harm(registered[key][position], entry)
        ]
        for key in RADIO_LISTS
    }
    known_antennas = len(registered["antennas"])
    new: SiteDocument = {
        "antennas": amended["antennas"][known_antennas:],
        "transmitters": changed["transmitters"],
        "receivers": changed["receivers"],
        "isolations": [each for each in isolations if each not in registered.get("isolations", ())],
    }
    renaming = _copy_into(added, new, namer, {})

    moved_ids = {edit.id for edit in application.edits if edit.moves_antenna}
    moved_antennas = [a for a in amended["antennas"][:known_antennas] if a["id"] in moved_ids]
    moved_ids = {antenna["id"] for antenna in moved_antennas}
    moved: SiteDocument = {
        "antennas": moved_antennas,
        "transmitters": [r for r in amended["transmitters"] if r["antenna"] in moved_ids],
        "receivers": [r for r in amended["receivers"] if r["antenna"] in moved_ids],
        "isolations": isolations,
    }
    renaming = _copy_into(added, moved, namer, renaming)
    added["isolations"] += [
        {"antennas": [a["id"], renaming["antennas", a["id"]]], "isolation_db": _NEVER_COUPLED_DB}
        for a in moved_antennas
    ]

    # Two rivals may choose one name for their groups, and a group's radios do not hear each other.
    groups = {radio.get("simplex_group") for key in RADIO_LISTS for radio in registered[key]}
    own_groups: dict[str, str] = defaultdict(lambda: namer.next("group"))
    for radio in added["transmitters"] + added["receivers"]:
        radio.pop("status", None)
        if (group := radio.get("simplex_group")) and group not in groups:
            radio["simplex_group"] = own_groups[group]
    return added


def _as_approved(application: Application) -> SiteDocument:
    """The site's equipment after an approval. Each list starts with all the registered records."""
    [document] = export_equipment([application.site], application.proposals.all())
    for edit in application.edits:
        if not isinstance(edit, RemoveRecord):
            # A change to a record that is gone must not stop everybody else's assessments.
            with suppress(ConflictError):
                amend_document([edit], document)
    return document


def _may_harm(before: RecordEntry, after: RecordEntry) -> bool:
    differing = {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}
    if after.get("power_dbw", 0) < before.get("power_dbw", -float("inf")):
        differing.discard("power_dbw")
    return not differing.issubset(_HARMLESS_KEYS)


class _Namer:
    """Numbers an application's records, past any name that the site already uses."""

    def __init__(self, application_id: int, taken: Iterable[str]) -> None:
        self._application_id, self._taken = application_id, set(taken)
        self._numbers: dict[str, count[int]] = defaultdict(lambda: count(1))

    def next(self, word: str) -> str:
        numbers = self._numbers[word]
        names = (f"Reserved {word} {n} (application {self._application_id})" for n in numbers)
        return next(name for name in names if name not in self._taken)


def _copy_into(
    added: SiteDocument, part: SiteDocument, namer: _Namer, earlier: Renaming
) -> Renaming:
    """Add renamed copies of `part`, with only its antennas' isolations. Returns new names."""
    antennas = {antenna["id"] for antenna in part["antennas"]}
    copies = deepcopy(part)
    copies["isolations"] = [i for i in copies["isolations"] if antennas & set(i["antennas"])]
    names = {key: [namer.next(_WORD_OF_LIST[key]) for _ in part[key]] for key in NAMED_LISTS}
    renaming = earlier | {
        (key, entry["id"]): name
        for key in NAMED_LISTS
        for entry, name in zip(part[key], names[key], strict=True)
    }
    rename_records(copies, lambda key, name: renaming.get((key, name), name))
    for key in NAMED_LISTS:
        # By position, since a radio registered meanwhile may have a proposal's name.
        for entry, name in zip(copies[key], names[key], strict=True):
            entry["id"] = name
    for key in RECORD_LISTS:
        added[key].extend(copies[key])
    return renaming
