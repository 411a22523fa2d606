from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from assessments.models.conclusions import Conclusion
from assessments.models.proposals import Proposal
from sites.models import Assignment, Site
from sites.models.equipped import Radio


class Cause(models.TextChoices):
    """Why a conclusion does not hold for a radio any more."""

    CHANGED = "changed", _("The assignment was changed.")
    ANTENNA_CHANGED = "antenna_changed", _("The antenna or its isolation was changed.")
    SITE_CHANGED = "site_changed", _("The site's position or data were changed.")
    ENDED = "ended", _("The assignment was ended.")
    LAPSED = "lapsed", _("The assignment lapsed.")
    DELETED = "deleted", _("The assignment was deleted from the register.")
    ARCHIVED = "archived", _("The site was archived.")
    WITHDRAWN = "withdrawn", _("The conclusion was withdrawn as a whole.")


class Coverage(models.Model):
    """One radio, as a positive conclusion covers it or as an application was approved with it."""

    conclusion = models.ForeignKey(Conclusion, models.CASCADE, null=True, related_name="coverage")
    # Only in place of a conclusion. Such a row is the pattern for those issued later.
    application = models.ForeignKey(Application, models.CASCADE, null=True, related_name="+")
    site = models.ForeignKey(Site, models.SET_NULL, null=True, related_name="+")
    assignment = models.ForeignKey(Assignment, models.SET_NULL, null=True, related_name="+")
    # Until the approval, the radio is this one.
    proposal = models.ForeignKey(Proposal, models.SET_NULL, null=True, related_name="+")
    # As the PDF has them.
    kind = models.CharField(max_length=20, choices=Radio.Kind)
    name = models.CharField(max_length=80)
    # See `assessments.conclusions.facts`. Null if the radio had gone before they were kept.
    facts = models.JSONField(null=True)
    # Empty while the conclusion holds for it.
    cause = models.CharField(max_length=20, choices=Cause, blank=True)
    since = models.DateField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def radio(self) -> Radio | None:
        return self.proposal or self.assignment

    @classmethod
    def holding(cls) -> "models.QuerySet[Coverage]":
        return cls.objects.filter(cause="", conclusion__isnull=False)

    @classmethod
    def close(cls, conclusion: Conclusion) -> None:
        """It holds for none of its radios from today."""
        rows = cls.holding().filter(conclusion=conclusion)
        rows.update(cause=Cause.WITHDRAWN, since=timezone.localdate())
