from typing import Any, ClassVar

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compute.sitefile.document import RecordEntry
from core.accounts.models import User
from core.organisations.models import belonging
from core.records.models import external_id_index, unique_external_id
from core.web.searching import refers_to
from equipment.models import radio_models
from sites.models.equipped import Radio
from sites.models.register import Site, SitePart
from sites.models.terms import (
    LIVE_COLUMNS,
    LIVE_STAGES,
    PAST_STAGES,
    Licensed,
    Live,
    Stage,
    is_live,
)

_HOLDS_ITS_NAME = models.Q(stage__in=[stage.value for stage in LIVE_STAGES])
_WHOSE_AND_LIVE = ("organisation", "station", *LIVE_COLUMNS)


class Assignment(SitePart, Licensed, Radio):
    """`status` says whether a site's verdict is about it, and `stage` where it is in its life.

    `objects` and the sets of a site or a station hold only the live ones; `with_past` holds all.
    """

    class Status(models.TextChoices):
        EXISTING = "existing", _("In operation")
        PLANNED = "planned", _("Planned")

    natural_key = ("site_id", "kind", "name")
    unlogged = ("warned_of",)

    site = models.ForeignKey(Site, models.PROTECT, verbose_name=_("Site"))
    status = models.CharField(_("Status"), max_length=20, choices=Status, default=Status.EXISTING)
    # If it is in a station that has an organisation, that one counts instead.
    organisation = belonging()

    objects: ClassVar[models.Manager[Any]] = Live()
    with_past: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        ordering = ["id"]
        verbose_name = _("Assignment")
        default_manager_name = "objects"
        constraints = [
            unique_external_id(_HOLDS_ITS_NAME),
            models.UniqueConstraint(
                fields=["site", "kind", "name"], condition=_HOLDS_ITS_NAME, name="assignment_name"
            ),
        ]
        indexes = [
            external_id_index(),
            models.Index(fields=["site", "kind", "name", *LIVE_COLUMNS], name="assignment_at_site"),
            models.Index(fields=LIVE_COLUMNS, name="assignment_term"),
            models.Index(fields=["stage", "ended_on"], name="assignment_end"),
            # Partial, or SQLite would read the whole table by it for those that have none.
            models.Index(
                fields=["conclusion"],
                condition=models.Q(conclusion__isnull=False),
                name="assignment_conclusion",
            ),
            # Each holds all that its lists filter by, so that no wide row is read to count them.
            models.Index(fields=_WHOSE_AND_LIVE, name="assignment_holder"),
            models.Index(
                fields=["id", *_WHOSE_AND_LIVE, "kind", "status", "frequency_mhz"],
                name="assignment_by_id",
            ),
            models.Index(fields=["name", "id", *_WHOSE_AND_LIVE], name="assignment_by_name"),
            models.Index(fields=["owner", "id", *_WHOSE_AND_LIVE], name="assignment_by_owner"),
            models.Index(
                fields=[
                    *("frequency_mhz", "id", *_WHOSE_AND_LIVE, "site", "kind", "status"),
                    *("name", "owner", "external_id", "licence_number"),
                ],
                name="assignment_listing",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("assignment", args=[self.pk])

    @property
    def log_type(self) -> str:
        """Whoever follows the feed's assignments must not take a past one for a live one."""
        return "pastassignment" if self.stage in PAST_STAGES else "assignment"

    @property
    def holder_id(self) -> int | None:
        """The organisation that holds it."""
        return (self.station and self.station.organisation_id) or self.organisation_id

    @classmethod
    def in_force(cls) -> "models.QuerySet[Any]":
        return cls.objects.all()

    @classmethod
    def holding_keys(cls) -> "models.QuerySet[Any]":
        return cls.with_past.exclude(stage__in=PAST_STAGES)

    @classmethod
    def held_by(cls, organisation_id: int | None) -> "models.QuerySet[Assignment]":
        return cls.ever_held_by(organisation_id).filter(is_live())

    @classmethod
    def ever_held_by(cls, organisation_id: int | None) -> "models.QuerySet[Assignment]":
        if organisation_id is None:
            return cls.objects.none()
        stations = apps.get_model("sites", "Station").with_proposed
        of_its_stations = refers_to("station", stations.filter(organisation=organisation_id))
        is_free = models.Q(station=None) | refers_to("station", stations.filter(organisation=None))
        # The cheapest test comes first, since it settles most rows.
        its_own = models.Q(organisation=organisation_id) & is_free
        return cls.with_past.filter(its_own | of_its_stations)

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Assignment]":
        return cls.ever_visible_to(user).filter(is_live())

    @classmethod
    def past_visible_to(cls, user: User) -> "models.QuerySet[Assignment]":
        return cls.ever_visible_to(user).exclude(is_live())

    @classmethod
    def ever_visible_to(cls, user: User) -> "models.QuerySet[Assignment]":
        return cls.ever_held_by(user.organisation_id) if user.is_applicant else cls.with_past.all()

    def site_file_entry(self) -> RecordEntry:
        planned = {"status": self.status} if self.status != self.Status.EXISTING else {}
        return super().site_file_entry() | planned

    def clean(self) -> None:
        self.check_parts_are_at(self.site_id)
        self.check_term()
        if not self.pk and self.status == self.Status.PLANNED:
            self.stage = Stage.PLANNED
        super().clean()

    def check_change(self, stored: "Assignment") -> None:
        if stored.is_past:
            raise ValidationError(_("A lapsed or ended assignment cannot be changed."))
        if stored.kind != self.kind:
            raise ValidationError({"kind": _("This cannot be changed.")})
        if stored.status != self.status and stored.stage == self.stage:
            self.stage = Stage.PLANNED if self.status == self.Status.PLANNED else Stage.IN_USE
        super().check_change(stored)

    def peers(self) -> "list[models.QuerySet[Any]]":
        return [Assignment.objects.filter(site_id=self.site_id)]

    def named_by(self) -> list[Radio]:
        here = (model.in_force().filter(antenna__site_id=self.site_id) for model in radio_models())
        return [receiver for radios in here for receiver in self.receivers_naming(radios)]


class PastAssignment(Assignment):
    """The name under which the change log knows a lapsed or ended assignment."""

    class Meta:
        proxy = True
        verbose_name = _("Past assignment")
