"""What an application may ask for an assignment beside a change: a new term, or its end."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from compute.sitefile.document import list_of
from compute.sitefile.edits import ChangeRecord, Edit, RemoveRecord
from compute.sitefile.values import tidy_text
from core.accounts.models import User
from core.records.models import RegisterRecord, external_id_index, unique_external_id
from sites.models import Assignment
from sites.models.proposable import OfAnApplication


class TermRequest(OfAnApplication, RegisterRecord):
    natural_key = ("application_id", "assignment_id")

    application = models.ForeignKey(
        Application, models.CASCADE, related_name="%(class)ss", verbose_name=_("Application")
    )
    # Empty only once the assignment has been deleted.
    assignment = models.ForeignKey(
        Assignment, models.SET_NULL, null=True, related_name="+", verbose_name=_("Assignment")
    )
    name = models.CharField(_("Name"), max_length=80, editable=False)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.application.get_absolute_url()

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Any]":
        seen = Application.visible_to(user).filter(pk=models.OuterRef("application"))
        return cls._default_manager.filter(models.Exists(seen))

    def edit_of(self, radio: Assignment) -> Edit:
        """What it does to the application's snapshots."""
        raise NotImplementedError

    def clean(self) -> None:
        self.name = self.application.require_own(self.assignment, "assignment").name

    def check_change(self, stored: "TermRequest") -> None:
        for name in ("application", "assignment"):
            if getattr(stored, name) != getattr(self, name):
                raise ValidationError({name: _("This cannot be changed.")})


class Renewal(TermRequest):
    """A new last day for an assignment, which is judged again as a planned one."""

    unlogged = ("valid_until_before",)

    valid_until = models.DateField(_("Valid until"), null=True, blank=True)
    # The term that the author saw, so that one granted meanwhile is not cut short unseen.
    valid_until_before = models.DateField(null=True, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Renewal")
        constraints = [
            unique_external_id(),
            models.UniqueConstraint(fields=["application", "assignment"], name="renewal_once"),
        ]
        indexes = [external_id_index()]

    def edit_of(self, radio: Assignment) -> Edit:
        return ChangeRecord(list_of(radio.kind), radio.name)

    def clean(self) -> None:
        super().clean()
        self.application.refuse_if_ending(self.assignment, "assignment")
        if self.valid_until and self.valid_until < timezone.localdate():
            raise ValidationError({"valid_until": _("This date has passed.")})


class Ending(TermRequest):
    """An assignment that its holder gives up."""

    reason = models.CharField(_("Reason"), max_length=500)

    class Meta:
        ordering = ["id"]
        verbose_name = _("End of an assignment")
        constraints = [
            unique_external_id(),
            models.UniqueConstraint(fields=["application", "assignment"], name="ending_once"),
        ]
        indexes = [external_id_index()]

    def edit_of(self, radio: Assignment) -> Edit:
        return RemoveRecord(list_of(radio.kind), radio.name)

    def clean(self) -> None:
        super().clean()
        self.reason = tidy_text(self.reason)
        if not self.reason:
            raise ValidationError({"reason": _("Give the reason.")})
        changes = self.application.proposals.filter(replaces=self.assignment)
        if changes or self.application.renewals.filter(assignment=self.assignment):
            message = _("This application already changes or renews %(name)s.")
            raise ValidationError({"assignment": message % {"name": self.name}})
