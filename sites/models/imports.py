"""What the import of tables keeps between its steps, and for the next time."""

import json
from base64 import b64decode, b64encode
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone


class SavedMapping(models.Model):
    """Which column of a familiar table gives which field."""

    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=80)
    mapping = models.JSONField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["kind", "name"], name="mapping_name")]

    def __str__(self) -> str:
        return self.name


class PendingImport(models.Model):
    """Uploaded files or pasted text, kept for a day while their mapping is checked."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    stored = models.TextField()
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"import {self.pk}"

    @classmethod
    def keep(cls, author: Any, kind: str, source: list[tuple[str, bytes]] | str) -> "PendingImport":
        cls.objects.filter(created__lt=timezone.now() - timedelta(days=1)).delete()
        plain = (
            source if isinstance(source, str) else [(n, b64encode(c).decode()) for n, c in source]
        )
        return cls.objects.create(author=author, kind=kind, stored=json.dumps(plain))

    @property
    def source(self) -> list[tuple[str, bytes]] | str:
        plain = json.loads(self.stored)
        return plain if isinstance(plain, str) else [(name, b64decode(c)) for name, c in plain]


class InferredValues(models.Model):
    """What the tables imported into a site did not state, but the import inferred."""

    site = models.OneToOneField("sites.Site", models.CASCADE, primary_key=True, related_name="+")
    # Each holds a site file's list, a record's id in the register, a key, its value and its basis.
    entries = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"inferred at site {self.pk}"
