"""What an application may bring to a site beside its radios: stations and antennas."""

from itertools import count
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull
from django.utils.translation import gettext_lazy as _

from core.accounts.models import User
from core.records.models import RegisterRecord, unique_external_id
from equipment.models.cards import NAMING_COLUMNS, Card

_LONGEST_NUMBERED = 75


class _MostlyNull(IsNull):
    """SQLite would take the column's index for a short cut, and read the whole table by it."""

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        test, parameters = self.as_sql(compiler, connection)
        return f"+{test}", parameters


class Registered(models.Manager[Any]):
    def get_queryset(self) -> "models.QuerySet[Any]":
        return super().get_queryset().filter(_MostlyNull(models.F("application"), True))


def free_name(name: str, taken: set[str]) -> str:
    """The name itself, or else with the first number that makes it free."""
    numbered = (f"{name[:_LONGEST_NUMBERED]} {number}" for number in count(2))
    return name if name not in taken else next(n for n in numbered if n not in taken)


def field_naming_a_rival(record: Any, organisation_id: int | None) -> str | None:
    """The field, if any, by which a record shows this organisation another's card or station."""
    if organisation_id is None:
        return None
    for name in ("card", "station"):
        named = getattr(record, name, None)
        if named and named.organisation_id not in (None, organisation_id):
            return name
    if fitted := {link.get("card") for link in getattr(record, "filters", None) or ()} - {None}:
        private = Card.objects.filter(kind=Card.Kind.FILTER, organisation__isnull=False)
        theirs = private.exclude(organisation=organisation_id).only(*NAMING_COLUMNS)
        if any(card.site_file_id in fitted for card in theirs):
            return "filters"
    return None


class OfAnApplication:
    """While it has an application, a record is as private as that, and logged on its page."""

    application: Any
    site_id: int

    @property
    def private_to_id(self) -> int | None:
        return self.application.private_to_id if self.application else None

    @property
    def applying_organisation_id(self) -> int | None:
        return self.application.organisation_id if self.application else None

    @property
    def log_scope(self) -> str:
        return self.application.log_scope if self.application else f"site:{self.site_id}"

    def refuse_rivals_records(self) -> None:
        """Its applicants read all of it, even if a planner wrote it."""
        if field := field_naming_a_rival(self, self.applying_organisation_id):
            message = _("This is another organisation's, and the applicant must not see it.")
            raise ValidationError({field: message})


class Proposable(OfAnApplication, RegisterRecord):
    """While it has an application, it is no part of its site. Approval empties that column.

    `objects` and a site's own sets hold only what is registered; `with_proposed` holds all.
    """

    natural_key: ClassVar[tuple[str, ...]] = ("site_id", "application_id", "name")

    application = models.ForeignKey(
        "assessments.Application",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Application"),
    )

    objects: ClassVar[models.Manager[Any]] = Registered()
    with_proposed: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def available(cls, site_id: int, application_id: int | None) -> "models.QuerySet[Any]":
        """The site's own, and those that this application brings."""
        ours = models.Q(application=None) | models.Q(application_id=application_id)
        return cls.with_proposed.filter(ours, site_id=site_id)

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Any]":
        applications: Any = cls._meta.get_field("application").related_model
        seen = models.Exists(
            applications.visible_to(user).filter(pk=models.OuterRef("application"))
        )
        return cls.with_proposed.filter(models.Q(application=None) | models.Q(seen))

    def clean(self) -> None:
        super().clean()
        if self.application is None:
            return
        self.refuse_rivals_records()
        if self.application.site_id != self.site_id:
            raise ValidationError({"application": _("This application is for another site.")})
        had_it = type(self).with_proposed.filter(pk=self.pk, name=self.name)
        # A namesake that was registered later is dealt with on assessment or approval.
        if self.namesakes().exists() and not had_it.exists():
            self.give_way()

    def namesakes(self) -> "models.QuerySet[Any]":
        """The registered records beside which this one cannot keep its name."""
        return type(self).objects.filter(site_id=self.site_id, name=self.name)

    def give_way(self) -> None:
        """An organisation's record takes a number, since its namesake may be a rival's."""
        if self.applying_organisation_id is None:
            raise ValidationError({"name": _("Another record already has this value.")})
        taken = self.available(self.site_id, self.application_id).values_list("name", flat=True)
        self.name = free_name(self.name, set(taken))


def unique_names(
    model_name: str, among: models.Q | None = None, per_organisation: bool = False
) -> list[models.BaseConstraint]:
    registered = models.Q(application=None) & among if among else models.Q(application=None)
    # Two nulls never clash in an index, so no organisation counts as number 0.
    holder = [Coalesce("organisation", 0, output_field=models.BigIntegerField())]
    key: list[Any] = ["site", "name", *holder] if per_organisation else []
    fields = [] if per_organisation else ["site", "name"]
    return [
        unique_external_id(among),
        models.UniqueConstraint(
            *key, fields=fields, condition=registered, name=f"{model_name}_name"
        ),
        models.UniqueConstraint(fields=["application", "name"], name=f"proposed_{model_name}_name"),
    ]
