from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from assessments.packing import unpack
from compute.assessment import METHODS
from compute.progress import seconds_left
from compute.sitefile.document import SiteDocument
from core.accounts.models import User
from core.organisations.models import belonging
from core.web.writing import numbered
from sites.models import Site


class Job(models.Model):
    """Something that a user asked for and a worker computes."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    state = models.CharField(max_length=20, choices=State, default=State.QUEUED)
    steps_done = models.PositiveIntegerField(default=0)
    steps = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def seconds_left(self) -> int | None:
        if self.state != self.State.RUNNING or self.started is None:
            return None
        elapsed_s = (timezone.now() - self.started).total_seconds()
        return seconds_left(self.steps_done, self.steps, elapsed_s)

    def store(self, **values: Any) -> None:
        """Write just these columns, so that another writer's stay as they are."""
        type(self)._base_manager.filter(pk=self.pk).update(**values)
        for name, value in values.items():
            setattr(self, name, value)


class WithoutBlobs(models.Manager):
    """Leaves the large columns in the database until they are read."""

    def get_queryset(self) -> Any:
        blobs = [f.name for f in self.model._meta.fields if isinstance(f, models.BinaryField)]
        return super().get_queryset().defer(*blobs)


class Run(Job):
    """One assessment. It keeps its snapshot, so that later edits never change it."""

    title = models.CharField(max_length=200)
    site = models.ForeignKey(Site, models.SET_NULL, null=True, related_name="+")
    application = models.ForeignKey(Application, models.CASCADE, null=True, related_name="runs")
    # Its application's, or that of the applicant who uploaded its file.
    organisation = belonging()
    method = models.CharField(max_length=20)
    options = models.JSONField()
    engine = models.CharField(max_length=20)
    snapshot = models.BinaryField()
    fingerprint = models.CharField(max_length=64)
    # Of the registered site while this run speaks for it: from the start, or from the approval.
    site_fingerprint = models.CharField(max_length=64, blank=True)
    # The site that Apply made of an uploaded file, and its fingerprint then.
    registered_site = models.ForeignKey(Site, models.SET_NULL, null=True, related_name="+")
    registered_fingerprint = models.CharField(max_length=64, blank=True, db_default="")
    receivers_per_part = models.PositiveIntegerField()
    result = models.BinaryField(null=True)
    verdict = models.CharField(max_length=20, blank=True)
    application_verdict = models.CharField(max_length=20, blank=True)
    # The result's, for lists. Null without a result, or if its engine looked for none.
    reservations = models.JSONField(null=True)

    objects = WithoutBlobs()

    class Meta:
        ordering = ["-id"]
        base_manager_name = "objects"
        verbose_name = _("Assessment")
        indexes = [
            models.Index(fields=["created"]),
            models.Index(fields=["organisation", "application", "id"], name="run_holder"),
            # What lists filter by. In its row, some of it lies behind the large columns.
            models.Index(
                fields=["id", "application", "organisation", "state", "method", "verdict", "title"],
                name="run_listing",
            ),
        ]

    def __str__(self) -> str:
        return f"{numbered(self.pk)} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Run]":
        return cls.objects.filter(
            ~models.Q(application__state=Application.State.DRAFT)
            | models.Q(application__author=user),
            user.within_reach(),
        )

    @property
    def private_to_id(self) -> int | None:
        return self.application.private_to_id if self.application else None

    @property
    def site_file(self) -> SiteDocument:
        return unpack(self.snapshot)

    @property
    def method_title(self) -> str:
        return gettext(METHODS[self.method].title)

    @property
    def is_of_registered_site(self) -> bool:
        """The fingerprint stays when the site is deleted."""
        return bool(self.site_id or self.application_id or self.site_fingerprint)

    @property
    def is_approved(self) -> bool:
        """Whether it assesses an application that has been approved."""
        return self.application is not None and self.application.state == Application.State.APPROVED

    @property
    def deciding_verdict(self) -> str:
        """The verdict on the assignments in question: the planned ones, else the whole site."""
        return self.application_verdict or self.verdict


class RunPart(models.Model):
    """The results of a few receivers, kept until the last part is in."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    number = models.PositiveIntegerField()
    receivers = models.BinaryField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="run_part_once")]

    def __str__(self) -> str:
        return f"part {self.number} of run {self.run_id}"
