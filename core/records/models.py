import json
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class RegisterRecord(models.Model):
    """Saved and deleted only through `core.records.actions`, which validates and logs."""

    # Fields that together tell a record from its neighbours, checked with a plain message.
    natural_key: ClassVar[tuple[str, ...]] = ()
    # Fields that the change log does not show.
    unlogged: ClassVar[tuple[str, ...]] = ()
    name: Any

    external_id = models.CharField(
        _("Id in an outside registry"), max_length=200, blank=True, default=""
    )
    revision = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        """A record's page is the route that bears its model's name."""
        return reverse(str(self._meta.model_name), args=[self.pk])

    def take(self, values: dict[str, Any]) -> None:
        """Set these columns."""
        for name, value in values.items():
            setattr(self, name, value)

    def logged_values(self) -> dict[str, Any]:
        values = {
            field.name: getattr(self, field.attname)
            for field in self._meta.concrete_fields
            if field.name not in ("id", "revision", *self.unlogged)
        }
        return {name: value for name, value in values.items() if value not in (None, "", [], {})}

    def check_change(self, stored: Any) -> None:
        """Raise ValidationError if the stored record may not become this one; may adjust marks."""

    @classmethod
    def holding_keys(cls) -> "models.QuerySet[Any]":
        """The records whose natural keys and outside ids no other record may have."""
        return cls._base_manager.all()

    @classmethod
    def batch_errors(cls, records: Sequence[Any]) -> dict[int, ValidationError]:
        """Faults that show only among all the records saved together, by position."""
        return {}

    @classmethod
    def structure_text(cls, field: Any, value: Any) -> str:
        """A list or a mapping as the change log shows it."""
        return json.dumps(value, ensure_ascii=False)

    @classmethod
    def history_of(cls, scope: str) -> models.Q:
        """The entries of the change log that the history of this `log_scope` shows."""
        return models.Q(scope=scope)

    def named_by(self) -> Iterable[models.Model]:
        """Records that use this one by name, which no foreign key shows."""
        return ()

    def before_deletion(self) -> None:
        """Inside the deletion's transaction: let go of what only keeps this record as history."""

    @property
    def private_to_id(self) -> int | None:
        """The only user who may see this record now, if it is a draft."""
        return None

    @property
    def applying_organisation_id(self) -> int | None:
        """If the record is an application or a part of one: whose applicants may follow it."""
        return None

    @property
    def log_scope(self) -> str:
        """The page on whose history this record's changes appear."""
        return f"{self._meta.model_name}:{self.pk}"


def unique_external_id(among: models.Q | None = None) -> models.UniqueConstraint:
    condition = ~models.Q(external_id="")
    return models.UniqueConstraint(
        fields=["external_id"],
        condition=condition & among if among else condition,
        name="%(class)s_external_id",
    )


def external_id_index() -> models.Index:
    """For look-ups, as SQLite does not see that the partial index above would serve them."""
    return models.Index(fields=["external_id"])


class Change(models.Model):
    """One entry of the change log. Its id is the cursor of the API's feed."""

    class Kind(models.TextChoices):
        CREATED = "created", _("Created")
        UPDATED = "updated", _("Changed")
        DELETED = "deleted", _("Deleted")

    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=10, choices=Kind)
    record_type = models.CharField(max_length=40)
    record_id = models.BigIntegerField()
    external_id = models.CharField(max_length=200, blank=True)
    label = models.TextField()
    scope = models.CharField(max_length=60, db_index=True)
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    private_to = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    # Whose applicants see this entry.
    organisation = models.ForeignKey(
        "organisations.Organisation", models.SET_NULL, null=True, related_name="+"
    )
    administrators_only = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["record_type", "id"]),
            models.Index(fields=["record_id", "record_type", "id"]),
            # All that the log's page counts and searches by, so that no wide row is read.
            models.Index(
                fields=["id", "private_to", "administrators_only", "label"], name="change_listing"
            ),
            models.Index(
                fields=["organisation", "id", "private_to", "administrators_only", "label"],
                condition=models.Q(organisation__isnull=False),
                name="change_listing_of_applicants",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.label}"


class PrunedChanges(models.Model):
    """The last entry of a record type that was deleted from the log."""

    record_type = models.CharField(max_length=40, primary_key=True)
    last_id = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.record_type} through {self.last_id}"


class History(models.Model):
    """One row: the database that this log was last seen in, and where its ids leapt to there."""

    identity = models.CharField(max_length=60)
    ids_after = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.identity
