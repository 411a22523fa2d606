from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute.sitefile import models as sitefile
from compute.sitefile.document import RecordEntry
from compute.sitefile.fields import ON_A_CARD
from compute.sitefile.values import tidy_text
from core.accounts.models import User
from core.records.models import Change, RegisterRecord, external_id_index, unique_external_id
from core.web.pages import whole_number
from equipment.models.technical import columns_of, figure, given_values, with_columns, word
from equipment.presenting.display import Fact, band_text
from equipment.validation import validate_as
from sites.models.equipped import Equipped
from sites.models.proposable import Proposable, free_name, unique_names

LOCATION_COLUMNS = tuple(sitefile.Location.model_fields)
POSITION_COLUMNS = columns_of("antenna", "position")


class Site(RegisterRecord):
    class Surroundings(models.TextChoices):
        OPEN = "open", _("Open country")
        RURAL = "rural", _("Rural")
        SUBURBAN = "suburban", _("Suburban")
        URBAN = "urban", _("Urban")
        DENSE_URBAN = "dense_urban", _("Dense urban")

    name = models.CharField(_("Name"), max_length=200)
    address = word(_("Address"), max_length=200)
    latitude_deg = figure(_("Latitude"), _("Such as 50.45 or 50°27′00″N, in WGS 84."))
    longitude_deg = figure(_("Longitude"))
    ground_height_m = figure(_("Ground height above sea level"))
    surroundings = word(_("Surroundings"), choices=Surroundings)
    planning_radius_km = figure(
        _("Planning radius"),
        _("Sites within 1 km always join. The course also counts those within this radius."),
    )
    default_isolation_db = figure(
        _("Default isolation"),
        _("Assumed where a position or a gain is unknown. If empty, such pairs are not assessed."),
    )

    is_archived = models.BooleanField(_("Archived"), default=False, db_default=False)

    class Meta:
        ordering = ["name", "id"]
        verbose_name = _("Site")
        constraints = [unique_external_id()]
        indexes = [
            external_id_index(),
            models.Index(fields=["latitude_deg"]),
            models.Index(fields=["name", "id"]),
        ]

    @property
    def menu_address(self) -> str:
        return f"{reverse('sites')}?menu"

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Site]":
        return cls.objects.all()

    @classmethod
    def history_of(cls, scope: str) -> models.Q:
        """With the edits of the cards that its equipment uses, or has used."""
        site_id = whole_number(scope.partition(":")[2]) or 0
        logged = Change.objects.filter(scope=scope, before__has_key="card")
        card_ids = set(logged.order_by().values_list("before__card", flat=True).distinct())
        for name in ("Antenna", "Assignment"):
            here = apps.get_model("sites", name).objects.filter(site=site_id, card__isnull=False)
            card_ids.update(here.values_list("card", flat=True))
        of_cards = models.Q(scope__in=[f"card:{pk}" for pk in card_ids], action=Change.Kind.UPDATED)
        return models.Q(scope=scope) | of_cards

    def site_file_header(self) -> RecordEntry:
        location = given_values(self, LOCATION_COLUMNS)
        return {
            "format": sitefile.FORMAT,
            "name": self.name,
            **({"location": location} if location else {}),
            **given_values(self, ("default_isolation_db", "external_id")),
        }

    def clean(self) -> None:
        self.name = tidy_text(self.name)
        validate_as(sitefile.Location, given_values(self, LOCATION_COLUMNS))
        empty = {"antennas": (), "transmitters": (), "receivers": ()}
        validate_as(sitefile.Site, self.site_file_header() | empty)
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            raise ValidationError({"longitude_deg": _("Give both coordinates, or neither.")})


class SitePart(RegisterRecord):
    site = models.ForeignKey(Site, models.CASCADE, verbose_name=_("Site"))

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.site_id])

    @property
    def log_scope(self) -> str:
        return f"site:{self.site_id}"

    def check_change(self, stored: Any) -> None:
        if stored.site_id != self.site_id:
            raise ValidationError({"site": _("This cannot be changed.")})
        super().check_change(stored)


@with_columns(["antenna"], "position", "own", *ON_A_CARD)
class Antenna(Proposable, SitePart, Equipped):
    kind = "antenna"
    placement_columns = columns_of("antenna", "position", "own")

    port_isolation_unknown = models.BooleanField(_("The port isolation is unknown"), default=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Antenna")
        default_manager_name = "objects"
        constraints = unique_names("antenna")
        indexes = [
            external_id_index(),
            models.Index(fields=["name", "id", "application"], name="antenna_by_name"),
            models.Index(fields=["h_m", "id", "application"], name="antenna_by_height"),
        ]

    def get_absolute_url(self) -> str:
        if self.application_id:
            return reverse("application", args=[self.application_id])
        return reverse("antenna", args=[self.pk])

    @property
    def log_type(self) -> str:
        """Whoever follows the feed's antennas must not take a proposed one for the site's."""
        return "proposedantenna" if self.application_id else "antenna"

    def copy_for(self, application: Any) -> "Antenna":
        """Unsaved, as that application's, with all its values and under a free name.

        It has no card, since the make of a registered antenna is not shown to applicants.
        """
        taken = Antenna.available(self.site_id, application.pk).values_list("name", flat=True)
        return Antenna(
            site_id=self.site_id,
            application=application,
            name=free_name(self.name, set(taken)),
            assumed=self.assumed_keys,
            port_isolation_unknown=self.port_isolation_unknown,
            **self.technical_values,
        )

    def before_deletion(self) -> None:
        """Each decided application that proposed a radio on it keeps a copy, as its history."""
        if self.application_id:
            return
        proposals = apps.get_model("assessments", "Proposal")
        decided = proposals.objects.filter(antenna=self).exclude(pk__in=proposals.in_force())
        for application in {proposal.application for proposal in decided}:
            kept = self.copy_for(application)
            if not application.new_antennas.filter(name=self.name).exists():
                kept.name = self.name
            kept.save()
            decided.filter(application=application).update(antenna=kept)

    @property
    def unused_pattern_note(self) -> str:
        """Says so if the antenna's own beamwidth takes the place of its card's pattern."""
        if not self.card or "pattern" not in self.card.technical_values:
            return ""
        if "pattern" in self.technical_values:
            return ""
        return gettext(
            "The card's pattern is not used, because this antenna has a beamwidth of its own. "
            "Clear its beamwidths to use the pattern."
        )

    def marked_facts(self) -> list[Fact]:
        note = self.unused_pattern_note
        return super().marked_facts() + ([Fact(gettext("Radiation pattern"), note)] if note else [])

    def site_file_entry(self) -> RecordEntry:
        entry = super().site_file_entry()
        if self.port_isolation_unknown and "port_isolation_db" not in entry:
            entry["unknown"] = [*entry.get("unknown", []), "port_isolation_db"]
        return entry


class ProposedAntenna(Antenna):
    """The name under which the change log knows an antenna that an application brings."""

    class Meta:
        proxy = True
        verbose_name = _("Proposed antenna")


class Isolation(SitePart):
    natural_key = ("first_id", "second_id")

    first = models.ForeignKey(Antenna, models.PROTECT, related_name="+", verbose_name=_("Antenna"))
    second = models.ForeignKey(
        Antenna, models.PROTECT, related_name="+", verbose_name=_("Other antenna")
    )
    isolation_db = models.FloatField(_("Isolation"))
    is_assumed = models.BooleanField(_("Assumed, not measured"), default=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Isolation")
        constraints = [
            unique_external_id(),
            models.UniqueConstraint(fields=["first", "second"], name="isolation_pair"),
        ]
        indexes = [external_id_index()]

    def __str__(self) -> str:
        return f"{self.first} – {self.second}"

    def site_file_entry(self) -> RecordEntry:
        marks = {"assumed": ["isolation_db"]} if self.is_assumed else {}
        names = [self.first.name, self.second.name]
        return {"antennas": names, "isolation_db": self.isolation_db, **marks}

    def clean(self) -> None:
        if self.first_id == self.second_id:
            raise ValidationError({"second": _("Choose two different antennas.")})
        if {self.first.site_id, self.second.site_id} != {self.site_id}:
            raise ValidationError({"second": _("This antenna stands at another site.")})
        if self.first.application_id or self.second.application_id:
            raise ValidationError({"second": _("This antenna is only proposed.")})
        # One order, so that a pair cannot be entered twice.
        if self.first_id > self.second_id:
            self.first, self.second = self.second, self.first
        validate_as(sitefile.Isolation, self.site_file_entry())


class FrequencyRange(SitePart):
    class Kind(models.TextChoices):
        PREFERRED = "preferred", _("Preferred")
        FORBIDDEN = "forbidden", _("Forbidden")
        COORDINATE = "coordinate", _("To be coordinated")

    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    band_mhz = models.JSONField(_("Band"), help_text=_("Such as 146 – 174 MHz."))
    note = word(_("Note"), max_length=200)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Frequency range")
        constraints = [unique_external_id()]
        indexes = [external_id_index()]

    def __str__(self) -> str:
        return band_text(self.band_mhz)

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[FrequencyRange]":
        return cls.objects.all()

    def site_file_entry(self) -> RecordEntry:
        return given_values(self, ("kind", "band_mhz", "note"))

    def clean(self) -> None:
        validate_as(sitefile.FrequencyRange, self.site_file_entry())
