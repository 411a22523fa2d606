from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compute.sitefile.values import tidy_text
from core.records.models import RegisterRecord, unique_external_id


class Organisation(RegisterRecord):
    """An operator, or any other body that has users, stations and applications."""

    name = models.CharField(_("Name"), max_length=200, unique=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("Organisation")
        constraints = [unique_external_id()]

    @property
    def menu_address(self) -> str:
        return reverse("organisation-menu")

    @classmethod
    def visible_to(cls, user: Any) -> "models.QuerySet[Organisation]":
        return cls.objects.filter(user.within_reach("pk"))

    @classmethod
    def named(cls, name: str) -> "Organisation | None":
        """Whatever the case and the spacing. SQLite folds only ASCII, so Python compares."""
        wanted = _folded(name)
        names = cls.objects.values_list("pk", "name")
        found = [pk for pk, known in names if _folded(known) == wanted]
        return cls.objects.filter(pk__in=found).first()

    def clean(self) -> None:
        self.name = " ".join(tidy_text(self.name).split())
        if not self.name or not self.name.isprintable():
            raise ValidationError({"name": _("Give a name of visible characters.")})
        if (namesake := self.named(self.name)) and namesake.pk != self.pk:
            raise ValidationError({"name": _("Another record already has this value.")})


def belonging(**more: Any) -> Any:
    """The column that says whose a record is. Empty, it is the authority's own."""
    return models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Organisation"),
        **more,
    )


def _folded(name: str) -> str:
    return " ".join(tidy_text(name).split()).casefold()
