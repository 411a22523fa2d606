from django.db import models


class Letter(models.Model):
    """Mail still to be sent. Its text is written at each attempt, so no secret link is stored."""

    kind = models.CharField(max_length=40)
    facts = models.JSONField()
    failed_attempts = models.PositiveSmallIntegerField(default=0)
    last_attempt = models.DateTimeField(null=True)
    last_failure = models.TextField(default="")

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"
