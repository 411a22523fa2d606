from typing import Any, Literal, TypedDict

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute import InputError
from compute.assessment import METHODS
from compute.methods.options import parse_options
from compute.planning.changes import read_edit
from compute.results.notes import note_text
from compute.sitefile.document import RecordEntry
from compute.sitefile.edits import Edit
from core.accounts.models import User
from core.errors import problem_lines
from core.organisations.models import belonging
from core.records.models import RegisterRecord, external_id_index, unique_external_id
from sites.models import Antenna, Assignment, Site, Station


class Alteration(TypedDict):
    """One thing that an application does to the register.

    `before` and `after` hold only what differs, under the site file's keys. For a radio that moves
    to another antenna, `mount` holds what differs between the two.
    """

    action: Literal["added", "changed", "renewed", "ended", "removed"]
    assignment: int | None
    list: str
    name: str
    before: RecordEntry
    after: RecordEntry


class Application(RegisterRecord):
    """A request to add, change, renew or end assignments at one site."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Submitted")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    DECIDED = (State.APPROVED, State.REJECTED)
    unlogged = (
        "alterations",
        "earlier_authors",
        "submitted",
    )

    site = models.ForeignKey(Site, models.PROTECT, verbose_name=_("Site"))
    title = models.CharField(_("Title"), max_length=200)
    applicant = models.CharField(_("Applicant"), max_length=200, blank=True)
    organisation = belonging(
        help_text=_("Its applicants can follow the application once it is submitted.")
    )
    methods = models.JSONField(_("Method"))
    options = models.JSONField(_("Options"), default=dict, blank=True)
    amendments = models.JSONField(_("Changes to registered equipment"), default=list, blank=True)
    remedies = models.JSONField(_("Accepted remedies"), default=list, blank=True)
    state = models.CharField(_("State"), max_length=20, choices=State, default=State.DRAFT)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("Author")
    )
    reviewer = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Reviewer"),
    )
    # The ids of those who wrote it before it was handed over.
    earlier_authors = models.JSONField(default=list, editable=False)
    # Its place in the queue. Null before it is submitted, and if release 1.1 or earlier took it.
    submitted = models.DateTimeField(_("Submitted"), null=True, editable=False)
    decision_note = models.TextField(_("Reviewer's note"), blank=True, max_length=2_000)
    # Its state is then "rejected", the only closed one without effect that older clients know.
    is_withdrawn = models.BooleanField(_("Withdrawn"), default=False, db_default=False)
    # Stored when it is decided. `assessments.alterations` works them out until then.
    alterations = models.JSONField(default=list, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("Application")
        constraints = [unique_external_id()]
        indexes = [external_id_index(), models.Index(fields=["state", "id"])]

    def __str__(self) -> str:
        return self.title

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Application]":
        submitted_or_own = ~models.Q(state=cls.State.DRAFT) | models.Q(author=user)
        return cls.objects.filter(submitted_or_own, user.within_reach())

    @property
    def is_editable(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.RETURNED)

    @property
    def is_decided(self) -> bool:
        return self.state in self.DECIDED

    @property
    def private_to_id(self) -> int | None:
        return self.author_id if self.state == self.State.DRAFT else None

    @property
    def applying_organisation_id(self) -> int | None:
        return self.organisation_id

    @property
    def state_text(self) -> str:
        return gettext("Withdrawn") if self.is_withdrawn else self.get_state_display()

    @property
    def asks_for_anything(self) -> bool:
        parts: Any = self.proposals, self.renewals, self.endings
        return bool(self.amendments) or any(part.exists() for part in parts)

    def altered_ids(self, *actions: str) -> list[int]:
        """Those of the assignments in its stored `alterations` that have one of these actions."""
        chosen = (each["assignment"] for each in self.alterations if each["action"] in actions)
        return list(dict.fromkeys(filter(None, chosen)))

    def require_own(self, radio: Assignment | None, field: str) -> Assignment:
        """Raises ValidationError at `field` unless it may change, renew or end this assignment."""
        if radio is None or radio.is_past:
            message = gettext("This assignment is no longer in the register.")
        elif radio.site_id != self.site_id:
            message = gettext("This assignment is at another site.")
        elif self.organisation_id and radio.holder_id != self.organisation_id:
            message = gettext("The application's organisation does not hold this assignment.")
        else:
            return radio
        raise ValidationError({field: message})

    def refuse_if_ending(self, radio: Assignment | None, field: str) -> None:
        if self.endings.filter(assignment=radio).exists():
            message = gettext("This application already ends %(name)s.") % {"name": radio}
            raise ValidationError({field: message})

    def comment_thread(self) -> "models.QuerySet[Any]":
        return self.comments.select_related("author")

    @property
    def stations(self) -> "models.QuerySet[Station]":
        """Those that it proposes. Once it is approved, they are the site's."""
        proposed = Station.with_proposed.filter(application=self)
        return proposed.prefetch_related("proposal_set__antenna")

    @property
    def new_antennas(self) -> "models.QuerySet[Antenna]":
        """Those that it brings, until it is approved."""
        return Antenna.with_proposed.filter(application=self)

    @property
    def edits(self) -> list[Edit]:
        """Those of its amendments, which wait for its approval, in order."""
        changes = (change for amendment in self.amendments for change in amendment["changes"])
        return [read_edit(change, has_waited=True) for change in changes]

    def options_of(self, method: str) -> dict[str, Any]:
        """With the defaults filled in, as a run stores them."""
        return parse_options(METHODS[method].options_model, self.options.get(method)).model_dump()

    @classmethod
    def structure_text(cls, field: Any, value: Any) -> str:
        if field.name in ("amendments", "remedies"):
            return "\n".join(note_text(amendment["note"], gettext) for amendment in value)
        return super().structure_text(field, value)

    def clean(self) -> None:
        if not self.methods or len(set(self.methods) & METHODS.keys()) != len(self.methods):
            message = gettext("Choose one or more of: %(methods)s.")
            raise ValidationError({"methods": message % {"methods": ", ".join(METHODS)}})
        if self.options.keys() - set(self.methods):
            raise ValidationError({"options": _("Give the options under each chosen method.")})
        for method, options in self.options.items():
            try:
                parse_options(METHODS[method].options_model, options)
            except InputError as error:
                raise ValidationError({"options": problem_lines(error)}) from None

    def check_change(self, stored: "Application") -> None:
        if stored.site_id != self.site_id:
            raise ValidationError({"site": _("This cannot be changed.")})
        # Its runs were made to show what that organisation may see.
        if stored.organisation_id != self.organisation_id:
            raise ValidationError({"organisation": _("This cannot be changed.")})
