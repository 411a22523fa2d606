"""Importing tables into the register: one function for the preview and for the import itself."""

from dataclasses import dataclass, field
from pathlib import PurePath

from django.utils.translation import gettext as _

from compute.sitefile.reading import unfinished_document
from compute.sitefile.values import tidy_text
from core.accounts.models import User
from core.accounts.permissions import Action, require
from core.records.log import writing
from core.tables.mapping import TableMapping
from core.tables.records import Values
from core.uploads import Upload
from equipment.importing.cards import CARD_FIELDS, convert_cards, read_cards
from equipment.importing.catalogue import store_cards
from sites import importing
from sites.actions.inferences import inferences_of, keep_inferences
from sites.actions.storing import store_site
from sites.exporting.site_file import export_site
from sites.importing.steps import Conversion, SourceContents
from sites.models import Site

FIELDS_OF_KIND = {"assignments": importing.ASSIGNMENT_FIELDS, "cards": CARD_FIELDS}


class Preview(Conversion):
    """What a table gives: `cards`, or a `document` to write `into` a site.

    `consequence` says what the import does, where that is more than to write a site.
    """

    cards: list[Values]
    into: Site | None
    is_ready: bool
    consequence: str


@dataclass(frozen=True)
class TableImport:
    """`site` picks one of the file's sites, and `name` gives it another name.

    Without `into`, a registered site of its name is updated.
    """

    kind: str
    source: list[Upload] | str
    mapping: TableMapping = field(default_factory=dict)
    site: str | None = None
    into: Site | None = None
    assume: bool = False
    isolation_db: float | None = None
    name: str = ""
    filters_listed: bool = False

    def layout(self) -> SourceContents:
        """The columns, the proposed mapping, the open questions and the sites found."""
        if self.kind == "cards":
            return {"formats": [], "sites": [], **read_cards(self.source, self.mapping, _)}
        return importing.read(self.source, self.mapping, _)

    def preview(self) -> Preview:
        """Nothing is saved."""
        if self.kind != "cards":
            return self._site_preview()
        found = convert_cards(self.source, self.mapping, _)
        is_ready = bool(found["cards"])
        return Preview(
            **found,
            is_ready=is_ready,
            document=None,
            sites=[],
            needs=[],
            inferences={},
            into=None,
            consequence="",
        )

    def store(self, user: User) -> Preview:
        """All or nothing. Returns the preview, with `into` set to the site that was written."""
        require(user, Action.PLAN)
        with writing():
            if self.into:
                self.into.refresh_from_db()
            outcome = self.preview()
            if outcome["is_ready"] and self.kind == "cards":
                store_cards(user, outcome["cards"])
            elif outcome["is_ready"]:
                document = unfinished_document(outcome["document"])
                outcome["into"] = site = store_site(user, document, outcome["into"])
                keep_inferences(site, outcome["inferences"])
        return outcome

    @property
    def _file_stem(self) -> str:
        return "" if isinstance(self.source, str) else PurePath(self.source[0][0]).stem[:200]

    def _site_preview(self) -> Preview:
        into, outcome = self.into, self._converted(self.into)
        if (document := outcome["document"]) and not into:
            given = self.name or document.get("name") or self._file_stem
            name = tidy_text(given) or _("Unnamed site")
            namesakes = Site.objects.filter(name=name)[:2]
            if len(namesakes) == 1:
                outcome = self._converted(into := namesakes[0])
            if outcome["document"]:
                outcome["document"]["name"] = name
        return Preview(
            **outcome, is_ready=outcome["document"] is not None, cards=[], into=into, consequence=""
        )

    def _converted(self, into: Site | None) -> Conversion:
        existing = export_site(into) if into else {}
        return importing.convert(
            self.source,
            self.mapping,
            site=self.site,
            assume=self.assume,
            isolation_db=self.isolation_db,
            filters_listed=self.filters_listed,
            existing=existing,
            inferences=inferences_of(into, existing) if into else {},
            translate=_,
        )
