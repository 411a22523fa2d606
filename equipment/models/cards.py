import re
from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute.sitefile import values as kinds
from compute.sitefile.document import RecordEntry
from compute.sitefile.fields import MODEL_OF_KIND, ON_A_CARD, smallest_entry
from compute.sitefile.filters import Filter
from core.accounts.models import User
from core.organisations.models import belonging
from core.records.models import external_id_index, unique_external_id
from equipment.generic import CURRENT_EDITIONS
from equipment.models.technical import (
    VALUES_OF_KIND,
    TechnicalValues,
    figure,
    given_values,
    structure,
    with_columns,
    word,
)
from equipment.validation import ColumnValues, refuse_unread_values, site_file_keys, validate_as

DESCRIPTION = ("maker", "model", "tuning_range_mhz", "tuning_step_mhz", "emission_classes", "notes")
EVERY_VALUE = tuple(dict.fromkeys(name for names in VALUES_OF_KIND.values() for name in names))
# All that a list of choices needs to load.
NAMING_COLUMNS = ("kind", "name", "is_typical", "edition")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class _Description(kinds.StrictModel):
    id: kinds.Id
    maker: kinds.Id | None = None
    model: kinds.Id | None = None
    tuning_range_mhz: kinds.Band | None = None
    tuning_step_mhz: kinds.Megahertz | None = None
    emission_classes: kinds.Name | None = None


class _FilterValues(kinds.StrictModel):
    filter: Filter


@with_columns(MODEL_OF_KIND, *ON_A_CARD)
class Card(TechnicalValues):
    """A ТТД card: the data of one type of equipment."""

    class Kind(models.TextChoices):
        TRANSMITTER = "transmitter", _("Transmitter")
        RECEIVER = "receiver", _("Receiver")
        ANTENNA = "antenna", _("Antenna")
        FILTER = "filter", _("Filter")

    natural_key = ("kind", "edition", "name")

    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    name = models.CharField(_("Name"), max_length=60)
    maker = word(_("Maker"))
    model = word(_("Model"))
    tuning_range_mhz = structure(_("Tuning range"), _("Such as 146 – 174 MHz."))
    tuning_step_mhz = figure(_("Tuning step"), _("Such as 12.5 kHz."))
    emission_classes = word(_("All emission classes"), max_length=200)
    filter = structure(_("Filter"))
    notes = models.TextField(_("Notes"), blank=True, max_length=2_000)
    organisation = belonging(
        help_text=_("If given, no other organisation's applicants see the card.")
    )
    is_typical = models.BooleanField(_("Typical values"), default=False, editable=False)
    edition = models.PositiveSmallIntegerField(_("Edition"), default=1, editable=False)

    class Meta:
        ordering = ["kind", "is_typical", "name"]
        verbose_name = _("Card")
        constraints = [
            unique_external_id(),
            models.UniqueConstraint(fields=["kind", "name", "edition"], name="card_edition"),
        ]
        indexes = [external_id_index()]

    def __str__(self) -> str:
        if self.is_superseded:
            return gettext("%(name)s (typical, earlier edition)") % {"name": gettext(self.name)}
        if self.is_typical:
            return gettext("%(name)s (typical)") % {"name": gettext(self.name)}
        return self.name

    @property
    def menu_address(self) -> str:
        return f"{reverse('cards')}?menu&kind={self.kind}"

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Card]":
        """A card of no organisation is in the catalogue that all share."""
        if not user.is_applicant:
            return cls.objects.all()
        return cls.objects.filter(models.Q(organisation=None) | user.within_reach())

    @classmethod
    def offered(cls) -> "models.QuerySet[Card]":
        """Those for new work: all but the earlier editions of typical cards."""
        earlier = models.Q()
        for (kind, name), edition in CURRENT_EDITIONS.items():
            earlier |= models.Q(kind=kind, name=name, edition__lt=edition)
        return cls.objects.exclude(earlier, is_typical=True)

    @property
    def is_superseded(self) -> bool:
        return self.is_typical and self.edition < CURRENT_EDITIONS.get((self.kind, self.name), 1)

    @property
    def shown_notes(self) -> str:
        """A typical card's notes are stored in English."""
        if not self.is_typical:
            return self.notes
        return "\n".join(gettext(line) for line in self.notes.splitlines() if line)

    @property
    def technical_values(self) -> ColumnValues:
        return given_values(self, VALUES_OF_KIND[self.kind])

    @property
    def assumed_keys(self) -> set[str]:
        """Those that are marked or, on a typical card, all."""
        return set(site_file_keys(self.technical_values) if self.is_typical else self.assumed)

    @property
    def real_tuning_range_mhz(self) -> list[float] | None:
        """A typical card's range says what the card suits, and does not bind a radio."""
        return None if self.is_typical else self.tuning_range_mhz

    @property
    def site_file_id(self) -> str:
        edition = f", edition {self.edition}" if self.edition > 1 else ""
        return f"{self.kind}{edition}: {self.name}"

    def clean(self) -> None:
        self.name = kinds.tidy_text(self.name)
        if _UNSTORABLE.search(self.notes):
            raise ValidationError({"notes": _("The data has errors.")})
        description = given_values(self, DESCRIPTION[:-1])
        validate_as(_Description, {"id": self.name, **description})
        refuse_unread_values(self, VALUES_OF_KIND[self.kind], EVERY_VALUE)
        self.check_marks()
        if self.kind == self.Kind.FILTER:
            validate_as(_FilterValues, self.technical_values)
        else:
            entry = smallest_entry(self.kind) | site_file_keys(self.technical_values)
            validate_as(MODEL_OF_KIND[self.kind], entry | {"assumed": self.assumed})

    @classmethod
    def batch_errors(cls, records: Sequence[Any]) -> dict[int, ValidationError]:
        """A user's card that had a name before a typical card did keeps it."""
        return {
            position: ValidationError({"name": _("A typical card already has this name.")})
            for position, card in enumerate(records)
            if not card.is_typical
            and (card.kind, card.name) in CURRENT_EDITIONS
            and not cls.objects.filter(pk=card.pk, name=card.name).exists()
        }

    def chain_link(self) -> RecordEntry:
        """A filter card as a radio's chain holds it."""
        return {**(self.filter or {}), "name": self.name, "card": self.site_file_id}

    def named_by(self) -> list[models.Model]:
        if self.kind != self.Kind.FILTER:
            return []
        return [
            radio
            for model in radio_models()
            for radio in model.objects.filter(filters__isnull=False)
            if any(link.get("card") == self.site_file_id for link in radio.filters)
        ]

    def check_change(self, stored: "Card") -> None:
        if stored.is_typical:
            raise ValidationError(_("A typical card cannot be changed. Copy it instead."))
        if stored.kind != self.kind:
            raise ValidationError({"kind": _("This cannot be changed.")})
        super().check_change(stored)
        # Chains hold copies, which must not fall out of step with their card.
        if stored.chain_link() != self.chain_link() and stored.named_by():
            raise ValidationError(_("This filter is fitted to a radio. Copy the card instead."))
        if (band_mhz := self.tuning_range_mhz) and band_mhz != stored.tuning_range_mhz:
            using = (
                model.in_force().filter(card=self, tuning_range_mhz__isnull=True)
                for model in radio_models()
            )
            if any(radios.exclude(frequency_mhz__range=band_mhz).exists() for radios in using):
                message = _("An assignment with this card works outside this range.")
                raise ValidationError({"tuning_range_mhz": message})


def radio_models() -> list[Any]:
    """Assignments and proposals, which live in apps above this one."""
    concrete = (model for model in apps.get_models() if not model._meta.proxy)
    return [model for model in concrete if hasattr(model, "in_force")]
