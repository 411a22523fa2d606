from django.db import models
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from assessments.models.runs import Run


class RivalCheck(models.Model):
    """An application's assessment, repeated as if another submitted application were approved."""

    class Answer(models.TextChoices):
        PENDING = "pending", _("Not computed yet")
        CONFLICT = "conflict", _("Conflict")
        NO_CONFLICT = "no_conflict", _("No conflict")
        WITH_RESERVATIONS = "with_reservations", _("No conflict, with reservations")
        UNKNOWN = "unknown", _("Not known")
        NOT_COMPUTED = "not_computed", _("Not computed")

    run = models.ForeignKey(Run, models.CASCADE, related_name="rival_checks")
    rival = models.ForeignKey(Application, models.CASCADE, related_name="+")
    # Of the rival's records and the engine, so that an answer never outlives them.
    fingerprint = models.CharField(max_length=64)
    answer = models.CharField(max_length=20, choices=Answer, default=Answer.PENDING)
    receivers = models.JSONField(default=list)
    # In English. It says why the answer is "unknown" or "not_computed".
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "rival", "fingerprint"], name="rival_check_once")
        ]

    def __str__(self) -> str:
        return f"run {self.run_id} with application {self.rival_id}"
