from typing import Any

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
from compute.sitefile.edits import Edit
from core.accounts.models import User
from core.errors import problem_lines
from core.organisations.models import belonging
from core.records.models import RegisterRecord, external_id_index, unique_external_id
from sites.models import Antenna, Assignment, Site, Station
from sites.models.equipped import Radio
from sites.models.proposable import OfAnApplication


class Application(RegisterRecord):
    """A request to add assignments to a site."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Submitted")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    DECIDED = (State.APPROVED, State.REJECTED)
    unlogged = (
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


class Proposal(OfAnApplication, Radio):
    """An assignment that an application asks for."""

    natural_key = ("application_id", "kind", "name")
    unlogged = ("taken_as",)

    application = models.ForeignKey(
        Application, models.CASCADE, related_name="proposals", verbose_name=_("Application")
    )
    # The columns of the site's planned assignment that this was, to give it back unchanged.
    taken_as = models.JSONField(null=True, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Proposed assignment")
        constraints = [
            unique_external_id(),
            models.UniqueConstraint(fields=["application", "kind", "name"], name="proposal_name"),
        ]
        indexes = [external_id_index()]

    def get_absolute_url(self) -> str:
        return self.application.get_absolute_url()

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Proposal]":
        seen = Application.visible_to(user).filter(pk=models.OuterRef("application"))
        return cls.objects.filter(models.Exists(seen))

    @classmethod
    def in_force(cls) -> "models.QuerySet[Any]":
        return cls.objects.exclude(application__state__in=Application.DECIDED)

    def peers(self) -> "list[models.QuerySet[Any]]":
        registered = Assignment.objects.filter(site_id=self.application.site_id)
        return [registered, self.application.proposals.all()]

    def named_by(self) -> list[Radio]:
        return self.receivers_naming(self.application.proposals.all())

    def site_file_entry(self) -> dict[str, Any]:
        return super().site_file_entry() | {"status": "planned"}

    def clean(self) -> None:
        self.check_parts_are_at(self.application.site_id, self.application_id)
        super().clean()
        self.refuse_rivals_records()
        registered = Assignment.objects.filter(site_id=self.application.site_id, kind=self.kind)
        if registered.filter(name=self.name).exists():
            raise ValidationError({"name": _("The site already has an assignment of this name.")})

    def check_change(self, stored: "Proposal") -> None:
        if (stored.kind, stored.application_id) != (self.kind, self.application_id):
            raise ValidationError({"kind": _("This cannot be changed.")})
        super().check_change(stored)
