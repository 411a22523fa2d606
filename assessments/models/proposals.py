from copy import copy, deepcopy
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from compute.sitefile.document import list_of
from compute.sitefile.values import tidy_text
from core.accounts.models import User
from core.records.models import external_id_index, unique_external_id
from equipment.models.technical import VALUES_OF_KIND
from equipment.validation import ColumnValues
from sites.models import Assignment
from sites.models.equipped import Radio
from sites.models.proposable import OfAnApplication, free_name

RadioT = TypeVar("RadioT", bound=Radio)
_SHARED_COLUMNS = [field.attname for field in Radio._meta.fields if field.name != "revision"]
# A change never touches these, and its own outside id is not the assignment's.
_FIXED = ("kind", "name", "station_id")
_COMPARED = [name for name in _SHARED_COLUMNS if name != "external_id"]
# What a licence states stays when the equipment is exchanged.
_LICENSED = ("power_dbw", "emission", "necessary_bandwidth_mhz")


def radio_columns(radio: Radio) -> ColumnValues:
    """What proposals and assignments have in common."""
    return {name: deepcopy(getattr(radio, name)) for name in _SHARED_COLUMNS}


def same_radio_as(model: type[RadioT], radio: Radio, **more: Any) -> RadioT:
    """The same radio as a proposal, or as an assignment."""
    return model(**radio_columns(radio) | more)


class Proposal(OfAnApplication, Radio):
    """An assignment that an application asks for.

    One that `replaces` a registered assignment is a whole copy of it, under the same name. What
    differs from `replaced_as` is the change.
    """

    natural_key = ("application_id", "kind", "name")
    unlogged = ("taken_as", "replaced_as")

    application = models.ForeignKey(
        Application, models.CASCADE, related_name="proposals", verbose_name=_("Application")
    )
    # The columns of the site's planned assignment that this was, to give it back unchanged.
    taken_as = models.JSONField(null=True, editable=False)
    replaces = models.ForeignKey(
        Assignment,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Assignment to change"),
    )
    # That assignment's columns as this last saw them.
    replaced_as = models.JSONField(null=True, editable=False)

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

    @classmethod
    def replacing(cls, radio: Assignment, application: Application) -> "Proposal":
        """Unsaved, and as yet without a difference."""
        place = {"application": application, "replaces": radio, "external_id": ""}
        change = same_radio_as(cls, radio, replaced_as=radio_columns(radio), **place)
        change.copied_from = radio
        return change

    @property
    def is_change(self) -> bool:
        return self.replaced_as is not None

    @property
    def replaced_id(self) -> int | None:
        return self.replaces_id

    @property
    def columns_behind(self) -> list[str]:
        """Those in which the register has changed the assignment since this last saw it."""
        return self._differing(self.replaces) if self.replaces else []

    @property
    def contested_columns(self) -> list[str]:
        """Those of them for which this asks for yet another value."""
        asked = set(self._differing(self)) - {"assumed"}
        both = (name for name in self.columns_behind if name in asked)
        return [name for name in both if getattr(self, name) != getattr(self.replaces, name)]

    def follow_register(self) -> None:
        """Take over what was done to the assignment meanwhile, unless this changes it too."""
        if self.replaces is None:
            return
        self._take_columns_behind()
        self.replaced_as = radio_columns(self.replaces)
        # Here, since a save writes no record whose logged values are all the same.
        Proposal.objects.filter(pk=self.pk).update(replaced_as=self.replaced_as)

    def as_caught_up(self) -> "Proposal":
        """A copy, not for saving, of the radio that an approval would give today."""
        caught_up = copy(self)
        caught_up._take_columns_behind()
        return caught_up

    def _take_columns_behind(self) -> None:
        for name in self.columns_behind:
            if name not in self._differing(self):
                setattr(self, name, deepcopy(getattr(self.replaces, name)))
                self.marks_are_given = self.marks_are_given or name == "assumed"

    def prepare_to_save(self) -> None:
        """Inside `writing`. Its author's save settles any value that the register has contested."""
        if self.replaces and self.pk:
            self.follow_register()
        elif self.replaces:
            self.unmark_replaced(self.replaces)

    def changed_assignment(self) -> Assignment:
        """The assignment that it replaces, unsaved and with the change."""
        radio = self.application.require_own(self.replaces, "replaces")
        for name in self._differing(self):
            setattr(radio, name, getattr(self, name))
        radio.marks_are_given = True
        return radio

    def _differing(self, radio: Radio) -> list[str]:
        # A column that a later version has added was empty.
        seen = radio_columns(Proposal()) | self.replaced_as
        return [name for name in _COMPARED if getattr(radio, name) != seen[name]]

    def take(self, values: ColumnValues) -> None:
        if self.is_change and values.get("card") not in (None, self.card):
            # The old equipment's figures would hide those of the new card.
            self.empty(name for name in VALUES_OF_KIND[self.kind] if name not in _LICENSED)
        if self.is_change and not self.pk:
            self.drop_superseded(values)
        super().take(values)

    def peers(self) -> "list[models.QuerySet[Any]]":
        proposals = self.application.proposals.all()
        replaced = proposals.filter(replaces__isnull=False).values("replaces")
        registered = Assignment.objects.filter(site_id=self.application.site_id)
        return [registered.exclude(pk__in=replaced).exclude(pk=self.replaces_id), proposals]

    def follower_for(self, peer: Radio) -> Radio | None:
        """A change takes along the same holder's radios, as further changes."""
        if not isinstance(peer, Assignment):
            return super().follower_for(peer)
        if self.replaces is None or peer.holder_id != self.replaces.holder_id:
            return None
        is_ending = self.application.endings.filter(assignment=peer).exists()
        return None if is_ending else Proposal.replacing(peer, self.application)

    def named_by(self) -> list[Radio]:
        if self.is_change:
            return []
        return self.receivers_naming(self.application.proposals.all())

    def site_file_entry(self) -> dict[str, Any]:
        return super().site_file_entry() | {"status": "planned"}

    def clean(self) -> None:
        if self.is_change:
            self._check_as_change()
        else:
            self._avoid_registered_name()
        self.check_parts_are_at(self.application.site_id, self.application_id)
        super().clean()
        self.refuse_rivals_records()

    def _check_as_change(self) -> None:
        radio = self.application.require_own(self.replaces, "replaces")
        self.application.refuse_if_ending(radio, "replaces")
        for name in _FIXED:
            if getattr(self, name) != self.replaced_as[name]:
                raise ValidationError({name.removesuffix("_id"): _("This cannot be changed.")})
        if self.pk:
            return
        place = list_of(self.kind), self.name
        edited = (edit for edit in self.application.edits if (edit.list_name, edit.id) == place)
        is_edited = any(edit.values.keys() - {"status"} for edit in edited)
        if is_edited or self.application.proposals.filter(replaces=radio).exists():
            message = _("This application already changes %(name)s.") % {"name": self.name}
            raise ValidationError({"replaces": message})

    def _avoid_registered_name(self) -> None:
        """Beside a rival's namesake it takes a number. One that came later waits for `catch_up`."""
        registered = Assignment.objects.filter(site_id=self.application.site_id, kind=self.kind)
        namesake = registered.filter(name=tidy_text(self.name)).first()
        own = self.application.proposals.filter(kind=self.kind)
        if namesake is None or own.filter(pk=self.pk, name=namesake.name).exists():
            return
        if self.application.organisation_id in (None, namesake.holder_id):
            raise ValidationError({"name": _("The site already has an assignment of this name.")})
        taken = {name for part in (registered, own) for name in part.values_list("name", flat=True)}
        self.name = free_name(namesake.name, taken)

    def check_change(self, stored: "Proposal") -> None:
        if (stored.kind, stored.application_id) != (self.kind, self.application_id):
            raise ValidationError({"kind": _("This cannot be changed.")})
        if stored.replaces_id != self.replaces_id:
            raise ValidationError({"replaces": _("This cannot be changed.")})
        super().check_change(stored)
