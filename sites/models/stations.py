import hashlib
from itertools import zip_longest
from typing import Any, ClassVar, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compute.sitefile import values
from core.accounts.models import User
from core.organisations.models import belonging
from core.records.models import external_id_index
from equipment.models import radio_models
from equipment.models.technical import given_values, word
from equipment.validation import validate_as
from sites.models.equipped import Radio
from sites.models.proposable import Proposable, Registered, unique_names
from sites.models.register import Antenna, SitePart


class _Names(values.StrictModel):
    id: values.Id
    owner: values.Name | None = None


class Channel(NamedTuple):
    transmitter: Radio | None
    receiver: Radio | None


class _Standing(Registered):
    def get_queryset(self) -> "models.QuerySet[Any]":
        return super().get_queryset().filter(is_past=False)


class Station(Proposable, SitePart):
    """One owner's radios that work as a whole. No check reads it: they read its radios."""

    class Mode(models.TextChoices):
        SIMPLEX = "simplex", _("Simplex")
        DUPLEX = "duplex", _("Duplex")
        REPEATER = "repeater", _("Repeater")
        TRANSMIT_ONLY = "transmit_only", _("Transmits only")
        RECEIVE_ONLY = "receive_only", _("Receives only")

    # Rivals do not see each other's stations, and so may choose the same name.
    natural_key = ("site_id", "application_id", "organisation_id", "name")

    # Shorter than a radio's name, which is made from it.
    name = models.CharField(_("Name"), max_length=70)
    mode = models.CharField(_("Mode"), max_length=20, choices=Mode)
    owner = word(_("Owner"), max_length=200)
    organisation = belonging()
    # Its last radio has lapsed or ended. Only `with_proposed` and `ever_visible_to` still hold it.
    is_past = models.BooleanField(_("Ended"), default=False, db_default=False, editable=False)

    objects: ClassVar[models.Manager[Any]] = _Standing()

    class Meta:
        ordering = ["id"]
        verbose_name = _("Station")
        default_manager_name = "objects"
        constraints = unique_names("station", models.Q(is_past=False), per_organisation=True)
        indexes = [
            external_id_index(),
            models.Index(fields=["organisation", "id", "is_past"], name="station_holder"),
            models.Index(
                fields=["name", "id", "organisation", "application", "is_past"],
                name="station_by_name",
            ),
            models.Index(
                fields=["owner", "id", "organisation", "application", "is_past"],
                name="station_by_owner",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("station", args=[self.pk])

    @property
    def log_type(self) -> str:
        return "paststation" if self.is_past else "station"

    @classmethod
    def holding_keys(cls) -> "models.QuerySet[Any]":
        return cls.with_proposed.filter(is_past=False)

    @classmethod
    def available(cls, site_id: int, application_id: int | None) -> "models.QuerySet[Any]":
        return super().available(site_id, application_id).filter(is_past=False)

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Any]":
        return cls.ever_visible_to(user).filter(is_past=False)

    @classmethod
    def ever_visible_to(cls, user: User) -> "models.QuerySet[Any]":
        stations = super().visible_to(user)
        if not user.is_applicant:
            return stations
        # Those of them that are proposed are in its own applications.
        return stations.filter(user.within_reach() | models.Q(application__isnull=False))

    @property
    def radio_kinds(self) -> tuple[str, ...]:
        return KINDS_OF_MODE[self.mode]

    @property
    def radios(self) -> list[Any]:
        """Assignments or, while the station is only proposed, proposals."""
        if not self.pk:
            return []
        related = "proposal_set" if self.application_id else "assignment_set"
        return list(getattr(self, related).all())

    @property
    def transmitters(self) -> list[Any]:
        return [radio for radio in self.radios if radio.kind == "transmitter"]

    @property
    def receivers(self) -> list[Any]:
        return [radio for radio in self.radios if radio.kind == "receiver"]

    @property
    def antennas(self) -> list[Antenna]:
        return list(dict.fromkeys(radio.antenna for radio in self.radios))

    @property
    def channels(self) -> list[Channel]:
        return [Channel(*pair) for pair in zip_longest(self.transmitters, self.receivers)]

    @property
    def version(self) -> str:
        """Changes with the station and with each of its parts, whichever way they are edited."""
        parts = [(part.kind, part.pk, part.revision) for part in (*self.radios, *self.antennas)]
        return f"{self.revision}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:12]}"

    def named_by(self) -> list[models.Model]:
        """Its radios, and those that an open application asks to add. Proposed, all go at once."""
        if self.application_id:
            return []
        return [r for model in radio_models() for r in model.in_force().filter(station=self)]

    def namesakes(self) -> "models.QuerySet[Any]":
        return super().namesakes().filter(organisation=self.organisation_id)

    def give_way(self) -> None:
        raise ValidationError({"name": _("Another record already has this value.")})

    def clean(self) -> None:
        self.name = values.tidy_text(self.name)
        validate_as(_Names, {"id": self.name, **given_values(self, ["owner"])})
        super().clean()


class PastStation(Station):
    """The name under which the change log knows a station whose radios have all gone."""

    class Meta:
        proxy = True
        verbose_name = _("Past station")


KINDS_OF_MODE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(Station.Mode.values, ("transmitter", "receiver")),
    Station.Mode.TRANSMIT_ONLY: ("transmitter",),
    Station.Mode.RECEIVE_ONLY: ("receiver",),
}
